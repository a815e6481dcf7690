"""Brings the database and the site to agree after a publication that was cut short."""

from contextlib import suppress
from pathlib import Path

from ttdb.db import Database
from ttdb.model.errors import BusyError, TtdbError


def finish_publications(db: Database, term: str | None = None) -> list[str]:
    """Records each publication that reached its site, forgets each that did not, and says what it did.

    It never fails. What it can't reach, or may not change, is left for a later command.
    """
    notes: list[str] = []
    with suppress(TtdbError):
        for code in db.terms_being_published():
            if term in (None, code):
                notes += _finish(db, code)
    return notes


def _finish(db: Database, code: str) -> list[str]:
    # Every command comes here, and the site's modules are slow to import.
    from ttdb.site.destination import live_stamp
    from ttdb.site.names import slug

    notes = []
    # Whoever holds the term may be publishing it this moment.
    with suppress(BusyError), db.lock_term(code, "publish"):
        for number, published_at, folder in db.unfinished_publications(code):
            what = f"Publishing version {number} of {code} to {folder} was cut short"
            try:
                stamp = live_stamp(Path(folder), slug(code)) if Path(folder).is_dir() else None
            except (TtdbError, OSError) as error:
                notes.append(f"{what}, and could not be finished. {error}")
                continue
            if stamp == published_at:
                db.record_publication(code, number, folder, published_at)
                notes.append(f"{what}. It has now been finished.")
            elif Path(folder).is_dir():
                db.forget_publication(code, folder)
                notes.append(f"{what} before the site had changed. Publish it again.")
    return notes
