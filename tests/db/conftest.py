from contextlib import nullcontext

import pytest

from tests.databases import BACKENDS, new_postgres_database
from tests.db.campus import fill
from tests.systems import IS_WINDOWS
from ttdb.db import open_database


@pytest.fixture(scope="session", params=BACKENDS)
def campus_location(request, tmp_path_factory):
    """Shared by many tests, so none may change it."""
    name = "a #campus 100%.sqlite" if IS_WINDOWS else "a #campus? 100%.sqlite"
    file = tmp_path_factory.mktemp("campus") / name
    with nullcontext(str(file)) if request.param == "sqlite" else new_postgres_database() as location:
        with open_database(location) as database:
            fill(database)
        yield location


@pytest.fixture
def campus(campus_location):
    with open_database(campus_location) as database:
        yield database
