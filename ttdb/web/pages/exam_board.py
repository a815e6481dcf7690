"""The board of exams. Its script draws it from these queries, and changes it through these actions."""

from pydantic import BaseModel, Field

from ttdb.services import permissions
from ttdb.services.finals import board, changes
from ttdb.web.routing import Routes, Visit

routes = Routes("Board of exams")


class ExamEdit(BaseModel):
    term: str
    seen: int = Field(description="The latest exam version, as last read. If it isn't, the answer is 409.")


class ExamMoveOrder(ExamEdit):
    exam: str
    period: str = Field(description="As the board gives it.")
    rooms: list[str] = Field(default=[], description="With none, the best that are free.")
    force: bool = Field(default=False, description="Move it even if that breaks a hard rule.")


class ExamPinOrder(ExamEdit):
    exam: str
    pinned: bool = True


class ExamRevertOrder(ExamEdit):
    version: int


@routes.page("/finals/board", "view", "finals_board.html")
def latest_exam_version(visit: Visit, term: str) -> dict[str, int | None]:
    return {"latest": next((info.number for info in visit.db.exams.of(term)[-1:]), None)}


@routes.query("/finals/board/sheet", "view")
def exam_sheet(visit: Visit, term: str, version: int | None = None) -> board.ExamSheet:
    """The periods, and every exam."""
    is_scheduler = permissions.may(visit.actor, "see_students")
    return board.sheet(visit.db, visit.config, term, version, with_troubles=is_scheduler)


@routes.query("/finals/board/periods", "manage")
def graded_periods(
    visit: Visit, term: str, exam: str, version: int | None = None
) -> list[board.GradedPeriod]:
    """Every period, graded for the exam by today's data."""
    return board.graded_periods(visit.db, visit.config, term, exam, version)


@routes.action("/finals/move", "manage")
def move_exam(visit: Visit, order: ExamMoveOrder) -> dict[str, object]:
    """Moves an exam, and stores the result as a new exam version."""
    wanted = order.term, order.seen, order.exam, order.period, order.rooms
    version, message = changes.move(visit.db, visit.config.exams, *wanted, force=order.force)
    return {"version": version, "message": message}


@routes.action("/finals/pin", "manage")
def pin_exam(visit: Visit, order: ExamPinOrder) -> dict[str, str]:
    """Holds an exam to its period and rooms, or lets it go."""
    return {"message": changes.pin(visit.db, order.term, order.seen, order.exam, pinned=order.pinned)}


@routes.action("/finals/revert", "manage")
def revert_exams(visit: Visit, order: ExamRevertOrder) -> dict[str, object]:
    """Brings back an exam version, as a new one. Nothing is lost."""
    version, message = changes.go_back(visit.db, order.term, order.seen, order.version)
    return {"version": version, "message": message}
