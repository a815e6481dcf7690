"""Reads a table of bookings."""

from ttdb.loaders.context import LoadContext, put
from ttdb.loaders.findings import quoted
from ttdb.loaders.preferences import named_place
from ttdb.loaders.weekly import TimeReader, date_range
from ttdb.model.bookings import Booking
from ttdb.model.keys import RoomKey
from ttdb.model.times import Span


def read_bookings(load: LoadContext) -> None:
    bookings = load.term.bookings
    made_here = {code for code, booking in load.stored.bookings.items() if booking.local}
    for table in load.tables("bookings"):
        times = TimeReader(table, load.mapping)
        for row in table:
            clocks = ("times",) if table.has("times") else ("start", "end")
            given = [row.need(field) for field in ("booking", "start_date", "room", *clocks)]
            (first, last), time, place = (
                date_range(row, load.dates),
                times.window(row),
                named_place(load, row),
            )
            if not (all(given) and first and time):
                continue
            span, code = Span(first, last or first), row.text("booking")
            if not row.text("days"):
                days = range(first.weekday(), first.weekday() + min(7, (span.last - first).days + 1))
                time = time._replace(days=sum(1 << day % 7 for day in days))
            elif span.first == span.last and not time.days >> first.weekday() & 1:
                row.error(
                    "days", f"leaves out {first:%A} {first}, the only date. Empty it, or give an end date."
                )
            booking = Booking(row.text("title"), span, time, RoomKey(*place))
            if code not in made_here:
                put(row, "booking", bookings, code, booking)
            elif load.stored.bookings[code] != Booking(booking.title, span, time, booking.room, local=True):
                row.error("booking", f"{quoted(code)} was made in ttdb. Give this one another code.")
