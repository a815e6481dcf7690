import re
from datetime import date
from pathlib import Path

import pytest

from tests.builders import at, room_key
from tests.loaders.campus import TABLES
from tests.loaders.files import broken_rules, errors_of, outline, read, write
from tests.readers import read_term_folder
from ttdb.loaders.columns.vocabulary import COLUMNS, fields_of
from ttdb.loaders.mapping import LoadMapping
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.term import Building, Course, Department, Meeting, Professor, Room, Section, Student

CLASSES = "course,section,limit\nBIO 101,01,20\nHIS 210,01,20"


def test_every_column_reaches_the_term(tmp_path):
    write(tmp_path, **TABLES)
    term = read_term_folder(tmp_path)

    assert (term.code, term.name, term.timezone) == ("2030FA", "Automne à Montréal", "America/Toronto")
    assert (term.end_date, term.dates_inferred, term.template) == (date(2030, 12, 13), False, "2029FA")
    assert term.holidays[date(2030, 11, 11)] == "Remembrance, observed"
    assert term.buildings["OLD"] == Building("Old Hall", 45.5061, -73.5745)
    assert term.distances == {("SCI", "OLD"): 4, ("OLD", "SCI"): 6}
    assert term.departments["BIO"] == Department("Biología", "ARTS", "SCI")
    assert (term.department_distances["BIO", "OLD"], term.building_priorities["BIO", "OLD"]) == (12, 2)
    assert term.rooms == {
        room_key("SCI/027"): Room(1200, "classroom", frozenset({"projector", "piano"})),
        room_key("SCI/27"): Room(24, "lab", department="BIO"),
        room_key("OLD/5"): Room(40, "classroom", capacity_inferred=True, type_inferred=True),
    }
    assert term.professors["P1"] == Professor("Müller, Zoë", "BIO", 3)
    assert term.patterns["mornings"][1] == (at("TR 10:00-10:50")._replace(weeks=0b101111111), 2)
    assert term.courses["BIO 101"] == Course("Life, briefly", "BIO", 2, frozenset({"BIO", "ENV"}))
    assert term.sections[SectionKey("BIO 101", "L1")] == Section("lab", "01", "day", 24)
    assert term.meetings[MeetingKey("BIO 101", "01")] == Meeting(
        ("P1", "P2"), "X", "mornings", "classroom", frozenset({"projector"}),
        time=at("MW 09:00-09:50"), room=room_key("SCI/027"), pin="both",
    )  # fmt: skip
    assert term.meetings[MeetingKey("BIO 101", "01", 2)].end_date == date(2030, 10, 18)
    options = term.meetings[MeetingKey("BIO 101", "L1")].room_options
    assert options == ((room_key("SCI/27"), 0), (room_key("SCI/027"), 3))
    assert term.students["007"] == Student("José Peña", "BIO", 2, frozenset({"rowing", "choir"}))
    assert term.students["S2"].anonymous
    assert term.requests[RequestKey("007", "BIO 101")] == "required"
    assert term.enrollments == {RequestKey("007", "BIO 101"): ("01", "L1")}
    assert term.preferences[:3] == [
        Preference("professor", "P1", "never", at("F 16:00-24:00")),
        Preference("class", "BIO 101/01", "prefer", None, "SCI", "027"),
        Preference("room", "OLD/5", "never", at("M 08:00-12:00")._replace(weeks=0b110)),
    ]
    assert term.rules[1] == Rule("MaxBreaks", (("BIO 101", "01"), ("HIS 210", "01")), (2, 15), 5)


def test_classes_alone_create_what_they_name(tmp_path):
    classes = """
        course,section,limit,professors,room_type,days,start,end,building,room
        BIO 101,01,20,P1,lab,MW,09:00,09:50,SCI,027
        BIO 101,02,35,P2,,MW,09:00,09:50,SCI,27
    """
    term = read(tmp_path, classes=classes).term

    assert term.rooms == {
        room_key("SCI/027"): Room(20, "lab", capacity_inferred=True, type_inferred=True),
        room_key("SCI/27"): Room(35, capacity_inferred=True),
    }
    assert (set(term.professors), set(term.courses), set(term.buildings)) == (
        {"P1", "P2"},
        {"BIO 101"},
        {"SCI"},
    )
    assert term.dates_inferred and term.start_date == date(2030, 8, 26)
    assert broken_rules(term) == []


