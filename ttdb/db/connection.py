"""Connections and transactions. Writers take turns, and a reader sees one moment and never waits."""

import hashlib
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event, func, select

from ttdb.db.errors import plain_errors
from ttdb.db.location import Location
from ttdb.model.errors import TtdbError

# Longer than the largest campus takes to write.
WAIT_SECONDS = 120
_FORMATS = (
    "SET DateStyle = 'ISO'; SET IntervalStyle = 'postgres'; SET extra_float_digits = 3;"
    " SET standard_conforming_strings = on; SET bytea_output = 'hex'; SET transform_null_equals = off"
)


class Connector:
    def __init__(self, location: Location, *, foreign_keys: bool = True) -> None:
        self.location = location
        self.engine = _sqlite_engine(location, foreign_keys) if location.file else _server_engine(location)
        self._thread = threading.local()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A read transaction. Within `writing`, it sees what has been written so far."""
        with plain_errors(self.location):
            if current := getattr(self._thread, "writer", None):
                yield current
                return
            with self.engine.connect() as connection:
                snapshot = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
                connection.exec_driver_sql("BEGIN" if self.location.file else snapshot)
                yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A write transaction. Within another, it is committed only when that one is."""
        with plain_errors(self.location):
            if current := getattr(self._thread, "writer", None):
                with _savepoint(current):
                    yield current
                return
            with self.engine.begin() as connection:
                self._wait_for_turn(connection)
                self._thread.writer = connection
                try:
                    yield connection
                finally:
                    self._thread.writer = None

    def close(self) -> None:
        self.engine.dispose()

    def _wait_for_turn(self, connection: Connection) -> None:
        if self.location.file:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            # A stricter default of the server's would hide what the last writer stored while this one waited.
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{WAIT_SECONDS}s'")
            connection.execute(select(func.pg_advisory_xact_lock(advisory_key(connection, "writer"))))


def advisory_key(connection: Connection, name: str) -> int:
    """A number for a PostgreSQL lock. Two schemas of one database don't share it."""
    schema = connection.scalar(select(func.current_schema()))
    return int.from_bytes(hashlib.sha256(f"ttdb {schema} {name}".encode()).digest()[:7])


@contextmanager
def _savepoint(connection: Connection) -> Iterator[None]:
    savepoint = connection.begin_nested()
    try:
        yield
    except BaseException as error:
        try:
            savepoint.rollback()
        except Exception:
            # A full disk or a lost server has ended the whole transaction, and that is the error to tell.
            connection.invalidate()
            raise error from None
        raise
    savepoint.commit()


def _sqlite_engine(location: Location, foreign_keys: bool) -> Engine:
    # With no isolation level the driver begins no transactions of its own, so DDL is in ours too.
    engine = create_engine(location.url, connect_args={"isolation_level": None, "timeout": WAIT_SECONDS})

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute(f"PRAGMA foreign_keys = {int(foreign_keys)}")
        connection.execute("PRAGMA cache_size = -65536")
        # Else ANALYZE would read every stored version each time that one is added.
        connection.execute("PRAGMA analysis_limit = 1000")

    return engine


def _server_engine(location: Location) -> Engine:
    try:
        # No pool: a connection kept through a long solve would not outlive a restart of the server.
        engine = create_engine(location.url, poolclass=NullPool, connect_args=server_arguments(location.url))
    except ImportError:
        raise TtdbError(
            "PostgreSQL needs the psycopg driver. Install ttdb with its postgres extra, "
            "or run: pip install 'psycopg[binary]'"
        ) from None
    set_session_formats(engine)
    return engine


def server_arguments(url: URL) -> dict[str, Any]:
    """How ttdb connects to PostgreSQL, less what the URL sets itself."""
    defaults = {"connect_timeout": 10, "application_name": "ttdb", "client_encoding": "utf8"}
    return {name: value for name, value in defaults.items() if name not in url.query}


def set_session_formats(engine: Engine) -> None:
    """Overrules a PostgreSQL server's, database's or role's own formats with those that ttdb relies on."""

    @event.listens_for(engine, "connect", insert=True)
    def configure(connection: Any, _record: Any) -> None:
        # Not as the connection's `options`, which would replace the user's own, and which poolers refuse.
        connection.cursor().execute(_FORMATS)
        connection.commit()
