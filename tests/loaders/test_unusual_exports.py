"""Made-up exports whose times or sizes are easily misread."""

# ruff: noqa: E501

import pytest

from tests.loaders.files import errors_of, outline, read
from ttdb.loaders.files.text import decode

COURSES = ["GEO 110,1", "GEO 110,2", "GEO 220,1", "GEO 220,2", "ART 130,1", "ART 130,2"]
TIMES = [
    "MW,9:00-9:50",
    "TR,9:30-10:45",
    "MW,11:00-11:50",
    "F,13:00-15:50",
    "TR,14:00-15:15",
    "MW,14:00-15:15",
]


def export(headings, *columns):
    return "\n".join([f"Course,Section,{headings}", *map(",".join, zip(COURSES, *columns, strict=False))])


def meetings(folder, text, mapping=None):
    result = read(folder, mapping=mapping, export=text)
    assert result.unreadable == []
    return [line.removesuffix(" | -") for line in outline(result.term).values()]


def fields(folder, text):
    return [column.field for column in read(folder, export=text).readings[0].columns]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Start,End", "02:30 م,03:45 م"),
        ("Start,End", "오후 2:30:00,오후 3:45:00"),
        ("Start,End", "14 h 30,15 h 45"),
        ("Time", "14時30分～15時45分"),
        ("Time", "下午2:30-3:45"),
        ("Time", "14.30 s/d 15.45"),
        ("Time", "14:30/15:45"),
        ("Time", "1430/1545"),
    ],
)
def test_clocks_of_other_countries(tmp_path, headings, cells):
    assert meetings(tmp_path, export(f"Days,{headings}", [f"M,{cells}"])) == ["M 14:30-15:45"]


def test_a_column_says_which_half_of_the_day(tmp_path):
    cells = ["M,7:00,8:50,PM", "T,7:00,8:50,AM", "W,11:00,12:15,PM", "R,11:00,12:15,AM", "F,6:00,6:50,AM"]
    assert meetings(tmp_path, export("Days,Begin,End,AM/PM", cells)) == [
        *("M 19:00-20:50", "T 07:00-08:50", "W 11:00-12:15", "R 11:00-12:15", "F 06:00-06:50")
    ]


def test_hours_with_their_minutes_in_other_columns_are_warned_of(tmp_path):
    text = export("Days,start_hr,start_min,end_hr,end_min", ["M,9,30,10,45", "T,13,0,14,15"])
    assert any(
        "'start_min' and 'end_min' seem to hold" in line for line in read(tmp_path, export=text).warnings
    )


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Days,Start,End,Building,Room", '"M, W","9:00 AM, 2:00 PM","11:00 AM, 4:00 PM","OAK, ELM","11, 30"'),
        ("Days,Time,Building,Room", "Monday Wednesday,09:00-11:00 14:00-16:00,OAK ELM,11 30"),
        ("Schedule,Room", "Mon 9:00-11:00 / Wed 14:00-16:00,OAK 11 / ELM 30"),
        ("Schedule", "Mon 9:00-11:00 OAK 11 Wed 14:00-16:00 ELM 30"),
        ("Schedule", '"09/02/2030-12/06/2030 Lecture Monday 09:00AM - 11:00AM, OAK, Room 11 09/02/2030-12/06/2030 Lab Wednesday 02:00PM - 04:00PM, ELM, Room 30"'),
        ("Zz,Room", "2ª 09:00 às 11:00 / 4ª 14:00 às 16:00,OAK 11 / ELM 30"),
        ("Zz,Room", "Lunes de 9 a 11 hs y Miércoles de 14 a 16 hs,OAK 11 y ELM 30"),
        ("Zz,Room", "Lunes9-11 Miércoles14-16,OAK-11 ELM-30"),
        ("Schedule,Room", "Mon 9-11 Wed 14-16,OAK 11 (40); ELM 30 (25)"),
        ("Days,Start,End,Room", "MýW,09:00AMý02:00PM,11:00AMý04:00PM,OAK 11ýELM 30"),
        ("Days,Start,End,Room", "M / W,09:00 / 14:00,11:00 / 16:00,OAK 11 / ELM 30"),
        ("Days,Time,Room", "M W,9:00 am-11:00 am 2:00 pm-4:00 pm,OAK 11 ELM 30"),
        ("Schedule", '"Mondays, 9:00 am to 11:00 am in OAK 11 and Wednesdays, 2:00 pm to 4:00 pm in ELM 30"'),
        ("Schedule", '"9:00 AM - 11:00 AM M OAK 11, 2:00 PM - 4:00 PM W ELM 30"'),
        ("Schedule", "Days: M Time: 9:00-11:00 OAK 11; Days: W Time: 14:00-16:00 ELM 30"),
        ("Zz,Room", "lundi 9h-11h; mercredi 14h-16h,OAK 11; ELM 30"),
        ("Termin,Room", "każdy poniedziałek 9:00-11:00; każda środa 14:00-16:00,OAK 11; ELM 30"),
    ],
)  # fmt: skip
def test_several_meetings_on_one_line_each_keep_their_room(tmp_path, headings, cells):
    assert meetings(tmp_path, export(headings, [cells])) == [
        "M 09:00-11:00 | OAK/11",
        "W 14:00-16:00 | ELM/30",
    ]


