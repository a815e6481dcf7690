"""Real processes, stopped at a known point."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

PRELUDE = """
import sys, time
from sqlalchemy import Engine, event
from tests.db.samples import full_term, full_version
from ttdb.db import open_database
location = sys.argv[1]

def pause():
    print("paused", flush=True)
    sys.stdin.readline()

def pause_before(words):
    event.listen(Engine, "before_cursor_execute", lambda _, __, sql, *rest: words in sql and pause())
"""


@contextmanager
def paused(script, location):
    """Runs the script until it calls pause(). A line of input lets it go on; on leaving, it is killed."""
    with subprocess.Popen(
        [sys.executable, "-c", PRELUDE + script, location],
        cwd=Path(__file__).parents[2],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            assert process.stdout.readline() == "paused\n"
            yield process
        finally:
            process.kill()
