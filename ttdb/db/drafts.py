"""Drafts in and out."""

from collections.abc import Sequence
from functools import lru_cache

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, select

from ttdb.db import terms
from ttdb.db.connection import Connector
from ttdb.db.tables.drafts import draft, draft_entry
from ttdb.model.drafts import Draft, DraftEdit, DraftEntry
from ttdb.model.errors import InputError
from ttdb.model.grouping import grouped

_EDIT = TypeAdapter(DraftEdit)


class DraftStore:
    """The drafts of a database. Every call is one transaction."""

    def __init__(self, connector: Connector) -> None:
        self._connector = connector

    def of_term(self, code: str) -> list[Draft]:
        """The term's drafts, oldest first."""
        return self._read(code)

    def read(self, code: str, name: str) -> Draft:
        for found in self._read(code, draft.c.name == name):
            return found
        raise InputError(f"{code} has no draft '{name}'. Someone may have discarded it.")

    def create(self, new: Draft) -> None:
        with self._connector.writing() as connection:
            if self._read(new.term, draft.c.name == new.name):
                raise InputError(f"{new.term} has a draft '{new.name}' already. Give this one another name.")
            row = {"name": new.name, "base": new.base, "author": new.author, "created_at": new.created_at}
            connection.execute(draft.insert().values(term_id=terms.find_term(connection, new.term), **row))

    def append(self, seen: Draft, entries: Sequence[DraftEntry], base: int | None = None) -> Draft:
        """Adds to the log, and may set a new base. It refuses if the draft is no longer as it was seen."""
        with self._connector.writing() as connection:
            draft_id = self._id(seen)
            for entry in entries:
                edit = _EDIT.dump_json(entry.edit, exclude_defaults=True).decode()
                connection.execute(
                    draft_entry.insert(), entry._asdict() | {"draft_id": draft_id, "edit": edit}
                )
            if base is not None:
                connection.execute(draft.update().where(draft.c.id == draft_id).values(base=base))
            return self.read(seen.term, seen.name)

    def delete(self, seen: Draft) -> None:
        with self._connector.writing() as connection:
            draft_id = self._id(seen)
            connection.execute(draft_entry.delete().where(draft_entry.c.draft_id == draft_id))
            connection.execute(draft.delete().where(draft.c.id == draft_id))

    def _id(self, seen: Draft) -> int:
        self.read(seen.term, seen.name).check_number(seen.number)
        with self._connector.reading() as connection:
            named = draft.c.term_id == terms.find_term(connection, seen.term), draft.c.name == seen.name
            return int(connection.execute(select(draft.c.id).where(*named)).scalar_one())

    def _read(self, code: str, *conditions: ColumnElement[bool]) -> list[Draft]:
        with self._connector.reading() as connection:
            chosen = draft.c.term_id == terms.find_term(connection, code), *conditions
            rows = connection.execute(select(draft).where(*chosen).order_by(draft.c.id)).all()
            entries = select(draft_entry).join(draft).where(*chosen).order_by(draft_entry.c.number)
            logs = grouped(
                (draft_id, DraftEntry(number, author, made_at, kind, text, _decoded(edit)))
                for draft_id, number, author, made_at, kind, text, edit in connection.execute(entries)
            )
        return [
            Draft(code, row.name, row.base, row.author, row.created_at, tuple(logs.get(row.id, ())))
            for row in rows
        ]


# The board reads a draft's whole log at each request.
@lru_cache(maxsize=20_000)
def _decoded(text: str) -> DraftEdit:
    return _EDIT.validate_json(text)
