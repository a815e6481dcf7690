"""Rooms that are shut for some dates or weeks, and what that means for a weekly class."""

from datetime import date
from typing import Literal

from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.rules import Preference
from ttdb.model.term import Term
from ttdb.model.times import Calendar, Span, Time
from ttdb.problem.preferences import is_closure, window_hours
from ttdb.problem.relations import DatedHours, overlap_dates
from ttdb.problem.sharing import RoomSharing

ClosureEffect = Literal["", "cost", "bar"]


class Closures:
    """Each room's closures, with those of its parts and of what it is part of."""

    def __init__(self, term: Term, calendar: Calendar, sharing: RoomSharing) -> None:
        self._calendar = calendar
        named = {str(key): key for key in term.rooms}
        self._rows = grouped(
            (room, row)
            for row in term.preferences
            if is_closure(term, row) and row.who in named
            for room in sharing.overlapping(named[row.who])
        )
        self._known: dict[tuple[RoomKey, Span], tuple[list[DatedHours], list[DatedHours]]] = {}

    def of(self, room: RoomKey) -> list[Preference]:
        return self._rows.get(room, [])

    def dates(self, room: RoomKey, time: Time, span: Span) -> int:
        """Those of a class's dates on which the room is shut."""
        hours, _ = self._hours(room, span)
        return overlap_dates(time.start, time.end, self._calendar.dates(time, span), hours)

    def listed(self, room: RoomKey, time: Time, span: Span) -> tuple[date, ...]:
        return self._calendar.listed(self.dates(room, time, span))

    def effect(self, room: RoomKey, time: Time, span: Span, is_there: bool) -> ClosureEffect:
        """What the closures do to a weekly class in the room. `is_there`: it has the room already.

        A class that keeps some of its dates stays for nothing, since the others are moved one by one. A
        newcomer pays, or is kept out by a closure that comes back in listed weeks.
        """
        if room not in self._rows or not (closed := self.dates(room, time, span)):
            return ""
        if closed == self._calendar.dates(time, span):
            return "bar"
        if is_there:
            return ""
        _, recurring = self._hours(room, span)
        return "bar" if overlap_dates(time.start, time.end, closed, recurring) else "cost"

    def _hours(self, room: RoomKey, span: Span) -> tuple[list[DatedHours], list[DatedHours]]:
        """When the room is shut, and when by a closure without dates."""
        if (room, span) not in self._known:
            rows = self.of(room)
            recurring = (row for row in rows if not row.has_dates)
            self._known[room, span] = (
                window_hours(self._calendar, rows, span),
                window_hours(self._calendar, recurring, span),
            )
        return self._known[room, span]
