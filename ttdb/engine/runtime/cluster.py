"""Rounds of annealing on a Dask cluster. Its workers get arrays and numbers, and nothing else.

Each worker keeps its own copy of the problem, and each round is tied to one worker. So Dask neither moves the
problem about nor makes the others wait while it runs a lost round again.
"""

import logging
import math
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from itertools import cycle
from typing import Any
from weakref import WeakValueDictionary

from ttdb.engine.cluster import release
from ttdb.engine.runtime.jit import compile_all
from ttdb.engine.runtime.population import Replica, Round
from ttdb.engine.runtime.threads import RoundRunner, Threads
from ttdb.model.errors import InputError, TtdbError

# How long to wait for the scheduler to answer, for a first worker, and for a round that is overdue.
_TIMEOUT_SECONDS = 10.0
# A worker's first answer waits for it to import numba.
_IMPORT_SECONDS = 60.0
_POLL_TASKS_SECONDS = 0.005
_POLL_WORKERS_SECONDS = 0.25

_log = logging.getLogger(__name__)


# On the workers

_stops: WeakValueDictionary[str, threading.Event] = WeakValueDictionary()


def _take_problem(problem: object) -> object:
    compile_all(type(problem).__module__.split(".")[2])
    # Arrays that come off the wire need not be aligned.
    return deepcopy(problem)


def _run_round(run: RoundRunner, problem: object, replica: Replica, plan: Round, search: str) -> Replica:
    return run(problem, replica, plan, _stops.setdefault(search, threading.Event()))


def _stop_rounds(search: str) -> None:
    if stop := _stops.get(search):
        stop.set()


# On the machine that solves


class Cluster:
    """A Dask cluster's workers, who may leave and join. Whenever it has none, the rounds run on `local`."""

    def __init__(self, client: Any, local: Threads) -> None:
        self.count = 0
        self._client, self._local, self._stop = client, local, local.stop
        self._search = uuid.uuid4().hex
        self._sent: Any = None
        # By a worker's address: its threads, its future copy of the problem, and why it is of no use.
        self._threads: dict[str, int] = {}
        self._copies: dict[str, Any] = {}
        self._faults: dict[str, str] = {}
        # Those that are known to run this release.
        self._verified: set[str] = set()
        self._is_gone = self._was_local = False

    def start(self, count: int | None) -> None:
        """Waits until every worker has compiled the kernel and holds the problem."""
        deadline = time.monotonic() + _TIMEOUT_SECONDS
        while not self._poll_workers() and time.monotonic() < deadline and not self._stop.is_set():
            time.sleep(_POLL_WORKERS_SECONDS)
        self._send_problem()
        if not self._faults:
            self._wait(list(self._copies.items()), math.inf)
        ready = self._ready_threads()
        self.count = count or len(ready) or 1
        if not ready and not self._faults and not self._stop.is_set():
            raise TtdbError(
                "The Dask scheduler has no workers that answer. Start some with `dask worker ADDRESS`, "
                "or leave out --cluster to solve on this machine."
            )
        if self._faults:
            address, fault = min(self._faults.items())
            raise TtdbError(
                f"The cluster's worker {address} {fault}. This machine has {release()}: install the same "
                "on the scheduler and on every worker, and start them again."
            )

    def run(self, replicas: list[Replica], plans: list[Round]) -> list[Replica]:
        began, known_faults = time.monotonic(), set(self._faults)
        self._poll_workers()
        self._send_problem()
        back = self._run_remote(replicas, plans)
        for address in self._faults.keys() - known_faults:
            _log.warning(
                "The cluster's worker %s %s. The search goes on without it.", address, self._faults[address]
            )
        if plans[0].moves is not None and not self._stop.is_set():
            # A number of moves promises the same schedule every time, so a lost round is run again.
            lost = [place for place in range(len(plans)) if place not in back]
            again = self._local.run([replicas[place] for place in lost], [plans[place] for place in lost])
            back.update(zip(lost, again, strict=True))
        if back:
            return [back[place] for place in sorted(back)]
        left = max(0.0, plans[0].seconds - (time.monotonic() - began))
        count = self._local.count
        return self._local.run(replicas[:count], [plan._replace(seconds=left) for plan in plans[:count]])

    def _run_remote(self, replicas: list[Replica], plans: list[Round]) -> dict[int, Replica]:
        """The replicas that came back, by their place in the list."""
        threads, is_timed = self._ready_threads(), plans[0].moves is None
        if self._stop.is_set():
            return {}
        if not threads and not self._was_local:
            _log.warning("The cluster has no workers left. The search goes on, on this machine.")
        self._was_local = not threads
        rounds = []
        with _ignore_dask_errors():
            # A timed round that had to wait for a thread would end too late to be of use.
            for address, replica, plan in zip(
                threads if is_timed else cycle(threads), replicas, plans, strict=False
            ):
                arguments = self._local.run_round, self._copies[address], replica, plan, self._search
                rounds.append(
                    (address, self._client.submit(_run_round, *arguments, workers=[address], pure=False))
                )
        self._wait(rounds, plans[0].seconds + _TIMEOUT_SECONDS if is_timed else math.inf)
        if self._stop.is_set():
            with _ignore_dask_errors():
                self._client.run(
                    _stop_rounds, self._search, on_error="ignore", callback_timeout=_TIMEOUT_SECONDS
                )
            self._wait(rounds, _TIMEOUT_SECONDS, heed_stop=False)
        back = {}
        for place, (address, future) in enumerate(rounds):
            if self._has_finished(address, future):
                with _ignore_dask_errors():
                    back[place] = future.result(_TIMEOUT_SECONDS)
            if place not in back:
                # It gets no more rounds until it has shown, by taking a new copy, that it is well.
                self._copies.pop(address, None)
        return back

    def _poll_workers(self) -> bool:
        """Whether the scheduler has any workers."""
        threads = None
        if not self._is_gone and self._client.status == "running":
            with _ignore_dask_errors():
                threads = self._client.nthreads(callback_timeout=_TIMEOUT_SECONDS)
        # A scheduler that has once failed to answer would hold up every round.
        self._is_gone = threads is None
        self._threads = dict(sorted((threads or {}).items()))
        # Another process may come to have the address of one that has left.
        self._verified &= self._threads.keys()
        self._faults = {address: why for address, why in self._faults.items() if address in self._threads}
        self._copies = {
            address: copy
            for address, copy in self._copies.items()
            if address in self._threads and not copy.cancelled()
        }
        return bool(threads)

    def _send_problem(self) -> None:
        """Has each new worker of the right release compile and copy the problem, without waiting for it."""
        new = [a for a in self._threads if a not in self._copies and a not in self._faults]
        if not new:
            return
        with _ignore_dask_errors():
            if unasked := [address for address in new if address not in self._verified]:
                self._ask_releases(unasked)
            fit = [address for address in new if address in self._verified]
            if fit and (self._sent is None or self._sent.status != "finished"):
                self._sent = self._client.scatter(
                    self._local.problem, workers=fit[:1], hash=False, direct=False, timeout=_TIMEOUT_SECONDS
                )
            for address in fit:
                self._copies[address] = self._client.submit(
                    _take_problem, self._sent, workers=[address], pure=False
                )

    def _ask_releases(self, addresses: list[str]) -> None:
        try:
            answers = self._client.run(
                release, workers=addresses, on_error="return", callback_timeout=_IMPORT_SECONDS
            )
        except TimeoutError:
            answers = dict.fromkeys(addresses, "it gave no answer")
        for address, answer in answers.items():
            if answer == release():
                self._verified.add(address)
            elif str(answer).startswith("ttdb "):
                self._faults[address] = f"has {answer}"
            else:
                self._faults[address] = f"cannot run ttdb: {answer}"

    def _ready_threads(self) -> list[str]:
        """An address for each thread that can take a round, with one thread of every worker first."""
        ready = [
            a for a, copy in self._copies.items() if self._has_finished(a, copy) and a not in self._faults
        ]
        threads = sorted((thread, address) for address in ready for thread in range(self._threads[address]))
        return [address for _, address in threads]

    def _has_finished(self, address: str, future: Any) -> bool:
        if future.status == "error":
            with _ignore_dask_errors():
                error = future.exception(_TIMEOUT_SECONDS)
                self._faults[address] = " ".join(f"failed with {type(error).__name__}: {error}".split())
        return bool(future.status == "finished")

    def _wait(self, tasks: list[tuple[str, Any]], seconds: float, *, heed_stop: bool = True) -> None:
        """Waits until each task is done or its worker has gone, or the time is up."""
        began = called = time.monotonic()
        while any(address in self._threads and not future.done() for address, future in tasks):
            if time.monotonic() - began > seconds or (heed_stop and self._stop.is_set()):
                return
            time.sleep(_POLL_TASKS_SECONDS)
            if time.monotonic() - called > _POLL_WORKERS_SECONDS:
                self._poll_workers()
                called = time.monotonic()


