"""The results of the paper's experiment on one term, and the page that shows them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from statistics import fmean, median
from typing import NamedTuple

from ttdb.model.schedule import TracePoint
from ttdb.settings import Cooling, Method, SiteSettings, Start
from ttdb.site import theme

# Tells an earlier report, which may be replaced, from any other file.
MARK = b'<meta name="generator" content="ttdb compare">'
_MOST_TICKS = 7
# One chain's specific heat is mostly noise, so a run is drawn as about this many medians.
_HEAT_POINTS = 50
# Of .hue0 to .hue7 in assets/site.css.
_HUES = {"geometric": 0, "adaptive": 1, "reheat": 2, "mean-field": 3, "rules": 4}
_COOLINGS = {"geometric": "Geometric cooling", "adaptive": "Adaptive cooling", "reheat": "Reheating"}


class Contender(NamedTuple):
    """One of the methods compared, as the options of `ttdb solve` that choose it."""

    method: Method
    cooling: Cooling | None = None
    start: Start | None = None

    def __str__(self) -> str:
        if self.cooling:
            start = "from the rules" if self.start == "rules" else "random start"
            return f"{_COOLINGS[self.cooling]}, {start}"
        return "Rule-based system" if self.method == "rules" else "Mean-field annealing"


class Trial(NamedTuple):
    seed: int
    placed: int
    requests_met: int
    cost: int
    seconds: float
    first_valid_seconds: float | None
    trace: Sequence[TracePoint] = ()


class Spread(NamedTuple):
    average: float
    highest: float
    lowest: float


@dataclass(frozen=True, slots=True)
class MethodResult:
    """One method's runs, of which there is at least one."""

    contender: Contender
    runs: list[Trial]

    @property
    def placed(self) -> Spread:
        return _spread([run.placed for run in self.runs])

    @property
    def requests_met(self) -> Spread:
        return _spread([run.requests_met for run in self.runs])

    @property
    def cost(self) -> Spread:
        return _spread([run.cost for run in self.runs])

    @property
    def time_to_complete(self) -> str:
        """The average of the runs that placed everything, and how many did if not all."""
        times = [run.first_valid_seconds for run in self.runs if run.first_valid_seconds is not None]
        if not times:
            return "never"
        share = "" if len(times) == len(self.runs) else f" ({len(times)} of {len(self.runs)} runs)"
        return f"{fmean(times):.2f} s{share}"


@dataclass(frozen=True, slots=True)
class Comparison:
    term: str
    template: str | None
    meetings: int
    requests: int
    # The budget of each run: one of these is None.
    seconds: float | None
    moves: int | None
    outcomes: list[MethodResult]

    @property
    def best(self) -> MethodResult:
        return min(self.outcomes, key=lambda outcome: outcome.cost.average)


def _spread(values: Sequence[float]) -> Spread:
    return Spread(fmean(values), max(values), min(values))


class _Axis:
    """An axis, which takes values to percentages of the plot's width or height."""

    def __init__(self, values: Sequence[float], *, logarithmic: bool) -> None:
        self._scale: Callable[[float], float] = log10 if logarithmic else float
        low, high = min(values), max(values)
        if logarithmic:
            self._marks = _logarithmic_marks(low, high * 1.001)
        else:
            step = next(mark for mark in _logarithmic_marks(high / 8 or 1, high or 1) if mark * 6 >= high)
            self._marks = [step * number for number in range(max(1, ceil(high / step - 0.05)) + 1)]
        self._low, self._high = self._scale(self._marks[0]), self._scale(max(high, self._marks[-1]))

    def place(self, value: float) -> float:
        return round(100 * (self._scale(value) - self._low) / (self._high - self._low), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        marks = self._marks[:: ceil(len(self._marks) / _MOST_TICKS)]
        return [(self.place(mark), f"{mark:,.0f}" if mark >= 100 else f"{mark:g}") for mark in marks]


def _logarithmic_marks(low: float, high: float) -> list[float]:
    """Powers of ten that enclose the range, with 2 and 5 times each if it is narrow."""
    factors = (1, 2, 5) if high < 100 * low else (1,)
    powers = range(floor(log10(low)) - 1, ceil(log10(high)) + 2)
    marks = [factor * 10.0**power for power in powers for factor in factors]
    first, last = max(m for m in marks if m <= low), min(m for m in marks if m >= high)
    return [mark for mark in marks if first <= mark <= last]


class _Plot(NamedTuple):
    across: list[tuple[float, str]]
    up: list[tuple[float, str]]
    lines: list[tuple[Contender, str]]


def _plot(
    outcomes: list[MethodResult], point_of: Callable[[TracePoint], tuple[float, float]], *, over_time: bool
) -> _Plot | None:
    """A plot of each method's first run. Its y axis is logarithmic, so it leaves out what is not above 0."""
    series = {
        outcome.contender: points
        for outcome in outcomes
        if len(points := [(x, y) for x, y in map(point_of, outcome.runs[0].trace) if y > 0]) > 1
    }
    if not series:
        return None
    if not over_time:
        series = {contender: _medians(points) for contender, points in series.items()}
    across = _Axis([x for points in series.values() for x, _ in points], logarithmic=not over_time)
    up = _Axis([y for points in series.values() for _, y in points], logarithmic=True)
    lines = [
        (contender, " ".join(f"{across.place(x)},{100 - up.place(y):.2f}" for x, y in points))
        for contender, points in series.items()
    ]
    return _Plot(across.ticks, up.ticks, lines)


def _medians(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The medians of neighbours across the plot, so that each descent of a reheated run adds to one line."""
    points, size = sorted(points), ceil(len(points) / _HEAT_POINTS)
    groups = [points[first : first + size] for first in range(0, len(points), size)]
    return [(median(x for x, _ in group), median(y for _, y in group)) for group in groups]


def render_comparison(comparison: Comparison, site: SiteSettings) -> str:
    """The comparison as one HTML page that needs no other file."""
    outcomes = comparison.outcomes
    style = theme.inline_style(site)
    with theme.blame_overrides(site):
        template = theme.environment(site).get_template("comparison.html")
        return template.render(
            comparison=comparison,
            style=style,
            hues=_HUES,
            cost=_plot(outcomes, lambda p: (p.seconds, p.cost), over_time=True),
            temperature=_plot(outcomes, lambda p: (p.seconds, p.temperature), over_time=True),
            heat=_plot(outcomes, lambda p: (p.temperature, p.specific_heat), over_time=False),
        )
