"""Seating exams in rooms, with the running cost kept true."""

from ttdb.engine.exams.problem import OUT_OF_REACH, UNPLACED
from ttdb.engine.exams.state import ExamState
from ttdb.engine.runtime.jit import kernel


@kernel
def seat(s: ExamState, exam: int, period: int, value: int, sign: int) -> None:
    """Seats the exam if `sign` is 1, and unseats it if it is -1."""
    s.cost += sign * s.value_cost[value]
    s.value[exam] = value if sign > 0 else UNPLACED
    for index in range(s.load_offsets[value], s.load_offsets[value + 1]):
        slot = period * s.room_count + s.load_room[index]
        s.free[slot] -= sign * s.load[index]
        tally = slot * s.length_count + s.exam_length[exam]
        s.length_tally[tally] += sign
        if s.length_tally[tally] == (1 if sign > 0 else 0):
            s.cost -= s.mixed_lengths * max(0, s.lengths_held[slot] - 1)
            s.lengths_held[slot] += sign
            s.cost += s.mixed_lengths * max(0, s.lengths_held[slot] - 1)


@kernel
def seating_cost(s: ExamState, exam: int, period: int, value: int) -> int:
    """What it would add to seat the exam so, or OUT_OF_REACH if it doesn't fit."""
    cost = int(s.value_cost[value])
    for index in range(s.load_offsets[value], s.load_offsets[value + 1]):
        slot = period * s.room_count + s.load_room[index]
        if s.free[slot] < s.load[index]:
            return OUT_OF_REACH
        if s.lengths_held[slot] and not s.length_tally[slot * s.length_count + s.exam_length[exam]]:
            cost += s.mixed_lengths
    return cost


@kernel
def best_value(s: ExamState, exam: int, period: int, max_cost: int) -> int:
    """The cheapest room value that fits and costs at most so much. Of equal ones, the smallest."""
    best = UNPLACED
    for value in range(s.value_offsets[exam], s.value_offsets[exam + 1]):
        if s.value_cost[value] > max_cost:
            break
        cost = seating_cost(s, exam, period, value)
        if cost <= max_cost:
            best, max_cost = value, cost - 1
    return best


@kernel
def most_saved_in_rooms(s: ExamState, exam: int) -> int:
    """A bound on what the exam could save by being seated anywhere else."""
    value = s.value[exam]
    saving = int(s.value_cost[value] - s.value_cost[s.value_offsets[exam]])
    for index in range(s.load_offsets[value], s.load_offsets[value + 1]):
        saving += s.mixed_lengths * (s.lengths_held[s.period[exam] * s.room_count + s.load_room[index]] > 1)
    return saving


@kernel
def share_a_room(s: ExamState, value: int, other: int) -> bool:
    for index in range(s.load_offsets[value], s.load_offsets[value + 1]):
        for theirs in range(s.load_offsets[other], s.load_offsets[other + 1]):
            if s.load_room[index] == s.load_room[theirs]:
                return True
    return False