def test_all_errors_come_in_one_report_with_their_place_and_a_suggestion(tmp_path):
    message = errors_of(
        tmp_path,
        classes="""
            course,section,limit,days,start,end,pin,pattern
            BIO 101,01,twenty,MW,09:00,09:50,tme,
            BIO 101,,20,,,,,
            HIS 210,01,20,MX,09:00,09:50,,
            HIS 210,02,20,MW,10:00,09:50,,
            HIS 210,03,20,MW,,,,3by50
            HIS 210,04
        """,
        requests="student,course\nS1,BIO 11\nS2,BIO 11",
    )

    for expected in [
        "classes.csv, row 2, column 'limit': 'twenty' is not a whole number",
        "classes.csv, row 2, column 'pin': 'tme' is not one of time, room, both. Did you mean 'time'?",
        "classes.csv, row 3, column 'section': is empty",
        "classes.csv, row 4, column 'days': 'MX' is not a set of days",
        "classes.csv, row 5, column 'end': '09:50' ends at 09:50, which is not after the start, 10:00",
        "classes.csv, row 6, column 'start': is empty",
        "classes.csv, row 6, column 'pattern': '3by50' is not in the table of patterns",
        "classes.csv, row 7: is short: it has 2 of the header's 8 cells",
        "requests.csv, rows 2, 3, column 'course': 'BIO 11' is not a course. Did you mean 'BIO 101'?",
        "because of 9 errors",
    ]:
        assert expected in message


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            {"rooms": "building,room,capacity\nA,1,20\nA,1,30"},
            "row 3, column 'room': 'A, 1' is also on an earlier",
        ),
        ({"rooms": "building,rooom,capacity\nA,1,20"}, "needs the column 'room'"),
        ({"rooms": "building,room,capacity,capacity\nA,1,20,30"}, "repeats another column's heading"),
        ({"term": "term,timezone\nT,America/Chicgo"}, "Did you mean 'America/Chicago'?"),
        ({"term": "term,start_date,end_date\nT,2030-09-02,2030-01-01"}, "before the start date"),
        ({"holidays": "date\n2030-02-30"}, "not a day of the calendar"),
        (
            {"enrollments": "student,course,section\nS,BIO 101,1"},
            "not a section of BIO 101. Did you mean '01'?",
        ),
        ({"rules": "rule,classes\nSameRom,BIO 101/01;HIS 210/01"}, "Did you mean 'SameRoom'?"),
        ({"rules": "rule,classes\nSameRoom,BIO 101/01;HIS 21/01"}, "Did you mean 'HIS 210/01'?"),
        ({"preferences": "kind,who,level,days\nprofessor,P9,never,M"}, "'P9' is not a professor"),
        ({"preferences": "kind,who,level,days\neveryone,,never,"}, "Give days or times, or a building"),
        (
            {"preferences": "kind,who,level,days,room_type\ncourse,BIO 101,avoid,M,lab"},
            "one row for the time",
        ),
        ({"preferences": "kind,who,level,room_type\ngroup,choir,prefer,lab"}, "about time alone"),
        ({"classes": "course,section,parent\nA 1,L1,9"}, "'9' is not a section of A 1"),
        ({"classes": "course,section,meeting,limit\nA 1,1,1,20\nA 1,1,2,30"}, "'30' differs from '20'"),
        ({"classes": "course,section,meeting,pattern\nA 1,1,1,3x50\nA 1,1,1,2x75"}, "Number its meetings"),
        ({"classes": "course,section,pin\n#REF!,1,"}, "is a spreadsheet's error"),
    ],
)
def test_a_mistake_is_refused_with_advice(tmp_path, tables, expected):
    assert expected in errors_of(tmp_path, **{"classes": CLASSES} | tables)


def test_slips_that_can_be_loaded_are_warned_of(tmp_path):
    warnings = read(
        tmp_path,
        rooms="building,room,capcity\nSCI,101,30",
        classes="course,section,building,room\nA 1,1,SCI,110",
    ).warnings

    assert "the column 'capcity' is not used. Did you mean 'capacity'?" in warnings[0]
    assert "'SCI/110' (row 2. Did you mean 'SCI/101'?)" in warnings[1]


def test_what_check_reports_still_loads(tmp_path):
    term = read(
        tmp_path,
        departments="department,parent\nA,B\nB,A",
        classes="""
            course,section,parent,pin,days,start,end,building,room
            A 1,1,2,both,,,,,
            A 1,2,1,,,,,,
            B 1,1,,,M,09:00,09:50,SCI,1
            C 1,1,,,M,09:00,09:50,SCI,1
        """,
    ).term

    assert term.lineage("A") == ["A", "B"]
    assert term.meetings[MeetingKey("A 1", "1")].pin == "both"
    assert [violation.rule for violation in broken_rules(term)] == ["room_clash"]


def test_staff_and_online_never_clash_and_tba_is_a_room_to_be_found(tmp_path):
    classes = """
        course,section,professors,days,start,end,building,room
        A 1,1,Staff,M,09:00,09:50,,ONLINE
        B 1,1,Staff,M,09:00,09:50,,ONLINE
        C 1,1,TBA,M,09:00,09:50,TBA,TBA
    """
    term = read(tmp_path, classes=classes).term

    assert list(outline(term).values()) == ["M 09:00-09:50 | -", "M 09:00-09:50 | -", "M 09:00-09:50 | ?"]
    assert not term.professors and not term.rooms


def test_rows_of_a_section_are_its_meetings_and_a_repeat_counts_once(tmp_path):
    classes = "course,section,days,start,end\nA 1,1,MW,09:00,09:50\nA 1,1,F,14:00,14:50\nA 1,1,MW,09:00,09:50"
    assert list(outline(read(tmp_path, classes=classes).term)) == ["A 1/1", "A 1/1 meeting 2"]


def test_a_table_is_known_by_its_headings_where_its_name_says_nothing(tmp_path):
    renamed = {f"sheet{number}": text for number, text in enumerate(TABLES.values())}
    assert read(tmp_path / "a", **renamed).term == read(tmp_path / "b", **TABLES).term


def test_every_column_field_and_mapping_setting_is_documented():
    docs = Path(__file__).parents[2] / "docs/reference"
    text = (docs / "input-files.md").read_text("utf-8") + (docs / "exports.md").read_text("utf-8")
    for table, columns in COLUMNS.items():
        assert f"| {table} | {', '.join(columns)} |" in text.replace("**", "")
    names = {*LoadMapping.model_fields, *(field for table in COLUMNS for field in fields_of(table))}
    assert names - set(re.findall(r"\w+", text)) == set()
