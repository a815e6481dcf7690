"""Exports that are not one row for each weekly meeting, or not in English."""

from datetime import date

import openpyxl
import pytest

from tests.loaders.files import errors_of, outline, read
from ttdb.loaders.folder import SourceTables
from ttdb.loaders.parsers.dates import DateReader, count_dates
from ttdb.loaders.parsers.days import DayReader, are_days, days_of_headings
from ttdb.loaders.parsers.lengths import PeriodReader, duration_unit, parse_duration
from ttdb.loaders.parsers.months import MonthNames
from ttdb.loaders.parsers.places import RoomLists
from ttdb.loaders.parsers.weeks import parse_weeks
from ttdb.model.times import day_letters, week_numbers

TERM = "term,start_date,end_date\n2030FA,2030-09-02,2030-10-11"
HEAD = "Course,Section,Days,Times,Room,Seats"


def lines(*rows):
    return "\n".join(rows)


def dates_of(term):
    calendar = term.calendar()
    return {
        (key.course, day, meeting.time.start)
        for key, meeting in term.meetings.items()
        for day in calendar.list_dates(meeting.time, term.span(meeting))
    }


@pytest.mark.parametrize(
    "column",
    [
        {"Seg": "M", "Qua": "W", "sexta-feira": "F", "3ª e 5ª": "TR"},
        {"Di, Fr": "TF", "Mo": "M", "Donnerstag": "R"},
        {"PA": "M", "SA": "T", "ÇA": "W", "PE": "R", "CU": "F"},
        {"Pzt": "M", "Paz": "U", "Cmt": "S"},
        {"LMV": "MWF", "MJ": "TR"},
        {"LM": "MT", "X": "W", "Lun a Vie": "MTWRF"},
        {"mardi et jeudi": "TR", "lun.": "M"},
        {"月": "M", "火金": "TF"},
        {"пн": "M", "Среда": "W"},
        {"1": "M", "2,4": "TR", "135": "MWF", "7": "U"},
        {"2": "M", "4": "W", "6": "F"},
    ],
)
def test_a_column_decides_the_language_of_its_days(column):
    reader = DayReader(column, may_be_numbers=True)
    assert {text: day_letters(reader.parse(text)) for text in column} == column


def test_other_short_words_are_no_days():
    assert [are_days(column) for column in (["LEC", "LAB"], ["A", "C"], ["Open", "Closed"])] == [0, 0, 0]
    assert days_of_headings(["Aula", "Lun", "Mar", "Mié", "Jue", "Vie", "Cupo"]) == {
        n + 1: n for n in range(5)
    }


@pytest.mark.parametrize(
    "text",
    [
        "3 de noviembre de 2030",
        "3. marraskuuta 2030",
        "03-Kas-30",
        "3 ноября 2030",
        "2030年11月3日",
        "dim. 3/11/2030",
    ],
)
def test_months_are_read_in_any_language(text):
    assert DateReader("dmy", months=MonthNames([text])).parse(text) == date(2030, 11, 3)
    assert count_dates(text) == 1


def test_a_month_of_two_meanings_is_decided_by_its_column():
    assert MonthNames(["3 listopada 2030", "1 grudnia 2030"]).in_english("3 listopada 2030") == "3 nov 2030"
    assert MonthNames(["3 listopada 2030", "1 rujna 2030"]).in_english("3 listopada 2030") == "3 oct 2030"
    with pytest.raises(ValueError, match="either of two"):
        MonthNames(["3 listopada 2030"]).in_english("3 listopada 2030")


@pytest.mark.parametrize(
    ("text", "weeks"),
    [
        ("9, 10, 12", "9-10,12"),
        ("Wk 1 to 3", "1-3"),
        ("weeks 1-6 (odd)", "1,3,5"),
        ("1-4周(双)", "2,4"),
        ("01101000", "2-3,5"),
        ("Weekly", ""),
    ],
)
def test_spellings_of_weeks(text, weeks):
    assert week_numbers(parse_weeks(text)) == weeks


def test_lengths_and_periods():
    assert [parse_duration(text) for text in ("110", "1:50", "1h50", "110 min", "1,5 h")] == [110] * 4 + [90]
    assert [duration_unit(column) for column in (["50", "110"], ["1", "1.5"], ["0.0625"])] == [1, 60, 1440]
    periods = PeriodReader({"1": "8:30-9:20", "2": "9:30-10:20", "3": "10:40-11:30"})
    assert [periods.parse("1-3"), periods.parse("2", 2), periods.parse("1,2")] == [
        (510, 690),
        (570, 690),
        (510, 620),
    ]
    with pytest.raises(ValueError, match="one run"):
        periods.parse("1,3")


