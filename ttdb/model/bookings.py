"""Uses of a room that are not classes."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.times import Span, Time


@dataclass(frozen=True, slots=True)
class Booking:
    """A room reserved at a weekly time within a span. For one date, the span is that date."""

    title: str
    span: Span
    time: Time
    room: RoomKey
    # Made in ttdb, so no load replaces it.
    local: bool = False


class FixedUse(NamedTuple):
    """A dated use of a room or of professors that no solve moves: a booking, or another term's class."""

    # What a message calls it, as the subject of a sentence.
    label: str
    # Real dates: holidays and swapped days don't alter them.
    dates: tuple[date, ...]
    start: int
    end: int
    room: RoomKey | None = None
    professors: tuple[str, ...] = ()
    # It is not in the way of these, as a class's moved date is not in the way of the class.
    excused: frozenset[MeetingKey] = frozenset()
    # The kind of conflict to be in its way, if not `room_taken` or `professor_taken`.
    kind: str = ""
