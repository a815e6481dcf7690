"""Fixtures that give a place for a new database.

`db_location` and `database` run a test on SQLite and again on PostgreSQL; `sqlite_location` and
`postgres_location` give one of them. The server is the one in TTDB_TEST_POSTGRES, which .ci/run starts.
"""

import os
import shutil
import uuid
from contextlib import contextmanager

import pytest

BACKENDS = ["sqlite", "postgres"]


def unavailable(reason):
    """Skips the test, except in CI, which must leave nothing untested."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def quick_sqlite(tmp_path_factory):
    """Hundreds of tests need a new database, so each gets a copy of one that the migrations made."""
    from ttdb.db import migrate, open_database

    empty, schemas, real = tmp_path_factory.mktemp("empty") / "db", migrate.known_schemas(), migrate.migrate
    open_database(empty).close()

    def copy_or_migrate(location):
        file = location.file
        if file and file.parent.is_dir() and not file.exists() and migrate.known_schemas() == schemas:
            shutil.copyfile(empty, file)
        else:
            real(location)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(migrate, "migrate", copy_or_migrate)
        yield


@contextmanager
def new_postgres_database():
    server = os.environ.get("TTDB_TEST_POSTGRES")
    if not server:
        unavailable("no PostgreSQL server: set TTDB_TEST_POSTGRES to a superuser's URL, or use .ci/run")
    import psycopg
    from sqlalchemy import make_url

    name = f"ttdb_test_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
    try:
        yield make_url(server).set(database=name).render_as_string(hide_password=False)
    finally:
        with psycopg.connect(server, autocommit=True) as admin:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def sqlite_location(tmp_path):
    return str(tmp_path / "ttdb.sqlite")


@pytest.fixture
def postgres_location():
    with new_postgres_database() as url:
        yield url


@pytest.fixture(params=BACKENDS)
def db_location(request):
    return request.getfixturevalue(f"{request.param}_location")


@pytest.fixture
def database(db_location):
    from ttdb.db import open_database

    with open_database(db_location) as opened:
        yield opened
