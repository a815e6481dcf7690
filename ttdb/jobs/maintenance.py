"""Keeps the database in order: upgrading, backing up and pruning."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from ttdb.db import Database, Upgrade, upgrade_database


@dataclass(frozen=True)
class PruneReport:
    """The numbers of versions, under each term's code."""

    removed: dict[str, list[int]]
    kept: dict[str, list[int]]


def upgrade(location: str | Path) -> Upgrade:
    """Takes a location, since an older database can't be opened."""
    return upgrade_database(location)


def back_up(db: Database, destination: str | Path | None = None) -> str:
    """Gives the copy's location, without any password."""
    return db.back_up(destination)


def prune(db: Database, keep: int, term: str | None = None) -> PruneReport:
    """Keeps, in one term or in all, the newest `keep` versions and every one that was ever published."""
    terms = db.term_codes() if term is None else [term]
    with ExitStack() as stack:
        for code in terms:
            stack.enter_context(db.hold_term(code, "db prune"))
        with db.transaction():
            removed = {code: db.prune(code, keep) for code in terms}
            return PruneReport(removed, {code: [info.number for info in db.versions(code)] for code in terms})
