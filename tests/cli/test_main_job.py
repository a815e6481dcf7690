"""The whole job on the generated college, through the commands."""

import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from ttdb.exporters import write_term
from ttdb.sample import COLLEGE, generate
from ttdb.services import demo
from ttdb.services.config import read_config
from ttdb.settings import Config

BUDGET = "--moves", 100_000, "--workers", 1


@pytest.fixture
def solved(ttdb):
    campus = generate(COLLEGE)
    for term in (campus.last_year, campus.term):
        write_term(term, Path(term.code))
        assert ttdb("load", term.code).status == 0
    outcome = ttdb("solve", "--term", "2031FA", "--template", "2030FA", *BUDGET, "--json")
    assert outcome.status == 0
    assert ttdb("export", "--term", "2031FA", "--format", "csv", "--out", "out").status == 0
    return outcome.json


def test_two_years_of_files_become_a_published_timetable(ttdb, solved):
    assert (solved["placed"], solved["hard"]) == (COLLEGE.classes, 0)
    assert solved["requests_met"] > 0.95 * solved["requests"]
    assert solved["template"]["kept_time"] > 0.85 * solved["template"]["matched"]

    columns = "course, section, meeting, days, start_time, end_time, building, room"
    query = f"select {columns} from meeting_schedule where term = '2031FA' and is_latest"
    _, *stored = csv.reader(ttdb("sql", query, "--format", "csv").out.splitlines())
    _, *exported = csv.reader(Path("out/placements.csv").read_text().splitlines())
    assert sorted(stored) == sorted(row[:8] for row in exported) and len(exported) == COLLEGE.classes

    assert ttdb("publish", "--term", "2031FA", "--out", "site").status == 0
    assert len(list(Path("site/students").rglob("*.ics"))) == COLLEGE.students
    assert ttdb("show", "--term", "2031FA", "--json").json == solved | {"is_published": True}


def test_the_outside_checker_finds_the_schedule_valid(shared, solved):
    command = [sys.executable, shared / "tools/term_check.py", "2031FA", "out"]
    verdict = json.loads(subprocess.run(command, capture_output=True).stdout)
    assert (verdict["valid"], verdict["errors"]) == (True, {})
    assert verdict["requests_met_pct"] == round(100 * solved["requests_met"] / solved["requests"], 2)


@pytest.mark.slow
def test_the_demo_stays_in_its_folder_and_keeps_edits_when_run_again(ttdb, monkeypatch):
    def short_budget(path):
        assert read_config(path).weights == Config().weights
        return Config(db=read_config(path).db, solve={"moves": 20_000, "workers": 1})

    monkeypatch.setattr(demo, "read_config", short_budget)
    monkeypatch.setattr(demo, "COLLEGE", replace(COLLEGE, students=40))
    monkeypatch.setenv("TTDB_DB", "real.sqlite")
    status, out, _ = ttdb("demo", "--dir", "trial")
    assert (status, list(Path().iterdir())) == (0, [Path("trial")])
    pages = [Path(word.removeprefix("file://")) for word in out.split() if word.startswith("file://")]
    assert len(pages) == 2 and all(page.is_file() for page in pages)

    with Path("trial/fall2031/classes.csv").open("a", newline="") as classes:
        header = Path(classes.name).read_text().splitlines()[0].split(",")
        added = {"course": "MUSC 101", "section": "99", "component": "lecture", "pattern": "1x50"}
        csv.DictWriter(classes, header).writerow(added)
    assert ttdb("demo", "--dir", "trial", "--json").json["placed"] == COLLEGE.classes + 1


@pytest.mark.parametrize("name", ["ttdb.toml", "ttdb.sqlite", "fall2031", "site"])
def test_the_demo_leaves_a_real_folder_alone(ttdb, name):
    Path(name).write_text("mine")
    status, _, err = ttdb("demo", "--dir", ".")
    assert (status, list(Path().iterdir()), Path(name).read_text()) == (2, [Path(name)], "mine")
    assert "not a demo's" in err
