"""A scheduling office's folder: sources, settings and a site, with the commands run in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from typing import NamedTuple

from tests.site.campus import snapshot, version_shown
from ttdb.cli import run
from ttdb.db import open_database
from ttdb.site import theme

COURSES = [f"C{number}" for number in range(6)]
STUDENTS = [f"S{number:02}" for number in range(40)]
TABLES = {
    "term": ["start_date,end_date", "2030-09-02,2030-12-06"],
    "rooms": ["building,room,capacity", *(f"H,{number},30" for number in (1, 2, 3))],
    "patterns": ["pattern,days,start,end", *(f"P,MW,{hour}:00,{hour}:50" for hour in (10, 11, 12, 13))],
    "classes": ["course,section,limit,professors,pattern", *(f"{name},1,25,P{name},P" for name in COURSES)],
    "students": ["student,name", *(f"{code},Name of {code}" for code in STUDENTS)],
    "requests": [
        "student,course",
        *(
            f"{code},{COURSES[(number + step) % 6]}"
            for number, code in enumerate(STUDENTS)
            for step in (0, 1)
        ),
    ],
    "preferences": ["kind,who,level,days", "professor,PC0,never,F"],
}
PUBLISH = 'publish = "when-complete"\nmax_changes = 10\nout = "site"'

# Compiling the pages' templates is much of a small night's time.
_compiled_once = cache(theme.environment)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def command(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = run(list(map(str, arguments)))
    return Outcome(status, out.getvalue(), err.getvalue())


class Office:
    def __init__(self, folder, location):
        self.folder, self.location = folder, location
        self.config, self.log, self.site = folder / "ttdb.toml", folder / "nightly.log", folder / "site"
        self.nightly_command = ["nightly", "--config", self.config]
        self.write_sources()
        self.configure()

    def write_sources(self, term="T1"):
        (self.folder / term).mkdir(parents=True, exist_ok=True)
        for table, rows in TABLES.items():
            self.write(table, rows, term)

    def file(self, table, term="T1"):
        return self.folder / term / f"{table}.csv"

    def write(self, table, rows, term="T1"):
        self.file(table, term).write_text("".join(f"{row}\n" for row in rows))

    def add(self, table, *rows):
        self.write(table, [*self.file(table).read_text().splitlines(), *rows])

    def configure(self, policy=PUBLISH, *, solve="moves = 1000", nightly="", terms=("T1",)):
        entries = (f'[[nightly.terms]]\nterm = "{term}"\nsources = ["{term}"]\n{policy}' for term in terms)
        lines = [f"db = {json.dumps(self.location)}", "[solve]", "workers = 1", solve, "[nightly]", nightly]
        self.config.write_text("\n".join([*lines, *entries]))

    def close_a_used_room(self):
        """Gives the meetings that are in it."""
        with self.database() as db:
            placements = db.read_schedule("T1").placements
        room = min(place.room for place in placements.values())
        self.add("preferences", f"room,{room},never,MW")
        return {key for key, place in placements.items() if place.room == room}

    def database(self):
        return open_database(self.location)

    def nightly(self, *options):
        return command(*self.nightly_command, *options)

    def night(self, *options):
        """The report of the only term."""
        status, out, _ = self.nightly("--json", *options)
        [report] = json.loads(out)["terms"]
        assert status == report["status"]
        return report | {"summary": "\n".join(report["summary"])}

    def by_hand(self, *arguments):
        return command(*arguments, "--term", "T1", "--db", self.location)

    def versions(self):
        with self.database() as db:
            return db.versions("T1") if "T1" in db.term_codes() else []

    def outcomes(self):
        with self.database() as db:
            return [each.outcome for each in db.runs()]

    def published(self):
        """The version that the site shows."""
        return version_shown(self.site / "public/T1/index.html")

    def everything(self):
        with self.database() as db:
            return db.fingerprint("T1"), db.versions("T1"), snapshot(self.site)


def isolate(folder, monkeypatch):
    """Keeps a test from the user's own database, settings and checkpoints. Gives the folder of its own."""
    monkeypatch.chdir(folder)
    monkeypatch.delenv("TTDB_DB", raising=False)
    monkeypatch.setenv("XDG_STATE_HOME", str(folder / "state"))
    monkeypatch.setattr(theme, "environment", _compiled_once)
    return folder / "state/ttdb/checkpoints"
