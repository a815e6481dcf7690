"""Why a meeting is where it is, and why a request is not met, as data."""

from dataclasses import dataclass
from typing import NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.keys import MeetingKey
from ttdb.model.moves import Evaluation
from ttdb.model.schedule import Placement
from ttdb.model.term import Pin, Priority
from ttdb.model.times import Time


class PinState(NamedTuple):
    """A class's pins. Each part of `made` overrides that part of `from_files`."""

    made: Pin
    from_files: Pin


class Alternative(NamedTuple):
    """One of a class's times: what blocks it, or else its best free room."""

    time: Time
    time_name: str
    blocked_by: list[str]
    placement: Placement | None = None
    # None for a free time, too, if the class is so large that only its likelier times were priced.
    evaluation: Evaluation | None = None


@dataclass(frozen=True, slots=True)
class MeetingExplanation:
    key: MeetingKey
    name: str
    title: str
    professors: list[str]
    held_with: list[MeetingKey]
    pin: PinState
    placement: Placement | None
    # Why it has no placement.
    reason: str
    students: int
    seats_needed: int
    room_capacity: int | None
    # The place that it pays for leaving, and whose that is. Either part may be missing.
    origin: str
    origin_place: Pin
    # What stands against going back there.
    origin_blocked_by: list[str]
    broken_rules: list[str]
    tolerated: list[Conflict]
    costs: dict[str, int]
    alternatives: list[Alternative]


class SectionState(NamedTuple):
    section: str
    component: str
    placements: list[Placement]
    # Why the student cannot join; empty if they can, or have.
    blocked_by: str = ""


class RequestExplanation(NamedTuple):
    course: str
    priority: Priority
    # Empty if the request is met.
    reason: str
    # Those that the student has, or else all that the course has.
    sections: list[SectionState]
