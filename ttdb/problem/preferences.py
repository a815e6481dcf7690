"""Preferences, gathered by whose they are and how strong."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import get_args

from ttdb.model.keys import RoomKey
from ttdb.model.rules import Preference, PreferenceKind, PreferenceLevel
from ttdb.model.term import Room, Term
from ttdb.model.times import Calendar, Span, Time
from ttdb.problem.relations import DatedHours, by_day, overlap_dates

_LEVELS = get_args(PreferenceLevel)


@dataclass(eq=False, slots=True)
class PreferenceSet:
    """All the rows of one owner at one level. Several windows or places are alternatives."""

    kind: PreferenceKind
    who: str
    level: PreferenceLevel
    calendar: Calendar
    # The rows that name a time, and those that name a place.
    windows: list[Preference] = field(default_factory=list)
    places: list[Preference] = field(default_factory=list)
    _hours: dict[Span, list[DatedHours]] = field(default_factory=dict)
    _broken: dict[tuple[Time, Span], bool] = field(default_factory=dict)
    _narrowed: dict[tuple[Preference, ...], "PreferenceSet"] = field(default_factory=dict)

    @property
    def is_hard(self) -> bool:
        return self.level in ("require", "never")

    @property
    def is_positive(self) -> bool:
        """Whether it says where to be, rather than where not to be."""
        return self.level in ("require", "prefer")

    def hours(self, span: Span) -> list[DatedHours]:
        """Its windows on real dates, as far as a meeting within the span can touch them."""
        if span not in self._hours:
            self._hours[span] = window_hours(self.calendar, self.windows, span)
        return self._hours[span]

    def scope(self, span: Span) -> int:
        """The dates of the span on which it says anything about time."""
        dates = 0
        for window in self.windows:
            dates |= self.calendar.within(_cut(span, window))
        return dates

    def broken_at(self, time: Time, span: Span) -> bool:
        if not self.windows:
            return False
        if (broken := self._broken.get((time, span))) is None:
            self._broken[time, span] = broken = self._is_broken_at(time, span)
        return broken

    def _is_broken_at(self, time: Time, span: Span) -> bool:
        dates, hours = self.calendar.dates(time, span), self.hours(span)
        if not self.is_positive:
            return bool(overlap_dates(time.start, time.end, dates, hours))
        return not all(_covers(hours, day) for day in by_day(time.start, time.end, dates & self.scope(span)))

    def during(self, span: Span) -> "PreferenceSet":
        """The set without the places that it names only for dates outside the span."""
        places = tuple(place for place in self.places if self.calendar.within(_cut(span, place)))
        if len(places) == len(self.places):
            return self
        narrowed = PreferenceSet(self.kind, self.who, self.level, self.calendar, self.windows, list(places))
        return self._narrowed.setdefault(places, narrowed)

    def broken_in(self, key: RoomKey, room: Room) -> bool:
        if not self.places:
            return False
        named = any(
            place.building in ("", key.building)
            and place.room in ("", key.room)
            and place.room_type.casefold() in ("", room.type.casefold())
            for place in self.places
        )
        return named != self.is_positive

    def __str__(self) -> str:
        owner = "everyone" if self.kind == "everyone" else f"{self.kind} {self.who}"
        return f"the '{self.level}' preference of {owner}"


class Preferences:
    """A term's preferences, but for the closures of rooms, which `Closures` has."""

    def __init__(self, term: Term, calendar: Calendar) -> None:
        self.calendar = calendar
        self._by_owner: dict[tuple[str, str], dict[str, PreferenceSet]] = {}
        for row in term.preferences:
            if is_closure(term, row):
                continue
            who = "" if row.kind == "everyone" else row.who
            levels = self._by_owner.setdefault((row.kind, who), {})
            preference = levels.setdefault(row.level, PreferenceSet(row.kind, who, row.level, calendar))
            if row.time:
                preference.windows.append(row)
            if row.names_place:
                preference.places.append(row)

    def of(self, kind: PreferenceKind, who: str = "") -> list[PreferenceSet]:
        levels = self._by_owner.get((kind, who))
        return [levels[level] for level in _LEVELS if level in levels] if levels else []


def is_closure(term: Term, row: Preference) -> bool:
    """Whether the row shuts a room for some dates or weeks. In ITC 2019 that bars it like any other."""
    is_passing = row.time is not None and bool(row.has_dates or row.time.weeks)
    return row.kind == "room" and row.level == "never" and is_passing and not term.competition


def window_hours(calendar: Calendar, rows: Iterable[Preference], span: Span) -> list[DatedHours]:
    """The rows' windows on real dates, from the night before the span to the morning after."""
    day = timedelta(1)
    nights = Span(max(span.first, date.min + day) - day, min(span.last, date.max - day) + day)
    hours = []
    for row in rows:
        if row.time:
            # Who is away on a date is away whichever weekday's classes it has.
            is_absence = row.has_dates and row.level in ("avoid", "never")
            dates = (calendar.weekdays if is_absence else calendar.timetabled)(row.time, _cut(nights, row))
            hours += by_day(row.time.start, row.time.end, dates)
    return hours


def _cut(span: Span, row: Preference) -> Span:
    """The part of the span in which the row holds. If there is none, it ends before it begins."""
    return Span(max(span.first, row.start_date or span.first), min(span.last, row.end_date or span.last))


def _covers(windows: list[DatedHours], held: DatedHours) -> bool:
    # A gap in the cover begins when the meeting does, or where a window ends.
    for moment in {held.start, *(w.end for w in windows if held.start < w.end < held.end)}:
        uncovered = held.dates
        for window in windows:
            if window.start <= moment < window.end:
                uncovered &= ~window.dates
        if uncovered:
            return False
    return True
