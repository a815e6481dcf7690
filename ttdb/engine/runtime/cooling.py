"""Cooling schedules: how the temperature changes from one Markov chain to the next.

A parameter that is None is fitted after every chain, so that the end temperature comes as the budget runs
out. Equations are numbered as in the paper; see docs/contributing/methods.md.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

from ttdb.engine.parameters import PARAMS
from ttdb.settings import AnnealSettings, Cooling


class ChainStatistics(NamedTuple):
    """What one chain of moves at one temperature showed."""

    deviation: float
    best_cost: int
    improved_best: bool
    # The share of the annealing budget that this chain took, and that is left after it.
    share_taken: float
    share_left: float


def specific_heat(deviation: float, temperature: float) -> float:
    """The specific heat, equation 10."""
    return (deviation / temperature) ** 2


@dataclass
class CoolingSchedule(ABC):
    """A temperature, and the way in which it falls to the end temperature."""

    temperature: float
    end_temperature: float

    def __post_init__(self) -> None:
        if not 0 < self.end_temperature <= self.temperature < math.inf:
            raise ValueError("The end temperature must be above 0, and no higher than the start.")

    @abstractmethod
    def advance(self, chain: ChainStatistics) -> None: ...

    def _even_step(self, chain: ChainStatistics) -> float:
        """The fall in log T that, made after every chain, would reach the end with the budget."""
        share = chain.share_taken / (chain.share_taken + chain.share_left) if chain.share_left > 0 else 1.0
        return share * math.log(self.temperature / self.end_temperature)

    def _cool(self, factor: float) -> None:
        self.temperature = max(self.end_temperature, factor * self.temperature)


@dataclass
class Geometric(CoolingSchedule):
    """Geometric cooling, equation 5: T' = alpha T."""

    alpha: float | None = None

    def advance(self, chain: ChainStatistics) -> None:
        self._cool(self.alpha or math.exp(-self._even_step(chain)))


@dataclass
class Adaptive(CoolingSchedule):
    """Adaptive cooling, equation 12: T' = T exp(-a T / s), where a is `rate` and s is the smoothed deviation.

    Equation 13: s' = (1 - omega) sigma' + omega s T' / T.
    """

    rate: float | None = None
    # s / T, in which equation 13 is a plain moving average. None before the first chain.
    _spread: float | None = field(default=None, init=False)
    _log_spread_sum: float = field(default=0.0, init=False)
    _chains: int = field(default=0, init=False)

    def advance(self, chain: ChainStatistics) -> None:
        self._descend(chain, self._smooth(chain))

    def _smooth(self, chain: ChainStatistics) -> float:
        spread = chain.deviation / self.temperature
        if self._spread is not None and not _is_warming(chain):
            spread = (1 - PARAMS.omega) * spread + PARAMS.omega * self._spread
        self._spread = spread
        return spread

    def _descend(self, chain: ChainStatistics, spread: float) -> None:
        if self.rate is None:
            stretch = self._stretch(chain, spread) ** max(0.0, chain.share_left)
            self._cool(math.exp(-self._even_step(chain) * stretch))
        else:
            self._cool(math.exp(-self.rate / spread) if spread else 0.0)

    def _stretch(self, chain: ChainStatistics, spread: float) -> float:
        """The fitted step over the even one. They are equal at the run's usual s / T."""
        if _is_warming(chain):
            return 1.0
        if not spread:
            return PARAMS.max_stretch
        self._log_spread_sum += math.log(spread)
        self._chains += 1
        usual = math.exp(self._log_spread_sum / self._chains)
        return min(max(usual / spread, 1 / PARAMS.max_stretch), PARAMS.max_stretch)


@dataclass
class Reheating(Adaptive):
    """Adaptive cooling, and equation 11 when it is stuck below the phase transition.

    T' = K C + T*, where K is `factor`, C the best cost, and T* the temperature of greatest specific heat.
    """

    factor: float | None = None
    _hottest: float = field(default=0.0, init=False)
    _greatest_heat: float = field(default=0.0, init=False)
    _transition: float = field(default=0.0, init=False)
    # Since the last better schedule or reheating.
    _idle_chains: int = field(default=0, init=False)
    _idle_share: float = field(default=0.0, init=False)
    _has_improved: bool = field(default=False, init=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._hottest = self.temperature

    def advance(self, chain: ChainStatistics) -> None:
        spread = self._smooth(chain)
        heat = specific_heat(spread * self.temperature, self.temperature)
        if not _is_warming(chain):
            # A transition above the start would let each reheating climb on the last.
            if heat > self._greatest_heat and self.temperature <= self._hottest:
                self._greatest_heat, self._transition = heat, self.temperature
            self._has_improved |= chain.improved_best
        self._idle_chains = 0 if chain.improved_best else self._idle_chains + 1
        self._idle_share = 0.0 if chain.improved_best else self._idle_share + chain.share_taken
        if self._is_stuck(heat) and chain.share_left >= PARAMS.last_reheat:
            self._reheat(chain.best_cost)
        else:
            self._descend(chain, spread)

    def _is_stuck(self, heat: float) -> bool:
        # A warm search that has yet to come down to the best cost is not stuck: it is on its way.
        has_arrived = self._has_improved or heat < PARAMS.frozen_heat * self._greatest_heat
        is_idle = self._idle_chains >= PARAMS.stuck_chains and self._idle_share >= PARAMS.stuck_share
        return is_idle and has_arrived and self.temperature < self._transition

    def _reheat(self, best_cost: int) -> None:
        if self.factor is None:
            self.factor = PARAMS.overshoot * self._transition / max(1, best_cost)
        self.temperature = self.factor * max(0, best_cost) + self._transition
        self._idle_chains, self._idle_share, self._has_improved = 0, 0.0, False


def _is_warming(chain: ChainStatistics) -> bool:
    return chain.share_left > 1 - PARAMS.warm_up


def make_cooling(name: Cooling, start: float, end: float, settings: AnnealSettings) -> CoolingSchedule:
    if name == "geometric":
        return Geometric(start, end, settings.alpha)
    if name == "adaptive":
        return Adaptive(start, end, settings.adaptive_rate)
    return Reheating(start, end, settings.adaptive_rate, settings.reheat_factor)
