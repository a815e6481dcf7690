"""The drivers' errors, in plain words."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy.exc import DBAPIError

from ttdb.db.location import Location
from ttdb.model.errors import InputError, TtdbError


class UnavailableError(TtdbError):
    """The database is down, locked or out of space. The same call may work later."""


NOT_TTDB = "{db} is not a ttdb database, and was left as it is. Name a new or empty one with --db."

_FULL = UnavailableError, "The disk that holds the database {db} is full. Free some space and try again."
_BUSY = UnavailableError, "Another program has kept the database {db} locked. Try again when it has finished."
_DOWN = UnavailableError, "The database {db} is unavailable: {why}. Check that its server is running."
_DISK = (
    UnavailableError,
    "The database {db} can't be written or read: {why}. Its disk may be full or failing.",
)
_FORBIDDEN = TtdbError, "This user may not do that in the database {db}: {why}. Check its permissions."
_NO_FILE = InputError, "The database {db} can't be opened. Check that this user may write in its folder."
_REFUSED = (
    InputError,
    "The server refused the connection to {db}: {why}. Check the URL, and that the database was created.",
)
_DAMAGED = TtdbError, "The database {db} is damaged: {why}. Restore a backup."
_BAD_VALUE = InputError, "The database {db} refused a value, so nothing was stored: {why}."
_OTHER = TtdbError, "The database {db} reported an error: {why}."

_SQLITE_CODES = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_BUSY: _BUSY,
    sqlite3.SQLITE_LOCKED: _BUSY,
    sqlite3.SQLITE_IOERR: _DISK,
    sqlite3.SQLITE_READONLY: _FORBIDDEN,
    sqlite3.SQLITE_PERM: _FORBIDDEN,
    sqlite3.SQLITE_CANTOPEN: _NO_FILE,
    sqlite3.SQLITE_NOTADB: (InputError, NOT_TTDB),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_CONSTRAINT: _BAD_VALUE,
}
# By SQLSTATE, or by its class, which is its first two characters.
_POSTGRESQL_STATES = {
    "53100": _FULL,
    "55P03": _BUSY,
    "40": _BUSY,
    "08": _DOWN,
    "53": _DOWN,
    "57P01": _DOWN,
    "57P02": _DOWN,
    "57P03": _DOWN,
    "58": _DISK,
    "42501": _FORBIDDEN,
    "25006": _FORBIDDEN,
    "22": _BAD_VALUE,
    "23": _BAD_VALUE,
    "54": _BAD_VALUE,
}
# A failure to connect has no SQLSTATE. Waiting will not mend these.
_REFUSALS = ("authentication failed", "does not exist", "no password supplied", "pg_hba.conf", "permission")


@contextmanager
def plain_errors(location: Location) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause: Any = error.orig if isinstance(error, DBAPIError) else error
        if isinstance(cause, sqlite3.Error):
            kind, message = _SQLITE_CODES.get(sqlite_code(cause), _OTHER)
        elif "psycopg" in sys.modules and isinstance(cause, sys.modules["psycopg"].Error):
            kind, message = _postgresql_problem(cause)
        elif isinstance(cause, OverflowError) and "SQLite" in str(cause):
            kind, message = _BAD_VALUE
        else:
            raise
        # Without its cause, whose text may hold rows of data.
        raise kind(message.format(db=location, why=first_line(cause))) from None


def sqlite_code(error: sqlite3.Error) -> int:
    """The primary result code. Errors that Python itself raises count as SQL errors."""
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF


def first_line(error: Exception) -> str:
    return " ".join(str(error).partition("\n")[0].split()).rstrip(".")


def _postgresql_problem(error: Any) -> tuple[type[TtdbError], str]:
    if error.sqlstate:
        return _POSTGRESQL_STATES.get(error.sqlstate) or _POSTGRESQL_STATES.get(error.sqlstate[:2], _OTHER)
    if isinstance(error, sys.modules["psycopg"].OperationalError):
        return _REFUSED if any(words in str(error) for words in _REFUSALS) else _DOWN
    return _BAD_VALUE if isinstance(error, sys.modules["psycopg"].DataError) else _OTHER
