from datetime import date

import pytest

from tests.builders import room_key
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.dates import DateReader, season_of, settle_order
from ttdb.loaders.parsers.days import DayReader
from ttdb.loaders.parsers.hours import HourReader, parse_clock, split_range
from ttdb.loaders.parsers.people import NameReader
from ttdb.loaders.parsers.placeholders import is_cancelled, is_nobody, is_nowhere
from ttdb.loaders.parsers.places import split_place
from ttdb.loaders.parsers.schedules import split_schedule
from ttdb.loaders.parsers.values import parse_count, parse_rule
from ttdb.loaders.parsers.weeks import parse_weeks
from ttdb.model.times import clock, day_letters


@pytest.mark.parametrize(
    ("letters", "texts"),
    [
        ("MWF", ["MWF", "mwf", "MoWeFr", "M W F", "M  W  F", "Mon/Wed/Fri", "M-W-F", "M.W.F.", "1010100"]),
        ("TR", ["TR", "TTh", "TTH", "TuTh", "TUTH", "T/Th", "T-R", "Tues & Thurs", "Tuesday and Thursday"]),
        ("MTWRF", ["MTWRF", "MTWThF", "MTWTHF", "Mon-Fri", "M-F", "Daily", "Monday through Friday"]),
        ("SU", ["SU", "SaSu", "Sat, Sun", "S U"]),
        ("R", ["R", "H", "Th", "Thu"]),
        ("", ["TBA", "ARR", "-", "By Arrangement"]),
    ],
)
def test_days_are_read_in_any_usual_spelling(letters, texts):
    assert {text: day_letters(DayReader([text]).parse(text)) for text in texts} == dict.fromkeys(
        texts, letters
    )


@pytest.mark.parametrize(
    ("text", "others", "letters"),
    [
        ("TH", ["MW", "H"], "TR"),
        ("MTWH", [], "MTWR"),
        ("TH", ["MW", "TTH"], "R"),
        ("TH", ["T", "MW"], "R"),
        ("TH", ["MO", "WE"], "R"),
        ("SU", ["SA", "MO"], "U"),
        ("SU", ["H", "S"], "SU"),
    ],
)
def test_the_rest_of_the_column_settles_a_spelling_with_two_meanings(text, others, letters):
    assert day_letters(DayReader([text, *others]).parse(text)) == letters


def test_th_is_refused_when_nothing_settles_it():
    with pytest.raises(ValueError, match="Thursday, or Tuesday and Thursday"):
        DayReader(["MW", "TH"]).parse("TH")
    assert day_letters(DayReader(["MW", "TH"], th="TR").parse("TH")) == "TR"


@pytest.mark.parametrize(
    ("time", "texts"),
    [
        (
            "09:30",
            ["9:30", "0930", "930", "930.0", "9.30", "9:30 am", "9:30A", "9h30", "09:30:00", "0.3958333"],
        ),
        ("13:00", ["1:00PM", "1 pm", "1:00 p.m.", "1300", "13.00.00.000000", "1899-12-30 13:00:00"]),
        ("12:00", ["noon", "12:00 PM", "0.5"]),
        ("00:15", ["12:15 am", "0015"]),
    ],
)
def test_times_are_read_in_any_usual_spelling(time, texts):
    assert {text: clock(parse_clock(text).minutes) for text in texts} == dict.fromkeys(texts, time)


@pytest.mark.parametrize("text", ["25:00", "9:75", "14:00 am", "soon", "9:5"])
def test_a_time_that_does_not_exist_is_refused(text):
    with pytest.raises(ValueError, match="not a time"):
        parse_clock(text)


@pytest.mark.parametrize(
    ("text", "others", "hours"),
    [
        ("1:00-2:15pm", [], "13:00 14:15"),
        ("11:00-12:15pm", [], "11:00 12:15"),
        ("11:30 to 1:00 PM", [], "11:30 13:00"),
        ("12:30–1:45", [], "12:30 13:45"),
        ("6:00-8:50", ["9:00-9:50"], "18:00 20:50"),
        ("6:00-8:50", ["14:00-14:50"], "06:00 08:50"),
        ("0600-0850", [], "06:00 08:50"),
        ("10:00pm-12:00am", [], "22:00 24:00"),
    ],
)
def test_a_range_takes_its_half_of_the_day_from_its_end_or_its_column(text, others, hours):
    span = HourReader([text, *others]).span(*map(parse_clock, split_range(text)))
    assert " ".join(map(clock, span)) == hours


def test_dates_are_read_in_any_usual_spelling():
    texts = ["2030-09-02", "2030/9/2", "9/2/2030", "09/02/30", "02-SEP-30", "Sep  2 2030", "2 September 2030"]
    texts += [
        "Monday, September 2nd, 2030",
        "20300902",
        "47728",
        "2030-09-02T00:00:00",
        "9/2/2030 12:00:00 AM",
    ]
    assert {text: DateReader("mdy").parse(text) for text in texts} == dict.fromkeys(texts, date(2030, 9, 2))