@contextmanager
def _ignore_dask_errors() -> Iterator[None]:
    """Ignores Dask's many errors when the other end has gone: none of them may cost the schedule."""
    try:
        yield
    except Exception:
        _log.debug("A call to the cluster failed.", exc_info=True)


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A Dask client. No error quotes the address, which may hold a password."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--cluster needs Dask. Install ttdb with its cluster extra, or run: pip install distributed"
        ) from None

    # Dask logs a traceback for every connection that breaks.
    levels = {
        logger: logger.level for logger in map(logging.getLogger, ("distributed", "distributed.client"))
    }
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    # Made in two steps, so that one that fails to start can be closed. Left open, it holds up Python's exit.
    client = Client.__new__(Client)
    try:
        _start_client(client, address)
        yield client
    finally:
        # One that has lost its scheduler goes on logging after it is closed.
        is_reconnecting = getattr(client, "status", "") == "connecting"
        with _ignore_dask_errors():
            client.close(timeout=1)
        if not is_reconnecting:
            for logger, level in levels.items():
                logger.setLevel(level)


def _start_client(client: Any, address: str) -> None:
    try:
        client.__init__(address, timeout=_TIMEOUT_SECONDS, set_as_default=False)
    except OSError:
        raise TtdbError(
            "No Dask scheduler answers at the address given as --cluster. Check that `dask scheduler` is "
            "running, and give the address that it prints. Or leave out --cluster to solve on this machine."
        ) from None
    except (ValueError, TypeError, RuntimeError):
        raise InputError(
            "--cluster is not an address that Dask can use. Write it like tcp://HOST:8786. "
            "An address with tls:// needs certificates in Dask's own configuration."
        ) from None