@pytest.mark.parametrize(
    "cells",
    [
        ["M1M2", "T3", "W2R4", "F1F3"],
        ["M1-2", "T3", "W2 R4", '"F1,3"'],
        ['"月1,月2"', "火3", "水2/木4", "金1・3"],
        ["星期一第1-2节", "星期二第3节", "星期三第2节;星期四第4节", '"星期五第1,3节"'],
    ],
)
def test_days_with_their_periods(tmp_path, cells):
    periods = {"1": "08:30-09:20", "2": "09:30-10:20", "3": "10:40-11:30", "4": "11:40-12:30"}
    assert meetings(tmp_path, export("Time", cells), {"periods": periods}) == [
        *(
            "M 08:30-10:20",
            "T 10:40-11:30",
            "W 09:30-10:20",
            "R 11:40-12:30",
            "F 08:30-09:20",
            "F 10:40-11:30",
        )
    ]


def test_a_room_and_weeks_may_follow_the_periods(tmp_path):
    cells = ["M1(OAK 11)", "T3{1-8}(ELM 30)", "W2(OAK 11)", "R4(OAK 11)"]
    assert meetings(tmp_path, export("Zz", cells))[:2] == [
        "M 08:00-08:50 | OAK/11",
        "T 10:00-10:50 weeks 1-8 | ELM/30",
    ]


def test_ranges_of_small_numbers_after_days_are_hours(tmp_path):
    assert meetings(tmp_path, export("When", ["MW 2-3", "TR 1-2", "F 3-4", "W 9-10"]))[0] == "MW 14:00-15:00"


def test_small_numbers_are_no_periods_beside_times_that_cannot_be_read(tmp_path):
    times = [f"{day},{hour}:00 ?? {hour}:50" for day, hour in zip("MTWRFM", range(9, 15), strict=True)]
    result = read(tmp_path, export=export("Days,Aa,Bb", times, "135726"))
    assert not any(meeting.time for meeting in result.term.meetings.values())
    assert any("no class has a time" in line and "'Aa'" in line for line in result.warnings)


def test_credits_are_no_days(tmp_path):
    rows = [
        f"GEO {100 + n // 3},{n % 3 + 1},{n // 3 % 5 + 1},{9 + n % 7}:00-{9 + n % 7}:50" for n in range(45)
    ]
    assert fields(tmp_path, "\n".join(["Course,Section,Aa,Time", *rows]))[2] == ""


