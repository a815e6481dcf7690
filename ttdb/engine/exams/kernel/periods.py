"""Putting exams into periods and taking them out, with the running cost and the tables kept true."""

import numpy as np

from ttdb.engine.exams.problem import UNPLACED, WORD
from ttdb.engine.exams.state import ExamState
from ttdb.engine.runtime.jit import kernel


@kernel
def bit_of(exam: int) -> int:
    return int(np.int64(1) << np.int64(exam % WORD))


@kernel
def load_day(s: ExamState, exam: int, period: int, sign: int) -> None:
    """Adds the exam to its students' day if `sign` is 1, and takes it off if it is -1."""
    day, beyond = s.period_day[period], 0
    for index in range(s.group_offsets[exam], s.group_offsets[exam + 1]):
        group = s.group[index]
        before = s.day_load[group * s.day_count + day]
        s.day_load[group * s.day_count + day] = before + sign
        beyond += s.group_size[group] * (max(before, before + sign) > 2)
        if max(before, before + sign) == 3:
            for other in range(s.group_exam_offsets[group], s.group_exam_offsets[group + 1]):
                s.crowded[s.group_exam[other] * s.day_count + day] += sign * s.group_size[group]
    s.cost += sign * beyond * s.three_in_a_day


@kernel
def _tell_neighbours(s: ExamState, exam: int, period: int, sign: int) -> None:
    count = s.period_count
    first, width = s.window_start[period], s.window_end[period] - s.window_start[period]
    table, pair_cost, pairs = s.period_cost, s.pair_cost, period * count + first
    for index in range(s.neighbour_offsets[exam], s.neighbour_offsets[exam + 1]):
        row, students = s.neighbour[index] * count, sign * s.neighbour_students[index]
        s.shared[row + period] += students
        s.blockers[row + period] += sign * s.must_be_apart[index]
        for step in range(width):
            table[row + first + step] += students * pair_cost[pairs + step]


@kernel
def enter(s: ExamState, exam: int, period: int) -> None:
    s.cost += s.period_cost[exam * s.period_count + period]
    s.period[exam], s.member_index[exam] = period, s.member_count[period]
    s.member[period * s.exam_count + s.member_count[period]] = exam
    s.member_count[period] += 1
    s.member_bits[period * s.word_count + exam // WORD] ^= bit_of(exam)
    _tell_neighbours(s, exam, period, 1)


@kernel
def leave(s: ExamState, exam: int) -> None:
    period = s.period[exam]
    s.cost -= s.period_cost[exam * s.period_count + period]
    s.member_count[period] -= 1
    last = s.member[period * s.exam_count + s.member_count[period]]
    s.member[period * s.exam_count + s.member_index[exam]], s.member_index[last] = last, s.member_index[exam]
    s.member_bits[period * s.word_count + exam // WORD] ^= bit_of(exam)
    s.period[exam] = UNPLACED
    _tell_neighbours(s, exam, period, -1)
