"""Waits for a database that is down, locked or full."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ttdb.db import UnavailableError

T = TypeVar("T")

_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 15.0


@dataclass(frozen=True, slots=True)
class RetryPolicy:
    seconds: float
    # Setting it ends the wait, after one more try.
    stop: threading.Event
    on_note: Callable[[str], None]

    def retry(self, attempt: Callable[[], T]) -> T:
        deadline, pause = time.monotonic() + self.seconds, _FIRST_PAUSE
        while True:
            try:
                return attempt()
            except UnavailableError as error:
                left = deadline - time.monotonic()
                if left <= 0 or self.stop.is_set():
                    raise
                if pause == _FIRST_PAUSE:
                    self._announce(error)
                self.stop.wait(min(pause, left))
                pause = min(2 * pause, _LONGEST_PAUSE)

    def _announce(self, error: UnavailableError) -> None:
        self.on_note(f"{error} Waiting up to {self.seconds:,.0f} s for it.")
