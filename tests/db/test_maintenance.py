import json
import shutil
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import CheckConstraint, NullPool, create_engine, inspect

from tests.builders import new_term
from tests.db.samples import full_exam_version, full_term, full_version
from ttdb.cli import run
from ttdb.db import migrate, open_database, upgrade_database
from ttdb.db.connection import Connector
from ttdb.db.location import parse_location
from ttdb.db.tables import metadata
from ttdb.model.errors import InputError, TtdbError
from ttdb.resources import resource_folder

pytestmark = pytest.mark.slow


def execute(location, statement):
    with create_engine(parse_location(location).url, poolclass=NullPool).begin() as connection:
        result = connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else None


def tables(location):
    return inspect(create_engine(parse_location(location).url, poolclass=NullPool)).get_table_names()


def contents(location):
    file = parse_location(location).file
    return (sorted(file.parent.iterdir()), file.read_bytes()) if file else tables(location)


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """Gives ttdb one more migration, which runs the given line."""

    def install(line):
        for name in ("alembic", "sql"):
            shutil.copytree(resource_folder(name), tmp_path / "release" / name)
        (tmp_path / "release/alembic/versions/9000_next.py").write_text(
            "import sqlalchemy as sa\nfrom alembic import op\n"
            f"revision, down_revision = '9000', '{migrate.known_schemas()[-1]}'\n"
            f"def upgrade():\n    op.create_table('extra', sa.Column('a', sa.Text))\n    {line}\n"
        )
        monkeypatch.setattr(migrate, "resource_folder", lambda name: tmp_path / "release" / name)

    return install


def test_the_tables_and_the_migrations_agree(database, db_location):
    with closing(Connector(parse_location(db_location))) as connector, connector.reading() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": migrate.VERSION_TABLE})
        assert compare_metadata(context, metadata) == []
        # Alembic compares neither of these.
        stored = inspect(connection)
        for name, table in metadata.tables.items():
            assert stored.get_pk_constraint(name)["constrained_columns"] == table.primary_key.columns.keys()
            if database.location.file:
                checks = {str(c.sqltext) for c in table.constraints if isinstance(c, CheckConstraint)}
                (ddl,) = connection.exec_driver_sql(
                    "select sql from sqlite_master where name = ?", (name,)
                ).one()
                assert ddl.count("CHECK") == len(checks) and all(check in ddl for check in checks)


def test_sqlite_keeps_a_write_ahead_log_and_enforces_foreign_keys(tmp_path):
    location = tmp_path / "new folder" / "ttdb.sqlite"
    open_database(f"sqlite:///{location}").close()
    assert execute(location, "pragma journal_mode") == [("wal",)]
    with (
        closing(Connector(parse_location(location))) as connector,
        pytest.raises(InputError, match="FOREIGN KEY"),
        connector.writing() as connection,
    ):
        connection.exec_driver_sql("insert into course (term_id, code) values (1, 'x')")


@pytest.mark.parametrize("kind", ["foreign", "newer"])
def test_a_foreign_or_newer_database_is_refused_untouched(db_location, kind):
    table = "alembic_version" if kind == "foreign" else migrate.VERSION_TABLE
    execute(db_location, f"create table {table} as select '9999' as version_num")
    before = contents(db_location)
    for attempt in (open_database, upgrade_database):
        with pytest.raises(InputError, match="not a ttdb database" if kind == "foreign" else "newer ttdb"):
            attempt(db_location)
    assert contents(db_location) == before


@pytest.mark.parametrize("text", ["course,section\n" * 50, "x"])
def test_a_file_that_is_no_database_is_refused_untouched(tmp_path, text):
    file = tmp_path / "classes.csv"
    file.write_bytes(text.encode())
    with pytest.raises(InputError, match="not a ttdb database"):
        open_database(file)
    assert contents(file) == ([file], text.encode())
    with pytest.raises(InputError, match="is a folder"):
        open_database(tmp_path)


def test_an_older_database_is_upgraded_only_when_asked_and_backed_up_first(
    database, db_location, next_release, capsys
):
    database.write_term(full_term())
    database.write_version(full_term(), *full_version())
    before = database.read_version("T1")
    execute(db_location, "create view own as select course from meeting_schedule")
    # SQLite rebuilds a table to alter it, and views and other tables refer to this one.
    next_release("with op.batch_alter_table('version') as table: table.alter_column('method', nullable=True)")
    with pytest.raises(InputError, match="ttdb db upgrade"):
        open_database(db_location)

    assert run(["db", "upgrade", "--db", db_location, "--json"]) == 0
    backup = json.loads(capsys.readouterr().out)["backup"]
    with open_database(db_location) as upgraded:
        assert upgraded.read_version("T1") == before
        assert upgraded.query("select count(*) from own").rows == [(3,)]
    assert "extra" in tables(db_location)
    if database.location.file:
        assert "extra" not in tables(backup) and execute(backup, "select code from term") == [("T1",)]
    assert not upgrade_database(db_location).upgraded


