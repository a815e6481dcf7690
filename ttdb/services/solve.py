"""Searches for a schedule, scores it, and stores it as a new version."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace

from ttdb import engine
from ttdb.analysis.departures import DepartureFinder
from ttdb.db import Database, UnavailableError
from ttdb.engine import Progress as Progress
from ttdb.model import shell
from ttdb.model.departures import Causes
from ttdb.model.errors import TtdbError
from ttdb.model.plurals import counted
from ttdb.model.schedule import Provenance, Score, VersionInfo
from ttdb.problem.merge import SourceChanges, source_changes
from ttdb.scoring.cost import score
from ttdb.services.base_version import collector_paused
from ttdb.services.change_list import disagreements
from ttdb.services.config import with_options
from ttdb.services.context import VersionContext, check_term, find_version, new_context
from ttdb.services.dates.carry import Carried, carry_dates
from ttdb.services.projection import store_projected_demand
from ttdb.services.resuming import ResumableSearch
from ttdb.services.retry import RetryPolicy
from ttdb.services.upgraded import accept_inherited_conflicts
from ttdb.services.versions import VersionReport, describe
from ttdb.settings import WAIT_SECONDS, SolverSettings


@dataclass(frozen=True, slots=True)
class SolveReport:
    version: VersionReport
    # The search was told to stop before its budget was spent.
    interrupted: bool
    warnings: list[str]
    # Since the version that was repaired.
    source: SourceChanges
    # The occurrences that are left in a closed room.
    stranded: int = 0


def solve(
    db: Database,
    term: str,
    settings: SolverSettings,
    *,
    template: str | None = None,
    from_version: int | None = None,
    project_demand: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    on_note: Callable[[str], None] = lambda _: None,
    stop: threading.Event | None = None,
    wait: float = WAIT_SECONDS,
) -> SolveReport:
    """Searches, and stores the best schedule. `stop`, or with none Ctrl-C or SIGTERM, ends the search early.

    If the database is away when the search ends, it is tried again for `wait` seconds.
    """
    check_term(db, term)
    with db.lock_term(term, "solve"):
        context, warnings = prepare(db, term, settings, template, from_version, project_demand=project_demand)
        search = ResumableSearch(db, context, on_note)
        earlier = [info.number for info in db.versions(term)]
        ensure_compiled(on_note)
        with nullcontext(stop) if stop else stop_on_signals() as stop:
            result = search.run(on_progress, stop)
            interrupted = stop.is_set()
            scored = checked_score(search, context, result)
            is_kept = search.keep(result, is_finished=not interrupted)
            causes = DepartureFinder(context.instance, result.schedule).causes(context.merge)
            others, retry_policy = [] if search.is_replayed else earlier, RetryPolicy(wait, stop, on_note)
            try:
                info, dated = _store(db, context, result, scored, causes, retry_policy, others)
            except UnavailableError as error:
                fate = "is kept, and the same command takes it up" if is_kept else "could not be kept"
                raise UnavailableError(f"{error} The schedule that was found {fate}.") from None
            search.forget()
        warnings += [*disagreements(causes), *dated.notes]
        data = context.instance.term
        source = (
            source_changes(db.read_classes(term, from_version), data) if from_version else SourceChanges()
        )
    report = describe(info, context, result.schedule, scored)
    return SolveReport(report, interrupted, warnings, source, dated.stranded)


@collector_paused(lasting=True)
def prepare(
    db: Database,
    term: str,
    settings: SolverSettings,
    template: str | None,
    from_version: int | None,
    *,
    project_demand: bool = False,
) -> tuple[VersionContext, list[str]]:
    """What a search works on, and what to warn of. It may store data, so lock the term."""
    # Naming the parent's template must not bring in another version of it, with other exemptions.
    if from_version is not None and template == find_version(db, term, from_version).provenance.template:
        template = None
    data = db.read_term(term)
    context = new_context(db, data, _with_workers(settings), template=template, parent=from_version)
    if project_demand:
        data = store_projected_demand(db, data, context.instance.template)
        context = new_context(db, data, _with_workers(settings), template=template, parent=from_version)
    warnings = list(_warnings(db, context))
    if accepting := accept_inherited_conflicts(db, context):
        count = counted(len(accepting.acceptances) - len(data.acceptances), "conflict")
        warnings.append(
            f"Version {from_version} has {count} that the ttdb which made it didn't see. They are now "
            "accepted, so that nothing moves because of the upgrade. `ttdb show` lists them."
        )
        data = accepting
        context = new_context(db, data, _with_workers(settings), template=template, parent=from_version)
    return context, warnings


@collector_paused()
def checked_score(search: ResumableSearch, context: VersionContext, result: engine.Result) -> Score:
    scored = score(context.instance, result.schedule, tolerate=True)
    if scored.hard:
        search.forget()
        broken = next(violation for violation in scored.violations if violation.level == "hard")
        raise TtdbError(
            f"The schedule found breaks a hard rule, so it was not stored: {broken.detail}. "
            "This is a fault in ttdb itself. Please report it, and try another --seed."
        )
    return scored


def search_provenance(context: VersionContext, result: engine.Result) -> Provenance:
    settings = context.instance.settings.solve
    return replace(
        context.provenance("solved"),
        method=settings.method,
        seed=settings.seed,
        seconds=result.seconds,
        first_valid_seconds=result.first_valid_seconds,
        moves=result.moves,
    )


def ensure_compiled(on_note: Callable[[str], None], search: str = "classes") -> None:
    if not engine.is_compiled(search):
        solver = "the exams' solver" if search == "exams" else "the solver"
        on_note(f"Compiling {solver}, once. This takes up to a minute, which is not taken from the search.")
    engine.compile_kernel(search)


@collector_paused()
def _store(
    db: Database,
    context: VersionContext,
    result: engine.Result,
    scored: Score,
    causes: Causes,
    retry_policy: RetryPolicy,
    others: list[int],
) -> tuple[VersionInfo, Carried]:
    """Stores the result once. `others` are the versions that are known to be of other searches."""
    term, provenance = context.instance.term, search_provenance(context, result)

    dated = retry_policy.retry(lambda: carry_dates(db, context.instance, result.schedule))

    def store_once() -> VersionInfo:
        # An earlier try may have been committed just before it lost its process or its connection.
        for info in db.versions(term.code)[-1:]:
            # Two searches can take the same seconds by a coarse clock, such as Windows'.
            is_alike = info.provenance == provenance and info.fingerprint == db.fingerprint(term.code)
            if is_alike and info.number not in others:
                return info
        return db.write_version(term, dated.schedule, scored, provenance, result.trace, causes)

    return retry_policy.retry(store_once), dated


def _warnings(db: Database, context: VersionContext) -> Iterator[str]:
    term, matched = context.instance.term, context.instance.template
    if term.template and not matched:
        yield f"The term's template, {term.template}, has no schedule, so none was used."
    if matched and matched.term.rooms and not term.rooms:
        command = f"ttdb export --term {shell.quote(matched.term.code)} --format term --out last-year"
        yield (
            f"{term.code} has no rooms, so no class can get one. `{command}` writes the template's. "
            "Load its rooms.csv together with the classes, and solve again."
        )
    if matched and not matched.matches:
        yield f"No meeting matches one of {matched.term.code}. Are their course codes written alike?"
    for info in db.versions(term.code):
        if info.is_published and context.parent is None:
            yield (
                f"Version {info.number} is published, and this search didn't start from it, so many classes "
                f"may have moved. To move as few as possible, solve with --from {info.number}."
            )


def _with_workers(settings: SolverSettings) -> SolverSettings:
    """The settings with a definite number of workers, which is needed to repeat the search."""
    is_open = settings.solve.workers is None and not settings.solve.cluster
    return with_options(settings, {"workers": engine.usable_cores() if is_open else None})


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """An event that Ctrl-C and SIGTERM set. A second Ctrl-C interrupts as usual."""
    stop = threading.Event()

    def handle(number: int, _frame: object) -> None:
        if stop.is_set() and number == signal.SIGINT:
            raise KeyboardInterrupt
        stop.set()

    # Python lets only the main thread handle signals.
    is_main = threading.current_thread() is threading.main_thread()
    former = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM) if is_main}
    try:
        yield stop
    finally:
        for number, handler in former.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
