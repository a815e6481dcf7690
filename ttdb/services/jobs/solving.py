"""A solve as a job. It holds the term only while it reads it, and stores a version only when it is kept."""

import gzip
from dataclasses import replace
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field

from ttdb import engine
from ttdb.analysis.departures import DepartureFinder
from ttdb.db import Database
from ttdb.model.changes import Changes, MeetingChange, compare_versions
from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import DateChange, OccurrenceKey
from ttdb.model.departures import Cause
from ttdb.model.errors import InputError
from ttdb.model.jobs import Job, JobOutput, JobResult
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.plurals import counted
from ttdb.model.schedule import Placement, Provenance, Schedule, Score, TracePoint
from ttdb.model.term import Term
from ttdb.services.change_list import disagreements
from ttdb.services.config import with_options
from ttdb.services.context import check_term, find_version
from ttdb.services.dates.carry import carry_dates
from ttdb.services.differences import compared_figures, difference_list, with_reasons
from ttdb.services.jobs.verdict import verdict
from ttdb.services.jobs.worker import JobRun
from ttdb.services.resuming import ResumableSearch
from ttdb.services.solve import Progress, checked_score, ensure_compiled, prepare, search_provenance
from ttdb.settings import SolverSettings

LONGEST_SECONDS = 7 * 24 * 3600


class SolveRequest(BaseModel):
    """What to solve."""

    term: str
    scope: Literal["everything", "rooms", "repair", "department"] = "everything"
    version: int | None = Field(
        default=None, description="What to start from, unless the scope is everything."
    )
    department: str = ""
    template: str | None = None
    fresh: bool = Field(default=False, description="Let a class leave its present place for any gain.")
    seconds: float | None = Field(default=None, gt=0, le=LONGEST_SECONDS)
    seed: int | None = Field(default=None, ge=0, lt=2**63)


class CheckedSolve(NamedTuple):
    title: str
    request: dict[str, Any]


def checked_request(db: Database, request: SolveRequest) -> CheckedSolve:
    """The request with a definite version, and without what its scope doesn't use."""
    term, scope = request.term, request.scope
    check_term(db, term)
    unused: dict[str, Any] = {} if scope == "department" else {"department": ""}
    if scope == "everything":
        unused["version"] = None
    else:
        unused |= {"template": None, "fresh": request.fresh and scope != "repair"}
        if db.versions(term):
            unused["version"] = find_version(db, term, request.version).number
        elif scope != "rooms":
            raise InputError(f"{term} has no schedule to start from. Solve everything first.")
    request = request.model_copy(update=unused)
    if scope == "department" and request.department not in db.read_without_students(term).departments:
        raise InputError(f"Choose one of the departments of {term}.")
    titles = {
        "everything": "Solve everything",
        "rooms": "Solve rooms only",
        "repair": f"Repair version {request.version}",
        "department": f"Solve {request.department}",
    }
    return CheckedSolve(titles[scope], request.model_dump())


def work(run: JobRun) -> JobOutput:
    db, request = run.db, SolveRequest.model_validate(run.job.request | {"term": run.job.term})
    run.note("Reading the term.")
    with db.lock_term(request.term, "solve"):
        settings = _settings(run.config, request)
        context, warnings = prepare(db, request.term, settings, request.template, request.version)
        revision, latest = db.revisions(request.term)[-1], db.versions(request.term)[-1:]
    instance = context.instance

    def follow(progress: Progress) -> None:
        run.note("Searching." if progress.fraction < 1 else "Finishing.")
        run.progress.fraction = progress.fraction
        run.progress.facts = {
            "Meetings placed": f"{progress.placed:,} of {progress.meetings:,}",
            "Cost": f"{progress.cost:,}",
        }
        run.plot(progress.seconds, progress.cost)

    search = ResumableSearch(db, context, run.note, request.department)
    ensure_compiled(run.note)
    run.note("Making a first schedule.")
    result = search.run(follow, run.stop)
    how = "Stopped after" if run.stop.is_set() else "Searched for"
    run.note("Working out the differences.")
    scored = checked_score(search, context, result)
    search.keep(result, is_finished=not run.stop.is_set())
    causes = DepartureFinder(instance, result.schedule).causes(context.merge)
    schedule, notes, stranded = carry_dates(db, instance, result.schedule)
    held = _HeldVersion.of(
        revision, schedule, scored, search_provenance(context, result), result.trace, causes
    )
    base = request.version or next((info.number for info in latest), None)
    before, changes = _compared(db, base, instance.term, schedule)
    is_repair = request.scope == "repair"
    said = verdict(before, scored, changes, is_repair=is_repair, is_fresh=request.fresh) if before else ""
    if stranded:
        said = f"{said} It leaves {counted(stranded, 'date')} of classes in a closed room: see below.".strip()
    differences = difference_list(changes, f"Differences from version {base}" if base else "The schedule")
    run.afterwards.append(search.forget)
    return JobOutput(
        JobResult(
            f"{how} {result.seconds:,.0f} s. {said}".strip(),
            [*warnings, *disagreements(causes), *notes],
            compared_figures(before, scored, changes),
        ),
        with_reasons(differences, changes, instance.term, causes),
        gzip.compress(held.model_dump_json().encode(), 1),
    )


