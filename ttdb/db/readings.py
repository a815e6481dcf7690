"""The readings that a term's exports keep from one load to the next."""

from collections.abc import Iterable

from sqlalchemy import Connection, select

from ttdb.db.tables.codes import term
from ttdb.db.tables.sources import kept_reading
from ttdb.db.terms import find_term
from ttdb.model.sources import KeptReading


def kept_readings(connection: Connection, code: str | None) -> list[KeptReading]:
    query = (
        select(kept_reading.c.signature, kept_reading.c.table_name, kept_reading.c.mapping)
        .join_from(kept_reading, term)
        .order_by(term.c.id.desc(), kept_reading.c.signature)
    )
    rows = connection.execute(query if code is None else query.where(term.c.code == code))
    return [KeptReading(*row) for row in rows]


def keep_readings(connection: Connection, code: str, readings: Iterable[KeptReading]) -> None:
    term_id = find_term(connection, code)
    for signature, table, mapping in readings:
        same = (kept_reading.c.term_id == term_id) & (kept_reading.c.signature == signature)
        connection.execute(kept_reading.delete().where(same))
        values = {"signature": signature, "table_name": table, "mapping": mapping}
        connection.execute(kept_reading.insert().values(term_id=term_id, **values))
