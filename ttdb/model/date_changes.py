"""Changes to single dates of a weekly meeting."""

from datetime import date
from typing import NamedTuple

from ttdb.model.keys import MeetingKey, RoomKey


class OccurrenceKey(NamedTuple):
    """One occurrence of a meeting, by the date that its weekly time gives it."""

    meeting: MeetingKey
    day: date


class DateChange(NamedTuple):
    """How one occurrence departs from its weekly meeting. Hours or a room left out follow that meeting."""

    # The date on which it is held. None: it is cancelled.
    day: date | None
    # The start and the end, in minutes after midnight.
    hours: tuple[int, int] | None = None
    room: RoomKey | None = None
    # The room that ttdb found for it because its own is not to be had. It goes back when that is.
    relocated_to: RoomKey | None = None
    # A person made it in spite of its conflicts.
    is_forced: bool = False


CANCELLED = DateChange(None)
DateChanges = dict[OccurrenceKey, DateChange]
