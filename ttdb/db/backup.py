"""Copies a whole database: as a backup, before an upgrade, or to move between SQLite and PostgreSQL."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import func, select

from ttdb.db import migrate
from ttdb.db.bulk import continue_ids, insert_rows, update_statistics
from ttdb.db.connection import Connector
from ttdb.db.errors import plain_errors
from ttdb.db.location import Location, parse_location
from ttdb.db.tables import codes, metadata
from ttdb.files import move
from ttdb.model.errors import InputError, TtdbError

_ROWS_AT_ONCE = 50_000


class Upgrade(NamedTuple):
    database: str
    upgraded: bool
    backup: str | None = None


def upgrade(connector: Connector) -> Upgrade:
    location = connector.location
    schema = migrate.stored_schema(connector)
    if schema is None:
        raise migrate.no_database(location)
    if schema == migrate.known_schemas()[-1]:
        return Upgrade(str(location), upgraded=False)
    backup = dated_name(location) if location.file else None
    if backup:
        back_up(connector, parse_location(backup))
    migrate.migrate(location)
    return Upgrade(str(location), upgraded=True, backup=backup)


def dated_name(location: Location) -> str:
    """A name for a backup that no file has: beside a SQLite file, else in the current folder."""
    stem = f"{location.file or 'ttdb.sqlite'}.backup-{datetime.now():%Y%m%d-%H%M%S}"
    names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if not Path(name).exists())


def back_up(source: Connector, target: Location) -> None:
    _require_intact(source)
    if not target.file:
        _copy_tables(source, target)
        return
    with _new_file(target.file) as temporary:
        if not source.location.file:
            _copy_tables(source, parse_location(temporary))
            return
        # SQLite's own copy takes any schema, an older one too.
        with (
            plain_errors(target),
            closing(sqlite3.connect(temporary)) as copy,
            source.reading() as connection,
        ):
            original: Any = connection.connection.driver_connection
            original.backup(copy)
        # It holds students' records, so it is no more open than its original.
        shutil.copymode(source.location.file, temporary)


def _require_intact(connector: Connector) -> None:
    """Refuses a damaged SQLite file. SQLite's own copy takes damaged pages without a word."""
    if not connector.location.file:
        return
    with connector.reading() as connection:
        findings: Iterable[str] = connection.exec_driver_sql("PRAGMA integrity_check(1000000000)").scalars()
        # SQLite 3.40 finds a NULL in every row of some sound tables that have no rowid.
        fault = next((each for each in findings if not each.startswith(("ok", "NULL value in"))), None)
    if fault:
        raise TtdbError(
            f"The database {connector.location} is damaged, so it was neither copied nor changed: "
            f"{fault.splitlines()[-1]}. Keep your earlier backups, and restore the latest."
        )


@contextmanager
def _new_file(file: Path) -> Iterator[Path]:
    """Gives a temporary file, which takes the name only once it is whole."""
    if file.exists():
        raise InputError(f"{file} exists already, and a backup never overwrites. Choose another name.")
    migrate.make_folder(file.parent)
    with tempfile.TemporaryDirectory(prefix=f"{file.name}.unfinished-", dir=file.parent) as folder:
        temporary = Path(folder) / file.name
        temporary.touch(mode=0o600)
        yield temporary
        with closing(Connector(parse_location(temporary))) as copy:
            _require_intact(copy)
        move(temporary, file)


def _copy_tables(source: Connector, location: Location) -> None:
    with closing(Connector(location)) as target:
        migrate.require_current_schema(target, create=True)
        with target.writing() as copy, source.reading() as original:
            if copy.scalar(select(func.count()).select_from(codes.term)):
                raise InputError(f"{location} has terms already. Copy into a new or empty database.")
            for table in reversed(metadata.sorted_tables):
                copy.execute(table.delete())
            for table in metadata.sorted_tables:
                result = original.execute(select(table), execution_options={"yield_per": _ROWS_AT_ONCE})
                rows: Any
                for rows in result.partitions(_ROWS_AT_ONCE):
                    # Else the source's transaction, which is the inner one, would get the blame.
                    with plain_errors(location):
                        insert_rows(copy, table, list(map(tuple, rows)), with_ids=True)
                continue_ids(copy, table)
                update_statistics(copy, [table])
