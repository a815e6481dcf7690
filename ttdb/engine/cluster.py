"""The release that a Dask worker runs. Other releases call `release`, so its name and place must stay."""

import hashlib
from pathlib import Path

from ttdb.resources import release_number

# The kernel checks no index, so it must not be handed arrays that other code laid out. Read at import, so
# that a worker that was upgraded but not restarted still tells what it runs.
_SOURCES = (path.read_text("utf-8") for path in sorted(Path(__file__).parent.rglob("*.py")))
_RELEASE = f"ttdb {release_number()} (engine {hashlib.sha256(''.join(_SOURCES).encode()).hexdigest()[:8]})"


def release() -> str:
    return _RELEASE
