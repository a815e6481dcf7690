"""Fits the first and last temperature to a problem, so that nobody has to tune them."""

from ttdb.engine.search import Search
from ttdb.model.settings import AnnealSettings


def fit_temperatures(search: Search, settings: AnnealSettings) -> tuple[float, float]:
    problem = search.problem
    start = settings.start_temperature or (300.0 if problem.drops_clashes else 30.0)
    return start, min(start, settings.end_temperature or start / 100)