@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Cap/Enr", "{limit}/{enrolled}"),
        ("Enr/Cap", "{enrolled}/{limit}"),
        ("Max/Enr/Wait", "{limit}/{enrolled}/0"),
        ("Cap/Avail", "{limit}/{left}"),
        ("Status", "{left} of {limit} seats remain."),
    ],
)
def test_two_counts_in_one_cell_in_either_order(tmp_path, heading, form):
    seats = [(30, 28), (30, 11), (25, 25), (20, 7), (20, 19), (40, 33)]
    cells = [form.format(limit=limit, enrolled=enrolled, left=limit - enrolled) for limit, enrolled in seats]
    sections = read(tmp_path, export=export(f"Days,Time,{heading}", TIMES, cells)).term.sections
    assert sorted((each.limit, each.enrolled) for each in sections.values()) == sorted(seats)


@pytest.mark.parametrize(
    ("headings", "kinds"), [("Type", ("LEC", "EXAM")), ("Type,MTYP", ("LEC,CLAS", "LEC,FINL"))]
)
def test_a_sections_exam_is_no_meeting(tmp_path, headings, kinds):
    rows = [
        f"GEO 110,1,MW,9:00-9:50,{kinds[0]}",
        f"GEO 110,1,F,8:00-10:00,{kinds[1]}",
        f"GEO 900,1,T,8:00-10:00,{kinds[1]}",
    ]
    result = read(tmp_path, export="\n".join([f"Course,Section,Days,Time,{headings}", *rows]))
    assert [str(each.time) for each in result.term.meetings.values()] == ["MW 09:00-09:50", "T 08:00-10:00"]
    assert any(line.endswith("were left out, in rows: 3") for line in result.warnings)


@pytest.mark.parametrize("word", ["Fee", "Flag"])
def test_empty_columns_that_end_in_a_letter_are_no_days(tmp_path, word):
    headings = ",".join(f"{word} {letter}" for letter in "ABFMSTW")
    assert fields(tmp_path, export(f"Zz,Time,{headings}", TIMES, ["," * 6] * 6))[2:] == [
        "days",
        "times",
        *[""] * 7,
    ]


def test_empty_columns_after_a_week_of_marks_are_not_its_weekend(tmp_path):
    rows = [
        ",".join("X" * (day in each[:2]) for day in "MTWRF") + ",,," + each.split(",")[1] for each in TIMES
    ]
    assert fields(tmp_path, export("D1,D2,D3,D4,D5,Fee F,Fee M,Time", rows))[6:] == [
        "friday",
        "",
        "",
        "times",
    ]


def test_many_columns_about_the_exam_are_still_about_the_exam(tmp_path):
    text = export("Exam Days,Exam Start,Exam End,Exam Room,Aa,Bb", ["F,8:00,10:00,GYM 1"] * 6, TIMES)
    assert fields(tmp_path, text)[2:] == ["", "", "", "", "days", "times"]


@pytest.mark.parametrize(
    "text",
    [
        "Time,Mon,Tue,Wed,Thu,Fri\n9:00-9:50,GEO 110,ART 130,GEO 110,,ART 130\n10:00-10:50,GEO 220,ART 340,GEO 220,ART 340,GEO 110\n11:00-11:50,,,,GEO 110,",
        "Hour,OAK 11,OAK 12,ELM 30,ELM 31\n9:00,GEO 110,ART 130,,GEO 220\n10:00,GEO 220,,ART 130,\n11:00,,ART 340,GEO 110,ART 340",
        "Room,Day,9:00,10:00,11:00,12:00\nOAK 11,Mon,GEO 110,,ART 130,\nOAK 11,Tue,GEO 220,ART 340,,GEO 110",
    ],
)  # fmt: skip
def test_a_grid_is_refused_as_one(tmp_path, text):
    assert "is a grid of hours" in errors_of(tmp_path, export=text)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Ders Adı;Gün\nFizik;Perşembe\nDoğa;Salı\nİktisat;Çarşamba", "cp1254"),
        ("Código;Horário\nMAC 1;2ª 08:00 às 09:40\nMAC 2;4ª 08:00 às 09:40", "cp1252"),
    ],
)
def test_code_pages_that_statistics_confuse(text, encoding):
    assert decode(text.encode(encoding)) == (text, encoding)


