"""Runs a user's SQL on a connection that cannot write."""

import re
import sqlite3
from collections.abc import Mapping
from contextlib import closing, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ttdb.db.connection import Connector
from ttdb.db.errors import first_line, plain_errors, sqlite_code
from ttdb.files import sqlite_uri
from ttdb.model.errors import InputError, did_you_mean

# A colon starts a parameter only outside quotes, comments and PostgreSQL's casts.
SQL_TOKENS = re.compile(
    r"""'[^']*' | "[^"]*" | --[^\n]* | /\*.*?\*/ | :: | :(?P<name>[A-Za-z_]\w*)""", re.VERBOSE | re.DOTALL
)
_READING = {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE}
_READ_ONLY = "Queries are read-only: give one SELECT statement."


class QueryResult(NamedTuple):
    columns: list[str]
    rows: list[tuple[Any, ...]]


def run_query(connector: Connector, sql: str, parameters: Mapping[str, Any]) -> QueryResult:
    names = list(dict.fromkeys(token["name"] for token in SQL_TOKENS.finditer(sql) if token["name"]))
    for name in parameters:
        if name not in names:
            raise InputError(f"The query has no parameter :{name}.{did_you_mean(name, names)}")
    if missing := [f":{name}" for name in names if name not in parameters]:
        raise InputError(f"The query needs a value for {', '.join(missing)}.")
    with plain_errors(connector.location):
        if file := connector.location.file:
            return _query_sqlite(file, sql, parameters)
        return _query_postgresql(connector, sql, {name: parameters[name] for name in names})


def _query_sqlite(file: Path, sql: str, parameters: Mapping[str, Any]) -> QueryResult:
    refused = []

    def authorize(action: int, subject: str | None, *_details: str | None) -> int:
        # SQLite asks to update its schema, in memory, on the first use of a function such as json_each.
        if action in _READING or (action, subject) == (sqlite3.SQLITE_UPDATE, "sqlite_master"):
            return sqlite3.SQLITE_OK
        refused.append(action)
        return sqlite3.SQLITE_DENY

    with closing(
        sqlite3.connect(f"{sqlite_uri(file)}?mode=ro", uri=True, isolation_level=None)
    ) as connection:
        # A read-only file alone would leave ATTACH and VACUUM INTO free to write other files.
        connection.set_authorizer(authorize)
        # Python sees Ctrl-C only while it runs code of its own.
        connection.set_progress_handler(lambda: 0, 100_000)
        try:
            cursor = connection.execute(sql, {name: _typed(value) for name, value in parameters.items()})
            rows = cursor.fetchall()
        except sqlite3.Error as error:
            code = sqlite_code(error)
            if code == sqlite3.SQLITE_INTERRUPT:
                raise KeyboardInterrupt from None
            if refused:
                raise InputError(_READ_ONLY) from None
            if code in (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_MISMATCH):
                raise _bad_query(sql, first_line(error)) from None
            raise
        if cursor.description is None:
            raise InputError(_READ_ONLY)
        return QueryResult([column[0] for column in cursor.description], rows)


def _typed(value: Any) -> Any:
    """A parameter as SQLite needs it. PostgreSQL types text by its place; SQLite ranks '5' above any number.

    So text that is exactly how a number prints is bound as that number, which a text column turns back.
    """
    if isinstance(value, str) and len(value) < 16 and re.fullmatch(r"-?[0-9.]+", value):
        for kind in (int, float):
            with suppress(ValueError):
                if str(kind(value)) == value:
                    return kind(value)
    return value


def _query_postgresql(connector: Connector, sql: str, parameters: dict[str, Any]) -> QueryResult:
    import psycopg

    places = {name: f"${place}" for place, name in enumerate(parameters, 1)}
    statement = SQL_TOKENS.sub(lambda token: places.get(token["name"], token[0]), sql)
    with closing(connector.engine.raw_connection()) as pooled:
        connection: Any = pooled.driver_connection
        connection.read_only = True
        connection.execute("SET LOCAL cursor_tuple_fraction = 1")
        # The server declares a cursor for a single SELECT and nothing else, so no COMMIT, SET or COPY.
        with psycopg.RawServerCursor(connection, "ttdb_query") as cursor:
            try:
                rows = cursor.execute(statement, list(parameters.values())).fetchall()
            except (psycopg.OperationalError, psycopg.errors.InsufficientPrivilege):
                raise
            except psycopg.errors.ReadOnlySqlTransaction:
                raise InputError(_READ_ONLY) from None
            except psycopg.Error as error:
                raise _bad_query(sql, first_line(error), error.diag.message_hint) from None
            return QueryResult(
                [column.name for column in cursor.description or ()],
                [tuple(map(_plain_number, row)) for row in rows],
            )


def _plain_number(value: Any) -> Any:
    if not isinstance(value, Decimal):
        return value
    return int(value) if value.as_tuple().exponent == 0 else float(value)


def _bad_query(sql: str, reason: str, hint: str | None = None) -> InputError:
    """The error for a failed query. It only words it: it is the connection that refuses to write."""
    if re.match(r'no such table|relation ".*" does not exist', reason):
        hint = "`ttdb sql` with no query lists the views."
    code = SQL_TOKENS.sub(" ", sql)
    writes = re.search(r";\s*\w|\b(insert|update|delete|create|drop|alter|into|set)\b", code, re.IGNORECASE)
    advice = _READ_ONLY if writes or not re.match(r"\W*(select|with)\b", code, re.IGNORECASE) else hint
    return InputError(f"The query failed: {reason}. {advice or ''}".rstrip())
