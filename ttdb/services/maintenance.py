"""Keeps the database in order: upgrading, backing up and pruning."""

from dataclasses import dataclass
from pathlib import Path

from ttdb.db import Database, Upgrade, upgrade_database
from ttdb.services.context import versions_in_use
from ttdb.services.locks import lock_terms


@dataclass(frozen=True)
class PruneReport:
    """The numbers of the versions that a prune removed and kept, under each term's code."""

    removed: dict[str, list[int]]
    kept: dict[str, list[int]]


def upgrade(location: str | Path) -> Upgrade:
    """Brings a database up to date. It takes a location, since an older one can't be opened."""
    return upgrade_database(location)


def back_up(db: Database, destination: str | Path | None = None) -> str:
    """Copies the database, and returns the copy's location without any password."""
    return db.back_up(destination)


def prune(db: Database, keep: int, term: str | None = None) -> PruneReport:
    """Deletes all versions but each term's newest `keep`, those ever published, and those in use."""
    terms = db.term_codes() if term is None else [term]
    with lock_terms(db, terms, "db prune"), db.transaction():
        removed: dict[str, list[int]] = {code: [] for code in terms}
        # A version that goes may free its template, in a term that has had its turn.
        while True:
            gone = {code: db.prune(code, keep, _needed(db, code)) for code in terms}
            if not any(gone.values()):
                break
            removed = {code: sorted(removed[code] + gone[code]) for code in terms}
        return PruneReport(removed, {code: [info.number for info in db.versions(code)] for code in terms})


def _needed(db: Database, code: str) -> set[int]:
    return versions_in_use(db, code) | {draft.base for draft in db.drafts.of_term(code)}
