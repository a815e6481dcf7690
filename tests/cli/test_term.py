import io
from pathlib import Path

import pytest

from ttdb.db import open_database

pytestmark = pytest.mark.slow

HEADINGS = "Course,Section,Days,Begin Time,End Time,Room,Instructor,Seats\n"
CAPACITIES = "select capacity from room_utilization where term = :term"


@pytest.fixture
def load(ttdb):
    def run(term, seats=20, room="MAIN 1"):
        Path("export.csv").write_text(f"{HEADINGS}BIO 101,01,MW,10:00,11:15,{room},Ada Lund,{seats}\n")
        assert ttdb("load", "export.csv", "--term", term).status == 0

    return run


def listed(ttdb):
    return {each["term"]: each for each in ttdb("term", "list", "--json").json["terms"]}


def capacities(ttdb, term):
    return [row["capacity"] for row in ttdb("sql", CAPACITIES, "--term", term, "--json").json["rows"]]


def test_a_deleted_term_leaves_no_trace_in_anothers_rooms(ttdb, load, db_location, monkeypatch):
    monkeypatch.setenv("TTDB_DB", db_location)
    load("OLD", 30)
    load("WRONG", 200)
    load("REAL", 20)
    load("WRONG", 150)
    assert capacities(ttdb, "REAL") == [200]
    assert ttdb("term", "delete", "WRONG", "--yes", "--json").json["inferred_again"] == ["REAL"]
    assert capacities(ttdb, "REAL") == [30]
    ttdb("term", "delete", "OLD", "--yes")
    assert (capacities(ttdb, "REAL"), list(listed(ttdb))) == ([20], ["REAL"])


def test_a_term_that_was_rolled_over_keeps_its_rooms(ttdb, load):
    load("2030FA")
    ttdb("rollover", "2030FA", "2031FA")
    assert "2031FA loses its template" in ttdb("term", "delete", "2030FA", "--yes").out
    with open_database("ttdb.sqlite") as db:
        assert [room.capacity for room in db.read_term("2031FA").rooms.values()] == [20]


def test_a_what_if_lends_no_capacity(ttdb, load):
    load("REAL")
    assert ttdb("term", "copy", "REAL", "WHATIF", "--json").json["copy_of"] == "REAL"
    load("WHATIF", 200)
    load("NEXT")
    assert capacities(ttdb, "NEXT") == [20]


@pytest.mark.parametrize(
    ("answer", "is_terminal", "status"),
    [("yes\n", True, 0), ("no\n", True, 1), ("", True, 1), ("yes\n", False, 2)],
)
def test_deleting_asks_first(ttdb, load, monkeypatch, answer, is_terminal, status):
    load("T")
    keyboard = io.StringIO(answer)
    keyboard.isatty = lambda: is_terminal
    monkeypatch.setattr("sys.stdin", keyboard)
    outcome = ttdb("term", "delete", "T")
    assert (outcome.status, "T" in listed(ttdb)) == (status, status != 0)
    assert "for good" in outcome.err


def test_pages_follow_a_rename_and_go_with_their_term(ttdb, load):
    for term in ("KEPT", "OLD"):
        load(term, room=f"{term} 1")
        assert ttdb("publish", "--term", term, "--out", "site").status == 0
    Path("site/public/OLD/notice.txt").write_text("The office's own.")
    assert "new addresses" in ttdb("term", "rename", "OLD", "NEW").err
    assert [file.name for file in Path("site/public/OLD").iterdir()] == ["notice.txt"]
    index = Path("site/public/index.html")
    assert "NEW/" in index.read_text("utf-8") and "OLD/" not in index.read_text("utf-8")
    assert listed(ttdb)["NEW"]["published"] == 1

    assert ttdb("term", "delete", "NEW", "--yes").status == 0
    assert not list(Path("site").glob("*/NEW"))
    assert "NEW/" not in index.read_text("utf-8") and "KEPT/" in index.read_text("utf-8")


def test_reverting_brings_back_data_and_schedule_and_loses_nothing(ttdb, load):
    load("T")
    load("T", 25, "MAIN 2")
    assert ttdb("term", "revert", "T", "--version", 1, "--json").json["version"] == 3
    with open_database("ttdb.sqlite") as db:
        first, second, third = (db.read_version("T", number) for number in (1, 2, 3))
        assert db.read_term("T") == third.term == first.term != second.term
        assert third.schedule == first.schedule != second.schedule
        assert db.revisions("T") == [1, 2, 3]
    assert ttdb("publish", "--term", "T", "--out", "site", "--json").json["version"] == 3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("copy A B", "is a term B already"),
        ("rename A B", "is a term B already"),
        ("rename A A", "is a term A already"),
        ("copy X C", "no term 'X'"),
        ("delete X --yes", "no term 'X'"),
        ("revert A --version 9", "no version 9"),
    ],
)
def test_a_wrong_code_changes_nothing(ttdb, load, words, message):
    load("A")
    load("B")
    before, outcome = listed(ttdb), ttdb("term", *words.split())
    assert (outcome.status, listed(ttdb)) == (2, before)
    assert message in outcome.err


@pytest.mark.parametrize("words", ["rename A C", "delete A --yes", "revert A --version 1"])
def test_a_term_that_another_job_holds_is_left_alone(ttdb, load, words):
    load("A")
    with open_database("ttdb.sqlite") as db, db.lock_term("A", "solve"):
        assert ttdb("term", *words.split()).status == 4
        assert ttdb("term", "copy", "A", "B").status == 0
