"""Runs a command in a real process, which hooks bring to a halt at a known point."""

import multiprocessing
import os
import pkgutil
import random
import resource
import threading
import time
from itertools import count
from multiprocessing import forkserver
from pathlib import Path
from unittest import mock

from sqlalchemy import Engine, event

from tests.services.nightly.office import Outcome, command
from ttdb.engine.classes import solving

# Only a test that is failing waits so long.
TIMEOUT = 180
PAUSED = "paused"


class Process:
    """Runs a command's arguments, or a function.

    Each hook is a function and its arguments. The child calls it first, with a function that pauses.
    """

    def __init__(self, arguments, hooks):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["tests.faults.preload"])
        with mock.patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[2])):
            forkserver.ensure_running()
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_main, args=(theirs, dict(os.environ), arguments, hooks))
        self._process.start()
        theirs.close()
        self.pid = self._process.pid

    def next_event(self):
        """PAUSED, or the command's Outcome."""
        assert self._pipe.poll(TIMEOUT)
        return self._pipe.recv()

    def paused(self):
        assert self.next_event() == PAUSED
        return self

    def go_on(self):
        self._pipe.send(None)

    def outcome(self):
        outcome = self.next_event()
        assert isinstance(outcome, Outcome)
        self._process.join()
        return outcome

    def kill(self):
        self._process.kill()
        self._process.join()


def _main(pipe, environment, arguments, hooks):
    def pause():
        pipe.send(PAUSED)
        pipe.recv()

    os.environ.clear()
    os.environ.update(environment)
    solving._CHECKPOINT_SECONDS = 0
    for hook, *values in hooks:
        hook(pause, *values)
    pipe.send(arguments() if callable(arguments) else command(*arguments))


def after(pause, name):
    """Pauses when the function of this name has first returned."""
    owner, _, attribute = name.rpartition(".")
    real, once = pkgutil.resolve_name(name), threading.Lock()

    def watched(*arguments, **options):
        result = real(*arguments, **options)
        if once.acquire(blocking=False):
            pause()
        return result

    setattr(pkgutil.resolve_name(owner), attribute, watched)


def before_each_commit(pause):
    """There a transaction has written all that it will, and none of it may show."""
    event.listen(Engine, "commit", lambda _: pause())


def before_some_writes(pause, seed):
    """Pauses before statements drawn at random: a few, however many the command has."""
    draw, numbers = random.Random(seed), count(2)

    @event.listens_for(Engine, "before_cursor_execute")
    def maybe(_connection, _cursor, sql, *_):
        is_write = sql.split()[0] in ("INSERT", "UPDATE", "DELETE", "CREATE", "ALTER", "DROP")
        if is_write and draw.randrange(next(numbers)) == 0:
            pause()


def limit_files(pid, size):
    """No file of the process can grow past this size, as on a disk that is full. None lifts the limit."""
    _, hard = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (hard if size is None else size, hard))


def eventually(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


SEARCHING = after, "ttdb.services.checkpoint.Checkpoint.write"
SEARCHED = after, "ttdb.engine.solve"
WAITING = after, "ttdb.services.retry.RetryPolicy._announce"
