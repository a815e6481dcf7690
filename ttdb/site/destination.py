"""The folder that is published to: its three audiences, their permissions, and where files are staged.

A publication counts from the moment that its public folder is live. Whoever opens the destination after one
that was cut short finishes it if it got that far, and otherwise throws it away.
"""

import errno
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import chain
from pathlib import Path

from filelock import FileLock

from ttdb.model.errors import InputError, TtdbError, why
from ttdb.site import folders
from ttdb.site.folders import File

PUBLIC, STUDENTS, OFFICE = "public", "students", "office"
# In the order of going live: a page is there before the links that lead to it.
AUDIENCES = (PUBLIC, STUDENTS, OFFICE)

_STAGING = ".ttdb-staging"
# In each of a term's folders: the moment of the publication that wrote it.
_STAMP = ".ttdb-stamp"
# In the staging folder, once all is staged: the term and the stamp that are going live.
_JOURNAL = "going-live"
_SIGNATURE = b"\n<!-- Written by ttdb, which replaces this file at each publication. -->\n"
# A web server may open a student's page by its name, but not list the names.
_MODES = {STUDENTS: 0o711, OFFICE: 0o700}
# On Windows a file keeps the rights of the folder that it was made in, wherever it is moved.
_INHERITS_RIGHTS = sys.platform == "win32"


class SiteFolder:
    def __init__(self, root: Path) -> None:
        self.root = root

    def stage(self, audience: str, term: str, stamp: datetime, files: Iterable[File]) -> list[str]:
        folder = self._staged(audience, term)
        stamped = chain(files, [(_STAMP, stamp.isoformat().encode())])
        names = folders.build(folder, stamped, private=audience == OFFICE)
        if audience in _MODES:
            folder.chmod(_MODES[audience])
        return names

    def go_live(self, term: str, stamp: datetime, indexes: dict[str, bytes]) -> None:
        """Puts the staged folders in place, and then each audience's index page."""
        for audience in AUDIENCES:
            live = self._live(audience, term)
            if live.exists() and not live.is_dir():
                raise InputError(f"{live} is in the way. Move it, or publish to another folder.")
            folders.carry_over(live, self._staged(audience, term))
        for audience, page in indexes.items():
            (self._staging(OFFICE) / f"{audience}.html").write_bytes(page)
        journal = self._staging(OFFICE) / _JOURNAL
        folders.replace_file(journal, f"{term}\n{stamp.isoformat()}".encode(), journal.parent)
        self._put_in_place(term, AUDIENCES)

    def _put_in_place(self, term: str, audiences: Iterable[str]) -> None:
        for audience in audiences:
            folders.put_in_place(self._staged(audience, term), self._live(audience, term))
        for index in sorted(self._staging(OFFICE).glob("*.html")):
            self.write_shared(index.stem, "index.html", index.read_bytes())
        (self._staging(OFFICE) / _JOURNAL).unlink()

    def _finish_going_live(self) -> None:
        journal = self._staging(OFFICE) / _JOURNAL
        if not journal.exists():
            return
        term, _, text = journal.read_text(encoding="utf-8").partition("\n")
        if (stamp := _stamp_in(self._live(PUBLIC, term))) and stamp.isoformat() == text:
            waiting = [each for each in AUDIENCES if _stamp_in(self._staged(each, term)) == stamp]
            for audience in waiting:
                folders.carry_over(self._live(audience, term), self._staged(audience, term), again=True)
            self._put_in_place(term, waiting)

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
            self._staging(audience).mkdir(mode=0o777 if _INHERITS_RIGHTS else 0o700, exist_ok=True)

    def clear_staging(self) -> None:
        """Removes staged files and replaced folders, be they this run's or those of one that was killed."""
        for audience in AUDIENCES:
            for old in (self._staging(audience) / audience).glob("*.old"):
                folders.restore(old.with_suffix(""), self._live(audience, old.stem))
        self._finish_going_live()
        for staging in {self._staging(audience) for audience in AUDIENCES}:
            if staging.exists():
                shutil.rmtree(staging)

    def _live(self, audience: str, term: str) -> Path:
        # Resolved, so that a link to a folder stays a link.
        return (self.root / audience / term).resolve()

    def _staged(self, audience: str, term: str) -> Path:
        return self._staging(audience) / audience / term

    def _staging(self, audience: str) -> Path:
        """The staging folder: in office/, which is not served, unless a rename can't cross from its disk."""
        office, own = self.root / OFFICE, self.root / audience
        return (own if _INHERITS_RIGHTS or not _same_disk(office, own) else office) / _STAGING


def _stamp_in(folder: Path) -> datetime | None:
    try:
        return datetime.fromisoformat((folder / _STAMP).read_text(encoding="utf-8"))
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None


def live_stamp(root: Path, term: str) -> datetime | None:
    """The moment of the publication that a term's pages show, once any that was cut short is settled."""
    with open_destination(root):
        return _stamp_in(root / PUBLIC / term)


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
            # Windows heeds a mode only here, and only from Python 3.11.10 and 3.12.4.
            (root / audience).mkdir(0o700 if audience == OFFICE else 0o777, parents=True, exist_ok=True)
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
        where = error.filename or root
        raise TtdbError(f"Could not write {where}: {why(error)}. Mend that, and publish again.") from error
