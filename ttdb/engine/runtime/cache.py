"""The folder of compiled code. Damaged machine code can crash Python, so each part carries a checksum."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numba
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name
from numba.core.codegen import get_host_cpu_features
from platformdirs import user_cache_path

# Everything that a kernel compiles in, as patterns within the engine's folder.
_SOURCES = (
    *("runtime/jit.py", "runtime/inner.py", "runtime/rng.py", "runtime/bits.py", "../problem/relations.py"),
    *("parameters.py", "*/parameters.py", "*/problem.py", "*/state.py", "*/kernel/*.py", "*/*/dynamics.py"),
)


def cache_folder() -> Path:
    """The folder for compiled code, named by a hash of its sources: numba notices a change in only one."""
    engine = Path(__file__).parents[1]
    # Its code serves one kind of processor, and a cluster's machines may share a home folder.
    processor = get_host_cpu_name(), get_host_cpu_features()
    digest = hashlib.sha256(f"{engine} {sys.version} {numba.__version__} {processor}".encode())
    for source in sorted(path for pattern in _SOURCES for path in engine.glob(pattern)):
        digest.update(source.read_bytes())
        # numba also starts afresh when the file of a cached function has a new date.
        if source.name in ("entries.py", "dynamics.py"):
            digest.update(str(source.stat().st_mtime_ns).encode())
    folder = Path(os.environ.get("TTDB_CACHE") or user_cache_path("ttdb")) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="ttdb-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


class CachePart:
    """The files of functions that are compiled together."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._checksum_file = folder.with_suffix(".sha256")

    def is_whole(self) -> bool:
        with suppress(OSError):
            return self._checksum_file.read_bytes() == self._checksum()
        return False

    @contextmanager
    def using(self) -> Iterator[bool]:
        """Says whether the part is whole. If not it is emptied, and the block must compile all of it."""
        if self.is_whole():
            yield True
            return
        # Of several processes that start together, one compiles and the others read its work.
        with FileLock(self.folder.with_suffix(".lock")):
            if not (is_whole := self.is_whole()):
                self._checksum_file.unlink(missing_ok=True)
                shutil.rmtree(self.folder, ignore_errors=True)
            yield is_whole
            if not is_whole:
                self._checksum_file.write_bytes(self._checksum())

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for file in sorted(self.folder.glob("*/*.nb?")):
            digest.update(file.name.encode() + file.read_bytes())
        return digest.hexdigest().encode()
