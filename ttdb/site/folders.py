"""Replaces published folders whole, and never deletes a file that ttdb didn't write.

A folder is built out of sight and then exchanged with the live one in a single step. It carries a manifest of
the files that ttdb wrote. Whatever else is found in the live folder is carried over into the new one.
"""

import ctypes
import hashlib
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from ttdb.files import move
from ttdb.model.errors import InputError

# A path within a folder, with `/` between its parts, and the content.
File = tuple[str, bytes]

MANIFEST = ".ttdb-manifest"


def build(folder: Path, files: Iterable[File], *, private: bool = False) -> list[str]:
    """Writes a new folder with its manifest, and returns the files' names."""
    folder.mkdir(parents=True)
    names, made = [], {""}
    for name, content in files:
        parent = name.rpartition("/")[0]
        if parent not in made:
            (folder / parent).mkdir(parents=True, exist_ok=True)
            made.add(parent)
        _create(folder / name, content, 0o600 if private else 0o666)
        names.append(name)
    _create(folder / MANIFEST, _manifest_lines(names), 0o600 if private else 0o666)
    return names


def carry_over(live: Path, new: Path, *, again: bool = False) -> None:
    """Gives the new folder everything in the live one that ttdb didn't write, or `again` what it lacks."""
    if not live.exists():
        return
    manifest = live / MANIFEST
    ours = set(manifest.read_bytes().split()) if manifest.exists() else set()
    for name in _foreign(live, "", ours | {_digest(MANIFEST)}):
        source, copy = live / name, new / name
        is_folder = source.is_dir() and not source.is_symlink()
        if (is_folder and copy.is_dir()) or (again and os.path.lexists(copy)):
            continue
        if os.path.lexists(copy):
            raise InputError(
                f"{source} is in the way, and ttdb didn't write it. Move it, or publish to another folder."
            )
        copy.parent.mkdir(parents=True, exist_ok=True)
        if is_folder:
            copy.mkdir()
        else:
            _link_or_copy(source, copy)


def remove_written(live: Path) -> None:
    """Removes the files that ttdb wrote in a live folder, and the folders that this leaves empty."""
    manifest = live / MANIFEST
    if not manifest.is_file():
        return
    ours, emptied = set(manifest.read_bytes().split()), {live}
    for path in list(live.rglob("*")):
        name = path.relative_to(live)
        if _digest(name.as_posix()) in ours and not path.is_dir():
            path.unlink()
            emptied.update(live / parent for parent in name.parents)
    manifest.unlink()
    for folder in sorted(emptied, reverse=True):
        if not folder.is_symlink() and not any(folder.iterdir()):
            folder.rmdir()


def put_in_place(new: Path, live: Path) -> None:
    """Makes `new` live. The folder that was live, if any, ends up at `new` or beside it."""
    if not live.exists():
        move(new, live)
    elif not _exchange(new, live):
        move(live, _set_aside(new))
        move(new, live)


def restore(new: Path, live: Path) -> None:
    """Undoes a `put_in_place` that was cut short between its two renames."""
    if _set_aside(new).exists() and not live.exists():
        move(_set_aside(new), live)


def replace_file(path: Path, content: bytes, scratch: Path, *, private: bool = False) -> None:
    """Writes a file in one step. `scratch` is a folder on the same disk."""
    temporary = scratch / "temporary"
    temporary.unlink(missing_ok=True)
    _create(temporary, content, 0o600 if private else 0o666)
    move(temporary, path)


def add_to_manifest(folder: Path, names: Iterable[str]) -> None:
    with (folder / MANIFEST).open("ab") as manifest:
        manifest.write(_manifest_lines(names))


def _manifest_lines(names: Iterable[str]) -> bytes:
    return b"".join(sorted(_digest(name) + b"\n" for name in names))


def _digest(name: str) -> bytes:
    """A name's hash. The manifest may be served, so it must not give away the students' links."""
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:24].encode()


def _create(path: Path, content: bytes, mode: int) -> None:
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(content)


def _foreign(folder: Path, prefix: str, ours: set[bytes]) -> Iterator[str]:
    """The files and empty folders that are not in the manifest."""
    with os.scandir(folder / prefix) as scan:
        entries = list(scan)
    if prefix and not entries:
        yield prefix
    for entry in entries:
        name = prefix + entry.name
        if entry.is_dir(follow_symlinks=False):
            yield from _foreign(folder, name + "/", ours)
        elif _digest(name) not in ours:
            yield name


def _link_or_copy(source: Path, copy: Path) -> None:
    try:
        os.link(source, copy, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(source, copy, follow_symlinks=False)


def _set_aside(new: Path) -> Path:
    return new.with_name(new.name + ".old")


def _exchange(one: Path, other: Path) -> bool:
    """Swaps two folders atomically, if the system and the disk can. Python has no call for it."""
    if sys.platform == "win32":
        return False
    library, first, second = ctypes.CDLL(None), os.fsencode(one), os.fsencode(other)
    current_folder, swap = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS
    if hasattr(library, "renameat2"):
        return bool(library.renameat2(current_folder, first, current_folder, second, swap) == 0)
    return hasattr(library, "renamex_np") and bool(library.renamex_np(first, second, swap) == 0)
