"""Each kind of write is killed at random statements and at every commit. All of it is stored, or none."""

from collections import Counter
from functools import partial
from itertools import count
from pathlib import Path

import pytest
from sqlalchemy import inspect

from tests.faults.processes import PAUSED, after, before_each_commit, before_some_writes, eventually
from tests.release.kept import connected, restore
from tests.services.nightly.office import command
from tests.web.college import TERM, store
from ttdb.db import open_database
from ttdb.model.access import Actor
from ttdb.services.drafts import carry, edit, log, save
from ttdb.services.drafts.open_versions import OpenVersions
from ttdb.services.forms.editing import save_row
from ttdb.services.names import Destination
from ttdb.services.proposals.asking import propose
from ttdb.services.proposals.deciding import decide
from ttdb.services.proposals.reading import TypedAmendment
from ttdb.settings import SolverSettings

pytestmark = pytest.mark.slow

ANN = Actor("ann", frozenset({"scheduler"}))
# The source has moved ART 100 since its last load.
SOURCE = """\
course,section,limit,professors,days,start,end,building,room
BIO 101,01,20,P1,MW,09:00,09:50,SCI,101
BIO 210,01,20,P1,TR,09:00,09:50,SCI,102
ECO 100,01,20,P2,MW,10:00,10:50,SCI,101
ART 100,01,20,P3,TR,11:00,11:50,ELM,1
"""
PERIODS = "date,start,end\n2030-12-16,09:00,12:00\n2030-12-17,09:00,12:00\n2030-12-18,09:00,12:00\n"
# A command's arguments, or a service with the arguments that follow the term.
WRITES = [
    ("move", "BIO 101/01", "--room", "SCI/102", "--term", TERM),
    ("load", "classes.csv", "exam_periods.csv", "--term", TERM),
    ("solve", "--from", 2, "--moves", 500, "--workers", 1, "--term", TERM),
    ("book", "ELM/2", "--on", "2030-10-07", "--time", "18:00-20:00", "--title", "Chess", "--term", TERM),
    ("exams", "solve", "--moves", 500, "--workers", 1, "--term", TERM),
    ("exams", "move", "ART 100/01", "--period", "2030-12-18 09:00", "--force", "--term", TERM),
    (log.create_draft, "Proposals", ANN),
    (edit.add_moves, "Proposals", ANN, [Destination("ECO 100/01", None, "SCI/102")]),
    (propose, ANN, TypedAmendment("place", "BIO 210/01", room="SCI/101")),
    (partial(decide, accept=True), ANN, [1]),
    ("cancel", "ECO 100/01", "--on", "2030-10-07", "--term", TERM),
    (carry.carry_over, "Proposals", ANN),
    (save.save_draft, "Proposals", ANN),
    ("close", "ELM/2", "--on", "2030-11-04", "--term", TERM),
    (save_row, ANN, "rooms", {"building": "ELM", "room": "3", "capacity": "12"}),
    ("term", "copy", TERM, "TRIAL"),
    ("term", "rename", "TRIAL", "WHATIF"),
    ("term", "delete", "WHATIF", "--yes"),
]


def write(location, first, *arguments):
    if not callable(first):
        status, _, err = command(first, *arguments, "--db", location)
        return None if status in (0, 3) else err
    with open_database(location) as db:
        takes_db = first in (log.create_draft, save_row)
        first(db if takes_db else OpenVersions(db, SolverSettings()), TERM, *arguments)


def all_rows(location):
    with connected(location) as db:
        names = inspect(db).get_table_names()
        return {name: Counter(db.exec_driver_sql(f'select * from "{name}"')) for name in names}


def wait_for_the_server(location):
    """It takes a moment to notice that a client has gone, and holds its locks until then."""
    others = "select 1 from pg_stat_activity where datname = current_database() and application_name = 'ttdb'"

    def is_alone():
        with connected(location) as db:
            return db.dialect.name == "sqlite" or not db.exec_driver_sql(others).first()

    eventually(is_alone)


def kill_until_done(start, location, arguments, seed):
    """Kills each run at the pause after the last run's, until one gets through."""
    before, hooks = all_rows(location), ((before_each_commit,), (before_some_writes, seed))
    for passed in count():
        process = start(partial(write, location, *arguments), *hooks)
        event = process.next_event()
        for _ in range(passed):
            process.go_on()
            event = process.next_event()
        if event != PAUSED:
            break
        process.kill()
        wait_for_the_server(location)
        changed = [name for name, rows in all_rows(location).items() if rows != before.get(name)]
        assert changed == [], (arguments, passed)
    assert event is None and passed and all_rows(location) != before, (arguments, event)


def test_every_write_is_whole_or_absent_and_can_be_made_again(start, db_location):
    with open_database(db_location) as db:
        store(db)
    Path("classes.csv").write_text(SOURCE)
    Path("exam_periods.csv").write_text(PERIODS)
    for seed, arguments in enumerate(WRITES):
        kill_until_done(start, db_location, arguments, seed)


def test_so_is_the_upgrade_of_the_first_release(start, db_location):
    restore("0001", db_location)
    kill_until_done(start, db_location, ("db", "upgrade"), 0)


def test_a_killed_rename_leaves_no_page_that_the_database_cannot_find(office, start, kill):
    office.night()
    rename = ["term", "rename", "T1", "T2", "--db", office.location]
    kill(start(rename, (after, "ttdb.db.Database.rename_term")).paused())
    assert list(office.site.glob("*/T1")) == []