@pytest.mark.parametrize("line", ["op.execute('nonsense')", "op.execute('delete from course')"])
def test_an_upgrade_that_fails_changes_nothing(database, db_location, next_release, line):
    database.write_term(full_term())
    next_release(line)
    with pytest.raises(TtdbError):
        upgrade_database(db_location)
    assert "extra" not in tables(db_location)
    assert database.read_term("T1") == full_term()
    assert database.query("select * from violations").rows == []


def everything(location):
    with open_database(location, create=False) as db:
        logs = db.publications("T1"), db.runs(), db.link_secret(), db.link_generations()
        return db.read_term("T1"), [db.read_version("T1", info.number) for info in db.versions("T1")], logs


@pytest.mark.parametrize("direction", ["file to file", "file to server", "server to file"])
def test_a_backup_is_the_whole_database_and_can_be_worked_in(direction, tmp_path, request):
    source, target = (
        request.getfixturevalue("postgres_location") if kind == "server" else str(tmp_path / name)
        for kind, name in zip(direction.split(" to "), ("source", "copies/target"), strict=True)
    )
    with open_database(source) as database:
        database.write_term(full_term())
        database.write_version(full_term(), *full_version())
        database.exams.write(full_exam_version())
        database.record_publication("T1", 1, "site", datetime.now(UTC))
        database.finish_run(database.start_run("T1"), "published")
        database.revoke_link("S1")
        database.write_term(new_term())
        expected = everything(source)
        with database.lock_term("T1", "solve"), database.transaction():
            database.start_run("not committed")
            assert run(["db", "backup", "--db", source, "--to", target]) == 0
    assert everything(target) == expected

    with open_database(target) as copy:
        copy.write_term(full_term("T2"))
        assert copy.write_version(full_term(), *full_version()).number == 2
        assert run(["db", "backup", "--db", source, "--to", target]) == 2
        assert copy.term_codes() == ["T1", "T2"]


def test_backups_get_names_of_their_own_and_are_as_private_as_the_database(sqlite_location, tmp_path):
    with open_database(sqlite_location) as database:
        Path(sqlite_location).chmod(0o640)
        mode = Path(sqlite_location).stat().st_mode
        copies = {Path(database.back_up()) for _ in range(3)}
    assert len(copies) == 3 and set(tmp_path.iterdir()) == {Path(sqlite_location), *copies}
    assert {copy.stat().st_mode for copy in copies} == {mode}


def test_prune_waits_for_no_job_and_reports_each_term(sqlite_location, capsys):
    command = ["db", "prune", "--keep", "1", "--db", sqlite_location, "--json"]
    with open_database(sqlite_location) as database:
        for code in ("T1", "T1", "T1", "T2"):
            database.write_term(full_term(code))
            database.write_version(full_term(code), *full_version())
        with database.lock_term("T2", "solve"):
            assert run(command) == 4
    assert run(command) == 0
    report = json.loads(capsys.readouterr().out)
    assert report == {"removed": {"T1": [1, 2], "T2": []}, "kept": {"T1": [3], "T2": [1]}}


def damage(location, table):
    """Changes one letter of a stored code, so that only a comparison with its index can tell."""
    execute(location, "pragma wal_checkpoint(truncate)")
    [(page,)] = execute(location, f"select rootpage from sqlite_master where name = '{table}'")
    [(size,)] = execute(location, "pragma page_size")
    content = bytearray(Path(location).read_bytes())
    content[content.index(b"BIO 1", (page - 1) * size, page * size)] = ord("Z")
    Path(location).write_bytes(content)


@pytest.mark.parametrize("command", ["backup", "upgrade"])
def test_a_damaged_database_is_neither_copied_nor_upgraded(sqlite_location, next_release, capsys, command):
    with open_database(sqlite_location) as database:
        database.write_term(full_term())
    damage(sqlite_location, "course")
    if command == "upgrade":
        next_release("pass")
    before = contents(sqlite_location)
    assert run(["db", command, "--db", sqlite_location]) == 1
    assert "is damaged" in capsys.readouterr().err
    assert contents(sqlite_location) == before
