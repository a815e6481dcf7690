"""A term at a glance, and the lists that its figures lead to."""

from typing import Annotated

from fastapi import Query

from ttdb.model.lists import DataList
from ttdb.services import permissions
from ttdb.services.browsing import history, lists, overview
from ttdb.services.browsing.view import view_of
from ttdb.services.change_list import accepted_changes
from ttdb.services.jobs import control
from ttdb.services.proposals.listing import count_waiting
from ttdb.web.routing import Routes, Visit

routes = Routes("The term at a glance")


def standing(visit: Visit, term: str, version: int | None, **_: object) -> history.Standing:
    return history.standing(visit.db, term, version)


@routes.page("/overview", "view", "overview.html")
def at_a_glance(visit: Visit, term: str, version: int | None = None) -> dict[str, object]:
    """The figures of a version, by default the latest. Only a scheduler is given the last three."""
    db, view = visit.db, view_of(visit.db, term, version)
    is_scheduler = permissions.may(visit.actor, "see_students")
    return {
        "standing": standing(visit, term, version),
        "glance": overview.glance(view),
        "proposals": count_waiting(db, term, visit.actor)
        if permissions.may(visit.actor, "propose")
        else None,
        "accepted": len(accepted_changes(db, term)),
        "troubles": overview.troubles(view) if is_scheduler else None,
        "night": next(iter(history.nights(db, term).rows), None) if is_scheduler else None,
        "jobs": control.unsettled(db, term) if is_scheduler else [],
    }


@routes.listing("/classes", "view", beside=standing)
def classes(
    visit: Visit,
    term: str,
    version: int | None = None,
    department: str = "",
    building: str = "",
    day: Annotated[int | None, Query(ge=0, le=6, description="Monday is 0.")] = None,
    hour: Annotated[int | None, Query(ge=0, le=47)] = None,
) -> DataList:
    """The meetings. With a building, a day or an hour, those that are in a room then."""
    return lists.classes(view_of(visit.db, term, version), department, building, day, hour)


@routes.listing("/rooms", "view", beside=standing)
def rooms(visit: Visit, term: str, version: int | None = None) -> DataList:
    """The rooms, and how much each is used."""
    return lists.rooms(view_of(visit.db, term, version))


@routes.listing("/professors", "view", beside=standing)
def professors(visit: Visit, term: str, version: int | None = None) -> DataList:
    return lists.professors(view_of(visit.db, term, version))


@routes.listing("/students", "see_students", beside=standing)
def students(visit: Visit, term: str, version: int | None = None) -> DataList:
    return lists.students(view_of(visit.db, term, version))


@routes.listing("/unplaced", "view", beside=standing)
def unplaced(visit: Visit, term: str, version: int | None = None) -> DataList:
    """The meetings that have no place, each with the reason."""
    return lists.unplaced(view_of(visit.db, term, version))


@routes.listing("/conflicts", "see_students", "conflicts.html", beside=standing)
def conflicts(visit: Visit, term: str, version: int | None = None, kind: str = "") -> DataList:
    """The broken hard rules: all, or those of one kind."""
    return lists.conflicts(view_of(visit.db, term, version), kind)


@routes.listing("/costs", "see_students", beside=standing)
def costs(visit: Visit, term: str, kind: str, version: int | None = None) -> DataList:
    """What makes up one kind of cost."""
    return lists.costs(view_of(visit.db, term, version), kind)


@routes.listing("/unmet", "see_students", beside=standing)
def unmet(visit: Visit, term: str, version: int | None = None) -> DataList:
    """The students' requests that are not met, each with the reason."""
    return lists.unmet(view_of(visit.db, term, version))


@routes.listing("/nights", "manage")
def nights(visit: Visit, term: str) -> DataList:
    """The nightly runs, newest first."""
    return history.nights(visit.db, term)
