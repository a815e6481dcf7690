"""What each period would do for one exam, while the others stay."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.grouping import grouped
from ttdb.model.plurals import counted
from ttdb.problem.exams.instance import Assignment, ExamInstance, ExamSolution, RoomSeats
from ttdb.problem.exams.seatings import SeatingLimits, Seatings
from ttdb.scoring.exams import added_conflicts, exam_breakdown, period_conflicts, students_affected

_SPLITS, _SINGLE_ROOMS = 200, 24


class ExamOutcome(NamedTuple):
    """An exam in a period and rooms."""

    assignment: Assignment
    hard: list[Conflict]
    # What it adds to each cost there, against its having no place.
    breakdown: dict[str, int]
    # Its students who would have another exam at once, by that exam, and those with three in a day.
    clashes: dict[int, int]
    three_in_a_day: int

    @property
    def cost(self) -> int:
        return sum(self.breakdown.values())


class ExamSurvey:
    """The prices of one exam's places. It scores only its rooms, its rules and its students."""

    def __init__(self, instance: ExamInstance, solution: ExamSolution, exam: int) -> None:
        self._exam, self._now = exam, solution.get(exam)
        self._others = {number: at for number, at in solution.items() if number != exam}
        self._in_period = grouped((at.period, (number, at)) for number, at in self._others.items())
        self._instance = replace(
            instance,
            students=Counter({exams: count for exams, count in instance.students.items() if exam in exams}),
            constraints=[each for each in instance.constraints if exam in (each.first, each.second)],
        )
        self._without = exam_breakdown(period_conflicts(self._instance, self._others))
        _, self._crowded = students_affected(self._instance, self._others)
        seatings = Seatings(instance, SeatingLimits(_SINGLE_ROOMS, len(instance.rooms), _SPLITS)).of(exam)
        self._seatings = sorted(seatings, key=self._rank)

    def at(self, assignment: Assignment) -> ExamOutcome:
        instance, exam = self._instance, self._exam
        solution = self._others | {exam: assignment}
        name, peers = instance.exams[exam].name, dict(self._in_period[assignment.period])
        found = added_conflicts(instance, peers, exam, assignment) + period_conflicts(instance, solution)
        costs = {kind: cost - self._without[kind] for kind, cost in exam_breakdown(found).items()}
        shared = {other: instance.shared_students[min(exam, other), max(exam, other)] for other in peers}
        return ExamOutcome(
            assignment,
            [conflict for conflict in found if conflict.level == "hard" and name in conflict.exams],
            {kind: cost for kind, cost in costs.items() if cost},
            {other: count for other, count in shared.items() if count},
            students_affected(instance, solution)[1] - self._crowded,
        )

    def in_period(self, period: int) -> ExamOutcome:
        """In its present rooms if they are free then, or else in the best that are."""
        peers, instance = dict(self._in_period[period]), self._instance
        choices = ([self._now.seats] if self._now else []) + self._seatings
        for seats in choices:
            found = added_conflicts(instance, peers, self._exam, Assignment(period, seats))
            if not any(each.level == "hard" and each.kind != "period" for each in found):
                return self.at(Assignment(period, seats))
        outcome = self.at(Assignment(period, ()))
        name, reason = instance.exams[self._exam].name, "no rooms that suit it are free"
        no_room = Conflict("hard", "no_room", 0, f"{name}: {reason}", reason, exams=(name,))
        return outcome._replace(hard=[*(each for each in outcome.hard if each.kind != "room_size"), no_room])

    def _rank(self, seats: RoomSeats) -> tuple[int, int]:
        rooms = frozenset(room for room, _ in seats)
        cost = sum(cost for _, cost in self._instance.room_charges(self._exam, rooms))
        return cost, sum(self._instance.rooms[room].capacity for room in rooms)


def impossible_exams(instance: ExamInstance) -> Iterator[tuple[int, str]]:
    """The exams that have no place whatever the others do, and why."""
    seatings, periods = (
        Seatings(instance, SeatingLimits(_SINGLE_ROOMS, 0, _SPLITS)),
        range(len(instance.periods)),
    )
    for exam, sitting in enumerate(instance.exams):
        reasons = Counter(instance.why_barred(exam, period) for period in periods)
        if "" not in reasons:
            is_long = sitting.minutes > max(period.minutes for period in instance.periods)
            why = f"it takes {sitting.minutes} minutes" if is_long else "; ".join(list(reasons)[:3])
            yield exam, f"no period will do: {why}"
        elif not _has_a_large_room(instance, exam) and not seatings.of(exam):
            walk = f"{instance.weights.split_minutes} minutes"
            seats = counted(sitting.size * sitting.spacing, "seat")
            yield (
                exam,
                f"it needs {seats}, and "
                + (
                    "the rooms that it is pinned to don't have them"
                    if sitting.uses_all_rooms
                    else f"no rooms that suit it have so many within {walk}' walk"
                ),
            )


def _has_a_large_room(instance: ExamInstance, exam: int) -> bool:
    sitting = instance.exams[exam]
    rooms = () if sitting.uses_all_rooms else sitting.rooms or ()
    return any(instance.rooms[room].capacity >= sitting.size * sitting.spacing for room in rooms)
