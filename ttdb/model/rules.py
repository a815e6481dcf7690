"""Preferences and rules about when and where classes meet."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from ttdb.model.keys import SectionKey
from ttdb.model.times import Time

PreferenceKind = Literal["professor", "course", "class", "department", "room", "group", "everyone"]
PreferenceLevel = Literal["require", "prefer", "avoid", "never"]


@dataclass(frozen=True, slots=True)
class Preference:
    """A preference about a window of time, a place, or (for `require` and `prefer` only) both.

    `who` is a code: `COURSE/SECTION` for a class, `BUILDING/ROOM` for a room, empty for everyone.
    Rooms and groups have preferences about time alone.
    """

    kind: PreferenceKind
    who: str
    level: PreferenceLevel
    time: Time | None = None
    building: str = ""
    room: str = ""
    room_type: str = ""
    # It holds only from and until these dates, if they are given.
    start_date: date | None = None
    end_date: date | None = None
    # Made in ttdb, so no load replaces it.
    local: bool = False

    @property
    def has_dates(self) -> bool:
        return bool(self.start_date or self.end_date)

    @property
    def names_place(self) -> bool:
        return bool(self.building or self.room or self.room_type)


# What each kind of rule takes in brackets: `MinGap(30)`, `MaxBreaks(2,15)`.
RULE_ARGUMENTS: dict[str, tuple[Literal["count", "minutes"], ...]] = {
    "SameStart": (),
    "SameTime": (),
    "DifferentTime": (),
    "SameDays": (),
    "DifferentDays": (),
    "SameWeeks": (),
    "DifferentWeeks": (),
    "Overlap": (),
    "NotOverlap": (),
    "SameRoom": (),
    "DifferentRoom": (),
    "SameAttendees": (),
    "Precedence": (),
    "BackToBack": (),
    "WorkDay": ("minutes",),
    "MinGap": ("minutes",),
    "MaxDays": ("count",),
    "MaxDayLoad": ("minutes",),
    "MaxBreaks": ("count", "minutes"),
    "MaxBlock": ("minutes", "minutes"),
}
GROUP_RULES = frozenset({"MaxDays", "MaxDayLoad", "MaxBreaks", "MaxBlock"})


@dataclass(frozen=True, slots=True)
class Rule:
    kind: str
    # In the order given, which `Precedence` and `BackToBack` follow.
    classes: tuple[SectionKey, ...]
    arguments: tuple[int, ...] = ()
    # None: the rule is required.
    weight: int | None = None
    # Made in ttdb, so no load replaces it.
    local: bool = False

    def __str__(self) -> str:
        return f"{self.kind}({','.join(map(str, self.arguments))})" if self.arguments else self.kind
