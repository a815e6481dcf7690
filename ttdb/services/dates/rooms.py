"""Finds free rooms, and books them."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from ttdb.analysis.dates.diary import Diary
from ttdb.analysis.dates.free_rooms import RoomQuery, free_rooms, why_taken
from ttdb.db import Database
from ttdb.model.bookings import Booking
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.keys import RoomKey
from ttdb.model.occurrences import Series, booking_dates, class_series
from ttdb.model.plurals import some
from ttdb.model.schedule import VersionInfo, loaded_schedule
from ttdb.model.term import Room, Term
from ttdb.model.times import Span, day_letters, weekdays_of
from ttdb.services.base_version import collector_paused
from ttdb.services.context import check_term
from ttdb.services.dates.reading import read_span, read_window, span_text
from ttdb.services.memo import Memo
from ttdb.services.names import find_room
from ttdb.services.surroundings import has_real_dates, surroundings, versions_in_force
from ttdb.services.today import today

__all__ = ["Booked", "RoomFinder", "RoomQuery", "book", "find_free_rooms", "unbook"]

_LONGEST_TITLE = 200
_CLASSES = Memo[list[Series]](4)


class Booked(NamedTuple):
    series: Series
    warnings: list[str]


class RoomFinder:
    """Who has each room of a term, in its latest version and its published one, held in memory.

    It knows the other terms that reach into `span`, or else into the term. Make a new one after any change.
    """

    @collector_paused()
    def __init__(self, db: Database, term: Term, span: Span | None = None) -> None:
        self.term = term
        around = surroundings(db, term, span=span, own_exams=True)
        held = {info.number: _classes_of(db, info) for info in versions_in_force(db, term.code)}
        self._diaries = {
            number: Diary(term, [*classes, *around])
            for number, classes in (held or {0: list(class_series(term, loaded_schedule(term)))}).items()
        }

    def free_rooms(self, query: RoomQuery) -> dict[RoomKey, Room]:
        """The rooms that suit and are free on all the dates, smallest first."""
        return free_rooms(list(self._diaries.values()), query)

    def why_taken(self, wanted: Series) -> list[str]:
        (_, latest), *published = self._diaries.items()
        reasons = dict.fromkeys(why_taken(latest, wanted))
        return [
            *reasons,
            *(
                f"{reason}, in version {number}, which is still the published one"
                for number, diary in published
                for reason in why_taken(diary, wanted)
                if reason not in reasons
            ),
        ]


def find_free_rooms(
    db: Database,
    term: str,
    on: str,
    time: str,
    *,
    seats: int = 0,
    features: Collection[str] = (),
    room_type: str = "",
    building: str = "",
) -> tuple[RoomQuery, dict[RoomKey, Room]]:
    """The question as it was understood, and the rooms that answer it."""
    data = today(db, term)
    booking, wanted = _read_use(data, on, time, RoomKey("", ""))
    rooms = data.rooms.values()
    query = RoomQuery(
        wanted.dates,
        wanted.start,
        wanted.end,
        seats,
        frozenset(_known("feature", each, {f for room in rooms for f in room.features}) for each in features),
        room_type and _known("type", room_type, {room.type for room in rooms}),
        building and _known("building", building, {key.building for key in data.rooms}),
    )
    return query, RoomFinder(db, data, booking.span).free_rooms(query)


def book(db: Database, term: str, room: str, on: str, time: str, title: str) -> Booked:
    """Reserves the room on the dates of `on` that have the time's days. It makes no version."""
    check_term(db, term)
    title = " ".join(title.split())
    if not title or not title.isprintable() or len(title) > _LONGEST_TITLE:
        raise InputError(f"Give the booking a --title of plain text, up to {_LONGEST_TITLE} characters.")
    # Writers take turns, so of two who book at once the second sees the first's.
    with db.transaction():
        data = db.read_without_students(term)
        booking, wanted = _read_use(data, on, time, find_room(data, room))
        if reasons := RoomFinder(db, data, booking.span).why_taken(wanted):
            lines = [
                f"{booking.room} was not booked, because it is not free:",
                *(f"  {each}" for each in reasons),
            ]
            raise InputError("\n".join([*lines, "`ttdb free` lists the rooms that are."]))
        code, booking = _next_code(data), replace(booking, title=title)
        db.add_booking(term, code, booking)
    warnings = []
    if holidays := [day for day in wanted.dates if day in data.holidays]:
        warnings.append(f"The booking holds on holidays too: {some(holidays)}.")
    if not has_real_dates(data):
        warnings.append(f"The dates of {term} are a guess, so its classes may have the room after all.")
    return Booked(wanted._replace(title=title, code=code), warnings)


def unbook(db: Database, term: str, codes: Collection[str]) -> dict[str, Booking]:
    """Cancels bookings that were made in ttdb, all or none."""
    check_term(db, term)
    # A load that had read the booking would store it again.
    with db.lock_term(term, "unbook"), db.transaction():
        bookings = db.read_bookings(term)
        by_folded = {code.casefold(): code for code in bookings}
        chosen = {}
        for typed in codes:
            code = typed if typed in bookings else by_folded.get(typed.casefold())
            if code is None:
                raise InputError(f"{term} has no booking '{typed}'. `ttdb dates` lists those that it has.")
            if not bookings[code].local:
                raise InputError(
                    f"Booking {code} was loaded from a table. Take its row out, and load the table again."
                )
            chosen[code] = bookings[code]
            db.delete_booking(term, code)
    return chosen


def _classes_of(db: Database, info: VersionInfo) -> list[Series]:
    """A version never changes, but a term that was deleted and loaded again has the same numbers."""
    return _CLASSES.get(
        (db, info.term, info.number, info.created_at),
        lambda: list(class_series(*db.version_without_students(info.term, info.number))),
    )


def _read_use(term: Term, on: str, time: str, room: RoomKey) -> tuple[Booking, Series]:
    span, window = read_span(term, on), read_window(time)
    dates = booking_dates(term, Booking("", span, window, room))
    if not dates:
        weekday = f", a {span.first:%A}," if span.first == span.last else ""
        raise InputError(f"No date of {span_text(span)}{weekday} falls on {day_letters(window.days)}.")
    window = window._replace(days=weekdays_of(dates))
    booking = Booking("", Span(dates[0], dates[-1]), window, room, local=True)
    return booking, Series("booking", term.code, dates, window.start, window.end, room)


def _known(what: str, typed: str, known: set[str]) -> str:
    found = typed if typed in known else {each.casefold(): each for each in known}.get(typed.casefold())
    if found is None:
        advice = (
            did_you_mean(typed, known) or f" They have {some(sorted(filter(None, known)), 12) or 'none'}."
        )
        raise InputError(f"No room has the {what} '{typed}'.{advice}")
    return found


def _next_code(term: Term) -> str:
    """A code that is unlike a table's, and higher than any in use."""
    numbers = [code[5:] for code in term.bookings if code.startswith("ttdb-")]
    return f"ttdb-{max((int(each) for each in numbers if each.isdecimal()), default=0) + 1}"
