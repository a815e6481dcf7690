"""Finds the rooms that are open and that nothing has, on given dates."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from ttdb.analysis.dates.diary import Diary
from ttdb.model.keys import RoomKey
from ttdb.model.occurrences import Series
from ttdb.model.term import Room, Term
from ttdb.model.times import EVERY_DAY, Span, Time, date_list
from ttdb.problem.preferences import Preferences
from ttdb.problem.room_hours import plain_calendar


class RoomQuery(NamedTuple):
    """What a room is wanted for. It must be free on all the dates, which are in order."""

    dates: tuple[date, ...]
    start: int
    end: int
    seats: int = 0
    features: frozenset[str] = frozenset()
    room_type: str = ""
    building: str = ""


class OpeningHours:
    """The rooms' own `never` and `require` preferences, by the real weekday, less closures."""

    def __init__(self, term: Term, first: date) -> None:
        self._preferences = Preferences(term, plain_calendar(term, Span(first, first)))

    def shut_dates(self, room: RoomKey, wanted: Series) -> list[date]:
        hard = [each for each in self._preferences.of("room", str(room)) if each.is_hard]
        time = Time(EVERY_DAY, wanted.start, wanted.end)
        return [day for day in wanted.dates if any(each.broken_at(time, Span(day, day)) for each in hard)]


def free_rooms(diaries: Sequence[Diary], query: RoomQuery) -> dict[RoomKey, Room]:
    """The rooms of the first diary's term that suit and are free in every diary, smallest first."""
    term = diaries[0].term
    hours = OpeningHours(term, query.dates[0])
    suitable = sorted(
        (room.capacity is None, room.capacity, key)
        for key, room in term.rooms.items()
        if _suits(key, room, query)
    )
    found = {}
    for *_, key in suitable:
        wanted = Series("booking", term.code, query.dates, query.start, query.end, key)
        if not any(any(diary.in_room(wanted)) for diary in diaries) and not hours.shut_dates(key, wanted):
            found[key] = term.rooms[key]
    return found


def why_taken(diary: Diary, wanted: Series) -> Iterator[str]:
    """Each reason that the series cannot have its room."""
    yield from (diary.conflict(wanted, overlap).reason for overlap in diary.in_room(wanted))
    if wanted.room and (dates := OpeningHours(diary.term, wanted.dates[0]).shut_dates(wanted.room, wanted)):
        yield f"{wanted.room} is not open then on {date_list(dates)}"


def _suits(key: RoomKey, room: Room, query: RoomQuery) -> bool:
    return (
        (room.capacity or 0) >= query.seats
        and query.features <= room.features
        and query.room_type.casefold() in ("", room.type.casefold())
        and query.building in ("", key.building)
    )
