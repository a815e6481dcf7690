"""A real process publishes, and is killed with SIGKILL at one chosen moment after another."""

import subprocess
import sys

import pytest

from tests.site.campus import campus, read, store, version_shown
from ttdb.cli import run
from ttdb.services.publish import publish

pytestmark = pytest.mark.slow

# Forks for each line of input, so that imports are paid for once. The child dies at the nth matching event.
VICTIMS = """
import os, signal, sys
from ttdb.db import open_database
from ttdb.services.publish import publish
from ttdb.site import folders

for line in sys.stdin:
    version, event, text, left, exchange = line.split()
    left = int(left)
    def watch(name, arguments):
        global left
        left -= name == event and text in str(arguments)
        if left == 0:
            left = -1
            os.kill(os.getpid(), signal.SIGKILL)
    if os.fork() == 0:
        if exchange == "renames":
            folders._exchange = lambda *_: False
        with open_database(sys.argv[1]) as db:
            sys.addaudithook(watch)
            publish(db, "T1", sys.argv[2], version=int(version))
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""
MOMENTS = [
    "open .ics 3",  # writing public pages
    "os.remove .html 2",  # clearing up after that kill
    "open links.csv 1",  # writing the last folder
    "os.link robots.txt 1",  # carrying the office's own file over
    "ctypes.dlopen None 2",  # one folder is live
    "ctypes.dlopen None 3",  # two are
    "os.rename public/index.html 1",  # all are, but not the index of terms
    "os.remove .ics 2",  # deleting the folders that were replaced
]


def files(out):
    return sorted(path for path in out.rglob("*") if ".ttdb-staging" not in path.parts)


def test_a_kill_leaves_the_site_whole_and_the_next_run_needs_no_hand(database, db_location, out):
    for _ in range(2):
        store(database, *campus())
    publish(database, "T1", out, version=1)
    (out / "public/T1/robots.txt").write_text("mine")
    whole = files(out)
    command = [sys.executable, "-c", VICTIMS, db_location, out]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as victims:

        def kill(moment, how):
            other_version = 3 - version_shown(out / "public/T1/index.html")
            print(other_version, moment, how, file=victims.stdin, flush=True)
            assert victims.stdout.readline() == "-9\n", moment

        def assert_they_agree(moment):
            assert run(["versions", "--term", "T1", "--db", db_location]) == 0
            shown = {version_shown(out / audience / "T1/index.html") for audience in ("public", "office")}
            assert shown == {database.publications("T1")[-1].version}, moment
            assert sorted(out.rglob("*")) == whole, moment

        for moment in MOMENTS:
            kill(moment, "exchange")
            assert files(out) == whole, moment
            for audience in ("public", "students", "office"):
                pages = [page for page in (out / audience / "T1").rglob("*.html") if "<footer" in read(page)]
                assert len({version_shown(page) for page in pages}) == 1, moment
            if MOMENTS.index(moment) > 0:
                assert_they_agree(moment)
        # Where folders cannot be exchanged there are two renames, and the next run mends a kill between them.
        kill("os.rename public/T1 2", "renames")
        assert_they_agree("between the renames of the public folder")
        kill("os.rename students/T1 2", "renames")
        assert_they_agree("between the renames of the students' folder")
    publish(database, "T1", out, version=2)
    assert sorted(out.rglob("*")) == whole
    assert version_shown(out / "office/T1/index.html") == 2
