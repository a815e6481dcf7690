import errno
import gzip
import json
import os
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.builders import add_class, add_room, add_student, new_term, placement
from tests.readers import read_problem, read_solution
from ttdb.db import open_database
from ttdb.exporters import tables
from ttdb.model.errors import InputError, TtdbError
from ttdb.model.keys import RequestKey
from ttdb.model.schedule import Provenance, Schedule
from ttdb.model.term import NO_ROOM, Professor
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.services.export import export

PROBLEM = """<problem name="tiny" nrDays="7" nrWeeks="3" slotsPerDay="288">
<optimization time="1" room="1" distribution="1" student="1"/>
<rooms><room id="7" capacity="9"/></rooms>
<courses><course id="1"><config id="1">
  <subpart id="1"><class id="10" limit="5"><room id="7" penalty="0"/>
    <time days="1010000" start="96" length="10" weeks="110" penalty="0"/></class></subpart>
  <subpart id="2"><class id="2" limit="5" room="false">
    <time days="0000001" start="120" length="10" weeks="111" penalty="0"/></class></subpart>
</config></course></courses>
<students><student id="4"><course id="1"/></student></students></problem>"""
SOLUTION = """<solution name="tiny">
<class id="2" days="0000001" start="120" weeks="111"><student id="4"/></class>
<class id="10" days="1010000" start="96" weeks="110" room="7"><student id="4"/></class></solution>"""


def store(db, term, schedule):
    db.write_term(term)
    return db.write_version(term, schedule, score(Instance(term), schedule), Provenance("imported"))


@pytest.fixture
def db(tmp_path):
    term = new_term()
    add_room(term, "+H/027")
    placed = add_class(term, "=A/1", ["MW 09:00-09:50"], professors=("P",))
    remote = add_class(term, "B/1", ["F 14:00-15:15"], room_type=NO_ROOM)
    add_class(term, "C/1", ["M 09:00-09:50"], limit=99)
    add_class(term, "D/1")
    term.professors["P"] = Professor("@Zoë")
    add_student(term, "-5", ["=A", "C"])
    add_student(term, "stand-in", ["=A", "C"], anonymous=True)
    schedule = Schedule(
        {placed: placement("MW 09:00-09:50", "+H/027"), remote: placement("F 14:00-15:15")},
        {RequestKey(student, "=A"): ("1",) for student in term.students},
    )
    with open_database(tmp_path / "ttdb.sqlite") as database:
        store(database, term, schedule)
        yield database


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_csv_has_every_meeting_and_only_real_students(db, out):
    report = export(db, "T1", "csv", out / "new")
    assert [path.read_text("utf-8").splitlines() for path in report.files] == [
        [
            "course,section,meeting,days,start,end,building,room,class_id",
            "'=A,1,1,MW,09:00,09:50,'+H,027,",
            "B,1,1,F,14:00,15:15,,,",
            "C,1,1,,,,,,",
            "D,1,1,,,,,,",
        ],
        ["student,course,section,class_id", "'-5,'=A,1,"],
    ]
    assert report.warnings == ["Version 1 leaves 1 of its meetings unplaced."]


def test_in_a_workbook_text_stays_text(db, out):
    book = openpyxl.load_workbook(export(db, "T1", "xlsx", out / "fall.xlsx").files[0])
    header, first, _, unplaced, arranged = book["placements"].values
    assert first[:8] == ("=A", "1", 1, "MW", "09:00", "09:50", "+H", "027")
    assert first[header.index("professors")] == "@Zoë"
    assert "no room suits it" in unplaced[-2] and arranged[-2] == "to be arranged"
    assert list(book["enrollments"].values)[1:] == [("-5", "=A", "1", None)]
    assert [row[:2] for row in book["unmet_requests"].values][1:] == [("-5", "C")]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_a_table_too_long_for_a_sheet_is_refused_rather_than_cut(db, out, monkeypatch):
    monkeypatch.setattr(tables, "ROWS_IN_A_SHEET", 3)
    with pytest.raises(InputError, match="Export it as CSV"):
        export(db, "T1", "xlsx", out / "fall.xlsx")
    assert contents(out) == {}


@pytest.mark.parametrize(("file_format", "name"), [("csv", "."), ("xlsx", "fall.xlsx")])
def test_an_earlier_export_is_replaced_and_other_files_are_left(db, out, file_format, name):
    (out / "notes.txt").write_text("mine")
    path = export(db, "T1", file_format, out / name).files[0]
    path.chmod(0o600)
    before, mode = contents(out), path.stat().st_mode
    store(db, db.read_term("T1"), Schedule())
    export(db, "T1", file_format, out / name)
    after = contents(out)
    assert after.keys() == before.keys() and after["notes.txt"] == b"mine"
    assert after[path.name] != before[path.name]
    assert path.stat().st_mode == mode


