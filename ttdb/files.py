"""What differs between systems in moving and opening files."""

import sys
import time
from pathlib import Path, PurePath
from urllib.parse import quote

# Windows refuses to move what a web server, an indexer or a virus scanner has open, if only for a moment.
_WAITS = (0.05, 0.2, 0.5, 1.0, 1.5) if sys.platform == "win32" else ()


def move(source: Path, target: Path) -> None:
    """Renames a file or a folder, in place of any file that has the name."""
    for seconds in _WAITS:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(seconds)
    source.replace(target)


def sqlite_uri(file: PurePath) -> str:
    """The URI of an absolute path. SQLite refuses a network share's server where `as_uri` puts it."""
    path = file.as_posix()
    return f"file://{'' if path.startswith('/') else '/'}{quote(path, safe='/:', errors='surrogateescape')}"
