import pytest

from tests.services.nightly.office import Office, isolate


@pytest.fixture(autouse=True)
def checkpoints(tmp_path, monkeypatch):
    return isolate(tmp_path, monkeypatch)


@pytest.fixture
def office(tmp_path, sqlite_location):
    return Office(tmp_path / "office", sqlite_location)


@pytest.fixture
def running(office):
    """An office whose first night has published version 1."""
    assert office.night()["outcome"] == "published"
    return office