def test_the_order_of_a_date_comes_from_other_dates_or_the_season():
    assert settle_order(["02/09/2030", "13/12/2030"], None) == "dmy"
    assert settle_order(["02/09/2030", "06/12/2030"], season_of("2030FA")) == "dmy"
    assert settle_order(["09/02/2030", "12/06/2030"], season_of("Fall 2030")) == "mdy"
    assert settle_order(["09/02/2030", "12/06/2030"], None) == ""
    with pytest.raises(ValueError, match="month or the day first"):
        DateReader().parse("09/02/2030")


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("Science Hall 027", "Science Hall/027"),
        ("027 Science Hall", "Science Hall/027"),
        ("Room 12B, Science Hall", "Science Hall/12B"),
        ("Science Hall, Rm. 12B", "Science Hall/12B"),
        ("SCI303", "SCI/303"),
        ("SCI-303", "SCI/303"),
        ("SCI B-150", "SCI/B-150"),
        ("Annex 2 103", "Annex 2/103"),
        ("E3B 4258", "E3B/4258"),
        ("Science Hall 210 - Wet Lab", "Science Hall/210"),
        ("101", "Campus/101"),
    ],
)
def test_building_and_room_are_parted_in_either_order(text, key):
    assert split_place(text) == room_key(key)


@pytest.mark.parametrize(
    ("text", "others", "names"),
    [
        ("Lee, Ann", [], ["Lee, Ann"]),
        ("Lee, Ann; Chan, Bo", [], ["Lee, Ann", "Chan, Bo"]),
        ("Lee, Ann, Chan, Bo", [], ["Lee, Ann", "Chan, Bo"]),
        ("Lee, Ann, M", [], ["Lee, Ann, M"]),
        ("Lee, A, Chan, B", [], ["Lee, A", "Chan, B"]),
        ("Van Dyke, Mary Ann", ["Lee, Ann"], ["Van Dyke, Mary Ann"]),
        ("Ann Lee, Bo Chan", [], ["Ann Lee", "Bo Chan"]),
        ("Ann Lee (P), Bo Chan, Jr.", [], ["Ann Lee", "Bo Chan, Jr."]),
        ("Lee, Ann", ["Bo Chan", "Cy Diaz"], ["Lee, Ann"]),
        ("Lee, Chan", ["Diaz", "Eze"], ["Lee", "Chan"]),
        ("Ann Lee / Staff", [], ["Ann Lee"]),
        ("Ann Lee, Staff", [], ["Ann Lee"]),
        ("P1, P2", [], ["P1", "P2"]),
    ],
)
def test_a_cell_of_professors_is_parted_by_the_custom_of_its_column(text, others, names):
    assert list(NameReader([text, *others]).parse(text)) == names


def test_placeholders_are_told_from_real_names():
    assert all(
        map(is_nobody, ["Staff", "STAFF, .", "The Staff", "TBA", "To be Announced", "Staff A", "TBD 2"])
    )
    assert not any(map(is_nobody, ["Stafford", "Staffa", "Arra", "Barr", "Ann Staff"]))
    assert all(map(is_nowhere, ["ONLINE", "Web-Based Course", "ARR", "Off Campus", "Contact Department"]))
    assert not any(map(is_nowhere, ["Webb Hall", "WEB 1230", "Remote Sensing Lab 12", "Office Tower 3"]))
    assert all(map(is_cancelled, ["CANCELLED", "*** Canceled ***", "Cancelled - Rome"]))
    assert not any(map(is_cancelled, ["Cancer Biology", "Cancelled Voices in History"]))


@pytest.mark.parametrize(
    ("text", "meetings"),
    [
        ("TuTh 12:30pm - 1:45pm", [("TuTh", "12:30pm", "")]),
        ("9:00-9:50 MWF SCI 101", [("MWF", "9:00", "SCI 101")]),
        ("Mon, Wed 9:00-9:50, Fri 2:00-3:00", [("Mon, Wed", "9:00", ""), ("Fri", "2:00", "")]),
        ("MW 0900-0950 F 1400-1500", [("MW", "0900", ""), ("F", "1400", "")]),
        (
            "LE,TuTh,14:00 - 15:20,A 32-123|TU,M,9:00 - 9:50,B 2",
            [("TuTh", "14:00", "A 32-123"), ("M", "9:00", "B 2")],
        ),
        ("TU,TH 9:00-9:50", [("TU,TH", "9:00", "")]),
        ("MW | 9 AM - 10 AM | A 1 | F | 2 PM - 3 PM | B 2", [("MW", "9 AM", "A 1"), ("F", "2 PM", "B 2")]),
    ],
)
def test_a_cell_may_hold_several_whole_meetings(text, meetings):
    assert [(found.days, found.start, found.place) for found in split_schedule(text)] == meetings


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("CS 101", ("CS 101", "CS", "", "")),
        ("CS101L", ("CS101L", "CS", "", "")),
        ("CS 101 A", ("CS 101", "CS", "A", "")),
        ("CS-101-A_FY", ("CS-101", "CS", "A_FY", "")),
        ("CS*101*01", ("CS*101", "CS", "01", "")),
        ("CS 101 - Art of War", ("CS 101", "CS", "", "Art of War")),
        ("CS 101 Art of War", ("CS 101", "CS", "", "Art of War")),
        ("POL S 101-002 - Power", ("POL S 101", "POL S", "002", "Power")),
    ],
)
def test_a_course_is_parted_from_its_section_and_title(text, parts):
    assert split_course(text) == parts


def test_numbers_weeks_and_rules():
    assert {parse_count(text) for text in ["1200", "1,200", "1.200", "1 200", "1200.00", "1.2E+03"]} == {1200}
    assert parse_weeks("1-3;5") == 0b10111
    assert parse_rule("maxbreaks (2, 15)") == ("MaxBreaks", (2, 15))
    for parse, text in [
        (parse_count, "12.5"),
        (parse_count, "-3"),
        (parse_weeks, "0"),
        (parse_rule, "MinGap"),
    ]:
        with pytest.raises(ValueError, match=r"is not|must be"):
            parse(text)
