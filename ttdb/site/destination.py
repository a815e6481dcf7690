"""The folder that is published to: its three audiences, their permissions, and where files are staged."""

import errno
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from ttdb.model.errors import InputError, TtdbError
from ttdb.site import folders
from ttdb.site.folders import File

PUBLIC, STUDENTS, OFFICE = "public", "students", "office"
# In the order of going live: a page is there before the links that lead to it.
AUDIENCES = (PUBLIC, STUDENTS, OFFICE)

_STAGING = ".ttdb-staging"
_SIGNATURE = b"\n<!-- Written by ttdb, which replaces this file at each publication. -->\n"
# A web server may open a student's page by its name, but not list the names.
_MODES = {STUDENTS: 0o711, OFFICE: 0o700}


class SiteFolder:
    def __init__(self, root: Path) -> None:
        self.root = root

    def stage(self, audience: str, term: str, files: Iterable[File]) -> list[str]:
        folder = self._staged(audience, term)
        names = folders.build(folder, files, private=audience == OFFICE)
        if audience in _MODES:
            folder.chmod(_MODES[audience])
        return names

    def go_live(self, term: str) -> None:
        # Resolved, so that a link to a folder stays a link.
        moves = [(self._staged(each, term), (self.root / each / term).resolve()) for each in AUDIENCES]
        for staged, live in moves:
            if live.exists() and not live.is_dir():
                raise InputError(f"{live} is in the way. Move it, or publish to another folder.")
            folders.carry_over(live, staged)
        for staged, live in moves:
            folders.put_in_place(staged, live)

    def write_shared(self, audience: str, name: str, page: bytes) -> None:
        """Writes a page that belongs to no term, unless the office has put its own there."""
        path = self.root / audience / name
        if not path.exists() or (path.is_file() and path.read_bytes().endswith(_SIGNATURE)):
            self.replace_file(audience, name, page + _SIGNATURE)

    def replace_file(self, audience: str, name: str, content: bytes) -> None:
        scratch = self._staging(audience)
        folders.replace_file(self.root / audience / name, content, scratch, private=audience == OFFICE)

    def prepare(self) -> None:
        self.clear_staging()
        for audience in AUDIENCES:
            self._staging(audience).mkdir(mode=0o700, exist_ok=True)

    def clear_staging(self) -> None:
        """Removes staged files and replaced folders, be they this run's or those of one that was killed."""
        for audience in AUDIENCES:
            for old in (self._staging(audience) / audience).glob("*.old"):
                folders.restore(old.with_suffix(""), (self.root / audience / old.stem).resolve())
        for staging in {self._staging(audience) for audience in AUDIENCES}:
            if staging.exists():
                shutil.rmtree(staging)

    def _staged(self, audience: str, term: str) -> Path:
        return self._staging(audience) / audience / term

    def _staging(self, audience: str) -> Path:
        """The staging folder: in office/, which is not served, unless a rename can't cross from its disk."""
        office, own = self.root / OFFICE, self.root / audience
        return (office if _same_disk(office, own) else own) / _STAGING


def _same_disk(one: Path, other: Path) -> bool:
    try:
        # Linux refuses a rename between two mounts of one disk too, before it looks for the file.
        (one / ".ttdb-absent").rename(other / ".ttdb-absent")
    except OSError as error:
        if error.errno == errno.EXDEV:
            return False
    return one.stat().st_dev == other.stat().st_dev


@contextmanager
def open_destination(root: Path) -> Iterator[SiteFolder]:
    """Makes the folder if need be, and waits for any other publication to it to end."""
    try:
        for audience in AUDIENCES:
            (root / audience).mkdir(parents=True, exist_ok=True)
        (root / OFFICE).chmod(_MODES[OFFICE])
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"Cannot publish to {error.filename}: {reason}. Choose another folder.") from error
    destination = SiteFolder(root)
    try:
        with FileLock(root / OFFICE / ".ttdb-lock", mode=0o600):
            destination.prepare()
            try:
                yield destination
            finally:
                destination.clear_staging()
    except OSError as error:
        raise TtdbError(f"Could not write in {root}: {error}. Mend that, and publish again.") from error
