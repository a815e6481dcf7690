"""An examination timetable under search, with the running totals that make a move cheap to evaluate."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ttdb.engine.exams.problem import UNPLACED, ExamProblem
from ttdb.engine.runtime.arrays import Costs, Ints
from ttdb.engine.runtime.jit import KernelState, register_state


class ExamValues(NamedTuple):
    """Each exam's period and room value."""

    period: Ints
    value: Ints


@dataclass
class ExamState(ExamProblem, KernelState):
    """A problem, and a timetable for it that breaks no hard constraint."""

    cost: int
    moves: int
    # Of the exams that are placeable.
    unplaced_count: int
    period: Ints
    value: Ints
    given_period: Ints
    given_value: Ints

    # Exam by period: what it would cost there, the students whom it shares with those there, and how many of
    # those it must be apart from.
    period_cost: Costs
    shared: Ints
    blockers: Ints
    # The exams in each period, as a list and as a set of bits.
    member_count: Ints
    member: Ints
    member_index: Ints
    member_bits: Costs
    # Group by day: how many exams its students have.
    day_load: Ints
    # Exam by day: how many of its students have three or more then.
    crowded: Ints
    # Period by room: the load that it can still bear, and how many lengths of exam it holds, and of each.
    free: Costs
    lengths_held: Ints
    length_tally: Ints

    # The exams of the move in hand, as a list and as a set of bits, and the room values that they left.
    chain_size: int
    chain: Ints
    chain_bits: Costs
    former_value: Ints
    # How hard each exam has proved to place, and exam by period, the move until which it may not return.
    difficulty: Costs
    tabu_until: Costs
    # The increases in cost that were accepted.
    uphill_count: int
    uphill_total: int


state_at = register_state(ExamState)


def new_state(problem: ExamProblem, seed: int) -> ExamState:
    """A state in which nothing is placed."""
    exams, periods, rooms = problem.exam_count, problem.period_count, problem.room_count

    def ints(length: int, fill: int = 0) -> Ints:
        return np.full(length, fill, np.int32)

    return ExamState(
        **vars(problem),
        random=seed,
        cost=0,
        moves=0,
        unplaced_count=problem.placeable_count,
        period=ints(exams, UNPLACED),
        value=ints(exams, UNPLACED),
        given_period=ints(exams),
        given_value=ints(exams),
        period_cost=problem.base_cost.copy(),
        shared=ints(exams * periods),
        blockers=ints(exams * periods),
        member_count=ints(periods),
        member=ints(periods * exams),
        member_index=ints(exams),
        member_bits=np.zeros(periods * problem.word_count, np.int64),
        day_load=ints(len(problem.group_size) * problem.day_count),
        crowded=ints(exams * problem.day_count),
        free=problem.capacity.copy(),
        lengths_held=ints(periods * rooms),
        length_tally=ints(periods * rooms * problem.length_count),
        chain_size=0,
        chain=ints(exams),
        chain_bits=np.zeros(problem.word_count, np.int64),
        former_value=ints(exams),
        difficulty=np.ones(exams, np.int64),
        tabu_until=np.zeros(exams * periods, np.int64),
        uphill_count=0,
        uphill_total=0,
    )
