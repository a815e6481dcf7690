import os
import sys
from functools import cache
from pathlib import Path

import pytest
import typer.main
from hypothesis import settings

pytest_plugins = ["tests.databases", "tests.browser"]

if sys.platform == "win32":
    # These fork, send signals and limit a file's size, and Windows can do none of that.
    collect_ignore = ["faults"]
    # Tests expect commands as they are quoted for sh, which here is Git Bash.
    os.environ["MSYSTEM"] = "MINGW64"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    """Whatever needs a PostgreSQL server, a sign-in provider or the real data is slow."""
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    on_postgres = any(value == "postgres" for value in parameters if isinstance(value, str))
    if on_postgres or {"postgres_location", "issuer", "shared"} & set(item.fixturenames):
        item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def commands_built_once():
    """Typer builds every command again on each call, and the tests make thousands of calls."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(typer.main, "get_command", cache(typer.main.get_command))
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the project. A test that needs it is skipped where it is absent."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder
