"""One worker's simulated annealing, a round at a time."""

import threading
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ttdb.engine.budget import Budget
from ttdb.engine.cooling import Chain, Schedule
from ttdb.engine.kernel.moves import Bias
from ttdb.engine.problem import Costs, Problem
from ttdb.engine.search import Search, Standing
from ttdb.engine.state import Solution
from ttdb.engine.temperatures import FROZEN
from ttdb.model.schedule import TracePoint
from ttdb.model.settings import AnnealSettings

# After this share of the budget, what is still unplaced no longer pushes others out at any price.
_INSISTING_SHARE = 0.7
# With `lectures_first`, only lectures move during this share.
_LECTURES_SHARE = 0.25
_QUENCH_FROM = 0.93
P = {"wander": 5, "student_share": 0.2, "student_heat": 1.0, "chain": 1.0}


class Scored(NamedTuple):
    standing: Standing
    solution: Solution


@dataclass
class Walker:
    """All that a worker carries from one round to the next."""

    current: Scored
    best: Scored
    urgency: Costs
    cooling: Schedule
    # Of the last round alone:
    moves: int = 0
    completed_after: float | None = None
    trace: list[TracePoint] = field(default_factory=list)


class Round(NamedTuple):
    """The stretch of the annealing budget from `first` to `last`, and what it comes to."""

    first: float
    last: float
    seconds: float
    moves: int | None
    seed: int
    settings: AnnealSettings


def chain_length(problem: Problem, settings: AnnealSettings) -> int:
    """In step with the neighbourhood, and long enough that relinking the students is a small part."""
    return settings.chain_length or int(
        P["chain"] * max(200, 4 * problem.placeable_count, len(problem.seat_request) // 3)
    )


def _quenched(temperature: float, position: float) -> float:
    """Whatever the cooling schedule, the end of the budget freezes the smallest costs too."""
    depth = max(0.0, (position - _QUENCH_FROM) / (1 - _QUENCH_FROM))
    return float(temperature * (min(FROZEN, temperature) / temperature) ** depth)


def run_round(problem: Problem, walker: Walker, plan: Round, stop: threading.Event | None = None) -> Walker:
    budget = Budget(plan.seconds, plan.moves, stop)
    search = Search(problem, plan.seed)
    search.adopt(walker.current.solution)
    walker = replace(walker, cooling=deepcopy(walker.cooling), completed_after=None, trace=[])
    if plan.first < _INSISTING_SHARE:
        search.urgency[:] = walker.urgency
    length, position, used = chain_length(problem, plan.settings), plan.first, 0.0
    bias = Bias[plan.settings.swap_bias.upper().replace("-", "_")]
    while used < 1:
        temperature = _quenched(walker.cooling.temperature, position)
        moves = length if plan.moves is None else min(length, plan.moves - search.moves)
        search.move_students(
            int(moves * P["student_share"]),
            min(problem.hottest_for_students, temperature * P["student_heat"]),
            int(P["wander"]) * problem.drops_clashes,
        )
        deviation = search.move_events(
            moves,
            temperature,
            insisting=position < _INSISTING_SHARE,
            bias=bias,
            lectures_only=plan.settings.lectures_first and position < _LECTURES_SHARE,
        )
        standing = search.standing()
        if improved := standing < walker.best.standing:
            walker.best = Scored(standing, search.solution())
        if walker.completed_after is None and search.is_complete():
            walker.completed_after = budget.elapsed
        used = budget.used(search.moves)
        before, position = position, plan.first + used * (plan.last - plan.first)
        best_cost = walker.best.standing.cost
        walker.cooling.advance(Chain(deviation, best_cost, improved, position - before, 1 - position))
        heat = (deviation / temperature) ** 2
        point = TracePoint(
            budget.elapsed,
            search.moves,
            temperature,
            standing.cost,
            best_cost,
            standing.unplaced_meetings,
            heat,
        )
        walker.trace.append(point)
    walker.current = Scored(search.standing(), search.solution())
    walker.urgency, walker.moves = search.urgency.copy(), search.moves
    return walker