def test_a_letter_among_others_heads_no_day(tmp_path):
    text = export("L-T-P,Zz", ["3-0-0"] * 6, [each.replace(",", " ") for each in TIMES])
    assert meetings(tmp_path, text)[0] == "MW 09:00-09:50"


def test_headings_that_are_paths_count_their_meetings_from_zero(tmp_path):
    names = ("beginTime", "endTime", "friday", "monday", "wednesday")
    headings = ",".join(f"meetings/{number}/meetingTime/{name}" for number in (0, 1) for name in names)
    cells = "0900,0950,false,true,true,1400,1650,true,false,false"
    assert meetings(tmp_path, export(headings, [cells])) == ["MW 09:00-09:50", "F 14:00-16:50"]


@pytest.mark.parametrize(
    "cell", ["M/W 9:00 AM - 9:50 AM\n9/2/2030 - 10/18/2030", "9/2/2030 - 10/18/2030\nM/W 9:00 AM - 9:50 AM"]
)
def test_dates_on_a_line_of_their_own_are_their_meetings(tmp_path, cell):
    result = read(tmp_path, export=export("Times", [f'"{cell}"', *["F 9:00-9:50 9/2/2030 - 12/13/2030"] * 3]))
    assert str(next(iter(result.term.meetings.values())).end_date) == "2030-10-18"
    assert not any("exams" in line for line in result.warnings)


def test_a_row_titled_lab_belongs_to_the_class_above(tmp_path):
    text = (
        "Course,Title,Days,Time\nGEO 110,Rocks,MW,9:00-9:50\n,Lab,F,13:00-15:50\nART 130,Clay,TR,9:30-10:45"
    )
    term = read(tmp_path, export=text).term
    assert [(str(key.section_key), str(each.time)) for key, each in term.meetings.items()][:2] == [
        ("GEO 110/1", "MW 09:00-09:50"),
        ("GEO 110/1", "F 13:00-15:50"),
    ]
    assert term.courses["GEO 110"].title == "Rocks"


def test_lists_of_numbered_days(tmp_path):
    text = export("Aa,Time", ["1 3", "2 4", "1 3 5", "5"], [each.split(",")[1] for each in TIMES])
    assert [line.split()[0] for line in meetings(tmp_path, text)] == ["MW", "TR", "MWF", "F"]


@pytest.mark.parametrize(
    "cells",
    [
        "_M_W_F_ __T_T__ ____T__ _MTWTF_",
        "M-W-F -T-T- ---T- MTWTF",
        "NYNYNYN NNYNYNN NNNNYNN NYYYYYN",
        "1010100 0101000 0001000 1111100",
    ],
)
def test_days_by_their_places(tmp_path, cells):
    text = export("Days,Time", cells.split(), ["9:00-9:50"] * 4)
    assert [line.split()[0] for line in meetings(tmp_path, text)] == ["MWF", "TR", "R", "MTWRF"]


def test_a_building_that_spells_days_is_a_building(tmp_path):
    assert meetings(tmp_path, export("Schedule", ["13:00-15:50 T HUM 100"])) == ["T 13:00-15:50 | HUM/100"]


def test_a_second_t_is_thursday(tmp_path):
    text = export("Days,Time", ["TT", "MTWTF", "T"], ["9:00-9:50"] * 3)
    assert [line.split()[0] for line in meetings(tmp_path, text)] == ["TR", "MTWRF", "T"]


def test_a_day_whose_name_ends_in_another_days(tmp_path):
    text = export("Days,Time", ["سه شنبه", "شنبه", "دوشنبه"], ["9:00-9:50"] * 3)
    assert [line.split()[0] for line in meetings(tmp_path, text)] == ["T", "S", "M"]


def test_first_beside_last_is_a_first_name(tmp_path):
    term = read(tmp_path, export=export("Days,Time,Inst Last,Inst First", TIMES, ["Okoro,Di"])).term
    assert [sorted(each.name.replace(",", "").split()) for each in term.professors.values()] == [
        ["Di", "Okoro"]
    ]
