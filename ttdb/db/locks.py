"""Lets one job at a time hold a term. A lock dies with its process, so none is ever left to clear."""

import hashlib
import os
import socket
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, func, select, text

from ttdb.db.connection import Connector, advisory_key
from ttdb.db.errors import plain_errors, sqlite_code
from ttdb.db.migrate import make_folder
from ttdb.model.errors import BusyError, TtdbError

HEARTBEAT_SECONDS = 1.0

_HOLDER = text(
    "SELECT application_name, backend_start FROM pg_locks JOIN pg_stat_activity USING (pid)"
    " WHERE locktype = 'advisory' AND granted AND datname = current_database()"
    " AND (CAST(classid AS bigint) << 32 | CAST(objid AS bigint)) = :key"
)


def lock_term(connector: Connector, code: str, job: str) -> AbstractContextManager[None]:
    holder = f"{job} (process {os.getpid()} on {socket.gethostname()})"
    if file := connector.location.file:
        return _hold_file(connector, file.with_name(f"{file.name}-locks"), code, holder)
    return _AdvisoryLock(connector, code, holder).hold()


def _busy(code: str, holder: str) -> BusyError:
    return BusyError(f"Term '{code}' is held by {holder or 'another job'}. Try again when it has finished.")


def _since(holder: str, moment: datetime | None) -> str:
    return f"{holder} since {moment.astimezone():%Y-%m-%d %H:%M:%S}" if moment else holder


@contextmanager
def _hold_file(connector: Connector, folder: Path, code: str, holder: str) -> Iterator[None]:
    """Holds a lock, which is a transaction on an empty SQLite file.

    That works wherever the database does, and unlike flock it doesn't pass to a forked worker.
    """
    make_folder(folder)
    file = folder / hashlib.sha256(code.encode()).hexdigest()[:16]
    note = file.with_suffix(".txt")
    with plain_errors(connector.location):
        lock = sqlite3.connect(file, timeout=0.2, isolation_level=None)
    with closing(lock):
        with plain_errors(connector.location):
            acquired = _lock_file(lock)
        if not acquired:
            other = ""
            with suppress(OSError):
                other = note.read_text(encoding="utf-8")
            raise _busy(code, other)
        # The note only names the holder, so a full disk need not stop the job here.
        with suppress(OSError):
            note.write_text(_since(holder, datetime.now()), encoding="utf-8")
        yield


def _lock_file(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if sqlite_code(error) != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


class _AdvisoryLock:
    """A PostgreSQL lock on a connection of its own. A restart frees it, so a thread takes it again.

    If another job gets in first, this one goes on: a version names the revision that it was made from,
    and writers take turns, so both jobs' work is stored whole.
    """

    def __init__(self, connector: Connector, code: str, holder: str) -> None:
        self._connector = connector
        self._code = code
        self._holder = holder
        self._done = threading.Event()

    @contextmanager
    def hold(self) -> Iterator[None]:
        heartbeat = threading.Thread(target=self._keep_alive, args=[self._acquire()], daemon=True)
        heartbeat.start()
        try:
            yield
        finally:
            self._done.set()
            heartbeat.join()

    def _acquire(self) -> Connection:
        with plain_errors(self._connector.location):
            connection = self._connector.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
            try:
                key = advisory_key(connection, f"term {self._code}")
                connection.execute(select(func.set_config("application_name", self._holder, False)))
                if not connection.scalar(select(func.pg_try_advisory_lock(key))):
                    other = connection.execute(_HOLDER, {"key": key}).first()
                    raise _busy(self._code, _since(*other) if other else "")
            except BaseException:
                connection.invalidate()
                raise
            return connection

    def _keep_alive(self, connection: Connection | None) -> None:
        while not self._done.wait(HEARTBEAT_SECONDS):
            if connection and not self._succeeds(connection, "SELECT 1"):
                connection.invalidate()
                connection = None
            if connection is None:
                with suppress(TtdbError):
                    connection = self._acquire()
        if connection:
            # Closing alone would free the lock a moment after the next job had asked for it.
            self._succeeds(connection, "SELECT pg_advisory_unlock_all()")
            connection.invalidate()

    def _succeeds(self, connection: Connection, statement: str) -> bool:
        with suppress(TtdbError), plain_errors(self._connector.location):
            connection.exec_driver_sql(statement)
            return True
        return False
