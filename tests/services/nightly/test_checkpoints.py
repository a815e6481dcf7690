import errno
import os
import threading

import pytest

from ttdb import engine
from ttdb.db import Database, UnavailableError
from ttdb.engine.classes import solving
from ttdb.services.config import with_options
from ttdb.services.solve import solve
from ttdb.settings import SolverSettings


class Killed(BaseException):
    pass


@pytest.fixture
def search(office, monkeypatch):
    """Solves until the first checkpoint, and dies there if asked. Gives what the engine was handed."""
    office.by_hand("load", office.folder / "T1")
    monkeypatch.setattr(solving, "_CHECKPOINT_SECONDS", 0)
    real = engine.solve

    def run(*, dies=False, **options):
        seen, stop = {"notes": []}, threading.Event()

        def watched(instance, *, on_checkpoint, on_progress, **others):
            def checkpoint(best):
                on_checkpoint(best)
                seen["saved"] = best
                if dies:
                    raise Killed
                stop.set()

            def after_100_seconds(progress):
                on_progress(progress._replace(seconds=100))

            seen.update(resume=others["resume"], time=instance.settings.solve.time)
            return real(instance, on_checkpoint=checkpoint, on_progress=after_100_seconds, **others)

        monkeypatch.setattr(engine, "solve", watched)
        budget = {} if "moves" in options else {"time": 600}
        settings = with_options(SolverSettings(), {"workers": 1} | budget | options)
        with office.database() as db:
            try:
                solve(db, "T1", settings, stop=stop, on_note=seen["notes"].append)
            except Killed:
                assert dies
        return seen

    return run


@pytest.mark.parametrize(("time", "left"), [(600, 500), (50, 5)])
def test_a_search_resumes_with_the_time_that_is_left(office, search, checkpoints, time, left):
    saved = search(dies=True)["saved"]
    resumed = search(time=time)
    assert (resumed["resume"], resumed["time"]) == (saved, left)
    made = office.versions()[-1].provenance
    assert made.seconds > 100 and float(made.settings["solve.time"]) == time
    assert list(checkpoints.iterdir()) == []


def test_other_settings_leave_a_checkpoint_alone_and_other_data_clears_it(office, search, checkpoints):
    search(dies=True)
    assert search(seed=1)["resume"] is None
    assert len(list(checkpoints.iterdir())) == 1
    office.add("requests", "N1,C0")
    office.by_hand("load", office.folder / "T1")
    assert search()["resume"] is None
    assert list(checkpoints.iterdir()) == []


def test_a_search_by_moves_starts_again_so_that_it_repeats(search):
    search(dies=True)
    assert search(moves=1000)["resume"] is None


def test_a_damaged_checkpoint_is_passed_over(office, search, checkpoints):
    search(dies=True)
    [file] = checkpoints.iterdir()
    file.write_bytes(file.read_bytes()[:-20])
    assert search()["resume"] is None
    assert len(office.versions()) == 1


def test_a_checkpoint_that_cannot_be_written_keeps_the_last_and_stops_nothing(
    search, checkpoints, monkeypatch
):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    search(dies=True)
    before = {file: file.read_bytes() for file in checkpoints.iterdir()}
    monkeypatch.setattr(os, "fsync", full)
    [note] = search(seed=1)["notes"]
    assert "No space left" in note
    search(dies=True)
    assert {file: file.read_bytes() for file in checkpoints.iterdir()} == before


def test_a_version_whose_commit_was_never_acknowledged_is_not_stored_twice(office, monkeypatch):
    write = Database.write_version

    def unacknowledged(*arguments):
        write(*arguments)
        raise UnavailableError("The connection was lost.")

    monkeypatch.setattr(Database, "write_version", unacknowledged)
    office.configure(nightly="wait = 5")
    assert (office.night()["outcome"], len(office.versions())) == ("published", 1)
