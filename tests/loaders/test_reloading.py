import json
import tomllib
from dataclasses import replace
from datetime import date

import pytest
from typer.testing import CliRunner

from tests.builders import at, room_key
from tests.loaders.campus import TABLES
from tests.loaders.files import broken_rules, outline, write
from tests.loaders.test_export_layouts import LAYOUTS
from tests.readers import read_term_folder
from ttdb.cli.app import app
from ttdb.db import open_database
from ttdb.loaders.mapping import read_mapping
from ttdb.model.errors import BusyError, InputError
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.schedule import Provenance
from ttdb.model.term import Pin, Student
from ttdb.services.load import load

LAB = MeetingKey("BIO 101", "L1")


@pytest.fixture
def db(tmp_path):
    with open_database(tmp_path / "ttdb.sqlite") as database:
        yield database


@pytest.fixture
def put(db, tmp_path):
    def put(code="2030FA", force=False, **tables):
        return load(db, write(tmp_path / "in", **tables), term=code, force=force)

    return put


def export(*sizes):
    rows = (f"A,{n},1,Lee {n},M,{n + 8}:00-{n + 8}:50,SCI 1,{size}" for n, size in enumerate(sizes))
    return "\n".join(["Subject,Number,Section,Instructor,Days,Time,Room,Limit", *rows])


def test_a_folder_is_stored_whole_with_its_present_schedule_as_a_version(db, tmp_path):
    write(tmp_path / "fall", **TABLES)
    report = load(db, [tmp_path / "fall"])

    assert (report.term, report.counts["sections"], report.counts["meetings"], report.version) == (
        "2030FA",
        3,
        4,
        1,
    )
    assert db.read_term("2030FA") == read_term_folder(tmp_path / "fall")
    version = db.read_version("2030FA")
    assert (version.info.provenance.origin, version.info.placed) == ("imported", 3)
    assert version.schedule.enrollments == {RequestKey("007", "BIO 101"): ("01", "L1")}


@pytest.mark.parametrize(
    "tables",
    [
        TABLES,
        TABLES | {"classes": TABLES["classes"].replace("SCI/27;", "NEW/1;")},
        {"export": LAYOUTS["workday"]},
        {"export": export(9, 9, 9).replace("SCI 1", "Gym", 1), "inventory": "Room,Seats\nSCI 1,30"},
        {"export": LAYOUTS["banner tables"], "inventory": "Room,Seats\nSCI027,30\nNEW 1,0\nOLD 5,0"},
        {"classes": "course,section,limit,room_type,building,room\nA 1,1,20,lab,SCI,1"},
    ],
)
def test_the_same_files_again_change_nothing_and_make_no_version(db, put, tables):
    put(**tables)
    before = db.fingerprint("2030FA"), db.versions("2030FA")
    report = put(**tables)

    assert (report.changes, report.version) == ({}, None)
    assert (db.fingerprint("2030FA"), db.versions("2030FA")) == before


def test_changes_are_reported_and_old_versions_read_as_before(db, put):
    put(export=export(10, 20, 30))
    first = db.read_version("2030FA", 1)
    report = put(export=export(10, 25))

    assert report.changes["sections"] == (0, 1, 1) and report.changes["professors"] == (0, 0, 1)
    assert report.version == 2
    assert db.read_version("2030FA", 1) == first


def test_a_table_alone_replaces_only_its_own_and_leaves_a_solved_version_latest(db, put):
    put(**TABLES)
    term = replace(db.read_term("2030FA"), pins={LAB: Pin(at("T 14:00-15:50"), room_key("SCI/27"))})
    db.write_term(term)
    first = db.read_version("2030FA")
    db.write_version(term, first.schedule, first.score, Provenance("solved"))

    report = put(code=None, new_requests="student,course\n007,HIS 210\nS2,HIS 210")

    assert (report.changes, report.version) == ({"requests": (1, 0, 1)}, None)
    assert replace(db.read_term("2030FA"), requests=term.requests) == term
    assert put(**TABLES).changes.keys() == {"requests"}
    assert db.read_term("2030FA").pins == term.pins


def test_what_names_a_class_or_room_that_is_gone_is_retired_with_a_warning(db, put):
    put(**TABLES)
    pins = {LAB: Pin(at("T 14:00-15:50"), None), MeetingKey("HIS 210", "01"): Pin(None, room_key("SCI/27"))}
    db.write_term(replace(db.read_term("2030FA"), pins=pins))

    report = put(
        classes="course,section\nBIO 101,01\nHIS 210,01", rooms="building,room,capacity\nSCI,027,90\nOLD,6,9"
    )

    term = db.read_term("2030FA")
    assert term.pins == {LAB: pins[LAB]} and len(term.preferences) == 5
    assert term.enrollments == {RequestKey("007", "BIO 101"): ("01",)}
    assert term.rules[0].classes == (("BIO 101", "01"),)
    assert len(report.warnings) == 5


def test_a_load_that_would_retire_most_of_a_term_needs_force(db, put):
    put(export=export(10, 10, 10, 10, 10))
    with pytest.raises(InputError, match=r"would lose 3 of its 5 sections.*--force"):
        put(export=export(10, 10))
    assert len(db.read_term("2030FA").sections) == 5
    assert put(export=export(10, 10), force=True).counts["sections"] == 2


def test_real_requests_replace_anonymous_demand_without_force(db, put):
    put(export=export(10))
    term = db.read_term("2030FA")
    term.students = {f"X{n}": Student(anonymous=True) for n in range(30)}
    term.requests = {RequestKey(code, "A 0"): "preferred" for code in term.students}
    db.write_term(term)

    put(requests="student,course\nS1,A 0")
    assert list(db.read_term("2030FA").students) == ["S1"]


