"""Runs one SELECT on another system's database, which it never changes."""

import os
import re
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError, NoSuchModuleError, SQLAlchemyError

from ttdb.db.connection import server_arguments, set_session_formats
from ttdb.db.errors import first_line
from ttdb.db.query import SQL_TOKENS, QueryResult
from ttdb.files import sqlite_uri
from ttdb.model.errors import InputError, TtdbError
from ttdb.settings import QuerySource

# For databases that have no read-only transactions, this check and the rollback are all that ttdb can do.
_WRITES = re.compile(
    r";\s*\S|\b(insert|update|delete|merge|into|create|drop|alter|truncate|grant|exec|execute|commit)\b", re.I
)
# The quoting that a database has besides the standard's. What is inside is neither a command nor a quote.
_OWN_QUOTING = {
    "mssql": r"\[(?:[^\]]|\]\])*\]",
    "sqlite": r"\[[^\]]*\] | `[^`]*`",
    **dict.fromkeys(("mysql", "mariadb"), r"`[^`]*` | '(?:[^'\\]|\\.)*'"),
}
_READ_ONLY_TRANSACTION = "SET TRANSACTION READ ONLY"
_BEGINNINGS = {
    "sqlite": "PRAGMA query_only = ON",
    **dict.fromkeys(("postgresql", "oracle", "mysql", "mariadb"), _READ_ONLY_TRANSACTION),
}


def run_source_query(
    name: str, source: QuerySource, sql: str, parameters: Mapping[str, str], most_rows: int
) -> QueryResult:
    """The query's rows: all of them, or an error, which calls it `name` and never shows the password."""
    statement = checked_statement(name, source.url, sql, parameters)
    password = _password(name, source)
    engine, step = _engine(name, source, password), "could not connect"
    try:
        # Leaving the block rolls back.
        with engine.connect() as connection:
            step = "failed"
            _begin(connection, source.timeout)
            # On PostgreSQL this declares a cursor, which the server does only for a single SELECT.
            result = connection.execute(
                text(statement), parameters, execution_options={"stream_results": True}
            )
            columns, rows = list(result.keys()), [tuple(row) for row in islice(result, most_rows + 1)]
            result.close()
    except (SQLAlchemyError, OSError) as error:
        why = first_line(getattr(error, "orig", None) or error)
        why = why.replace(password, "***") if password else why
        if isinstance(error, DBAPIError) and error.connection_invalidated:
            step = "lost its connection"
        kind = InputError if step == "failed" else TtdbError
        raise kind(f"Nothing was loaded, because {name} {step}: {why}.") from None
    finally:
        engine.dispose()
    if len(rows) > most_rows:
        raise InputError(f"{name} gives more than {most_rows:,} rows. Select one term, and check its joins.")
    return QueryResult(columns, rows)


def checked_statement(name: str, url: str, sql: str, parameters: Mapping[str, str]) -> str:
    """The SELECT as SQLAlchemy takes it: with no comments, and a bare colon only before a parameter."""
    own = _OWN_QUOTING.get(re.split("[+:]", url.strip())[0])
    tokens = re.compile(f"{own} | {SQL_TOKENS.pattern}", SQL_TOKENS.flags) if own else SQL_TOKENS
    code = tokens.sub(" ", sql)
    if not re.match(r"[\s(]*(select|with)\b", code, re.I) or _WRITES.search(code):
        raise InputError(f"{name} was not run, since it may write. A source is one SELECT statement.")

    def rewrite(token: re.Match[str]) -> str:
        if token["name"]:
            if token["name"] not in parameters:
                advice = f'Give it in ttdb.toml, as parameters = {{ {token["name"]} = "..." }}.'
                raise InputError(f"{name} needs a value for {token[0]}. {advice}")
            return f"{token[0]} "
        return " " if token[0].startswith(("--", "/*")) else token[0].replace(":", r"\:")

    return tokens.sub(rewrite, sql).strip().removesuffix(";")


def _password(name: str, source: QuerySource) -> str:
    password = os.environ.get(source.password_env, "") if source.password_env else ""
    if source.password_env and not password:
        # Unnamed, in case the password itself was put in the setting.
        raise InputError(f"{name} needs a password. Set the environment variable that password_env names.")
    return password


def _engine(name: str, source: QuerySource, password: str) -> Engine:
    try:
        url = make_url(source.url.strip())
    except (ArgumentError, ValueError):
        raise InputError(
            f"The url of {name} can't be read. Write it as KIND://USER@HOST:PORT/NAME."
        ) from None
    if url.drivername in ("postgres", "postgresql"):
        url = url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite":
        # Else a mistyped path would make a new file.
        file = Path(url.database or "").resolve()
        url = URL.create("sqlite", database=sqlite_uri(file), query={"mode": "ro", "uri": "true"})
    elif password:
        url = url.set(password=password)
    is_psycopg = url.drivername.startswith("postgresql+psycopg")
    arguments = server_arguments(url) if is_psycopg else {}
    try:
        engine = create_engine(url, poolclass=NullPool, connect_args=arguments)
    except NoSuchModuleError:
        raise InputError(
            f"The url of {name} is for '{url.drivername}', which SQLAlchemy doesn't know."
        ) from None
    except ImportError as error:
        raise TtdbError(
            f"{name} needs the driver {error.name or url.drivername}. Install it with pip."
        ) from None
    if is_psycopg:
        set_session_formats(engine)
    return engine


def _begin(connection: Connection, timeout: int) -> None:
    if statement := _BEGINNINGS.get(connection.dialect.name):
        connection.exec_driver_sql(statement)
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"SET LOCAL statement_timeout = '{timeout}s'")
