"""What differs between systems in naming, moving and opening files."""

import os
import re
import sys
import time
from pathlib import Path, PurePath
from urllib.parse import quote

# Windows refuses to move what a web server, an indexer or a virus scanner has open, if only for a moment.
_WAITS = (0.05, 0.2, 0.5, 1.0, 1.5) if sys.platform == "win32" else ()
_NOT_IN_NAMES = re.compile(r'[<>:"|?*\x00-\x1f]')
# These name a device in any folder, and with any suffix.
_DEVICE = re.compile(r"(CON|CONIN\$|CONOUT\$|PRN|AUX|NUL|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def portable_name(path: str) -> str:
    """The last part of a path that may be from another machine, as a name that every system allows."""
    name = _NOT_IN_NAMES.sub("_", re.split(r"[/\\]", path)[-1]).rstrip(". ")
    return f"_{name}" if not name or _DEVICE.match(name) else name


def is_on_a_share(file: PurePath) -> bool:
    """Whether a resolved path is on a Windows network share. Resolving gives a mapped drive's server."""
    return re.match(r"\\\\(?![?.]\\)|\\\\\?\\UNC\b", file.drive, re.IGNORECASE) is not None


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


def replace_file(file: Path, content: bytes, mode: int) -> None:
    """Writes a file whole or not at all. The next write clears the draft that a killed one left."""
    draft = file.with_name(f"{file.name}.part")
    draft.unlink(missing_ok=True)
    try:
        with open(draft, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as output:
            output.write(content)
            output.flush()
            os.fsync(output.fileno())
        move(draft, file)
    finally:
        draft.unlink(missing_ok=True)
