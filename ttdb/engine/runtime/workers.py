"""Where rounds of annealing run: on this machine's threads, or on a Dask cluster."""

import math
import os
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from ttdb.engine.runtime.population import Replica, Round
from ttdb.engine.runtime.threads import RoundRunner, Threads
from ttdb.settings import SolveSettings

_CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")


class Workers(Protocol):
    count: int

    def run(self, replicas: list[Replica], plans: list[Round]) -> list[Replica]:
        """Runs one round of each replica, and gives those that came back: at least one, in order."""


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # A container may see all of its host's cores, and have the time of only a few.
    with suppress(OSError, ValueError):
        quota, period = map(int, _CPU_QUOTA.read_text().split())
        return min(cores, math.ceil(quota / period))
    return cores


@contextmanager
def start_workers(
    run_round: RoundRunner, problem: object, settings: SolveSettings, stop: threading.Event
) -> Iterator[Workers]:
    """Starts the workers, and returns once they are ready, so the budget can start then."""
    count = usable_cores() if settings.cluster else settings.workers or usable_cores()
    with ThreadPoolExecutor(count, "ttdb-worker") as pool:
        threads = Threads(run_round, problem, count, pool, stop)
        if not settings.cluster:
            yield threads
            return
        from ttdb.engine.runtime.cluster import Cluster, connect

        with connect(settings.cluster) as client:
            cluster = Cluster(client, threads)
            cluster.start(settings.workers)
            yield cluster
