import multiprocessing

import pytest

from tests.web.browsing import Browsing
from tests.web.college import store
from tests.web.server import running


@pytest.fixture
def served(sqlite_location):
    """The college, behind a proxy. `served.client("viewer")` is signed in with that role."""
    with running(sqlite_location) as server:
        store(server.db)
        yield server


@pytest.fixture
def browsing(browser):
    """`browsing.page(served, "scheduler")` opens a page. An error in its console fails the test."""
    session = Browsing(browser)
    yield session
    session.close()
    assert session.errors == []


@pytest.fixture
def no_job_left(tmp_path, monkeypatch):
    """For tests that start jobs: their checkpoints are the test's own, and their processes end with it."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    before = set(multiprocessing.active_children())
    yield
    for process in set(multiprocessing.active_children()) - before:
        process.kill()
