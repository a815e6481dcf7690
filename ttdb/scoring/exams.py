"""Scores an examination timetable. It is the specification that the engine's exam kernel is held to."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations

from ttdb.model.conflicts import Conflict, Level
from ttdb.model.grouping import grouped
from ttdb.model.plurals import counted
from ttdb.problem.exams.instance import Assignment, ExamInstance, ExamSolution

EXAM_COST_LEVELS: dict[str, Level] = {
    "unplaced": "medium",
    "student_clash": "medium",
    "three_in_a_day": "soft",
    "two_in_a_row": "soft",
    "two_in_a_day": "soft",
    "spread": "soft",
    "large_exam_late": "soft",
    "period_penalty": "soft",
    "exam_preference": "soft",
    "room_penalty": "soft",
    "other_room": "soft",
    "room_distance": "soft",
    "split_exam": "soft",
    "mixed_lengths": "soft",
    "moved_period": "soft",
    "moved_room": "soft",
}


def exam_conflicts(instance: ExamInstance, solution: ExamSolution) -> list[Conflict]:
    """Every broken hard rule and every cost."""
    found = [
        _conflict(instance, "unplaced", instance.weights.unplaced, "it has no period", exam)
        for exam in range(len(instance.exams))
        if exam not in solution
    ]
    for exam, assignment in sorted(solution.items()):
        found += _own_conflicts(instance, exam, assignment)
    found += _shared_rooms(instance, solution)
    found += period_conflicts(instance, solution)
    return [conflict for conflict in found if conflict.cost or conflict.level == "hard"]


def added_conflicts(
    instance: ExamInstance, others: ExamSolution, exam: int, at: Assignment
) -> list[Conflict]:
    """What an exam adds by its own place, and to the rooms that it shares. `others` is without it."""
    floor = {each for room in at.rooms for each in (room, *instance.rooms[room].parts)}
    near = {
        other: there
        for other, there in others.items()
        if there.period == at.period
        and any(room in floor or not at.rooms.isdisjoint(instance.rooms[room].parts) for room in there.rooms)
    }
    name, before = instance.exams[exam].name, exam_breakdown(_shared_rooms(instance, near))
    shared = list(_shared_rooms(instance, near | {exam: at}))
    more = exam_breakdown(shared)["mixed_lengths"] - before["mixed_lengths"]
    found = [
        *_own_conflicts(instance, exam, at),
        *(c for c in shared if c.level == "hard" and name in c.exams),
    ]
    return found + [_conflict(instance, "mixed_lengths", more, "its room has other lengths", exam)] * bool(
        more
    )


def period_conflicts(instance: ExamInstance, solution: ExamSolution) -> list[Conflict]:
    """The rules between exams that are broken, and the students' costs. They depend on periods alone."""
    return [*_broken_constraints(instance, solution), *_students_costs(instance, solution)]


def exam_breakdown(conflicts: Iterable[Conflict]) -> dict[str, int]:
    """The cost under each name, even at 0."""
    breakdown = dict.fromkeys(EXAM_COST_LEVELS, 0)
    for conflict in conflicts:
        if conflict.level in ("medium", "soft"):
            breakdown[conflict.kind] += conflict.cost
    return breakdown


def students_affected(instance: ExamInstance, solution: ExamSolution) -> tuple[int, int]:
    """How many students have two exams at once, and how many have three or more in a day."""
    clashing = crowded = 0
    for exams, count in instance.students.items():
        periods = [solution[exam].period for exam in exams if exam in solution]
        clashing += count * (len(set(periods)) < len(periods))
        crowded += count * bool(_beyond_two_a_day(instance, periods))
    return clashing, crowded


def _conflict(instance: ExamInstance, kind: str, cost: int | None, reason: str, *exams: int) -> Conflict:
    """A conflict of some exams. One with no cost is hard."""
    names = tuple(instance.exams[exam].name for exam in exams)
    detail = f"{' and '.join(names)}: {reason}" if names else reason
    level = "hard" if cost is None else EXAM_COST_LEVELS[kind]
    return Conflict(level, kind, cost or 0, detail, reason, exams=names)


def _own_conflicts(instance: ExamInstance, exam: int, assignment: Assignment) -> Iterator[Conflict]:
    for kind, reason in _broken_alone(instance, exam, assignment):
        yield _conflict(instance, kind, None, reason, exam)
    rooms = ", ".join(instance.rooms[room].name for room, _ in assignment.seats)
    held = f"it is held {instance.periods[assignment.period].name}{f' in {rooms}' if rooms else ''}"
    charges = instance.period_charges(exam, assignment.period) + instance.room_charges(exam, assignment.rooms)
    yield from (_conflict(instance, kind, cost, held, exam) for kind, cost in charges if cost)


