"""Rounds of annealing on a Dask cluster. Its workers get arrays and numbers, and nothing else.

Each worker keeps its own copy of the Problem, and each round is tied to one worker. So Dask neither moves the
Problem about nor makes the others wait while it runs a lost round again.
"""

import hashlib
import logging
import math
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from ttdb.engine.annealing import Round, Walker, run_round
from ttdb.engine.jit import compile_all
from ttdb.engine.problem import Problem
from ttdb.model.errors import InputError, TtdbError
from ttdb.resources import release_number

if TYPE_CHECKING:
    from ttdb.engine.workers import Workers

# How long to wait for the scheduler to answer, for a first worker, and for a round that is overdue.
_PATIENCE_SECONDS = 10.0
# A worker's first answer waits for it to import numba.
_IMPORT_SECONDS = 60.0
_POLL_SECONDS = 0.005
_ROLL_CALL_SECONDS = 0.25

_log = logging.getLogger(__name__)


def _describe_release() -> str:
    """The kernel checks no index, so it must not be handed arrays that other code laid out."""
    sources = "".join(path.read_text("utf-8") for path in sorted(Path(__file__).parent.rglob("*.py")))
    return f"ttdb {release_number()} (engine {hashlib.sha256(sources.encode()).hexdigest()[:8]})"


# Read once, so that a worker that was upgraded but not restarted still tells what it runs.
_RELEASE = _describe_release()

# On the workers

_stops: WeakValueDictionary[str, threading.Event] = WeakValueDictionary()


def release() -> str:
    """Other releases call this, so its name and place must not change."""
    return _RELEASE


def _take_problem(problem: Problem) -> Problem:
    compile_all()
    # Arrays that come off the wire need not be aligned.
    return deepcopy(problem)


def _run_round(problem: Problem, walker: Walker, plan: Round, search: str) -> Walker:
    return run_round(problem, walker, plan, _stops.setdefault(search, threading.Event()))


def _stop_rounds(search: str) -> None:
    if stop := _stops.get(search):
        stop.set()


# On the machine that solves


