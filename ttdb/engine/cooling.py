"""Cooling schedules: how the temperature changes from one Markov chain to the next."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ttdb.model.settings import AnnealSettings, Cooling


class Chain(NamedTuple):
    """What one chain of moves at one temperature showed."""

    deviation: float
    best_cost: int
    improved_best: bool
    # The share of the annealing budget that this chain took, and that is left after it.
    share_taken: float
    share_left: float


class Schedule(Protocol):
    temperature: float

    def advance(self, chain: Chain) -> None: ...


@dataclass
class Geometric:
    """T' = alpha T. With no alpha given, it is the one that reaches the end as the budget runs out."""

    temperature: float
    end_temperature: float
    alpha: float | None = None

    def advance(self, chain: Chain) -> None:
        share = chain.share_taken / max(chain.share_taken + chain.share_left, 1e-12)
        alpha = self.alpha or (self.end_temperature / self.temperature) ** share
        self.temperature = max(self.end_temperature, alpha * self.temperature)


def make_schedule(name: Cooling, start: float, end: float, settings: AnnealSettings) -> Schedule:
    return Geometric(start, end, settings.alpha)
