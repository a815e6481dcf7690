"""Where rounds of annealing run: on this machine's threads, or on a Dask cluster."""

import math
import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from ttdb.engine.annealing import Round, Walker, run_round
from ttdb.engine.problem import Problem
from ttdb.settings import SolveSettings

_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


class Workers(Protocol):
    count: int

    def run(self, walkers: list[Walker], plans: list[Round]) -> list[Walker]:
        """Runs one round of each walker, and gives those that came back: at least one, in order."""


class Threads:
    """The kernel lets go of Python's lock, so threads run side by side and share one Problem."""

    def __init__(self, problem: Problem, count: int, pool: ThreadPoolExecutor, stop: threading.Event) -> None:
        self.count, self._problem, self._pool, self._stop = count, problem, pool, stop

    def run(self, walkers: list[Walker], plans: list[Round]) -> list[Walker]:
        rounds = [
            self._pool.submit(run_round, self._problem, walker, plan, self._stop)
            for walker, plan in zip(walkers, plans, strict=True)
        ]
        return [future.result() for future in rounds]


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # A container may see all of its host's cores, and have the time of only a few.
    with suppress(OSError, ValueError):
        quota, period = map(int, _CPU_QUOTA.read_text().split())
        return min(cores, math.ceil(quota / period))
    return cores


@contextmanager
def start_workers(problem: Problem, settings: SolveSettings, stop: threading.Event) -> Iterator[Workers]:
    """Returns once they are ready, so the budget can start then."""
    count = usable_cores() if settings.cluster else settings.workers or usable_cores()
    with ThreadPoolExecutor(count, "ttdb-worker") as pool:
        threads = Threads(problem, count, pool, stop)
        if not settings.cluster:
            yield threads
            return
        from ttdb.engine.cluster import Cluster, connect

        with connect(settings.cluster) as client:
            cluster = Cluster(client, problem, threads, stop)
            cluster.start(settings.workers)
            yield cluster