@pytest.mark.parametrize(
    ("cell", "rooms"),
    [
        ("A102 A103", ["A102", "A103"]),
        ("SCI 101 & 102", ["SCI 101", "SCI 102"]),
        ("SCI 101, ELM 2", ["SCI 101", "ELM 2"]),
        ("SCI 130/132", ["SCI 130/132"]),
        ("1020 QH2", ["1020 QH2"]),
        ("Building 10, Room 12", ["Building 10, Room 12"]),
    ],
)
def test_a_cell_may_name_several_rooms(cell, rooms):
    assert RoomLists([cell, "SCI 101", "ELM 7", "A101"]).split(cell) == rooms


@pytest.mark.parametrize(
    "export",
    [
        lines(
            "Course,Section,Start,End,Room,Seats",
            "Monday,,,,,",
            "BIO 1,A,9:00,9:50,SCI 1,9",
            "Thursday",
            "BIO 2,A,11:00,12:50,SCI 2,9",
        ),
        lines(
            "Lundi",
            *["Course,Section,Start,End,Room,Seats", "BIO 1,A,9:00,9:50,SCI 1,9", "Jeudi"],
            "Course,Section,Start,End,Room,Seats",
            "BIO 2,A,11:00,12:50,SCI 2,9",
        ),
        lines(
            HEAD,
            ",,LIFE SCIENCES,,,",
            "BIO 1,A,M,9:00-9:50,SCI 1,9",
            "Course,Section,Times,Days,Room,Seats",
            "BIO 2,A,11:00-12:50,R,SCI 2,9",
        ),
        lines(
            "Section,Days,Times,Room,Seats",
            "BIO 1 - Cells,,,,",
            "A,M,9:00-9:50,SCI 1,9",
            "BIO 2 - Life,,,,",
            "A,R,11:00-12:50,SCI 2,9",
        ),
        lines(
            "Course,Section,Schedule,Duration,Room,Seats",
            "BIO 1,A,Monday 09:00,50,SCI 1,9",
            "BIO 2,A,Thursday 11:00,110,SCI 2,9",
        ),
        lines(
            "Course,Section,Schedule,Room,Seats",
            "BIO 1,A,lunes de 9:00 a 9:50,SCI 1,9",
            "BIO 2,A,jueves de 11:00 a 12:50,SCI 2,9",
        ),
        lines("Course,Section,Day,Period,Room,Seats", "BIO 1,A,Mo,2,SCI 1,9", "BIO 2,A,Do,4-5,SCI 2,9"),
        lines(HEAD, "BIO 1,A,Mo,9.00 - 9.50 Uhr,1 SCI,9", "BIO 2,A,Do,11h-12h50,2 SCI,9"),
    ],
    ids=[
        "day rows",
        "a header each",
        "department rows",
        "course rows",
        "length",
        "packed",
        "periods",
        "room first",
    ],
)
def test_layouts_of_one_timetable(tmp_path, export):
    assert outline(read(tmp_path, export=export).term) == {
        "BIO 1/A": "M 09:00-09:50 | SCI/1",
        "BIO 2/A": "R 11:00-12:50 | SCI/2",
    }


def test_merged_cells_and_a_second_professors_row_belong_to_the_row_above(tmp_path):
    rows = [
        'BIO 1,A,M,9:00-9:50,SCI 1,9,"Lee, Al"',
        ',,,,,,"Wu, Bo"',
        ",B,T,9:00-9:50,SCI 1,9,",
        ",C,W,9:00-9:50,SCI 1,9,",
    ]
    term = read(tmp_path, export=lines(f"{HEAD},Instructor", *rows)).term
    assert list(outline(term)) == ["BIO 1/A", "BIO 1/B", "BIO 1/C"]
    assert outline(term)["BIO 1/A"].endswith("Lee, Al; Wu, Bo")


@pytest.mark.parametrize("with_term", [True, False])
def test_rows_of_dates_fold_into_exactly_those_dates(tmp_path, with_term):
    days = {
        "BIO 1": ["08-19", "09-02", "09-04", "09-16", "09-18"],
        "BIO 2": ["09-03", "09-05", "09-10", "09-24"],
    }
    rows = (f"{course},A,2030-{day},9:00-9:50,SCI 1,9" for course in days for day in days[course])
    tables = {"export": lines("Course,Section,Date,Times,Room,Seats", *rows)} | (
        {"term": TERM} if with_term else {}
    )
    term = read(tmp_path, **tables).term

    assert dates_of(term) == {
        (course, date.fromisoformat(f"2030-{day}"), 540) for course in days for day in days[course]
    }
    # A date before the term has no week's number, so it is a meeting of its own.
    assert len(term.meetings) == 4 + with_term


