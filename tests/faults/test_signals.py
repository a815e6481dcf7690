"""tests/db and tests/site kill a single write. These kill whole commands."""

import os
import shutil
import signal
from itertools import count

import pytest

from tests.faults.processes import PAUSED, SEARCHED, SEARCHING, after, before_each_commit
from tests.services.nightly.office import TABLES, command
from ttdb.db import migrate
from ttdb.resources import resource_folder

pytestmark = pytest.mark.slow


def test_a_night_killed_at_any_commit_leaves_all_whole_and_the_next_makes_it_good(office, start, kill):
    office.night()
    for number in count(1):
        office.add("requests", f"N{number},C0")
        process = start(office.nightly_command, (before_each_commit,)).paused()
        for _ in range(number - 1):
            process.go_on()
            event = process.next_event()
        if number > 1 and event != PAUSED:
            break
        kill(process)
        asked = len(TABLES["requests"]) - 1 + number
        with office.database() as db:
            assert len(db.read_term("T1").requests) in (asked - 1, asked)
            latest = db.read_version("T1")
        assert (len(latest.schedule.placements), len(latest.schedule.enrollments)) == (
            6,
            latest.info.requests,
        )
        assert office.published() in (number, number + 1)

        report = office.night()
        assert (report["status"], report["version"], office.published()) == (0, number + 1, number + 1)
        # The first commit is that of the run's own row.
        assert ("crashed" in report["summary"]) == (office.outcomes()[-2] == "crashed") == (number > 1)
    assert event.status == 0 and number > 5


def test_a_killed_solve_is_resumed_from_a_private_checkpoint(office, start, kill, checkpoints):
    office.by_hand("load", office.folder / "T1")
    solve = ["solve", "--term", "T1", "--db", office.location, "--workers", 1, "--time"]
    kill(start([*solve, 3600], SEARCHING).paused())
    [file] = checkpoints.iterdir()
    assert (file.stat().st_mode & 0o777, checkpoints.stat().st_mode & 0o777) == (0o600, 0o700)
    whole = file.read_bytes()
    kill(start([*solve, 3600], (after, "os.fsync")).paused())
    assert (file.read_bytes(), len(list(checkpoints.iterdir())), office.versions()) == (whole, 2, [])

    status, _, err = command(*solve, 0.1)
    assert (status, len(office.versions()), list(checkpoints.iterdir())) == (0, 1, [])
    assert "Resuming" in err


def test_sigterm_stores_the_best_so_far_and_the_night_goes_no_further(office, start, checkpoints):
    office.write_sources("T2")
    office.configure(solve="time = 3600", terms=("T1", "T2"))
    process = start(office.nightly_command, SEARCHING).paused()
    os.kill(process.pid, signal.SIGTERM)
    process.go_on()
    assert process.outcome().status == 1
    [info] = office.versions()
    assert (info.placed, office.outcomes(), office.site.exists()) == (6, ["stopped", "stopped"], False)
    assert list(checkpoints.iterdir()) == []

    # A search that was cut short is not taken for the night's work.
    process = start(office.nightly_command, SEARCHING).paused()
    os.kill(process.pid, signal.SIGTERM)
    process.go_on()
    assert "Stored version 2" in process.outcome().out


def test_sigterm_ends_a_solve_with_a_version(office, start):
    office.by_hand("load", office.folder / "T1")
    process = start(["solve", "--term", "T1", "--db", office.location, "--time", 3600], SEARCHING).paused()
    os.kill(process.pid, signal.SIGTERM)
    process.go_on()
    status, _, err = process.outcome()
    assert (status, [info.placed for info in office.versions()]) == (0, [6])
    assert "Stopped early" in err


def test_a_second_job_exits_4_and_names_the_holder_while_readers_go_on(office, start):
    office.night()
    office.add("requests", "N1,C0")
    holder = start(office.nightly_command, SEARCHED).paused()
    for job in (["solve"], ["load", office.folder / "T1"], ["publish", "--out", office.site]):
        status, _, err = office.by_hand(*job)
        assert status == 4 and f"nightly (process {holder.pid} " in err
    status, out, _ = office.nightly()
    assert status == 4 and f"nightly (process {holder.pid} " in out
    assert office.outcomes() == ["published", "unfinished", "busy"]
    for reader in (["show"], ["export", "--format", "csv", "--out", "csv"], ["sql", "room_use"]):
        assert office.by_hand(*reader).status == 0
    holder.go_on()
    assert (holder.outcome().status, office.published()) == (0, 2)


def in_release(_pause, folder):
    migrate.resource_folder = lambda name: folder / name


def test_a_killed_upgrade_leaves_the_older_database_and_the_next_succeeds(office, start, kill, tmp_path):
    office.night()
    before = office.everything()
    for name in ("alembic", "sql"):
        shutil.copytree(resource_folder(name), tmp_path / "next" / name)
    (tmp_path / "next/alembic/versions/9000_next.py").write_text(
        f"from alembic import op\nrevision, down_revision = '9000', '{migrate.known_schemas()[-1]}'\n"
        "def upgrade():\n    op.execute('create table extra (a text)')\n"
    )
    newer, upgrade = (in_release, tmp_path / "next"), ["db", "upgrade", "--db", office.location]
    status, _, err = start(office.nightly_command, newer).outcome()
    assert status == 2 and "ttdb db upgrade" in err and "ttdb db upgrade" in office.log.read_text()

    kill(start(upgrade, newer, (after, "alembic.command.upgrade")).paused())
    assert office.everything() == before
    assert start(upgrade, newer).outcome().status == 0
    assert start(office.nightly_command, newer).outcome().out.startswith("T1: unchanged")
    status, _, err = office.nightly()
    assert status == 2 and "newer ttdb" in err