def keep(db: Database, job: Job, content: bytes) -> str:
    held = _HeldVersion.model_validate_json(gzip.decompress(content))
    schedule = Schedule(dict(held.placements), dict(held.enrollments), dict(held.date_changes))
    score = replace(
        held.totals, violations=held.violations, unplaced=dict(held.unplaced), unmet=dict(held.unmet)
    )
    term = db.read_term(job.term, held.revision)
    info = db.write_version(term, schedule, score, held.provenance, held.trace, dict(held.causes))
    return f"Kept as version {info.number}."


def spare_workers(settings: SolverSettings) -> int | None:
    """As many as leave one core for the pages, unless the settings say how many."""
    return None if settings.solve.workers or settings.solve.cluster else max(1, engine.usable_cores() - 1)


def _settings(settings: SolverSettings, request: SolveRequest) -> SolverSettings:
    options = {
        "time": request.seconds,
        "seed": request.seed,
        "fresh": request.fresh or None,
        "rooms_only": request.scope == "rooms" or None,
        # Only a repair moves as little as it can. The others look for something better.
        "planning": request.scope in ("rooms", "department") or None,
        "workers": spare_workers(settings),
    }
    if request.fresh and request.version:
        # Only enough to keep a class from moving for no gain at all.
        weights = settings.weights.model_copy(update={"changed_time": 1, "changed_room": 1})
        settings = settings.model_copy(update={"weights": weights})
    return with_options(settings, options)


def _compared(
    db: Database, number: int | None, term: Term, schedule: Schedule
) -> tuple[Score | None, Changes]:
    """That version's score, and how the schedule differs from it."""
    if number is None:
        added = {key: MeetingChange("added", None, at) for key, at in sorted(schedule.placements.items())}
        return None, Changes(added, frozenset(), frozenset())
    before = db.read_version(term.code, number)
    return before.score, compare_versions(before, replace(before, term=term, schedule=schedule))


class _HeldVersion(BaseModel):
    """All that `write_version` needs, with lists for the tables whose keys JSON cannot hold."""

    model_config = ConfigDict(ser_json_inf_nan="constants")

    revision: int
    placements: list[tuple[MeetingKey, Placement]]
    enrollments: list[tuple[RequestKey, tuple[str, ...]]]
    date_changes: list[tuple[OccurrenceKey, DateChange]]
    totals: Score
    violations: list[Conflict]
    unplaced: list[tuple[MeetingKey, str]]
    unmet: list[tuple[RequestKey, str]]
    provenance: Provenance
    trace: list[TracePoint]
    causes: list[tuple[MeetingKey, Cause]]

    @classmethod
    def of(
        cls,
        revision: int,
        schedule: Schedule,
        score: Score,
        provenance: Provenance,
        trace: list[TracePoint],
        causes: dict[MeetingKey, Cause],
    ) -> Self:
        return cls.model_construct(
            revision=revision,
            placements=list(schedule.placements.items()),
            enrollments=list(schedule.enrollments.items()),
            date_changes=list(schedule.date_changes.items()),
            totals=replace(score, violations=[], unplaced={}, unmet={}),
            violations=[Conflict(*each[:4], accepted=each.accepted) for each in score.violations],
            unplaced=list(score.unplaced.items()),
            unmet=list(score.unmet.items()),
            provenance=provenance,
            trace=trace,
            causes=list(causes.items()),
        )
