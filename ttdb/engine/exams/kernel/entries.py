"""The kernel's entry points. Each takes the address of a Handle."""

from ttdb.engine.exams.kernel.construction import assign, in_the_way, insert
from ttdb.engine.exams.kernel.moves import move_exam
from ttdb.engine.exams.kernel.rooms import seating_cost
from ttdb.engine.exams.problem import OUT_OF_REACH, UNPLACED
from ttdb.engine.exams.state import state_at
from ttdb.engine.runtime.jit import entry
from ttdb.engine.runtime.rng import metropolis_threshold, randrange


@entry
def load(address: int) -> None:
    """Takes whatever is legal of the timetable in the `given_` arrays."""
    s = state_at(address)
    for index in range(s.placeable_count):
        exam = s.placeable[index]
        period, value = s.given_period[exam], s.given_value[exam]
        if period == UNPLACED or value == UNPLACED or not s.is_allowed[exam * s.period_count + period]:
            continue
        if not in_the_way(s, exam, period, False) and seating_cost(s, exam, period, value) < OUT_OF_REACH:
            assign(s, exam, period, value)


@entry
def complete(address: int, moves: int, until: int) -> None:
    """Places exams, hardest first, until at most `until` are unplaced or the moves are spent."""
    s = state_at(address)
    last, index = s.moves + moves, 0
    while s.unplaced_count > until and s.moves < last:
        if s.period[s.placeable[index]] == UNPLACED:
            s.moves += 1
            insert(s, s.placeable[index])
        index = (index + 1) % s.placeable_count


@entry
def anneal(address: int, moves: int, temperature: float) -> None:
    s = state_at(address)
    for _ in range(moves):
        exam, before = s.placeable[randrange(s, s.placeable_count)], s.cost
        if s.period[exam] != UNPLACED:
            move_exam(s, exam, metropolis_threshold(s, temperature))
        if s.cost > before:
            s.uphill_count += 1
            s.uphill_total += s.cost - before
    s.moves += moves