def test_weeks_in_a_cell_or_a_column_keep_classes_apart(tmp_path):
    rows = [
        "BIO 1,A,T,9:00-9:50,SCI 1,9,Odd weeks",
        "ART 2,A,T,9:00-9:50,SCI 1,9,Even weeks",
        "GEO 3,A,W (weeks 2-3),9:00-9:50,SCI 1,9,",
    ]
    result = read(tmp_path, term=TERM, export=lines(f"{HEAD},Weeks", *rows))
    assert [week_numbers(each.time.weeks) for each in result.term.meetings.values()] == [
        "1,3,5",
        "2,4,6",
        "2-3",
    ]
    assert len(result.term.events()) == 3 and not result.warnings


def test_alternate_weeks_start_with_the_first_date(tmp_path):
    pattern = "Tue (Alternate weeks) | 2:00 PM - 4:50 PM | ELM 1 | 2030-09-04 - 2030-10-11"
    export = f"Course,Section,Meeting Pattern\nBIO 1,A,{pattern}"
    term = read(tmp_path, term=TERM, export=export).term
    assert sorted(day.day for _, day, _ in dates_of(term)) == [8, 10, 24]


@pytest.mark.parametrize(("weeks", "table"), [("9;11", "week,start_date\n9,2030-09-02"), ("36;38", None)])
def test_weeks_are_dated_by_a_table_or_the_calendar_year(tmp_path, weeks, table):
    tables = {"export": lines(f"{HEAD},Weeks", f"BIO 1,A,T,9:00-9:50,SCI 1,9,{weeks}")} | (
        {"weeks": table} if table else {}
    )
    assert dates_of(read(tmp_path, **tables).term) == {("BIO 1", date(2030, 9, day), 540) for day in (3, 17)}


def test_weeks_beside_a_pattern_are_kept(tmp_path):
    [meeting] = read(tmp_path, classes="course,section,pattern,weeks\nA 1,1,1x110,1;3").term.meetings.values()
    assert meeting.weeks == 0b101


def test_a_class_may_run_past_midnight_and_a_slip_may_not(tmp_path):
    native = "course,section,days,start,end\nA 1,1,T,22:00,01:00"
    for name, text in (("classes", native), ("export", lines(HEAD, "A 1,1,T,10:00 PM-1:00 AM,OBS 1,9"))):
        [meeting] = read(tmp_path / name, **{name: text}).term.meetings.values()
        assert (meeting.time.start, meeting.time.end) == (22 * 60, 25 * 60)
    assert "not after the start" in errors_of(tmp_path, classes=native.replace("22:00", "11:00"))


def test_a_workbooks_hidden_sheets_stray_cells_and_errors(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["building", "room", "capacity"], ["A", "1", 5], ["A", "2", "#N/A"], ["A", "3", "=1+1"]):
        workbook.active.append(row)
    workbook.active["AT1048576"] = "x"
    hidden = workbook.create_sheet("notes")
    hidden.append(["x"] * 1200)
    hidden.sheet_state = "hidden"
    workbook.save(tmp_path / "rooms.xlsx")
    result = SourceTables([tmp_path / "rooms.xlsx"]).read("T")

    assert [room.capacity for room in result.term.rooms.values()] == [5, None, None]
    warnings = "\n".join(result.warnings)
    assert "AT1048576" in warnings and "#N/A in the column 'capacity'" in warnings and ": C4" in warnings
    assert "spreadsheet's error" in errors_of(tmp_path / "a", rooms="building,room,department\nA,1,#REF!")


def test_a_list_of_rooms_may_be_in_blocks(tmp_path):
    rooms = lines("Room,Seats,Notes", "101,12,Small", "Open Labs,,", "Room,Seats,", "201,18,")
    assert [room.capacity for room in read(tmp_path, rooms=rooms).term.rooms.values()] == [12, 18]


def test_numbers_that_follow_a_subject_do_not_merely_count_the_rows(tmp_path):
    rows = (f"BIO,{n},A,M,{8 + n}:00-{8 + n}:50" for n in range(1, 7))
    term = read(tmp_path, export=lines("Subject,Number,Section,Days,Times", *rows)).term
    assert sorted(term.courses) == [f"BIO {n}" for n in range(1, 7)]
