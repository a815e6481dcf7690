"""The annealing curve, as coordinates for the dashboard's SVG."""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import NamedTuple

from ttdb.model.schedule import TracePoint

_MOST_POINTS = 400
_TICKS = 4


class Curve(NamedTuple):
    """A run's cost over time. Positions are percentages of the plot, from its top left corner."""

    cost: str
    best_cost: str
    cost_ticks: list[tuple[float, str]]
    time_ticks: list[tuple[float, str]]


def annealing_curve(trace: Sequence[TracePoint]) -> Curve | None:
    if len(trace) < 2:
        return None
    points = [*trace[: -1 : ceil(len(trace) / _MOST_POINTS)], trace[-1]]
    costs = [cost for point in points for cost in (point.cost, point.best_cost)]
    cost_ticks = _round_ticks(min(costs), max(*costs, min(costs) + _TICKS))
    seconds = max(point.seconds for point in points) or 1

    def across(time: float) -> float:
        return round(100 * time / seconds, 2)

    def down(cost: float) -> float:
        return round(100 * (cost_ticks[-1] - cost) / (cost_ticks[-1] - cost_ticks[0]), 2)

    return Curve(
        cost=" ".join(f"{across(point.seconds)},{down(point.cost)}" for point in points),
        best_cost=" ".join(f"{across(point.seconds)},{down(point.best_cost)}" for point in points),
        cost_ticks=[(down(tick), f"{tick:,.0f}") for tick in cost_ticks],
        time_ticks=[(across(tick), f"{tick:g} s") for tick in _round_ticks(0, seconds) if tick <= seconds],
    )


def _round_ticks(low: float, high: float) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten that enclose the range."""
    rough = (high - low) / _TICKS
    power = 10.0 ** floor(log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * number for number in range(floor(low / step), ceil(high / step) + 1)]
