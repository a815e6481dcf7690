"""A job's own process: it does the work, shows that it is alive, and stores what came of it."""

import gc
import os
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from ttdb.db import Database, open_database
from ttdb.model.authors import acting_as
from ttdb.model.errors import TtdbError
from ttdb.model.jobs import Job, JobOutput, JobProgress, JobResult, JobState
from ttdb.services.faults import as_user_error
from ttdb.services.retry import RetryPolicy
from ttdb.services.solve import stop_on_signals
from ttdb.settings import WAIT_SECONDS, Config

_BEAT_SECONDS = 0.7
_MOST_POINTS = 200
_NICENESS = 5


@dataclass(frozen=True, slots=True)
class JobRun:
    """What a job's work is given. Whatever it writes in `progress` reaches the page within a second."""

    db: Database
    config: Config
    job: Job
    progress: JobProgress
    # Set when a person wants the best so far.
    stop: threading.Event
    # To be called once its output is stored.
    afterwards: list[Callable[[], None]] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.progress.note = text

    def plot(self, seconds: float, cost: int) -> None:
        curve = self.progress.curve
        if len(curve) > 1 and curve[-1][0] - curve[-2][0] < seconds / _MOST_POINTS:
            curve = curve[:-1]
        # A new list, since another thread is reading the old one.
        self.progress.curve = [*curve, (round(seconds, 2), cost)]


Work = Callable[[JobRun], JobOutput]


def run_job(location: str, config: Config, number: int, work: Work) -> None:
    """The process's whole life. It needs nothing of the server, and outlives one that is killed."""
    gc.set_threshold(200_000)
    # Pages come first.
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    with stop_on_signals() as stop, open_database(location, create=False) as db:
        run, has_ended = JobRun(db, config, db.jobs.read(number), JobProgress(), stop), threading.Event()
        heart = threading.Thread(target=_beat, args=[run, has_ended], daemon=True)
        heart.start()
        state, output = _attempt(run, work)

        def store() -> None:
            db.jobs.report(number, run.progress)
            db.jobs.finish(number, state, output)

        RetryPolicy(WAIT_SECONDS, threading.Event(), run.note).retry(store)
        for call in run.afterwards:
            call()
        has_ended.set()
        heart.join()


def _attempt(run: JobRun, work: Work) -> tuple[JobState, JobOutput]:
    try:
        with acting_as(run.job.author):
            output = work(run)
    except KeyboardInterrupt:
        return "interrupted", JobOutput(JobResult("It was interrupted."))
    except Exception as error:
        if not (known := as_user_error(error)):
            traceback.print_exc()
        fault = "This is a fault in ttdb itself. The server's window has the details."
        return "failed", JobOutput(JobResult(str(known or fault)))
    return "done" if output.held is None else "review", output


def _beat(run: JobRun, has_ended: threading.Event) -> None:
    while True:
        # A database that is away for a while must not end the work.
        with suppress(TtdbError):
            run.db.jobs.report(run.job.id, run.progress)
            if run.db.jobs.read(run.job.id).is_stopping:
                run.stop.set()
        if has_ended.wait(_BEAT_SECONDS):
            return
