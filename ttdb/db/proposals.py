"""Proposals in and out."""

import json
from dataclasses import fields, replace
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, func, select

from ttdb.db import terms
from ttdb.db.connection import Connector
from ttdb.db.tables.proposals import proposal
from ttdb.model.errors import BusyError, InputError
from ttdb.model.proposals import Amendment, Proposal, ProposalState

_AMENDMENT = TypeAdapter(Amendment)
_FIELDS = tuple(field.name for field in fields(Proposal))


class ProposalStore:
    """The proposals of a database. Every call is one transaction."""

    def __init__(self, connector: Connector) -> None:
        self._connector = connector

    def of_term(self, code: str, *states: ProposalState) -> list[Proposal]:
        """All, or those in these states, oldest first."""
        return self._read(code, *([proposal.c.state.in_(states)] if states else []))

    def read(self, code: str, number: int) -> Proposal:
        for found in self._read(code, proposal.c.number == number) if 0 < number < 2**31 else ():
            return found
        raise InputError(f"{code} has no proposal {number}.")

    def add(self, code: str, new: Proposal) -> Proposal:
        """Stores it under the term's next number."""
        with self._connector.writing() as connection:
            term_id = terms.find_term(connection, code)
            last = connection.scalar(select(func.max(proposal.c.number)).where(proposal.c.term_id == term_id))
            new = replace(new, number=(last or 0) + 1)
            connection.execute(proposal.insert(), _row(new) | {"term_id": term_id})
            return new

    def update(self, code: str, seen: Proposal, new: Proposal) -> Proposal:
        """Refuses if the proposal is no longer as it was seen."""
        with self._connector.writing() as connection:
            if (now := self.read(code, seen.number)) != seen:
                raise BusyError(f"Proposal {seen.number} has changed meanwhile, and is now {now.state}.")
            chosen = proposal.c.term_id == terms.find_term(connection, code), proposal.c.number == seen.number
            connection.execute(proposal.update().where(*chosen).values(_row(new)))
            return new

    def _read(self, code: str, *conditions: ColumnElement[bool]) -> list[Proposal]:
        with self._connector.reading() as connection:
            of_term = proposal.c.term_id == terms.find_term(connection, code)
            query = select(*proposal.c[_FIELDS]).where(of_term, *conditions).order_by(proposal.c.number)
            return [_decoded(dict(row)) for row in connection.execute(query).mappings()]


def _row(each: Proposal) -> dict[str, Any]:
    amendment = _AMENDMENT.dump_json(each.amendment, exclude_defaults=True).decode()
    plain = {name: getattr(each, name) for name in _FIELDS}
    return plain | {"amendment": amendment, "breaks": json.dumps(each.breaks)}


def _decoded(row: dict[str, Any]) -> Proposal:
    row.update(amendment=_AMENDMENT.validate_json(row["amendment"]), breaks=tuple(json.loads(row["breaks"])))
    return Proposal(**row)
