"""The parts of the cost that a move can change, by the same formulas that score a whole schedule."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from itertools import combinations
from typing import TypeVar

from ttdb.model.keys import RequestKey
from ttdb.model.schedule import Placement
from ttdb.model.times import MINUTES_PER_DAY
from ttdb.problem.domains import Charge
from ttdb.problem.events import Event
from ttdb.problem.instance import periods
from ttdb.scoring.policies import policy_conflicts
from ttdb.scoring.students import Attendance, Students

T = TypeVar("T")
Clash = tuple[Attendance, Attendance]
# The sections that one student has in each course.
Seats = dict[str, tuple[str, ...]]


class PartialCosts:
    """The costs of some events or one student, in the timetable as it stands at each call."""

    def __init__(self, students: Students) -> None:
        self._students, self._timetable, self._instance = students, students.timetable, students.instance
        self._loads = _loads(self._timetable.placements.values())
        self._week_charges = cache(students.week_charges)
        self._longest_walk = self._instance.distances.longest_walk

    def of_events(self, events: Collection[Event]) -> Iterator[Charge]:
        """The events' own charges, and the soft constraints that they are part of."""
        for event in events:
            if placement := self._timetable.placements.get(event.index):
                yield from self._instance.domains.charges(event, placement)
        yield from self.of_constraints(events)

    def of_constraints(self, events: Collection[Event]) -> Iterator[Charge]:
        instance, timetable = self._instance, self._timetable
        pairs = _touching(instance.pair_constraints_of, events)
        groups = _touching(instance.group_constraints_of, events)
        broken = [timetable.pair_conflict(pair) for pair in pairs if pair.cost]
        broken += [timetable.group_conflict(group) for group in groups if group.weight]
        broken += policy_conflicts(timetable, _touching(instance.quotas_of, events))
        yield from ((conflict.kind, conflict.cost) for conflict in broken if conflict)

    def crowding_change(self, before: Iterable[Placement | None], after: Iterable[Placement]) -> int:
        gained = _loads(after)
        gained.subtract(_loads(before))
        cost, loads = self._instance.crowding_cost, self._loads
        return sum(cost(loads[period] + count) - cost(loads[period]) for period, count in gained.items())

    def update_loads(self, before: Iterable[Placement | None], after: Iterable[Placement]) -> None:
        """Records moves that are there to stay, for `crowding_change` to start from."""
        self._loads += _loads(after)
        self._loads -= _loads(before)

    def request_changes(self, request: RequestKey, before: Seats, after: Seats) -> Iterator[Charge]:
        yield from self._students.request_charges(request, after.get(request.course))
        for name, cost in self._students.request_charges(request, before.get(request.course)):
            yield name, -cost

    def clashes(self, week: list[Attendance]) -> list[Clash]:
        """The pairs of the week that a student cannot attend both of."""
        collide, walk = self._students.collide, self._longest_walk
        # Most pairs are on other days or hours apart, which is much quicker to see.
        return [
            (a, b)
            for a, b in combinations(week, 2)
            if (
                (
                    (here := a.slot).days & (there := b.slot).days
                    and here.start < there.end + walk
                    and there.start < here.end + walk
                )
                or here.end > MINUTES_PER_DAY
                or there.end > MINUTES_PER_DAY
            )
            and collide(a.event, here, b.event, there)
        ]

    def of_week(self, student: str, week: list[Attendance], clashes: list[Clash]) -> list[Charge]:
        students = self._students
        charges = [*self._week_charges(tuple(sorted([attendance.slot.days for attendance in week])))]
        charges += students.overlap_charges(week)
        if self._instance.settings.weights.student_gaps:
            charges.append(("student_gaps", students.gap_cost(each.slot for each in week)))
        for a, b in clashes:
            charges.append(("student_clash", students.clash_cost(a.request, b.request)))
        for request, event, _ in week if self._instance.term.students[student].groups else ():
            charges += students.group_charges(request, event)
        return charges


def _loads(placements: Iterable[Placement | None]) -> Counter[tuple[int, int]]:
    times = (placement.time for placement in placements if placement)
    return Counter(period for time in times for period in periods(time.days, time.start))


def _touching(constraints_of: Mapping[int, list[T]], events: Collection[Event]) -> Collection[T]:
    # By identity, since a rule that is stated twice costs twice.
    return {id(each): each for event in events for each in constraints_of.get(event.index, ())}.values()