def test_a_capacity_comes_from_any_term_and_a_real_one_wins_whenever_it_comes(db, put):
    def room(code):
        return db.read_term(code).rooms[room_key("SCI/1")]

    put("2029FA", export=export(45))
    put(export=export(20, 2000))
    put(export=export(20, 20))
    assert (room("2030FA").capacity, room("2030FA").capacity_inferred) == (45, True)

    put("2031FA", export=export(60))
    assert put(export=export(20, 20)).changes == {}

    put(rooms="Room,Seats,Room Type\nSCI1,32,Lecture Hall")
    assert broken_rules(db.read_term("2030FA")) == []
    put(export=export(20, 21))
    assert (room("2030FA").capacity, room("2030FA").type) == (32, "Lecture Hall")
    assert not room("2030FA").capacity_inferred and broken_rules(db.read_term("2030FA")) == []


def test_a_section_s_two_meetings_survive_export_and_reload(db, put, tmp_path):
    put(export=LAYOUTS["banner tables"])
    arguments = ["--term", "2030FA", "--format", "term", "--out", str(tmp_path / "out")]
    CliRunner().invoke(app, ["export", *arguments, "--db", str(tmp_path / "ttdb.sqlite")])

    term = read_term_folder(tmp_path / "out")
    assert term == db.read_term("2030FA")
    assert outline(term)["BIO 101/01"] == "MW 09:00-09:50 | SCI/027 | Okafor, Ada"
    assert outline(term)["BIO 101/01 meeting 2"] == "F 14:00-15:50 | SCI/110 | Okafor, Ada"


def test_real_dates_win_over_inferred_ones(db, put):
    put(export=LAYOUTS["workday"])
    put(term="term,start_date,end_date\n2030FA,2030-09-04,2030-12-11")
    put(export=LAYOUTS["workday"])

    term = db.read_term("2030FA")
    assert (term.start_date, term.dates_inferred) == (date(2030, 9, 4), False)


def test_nothing_is_stored_when_a_load_fails_part_way(db, put, monkeypatch):
    def fail(*_):
        raise OSError("disk full")

    with pytest.raises(InputError):
        put(export=export("ten"))
    monkeypatch.setattr(type(db), "write_version", fail)
    with pytest.raises(OSError, match="disk full"):
        put(export=export(10))
    assert db.term_codes() == []


def test_a_term_that_another_job_holds_is_not_loaded(put, tmp_path):
    with (
        open_database(tmp_path / "ttdb.sqlite") as other,
        other.lock_term("2030FA", "solve"),
        pytest.raises(BusyError, match="solve"),
    ):
        put(export=export(10))


def test_the_term_must_be_known(put):
    with pytest.raises(InputError, match="Give --term"):
        put(code=None, export=export(10))
    put(export=export(10))
    with pytest.raises(InputError, match="Did you mean '2030FA'"):
        put(code="2030AF", requests="student,course\nS1,A 0")


def run(tmp_path, *arguments):
    return CliRunner().invoke(app, ["load", *map(str, arguments), "--db", str(tmp_path / "new.sqlite")])


def test_the_command_prints_the_counts_as_json(tmp_path):
    write(tmp_path / "fall", **TABLES)
    printed = json.loads(run(tmp_path, tmp_path / "fall", "--json").stdout)

    expected = {"term": "2030FA", "sections": 3, "meetings": 4, "rooms": 3, "professors": 2, "students": 2}
    assert printed.items() >= (expected | {"requests": 2, "version": 1, "warnings": []}).items()


def test_a_dry_run_stores_nothing_and_prints_a_mapping_that_loads(tmp_path):
    [path] = write(tmp_path, export=LAYOUTS["repeated headings and a bare clock"])
    mapping = run(tmp_path, path, "--term", "2030FA", "--dry-run").stdout

    assert not (tmp_path / "new.sqlite").exists()
    assert tomllib.loads(mapping)["columns"]["classes"]["Days (2)"] == "days 2"
    (tmp_path / "map.toml").write_text(mapping.replace('= "professors"', '= ""'), encoding="utf-8")
    result = run(tmp_path, path, "--term", "2030FA", "--map", tmp_path / "map.toml")
    assert "3 sections, 4 meetings, 3 rooms, 0 professors" in result.stdout


def test_a_dry_run_prints_the_mapping_even_when_the_load_fails(tmp_path):
    [path] = write(tmp_path, export="Tag,Beginn,Ende\nMo,08:15,09:45")
    result = run(tmp_path, path, "--term", "T", "--dry-run")

    assert isinstance(result.exception, InputError)
    assert tomllib.loads(result.stdout)["columns"]["classes"].keys() == {"Tag", "Beginn", "Ende"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('date_ordr = "dmy"', "Did you mean 'date_order'?"),
        ('[columns.classes]\nA = "sectoin"', "Did you mean 'section'?"),
        ('[columns.class]\nA = "section"', "Did you mean 'classes'?"),
        ('encoding = "klingon"', "is not an encoding"),
        ("= 3", "is not a TOML file"),
    ],
)
def test_a_mistake_in_a_mapping_is_explained(tmp_path, text, expected):
    (tmp_path / "map.toml").write_text(text)
    with pytest.raises(InputError) as caught:
        read_mapping(tmp_path / "map.toml")
    assert expected in str(caught.value)


def test_the_same_list_of_rooms_alone_changes_nothing(put):
    rooms = "Building,Room,Seats\nSCI,101,30\nSCI,102,30"
    classes = "Course,Section,Days,Times,Location\nBIO 101,1,MW,9:00-9:50,SCI 101\nBIO 490,1,,,SCI 102"
    put(classes=classes, rooms=rooms)
    assert put(rooms=rooms).changes == {}
