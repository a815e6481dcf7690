import socket
import sqlite3
import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import Engine, event, make_url

from tests.builders import add_student, new_term
from tests.db.processes import paused
from tests.db.samples import full_term, full_version
from ttdb.db import UnavailableError, connection, locks, open_database
from ttdb.model.errors import BusyError, InputError, TtdbError


def eventually(condition):
    """A server takes a moment to notice that a client has gone, or the other way round."""
    for _ in range(1500):
        if condition():
            return True
        time.sleep(0.02)
    return False


def is_free(database, code):
    try:
        with database.lock_term(code, "probe"):
            return True
    except BusyError:
        return False


@pytest.mark.slow
def test_a_held_term_names_its_holder_and_is_free_once_that_is_killed(database, db_location):
    with paused("with open_database(location).lock_term('T/1', 'solve'): pause()", db_location) as holder:
        busy = rf"'T/1' is held by solve \(process {holder.pid} on .* since \d"
        for _ in range(2):
            with pytest.raises(BusyError, match=busy), database.lock_term("T/1", "load"):
                pass
        assert is_free(database, "t/1")
    assert eventually(lambda: is_free(database, "T/1"))


def test_a_hold_is_reentrant_and_ends_with_its_block(database, db_location):
    with open_database(db_location) as other:
        with pytest.raises(KeyError), database.lock_term("T1", "nightly"):
            with database.lock_term("T1", "solve"):
                database.write_term(new_term())
            assert not is_free(other, "T1")
            raise KeyError
        assert is_free(other, "T1")


@pytest.mark.slow
def test_a_version_killed_half_written_blocks_no_reader_and_leaves_nothing(database, db_location):
    database.write_term(full_term())
    first = database.write_version(full_term(), *full_version())
    script = "pause_before('ANALYZE'); open_database(location).write_version(full_term(), *full_version())"
    with paused(script, db_location), open_database(db_location) as reader:
        assert reader.read_version("T1").info == first
        assert reader.query("select version from schedule_versions where is_latest").rows == [(1,)]
    assert database.write_version(full_term(), *full_version()).number == 2
    assert database.query("select count(*) from enrollment").rows == [(6,)]


@pytest.mark.slow
def test_a_reload_killed_half_written_leaves_the_term_as_it_was(database, db_location):
    database.write_term(new_term())
    with paused("pause_before('ANALYZE'); open_database(location).write_term(full_term())", db_location):
        pass
    assert database.read_term("T1") == new_term()
    database.write_term(full_term())
    assert database.read_term("T1") == full_term()


@pytest.mark.slow
def test_a_database_killed_half_created_is_created_by_the_next_run(db_location):
    with paused("pause_before('VIEW violations AS'); open_database(location)", db_location):
        pass
    with pytest.raises(InputError, match="no ttdb database"):
        open_database(db_location, create=False)
    with open_database(db_location) as database:
        assert database.query("select * from violations").rows == []


@pytest.mark.slow
def test_two_processes_may_create_one_database_at_once(db_location):
    script = "import alembic.command; pause(); open_database(location).start_run('T1')"
    with paused(script, db_location) as first, paused(script, db_location) as second:
        for process in (first, second):
            print(file=process.stdin, flush=True)
        assert (first.wait(), second.wait()) == (0, 0)
    with open_database(db_location) as database:
        assert len(database.runs()) == 2


def test_a_job_outlives_its_connections_and_takes_its_hold_again(postgres_location, monkeypatch):
    import psycopg

    monkeypatch.setattr(locks, "HEARTBEAT_SECONDS", 0.02)
    others = "from pg_stat_activity where datname = current_database() and application_name <> 'admin'"
    with (
        open_database(postgres_location) as database,
        psycopg.connect(postgres_location, autocommit=True, application_name="admin") as admin,
        database.lock_term("T1", "solve"),
    ):
        database.write_term(full_term())
        with pytest.raises(UnavailableError), database.transaction():
            admin.execute(f"select pg_terminate_backend(pid, 10000) {others}")
            database.write_version(full_term(), *full_version())
        held = f"select 1 from pg_locks where locktype = 'advisory' and pid in (select pid {others})"
        assert eventually(lambda: admin.execute(held).fetchone())
        assert not is_free(open_database(postgres_location), "T1")
        assert database.write_version(full_term(), *full_version()).number == 1


