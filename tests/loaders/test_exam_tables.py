"""The tables of exams, and the files of ITC 2007."""

import json
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from tests.cli.conftest import ttdb  # noqa: F401
from tests.services.exams.exam_office import BUDGET, MON, TUE, ExamOffice
from ttdb.db import open_database
from ttdb.model.exams import EXAM_TABLES, Exam, ExamRule
from ttdb.model.keys import RoomKey

GIVEN = {
    "exams": "exam,classes,minutes,room_type,seating\nLaw,law;ART/1,1:30,,Spaced\nRest,*,,,",
    "exam_rooms": "building,room,capacity,penalty\nB,LAB,10,2",
    "exam_rules": f"rule,exams,date,start,rooms\npin,Law,{MON},9am,A/1;A/2\norder,Law;BIO,,,",
    "exam_periods": f"date,start,end,penalty\n{MON},09:00,12:00,\n{TUE},09:00,12:00,3",
}
PROBLEM = """\
[Exams:3]
60, 1, 2
90, 2, 3
0, 4
[Periods:3]
15:04:2005, 14:00:00, 120, 7
15:04:2005, 09:00:00, 120, 0
16:04:2005, 09:00:00, 60, 0
[Rooms:2]
3, 0
2, 11
[PeriodHardConstraints]
1, AFTER, 0
[RoomHardConstraints]
1, ROOM_EXCLUSIVE
[InstitutionalWeightings]
TWOINAROW, 100
TWOINADAY, 5
PERIODSPREAD, 2
NONMIXEDDURATIONS,10
FRONTLOAD,1,3,1000
"""


@pytest.fixture
def office(ttdb):  # noqa: F811
    return ExamOffice(ttdb)


def exam_tables(code="T"):
    with open_database("ttdb.sqlite") as db:
        term = db.read_term(code)
    return {name: getattr(term, name) for name in EXAM_TABLES}


def test_the_tables_load_outdate_no_version_and_come_back_from_an_export(office):
    office.start()
    assert office.add("--json", **GIVEN).json["version"] is None
    office.publish()
    loaded = exam_tables()
    assert loaded["exams"]["Law"] == Exam(("LAW", "ART/1"), 90, "", 2)
    rooms = RoomKey("A", "1"), RoomKey("A", "2")
    assert loaded["exam_rules"][0] == ExamRule("pin", ("Law",), date(2031, 10, 13), 540, rooms)
    office("export", "--format", "term", "--out", "copy.xlsx")
    assert office("load", "copy.xlsx", "--json").json["changes"] == {}
    office.command("rollover", "T", "NEXT")
    following = exam_tables("NEXT")
    assert (following["exam_periods"], following["exam_rules"]) == ({}, loaded["exam_rules"][1:])


@pytest.mark.parametrize("table", ["exams", "exam_rules", "exam_periods"])
def test_a_table_is_known_by_its_headings(office, table):
    office.start(**GIVEN)
    office.add(**{table: GIVEN[table].partition("\n")[0]})
    assert not exam_tables()[table]
    office.add(finals=GIVEN[table])
    assert len(exam_tables()[table]) == 2


@pytest.mark.parametrize(
    ("table", "old", "new", "complaint"),
    [
        ("exams", "law;", "LAWS;", "row 2, column 'classes': 'LAWS' is not a course or a class"),
        ("exams", "Spaced", "wide", "row 2, column 'seating': 'wide' is not normal, spaced"),
        ("exams", "1:30", "long", "row 2, column 'minutes'"),
        ("exams", "Rest,", "Law,", "row 3, column 'exam': 'Law' is also on an earlier row"),
        (
            "exam_periods",
            f"{TUE},09",
            f"{MON},11",
            "row 3, column 'start': Mon 2031-10-13 11:00-12:00 overlaps",
        ),
        ("exam_periods", "12:00,3", ",3", "row 3, column 'end': is empty"),
        ("exam_rules", "9am", "10am", "row 2, column 'date': no exam period starts at"),
        ("exam_rules", "A/2", "A/9", "row 2, column 'rooms': 'A/9' is not a room"),
        ("exam_rules", "BIO,,", f"BIO,{MON},", "row 3, column 'date': must be empty"),
        ("exam_rules", "order", "pin", "row 3, column 'date': is empty"),
        ("exam_rooms", "LAB", "LAX", "row 2, column 'room': 'B/LAX' is not a room"),
    ],
)
@pytest.mark.slow
def test_a_wrong_cell_is_named(office, table, old, new, complaint):
    office.start(**GIVEN)
    before = exam_tables()
    assert f"{table}.csv, {complaint}" in office.add(status=2, **{table: GIVEN[table].replace(old, new)}).err
    assert exam_tables() == before


def test_an_itc_problem_keeps_its_own_order_rules_and_weights(office):
    Path("p.exam").write_text(PROBLEM)
    Path("p.sol").write_text("0, 0\n1, 1\n0, 0\n")
    for _ in range(2):
        office("load", "p.exam", "p.sol")
    shown = office("exams", "show", "--json").json
    assert (shown["version"], shown["hard"], shown["cost"]) == (1, 0, 7 + 7 + 10 + 11 + 100 + 1 + 1000)
    assert office.solve()["cost"] == 7 + 100 + 1 + 1000
    office("exams", "export", "--format", "itc2007", "--out", "out.sol")
    assert Path("out.sol").read_text().startswith("0, 0\n1, 0\n2, 0")


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("\n0, 4", "", "line 1: 3 lines should follow, and 2 do"),
        ("AFTER, 0", "AFTER, 3", "line 13: '3' is not a whole number from 0 to 2"),
        ("16:04", "31:04", "line 8: must begin with a date"),
        ("2, 11", "2", "line 11: must read `capacity, penalty`"),
        ("FRONTLOAD,1,3,1000\n", "", "has no weight FRONTLOAD"),
    ],
)
def test_a_wrong_itc_problem_is_refused(office, old, new, complaint):
    Path("p.exam").write_text(PROBLEM.replace(old, new))
    assert complaint in office.refused("load", "p.exam")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["set2", "set4", "set6"])
def test_the_cost_is_the_checkers(office, shared, name):
    data = shared / "data" / "itc2007"
    problem, (solution,) = data / f"{name}.exam.gz", data.glob(f"solutions/{name}.*")
    office("load", problem, solution)
    assert office("exams", "show", "--json").json["cost"] == int(solution.name.split(".")[1])
    solved = office("exams", "solve", *BUDGET[2:], "--moves", 200_000, "--json").json
    office("exams", "export", "--format", "itc2007", "--out", "out.sol")
    command = sys.executable, shared / "tools" / "itc2007_exam_check.py", problem, "out.sol"
    assert json.loads(subprocess.check_output(command))["total"] == solved["cost"]
