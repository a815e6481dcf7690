import pytest

from tests.faults.processes import Process, eventually
from tests.services.nightly.office import Office, isolate
from ttdb.model.errors import BusyError


@pytest.fixture(autouse=True)
def checkpoints(tmp_path, monkeypatch):
    return isolate(tmp_path, monkeypatch)


@pytest.fixture
def office(tmp_path, db_location):
    return Office(tmp_path / "office", db_location)


@pytest.fixture
def start():
    """Starts a command in a process of its own, which doesn't outlive the test."""
    started = []

    def begin(arguments, *hooks):
        started.append(Process(arguments, hooks))
        return started[-1]

    yield begin
    for process in started:
        process.kill()


@pytest.fixture
def kill(office):
    """SIGKILL. A server takes a moment to notice that its client has gone."""

    def is_free():
        try:
            with office.database() as db, db.lock_term("T1", "probe"):
                return True
        except BusyError:
            return False

    def end(process):
        process.kill()
        eventually(is_free)

    return end
