from dataclasses import replace
from datetime import date

import pytest

from tests.builders import add_class, add_room, add_student, at, new_term, room_key
from ttdb.db import open_database
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.term import NO_ROOM, Building, Course, Department, Pin, Professor, RoomOption, TimeOption
from ttdb.sample import COLLEGE, generate
from ttdb.services.export import export
from ttdb.services.load import load


def odd_term():
    """Fills every column, with values that a spreadsheet or a careless reader would spoil."""
    term = new_term("=T", name='Fall, "late"', timezone="Europe/Zurich", template="OLD", dates_inferred=True)
    term.holidays[date(2030, 10, 14)] = "-"
    term.departments = {"SCI": Department("Sciences"), "+D": Department("Δ", "SCI", "H")}
    add_room(term, "H/027", 30, type="lab", features=frozenset({"sink", "fume hood"}), department="SCI")
    add_room(term, "H/27", 12, type="classroom", capacity_inferred=True, type_inferred=True)
    add_room(term, "R&D <2>/1E3", None)
    term.buildings["H"] = Building("Hall", -33.865143, 151.2099)
    term.distances["H", "R&D <2>"] = 0
    term.department_distances["+D", "H"] = 4
    term.building_priorities["+D", "H"] = 1
    term.professors["007"] = Professor("'=Bond, J.", "+D", 0)
    term.patterns["odd weeks"] = (TimeOption(at("U 22:00-24:00")._replace(weeks=0b10101), 3),)
    add_class(term, "@A 1/001", ["MW 09:00-09:50", "TR 07:30-08:45"], professors=("007", "P2"), limit=0)
    add_class(term, "@A 1/001", meeting=3, time=at("F 14:00-15:00"), room=room_key("H/27"), pin="both")
    add_class(term, "@A 1/L", pattern="odd weeks", component="lab", parent="001", room_type="lab", limit=None)
    add_class(term, "B/1", pattern="3x50", cross_list="X", room_type=NO_ROOM, end_date=date(2030, 10, 16))
    options = RoomOption(room_key("H/27"), 2), RoomOption(room_key("H/027"))
    add_class(term, "C/1", pattern="3x50", cross_list="X", features=frozenset({"sink"}), room_options=options)
    add_class(term, "D/1", start_date=date(2030, 8, 1))
    term.sections["D", "1"] = replace(term.sections["D", "1"], configuration="short", enrolled=25)
    term.courses["B"] = Course("=SUM(A1:A9)", "+D", 5, frozenset({"BIO", "CHEM"}))
    add_student(
        term, "-01", ["B", "@A 1"], "required", name="李", major="BIO", level=5, groups=frozenset("xy")
    )
    add_student(term, "2", ["C"], anonymous=True)
    term.enrollments[RequestKey("-01", "@A 1")] = ("001", "L")
    term.preferences = [
        Preference("room", "H/027", "never", at("MTWRFSU 00:00-24:00")._replace(weeks=0b10)),
        Preference("class", "B/1", "prefer", at("M 08:00-12:00"), "H", "27"),
        Preference("department", "+D", "avoid", room_type="lab"),
    ]
    classes = SectionKey("D", "1"), SectionKey("@A 1", "001")
    term.rules = [Rule("MaxBreaks", classes, (2, 15), 0), Rule("Precedence", classes)]
    return term


def round_trip(term, folder, name):
    """The term as stored, as it loads from its export, and the export's warnings."""
    with open_database(folder / "one.sqlite") as db, open_database(folder / "other.sqlite") as other:
        db.write_term(term)
        report = export(db, term.code, "term", folder / name)
        load(other, [folder / name])
        return db.read_term(term.code), other.read_term(term.code), report.warnings


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (odd_term, "folder"),
        (odd_term, "book.xlsx"),
        (new_term, "folder"),
        (lambda: generate(COLLEGE).term, "folder"),
    ],
)
def test_an_exported_term_loads_back_equal(tmp_path, make, name):
    stored, loaded, warnings = round_trip(make(), tmp_path, name)
    assert loaded == stored
    assert warnings == []


def test_a_pin_made_in_ttdb_is_written_as_a_pin(tmp_path):
    term = new_term()
    key = add_class(term, "A/1", ["M 09:00-09:50"], room=add_room(term, "H/1"), pin="room")
    term.pins[key] = Pin(at("T 10:00-10:50"), None)
    _, loaded, warnings = round_trip(term, tmp_path, "folder")
    assert loaded.meetings[key] == replace(term.meetings[key], time=at("T 10:00-10:50"), pin="both")
    assert "Pins made in ttdb" in warnings[0]


def test_a_registrars_export_loads_back_equal(tmp_path, shared):
    with open_database(tmp_path / "first.sqlite") as db:
        load(db, sorted((shared / "data/exports/carroll").iterdir()), term="2024FA")
        stored, loaded, _ = round_trip(db.read_term("2024FA"), tmp_path, "folder")
    assert loaded == stored
