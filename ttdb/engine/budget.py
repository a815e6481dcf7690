"""How much search is allowed: seconds on the clock, or a number of moves."""

import threading
import time
from dataclasses import dataclass, field


@dataclass
class Budget:
    """Counts from its making. With a number of moves it ignores the clock, so a run can be repeated."""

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