class Cluster:
    """Workers may leave and join while it runs. Whenever it has none, the rounds run on `home`."""

    def __init__(self, client: Any, problem: Problem, home: "Workers", stop: threading.Event) -> None:
        self.count = 0
        self._client, self._problem, self._home, self._stop = client, problem, home, stop
        self._search = uuid.uuid4().hex
        self._sent: Any = None
        # By a worker's address: its threads, its future copy of the Problem, and why it is of no use.
        self._threads: dict[str, int] = {}
        self._copies: dict[str, Any] = {}
        self._faults: dict[str, str] = {}
        # Those that are known to run this release.
        self._vouched: set[str] = set()
        self._is_gone = self._was_at_home = False

    def start(self, count: int | None) -> None:
        """Returns once every worker has compiled the kernel and holds the Problem."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not self._call_roll() and time.monotonic() < deadline and not self._stop.is_set():
            time.sleep(_ROLL_CALL_SECONDS)
        self._enlist()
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
                f"The cluster's worker {address} {fault}. This machine has {_RELEASE}: install the same "
                "on the scheduler and on every worker, and start them again."
            )

    def run(self, walkers: list[Walker], plans: list[Round]) -> list[Walker]:
        began, known_faults = time.monotonic(), set(self._faults)
        self._call_roll()
        self._enlist()
        back = self._run_away(walkers, plans)
        for address in self._faults.keys() - known_faults:
            _log.warning(
                "The cluster's worker %s %s. The search goes on without it.", address, self._faults[address]
            )
        if plans[0].moves is not None and not self._stop.is_set():
            # A number of moves promises the same schedule every time, so a lost round is run again.
            lost = [place for place in range(len(plans)) if place not in back]
            again = self._home.run([walkers[place] for place in lost], [plans[place] for place in lost])
            back.update(zip(lost, again, strict=True))
        if back:
            return [back[place] for place in sorted(back)]
        left = max(0.0, plans[0].seconds - (time.monotonic() - began))
        count = self._home.count
        return self._home.run(walkers[:count], [plan._replace(seconds=left) for plan in plans[:count]])

    def _run_away(self, walkers: list[Walker], plans: list[Round]) -> dict[int, Walker]:
        """The walkers that came back, by their place in the list."""
        threads, is_timed = self._ready_threads(), plans[0].moves is None
        if self._stop.is_set():
            return {}
        if not threads and not self._was_at_home:
            _log.warning("The cluster has no workers left. The search goes on, on this machine.")
        self._was_at_home = not threads
        rounds = []
        with _talking():
            # A timed round that had to wait for a thread would end too late to be of use.
            for address, walker, plan in zip(
                threads if is_timed else cycle(threads), walkers, plans, strict=False
            ):
                arguments = self._copies[address], walker, plan, self._search
                rounds.append(
                    (address, self._client.submit(_run_round, *arguments, workers=[address], pure=False))
                )
        self._wait(rounds, plans[0].seconds + _PATIENCE_SECONDS if is_timed else math.inf)
        if self._stop.is_set():
            with _talking():
                self._client.run(
                    _stop_rounds, self._search, on_error="ignore", callback_timeout=_PATIENCE_SECONDS
                )
            self._wait(rounds, _PATIENCE_SECONDS, heed_stop=False)
        back = {}
        for place, (address, future) in enumerate(rounds):
            if self._has_finished(address, future):
                with _talking():
                    back[place] = future.result(_PATIENCE_SECONDS)
            if place not in back:
                # It gets no more rounds until it has shown, by taking a new copy, that it is well.
                self._copies.pop(address, None)
        return back

    def _call_roll(self) -> bool:
        """Whether the scheduler has any workers."""
        threads = None
        if not self._is_gone and self._client.status == "running":
            with _talking():
                threads = self._client.nthreads(callback_timeout=_PATIENCE_SECONDS)
        # A scheduler that has once failed to answer would hold up every round.
        self._is_gone = threads is None
        self._threads = dict(sorted((threads or {}).items()))
        # Another process may come to have the address of one that has left.
        self._vouched &= self._threads.keys()
        self._faults = {address: why for address, why in self._faults.items() if address in self._threads}
        self._copies = {
            address: copy
            for address, copy in self._copies.items()
            if address in self._threads and not copy.cancelled()
        }
        return bool(threads)

    def _enlist(self) -> None:
        """Has each new worker of the right release compile and copy the Problem, without waiting for it."""
        new = [a for a in self._threads if a not in self._copies and a not in self._faults]
        if not new:
            return
        with _talking():
            if unasked := [address for address in new if address not in self._vouched]:
                self._ask_releases(unasked)
            fit = [address for address in new if address in self._vouched]
            if fit and (self._sent is None or self._sent.status != "finished"):
                self._sent = self._client.scatter(
                    self._problem, workers=fit[:1], hash=False, direct=False, timeout=_PATIENCE_SECONDS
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
            if answer == _RELEASE:
                self._vouched.add(address)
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
            with _talking():
                error = future.exception(_PATIENCE_SECONDS)
                self._faults[address] = " ".join(f"failed with {type(error).__name__}: {error}".split())
        return bool(future.status == "finished")

    def _wait(self, tasks: list[tuple[str, Any]], seconds: float, *, heed_stop: bool = True) -> None:
        """Until each task is done or its worker has gone, or the time is up."""
        began = called = time.monotonic()
        while any(address in self._threads and not future.done() for address, future in tasks):
            if time.monotonic() - began > seconds or (heed_stop and self._stop.is_set()):
                return
            time.sleep(_POLL_SECONDS)
            if time.monotonic() - called > _ROLL_CALL_SECONDS:
                self._call_roll()
                called = time.monotonic()


@contextmanager
def _talking() -> Iterator[None]:
    """Dask fails in many ways when the other end has gone, and none of them may cost the schedule."""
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
        with _talking():
            client.close(timeout=1)
        if not is_reconnecting:
            for logger, level in levels.items():
                logger.setLevel(level)


def _start_client(client: Any, address: str) -> None:
    try:
        client.__init__(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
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
