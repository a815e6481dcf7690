"""An examination problem, with exams, periods and rooms known by their places in its lists."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

from ttdb.problem.domains import Charge
from ttdb.settings import ExamWeights

# How many sit an exam in each room, in the order of the rooms.
RoomSeats = tuple[tuple[int, int], ...]


class Period(NamedTuple):
    """A stretch of time in which exams are held. Periods are listed in order, and don't overlap."""

    name: str
    # Equal for the periods of one day.
    day: int
    minutes: int
    penalty: int = 0


class ExamRoom(NamedTuple):
    """A room as exams use it."""

    name: str
    capacity: int
    building: str = ""
    penalty: int = 0
    # The rooms inside it, at any depth. It is not in use together with any of them.
    parts: tuple[int, ...] = ()


class Assignment(NamedTuple):
    """An exam's period, and how many sit it in each room."""

    period: int
    seats: RoomSeats

    @property
    def rooms(self) -> frozenset[int]:
        return frozenset(room for room, _ in self.seats)


@dataclass(frozen=True, slots=True)
class Sitting:
    """What one exam needs."""

    name: str
    size: int
    minutes: int
    # How many seats each student takes up.
    spacing: int = 1
    needs_room: bool = True
    # The rooms that it may use; None is any. With `uses_all_rooms`, as under a pin, it uses just these.
    rooms: frozenset[int] | None = None
    uses_all_rooms: bool = False
    is_exclusive: bool = False
    # Why it cannot be held in a period, beyond the period's being too short.
    barred: dict[int, str] = field(default_factory=dict)
    # How many of its wishes each period goes against.
    unwelcome: dict[int, int] = field(default_factory=dict)
    # Where its class meets.
    own_room: int | None = None
    # Where a repair finds it.
    initial: Assignment | None = None


class ExamConstraint(NamedTuple):
    """A required relation between two exams' periods. `before` puts the first earlier."""

    first: int
    kind: Literal["before", "together", "apart"]
    second: int
    reason: str = ""

    def holds(self, first: int, second: int) -> bool:
        return {"before": first < second, "together": first == second, "apart": first != second}[self.kind]


@dataclass
class ExamInstance:
    """Exams as a problem to solve. The scorer and the engine both read it."""

    exams: list[Sitting]
    periods: list[Period]
    rooms: list[ExamRoom]
    # How many students sit each set of exams, which is in ascending order.
    students: Counter[tuple[int, ...]]
    weights: ExamWeights = field(default_factory=ExamWeights)
    constraints: list[ExamConstraint] = field(default_factory=list)
    # Why a room cannot be used in a period, by room and period.
    closed: dict[tuple[int, int], str] = field(default_factory=dict)
    # Minutes on foot between two buildings.
    walk: Callable[[str, str], int] = lambda _a, _b: 0
    # The rules of ITC 2007: no student has two exams at once, and an exam has one room.
    is_competition: bool = False

    @cached_property
    def shared_students(self) -> Counter[tuple[int, int]]:
        """How many students sit both exams of each pair, the lower first."""
        shared: Counter[tuple[int, int]] = Counter()
        for exams, count in self.students.items():
            for pair in combinations(exams, 2):
                shared[pair] += count
        return shared

    @cached_property
    def largest(self) -> frozenset[int]:
        """The exams that should be held early. Of two of one size, the one listed first is the larger."""
        by_size = sorted(range(len(self.exams)), key=lambda exam: -self.exams[exam].size)
        return frozenset(by_size[: self.weights.large_exams])

    @cached_property
    def is_repair(self) -> bool:
        return any(each.initial for each in self.exams)

    def why_barred(self, exam: int, period: int) -> str:
        """Why the exam cannot be held in the period, whatever the others do; empty if it can."""
        sitting, slot = self.exams[exam], self.periods[period]
        if sitting.minutes > slot.minutes:
            return f"it takes {sitting.minutes} minutes, and {slot.name} has {slot.minutes}"
        return sitting.barred.get(period, "")

    def seat(self, exam: int, rooms: Iterable[int]) -> RoomSeats:
        """The exam's students, shared among the rooms in step with their capacities, as far as they fit."""
        sitting, seats = self.exams[exam], []
        holds = {room: self.rooms[room].capacity // sitting.spacing for room in sorted(rooms)}
        left, free = sitting.size, sum(holds.values())
        for room, most in holds.items():
            count = min(most, -(-left * most // max(1, free)))
            seats.append((room, count))
            left, free = left - count, free - most
        return tuple(seats)

    def period_charges(self, exam: int, period: int) -> list[Charge]:
        """What the exam pays in the period, whatever the others do."""
        sitting, weights = self.exams[exam], self.weights
        is_late = exam in self.largest and period >= len(self.periods) - weights.late_periods
        # A new exam pays too, or a repair would give it another's place for nothing.
        is_moved = self.is_repair and not (sitting.initial and sitting.initial.period == period)
        return [
            ("period_penalty", self.periods[period].penalty * weights.period_penalty),
            ("large_exam_late", is_late * weights.large_exam_late),
            ("exam_preference", sitting.unwelcome.get(period, 0) * weights.exam_preference),
            ("moved_period", is_moved * weights.moved_period),
        ]

    def room_charges(self, exam: int, rooms: frozenset[int]) -> list[Charge]:
        """What the exam pays in these rooms, whatever the others do."""
        sitting, weights = self.exams[exam], self.weights
        charges = [
            ("room_penalty", sum(self.rooms[room].penalty for room in rooms) * weights.room_penalty),
            ("split_exam", max(0, len(rooms) - 1) * weights.split_exam),
            ("moved_room", bool(sitting.initial and sitting.initial.rooms != rooms) * weights.moved_room),
        ]
        if sitting.own_room is not None and rooms:
            minutes = max(self.walk_between(sitting.own_room, room) for room in rooms)
            charges.append(("other_room", (sitting.own_room not in rooms) * weights.other_room))
            charges.append(("room_distance", minutes * weights.room_distance))
        return charges

    def pair_charges(self, one: int, other: int) -> list[Charge]:
        """What it costs that one student has exams in these two periods."""
        weights, apart = self.weights, abs(one - other)
        if not apart:
            return [("student_clash", 0 if self.is_competition else weights.student_clash)]
        is_one_day = self.periods[one].day == self.periods[other].day
        return [
            ("two_in_a_row", (is_one_day and apart == 1) * weights.two_in_a_row),
            ("two_in_a_day", (is_one_day and apart > 1) * weights.two_in_a_day),
            ("spread", (apart <= weights.spread_periods) * weights.spread),
        ]

    def walk_between(self, one: int, other: int) -> int:
        here, there = self.rooms[one].building, self.rooms[other].building
        return 0 if here == there else self.walk(here, there)

    def are_close(self, one: int, other: int) -> bool:
        """Whether an exam may be split over the two rooms."""
        return not self.is_competition and self.walk_between(one, other) <= self.weights.split_minutes


# An exam that is unplaced has no assignment.
ExamSolution = dict[int, Assignment]
