"""Creates the schema, tells whose and how old a database is, and upgrades it."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, inspect

from ttdb.db.connection import WAIT_SECONDS, Connector
from ttdb.db.errors import NOT_TTDB, plain_errors, sqlite_code
from ttdb.db.location import Location
from ttdb.model.errors import InputError, TtdbError
from ttdb.resources import resource_folder

# Not Alembic's usual name, so that another program's database is never taken for ours.
VERSION_TABLE = "ttdb_migration"

# The schema is the first on the search path that has ttdb's tables, or else the one where they would be made.
_RELATIONS = f"""
    SELECT relname FROM pg_class
    WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
      AND relnamespace = coalesce(
        (SELECT relnamespace FROM pg_class WHERE oid = to_regclass('{VERSION_TABLE}')),
        (SELECT oid FROM pg_namespace WHERE nspname = current_schema()))
      AND NOT EXISTS (
        SELECT FROM pg_depend
        WHERE classid = CAST('pg_class' AS regclass) AND objid = pg_class.oid AND deptype = 'e')
"""


def known_schemas() -> list[str]:
    """The migrations' numbers, oldest first, from their files' names: Alembic is slow to import."""
    files = resource_folder("alembic").glob("versions/[0-9]*.py")
    return sorted(file.name.partition("_")[0] for file in files)


def stored_schema(connector: Connector) -> str | None:
    """The database's migration number, or None if it has none yet. Refuses one that must not be touched."""
    location = connector.location
    if location.file and not location.file.exists():
        return None
    # SQLite would take a file of one byte for an empty database, and write over it.
    if location.file and location.file.stat().st_size == 1:
        raise InputError(NOT_TTDB.format(db=location))
    with connector.reading() as connection:
        names = _relations(connection)
        if not names:
            return None
        schema: str | None = None
        if VERSION_TABLE in names:
            schema = connection.exec_driver_sql(f"SELECT version_num FROM {VERSION_TABLE}").scalar()
    if schema is None:
        raise InputError(NOT_TTDB.format(db=location))
    if schema not in known_schemas():
        raise InputError(
            f"{location} was written by a newer ttdb, and was left as it is. Upgrade ttdb to use it."
        )
    return schema


def _relations(connection: Connection) -> list[str]:
    """The tables and views where ttdb keeps its own: on PostgreSQL, in one schema and of no extension."""
    if connection.dialect.name == "sqlite":
        return inspect(connection).get_table_names() + inspect(connection).get_view_names()
    return list(connection.exec_driver_sql(_RELATIONS).scalars())


def no_database(location: Location) -> InputError:
    return InputError(
        f"There is no ttdb database at {location}. Run `ttdb load` to make one, or name another with --db."
    )


def require_current_schema(connector: Connector, *, create: bool) -> None:
    schema = stored_schema(connector)
    if schema is None and not create:
        raise no_database(connector.location)
    if schema is None:
        migrate(connector.location)
    elif schema != known_schemas()[-1]:
        raise InputError(f"{connector.location} was written by an older ttdb. Run `ttdb db upgrade` first.")


def migrate(location: Location) -> None:
    """Brings an empty or older database to the newest schema, in one transaction."""
    from alembic import command
    from alembic.config import Config

    if file := location.file:
        make_folder(file.parent)
        with plain_errors(location):
            _use_write_ahead_log(file)
    # SQLite alters a table by rebuilding it, so its foreign keys can be checked only at the end.
    with closing(Connector(location, foreign_keys=False)) as connector, connector.writing() as connection:
        # Another process may have done it while this one waited for its turn.
        if stored_schema(connector) == known_schemas()[-1]:
            return
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(resource_folder("alembic")).replace("%", "%%"))
        command.upgrade(config, "head")
        if file and (broken := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
            raise TtdbError(f"{location} was not upgraded: rows of '{broken[0]}' would refer to nothing.")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} can't be made: {error.strerror}.") from None


def drop_views(connection: Connection) -> None:
    """Drops SQLite's views, which block the rebuilding of a table. PostgreSQL's stay, with their grants."""
    if connection.dialect.name == "sqlite":
        # Else a user's own view, which is kept, would fail the rebuilding for want of ours.
        connection.exec_driver_sql("PRAGMA legacy_alter_table = ON")
        for file in _view_files():
            connection.exec_driver_sql(f"DROP VIEW IF EXISTS {file.stem}")


def create_views(connection: Connection) -> None:
    had_dates = "occurrence_schedule" in _relations(connection)
    for file in _view_files():
        statement = file.read_text(encoding="utf-8")
        if connection.dialect.name == "postgresql":
            statement = statement.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1)
        connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
    if connection.dialect.name == "postgresql" and not had_dates:
        _grant_dates(connection)


def _grant_dates(connection: Connection) -> None:
    """Lets those who read the meetings read their dates, or `free_rooms` would stop working for them."""
    readers = connection.exec_driver_sql(
        "SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END"
        " FROM pg_class, aclexplode(relacl)"
        " WHERE oid = CAST('meeting_schedule' AS regclass) AND privilege_type = 'SELECT'"
    )
    for role in readers.scalars().all():
        grant = f"GRANT SELECT ON occurrence_schedule, calendar_day TO {role}"
        connection.exec_driver_sql(grant, execution_options={"no_parameters": True})


def _view_files() -> list[Path]:
    return sorted(resource_folder("sql").glob("views/*.sql"))


def _use_write_ahead_log(file: Path) -> None:
    # When two processes change the mode at once, SQLite fails one without waiting.
    deadline = time.monotonic() + WAIT_SECONDS
    with closing(sqlite3.connect(file)) as connection:
        while True:
            try:
                connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if sqlite_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.05)
