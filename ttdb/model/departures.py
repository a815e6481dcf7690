"""Departures: where a schedule differs from the source, and why. Together they are the change list."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Placement, Schedule, loaded_schedule
from ttdb.model.term import NO_ROOM, Meeting, Term
from ttdb.model.times import Time

CauseKind = Literal["conflict", "wish", "hand", "pin", "disagreement", "missing", "unplaced", "unknown"]


class Cause(NamedTuple):
    """Why a meeting is not where the source has it."""

    kind: CauseKind
    # A clause about the meeting. It never names a student.
    reason: str


Causes = dict[MeetingKey, Cause]
BY_HAND = Cause("hand", "moved by hand")


class Departure(NamedTuple):
    """A row of the change list."""

    key: MeetingKey
    class_id: str
    source_time: Time | None
    source_room: RoomKey | None
    # None: it is left unplaced.
    time: Time | None
    room: RoomKey | None
    cause: Cause
    # Anything but a time or room comes from a proposal, and has its two values in words.
    change: str = "time or room"
    was: str = ""
    wanted: str = ""


def source_room(meeting: Meeting) -> RoomKey | None:
    return None if meeting.room_type == NO_ROOM else meeting.room


def departs(meeting: Meeting, placement: Placement | None) -> bool:
    """Whether the source would have to change to show that placement."""
    if placement is None:
        return meeting.time is not None
    return placement != (meeting.time, source_room(meeting))


def overrides(meeting: Meeting, time: Time | None, room: RoomKey | None) -> bool:
    """Whether the time or the room contradicts one that the source gives. To fill a blank does not."""
    return bool(time and meeting.time not in (None, time)) or bool(
        room and source_room(meeting) not in (None, room)
    )


def mirror(term: Term) -> Schedule:
    """The schedule that departs from the source in nothing. A meeting may have a time and lack its room."""
    schedule = loaded_schedule(term)
    schedule.placements |= {
        key: Placement(meeting.time, source_room(meeting))
        for key, meeting in term.meetings.items()
        if meeting.time
    }
    return schedule


def causes_after_edit(
    causes: Causes, before: Mapping[MeetingKey, Placement], after: Mapping[MeetingKey, Placement]
) -> Causes:
    return causes | {key: BY_HAND for key, placement in after.items() if before.get(key) != placement}


def place_text(time: Time | None, room: RoomKey | None) -> str:
    return " in ".join(str(part) for part in (time, room) if part) or "no place"
