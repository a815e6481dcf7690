"""Fits the first and last temperature to a problem, so that nobody has to tune them."""

import math

import numpy as np

from ttdb.engine.classes.problem import Problem
from ttdb.engine.classes.search import Search
from ttdb.engine.classes.skeleton import skeleton_of
from ttdb.engine.classes.state import Solution
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.population import Opening
from ttdb.settings import AnnealSettings


def fit_temperatures(
    problem: Problem, solution: Solution, moves: int, settings: AnnealSettings
) -> tuple[float, float]:
    """The first and last temperature, fitted by trial chains of `moves` moves unless they are set."""
    start = settings.start_temperature
    if start is None:
        fitted = _peak_uphill_temperature(problem, solution, moves) / PARAMS.peak_over_start
        start = max(fitted, problem.coldest_start, settings.end_temperature or PARAMS.frozen)
    end = max(min(start / PARAMS.start_over_end, problem.hottest_end), PARAMS.frozen)
    return start, min(start, settings.end_temperature or end)


def fit_opening(problem: Problem, start: float, end: float) -> tuple[Opening | None, float]:
    """The opening that the problem calls for, if any, and the temperature at which to go on from it."""
    hottest = max(start, problem.melting_point)
    if problem.is_fresh and skeleton_of(problem).drawn_count:
        opening = Opening(PARAMS.skeleton_share, hottest, start / PARAMS.skeleton_cooling, is_partial=True)
        return opening, max(end, start / PARAMS.after_skeleton)
    if hottest > start * PARAMS.melting_over_start:
        return Opening(PARAMS.melting_share, hottest, start, is_partial=False), start
    return None, start


def _peak_uphill_temperature(problem: Problem, solution: Solution, moves: int) -> float:
    """Heats a copy of the schedule, and finds where most moves raise the cost by about the temperature.

    Colder than that, such moves are refused. Hotter, the costs at stake are too small to matter.
    """
    search = Search(problem, 0)
    search.load(solution)
    temperatures, uphill_moves = [], []
    for step in range(int(math.log2(max(problem.hottest_start, 1) / PARAMS.frozen)) + 1):
        temperatures.append(PARAMS.frozen * 2**step)
        search.move_events(moves, temperatures[-1], escalate_penalties=False)
        uphill_moves.append(search.scalars.uphill_moves)
    weights = np.square(uphill_moves, dtype=np.float64)
    if not weights.any():
        return float(temperatures[-1])
    return float(np.exp(np.average(np.log(temperatures), weights=weights)))
