"""One worker's simulated annealing, a round at a time."""

import math
import threading
from copy import deepcopy
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import NamedTuple

from ttdb.engine import rules
from ttdb.engine.budget import Budget
from ttdb.engine.cooling import Chain, Schedule, specific_heat
from ttdb.engine.kernel.moves import Bias
from ttdb.engine.problem import Costs, Problem
from ttdb.engine.search import Search, Standing
from ttdb.engine.state import Solution
from ttdb.engine.temperatures import FROZEN
from ttdb.model.schedule import TracePoint
from ttdb.settings import AnnealSettings, Start

# After this share of the budget, what is still unplaced no longer pushes others out at any price.
_INSISTING_SHARE = 0.7
# With `lectures_first`, only lectures move during this share.
_LECTURES_SHARE = 0.25
_QUENCH_FROM = 0.93
# New clashes are eased (`kernel/easing.py`) in full at first, and not at all after this share.
_EASING_UNTIL = 0.8
_EASING_FADES_OVER = 0.35
# The students' turn between two chains: its most moves, as a share of a chain's, and its temperature.
_STUDENT_MOVES = 0.5
_STUDENT_HEAT = 0.25
# The percentage of requests with no clash that are tried too. In ITC 2019 only clashes cost, and trying
# the others scatters students who are alike.
_WANDERING = 5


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
    number: int = 0
    # If set, it begins its next round from a first schedule of its own, made in this way.
    fresh_start: Start | None = None
    # Of the last round alone:
    mean_total: float = math.inf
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


def usual_chain_length(problem: Problem) -> int:
    """In step with the neighbourhood, and long enough that relinking the students is a small part."""
    return max(200, 4 * problem.placeable_count, len(problem.seat_request) // 3)


def chain_length(problem: Problem, settings: AnnealSettings) -> int:
    return settings.chain_length or usual_chain_length(problem)


def first_search(problem: Problem, start: Start, seed: int) -> Search:
    if start == "rules":
        return rules.first_schedule(problem, None, seed)
    search = Search(problem, seed)
    search.scatter()
    search.fill_sections()
    return search


def run_round(problem: Problem, walker: Walker, plan: Round, stop: threading.Event | None = None) -> Walker:
    budget = Budget(plan.seconds, plan.moves, stop)
    if walker.fresh_start:
        search = first_search(problem, walker.fresh_start, plan.seed)
    else:
        search = Search(problem, plan.seed)
        search.adopt(walker.current.solution)
    walker = replace(
        walker, cooling=deepcopy(walker.cooling), fresh_start=None, completed_after=None, trace=[]
    )
    if plan.first < _INSISTING_SHARE:
        search.urgency[:] = walker.urgency
    length, position, used = chain_length(problem, plan.settings), plan.first, 0.0
    totals = []
    while used < 1:
        temperature = _quenched(walker.cooling.temperature, position)
        moves = length if plan.moves is None else min(length, plan.moves - search.moves)
        deviation = _run_chain(search, moves, temperature, position, plan.settings)
        standing = search.standing()
        totals.append(standing.total)
        if improved := standing < walker.best.standing:
            walker.best = Scored(standing, search.solution())
        if walker.completed_after is None and not standing.unplaced_meetings:
            walker.completed_after = budget.elapsed
        used = budget.used(search.moves)
        before, position = position, plan.first + used * (plan.last - plan.first)
        best_cost = walker.best.standing.cost
        walker.cooling.advance(Chain(deviation, best_cost, improved, position - before, 1 - position))
        point = TracePoint(
            seconds=budget.elapsed,
            moves=search.moves,
            temperature=temperature,
            cost=standing.cost,
            best_cost=best_cost,
            unplaced=standing.unplaced_meetings,
            specific_heat=specific_heat(deviation, temperature),
        )
        walker.trace.append(point)
    walker.current = Scored(search.standing(), search.solution())
    walker.mean_total = fmean(totals[len(totals) // 3 :])
    walker.urgency, walker.moves = search.urgency.copy(), search.moves
    return walker


def _run_chain(
    search: Search, moves: int, temperature: float, position: float, settings: AnnealSettings
) -> float:
    """The students' turn, then the events'. Gives the deviation of the cost."""
    problem = search.problem
    student_temperature = min(temperature * _STUDENT_HEAT, problem.hottest_for_students)
    search.move_students(int(moves * _STUDENT_MOVES), student_temperature, _WANDERING * problem.drops_clashes)
    return search.move_events(
        moves,
        temperature,
        easing=_easing(position),
        insisting=position < _INSISTING_SHARE,
        bias=Bias[settings.swap_bias.upper().replace("-", "_")],
        lectures_only=settings.lectures_first and position < _LECTURES_SHARE,
    )


def _easing(position: float) -> float:
    return min(1.0, max(0.0, (_EASING_UNTIL - position) / _EASING_FADES_OVER))


def _quenched(temperature: float, position: float) -> float:
    """Whatever the cooling schedule, the end of the budget freezes the smallest costs too."""
    depth = max(0.0, (position - _QUENCH_FROM) / (1 - _QUENCH_FROM))
    return float(temperature * (min(FROZEN, temperature) / temperature) ** depth)
