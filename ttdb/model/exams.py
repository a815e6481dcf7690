"""A term's final examinations: the tables that describe them, and their timetables."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.keys import RoomKey, SectionKey
from ttdb.model.times import clock, day_letters

# In an exam's `classes`: every lecture section that no other row names, each with an exam of its own.
OTHER_LECTURES = "*"
# The fields of a Term that only exams read.
EXAM_TABLES = ("exam_periods", "exam_rooms", "exams", "exam_rules", "exam_competition")

ExamRuleKind = Literal["pin", "never", "order", "together", "apart", "alone"]


class ExamPeriod(NamedTuple):
    day: date
    start: int
    end: int
    # Its place in an ITC 2007 file, whose order counts whatever the dates say.
    position: int = 0

    def __str__(self) -> str:
        return f"{self.day:%a} {self.day} {clock(self.start)}-{clock(self.end)}"


class Exam(NamedTuple):
    """A row of the table `exams`."""

    # Courses, and sections as `COURSE/SECTION`. They may name what has since been cancelled.
    classes: tuple[str, ...]
    # None: as long as its period. 0: these classes have no exam.
    minutes: int | None = None
    room_type: str = ""
    # How many seats each student takes up.
    spacing: int = 1


class ExamRoomUse(NamedTuple):
    """How a room differs in exams."""

    # None: as for classes. 0: it is not used.
    capacity: int | None = None
    penalty: int = 0


@dataclass(frozen=True, slots=True)
class ExamRule:
    kind: ExamRuleKind
    # Exams' codes, or classes that sit them, in the order that `order` follows.
    exams: tuple[str, ...]
    # What `pin` and `never` are about. Each may be left out.
    day: date | None = None
    start: int | None = None
    rooms: tuple[RoomKey, ...] = ()
    # Made in ttdb, so no load replaces it.
    local: bool = False

    @property
    def name(self) -> str:
        return f"{self.kind} {';'.join(self.exams)}"

    @property
    def names_time(self) -> bool:
        return self.day is not None or self.start is not None

    def covers(self, period: ExamPeriod) -> bool:
        return self.day in (None, period.day) and self.start in (None, period.start)


class MatrixRow(NamedTuple):
    """Classes that meet on these days and start then have their exam in the period that starts as given."""

    days: int
    start: int
    # If there is one, a class may start at any time before it.
    end: int | None
    exam_day: date
    exam_start: int

    @property
    def meeting_time(self) -> str:
        return f"{day_letters(self.days)} {clock(self.start)}" + (f"-{clock(self.end)}" if self.end else "")


class ExamPlace(NamedTuple):
    """An exam's period, and how many sit it in each room."""

    period: ExamPeriod
    seats: tuple[tuple[RoomKey, int], ...] = ()

    @property
    def rooms(self) -> tuple[RoomKey, ...]:
        return tuple(room for room, _ in self.seats)

    def __str__(self) -> str:
        return f"{self.period} in {', '.join(map(str, self.rooms))}" if self.seats else str(self.period)


@dataclass(frozen=True, slots=True)
class ScheduledExam:
    """An exam as a version has it."""

    title: str
    classes: tuple[SectionKey, ...]
    professors: tuple[str, ...]
    size: int
    # None: as long as its period.
    minutes: int | None
    place: ExamPlace | None
    unplaced_reason: str = ""
    # Each student's room. None while it is unplaced, or if it needs none.
    students: dict[str, RoomKey | None] = field(default_factory=dict)

    @property
    def held(self) -> ExamPeriod | None:
        """Its period, cut to its own length."""
        if self.place is None:
            return None
        period = self.place.period
        return period._replace(end=period.start + self.minutes) if self.minutes else period


@dataclass(frozen=True, slots=True)
class ExamVersionInfo:
    """The summary of an exam timetable. A term's are numbered apart from its versions of classes."""

    term: str
    # One that is `restored` is a copy of its parent.
    origin: Literal["imported", "solved", "edited", "restored"]
    exams: int
    placed: int
    hard: int
    breakdown: dict[str, int]
    # Those who sit any exam, with cohorts' stand-ins, and how many have two at once or three in a day.
    students: int
    two_at_once: int
    three_in_a_day: int
    parent: int | None = None
    seed: int | None = None
    seconds: float = 0.0
    moves: int = 0
    # These are given when it is stored.
    number: int = 0
    created_at: datetime | None = None
    author: str = ""
    is_published: bool = False

    @property
    def cost(self) -> int:
        return sum(self.breakdown.values())


@dataclass(frozen=True, slots=True)
class ExamVersion:
    """An exam timetable, whole. It says who sat what, so it reads the same whatever is loaded later."""

    info: ExamVersionInfo
    exams: dict[str, ScheduledExam]
    conflicts: list[Conflict] = field(default_factory=list)
    matrix: tuple[MatrixRow, ...] = ()

    @property
    def places(self) -> dict[str, ExamPlace]:
        return {code: exam.place for code, exam in self.exams.items() if exam.place}


class Makeup(NamedTuple):
    """An exam that a student should sit at another time."""

    student: str
    exam: str
    reason: Literal["two at once", "three in a day"]
    # The exams that it is in the way of.
    others: tuple[str, ...]
