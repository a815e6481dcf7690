"""The population: annealings from different starts, of which the worst are culled as they cool.

Some decisions freeze early and by luck, such as the day of a large group of classes, and no slower cooling
mends them. So a larger budget is spent half on more replicas and half on cooling each more slowly.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Costs
from ttdb.engine.runtime.cooling import CoolingSchedule
from ttdb.model.schedule import TracePoint
from ttdb.settings import AnnealSettings, Start


class Objective(NamedTuple):
    """How good a schedule is. The lesser of two is the better."""

    # The cost with the penalty for what is unplaced.
    total: int
    cost: int
    unplaced: int


class ScoredSolution(NamedTuple):
    objective: Objective
    solution: Any  # The search's own arrays, which the runtime only carries.


@dataclass
class Replica:
    """One annealing: all that a worker carries from one round to the next."""

    current: ScoredSolution
    best: ScoredSolution
    unassigned_penalty: Costs
    cooling: CoolingSchedule
    number: int = 0
    # If set, it begins its next round from a first schedule of its own, made in this way.
    fresh_start: Start | None = None
    # Of the last round alone:
    mean_total: float = math.inf
    moves: int = 0
    completed_after: float | None = None
    trace: list[TracePoint] = field(default_factory=list)


class Opening(NamedTuple):
    """A first stretch of the budget, which cools geometrically before the chosen cooling takes over."""

    share: float
    first_temperature: float
    last_temperature: float
    # Whether it anneals only a part of the problem, whose costs are not the schedule's.
    is_partial: bool

    def temperature(self, position: float) -> float:
        fall = self.last_temperature / self.first_temperature
        return float(self.first_temperature * fall ** (position / self.share))


class Round(NamedTuple):
    """The stretch of the annealing budget from `first` to `last`, and what it comes to."""

    first: float
    last: float
    seconds: float
    moves: int | None
    seed: int
    settings: AnnealSettings
    # If the round is a part of one.
    opening: Opening | None = None


class Population:
    def __init__(self, leader: Replica, workers: int, per_worker: int, start: Start | None) -> None:
        self._workers, self._per_worker = workers, per_worker
        self._replicas = [leader] + [
            replace(leader, number=number, fresh_start=start if per_worker > 1 else None)
            for number in range(1, workers * per_worker)
        ]

    def batches(self) -> list[list[Replica]]:
        """The replicas in batches, each with one for every worker."""
        firsts = range(0, len(self._replicas), self._workers)
        return [self._replicas[first : first + self._workers] for first in firsts]

    def leader(self) -> Replica:
        return self._replicas[0]

    def advance(self, returned: list[Replica], position: float) -> None:
        """Takes the replicas of a round that ended at this share of the budget. A lost one stays as it was.

        Once the culling is over, every worker goes on from the round's best.
        """
        by_number = {replica.number: replica for replica in (*self._replicas, *returned)}
        if position >= PARAMS.complete_by and all(replica.best.objective.unplaced for replica in returned):
            self._per_worker = max(1, self._per_worker // 2)
        if position >= PARAMS.cull_until or self._per_worker == 1:
            leader = min(returned, key=lambda replica: replica.current.objective)
            best = min((replica.best for replica in by_number.values()), key=lambda best: best.objective)
            self._replicas = [replace(leader, number=number, best=best) for number in range(self._workers)]
            return
        ranked = sorted(by_number.values(), key=lambda replica: replica.mean_total)
        left = min(1.0, (PARAMS.cull_until - position) / (PARAMS.cull_until - PARAMS.cull_from))
        self._replicas = ranked[: self._workers * round(self._per_worker**left)]
