"""A schedule, what it costs, and what is stored with it as a version."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import DateChanges
from ttdb.model.keys import MeetingKey, RequestKey, RoomKey
from ttdb.model.term import NO_ROOM, Enrollments, Term
from ttdb.model.times import Time, clock, day_letters, week_numbers

Origin = Literal["imported", "solved", "edited"]


class Placement(NamedTuple):
    time: Time
    # None only for a meeting that needs no room.
    room: RoomKey | None

    def __str__(self) -> str:
        return f"{self.time} in {self.room}" if self.room else str(self.time)


def place_json(time: Time | None, room: RoomKey | None) -> dict[str, str | None]:
    when = (day_letters(time.days), clock(time.start), clock(time.end)) if time else (None,) * 3
    values = (*when, *(room or (None, None)))
    place = dict(zip(("days", "start", "end", "building", "room"), values, strict=True))
    return place | {"weeks": week_numbers(time.weeks)} if time and time.weeks else place


@dataclass(slots=True)
class Schedule:
    """A meeting that is unplaced, or to be arranged, has no placement."""

    placements: dict[MeetingKey, Placement] = field(default_factory=dict)
    enrollments: Enrollments = field(default_factory=dict)
    # They have no bearing on the score, which is of the weekly meetings.
    date_changes: DateChanges = field(default_factory=dict)


def loaded_schedule(term: Term) -> Schedule:
    """The meetings that the term's own data places fully, and who is registered now."""
    placements = {
        key: Placement(meeting.time, None if meeting.room_type == NO_ROOM else meeting.room)
        for key, meeting in term.meetings.items()
        if meeting.time and (meeting.room or meeting.room_type == NO_ROOM)
    }
    return Schedule(placements, dict(term.enrollments))


@dataclass(frozen=True, slots=True)
class Template:
    """An earlier term, its schedule, and which of its meetings each of this term's continues."""

    term: Term
    schedule: Schedule
    matches: dict[MeetingKey, MeetingKey]


@dataclass(slots=True)
class Score:
    # Meetings that need a time, so not those to be arranged.
    meetings: int = 0
    placed: int = 0
    requests: int = 0
    # Broken hard rules, less those that are tolerated. An unplaced meeting is not one.
    hard: int = 0
    # The cost under each name. Every term of the cost has a row, even at 0.
    breakdown: dict[str, int] = field(default_factory=dict)
    violations: list[Conflict] = field(default_factory=list)
    # With the reason for each. A meeting with no placement that is not listed here is to be arranged.
    unplaced: dict[MeetingKey, str] = field(default_factory=dict)
    unmet: dict[RequestKey, str] = field(default_factory=dict)

    @property
    def cost(self) -> int:
        return sum(self.breakdown.values())

    @property
    def broken_rules(self) -> list[Conflict]:
        """The hard rules that are broken, tolerated or not."""
        return [conflict for conflict in self.violations if conflict.level in ("hard", "tolerated")]

    @property
    def tolerated(self) -> list[Conflict]:
        return [conflict for conflict in self.violations if conflict.level == "tolerated"]


class TracePoint(NamedTuple):
    """The search at the end of one chain of moves. Costs leave out the price of unplaced meetings."""

    seconds: float
    moves: int
    temperature: float
    cost: int
    best_cost: int
    unplaced: int
    specific_heat: float


@dataclass(frozen=True, slots=True)
class Provenance:
    """How a version came to be."""

    origin: Origin
    parent: int | None = None
    template: str = ""
    method: str = ""
    seed: int | None = None
    # Dotted names such as `weights.home_distance`, with their values as text.
    settings: dict[str, str] = field(default_factory=dict)
    seconds: float = 0.0
    first_valid_seconds: float | None = None
    moves: int = 0


@dataclass(frozen=True, slots=True)
class VersionInfo:
    term: str
    number: int
    created_at: datetime
    provenance: Provenance
    ttdb_version: str
    # Of the term's data as the version saw it.
    fingerprint: str
    meetings: int
    placed: int
    requests: int
    requests_met: int
    hard: int
    cost: int
    breakdown: dict[str, int]
    is_published: bool
    # Conflicts that are tolerated, and how many of those a person has accepted.
    tolerated: int = 0
    accepted: int = 0

    @property
    def unaccepted(self) -> int:
        return self.tolerated - self.accepted


def published_number(versions: Iterable[VersionInfo]) -> int | None:
    return next((info.number for info in versions if info.is_published), None)


@dataclass(slots=True)
class Version:
    """A stored version, whole, with the term's data as it was then."""

    info: VersionInfo
    term: Term
    schedule: Schedule
    score: Score
    trace: list[TracePoint]
