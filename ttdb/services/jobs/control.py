"""Starts, follows, stops, keeps and discards jobs."""

import multiprocessing
import threading
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from multiprocessing.process import BaseProcess
from typing import Any

from ttdb.db import Database
from ttdb.model.authors import current_author
from ttdb.model.errors import BusyError, InputError, TtdbError
from ttdb.model.jobs import Job, JobOutput, JobResult
from ttdb.model.lists import DataList
from ttdb.services.jobs.kinds import KINDS
from ttdb.services.jobs.worker import run_job
from ttdb.services.unfinished import finish_publications
from ttdb.settings import Config

# A job that has shown no sign of life for this long counts as interrupted, until it shows one.
SILENCE = timedelta(seconds=30)
_VOUCH_SECONDS = 10.0
_LOST = JobResult("Its process ended before it had finished.")


def start(db: Database, config: Config, term: str, kind: str, title: str, request: dict[str, Any]) -> int:
    """Starts a job, and gives its number. A term has one of each kind running at most."""
    with db.transaction():
        for other in unsettled(db, term):
            if other.kind == kind and other.state == "running":
                raise BusyError(
                    f"{other.author} has started “{other.title}”. Wait for it to end, or stop it."
                )
        number = db.jobs.add(term, kind, title, request)
    location = str(db.location.file or db.location.url.render_as_string(hide_password=False))
    arguments = location, config, number, KINDS[kind].work
    process = multiprocessing.get_context("spawn").Process(target=run_job, args=arguments, name=title)
    try:
        process.start()
    except OSError as error:
        db.jobs.finish(number, "failed", JobOutput(JobResult(f"It could not be started: {error}.")))
        raise
    threading.Thread(target=_watch, args=[db, number, process], daemon=True).start()
    return number


def start_again(db: Database, config: Config, number: int) -> int:
    """Starts a job like this one. A search that was interrupted goes on from its checkpoint."""
    job = read(db, number)
    return start(db, config, job.term, job.kind, job.title, job.request)


def read(db: Database, number: int) -> Job:
    return _as_it_stands(db.jobs.read(number))


def jobs_of(db: Database, term: str) -> list[Job]:
    return [_as_it_stands(job) for job in db.jobs.of_term(term)]


def unsettled(db: Database, term: str) -> list[Job]:
    """The term's jobs that are running or wait for review."""
    jobs = map(_as_it_stands, db.jobs.of_term(term, ["running", "review"]))
    return [job for job in jobs if job.state != "interrupted"]


def differences(db: Database, number: int) -> DataList:
    title = read(db, number).title
    return db.jobs.differences(number) or DataList(title, [], [], if_empty="")


def can_stop(job: Job) -> bool:
    return job.state == "running" and KINDS[job.kind].keep is not None


def stop(db: Database, number: int) -> None:
    """Asks a search to end with the best that it has. One that has ended meanwhile is left alone."""
    job = read(db, number)
    if job.state == "running" and not can_stop(job):
        raise InputError(f"“{job.title}” cannot be stopped halfway.")
    if job.state == "running":
        db.jobs.ask_to_stop(number)


def keep(db: Database, number: int) -> str:
    """Stores what the job found, once only, and says what was stored."""
    with db.lock_term(read(db, number).term, "keep"), db.transaction():
        job = _under_review(db, number)
        store = KINDS[job.kind].keep
        assert store and job.result
        message = store(db, job, db.jobs.held(number))
        db.jobs.settle(number, "kept", replace(job.result, message=_signed(message)))
    return message


def discard(db: Database, number: int) -> None:
    with db.transaction():
        result = _under_review(db, number).result
        db.jobs.settle(number, "discarded", result and replace(result, message=_signed("Discarded.")))


def _under_review(db: Database, number: int) -> Job:
    job = read(db, number)
    if job.state != "review":
        raise BusyError(f"“{job.title}” is not waiting for review: it is {job.state}. Reload the page.")
    return job


def _signed(message: str) -> str:
    return f"{message} ({current_author()}, {datetime.now():%Y-%m-%d %H:%M})"


def _as_it_stands(job: Job) -> Job:
    is_silent = job.state == "running" and datetime.now(UTC) - job.seen_at > SILENCE
    return replace(job, state="interrupted", result=_LOST) if is_silent else job


def _watch(db: Database, number: int, process: BaseProcess) -> None:
    """Tells at once of a process that was killed. Without this, its silence would."""
    process.join(_VOUCH_SECONDS)
    while process.is_alive():
        # It shows no life of its own until it has started, and a virus scanner can make that very slow.
        with suppress(TtdbError):
            db.jobs.mark_alive(number)
        process.join(_VOUCH_SECONDS)
    if process.exitcode:
        with suppress(TtdbError):
            finish_publications(db)
        with suppress(TtdbError), db.transaction():
            if db.jobs.read(number).state == "running":
                db.jobs.finish(number, "interrupted", JobOutput(_LOST))
