"""Opens the database and the settings that the other services take."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, Self

from ttdb.db import Database as Database
from ttdb.db import open_database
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
    for note in finish_publications(db):
        warn(note)
    return Workspace(db, config)


@contextmanager
def trial_workspace(location: str, config: Config) -> Iterator[Workspace]:
    """A workspace for a dry run, which leaves no new database behind."""
    with TemporaryDirectory() as folder:
        exists = "://" in location or Path(location).exists()
        with open_workspace(location if exists else f"{folder}/empty.sqlite", config, create=True) as opened:
            yield opened
