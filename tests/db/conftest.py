from contextlib import nullcontext

import pytest

from tests.databases import BACKENDS, new_postgres_database
from tests.db.campus import fill
from ttdb.db import open_database


@pytest.fixture(scope="session", params=BACKENDS)
def campus_location(request, tmp_path_factory):
    """Shared by many tests, so none may change it."""
    file = tmp_path_factory.mktemp("campus") / "a #campus? 100%.sqlite"
    with nullcontext(str(file)) if request.param == "sqlite" else new_postgres_database() as location:
        with open_database(location) as database:
            fill(database)
        yield location


@pytest.fixture
def campus(campus_location):
    with open_database(campus_location) as database:
        yield database
