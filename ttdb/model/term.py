"""A term's data: everything that a schedule is built from. Text that is not given is empty."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from ttdb.model.bookings import Booking
from ttdb.model.exams import Exam, ExamPeriod, ExamRoomUse, ExamRule
from ttdb.model.grids import standard_grid
from ttdb.model.keys import MeetingKey, RequestKey, RoomKey, SectionKey
from ttdb.model.planning import Cohort, CurriculumEntry, Policy
from ttdb.model.planning import Priority as Priority
from ttdb.model.rules import Preference, Rule
from ttdb.model.times import Calendar, Span, Time

NO_ROOM = "none"  # the room type of a meeting that needs only a time

PinKind = Literal["", "time", "room", "both"]
# The sections in which a student sits for a course, in sorted order.
Enrollments = dict[RequestKey, tuple[str, ...]]


@dataclass(frozen=True, slots=True)
class Building:
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    campus: str = ""


@dataclass(frozen=True, slots=True)
class Department:
    name: str = ""
    parent: str = ""
    home_building: str = ""


@dataclass(frozen=True, slots=True)
class Room:
    # None: unknown, so only meetings that are already in the room may use it.
    capacity: int | None = None
    type: str = ""
    features: frozenset[str] = frozenset()
    department: str = ""
    capacity_inferred: bool = False
    type_inferred: bool = False
    # The code of a room in the same building. A room and its parts are never in use together.
    part_of: str = ""
    # Kept free between two uses.
    setup_minutes: int = 0
    # There is a list of rooms, and this one is known only from its use.
    unlisted: bool = False
    # Made in ttdb, so no load replaces it.
    local: bool = False

    @property
    def has_real_capacity(self) -> bool:
        return bool(self.capacity) and not self.capacity_inferred


@dataclass(frozen=True, slots=True)
class Professor:
    name: str = ""
    department: str = ""
    max_classes: int | None = None


@dataclass(frozen=True, slots=True)
class Course:
    title: str = ""
    department: str = ""
    min_level: int | None = None
    majors: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class Section:
    component: str = ""
    # The code of a section of the same course.
    parent: str = ""
    # A student takes all the components of one configuration.
    configuration: str = ""
    # None: any number of students may join.
    limit: int | None = None
    enrolled: int | None = None
    # The source's own key, such as a CRN.
    class_id: str = ""
    # The seats that it shares with the sections that it is cross-listed with.
    cross_list_limit: int | None = None
    # Majors or groups. If there are any, only their students may join.
    reserved_for: frozenset[str] = frozenset()

    @property
    def size(self) -> int:
        return max(self.limit or 0, self.enrolled or 0)


class TimeOption(NamedTuple):
    time: Time
    penalty: int = 0


class RoomOption(NamedTuple):
    room: RoomKey
    penalty: int = 0


@dataclass(frozen=True, slots=True)
class Meeting:
    professors: tuple[str, ...] = ()
    cross_list: str = ""
    pattern: str = ""
    # Empty: any type of room will do.
    room_type: str = ""
    features: frozenset[str] = frozenset()
    start_date: date | None = None
    end_date: date | None = None
    # Where the meeting is now. These bind the solver only as far as `pin` says.
    time: Time | None = None
    room: RoomKey | None = None
    pin: PinKind = ""
    # If there are any, these are the only rooms allowed, whatever their size and type.
    room_options: tuple[RoomOption, ...] = ()
    # As `Time.weeks`, for a meeting that has a pattern and no time yet.
    weeks: int = 0


@dataclass(frozen=True, slots=True)
class Student:
    name: str = ""
    major: str = ""
    level: int | None = None
    groups: frozenset[str] = frozenset()
    # Stands in for demand that is expected. Not a person, so no timetable is published.
    anonymous: bool = False


class Pin(NamedTuple):
    """A pin made with `ttdb pin`. Each part that it has overrides the files."""

    time: Time | None
    room: RoomKey | None


NO_PIN = Pin(None, None)


class Acceptance(NamedTuple):
    """A person's leave for classes to break one kind of hard rule, while they are at these places."""

    kind: str
    # In sorted order. An event's first meeting stands for it.
    places: tuple[tuple[MeetingKey, Pin], ...]


class DaySwap(NamedTuple):
    """A date that has another weekday's classes."""

    name: str
    # Monday is 0.
    follows: int


class UnreadableCell(NamedTuple):
    """A cell of an export that a load passed over."""

    table: str
    source: str
    row: int
    column: str
    value: str
    # What is wrong with it, and what was done instead.
    message: str

    def __str__(self) -> str:
        column = f", column '{self.column}'" if self.column else ""
        return f"{self.source}, row {self.row}{column}: {self.message}"


class Competition(NamedTuple):
    """The weights of an ITC 2019 problem."""

    time: int
    room: int
    distribution: int
    student: int


