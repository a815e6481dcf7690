"""The log of edits in forms, in and out."""

from collections.abc import Iterable

from sqlalchemy import select

from ttdb.db import terms
from ttdb.db.connection import Connector
from ttdb.db.tables.row_edits import row_edit
from ttdb.model.row_edits import RowEdit


class RowEditStore:
    """The log of edits in forms. Every call is one transaction."""

    def __init__(self, connector: Connector) -> None:
        self._connector = connector

    def of_term(self, code: str) -> list[RowEdit]:
        """The term's edits, oldest first."""
        with self._connector.reading() as connection:
            of_term = row_edit.c.term_id == terms.find_term(connection, code)
            query = select(*row_edit.c[RowEdit._fields]).where(of_term).order_by(row_edit.c.id)
            return [RowEdit(*row) for row in connection.execute(query)]

    def add(self, code: str, edits: Iterable[RowEdit]) -> None:
        with self._connector.writing() as connection:
            term_id = terms.find_term(connection, code)
            for edit in edits:
                connection.execute(row_edit.insert(), edit._asdict() | {"term_id": term_id})
