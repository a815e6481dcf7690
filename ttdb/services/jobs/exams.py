"""A search for an exam timetable as a job. It stores a version only when it is kept."""

import gzip
import threading
from dataclasses import replace
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field, TypeAdapter

from ttdb.db import Database
from ttdb.files import portable_name
from ttdb.loaders.exam_matrix import read_matrix
from ttdb.model.conflicts import Conflict
from ttdb.model.errors import InputError
from ttdb.model.exams import ExamVersion, MatrixRow
from ttdb.model.jobs import Job, JobOutput, JobResult
from ttdb.model.sources import SourceFile
from ttdb.services.browsing import history
from ttdb.services.config import with_options
from ttdb.services.exams.solve import propose_matrix, search_exams
from ttdb.services.finals import lists, memory
from ttdb.services.jobs.solving import LONGEST_SECONDS, CheckedSolve, spare_workers
from ttdb.services.jobs.worker import JobRun
from ttdb.services.solve import Progress

# For seating the exams by a matrix whose own search was stopped.
_BRIEF_SECONDS = 3
_HELD = TypeAdapter(ExamVersion)


class ExamSolveRequest(BaseModel):
    """How to solve the finals."""

    term: str
    way: Literal["search", "matrix", "proposed", "repair"] = "search"
    version: int | None = Field(default=None, description="The exam version to repair.")
    seconds: float | None = Field(default=None, gt=0, le=LONGEST_SECONDS)
    seed: int | None = Field(default=None, ge=0, lt=2**63)


class _Order(ExamSolveRequest):
    rows: list[MatrixRow] | None = None


def checked_request(db: Database, request: ExamSolveRequest, matrix: SourceFile | None) -> CheckedSolve:
    """A matrix is read now, so that what is wrong with it is told in the form."""
    data, rows = memory.exam_data(db, request.term), None
    if not data.exam_periods:
        raise InputError(f"{request.term} has no exam periods. Give them first.")
    if request.way == "matrix":
        if matrix is None:
            raise InputError("Choose the file that has the matrix.")
        rows = read_matrix(matrix._replace(name=portable_name(matrix.name)), data)
    version = db.exams.find(request.term, request.version).number if request.way == "repair" else None
    titles = {
        "search": "Solve the finals",
        "matrix": "Solve the finals by a matrix",
        "proposed": "Solve the finals by a proposed matrix",
        "repair": f"Repair exam version {version}",
    }
    order = _Order(
        term=request.term,
        way=request.way,
        version=version,
        seconds=request.seconds,
        seed=request.seed,
        rows=rows,
    )
    return CheckedSolve(titles[request.way], order.model_dump(mode="json"))


def work(run: JobRun) -> JobOutput:
    db, term, weights = run.db, run.job.term, run.config.exams
    order = _Order.model_validate(run.job.request | {"term": term})
    options = {"time": order.seconds, "seed": order.seed, "workers": spare_workers(run.config)}
    settings, rows = with_options(run.config, options).solve, order.rows
    stop, searches = run.stop, 2 if order.way == "proposed" else 1
    settings = settings.model_copy(update={"time": settings.time / searches})

    def follow_proposal(progress: Progress) -> None:
        run.note("Looking for the best matrix.")
        run.progress.fraction = progress.fraction / searches

    def follow(progress: Progress) -> None:
        run.note("Searching." if progress.fraction < 1 else "Finishing.")
        run.progress.fraction = (searches - 1 + progress.fraction) / searches
        run.progress.facts = {
            "Exams placed": f"{progress.placed:,} of {progress.meetings:,}",
            "Cost": f"{progress.cost:,}",
        }
        run.plot(progress.seconds, progress.cost)

    run.note("Reading the term.")
    base = order.version or next((info.number for info in db.exams.of(term)[-1:]), None)
    if order.way == "proposed":
        rows = propose_matrix(
            db, term, settings, weights, on_progress=follow_proposal, on_note=run.note, stop=run.stop
        ).rows
        if stop.is_set():
            stop, settings = threading.Event(), settings.model_copy(update={"time": _BRIEF_SECONDS})
    found = search_exams(
        db,
        term,
        settings,
        weights,
        matrix=rows,
        from_version=order.version,
        on_progress=follow,
        on_note=run.note,
        stop=stop,
    )
    how = "Stopped after" if run.stop.is_set() else "Searched for"
    run.note("Working out the differences.")
    new = replace(found.version, conflicts=[Conflict(*each[:4]) for each in found.version.conflicts])
    title = f"Differences from exam version {base}" if base else "The exam timetable"
    differences, figures = lists.comparison(db.exams.read(term, base) if base else None, new, title)
    proposed = ", with the best matrix that was found before" * (order.way == "proposed")
    warnings = found.warnings if new.info.students else [lists.NO_STUDENTS, *found.warnings]
    result = JobResult(f"{how} {new.info.seconds:,.0f} s{proposed}.", warnings, figures)
    return JobOutput(result, differences, gzip.compress(_HELD.dump_json(new), 1))


def keep(db: Database, job: Job, content: bytes) -> str:
    held = _HELD.validate_json(gzip.decompress(content))
    # The term may have been renamed since.
    stored = db.exams.write(replace(held, info=replace(held.info, term=job.term)))
    return f"Kept as exam version {stored.info.number}."


def since(db: Database, term: str, then: datetime) -> list[str]:
    """What has been stored since then, of which a search that began then knows nothing."""
    later = (info for info in db.exams.of(term) if info.created_at and info.created_at > then)
    edits = (edit for edit in db.row_edits.of_term(term) if edit.made_at > then)
    return [
        *history.since(db, term, then),
        *(f"{info.author or 'Someone'} stored exam version {info.number}" for info in later),
        *(f"{edit.author} {edit.text[:1].lower()}{edit.text[1:]}" for edit in edits),
    ]
