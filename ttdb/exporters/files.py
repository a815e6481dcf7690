"""Writes a set of files so that a fault leaves the old ones as they were."""

import gzip
import os
import secrets
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from ttdb.files import move
from ttdb.model.errors import InputError, TtdbError, did_you_mean, why

_SQLITE_FILE = b"SQLite format 3\0"


def write_files(files: Mapping[Path, bytes], *, replace: bool) -> list[Path]:
    """Writes the files. Each is whole on disk, under another name, before the first is moved into place."""
    for path, content in files.items():
        _check_target(path, content, replace)
    temporary: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            target = path.resolve()  # a link stays a link
            target.parent.mkdir(parents=True, exist_ok=True)
            temporary[target] = target.with_name(f".ttdb-{secrets.token_hex(6)}.part")
            with temporary[target].open("xb") as file:
                if target.exists():
                    _require_free(target)
                    shutil.copymode(target, temporary[target])
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        for target, written in temporary.items():
            move(written, target)
    except OSError as error:
        raise TtdbError(f"{path} cannot be written: {why(error)}.") from error
    finally:
        for written in temporary.values():
            written.unlink(missing_ok=True)
    return list(files)


def check_format(name: str, formats: Sequence[str]) -> None:
    if name not in formats:
        hint = did_you_mean(name, formats)
        raise InputError(f"There is no format '{name}'. The formats are {', '.join(formats)}.{hint}")


def check_folder(out: Path, writer: str) -> None:
    if not out.is_dir() and (out.exists() or out.suffix.lower() == ".csv"):
        raise InputError(f"{writer} writes several files, so --out must be a folder, not {out}.")


def packed_for(path: Path, content: bytes) -> bytes:
    """The content, compressed if the file's name ends in .gz."""
    return gzip.compress(content, mtime=0) if path.suffix.lower() == ".gz" else content


def _require_free(target: Path) -> None:
    """Fails on a file that Excel has open, before any other of the set has been replaced."""
    if sys.platform == "win32":
        target.open("r+b").close()


def first_bytes(path: Path, count: int) -> bytes:
    """The start of the file, or nothing if it is not a file."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(count)


def _check_target(path: Path, content: bytes, replace: bool) -> None:
    if not path.exists():
        return
    if not path.is_file():
        kind = "a folder" if path.is_dir() else "a device"
        raise InputError(f"{path} is {kind}, where a file must be written.")
    if first_bytes(path, len(_SQLITE_FILE)) == _SQLITE_FILE:
        raise InputError(f"{path} is a database, which an export never replaces. Choose another --out.")
    if not replace and first_bytes(path, len(content) + 1) not in (b"", content):
        raise InputError(
            f"{path} exists, and may hold someone's work. Choose another --out, or add --force to replace it."
        )