def _broken_alone(instance: ExamInstance, exam: int, assignment: Assignment) -> Iterator[tuple[str, str]]:
    sitting, rooms, period = instance.exams[exam], sorted(assignment.rooms), assignment.period
    if reason := instance.why_barred(exam, period):
        yield "period", reason
    seated = sum(count for _, count in assignment.seats)
    if sitting.needs_room and (seated < sitting.size or not rooms):
        yield "room_size", f"it has {counted(seated, 'seat')} for {counted(sitting.size, 'student')}"
    for room in rooms:
        if sitting.rooms is not None and room not in sitting.rooms:
            yield "room_list", f"{instance.rooms[room].name} is not one of its rooms"
        if reason := instance.closed.get((room, period), ""):
            yield "room_closed", reason
    if not sitting.uses_all_rooms and not all(instance.are_close(*pair) for pair in combinations(rooms, 2)):
        yield "split_too_far", "its rooms are too far apart"


def _shared_rooms(instance: ExamInstance, solution: ExamSolution) -> Iterator[Conflict]:
    held = grouped(
        ((period, room), (exam, count)) for exam, (period, seats) in solution.items() for room, count in seats
    )
    for (period, number), sharing in sorted(held.items()):
        room, exams = instance.rooms[number], sorted(exam for exam, _ in sharing)
        where = f"{room.name} {instance.periods[period].name}"
        needed = sum(count * instance.exams[exam].spacing for exam, count in sharing)
        if needed > room.capacity:
            reason = f"{needed} seats are needed in {where}, and it has {room.capacity}"
            yield _conflict(instance, "room_size", None, reason, *exams)
        if len(exams) > 1 and any(instance.exams[exam].is_exclusive for exam in exams):
            yield _conflict(
                instance, "room_clash", None, f"they share {where}, and one must be alone", *exams
            )
        for part in room.parts:
            if inside := [exam for exam, _ in held.get((period, part), ())]:
                reason = f"{where} is in use together with its part {instance.rooms[part].name}"
                yield _conflict(instance, "room_clash", None, reason, *exams, *inside)
        if more := len({instance.exams[exam].minutes for exam in exams}) - 1:
            cost = more * instance.weights.mixed_lengths
            yield _conflict(
                instance, "mixed_lengths", cost, f"they share {where}, and differ in length", *exams
            )


def _broken_constraints(instance: ExamInstance, solution: ExamSolution) -> Iterator[Conflict]:
    wording = {"before": "in that order", "together": "at once", "apart": "in different periods"}
    for constraint in instance.constraints:
        first, second = solution.get(constraint.first), solution.get(constraint.second)
        if first and second and not constraint.holds(first.period, second.period):
            reason = constraint.reason or f"they must be held {wording[constraint.kind]}"
            yield _conflict(instance, "rules", None, reason, constraint.first, constraint.second)


def _students_costs(instance: ExamInstance, solution: ExamSolution) -> Iterator[Conflict]:
    """Each pair that clashes is named. The other costs are totals."""
    between: Counter[tuple[int, int]] = Counter()
    for (a, b), count in sorted(instance.shared_students.items()):
        if a in solution and b in solution:
            periods = solution[a].period, solution[b].period
            if periods[0] != periods[1]:
                between[periods] += count
                continue
            cost = None if instance.is_competition else count * instance.weights.student_clash
            yield _conflict(
                instance, "student_clash", cost, f"they clash for {counted(count, 'student')}", a, b
            )
    totals: Counter[str] = Counter()
    for periods, count in between.items():
        totals.update({kind: count * cost for kind, cost in instance.pair_charges(*periods)})
    for exams, count in instance.students.items() if instance.weights.three_in_a_day else ():
        beyond = _beyond_two_a_day(instance, [solution[exam].period for exam in exams if exam in solution])
        totals["three_in_a_day"] += count * beyond * instance.weights.three_in_a_day
    for kind, cost in sorted(totals.items()):
        yield _conflict(instance, kind, cost, f"{kind.replace('_', ' ')}, all students")


def _beyond_two_a_day(instance: ExamInstance, periods: list[int]) -> int:
    days = [instance.periods[period].day for period in periods]
    return sum(max(0, days.count(day) - 2) for day in set(days))
