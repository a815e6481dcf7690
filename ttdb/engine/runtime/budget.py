"""How much search is allowed: seconds on the clock, or a number of moves."""

import math
import threading
import time
from dataclasses import dataclass, field

from ttdb.engine.parameters import PARAMS


@dataclass
class Budget:
    """A budget, counted from its making. With `moves` it ignores the clock, so a run can be repeated."""

    seconds: float
    moves: int | None = None
    stop: threading.Event | None = None
    _started: float = field(default_factory=lambda: time.monotonic())

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def used(self, moves: int) -> float:
        """The share that is gone once so many moves are made."""
        if self.stopped:
            return 1.0
        return min(
            1.0, self.elapsed / max(self.seconds, 1e-9) if self.moves is None else moves / max(self.moves, 1)
        )


def replicas_per_worker(budget: Budget, chain_length: int) -> int:
    """How many replicas the budget buys each worker. A large problem gets few, since its luck evens out."""
    moves = budget.moves or budget.seconds * PARAMS.moves_per_second
    count = round(PARAMS.breadth * math.sqrt(moves) / chain_length)
    return max(1, min(count, PARAMS.max_replicas))
