"""Final examinations: their figures, lists, periods, searches and versions."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import Form, Response, UploadFile
from pydantic import BaseModel, Field

from ttdb.model.lists import DataList
from ttdb.model.sources import SourceFile
from ttdb.services import downloads, permissions
from ttdb.services.finals import lists, memory, periods
from ttdb.services.finals.glance import glance
from ttdb.services.jobs import control, exams
from ttdb.web.pages.jobs import NamedJob
from ttdb.web.routing import Routes, Visit, download
from ttdb.web.wording import without_commands

routes = Routes("Finals")


class NewPeriods(BaseModel):
    term: str
    first: str = Field(description="The first date.")
    last: str = Field(default="", description="The last date, if it is another.")
    days: list[Literal["M", "T", "W", "R", "F", "S", "U"]] = []
    hours: str = Field(max_length=500, description="Such as `09:00-12:00, 14:00-17:00`.")
    penalty: int = Field(default=0, ge=0, le=10_000)


class NamedPeriod(BaseModel):
    term: str
    period: str


class ExamSolveForm(exams.ExamSolveRequest):
    matrix: UploadFile | None = None


def _standing(visit: Visit, term: str, **_: object) -> dict[str, object]:
    return {"versions": lists.versions(visit.db, term, with_students=False).rows}


def _beside_periods(visit: Visit, term: str) -> dict[str, object]:
    return _standing(visit, term) | {"dates": periods.usual_dates(memory.exam_data(visit.db, term))}


@routes.page("/finals", "view", "finals.html")
def finals_at_a_glance(visit: Visit, term: str, version: int | None = None) -> dict[str, object]:
    """The figures of an exam version, by default the latest. Only a scheduler is given the students'."""
    is_scheduler = permissions.may(visit.actor, "see_students")
    found = glance(visit.db, visit.config, term, version, with_students=is_scheduler)
    jobs = control.unsettled(visit.db, term) if is_scheduler else []
    return {"glance": found, "jobs": [job for job in jobs if job.kind == "exams"]} | _beside_periods(
        visit, term
    )


@routes.listing("/finals/exams", "view", "finals_list.html", beside=_standing)
def exam_list(
    visit: Visit, term: str, version: int | None = None, period: str = "", unplaced: bool = False
) -> DataList:
    """The exams: all, those of a period, or those that have none."""
    data = memory.exam_data(visit.db, term)
    if version is None and not visit.db.exams.of(term):
        return DataList("Exams", [], [])
    return lists.exams(memory.timetable(visit.db, term, version), data, period, unplaced=unplaced)


@routes.listing("/finals/students", "see_students", "finals_list.html", beside=_standing)
def troubled_students(
    visit: Visit, term: str, version: int | None = None, trouble: lists.StudentTrouble = "two at once"
) -> DataList:
    return lists.students(
        memory.timetable(visit.db, term, version), memory.exam_data(visit.db, term), trouble
    )


@routes.listing("/finals/makeups", "see_students", "finals_list.html", beside=_standing)
def makeups(visit: Visit, term: str, version: int | None = None) -> DataList:
    """The exams that students should sit at another time."""
    return lists.makeups(memory.timetable(visit.db, term, version))


@routes.listing("/finals/matrix", "view", "finals_list.html", beside=_standing)
def matrix(visit: Visit, term: str, version: int | None = None) -> DataList:
    """The matrix that a version follows. Its download can be solved by."""
    return lists.matrix(memory.timetable(visit.db, term, version))


@routes.listing("/finals/check", "see_students", "finals_list.html", beside=_standing)
def findings(visit: Visit, term: str, version: int | None = None) -> DataList:
    """What is wrong with today's data, and with an exam version against it."""
    found = lists.findings(memory.checked(visit.db, term, visit.config.exams, version))
    return replace(found, rows=[row | {"what": without_commands(str(row["what"]))} for row in found.rows])


@routes.listing("/finals/periods", "view", "finals_periods.html", beside=_beside_periods)
def period_list(visit: Visit, term: str) -> DataList:
    return periods.list_periods(visit.db, term)


@routes.action("/finals/periods/add", "manage")
def add_periods(visit: Visit, new: NewPeriods) -> dict[str, str]:
    """Adds those hours on those days of the week, from the first date to the last."""
    dates = f"{new.first}..{new.last or new.first}"
    hours = [text.strip() for text in new.hours.replace(";", ",").split(",") if text.strip()]
    return {"message": periods.add_periods(visit.db, new.term, dates, "".join(new.days), hours, new.penalty)}


@routes.action("/finals/periods/remove", "manage")
def remove_period(visit: Visit, named: NamedPeriod) -> dict[str, str]:
    return {"message": periods.remove_period(visit.db, named.term, named.period)}


@routes.page("/finals/solve", "manage", "finals_solve.html")
def exam_solve_choices(visit: Visit, term: str) -> dict[str, object]:
    """What a search may be asked for, and the earlier ones, newest first."""
    return _standing(visit, term) | {
        "periods": len(memory.exam_data(visit.db, term).exam_periods),
        "seconds": visit.config.solve.time,
        "jobs": [job for job in control.jobs_of(visit.db, term) if job.kind == "exams"],
    }


@routes.action("/finals/solve", "manage")
def solve_exams(
    visit: Visit, wanted: Annotated[ExamSolveForm, Form(media_type="multipart/form-data")]
) -> NamedJob:
    """Starts a search. Nothing is stored until its job is kept."""
    sent = wanted.matrix
    file = SourceFile(sent.filename, sent.file.read()) if sent and sent.filename else None
    title, request = exams.checked_request(visit.db, wanted, file)
    return NamedJob(job=control.start(visit.db, visit.config, wanted.term, "exams", title, request))


@routes.listing("/finals/versions", "view", "finals_versions.html", beside=_standing)
def exam_versions(visit: Visit, term: str) -> DataList:
    """A term's exam timetables, newest first."""
    return lists.versions(visit.db, term, with_students=permissions.may(visit.actor, "see_students"))


@routes.query("/finals/compare/figures", "see_students")
def exam_figures(visit: Visit, term: str, first: int, second: int) -> dict[str, tuple[int | None, int]]:
    """Each figure of the first exam version, and of the second."""
    return lists.compared(visit.db, term, first, second)[1]


def _beside_comparison(visit: Visit, term: str, first: int, second: int) -> dict[str, object]:
    is_scheduler = permissions.may(visit.actor, "see_students")
    return _standing(visit, term) | {
        "figures": exam_figures(visit, term, first, second) if is_scheduler else {}
    }


@routes.listing("/finals/compare", "view", "finals_compare.html", beside=_beside_comparison)
def compare_exams(visit: Visit, term: str, first: int, second: int) -> DataList:
    """The exams that differ between two exam versions."""
    return lists.compared(visit.db, term, first, second)[0]


@routes.query("/finals/export", "see_students")
def export_exams(visit: Visit, term: str, version: int | None = None) -> Response:
    """A workbook of the exams, each student's room, and the make-ups."""
    return download(*downloads.exam_file(visit.db, term, version))
