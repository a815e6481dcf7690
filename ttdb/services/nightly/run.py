"""Takes each term of ttdb.toml from its sources to a draft and, if the policy allows, to the site."""

import shlex
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from ttdb.db import Database, open_database
from ttdb.db.logs import UNFINISHED
from ttdb.engine import Progress
from ttdb.model.errors import BusyError, InputError, TtdbError, did_you_mean
from ttdb.model.plurals import counted
from ttdb.model.schedule import VersionInfo
from ttdb.services.check import check
from ttdb.services.config import with_options
from ttdb.services.context import starting_version
from ttdb.services.load_changes import describe_changes
from ttdb.services.nightly import policy
from ttdb.services.nightly.log import Log
from ttdb.services.nightly.sources import NightlySources
from ttdb.services.publish import publish
from ttdb.services.retry import RetryPolicy
from ttdb.services.solve import ensure_compiled, solve, stop_on_signals
from ttdb.settings import Config, NightlyTerm

NightlyOutcome = Literal[
    "unchanged", "draft", "published", "held", "incomplete", "busy", "refused", "stopped", "failed"
]
# With the exit status of each, the worst last.
STATUSES: dict[NightlyOutcome, int] = {
    "unchanged": 0,
    "draft": 0,
    "published": 0,
    "held": 3,
    "incomplete": 3,
    "busy": 4,
    "refused": 2,
    "stopped": 1,
    "failed": 1,
}
# What a later run makes of one that never ended.
CRASHED = "crashed"

_LISTED = 3
_LONGEST_ERROR_LINES = 8


@dataclass(slots=True)
class TermReport:
    term: str
    outcome: NightlyOutcome = "failed"
    # The version that the run made, or found to be up to date.
    version: int | None = None
    # Against the published version, where the two were compared.
    changes: int | None = None
    problems: int = 0
    summary: list[str] = field(default_factory=list)

    @property
    def status(self) -> int:
        return STATUSES[self.outcome] or (STATUSES["held"] if self.problems else 0)


@dataclass(frozen=True, slots=True)
class NightlyReport:
    terms: list[TermReport]
    warnings: list[str]

    @property
    def status(self) -> int:
        return max((term.status for term in self.terms), key=list(STATUSES.values()).index)


def nightly(location: str, config: Config, *, term: str | None = None, force: bool = False) -> NightlyReport:
    """Runs the job for each term. It opens the database itself, so that a failure to do so is in the log.

    SIGTERM or Ctrl-C lets the step in hand end, stores the best schedule so far, and starts nothing more.
    """
    entries, log = _chosen(config.nightly.terms, term), Log(config.nightly.log)
    log.write("", f"Started for {', '.join(entry.term for entry in entries)}.")
    try:
        db = open_database(location)
    except TtdbError as error:
        log.write("", f"{error}\nEnded with exit status {error.exit_status}.")
        raise
    with db, stop_on_signals() as stop:
        report = NightlyReport([_TermRun(db, config, entry, log, stop).run(force) for entry in entries], [])
    log.write("", f"Ended with exit status {report.status}.")
    if log.fault:
        report.warnings.append(log.fault)
    return report


def _chosen(entries: list[NightlyTerm], term: str | None) -> list[NightlyTerm]:
    if not entries:
        raise InputError(
            "The settings list no term for the nightly job. Add lines like these to ttdb.toml:\n"
            '  [[nightly.terms]]\n  term = "2031FA"\n  sources = ["fall2031"]'
        )
    codes = [entry.term for entry in entries]
    if term is not None and term not in codes:
        raise InputError(
            f"The nightly job has {', '.join(codes)}, and no '{term}'.{did_you_mean(term, codes)}"
        )
    return [entry for entry in entries if term in (None, entry.term)]


