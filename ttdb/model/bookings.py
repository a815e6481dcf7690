"""Uses of a room that are not classes."""

from dataclasses import dataclass

from ttdb.model.keys import RoomKey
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
