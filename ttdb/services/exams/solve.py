"""Searches for an exam timetable, or for a matrix."""

import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from ttdb import engine
from ttdb.analysis.exams.proposal import MatrixProblem
from ttdb.analysis.exams.timetable import new_version
from ttdb.db import Database
from ttdb.engine import Progress
from ttdb.exporters.exams import write_matrix
from ttdb.loaders.exam_matrix import read_matrix
from ttdb.model.errors import InputError, TtdbError
from ttdb.model.exams import ExamVersion, MatrixRow
from ttdb.model.sources import SourceFile
from ttdb.problem.exams.instance import ExamInstance
from ttdb.services.context import check_term
from ttdb.services.exams.opening import open_finals, read_exam_term
from ttdb.services.exams.versions import ExamReport, describe
from ttdb.services.retry import RetryPolicy
from ttdb.services.solve import ensure_compiled, stop_on_signals
from ttdb.settings import WAIT_SECONDS, ExamWeights, SolveSettings


@dataclass(frozen=True, slots=True)
class MatrixProposal:
    term: str
    rows: list[MatrixRow]
    files: list[Path]
    warnings: list[str]


def solve_exams(
    db: Database,
    term: str,
    settings: SolveSettings,
    weights: ExamWeights,
    *,
    matrix: Path | SourceFile | None = None,
    from_version: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_note: Callable[[str], None] = lambda _: None,
    stop: threading.Event | None = None,
    wait: float = WAIT_SECONDS,
) -> ExamReport:
    """Searches, and stores the best timetable. `stop`, or with none Ctrl-C, ends the search early."""
    check_term(db, term)
    with db.lock_term(term, "exams solve"), nullcontext(stop) if stop else stop_on_signals() as stop:
        earlier = db.exams.of(term)
        found = search_exams(
            db,
            term,
            settings,
            weights,
            matrix=matrix,
            from_version=from_version,
            on_progress=on_progress,
            on_note=on_note,
            stop=stop,
        )
        if stop.is_set():
            on_note("Stopped early. The best timetable so far is stored.")

        def store_once() -> ExamVersion:
            # A try may have been committed just before it lost its connection.
            latest = db.exams.of(term)[-1:]
            is_new = latest and latest[0].number not in (info.number for info in earlier)
            if is_new and (stored := db.exams.read(term)).exams == found.version.exams:
                return replace(found.version, info=stored.info)
            return db.exams.write(found.version)

        return replace(found, version=RetryPolicy(wait, stop, on_note).retry(store_once))


def search_exams(
    db: Database,
    term: str,
    settings: SolveSettings,
    weights: ExamWeights,
    *,
    matrix: Path | SourceFile | list[MatrixRow] | None = None,
    from_version: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    on_note: Callable[[str], None] = lambda _: None,
    stop: threading.Event,
) -> ExamReport:
    """Searches, and stores nothing. The version has no number until `db.exams.write` gives it one."""
    data = read_exam_term(db, term)
    base = None if from_version is None else db.exams.read(term, from_version)
    rows = read_matrix(matrix, data) if isinstance(matrix, Path | SourceFile) else matrix
    finals = open_finals(db, data, weights, base, rows)
    if base is None and (live := db.exams.published(term)):
        finals.warnings.append(
            f"Exam version {live.number} is published, and this search didn't start from it, so many "
            f"exams may have moved. To move as few as possible, solve with --from {live.number}."
        )
    instance = finals.to_search()
    ensure_compiled(on_note, "exams")
    result = _search(instance, settings, on_progress, stop)
    new = new_version(finals, result.solution, "solved", base, instance)
    if broken := next((each for each in new.conflicts if each.level == "hard"), None):
        raise TtdbError(
            f"The timetable found breaks a hard rule, so it was not stored: {broken.detail}. "
            "This is a fault in ttdb itself. Please report it, and try another --seed."
        )
    info = replace(new.info, seed=settings.seed, seconds=result.seconds, moves=result.moves)
    return describe(replace(new, info=info), base, finals.warnings)


def propose_matrix(
    db: Database,
    term: str,
    settings: SolveSettings,
    weights: ExamWeights,
    *,
    out: Path | None = None,
    force: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
    on_note: Callable[[str], None] = lambda _: None,
    stop: threading.Event | None = None,
) -> MatrixProposal:
    """Searches for the matrix that costs students least. It stores nothing."""
    finals = open_finals(db, read_exam_term(db, term), weights)
    problem = MatrixProblem(finals)
    if not problem.rows:
        raise InputError(f"No exam of {term} has a class with a weekly time. Run `ttdb solve` first.")
    if out and out.exists() and not force:
        raise InputError(f"{out} exists. Choose another --out, or add --force to replace it.")
    ensure_compiled(on_note, "exams")
    with nullcontext(stop) if stop else stop_on_signals() as stop:
        rows = problem.matrix(_search(problem.instance, settings, on_progress, stop).solution)
    return MatrixProposal(term, rows, write_matrix(rows, out, force=force) if out else [], finals.warnings)


def _search(
    instance: ExamInstance,
    settings: SolveSettings,
    on_progress: Callable[[Progress], None] | None,
    stop: threading.Event,
) -> engine.ExamResult:
    def report(used: float, seconds: float, placed: int, cost: int) -> None:
        if on_progress:
            on_progress(Progress(used, seconds, placed, len(instance.exams), cost))

    return engine.solve_exams(instance, settings, on_progress=report, stop=stop)