@pytest.mark.parametrize(
    ("file_format", "name", "theirs"),
    [
        ("csv", ".", "enrollments.csv"),
        ("csv", ".", "placements.csv"),
        ("csv", ".", "classes.csv"),
        ("xlsx", "rooms.xlsx", "rooms.xlsx"),
        ("term", ".", "rooms.csv"),
    ],
)
def test_someones_own_file_is_replaced_only_by_force(db, out, file_format, name, theirs):
    (out / theirs).write_text("a week's work")
    with pytest.raises(InputError, match="--force"):
        export(db, "T1", file_format, out / name)
    assert contents(out) == {theirs: b"a week's work"}
    export(db, "T1", file_format, out / name, force=True)
    assert contents(out) != {theirs: b"a week's work"}


def test_a_full_disk_leaves_the_last_export_whole(db, out, monkeypatch):
    export(db, "T1", "csv", out)
    before = contents(out)
    store(db, db.read_term("T1"), Schedule())
    room_for = iter([None])

    def sync(_):
        if next(room_for, "full"):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(TtdbError, match=r"enrollments\.csv cannot be written: No space left"):
        export(db, "T1", "csv", out)
    assert contents(out) == before


@pytest.mark.parametrize(
    ("file_format", "name", "message"),
    [
        ("xls", "fall.xls", "Did you mean 'xlsx'"),
        ("csv", "fall.csv", "must be a folder"),
        ("xlsx", "fall", "must end in .xlsx"),
        ("itc2019", "fall.xml", "not an ITC 2019 problem"),
    ],
)
def test_a_format_that_does_not_fit_is_refused(db, out, file_format, name, message):
    with pytest.raises(InputError, match=message):
        export(db, "T1", file_format, out / name)
    assert contents(out) == {}


def test_a_version_older_than_the_data_comes_with_a_warning(db, out):
    db.write_term(replace(db.read_term("T1"), name="Fall"))
    assert "has changed since version 1" in export(db, "T1", "csv", out).warnings[-1]


@pytest.fixture
def competition(db, tmp_path):
    (tmp_path / "problem.xml").write_text(PROBLEM)
    (tmp_path / "solution.xml").write_text(SOLUTION)
    term = read_problem(tmp_path / "problem.xml")
    store(db, term, read_solution(tmp_path / "solution.xml", term))
    return term


@pytest.mark.parametrize(("name", "unpack"), [("tiny.xml", bytes), ("tiny.xml.gz", gzip.decompress)])
def test_a_solution_is_written_as_it_was_read(db, competition, out, name, unpack):
    def classes(xml):
        return [(each.attrib, [student.attrib for student in each]) for each in ElementTree.fromstring(xml)]

    export(db, "tiny", "itc2019", out / name)
    assert classes(unpack((out / name).read_bytes())) == classes(SOLUTION)
    store(db, competition, Schedule())
    export(db, "tiny", "itc2019", out / name)
    assert classes(unpack((out / name).read_bytes())) == [({"id": "2"}, []), ({"id": "10"}, [])]


def test_a_solution_replaces_neither_its_problem_nor_the_database(db, competition, tmp_path):
    with pytest.raises(InputError, match="someone's work"):
        export(db, "tiny", "itc2019", tmp_path / "problem.xml")
    with pytest.raises(InputError, match="is a database"):
        export(db, "tiny", "itc2019", tmp_path / "ttdb.sqlite", force=True)


def test_the_outside_checker_accepts_an_exported_solution(db, out, shared):
    problem = shared / "data/itc2019/wbg-fal10.xml.gz"
    term = read_problem(problem)
    store(db, term, read_solution(problem.parent / "solutions/wbg-fal10.537.xml.gz", term))
    export(db, term.code, "itc2019", out / "wbg.xml")
    checker = [sys.executable, shared / "tools/itc2019_check.py", problem, out / "wbg.xml"]
    assert json.loads(subprocess.run(checker, capture_output=True, check=True).stdout)["total"] == 537


def test_a_workbooks_name_is_enough_to_choose_the_format(db, out):
    assert "placements" in openpyxl.load_workbook(export(db, "T1", None, out / "fall.xlsx").files[0])
    with pytest.raises(InputError, match="--format csv"):
        export(db, "T1", None, out / "fall")


def test_placements_name_their_weeks_where_some_have_any(db, out):
    export(db, "T1", "csv", out)
    term, place = db.read_term("T1"), placement("MW 09:00-09:50", "+H/027")
    store(db, term, Schedule({min(term.meetings): place._replace(time=place.time._replace(weeks=0b101))}))
    for _ in range(2):
        header, first, second, *_ = export(db, "T1", "csv", out).files[0].read_text("utf-8").splitlines()
    assert header.endswith(",class_id,weeks") and first.endswith(",1;3") and second.endswith(",,")
    export(db, "T1", "xlsx", out / "a.xlsx")
    sheet = openpyxl.load_workbook(out / "a.xlsx")["placements"]
    assert [row[-1] for row in sheet.values][:3] == ["weeks", "1;3", None]
