"""Brings back a kept database, on SQLite or PostgreSQL, and its site, as their own release left them."""

import gzip
import json
import lzma
import runpy
from pathlib import Path
from tempfile import TemporaryDirectory

from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import MetaData, NullPool, create_engine

from ttdb.db.bulk import continue_ids
from ttdb.db.location import parse_location
from ttdb.db.migrate import VERSION_TABLE
from ttdb.resources import resource_folder

KEPT = Path(__file__).with_name("databases")


def restore(schema, location):
    archive, target = KEPT / f"{schema}.sqlite.gz", parse_location(location)
    assert archive.exists(), "A new format needs its database: python -m tests.release.keep"
    with TemporaryDirectory() as folder:
        file = target.file or Path(folder, "kept.sqlite")
        file.write_bytes(gzip.decompress(archive.read_bytes()))
        if not target.file:
            with connected(file) as original, connected(location) as copy:
                _copy_to_server(schema, original, copy)


def packed_site():
    """The folder `site`, as one file."""
    files = sorted(file for file in Path("site").rglob("*") if file.is_file())
    return lzma.compress(json.dumps({file.as_posix(): file.read_bytes().decode() for file in files}).encode())


def restore_site(schema):
    """Unpacks it as `site` in the current folder, which is where the database has it."""
    for name, text in json.loads(lzma.decompress((KEPT / f"{schema}.site.xz").read_bytes())).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(text.encode())


def connected(location):
    return create_engine(parse_location(location).url, poolclass=NullPool).begin()


def _copy_to_server(schema, original, copy):
    """`db backup` would need today's format, and then the server would have nothing to upgrade."""
    with Operations.context(MigrationContext.configure(copy)):
        for migration in sorted(resource_folder("alembic").glob("versions/[0-9]*.py")):
            if migration.name.partition("_")[0] <= schema:
                runpy.run_path(migration)["upgrade"]()
    copy.exec_driver_sql(f"CREATE TABLE {VERSION_TABLE} (version_num varchar(32) PRIMARY KEY)")
    copy.exec_driver_sql("SET TIME ZONE UTC")
    tables = MetaData()
    tables.reflect(original)
    for table in tables.sorted_tables:
        copy.execute(table.delete())
        copy.execute(table.insert(), original.execute(table.select()).mappings().all())
        continue_ids(copy, table)
    for (view,) in original.exec_driver_sql(
        "SELECT sql FROM sqlite_master WHERE type = 'view' ORDER BY rowid"
    ):
        copy.exec_driver_sql(view, execution_options={"no_parameters": True})
