"""The dates and hours at which a room or a professor is taken by something that the solver cannot move."""

from collections.abc import Iterable, Iterator

from ttdb.model.bookings import FixedUse
from ttdb.model.conflicts import Conflict
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.term import Term
from ttdb.model.times import Calendar, Time, clock, date_list
from ttdb.problem.events import Event
from ttdb.problem.relations import DatedHours, by_day, overlap_dates
from ttdb.problem.sharing import RoomSharing

# A use, and the hours that it takes.
_Taken = tuple[FixedUse, list[DatedHours]]


class Unavailability:
    def __init__(
        self, term: Term, calendar: Calendar, sharing: RoomSharing, uses: Iterable[FixedUse]
    ) -> None:
        self._term, self._calendar = term, calendar
        uses = list(uses)
        self._rooms = grouped(
            (room, self._taken(use, setup))
            for use in uses
            if use.room
            for room, setup in sharing.overlapping(use.room).items()
        )
        self._excusing = grouped(
            (key, room) for room, taken in self._rooms.items() for use, _ in taken for key in use.excused
        )
        self._professors = grouped((code, self._taken(use, 0)) for use in uses for code in use.professors)

    def _taken(self, use: FixedUse, setup: int) -> _Taken:
        # Counted from the day before, so that the night before the calendar's first date is not lost.
        dates = self._calendar.date_set(use.dates, shift=1)
        days = by_day(use.start - setup, use.end + setup, dates)
        return use, [hours._replace(dates=hours.dates >> 1) for hours in days]

    def room_hours(self, room: RoomKey, event: Event | None = None) -> list[DatedHours]:
        """When the room is taken, its set-up time included, by the uses that don't excuse the event."""
        keys = event.meetings if event else ()
        uses = self._rooms.get(room, ())
        return [hours for use, taken in uses if use.excused.isdisjoint(keys) for hours in taken]

    def rooms_excusing(self, event: Event) -> set[RoomKey]:
        return {room for key in event.meetings for room in self._excusing.get(key, ())}

    def has_room(self, room: RoomKey) -> bool:
        return room in self._rooms

    def has_professor_of(self, event: Event) -> bool:
        return any(code in self._professors for code in event.professors)

    def room_conflicts(self, event: Event, time: Time, room: RoomKey) -> Iterator[Conflict]:
        for use, dates in self._in_the_way(self._rooms.get(room, ()), event, time):
            reason = f"{use.label} has {use.room} {self._when(use, dates)}"
            if use.room != room:
                reason += f", which shares its floor with {room}"
            if not self._overlap(by_day(use.start, use.end, self._calendar.date_set(use.dates)), event, time):
                reason += ", and there is no time to set the room up"
            yield event.conflict(use.kind or "room_taken", reason, room)._replace(
                dates=self._calendar.listed(dates)
            )

    def professor_conflicts(self, event: Event, time: Time) -> Iterator[Conflict]:
        for code in event.professors:
            for use, dates in self._in_the_way(self._professors.get(code, ()), event, time):
                reason = (
                    f"{self._term.professors[code].name or code} has {use.label} {self._when(use, dates)}"
                )
                conflict = event.conflict(use.kind or "professor_taken", reason)
                yield conflict._replace(professors=(code,), dates=self._calendar.listed(dates))

    def _in_the_way(self, taken: Iterable[_Taken], event: Event, time: Time) -> list[tuple[FixedUse, int]]:
        return [
            (use, dates)
            for use, hours in taken
            if (dates := self._overlap(hours, event, time)) and use.excused.isdisjoint(event.meetings)
        ]

    def _overlap(self, hours: list[DatedHours], event: Event, time: Time) -> int:
        return overlap_dates(time.start, time.end, self._calendar.dates(time, event.span), hours)

    def _when(self, use: FixedUse, dates: int) -> str:
        return f"at {clock(use.start)}-{clock(use.end)} on {date_list(self._calendar.listed(dates))}"
