"""Opens the database and the settings that the other services take."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, Self

from ttdb.db import Database as Database
from ttdb.db import open_database
from ttdb.files import is_on_a_share
from ttdb.services.unfinished import finish_publications
from ttdb.settings import Config


class Workspace(NamedTuple):
    """An open database and its settings. Leaving a `with` block closes it."""

    db: Database
    config: Config

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.db.close()


def open_workspace(
    location: str, config: Config, *, create: bool, warn: Callable[[str], None] = lambda _note: None
) -> Workspace:
    db = open_database(location, create=create)
    for note in opening_notes(db):
        warn(note)
    return Workspace(db, config)


def opening_notes(db: Database) -> list[str]:
    """Settles any publication that was cut short, and says what whoever opens the database should know."""
    notes = list(finish_publications(db))
    # SQLite's write-ahead log is indexed in shared memory, which two machines do not share.
    if db.location.file and is_on_a_share(db.location.file):
        notes.append(
            f"{db.location} is on a network share, where two machines that open it at once can damage it. "
            "Keep it on this machine's own disk, and put backups on the share."
        )
    return notes


@contextmanager
def trial_workspace(location: str, config: Config) -> Iterator[Workspace]:
    """A workspace for a dry run, which leaves no new database behind."""
    with TemporaryDirectory() as folder:
        exists = "://" in location or Path(location).exists()
        with open_workspace(location if exists else f"{folder}/empty.sqlite", config, create=True) as opened:
            yield opened
