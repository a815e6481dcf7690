"""Bookings in and out. They have no revisions, so making one puts no version out of date."""

from sqlalchemy import select

from ttdb.db.bulk import DbRow, fetch_rows, insert_rows
from ttdb.db.days import cover_days
from ttdb.db.id_map import IdMap
from ttdb.db.tables.data import booking
from ttdb.model.bookings import Booking
from ttdb.model.times import Span

_COLUMNS = list(booking.columns)[1:]


def read_bookings(id_map: IdMap) -> dict[str, Booking]:
    query = select(*_COLUMNS).where(booking.c.term_id == id_map.term_id).order_by(booking.c.code)
    rows = id_map.decode(_COLUMNS, fetch_rows(id_map.connection, query))
    return {code: Booking(title, Span(first, last), *rest) for code, title, first, last, *rest in rows}


def write_bookings(id_map: IdMap, bookings: dict[str, Booking]) -> None:
    """Replaces those that came from a load. One made in ttdb stays, since it may be newer than `bookings`."""
    of_term = booking.c.term_id == id_map.term_id
    id_map.connection.execute(booking.delete().where(of_term, ~booking.c.is_local))
    kept = set(id_map.connection.scalars(select(booking.c.code).where(of_term)))
    rows = [_row(code, each) for code, each in bookings.items() if code not in kept]
    insert_rows(id_map.connection, booking, id_map.encode(_COLUMNS, rows), owner=(id_map.term_id,))


def add_booking(id_map: IdMap, code: str, new: Booking) -> None:
    (row,) = id_map.encode(_COLUMNS, [_row(code, new)])
    insert_rows(id_map.connection, booking, [(id_map.term_id, *row)])
    cover_days(id_map.connection, new.span)


def delete_booking(id_map: IdMap, code: str) -> None:
    id_map.connection.execute(
        booking.delete().where(booking.c.term_id == id_map.term_id, booking.c.code == code)
    )


def _row(code: str, each: Booking) -> DbRow:
    return code, each.title, *each.span, each.time, each.room, each.local
