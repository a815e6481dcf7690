"""An examination problem as flat arrays, laid out as in `ttdb.engine.classes.problem`."""

from dataclasses import dataclass

from ttdb.engine.runtime.arrays import Bytes, Costs, Ints

UNPLACED = -1
WORD = 64
# More than any move can afford.
OUT_OF_REACH = 1 << 60


@dataclass
class ExamProblem:
    """A compiled examination instance."""

    exam_count: int
    period_count: int
    room_count: int
    # The exams that have a period and a room value, hardest first.
    placeable_count: int
    placeable: Ints

    # Exam by period: whether it may be held then, and what that costs by itself.
    is_allowed: Bytes
    base_cost: Costs
    # Period by period: what a student pays for an exam in each. A row is 0 outside its window.
    pair_cost: Costs
    window_start: Ints
    window_end: Ints

    # Neighbours share students, or must be apart. They are also kept as sets of bits, exam by word.
    neighbour_offsets: Ints
    neighbour: Ints
    neighbour_students: Ints
    must_be_apart: Bytes
    word_count: int
    neighbour_bits: Costs
    # Exams that are held together form a ring.
    next_together: Ints
    # The exams that one must be held before or after. The sign is that of the other's period less its own.
    order_offsets: Ints
    order_other: Ints
    order_sign: Ints

    # Students with the same exams are one group. Only those with three or more are listed.
    group_offsets: Ints
    group: Ints
    group_size: Ints
    group_exam_offsets: Ints
    group_exam: Ints
    day_count: int
    period_day: Ints
    three_in_a_day: int
    # Of a thousand moves.
    shifts: int

    # A room value is a room, or several, that an exam may take, cheapest first. It puts a load on each.
    value_offsets: Ints
    value_cost: Costs
    load_offsets: Ints
    load_room: Ints
    load: Costs
    # Period by room: the load that it bears. It is 0 where the room is closed.
    capacity: Costs
    exam_size: Ints
    length_count: int
    exam_length: Ints
    mixed_lengths: int
