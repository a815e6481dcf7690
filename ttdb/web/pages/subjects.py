"""The search, and the pages of the classes, rooms and people that it finds."""

from typing import Annotated

from fastapi import Query

from ttdb.model.lists import DataList
from ttdb.services import permissions
from ttdb.services.browsing import subjects
from ttdb.services.browsing.history import standing
from ttdb.services.browsing.search import SearchHit, search
from ttdb.services.browsing.view import view_of
from ttdb.web.routing import Routes, Visit

routes = Routes("Classes, rooms and people")
NamedClass = Annotated[str, Query(alias="class", description="COURSE/SECTION")]


@routes.page("/search", "view", "search.html")
def find(
    visit: Visit,
    term: str,
    text: Annotated[str, Query(max_length=200)] = "",
    most: Annotated[int, Query(ge=1, le=500)] = 100,
) -> dict[str, list[SearchHit]]:
    """The classes, rooms and people that hold every word. Only a scheduler finds students."""
    with_students = permissions.may(visit.actor, "see_students")
    return {"hits": search(view_of(visit.db, term), text, with_students=with_students, most=most)}


@routes.page("/class", "view", "subject.html")
def a_class(visit: Visit, term: str, name: NamedClass, version: int | None = None) -> dict[str, object]:
    with_students = permissions.may(visit.actor, "see_students")
    view = view_of(visit.db, term, version)
    subject = subjects.a_class(view, name, with_students=with_students)
    department = view.term.courses[view.class_names[subject.title].course].department
    may_propose = permissions.speaks_for(visit.actor, view.term, department)
    return {"subject": subject, "standing": standing(visit.db, term, version), "may_propose": may_propose}


@routes.listing("/roster", "see_students")
def roster(visit: Visit, term: str, name: NamedClass, version: int | None = None) -> DataList:
    """The students who have a seat in a class."""
    return subjects.roster(view_of(visit.db, term, version), name)


@routes.page("/room", "view", "subject.html")
def a_room(visit: Visit, term: str, room: str, version: int | None = None) -> dict[str, object]:
    subject = subjects.a_room(view_of(visit.db, term, version), room)
    return {"subject": subject, "standing": standing(visit.db, term, version)}


@routes.page("/professor", "view", "subject.html")
def a_professor(visit: Visit, term: str, professor: str, version: int | None = None) -> dict[str, object]:
    subject = subjects.a_professor(view_of(visit.db, term, version), professor)
    return {"subject": subject, "standing": standing(visit.db, term, version)}


@routes.page("/student", "see_students", "subject.html")
def a_student(visit: Visit, term: str, student: str, version: int | None = None) -> dict[str, object]:
    subject = subjects.a_student(view_of(visit.db, term, version), student)
    return {"subject": subject, "standing": standing(visit.db, term, version)}
