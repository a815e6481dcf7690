"""The tables and columns of dates, rooms' parts, cohorts, policies and bookings."""

from dataclasses import replace
from datetime import date

import pytest

from tests.builders import at, room_key
from tests.loaders.files import errors_of, read, write
from ttdb.exporters import write_term
from ttdb.loaders.folder import SourceTables
from ttdb.model.bookings import Booking
from ttdb.model.keys import SectionKey
from ttdb.model.planning import Cohort, CurriculumEntry, Policy
from ttdb.model.rules import Preference
from ttdb.model.term import DaySwap
from ttdb.model.times import Span

TABLES = {
    "term": "term,start_date,end_date,week_start\n2030FA,2030-09-01,2030-12-06,U",
    "holidays": "date,name,follows\n2030-10-14,Break,\n2030-10-15,As Monday,M",
    "buildings": "building,campus\nELM,North\nOAK,South",
    "campus_distances": "from,to,minutes\nNorth,South,25",
    "departments": "department\nBIO",
    "rooms": "building,room,capacity,type,part_of,setup_minutes\nELM,100,80,hall,,15\nELM,100A,40,hall,100,",
    "classes": "course,section,pattern,class_id,cross_list_limit,reserved_for\n"
    "BIO 1,1,3x50,0042,30,BIO;honors",
    "preferences": "kind,who,level,start_date,end_date\nroom,ELM/100,never,2030-10-01,2030-10-21",
    "cohorts": "cohort,name,size\nBIO1,First year,40",
    "curricula": "cohort,course,priority,share\nBIO1,BIO 1,,25%",
    "policies": "policy,department,days,start,end,max_share\nPrime,BIO,MWF,10:00,14:00,0.6",
    "bookings": "booking,title,start_date,end_date,days,start,end,building,room\n"
    "B1,Chess,2030-09-05,,,18:00,20:00,ELM,100\nB2,Choir,2030-09-02,2030-11-25,M,18:00,19:00,ELM,100A",
}


def test_each_is_read(tmp_path):
    result = read(tmp_path, **TABLES)
    term, thursday = result.term, date(2030, 9, 5)

    assert result.warnings == []
    assert (term.week_start, list(term.holidays)) == (6, [date(2030, 10, 14)])
    assert term.day_swaps == {date(2030, 10, 15): DaySwap("As Monday", 0)}
    assert (term.buildings["OAK"].campus, term.campus_distances) == ("South", {("North", "South"): 25})
    assert [(room.part_of, room.setup_minutes) for room in term.rooms.values()] == [("", 15), ("100", 0)]
    section = term.sections[SectionKey("BIO 1", "1")]
    assert (section.class_id, section.cross_list_limit, section.reserved_for) == (
        "0042",
        30,
        {"BIO", "honors"},
    )
    closed = {"start_date": date(2030, 10, 1), "end_date": date(2030, 10, 21)}
    assert term.preferences == [Preference("room", "ELM/100", "never", at("MTWRFSU 00:00-24:00"), **closed)]
    assert term.cohorts == {"BIO1": Cohort("First year", 40)}
    assert term.curricula == {("BIO1", "BIO 1"): CurriculumEntry("required", 0.25)}
    assert term.policies == [Policy("Prime", "BIO", at("MWF 10:00-14:00"), 0.6)]
    chess = Booking("Chess", Span(thursday, thursday), at("R 18:00-20:00"), room_key("ELM/100"))
    assert (term.bookings["B1"], term.bookings["B2"].time) == (chess, at("M 18:00-19:00"))


def test_they_are_exported_and_load_back_the_same(tmp_path):
    term = read(tmp_path, **TABLES).term
    write_term(term, tmp_path / "out")

    assert SourceTables([tmp_path / "out"]).read("2030FA").term == term


def test_a_load_replaces_only_the_rows_that_came_from_a_load(tmp_path):
    stored = read(tmp_path, **TABLES).term
    made = Preference("everyone", "", "avoid", at("F 12:00-13:00"), local=True)
    stored.preferences.append(made)
    stored.bookings["B2"] = replace(stored.bookings["B2"], local=True)
    emptied = {name: TABLES[name].splitlines()[0] for name in ("preferences", "bookings")}

    term = SourceTables(write(tmp_path, **emptied)).read("2030FA", stored).term

    assert (term.preferences, list(term.bookings)) == ([made], ["B2"])


@pytest.mark.parametrize(
    ("table", "old", "new", "complaint"),
    [
        ("holidays", "Monday,M", "Monday,MW", "row 3, column 'follows': 'MW' names several days"),
        ("rooms", "hall,100,", "hall,101,", "row 3, column 'part_of': '101' is not a room of ELM"),
        ("rooms", "hall,,15", "hall,100A,15", "row 2, column 'part_of': makes ELM/100 a part of itself"),
        ("curricula", "25%", "125%", "row 2, column 'share': '125%' is not a share"),
        ("curricula", "BIO 1", "BIO 2", "row 2, column 'course': 'BIO 2' is not a course"),
        ("policies", "Prime,BIO", "Prime,ART", "row 2, column 'department': 'ART' is not a department"),
        ("bookings", "05,,,", "05,,F,", "row 2, column 'days': leaves out Thursday 2030-09-05"),
        ("bookings", "2030-11-25", "2030-08-25", "row 3, column 'end_date': '2030-08-25' is before"),
        ("bookings", "ELM,100A", "ELM,9", "row 3, column 'room': 'ELM/9' is not a room"),
    ],
)
def test_a_wrong_cell_is_named(tmp_path, table, old, new, complaint):
    assert complaint in errors_of(tmp_path, **TABLES | {table: TABLES[table].replace(old, new)})
