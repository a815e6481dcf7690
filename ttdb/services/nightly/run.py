"""Takes each term of ttdb.toml from its sources to a draft and, if the policy allows, to the site."""

import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from ttdb.db import Database, open_database
from ttdb.db.logs import UNFINISHED
from ttdb.engine import Progress
from ttdb.loaders.replacing import WAITING_PINS
from ttdb.model import shell
from ttdb.model.errors import BusyError, InputError, TtdbError, did_you_mean, why
from ttdb.model.plurals import counted
from ttdb.model.schedule import Version, VersionInfo, published_number
from ttdb.services.as_loaded import mirrored
from ttdb.services.check import check
from ttdb.services.config import with_options
from ttdb.services.context import starting_version
from ttdb.services.load import LoadReport
from ttdb.services.load_changes import describe_changes, describe_source_changes
from ttdb.services.nightly import policy
from ttdb.services.nightly.log import Log
from ttdb.services.nightly.report import NightlyOutcome, NightlyReport, Summary, TermReport
from ttdb.services.nightly.review import review
from ttdb.services.nightly.sources import NightlySources
from ttdb.services.publish import publish
from ttdb.services.retry import RetryPolicy
from ttdb.services.solve import ensure_compiled, solve, stop_on_signals
from ttdb.services.workspace import opening_notes
from ttdb.settings import Config, NightlyTerm

# What a later run makes of one that never ended.
CRASHED = "crashed"

_LONGEST_ERROR_LINES = 8
_NAMED = 5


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
        for note in opening_notes(db):
            log.write("", note)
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
        self._summary = Summary(self._report.summary, self._log)
        self._say, self._list = self._summary.say, self._summary.enumerate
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
        if self._is_stopped():
            return "stopped"
        loaded = self._load(force)
        versions = self._db.versions(self._code)
        draft = self._up_to_date(versions)
        is_new = draft is None
        if is_new and self._is_stopped():
            return "stopped"
        draft = draft or (self._mirror(versions) if self._entry.lead == "source" else self._solve(versions))
        self._report.version = draft.number
        if is_new and self._is_stopped():
            return "stopped"
        self._retry_policy.retry(partial(review, self._db, draft, self._report, self._summary))
        if not policy.is_complete(draft) and self._entry.publish != "always":
            return "incomplete"
        outcome = self._retry_policy.retry(partial(self._publish_or_hold, draft, loaded, is_new=is_new))
        return outcome or ("draft" if is_new else "unchanged")

    def _up_to_date(self, versions: list[VersionInfo]) -> VersionInfo | None:
        db, code = self._db, self._code
        if self._entry.lead == "source":
            if versions and policy.is_up_to_date_mirror(db, versions[-1], db.read_term(code)):
                self._say(f"Version {versions[-1].number} shows the source as it is today.")
                return versions[-1]
            return None
        cut_short = {run.version for run in db.runs(code) if run.outcome == "stopped"}
        if draft := policy.up_to_date_version(versions, db.fingerprint(code), self._settings, cut_short):
            self._say(f"Version {draft.number} is complete, and has today's data and settings.")
        return draft

    def _mirror(self, versions: list[VersionInfo]) -> VersionInfo:
        parent = versions[-1].number if versions else None
        made = mirrored(self._db, self._db.read_term(self._code), parent, self._settings)
        info = made.store(self._db)
        for note in made.notes:
            self._say(note)
        self._say(
            f"Stored version {info.number}: the source's {counted(info.placed, 'meeting')}, as they are."
        )
        return info

    def _load(self, force: bool) -> LoadReport:
        self._log(f"Loading {', '.join(map(str, self._entry.sources))}.")
        sources = NightlySources(self._entry, self._config.nightly.log.parent, self._config.queries)
        loaded = sources.load(self._db, self._settings, force=force)
        tables = describe_changes(loaded.changes)
        if loaded.is_new:
            meetings, requests = loaded.counts["meetings"], loaded.counts["requests"]
            self._say(f"Loaded {counted(meetings, 'meeting')} and {counted(requests, 'request')}.")
        elif tables:
            self._say(f"Loaded {'; '.join(tables)}.")
        self._report.source_changes, self._report.unreadable = loaded.source.count, len(loaded.unreadable)
        if loaded.source.count:
            self._say(f"The source has changed {counted(loaded.source.count, 'class', 'classes')}:")
            for line in describe_source_changes(loaded.source, _NAMED):
                self._report.summary.append(f"  {line}")
            for line in describe_source_changes(loaded.source, sys.maxsize):
                self._log(f"  {line}")
        self._list("Cells that could not be read:", list(map(str, loaded.unreadable)))
        for warning in loaded.warnings:
            (self._say if loaded.changes and warning.startswith(WAITING_PINS) else self._log)(
                f"Warning: {warning}"
            )
        if loaded.warnings and tables:
            self._say(f"The log has {counted(len(loaded.warnings), 'warning')} about the sources.")
        return loaded

    def _solve(self, versions: list[VersionInfo]) -> VersionInfo:
        start = starting_version(versions)
        template = (start and start.provenance.template) or self._entry.template
        problems = check(self._db, self._code, self._settings, template=template).problems
        self._report.problems = len(problems)
        # The load has listed those.
        problems = [each for each in problems if each.kind != "unreadable"]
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
        return info

    def _publish_or_hold(
        self, info: VersionInfo, loaded: LoadReport, *, is_new: bool
    ) -> NightlyOutcome | None:
        """Publishes a draft or holds it. None if the policy asks for neither."""
        db, code, entry = self._db, self._code, self._entry
        out = None if entry.publish == "never" else entry.out
        if info.is_published and out and ("bookings" in loaded.changes or db.read_term(code).bookings):
            # Bookings belong to no version, so only publishing again shows a change in them.
            publish(db, code, out, version=info.number, site=self._config.site)
            self._say(f"Published it again to {out}, with today's bookings.")
        if info.is_published or not (out or is_new):
            return None
        live = published_number(db.versions(code))
        draft, published = db.read_version(code, info.number), db.read_version(code, live) if live else None
        changes = policy.disruption(db, published, draft) if published else None
        if changes:
            self._report.changes = changes.total
            beyond = ", besides the source's own" if self._report.source_changes else ""
            self._say(f"It has {changes} from version {live}, which is published{beyond}.")
        if out is None:
            return None
        if reason := self._reason_to_hold(draft, published, changes, loaded):
            term = f"--term {shell.quote(code)}"
            self._say(f"It was not published, because {reason}.")
            if live:
                self._say(f"To see the changes: ttdb diff {live} {info.number} {term}")
            self._say(
                f"To publish it: ttdb publish {term} --version {info.number} --out {shell.quote(str(out))}"
            )
            return "held"
        for warning in publish(db, code, out, version=info.number, site=self._config.site).warnings:
            self._say(warning)
        self._say(f"Published version {info.number} to {out}.")
        return "published"

    def _reason_to_hold(
        self, draft: Version, published: Version | None, changes: policy.Disruption | None, loaded: LoadReport
    ) -> str:
        db, entry = self._db, self._entry
        if any(each.version == draft.info.number for each in db.publications(self._code)):
            return "it was published before, and then rolled back"
        if entry.lead == "ttdb" and (
            reason := policy.made_by_hand_from_other_data(db, draft, published, loaded.replaced)
        ):
            return reason
        conflicts = 0 if entry.publish == "always" else policy.new_conflicts(db, published, draft)
        return policy.reason_to_hold(entry, draft.info, changes, conflicts)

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
            self._fail("failed", f"{error.filename or 'A file'} cannot be used: {why(error)}.")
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
