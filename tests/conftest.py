import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["tests.databases", "tests.browser"]

if sys.platform == "win32":
    # These fork, send signals and limit a file's size, and Windows can do none of that.
    collect_ignore = ["faults"]
    # Tests expect commands as they are quoted for sh, which here is Git Bash.
    os.environ["MSYSTEM"] = "MINGW64"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real data beside the project. A test that needs it is skipped where it is absent."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder
