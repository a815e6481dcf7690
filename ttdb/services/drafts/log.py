"""Starts and discards drafts, and undoes and redoes their edits."""

from datetime import UTC, datetime

from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.drafts import Draft, DraftEdit, DraftEntry, EntryKind
from ttdb.model.errors import InputError
from ttdb.services.context import find_version

_LONGEST_NAME = 60
_NO_EDIT = DraftEdit()


def create_draft(db: Database, term: str, name: str, actor: Actor, *, exist_ok: bool = False) -> Draft:
    """An empty draft of the latest version. With `exist_ok`, the one of that name if there is one."""
    name = " ".join(name.split())
    if not name or len(name) > _LONGEST_NAME or not name.isprintable():
        raise InputError(f"Give the draft a name of up to {_LONGEST_NAME} letters, such as 'Biology labs'.")
    with db.transaction():
        if not (exist_ok and any(each.name == name for each in db.drafts.of_term(term))):
            db.drafts.create(Draft(term, name, find_version(db, term).number, actor.name, datetime.now(UTC)))
        return db.drafts.read(term, name)


def unsaved_edits(db: Database, term: str) -> dict[str, int]:
    """How many edits each draft has that no version does, if it has any."""
    return {draft.name: len(draft.edits) for draft in db.drafts.of_term(term) if draft.edits}


def discard_draft(db: Database, term: str, name: str, *, expected: int | None = None) -> None:
    """Deletes the draft and its log. The versions that were saved from it stay."""
    db.drafts.delete(_seen(db, term, name, expected))


def undo(db: Database, term: str, name: str, actor: Actor, *, expected: int | None = None) -> Draft:
    draft = _seen(db, term, name, expected)
    if not draft.edits:
        raise InputError("There is nothing to undo. What was saved can be rolled back under Versions.")
    return db.drafts.append(draft, [next_entry(draft, actor, "undo", f"Undone: {draft.edits[-1].text}")])


def redo(db: Database, term: str, name: str, actor: Actor, *, expected: int | None = None) -> Draft:
    draft = _seen(db, term, name, expected)
    if not draft.undone:
        raise InputError("There is nothing to redo.")
    return db.drafts.append(draft, [next_entry(draft, actor, "redo", f"Redone: {draft.undone[-1].text}")])


def next_entry(
    draft: Draft, actor: Actor, kind: EntryKind, text: str, edit: DraftEdit = _NO_EDIT
) -> DraftEntry:
    return DraftEntry(draft.number + 1, actor.name, datetime.now(UTC), kind, text, edit)


def _seen(db: Database, term: str, name: str, expected: int | None) -> Draft:
    draft = db.drafts.read(term, name)
    draft.check_number(expected)
    return draft