@dataclass(slots=True)
class Term:
    """A term's tables. Every code that one names is a key of its own. No result depends on a dict's order."""

    code: str
    start_date: date
    end_date: date
    name: str = ""
    timezone: str = ""
    dates_inferred: bool = False
    # The term to start from when `solve` is given no other.
    template: str = ""
    competition: Competition | None = None
    holidays: dict[date, str] = field(default_factory=dict)
    buildings: dict[str, Building] = field(default_factory=dict)
    # Minutes on foot. One direction stands for both, unless both are given.
    distances: dict[tuple[str, str], int] = field(default_factory=dict)
    departments: dict[str, Department] = field(default_factory=dict)
    # These two are keyed by department and building.
    department_distances: dict[tuple[str, str], int] = field(default_factory=dict)
    building_priorities: dict[tuple[str, str], int] = field(default_factory=dict)
    rooms: dict[RoomKey, Room] = field(default_factory=dict)
    professors: dict[str, Professor] = field(default_factory=dict)
    patterns: dict[str, tuple[TimeOption, ...]] = field(default_factory=dict)
    courses: dict[str, Course] = field(default_factory=dict)
    sections: dict[SectionKey, Section] = field(default_factory=dict)
    meetings: dict[MeetingKey, Meeting] = field(default_factory=dict)
    students: dict[str, Student] = field(default_factory=dict)
    requests: dict[RequestKey, Priority] = field(default_factory=dict)
    # Who is registered now. A registration with no request counts as a required one.
    enrollments: Enrollments = field(default_factory=dict)
    preferences: list[Preference] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    pins: dict[MeetingKey, Pin] = field(default_factory=dict)
    # Made with `--force`. Like the pins, they outlast loads.
    acceptances: list[Acceptance] = field(default_factory=list)
    # The weekday on which a week starts. Monday is 0.
    week_start: int = 0
    # Not even the classes' own dates stand behind the inferred ones.
    dates_guessed: bool = False
    # No date is both here and in `holidays`.
    day_swaps: dict[date, DaySwap] = field(default_factory=dict)
    # Minutes of travel, in the same way as `distances`.
    campus_distances: dict[tuple[str, str], int] = field(default_factory=dict)
    cohorts: dict[str, Cohort] = field(default_factory=dict)
    # Keyed by cohort and course.
    curricula: dict[tuple[str, str], CurriculumEntry] = field(default_factory=dict)
    policies: list[Policy] = field(default_factory=list)
    unreadable: list[UnreadableCell] = field(default_factory=list)
    # Always today's, even in the term of an old version.
    bookings: dict[str, Booking] = field(default_factory=dict)
    # So are the tables of exams. Each period has its penalty.
    exam_periods: dict[ExamPeriod, int] = field(default_factory=dict)
    exam_rooms: dict[RoomKey, ExamRoomUse] = field(default_factory=dict)
    exams: dict[str, Exam] = field(default_factory=dict)
    exam_rules: list[ExamRule] = field(default_factory=list)
    # The weights of an ITC 2007 problem, under the names of `[exams]`.
    exam_competition: dict[str, int] = field(default_factory=dict)

    def span(self, meeting: Meeting) -> Span:
        return Span(meeting.start_date or self.start_date, meeting.end_date or self.end_date)

    def calendar(self) -> Calendar:
        own_dates = (day for m in self.meetings.values() for day in (m.start_date, m.end_date) if day)
        earliest = min(own_dates, default=self.start_date)
        follows = {day: swap.follows for day, swap in self.day_swaps.items()}
        span = Span(self.start_date, self.end_date)
        return Calendar(span, self.holidays, earliest, follows, self.week_start)

    def pattern_times(self, pattern: str, weeks: int = 0) -> dict[Time, int]:
        """A pattern's times, each with its penalty, cut down to these weeks if any are given."""
        times: dict[Time, int] = {}
        for time, penalty in self.patterns.get(pattern) or map(TimeOption, standard_grid(pattern)):
            if not weeks:
                times.setdefault(time, penalty)
            elif shared := weeks & (time.weeks or weeks):
                times.setdefault(time._replace(weeks=shared), penalty)
        return times

    def kept_weeks(self, meeting: Meeting) -> int:
        """The weeks that a meeting keeps at any time of its pattern. 0: the pattern decides."""
        if not meeting.time:
            return meeting.weeks
        weeks = meeting.time.weeks
        # A pattern that lists these weeks itself offers a choice among its own, such as odd or even.
        options = self.patterns.get(meeting.pattern, ()) if weeks else ()
        return 0 if any(option.time.weeks == weeks for option in options) else weeks

    def lineage(self, department: str) -> list[str]:
        """The department and those that include it, nearest first. A loop is followed once."""
        found: list[str] = []
        while department in self.departments and department not in found:
            found.append(department)
            department = self.departments[department].parent
        return found

    def events(self) -> list[tuple[MeetingKey, ...]]:
        """The meetings, grouped by which are held together, in sorted order."""
        together: dict[object, list[MeetingKey]] = {}
        for key in sorted(self.meetings):
            label = self.meetings[key].cross_list
            together.setdefault((label, key.meeting) if label else key, []).append(key)
        return [tuple(keys) for keys in together.values()]
