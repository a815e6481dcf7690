import pytest

from tests.cli.conftest import ttdb  # noqa: F401
from tests.services.dates.office import Office


@pytest.fixture
def office(ttdb):  # noqa: F811
    loaded = Office(ttdb)
    loaded.load()
    return loaded