class _TermRun:
    """One night's work on one term."""

    def __init__(
        self, db: Database, config: Config, entry: NightlyTerm, log: Log, stop: threading.Event
    ) -> None:
        self._db, self._config, self._entry, self._code, self._stop = db, config, entry, entry.term, stop
        # A random start would ignore the version that is being repaired.
        self._settings = with_options(config, {"start": "rules"})
        self._log = partial(log.write, entry.term)
        self._retry_policy = RetryPolicy(config.nightly.wait, stop, self._log)
        self._report = TermReport(entry.term)
        self._tenths_logged = 0

    def run(self, force: bool) -> TermReport:
        db, report = self._db, self._report
        with self._reporting_faults():
            try:
                with db.lock_term(self._code, "nightly"):
                    self._mark_crashes()
                    run_id = db.start_run(self._code)
                    with self._reporting_faults():
                        report.outcome = self._work(force)
                    self._retry_policy.retry(partial(self._finish, run_id))
            except BusyError as error:
                self._fail("busy", str(error))
                # In one transaction, or the holder might take this row for a crash.
                with db.transaction():
                    self._finish(db.start_run(self._code))
        self._log(f"Outcome: {report.outcome}.")
        return report

    def _mark_crashes(self) -> None:
        """Records each unfinished run as crashed: this one holds the term, so they are dead."""
        for run in self._db.runs(self._code):
            if run.outcome == UNFINISHED:
                began = f"{run.started_at.astimezone():%Y-%m-%d %H:%M}"
                news = f"The run of {began} crashed: it was killed, or lost its machine or its database."
                self._db.finish_run(run.id, CRASHED, news)
                self._say(news)

    def _finish(self, run_id: int) -> None:
        report = self._report
        self._db.finish_run(run_id, report.outcome, "\n".join(report.summary), report.version)

    def _work(self, force: bool) -> NightlyOutcome:
        db, code = self._db, self._code
        if self._is_stopped():
            return "stopped"
        self._load(force)
        versions = db.versions(code)
        cut_short = {run.version for run in db.runs(code) if run.outcome == "stopped"}
        if draft := policy.up_to_date_version(versions, db.fingerprint(code), self._settings, cut_short):
            self._report.version = draft.number
            self._say(f"Version {draft.number} is complete, and has today's data and settings.")
            return self._publish_or_hold(draft, versions) or "unchanged"
        if self._is_stopped():
            return "stopped"
        draft = self._solve(versions)
        if self._is_stopped():
            return "stopped"
        if not policy.is_complete(draft):
            return "incomplete"
        return (
            self._retry_policy.retry(partial(self._publish_or_hold, draft, versions, is_new=True)) or "draft"
        )

    def _load(self, force: bool) -> None:
        self._log(f"Loading {', '.join(map(str, self._entry.sources))}.")
        sources = NightlySources(self._entry, self._config.nightly.log.parent)
        loaded = sources.load(self._db, self._settings, force=force)
        tables = describe_changes(loaded.changes)
        if loaded.is_new:
            meetings, requests = loaded.counts["meetings"], loaded.counts["requests"]
            self._say(f"Loaded {counted(meetings, 'meeting')} and {counted(requests, 'request')}.")
        elif tables:
            self._say(f"Loaded {'; '.join(tables)}.")
        for warning in loaded.warnings:
            self._log(f"Warning: {warning}")
        if loaded.warnings and tables:
            self._say(f"The log has {counted(len(loaded.warnings), 'warning')} about the sources.")

    def _solve(self, versions: list[VersionInfo]) -> VersionInfo:
        start = starting_version(versions)
        template = (start and start.provenance.template) or self._entry.template
        problems = check(self._db, self._code, self._settings, template=template).problems
        self._report.problems = len(problems)
        self._list(
            f"The check found {counted(len(problems), 'problem')} in the sources:",
            [each.message for each in problems],
        )
        edits = [info.number for info in versions if info.provenance.origin == "edited"]
        if start and edits and edits[-1] > start.number:
            self._say(
                f"Version {edits[-1]} was edited by hand, and is not published. This repair starts from "
                f"version {start.number}, so of those edits it keeps only the pins."
            )

        self._log(f"Repairing version {start.number}." if start else "Solving for the first time.")
        ensure_compiled(self._log)
        solved = solve(
            self._db,
            self._code,
            self._settings,
            template=template,
            from_version=start.number if start else None,
            on_progress=self._log_progress,
            on_note=self._say,
            stop=self._stop,
            wait=self._config.nightly.wait,
        )
        info = solved.version.info
        self._report.version = info.number
        for warning in solved.warnings:
            self._say(warning)
        requests = f", {info.requests_met:,} of {info.requests:,} requests met" if info.requests else ""
        self._say(
            f"Stored version {info.number}: {info.placed:,} of {info.meetings:,} meetings placed{requests}."
        )
        self._list("Left unplaced:", [f"{key}: {why}" for key, why in solved.version.unplaced.items()])
        return info

    def _publish_or_hold(
        self, draft: VersionInfo, versions: list[VersionInfo], *, is_new: bool = False
    ) -> NightlyOutcome | None:
        """Publishes a complete draft or holds it. None if the policy asks for neither."""
        db, code, entry = self._db, self._code, self._entry
        out = None if entry.publish == "never" else entry.out
        if draft.is_published or not (out or is_new):
            return None
        live = next((info.number for info in versions if info.is_published), None)
        changes = None
        if live:
            changes = policy.disruption(db.read_version(code, live), db.read_version(code, draft.number))
            self._report.changes = changes.total
            self._say(f"It has {changes} from version {live}, which is published.")
        if out is None:
            return None
        was_published = any(each.version == draft.number for each in db.publications(code))
        if reason := policy.reason_to_hold(entry, draft, changes, was_published):
            term = f"--term {shlex.quote(code)}"
            self._say(f"It was not published, because {reason}.")
            if live:
                self._say(f"To see the changes: ttdb diff {live} {draft.number} {term}")
            self._say(
                f"To publish it: ttdb publish {term} --version {draft.number} --out {shlex.quote(str(out))}"
            )
            return "held"
        for warning in publish(db, code, out, version=draft.number, site=self._config.site).warnings:
            self._say(warning)
        self._say(f"Published version {draft.number} to {out}.")
        return "published"

    @contextmanager
    def _reporting_faults(self) -> Iterator[None]:
        """Turns any fault into this term's outcome, so that the next term has its turn."""
        try:
            yield
        except BusyError as error:
            self._fail("busy", str(error))
        except TtdbError as error:
            self._fail("refused" if isinstance(error, InputError) else "failed", str(error))
        except OSError as error:
            self._fail("failed", f"{error.filename or 'A file'} cannot be used: {error.strerror}.")
        except MemoryError:
            self._fail("failed", "The machine ran out of memory.")
        except Exception as error:
            # Not the error's own text, which may hold a password.
            self._log("".join(traceback.format_tb(error.__traceback__)))
            self._fail(
                "failed", f"A fault in ttdb itself: {type(error).__name__}. Please report it with the log."
            )

    def _fail(self, outcome: NightlyOutcome, message: str) -> None:
        self._report.outcome = outcome
        heading, *details = message.splitlines() or [""]
        self._say(heading)
        self._list("", [line.strip() for line in details], _LONGEST_ERROR_LINES)

    def _is_stopped(self) -> bool:
        if stopped := self._stop.is_set():
            self._say("The run was told to stop, so nothing was published.")
        return stopped

    def _log_progress(self, progress: Progress) -> None:
        if (tenths := int(10 * progress.fraction)) > self._tenths_logged:
            self._tenths_logged = tenths
            placed = f"{progress.placed:,} of {progress.meetings:,} placed"
            self._log(f"After {progress.seconds:,.0f} s: {placed}, cost {progress.cost:,}.")

    def _say(self, line: str) -> None:
        """Writes a line to the log and the summary, once even if its step is tried again."""
        if line and line not in self._report.summary:
            self._log(line)
            self._report.summary.append(line)

    def _list(self, heading: str, lines: Sequence[str], limit: int = _LISTED) -> None:
        """Writes all the lines to the log, and the first few to the summary."""
        if lines:
            self._say(heading)
        for number, line in enumerate(lines):
            (self._say if number < limit else self._log)(f"  {line}")
        if len(lines) > limit:
            self._report.summary.append(f"  and {len(lines) - limit:,} more in the log")
