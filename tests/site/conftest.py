import shutil

import pytest

from tests.site.campus import campus, move, store
from ttdb.db import open_database
from ttdb.services.publish import publish


@pytest.fixture(scope="session")
def blank_database(tmp_path_factory):
    path = tmp_path_factory.mktemp("blank") / "ttdb.sqlite"
    with open_database(path):
        return path


@pytest.fixture
def db_path(blank_database, tmp_path):
    return shutil.copy(blank_database, tmp_path / "ttdb.sqlite")


@pytest.fixture
def db(db_path):
    with open_database(db_path) as database:
        yield database


@pytest.fixture
def out(tmp_path):
    return tmp_path / "site"


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """The campus as version 2, in which MATH 101 has moved from room 102 to 101. Tests only read it."""
    folder = tmp_path_factory.mktemp("published")
    term, earlier = campus()
    move(earlier, "MATH 101", "MW 09:00-09:50", "SCI/102")
    with open_database(folder / "ttdb.sqlite") as database:
        for schedule in (earlier, campus()[1]):
            store(database, term, schedule)
            publish(database, "T1", folder / "site")
    return folder / "site"
