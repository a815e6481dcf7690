"""The database goes away, or its disk fills, while a night is searching."""

import os
import signal
import sys
from contextlib import contextmanager

import pytest

from tests.faults.cluster import PASSWORD, running_cluster
from tests.faults.processes import SEARCHED, WAITING, limit_files
from tests.services.nightly.office import Office
from tests.site.campus import snapshot
from ttdb import engine

pytestmark = pytest.mark.slow

FULL = """
create function refuse() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
create trigger full_disk before insert on enrollment execute function refuse()
"""


@pytest.fixture(scope="module")
def cluster():
    with running_cluster() as running:
        yield running


@contextmanager
def full_disk(office, process):
    """Both fail a version's write with an error from the database itself."""
    if "://" in office.location:
        import psycopg

        with psycopg.connect(office.location, autocommit=True) as admin:
            admin.execute(FULL)
            yield
            admin.execute("drop trigger full_disk on enrollment")
    else:
        limit_files(process.pid, 1)
        yield
        limit_files(process.pid, None)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process's files")
def test_the_nights_work_waits_out_a_full_disk(office, start):
    office.night()
    [first] = office.versions()
    office.close_a_used_room()
    process = start(office.nightly_command, SEARCHED, WAITING).paused()
    with full_disk(office, process):
        process.go_on()
        process.paused()
        assert (office.versions(), office.published()) == ([first], 1)
    process.go_on()
    status, out, _ = process.outcome()
    assert (status, office.published(), len(office.versions())) == (0, 2, 2)
    assert "full" in out


def test_the_nights_work_outlives_the_server(cluster, tmp_path, start, checkpoints, monkeypatch):
    office = Office(tmp_path / "office", cluster.url)
    printed = [office.nightly()]

    def lose_the_server_while_searching():
        office.add("requests", f"N{len(printed)},C0")
        process = start(office.nightly_command, SEARCHED, WAITING).paused()
        cluster.crash()
        process.go_on()
        return process.paused()

    process = lose_the_server_while_searching()
    cluster.start()
    process.go_on()
    printed.append(process.outcome())
    assert (office.outcomes(), office.published()) == (["published", "published"], 2)

    # This time the run ends before the server is back.
    process = lose_the_server_while_searching()
    os.kill(process.pid, signal.SIGTERM)
    process.go_on()
    printed += [process.outcome(), office.nightly()]
    assert [each.status for each in printed] == [0, 0, 1, 1]
    assert "is kept" in printed[2].out and "unavailable" in printed[3].err
    cluster.start()
    monkeypatch.delattr(engine, "solve")
    printed.append(office.nightly())
    assert (office.outcomes()[2:], office.published()) == (["crashed", "published"], 3)
    assert list(checkpoints.iterdir()) == []

    with office.database() as db:
        assert [len(db.read_schedule("T1", number).placements) for number in (1, 2, 3)] == [6, 6, 6]
        stored = db.versions("T1"), db.runs(), db.publications("T1")
    assert PASSWORD not in repr([printed, stored, office.log.read_text(), snapshot(office.site)])
