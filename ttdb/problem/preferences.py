"""Preferences, gathered by whose they are and how strong."""

from dataclasses import dataclass, field
from typing import get_args

from ttdb.model.keys import RoomKey
from ttdb.model.rules import Preference, PreferenceKind, PreferenceLevel
from ttdb.model.term import Room, Term
from ttdb.model.times import Calendar, Span, Time


@dataclass(eq=False, slots=True)
class PreferenceSet:
    """All the rows of one owner at one level. Several windows or places are alternatives."""

    kind: PreferenceKind
    who: str
    level: PreferenceLevel
    calendar: Calendar
    windows: list[Time] = field(default_factory=list)
    places: list[Preference] = field(default_factory=list)

    @property
    def is_hard(self) -> bool:
        return self.level in ("require", "never")

    @property
    def is_positive(self) -> bool:
        """Whether it says where to be, rather than where not to be."""
        return self.level in ("require", "prefer")

    def broken_at(self, time: Time, span: Span) -> bool:
        if not self.windows:
            return False
        dates = self.calendar.dates(time, span)
        if not self.is_positive:
            return any(
                window.start < time.end
                and time.start < window.end
                and dates & self.calendar.dates(window, span)
                for window in self.windows
            )
        # A gap in the cover begins when the meeting does, or where a window ends.
        for moment in {time.start, *(w.end for w in self.windows if time.start < w.end < time.end)}:
            uncovered = dates
            for window in self.windows:
                if window.start <= moment < window.end:
                    uncovered &= ~self.calendar.dates(window, span)
            if uncovered:
                return True
        return False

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
    def __init__(self, term: Term, calendar: Calendar) -> None:
        self._by_owner: dict[tuple[str, str], dict[str, PreferenceSet]] = {}
        for row in term.preferences:
            who = "" if row.kind == "everyone" else row.who
            levels = self._by_owner.setdefault((row.kind, who), {})
            preference = levels.setdefault(row.level, PreferenceSet(row.kind, who, row.level, calendar))
            if row.time:
                preference.windows.append(row.time)
            if row.names_place:
                preference.places.append(row)

    def of(self, kind: PreferenceKind, who: str = "") -> list[PreferenceSet]:
        levels = self._by_owner.get((kind, who))
        return [levels[level] for level in get_args(PreferenceLevel) if level in levels] if levels else []
