"""Finding a place for every exam: a tabu search over partial timetables.

An unplaced exam takes the period where those that it must eject are the least difficult. An exam grows more
difficult whenever it has to eject, as in the breakout method, so the hard ones end up keeping their places.
"""

from ttdb.engine.exams.kernel.periods import enter, leave, load_day
from ttdb.engine.exams.kernel.rooms import best_value, seat, seating_cost, share_a_room
from ttdb.engine.exams.parameters import EXAM_PARAMS
from ttdb.engine.exams.problem import OUT_OF_REACH, UNPLACED
from ttdb.engine.exams.state import ExamState
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import random_index, randrange


@kernel
def assign(s: ExamState, exam: int, period: int, value: int) -> None:
    enter(s, exam, period)
    load_day(s, exam, period, 1)
    seat(s, exam, period, value, 1)
    s.unplaced_count -= 1


@kernel
def _eject(s: ExamState, exam: int) -> None:
    period = s.period[exam]
    seat(s, exam, period, s.value[exam], -1)
    load_day(s, exam, period, -1)
    leave(s, exam)
    s.unplaced_count += 1
    s.tabu_until[exam * s.period_count + period] = s.moves + 1 + randrange(s, EXAM_PARAMS.tabu_tenure)


@kernel
def in_the_way(s: ExamState, exam: int, period: int, ejects: bool) -> int:
    """The difficulty of all that a constraint would not let stay if the exam were in the period."""
    count = 0
    if s.blockers[exam * s.period_count + period]:
        for index in range(s.neighbour_offsets[exam], s.neighbour_offsets[exam + 1]):
            if s.must_be_apart[index] and s.period[s.neighbour[index]] == period:
                s.chain[count] = s.neighbour[index]
                count += 1
    total = 0
    for index in range(count):
        total += s.difficulty[s.chain[index]]
        if ejects:
            _eject(s, s.chain[index])
    for index in range(s.order_offsets[exam], s.order_offsets[exam + 1]):
        other = s.order_other[index]
        if s.period[other] != UNPLACED and (s.period[other] - period) * s.order_sign[index] <= 0:
            total += s.difficulty[other]
            if ejects:
                _eject(s, other)
    other = s.next_together[exam]
    while other != exam:
        if s.period[other] != UNPLACED and s.period[other] != period:
            total += s.difficulty[other]
            if ejects:
                _eject(s, other)
        other = s.next_together[other]
    return total


@kernel
def _open_value(s: ExamState, exam: int, period: int) -> int:
    """A room value, drawn at random, whose rooms are open in the period."""
    first, count = s.value_offsets[exam], s.value_offsets[exam + 1] - s.value_offsets[exam]
    start = random_index(s, s.value_offsets, exam) - first
    for step in range(count):
        value, is_open = first + (start + step) % count, True
        for index in range(s.load_offsets[value], s.load_offsets[value + 1]):
            is_open &= s.capacity[period * s.room_count + s.load_room[index]] > 0
        if is_open:
            return int(value)
    return UNPLACED


@kernel
def _occupant(s: ExamState, period: int, value: int) -> int:
    """The least difficult exam in the value's rooms, give or take chance."""
    found, least = UNPLACED, OUT_OF_REACH
    for index in range(s.member_count[period]):
        other = s.member[period * s.exam_count + index]
        if share_a_room(s, value, s.value[other]):
            difficulty = s.difficulty[other] + randrange(s, s.difficulty[other] + 1)
            if difficulty < least:
                found, least = other, difficulty
    return found


@kernel
def insert(s: ExamState, exam: int) -> None:
    """Places the exam, and ejects whatever is in its way."""
    best, least, cheapest = UNPLACED, OUT_OF_REACH, OUT_OF_REACH
    start = randrange(s, s.period_count)
    for step in range(s.period_count):
        period = (start + step) % s.period_count
        cell = exam * s.period_count + period
        if not s.is_allowed[cell]:
            continue
        harm, cost = in_the_way(s, exam, period, False), s.period_cost[cell]
        if harm > least:
            continue
        value = best_value(s, exam, period, OUT_OF_REACH - 1)
        if value == UNPLACED:
            harm += s.difficulty[_occupant(s, period, _open_value(s, exam, period))]
        else:
            cost += seating_cost(s, exam, period, value)
        if harm and s.tabu_until[cell] > s.moves:
            harm += OUT_OF_REACH // 2
        if harm < least or (harm == least and not harm and cost < cheapest):
            best, least, cheapest = period, harm, cost
    s.difficulty[exam] += least > 0
    in_the_way(s, exam, best, True)
    wanted = _open_value(s, exam, best)
    while best_value(s, exam, best, OUT_OF_REACH - 1) == UNPLACED:
        _eject(s, _occupant(s, best, wanted))
    assign(s, exam, best, best_value(s, exam, best, OUT_OF_REACH - 1))
