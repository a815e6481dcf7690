"""Small examination problems that use every rule, drawn from a seed."""

from collections import Counter
from random import Random

from ttdb.problem.exams.instance import Assignment, ExamConstraint, ExamInstance, ExamRoom, Period, Sitting
from ttdb.settings import ExamWeights

LIMITS = {"spread_periods": 5, "large_exams": 5, "late_periods": 3, "split_minutes": 8}


def random_exams(seed):
    random = Random(seed)
    # Some have more exams than a word has bits.
    count, room_count = random.choice([1, 6, 15, 70]), random.randint(1, 7)
    periods = [
        Period(f"period {number}", number // 4, random.choice([120, 180, 180]), random.randrange(3))
        for number in range(random.randint(1, 12))
    ]
    rooms = [
        ExamRoom(f"room {number}", random.choice([0, 6, 10, 30]), random.choice("ABC"), random.randrange(3))
        for number in range(room_count)
    ]
    if room_count > 2:
        rooms[0] = rooms[0]._replace(parts=(1, 2))

    def some(population, most):
        return random.sample(range(population), min(population, random.randint(0, most)))

    def maybe(value):
        return value if random.random() < 0.15 else None

    students = Counter(tuple(sorted(some(count, 4))) for _ in range(2 * count))
    exams = []
    for exam in range(count):
        allowed = maybe(frozenset(some(room_count, 3)))
        start = Assignment(random.randrange(len(periods)), tuple((room, 1) for room in some(room_count, 2)))
        sitting = Sitting(
            f"exam {exam}",
            size=sum(number for taken, number in students.items() if exam in taken)
            * random.choice([0, 1, 1, 3]),
            minutes=random.choice([60, 120, 180]),
            spacing=maybe(2) or 1,
            needs_room=not maybe(True),
            rooms=allowed,
            uses_all_rooms=bool(allowed) and random.random() < 0.5,
            is_exclusive=bool(maybe(True)),
            barred=dict.fromkeys(some(len(periods), 2), "it is barred"),
            unwelcome=dict.fromkeys(some(len(periods), 2), 1),
            own_room=random.choice([None, random.randrange(room_count)]),
            initial=start if seed % 3 == 0 else None,
        )
        exams.append(sitting)
    weights = {name: random.randint(0, LIMITS.get(name, 40)) for name in ExamWeights.model_fields}
    pairs = (random.sample(range(count), 2) for _ in range(count // 3))
    return ExamInstance(
        exams,
        periods,
        rooms,
        students,
        ExamWeights(**weights),
        [ExamConstraint(a, random.choice(["before", "together", "apart"]), b) for a, b in pairs],
        {(random.randrange(room_count), random.randrange(len(periods))): "it is closed" for _ in range(3)},
        walk=lambda a, b: 4 * abs(ord(a) - ord(b)),
        is_competition=seed % 4 == 1,
    )
