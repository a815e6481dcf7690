"""The board. Its script draws it from these queries, and changes it through the drafts' actions."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Query

from ttdb.services import permissions
from ttdb.services import versions as version_list
from ttdb.services.board import trials, views
from ttdb.services.board.details import ClassCard, class_card
from ttdb.services.board.places import BoardPlaces, graded_places
from ttdb.services.board.state import Board, BoardSubject
from ttdb.services.board.status import BoardStatus, board_status
from ttdb.services.board.views import BoardSheet, BoardView, ViewKind
from ttdb.services.names import Destination
from ttdb.web.routing import Routes, Visit

routes = Routes("Board")
ClassParameter = Annotated[str, Query(alias="class")]


async def _subject(visit: Visit, term: str, draft: str = "", version: int | None = None) -> BoardSubject:
    if draft:
        permissions.require(visit.actor, "manage")
    return BoardSubject(term, draft, version)


async def _view(
    room: str = "",
    professor: str = "",
    department: str = "",
    cohort: str = "",
    day: str = "",
    building: str = "",
) -> BoardView | None:
    given: dict[ViewKind, str] = {
        "room": room,
        "professor": professor,
        "department": department,
        "cohort": cohort,
        "day": day,
    }
    return next((BoardView(kind, code, building) for kind, code in given.items() if code), None)


AskedSubject = Annotated[BoardSubject, Depends(_subject)]
AskedView = Annotated[BoardView | None, Depends(_view)]


@dataclass(frozen=True, slots=True)
class BoardAnswer:
    status: BoardStatus
    sheet: BoardSheet


@routes.page("/board", "view", "board.html")
def board(visit: Visit, term: str) -> dict[str, object]:
    """What there is to open: the latest version, and for a scheduler the drafts, newest first."""
    versions = version_list.versions(visit.db, term)
    drafts = visit.db.drafts.of_term(term) if permissions.may(visit.actor, "manage") else []
    return {
        "latest": versions[-1].number if versions else None,
        "drafts": [draft.name for draft in reversed(drafts)],
        "clock": visit.config.site.clock,
    }


@routes.query("/board/choices", "view")
def choices(visit: Visit, subject: AskedSubject) -> dict[str, dict[str, str]]:
    """The rooms, professors, departments, cohorts, days and buildings that can be shown."""
    return views.choices(Board(visit.versions, subject))


@routes.query("/board/status", "view")
def status(visit: Visit, subject: AskedSubject) -> BoardStatus:
    """The draft's number and latest edits."""
    return board_status(Board(visit.versions, subject))


@routes.query("/board/sheet", "view")
def sheet(visit: Visit, subject: AskedSubject, view: AskedView, name: ClassParameter = "") -> BoardAnswer:
    """A week, or the rooms of a day. With none named, one that has the class."""
    opened = Board(visit.versions, subject)
    return BoardAnswer(board_status(opened), views.sheet(opened, view or views.usual_view(opened, name)))


@routes.query("/board/class", "view")
def one_class(visit: Visit, subject: AskedSubject, name: ClassParameter) -> ClassCard:
    """A class, its place, pins, conflicts and dates."""
    return class_card(Board(visit.versions, subject), name)


@routes.query("/board/places", "manage")
def places(visit: Visit, subject: AskedSubject, view: AskedView, name: ClassParameter) -> BoardPlaces:
    """Every place of the view, graded for the class."""
    opened = Board(visit.versions, subject)
    return graded_places(opened, name, view or views.usual_view(opened, name))


@routes.query("/board/trial", "manage")
def trial(
    visit: Visit, subject: AskedSubject, name: ClassParameter, time: str, room: str = ""
) -> trials.BoardTrial:
    """What moving the class there would do, and what stands against it."""
    return trials.try_move(Board(visit.versions, subject), Destination(name, time or None, room or None))


@routes.query("/board/chains", "manage")
def chains(
    visit: Visit, subject: AskedSubject, name: ClassParameter, time: str = "", room: str = ""
) -> list[trials.BoardTrial]:
    """The best moves that give the class that time or room, with those of the classes in its way."""
    return trials.chains(Board(visit.versions, subject), Destination(name, time or None, room or None))
