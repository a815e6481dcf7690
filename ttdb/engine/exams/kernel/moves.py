"""The moves that annealing makes on exams. Each keeps every hard constraint.

A Kempe chain is a set of exams in two periods that share no student with the rest of those periods, so its
halves can trade periods with no new clash (Thompson and Dowsland, 1998). Its exams are then seated again,
largest first.
"""

from ttdb.engine.exams.kernel.periods import bit_of, enter, leave, load_day
from ttdb.engine.exams.kernel.rooms import best_value, most_saved_in_rooms, seat, seating_cost, share_a_room
from ttdb.engine.exams.parameters import EXAM_PARAMS
from ttdb.engine.exams.problem import OUT_OF_REACH, UNPLACED, WORD
from ttdb.engine.exams.state import ExamState
from ttdb.engine.runtime.bits import lowest_bit
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import bernoulli, random_index, randrange


@kernel
def _is_chained(s: ExamState, exam: int) -> bool:
    return bool(s.chain_bits[exam // WORD] & bit_of(exam))


@kernel
def _chain(s: ExamState, exam: int) -> None:
    """Adds the exam to the chain, with those that are held together with it."""
    other = exam
    while not _is_chained(s, other):
        if s.period[other] != UNPLACED:
            s.chain_bits[other // WORD] |= bit_of(other)
            s.chain[s.chain_size] = other
            s.chain_size += 1
        other = s.next_together[other]


@kernel
def _chain_period(s: ExamState, period: int) -> None:
    for index in range(s.member_count[period]):
        _chain(s, s.member[period * s.exam_count + index])


@kernel
def _clear_chain(s: ExamState) -> None:
    for index in range(s.chain_size):
        s.chain_bits[s.chain[index] // WORD] = 0
    s.chain_size = 0


@kernel
def _close_chain(s: ExamState, both: int, longest: int) -> bool:
    """Grows the chain into a Kempe chain of the periods that add up to `both`, unless it gets too long."""
    index = 0
    while index < s.chain_size:
        exam = s.chain[index]
        target = both - s.period[exam]
        cell = exam * s.period_count + target
        if s.chain_size > longest or not s.is_allowed[cell]:
            return False
        if s.shared[cell] or s.blockers[cell]:
            for word in range(s.word_count):
                met = (
                    s.neighbour_bits[exam * s.word_count + word] & s.member_bits[target * s.word_count + word]
                )
                while met & ~s.chain_bits[word]:
                    _chain(s, word * WORD + lowest_bit(met & ~s.chain_bits[word]))
        index += 1
    return True


@kernel
def _period_delta(s: ExamState, both: int, is_closed: bool) -> int:
    """What the chain's trading periods would add to the costs of periods, or OUT_OF_REACH if it may not."""
    delta, count = 0, s.period_count
    for index in range(s.chain_size):
        exam = s.chain[index]
        here = s.period[exam]
        target, row = both - here, exam * count
        if not s.is_allowed[row + target] or (not is_closed and s.blockers[row + target]):
            return OUT_OF_REACH
        for order in range(s.order_offsets[exam], s.order_offsets[exam + 1]):
            other = s.order_other[order]
            there = both - s.period[other] if _is_chained(s, other) else s.period[other]
            if there != UNPLACED and (there - target) * s.order_sign[order] <= 0:
                return OUT_OF_REACH
        # The table takes the others to stay. Two exams of the chain stay as far apart as they are.
        crossing = s.shared[row + target] if is_closed else 0
        if s.shared[row + here] and s.chain_size > 1:
            for link in range(s.neighbour_offsets[exam], s.neighbour_offsets[exam + 1]):
                other = s.neighbour[link]
                crossing -= s.neighbour_students[link] * (s.period[other] == here and _is_chained(s, other))
        delta += s.period_cost[row + target] - s.period_cost[row + here]
        delta -= crossing * (s.pair_cost[here * count + here] - s.pair_cost[here * count + target])
    return delta


@kernel
def _unseat_chain(s: ExamState, first: int) -> None:
    """Unseats the chain, and sorts it from `first` on, largest first."""
    for index in range(s.chain_size):
        exam = s.chain[index]
        s.former_value[exam] = s.value[exam]
        seat(s, exam, s.period[exam], s.value[exam], -1)
        while index > first and s.exam_size[s.chain[index - 1]] < s.exam_size[exam]:
            s.chain[index] = s.chain[index - 1]
            index -= 1
        s.chain[index] = exam


@kernel
def _seat_chain(s: ExamState, both: int, first: int, max_cost: int, keeps_rooms: bool) -> bool:
    """Seats the chain from `first` on in its new periods, or undoes it all if that passes `max_cost`."""
    least = 0
    for index in range(first, s.chain_size):
        least += s.value_cost[s.value_offsets[s.chain[index]]]
    seated = first
    while seated < s.chain_size:
        exam = s.chain[seated]
        target, value = both - s.period[exam], s.former_value[exam]
        least -= s.value_cost[s.value_offsets[exam]]
        if not keeps_rooms or seating_cost(s, exam, target, value) == OUT_OF_REACH:
            value = best_value(s, exam, target, max_cost - s.cost - least)
        if value == UNPLACED:
            break
        seat(s, exam, target, value, 1)
        seated += 1
    if seated == s.chain_size and s.cost <= max_cost:
        return True
    for index in range(seated):
        exam = s.chain[index]
        seat(s, exam, both - s.period[exam], s.value[exam], -1)
    for index in range(s.chain_size):
        exam = s.chain[index]
        seat(s, exam, s.period[exam], s.former_value[exam], 1)
    return False


@kernel
def _shift_days(s: ExamState, both: int, sign: int) -> None:
    for index in range(s.chain_size if s.three_in_a_day else 0):
        exam = s.chain[index]
        if s.period_day[s.period[exam]] != s.period_day[both - s.period[exam]]:
            load_day(s, exam, s.period[exam], -sign)
            load_day(s, exam, both - s.period[exam], sign)


@kernel
def _trade_periods(s: ExamState, both: int, max_delta: int, is_closed: bool, keeps_rooms: bool) -> None:
    """Moves each exam of the chain to the other period, if that adds at most `max_delta`."""
    delta = _period_delta(s, both, is_closed)
    if delta == OUT_OF_REACH:
        return
    saving, relieved = 0, 0
    for index in range(s.chain_size):
        exam = s.chain[index]
        saving += most_saved_in_rooms(s, exam)
        if s.period_day[s.period[exam]] != s.period_day[both - s.period[exam]]:
            relieved += s.crowded[exam * s.day_count + s.period_day[s.period[exam]]]
    if delta - saving - s.three_in_a_day * relieved > max_delta:
        return
    max_cost = s.cost + max_delta - delta
    _shift_days(s, both, 1)
    if s.cost - saving <= max_cost:
        _unseat_chain(s, 0)
        if _seat_chain(s, both, 0, max_cost, keeps_rooms):
            for index in range(s.chain_size):
                exam = s.chain[index]
                target = both - s.period[exam]
                leave(s, exam)
                enter(s, exam, target)
            return
    _shift_days(s, both, -1)


@kernel
def _random_member(s: ExamState, period: int) -> int:
    return int(s.member[period * s.exam_count + randrange(s, s.member_count[period])])


@kernel
def _change_rooms(s: ExamState, exam: int, max_delta: int) -> None:
    """The exam takes a room value at random, and those in its rooms take the best that are left."""
    period, value = s.period[exam], random_index(s, s.value_offsets, exam)
    if value == s.value[exam]:
        return
    max_cost = s.cost + max_delta
    s.chain[0], s.chain_size = exam, 1
    if seating_cost(s, exam, period, value) > s.value_cost[value]:
        for index in range(s.member_count[period]):
            other = s.member[period * s.exam_count + index]
            if other != exam and share_a_room(s, value, s.value[other]):
                s.chain[s.chain_size] = other
                s.chain_size += 1
    _unseat_chain(s, 1)
    if seating_cost(s, exam, period, value) == OUT_OF_REACH:
        value = s.former_value[exam]
    seat(s, exam, period, value, 1)
    _seat_chain(s, 2 * period, 1, max_cost, False)


@kernel
def move_exam(s: ExamState, exam: int, max_delta: int) -> None:
    """Tries one move that starts from the exam."""
    _clear_chain(s)
    here, target, kind = s.period[exam], randrange(s, s.period_count), randrange(s, 1000)
    both = here + target
    if target == here or kind < EXAM_PARAMS.room_moves:
        _change_rooms(s, exam, max_delta)
        return
    _chain(s, exam)
    kind -= EXAM_PARAMS.room_moves
    if kind < EXAM_PARAMS.period_swaps:
        _chain_period(s, here)
        _chain_period(s, target)
        _trade_periods(s, both, max_delta, True, True)
        return
    kind -= EXAM_PARAMS.period_swaps
    if kind < s.shifts:
        _trade_periods(s, both, max_delta, False, False)
        return
    if kind - s.shifts < EXAM_PARAMS.double_chains and s.member_count[target]:
        _chain(s, _random_member(s, target))
    longest = s.exam_count if bernoulli(s, EXAM_PARAMS.long_chain_percent) else EXAM_PARAMS.short_chain
    if _close_chain(s, both, longest):
        _trade_periods(s, both, max_delta, True, False)