def test_a_full_disk_is_said_plainly_and_loses_nothing(sqlite_location):
    def fill_disk(opened):
        opened.connection.driver_connection.execute("PRAGMA max_page_count = 1")

    large = full_term()
    for number in range(3000):
        add_student(large, f"student {number}", ["ART"])
    with open_database(sqlite_location) as database:
        database.write_term(full_term())
        info = database.write_version(full_term(), *full_version())
        event.listen(Engine, "engine_connect", fill_disk)
        try:
            with pytest.raises(UnavailableError, match="is full"), database.transaction():
                database.write_term(large)
        finally:
            event.remove(Engine, "engine_connect", fill_disk)
    with open_database(sqlite_location) as database:
        assert (database.read_term("T1"), database.versions("T1")) == (full_term(), [info])
        database.write_term(large)
        assert database.read_term("T1") == large


def test_a_writer_that_waits_too_long_may_try_again(database, db_location, monkeypatch):
    monkeypatch.setattr(connection, "WAIT_SECONDS", 0.05)
    with open_database(db_location) as other:
        with database.transaction(), pytest.raises(UnavailableError, match="locked"):
            other.write_term(new_term())
        other.write_term(new_term())
        assert other.read_term("T1") == new_term()


def test_a_writer_sees_the_one_before_it_whatever_the_servers_default(postgres_location):
    strict = f"{postgres_location}?options=-cdefault_transaction_isolation=serializable"
    waiting = "select 1 from pg_stat_activity where datname = current_database() and wait_event = 'advisory'"
    with open_database(strict) as first, open_database(strict) as second, ThreadPoolExecutor() as pool:
        first.write_term(full_term())
        with first.transaction():
            first.write_version(full_term(), *full_version())
            later = pool.submit(second.write_version, full_term(), *full_version())
            assert eventually(lambda: first.query(waiting).rows)
        assert later.result().number == 2


def test_pins_are_not_stored_over_data_that_changed_meanwhile(database):
    database.write_term(full_term())
    seen = database.fingerprint("T1")
    database.write_term(new_term())
    with pytest.raises(BusyError, match="no pin was stored"):
        database.write_pins(full_term(), seen)
    assert not database.read_term("T1").pins and not database.read_term("T1").meetings


@pytest.mark.parametrize(
    ("location", "kind"),
    [
        ("postgresql://me:sesame@127.0.0.1:{port}/x", UnavailableError),
        ("postgres://me@127.0.0.1:{port}/x?password=sesame", UnavailableError),
        ("postgresql://me:open@sesame@127.0.0.1:{port}/x", InputError),
        ("postgresql://me:sesame@127.0.0.1:port/x", InputError),
        ("postgresql://me:sesame@127.0.0.1:{port}/x?nonsense=1", TtdbError),
        ("postgresql:/me:sesame@127.0.0.1/x", InputError),
        ("host=127.0.0.1 password=sesame", InputError),
        ("mysql://me:sesame@127.0.0.1:{port}/x", InputError),
    ],
)
def test_no_error_shows_a_password(location, kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with socket.socket() as unanswered, pytest.raises(kind) as caught:
        unanswered.bind(("127.0.0.1", 0))
        open_database(location.format(port=unanswered.getsockname()[1]))
    assert "sesame" not in "".join(traceback.format_exception(caught.value))
    assert list(tmp_path.iterdir()) == []


def test_a_refused_connection_is_not_worth_trying_again(postgres_location):
    url = make_url(postgres_location).set(username="nobody_at_all", password="sesame")
    with pytest.raises(InputError, match="refused the connection") as caught:
        open_database(url.render_as_string(hide_password=False))
    assert "sesame" not in str(caught.value)


def test_a_missing_driver_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(TtdbError, match="postgres extra"):
        open_database("postgresql://127.0.0.1/x")


def test_a_damaged_file_is_called_damaged(sqlite_location, tmp_path):
    open_database(sqlite_location).close()
    file = tmp_path / "cut.sqlite"
    with closing(sqlite3.connect(sqlite_location)) as whole:
        file.write_bytes(whole.serialize()[:20_000])
    with pytest.raises(TtdbError, match="damaged"):
        open_database(file)
