"""Fits the first and last temperature to a problem, so that nobody has to tune them."""

import math

import numpy as np

from ttdb.engine.problem import Problem
from ttdb.engine.search import Search
from ttdb.engine.state import Solution
from ttdb.settings import AnnealSettings

# Costs are whole numbers, so below this hardly any rise is accepted.
FROZEN = 0.1
_START_BELOW_BUSIEST = 2
_START_OVER_END = 35


def fit_temperatures(
    problem: Problem, solution: Solution, moves: int, settings: AnnealSettings
) -> tuple[float, float]:
    """`moves` is the length of each trial chain."""
    start = settings.start_temperature
    if start is None:
        fitted = _busiest_temperature(problem, solution, moves) / _START_BELOW_BUSIEST
        start = max(fitted, problem.coldest_start, settings.end_temperature or FROZEN)
    end = settings.end_temperature or max(min(start / _START_OVER_END, problem.hottest_end), FROZEN)
    return start, min(start, end)


def _busiest_temperature(problem: Problem, solution: Solution, moves: int) -> float:
    """Heats a copy of the schedule, and finds where most moves raise the cost by about the temperature.

    Colder than that, such moves are refused. Hotter, the costs at stake are too small to matter.
    """
    search = Search(problem, 0)
    search.adopt(solution)
    temperatures, rises = [], []
    for step in range(int(math.log2(max(problem.hottest_start, 1) / FROZEN)) + 1):
        temperatures.append(FROZEN * 2**step)
        search.move_events(moves, temperatures[-1], insisting=False)
        rises.append(search.rises)
    weights = np.square(rises, dtype=np.float64)
    return (
        float(np.exp(np.average(np.log(temperatures), weights=weights)))
        if weights.any()
        else temperatures[-1]
    )
