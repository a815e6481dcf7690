"""Rounds of annealing on this machine's threads."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from ttdb.engine.runtime.population import Replica, Round

# One round of one replica on a problem. A cluster's workers import it, so it is a module's own function.
RoundRunner = Callable[[Any, Replica, Round, threading.Event], Replica]


@dataclass
class Threads:
    """Workers on this machine. The kernel lets go of Python's lock, so they run side by side."""

    run_round: RoundRunner
    problem: object
    count: int
    pool: ThreadPoolExecutor
    stop: threading.Event

    def run(self, replicas: list[Replica], plans: list[Round]) -> list[Replica]:
        rounds = [
            self.pool.submit(self.run_round, self.problem, replica, plan, self.stop)
            for replica, plan in zip(replicas, plans, strict=True)
        ]
        return [future.result() for future in rounds]
