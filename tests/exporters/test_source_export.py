import datetime
import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook

from tests.builders import at, room_key
from ttdb.db import open_database
from ttdb.exporters.patching.workbook import WorkbookFile, as_xlsx
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Provenance, Score, loaded_schedule
from ttdb.model.sources import SourceFile
from ttdb.services.export import export
from ttdb.services.load import load

BIO = MeetingKey("BIO 101", "01")
PLAIN = "Course,Section,Days,Begin Time,End Time,Location\n"
TWO_ROWS = PLAIN + "BIO 101,01,MW,09:00,09:50,SCI 101\nART 100,01,F,10:00,10:50,HUM 2\n"


@pytest.fixture
def db(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rooms.csv").write_text("building,room,capacity\nSCI,101,30\nHUM,2,40\nLAW,007,50\n=X,1,9\n")
    with open_database("ttdb.sqlite") as opened:
        yield opened


def loaded(db, content, name="export.csv"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    load(db, [name, "rooms.csv"], term="T")
    Path(name).unlink()


def move(db, time="TR 13:05-14:20", room="LAW/007", key=BIO):
    term = db.read_term("T")
    schedule = loaded_schedule(term)
    schedule.placements[key] = Placement(at(time), room_key(room))
    db.write_version(term, schedule, Score(), Provenance("edited"))
    return schedule


def handed_back(db, name="out.csv"):
    return export(db, "T", "source", Path(name), force=True), Path(name).read_bytes()


# The headings, the row of BIO 101 before and after its move, and a row that stays.
LAYOUTS = {
    "columns": (
        "CRN,Course,Section,Days,Begin Time,End Time,Building,Room",
        "1,BIO 101,01,MW,0900,0950,SCI,101",
        "1,BIO 101,01,TR,1305,1420,LAW,007",
        "2,ART 100,01,RF,1400,1450,HUM,2",
    ),
    "quoted and padded": (
        "Course;Section;Days;Begin Time;End Time;Location;Note",
        'BIO 101;01;"M W    ";"9:00 a.m."; 9:50 a.m. ;SCI-101;"a ""b"";\nc"',
        'BIO 101;01;" T R   ";"1:05 p.m."; 2:20 p.m. ;LAW-007;"a ""b"";\nc"',
        'ART 100;01;"    F  ";2:00 p.m.;2:50 p.m.;HUM-2;\'=1',
    ),
    "a column of am and pm": (
        "Course,Section,Days,Begin,End,AM/PM,Location",
        "BIO 101,01,MW,9:00,9:50,AM,SCI 101",
        "BIO 101,01,TR,1:05,2:20,PM,LAW 007",
        "ART 100,01,F,7:00,8:50,PM,HUM 2",
    ),
    "one cell": (
        "Course,Section,Days1,Room1,Days2,Room2",
        "BIO 101,01,MoWe 9:00am - 9:50am,SCI 101,Fr 9:00am - 9:50am,SCI 101",
        "BIO 101,01,TuTh 1:05pm - 2:20pm,LAW 007,Fr 9:00am - 9:50am,SCI 101",
        "ART 100,01,Fr 2:00pm - 2:50pm,HUM 2,,",
    ),
    "packed": (
        "Course\tSection\tMeetings",
        "BIO 101\t01\tMon/Wed 9:00-9:50 SCI101; Fri 9:00-9:50 SCI101",
        "BIO 101\t01\tTue/Thu 13:05-14:20 LAW007; Fri 9:00-9:50 SCI101",
        "ART 100\t01\tFri 14:00-14:50 HUM2",
    ),
    "lines": (
        "Course,Section,Days,Time,Location",
        'BIO 101,01,"MW\nF","09:00-09:50\n11:00-11:50","SCI 101\nHUM 2"',
        'BIO 101,01,"TR\nF","13:05-14:20\n11:00-11:50","LAW 007\nHUM 2"',
        "ART 100,01,R,14:00-14:50,HUM 2",
    ),
    "a column a day": (
        "Course,Section,Monday,Tuesday,Wednesday,Thursday,Friday,Begin Time,End Time,Location,Room Capacity",
        "BIO 101,01,Y,-,Y,-,-,9:00AM,9:50AM,SCI 101,30",
        "BIO 101,01,-,Y,-,Y,-,1:05PM,2:20PM,LAW 007,50",
        "ART 100,01,-,-,-,-,Y,2:00PM,2:50PM,HUM 2,40",
    ),
    "a row a professor, and a duration": (
        "Course,Section,Days,Begin Time,Duration,Location,Instructor",
        "BIO 101,01,M W,09:00,50,SCI 101,Ada Lund\r\nBIO 101,01,M W,09:00,50,SCI 101,Bo Reyes",
        "BIO 101,01,T Th,13:05,75,LAW 007,Ada Lund\r\nBIO 101,01,T Th,13:05,75,LAW 007,Bo Reyes",
        "ART 100,01,Th F,14:00,50,HUM 2,Cy Tan",
    ),
    "another language": (
        "Course;Section;Days;Time;Location",
        "BIO 101;01;lundi, mercredi;9h00-9h50;SCI 101",
        "BIO 101;01;mardi, jeudi;13h05-14h20;LAW 007",
        "ART 100;01;mardi, jeudi, vendredi;9h00-9h50;HUM 2",
    ),
    "to be arranged": (
        "Course,Section,Days and Times,Location",
        "BIO 101,01,TBA,TBA",
        "BIO 101,01,TR 13:05-14:20,LAW 007",
        "ART 100,01,RF 09:00-09:50,HUM 2",
    ),
    "a term's own table": (
        "course,section,pattern,days,start,end,building,room",
        "BIO 101,01,2x75,,,,,",
        "BIO 101,01,2x75,TR,13:05,14:20,LAW,007",
        "ART 100,01,,F,09:00,09:50,HUM,2",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.slow
def test_only_the_changed_cells_are_rewritten_in_the_files_own_spellings(db, layout):
    headings, before, after, other = LAYOUTS[layout]
    loaded(db, original := f"{headings}\r\n{before}\r\n{other}")
    assert handed_back(db)[1].decode() == original
    schedule = move(db)
    report, content = handed_back(db)
    assert (content.decode(), report.changed, report.not_written) == (
        f"{headings}\r\n{after}\r\n{other}",
        1,
        [],
    )
    load(db, ["out.csv"], term="T")
    assert set(loaded_schedule(db.read_term("T")).placements.values()) == set(schedule.placements.values())


def test_a_row_that_names_several_courses_moves_with_them_all_or_not_at_all(db):
    text = TWO_ROWS.replace("BIO 101,", '"BIO 101, CHEM 101",')
    loaded(db, text)
    schedule = move(db, "MW 09:00-09:50")
    report, content = handed_back(db)
    assert (content.decode(), len(report.not_written)) == (text, 1)
    schedule.placements[MeetingKey("CHEM 101", "01")] = schedule.placements[BIO]
    db.write_version(db.read_term("T"), schedule, Score(), Provenance("edited"))
    report, content = handed_back(db)
    assert (content.decode(), report.not_written) == (text.replace("SCI 101", "LAW 007"), [])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_the_encoding_a_title_and_blank_lines_stay(db, encoding):
    text = "Horaire de l'été\n\n" + TWO_ROWS + "\n"
    loaded(db, text.encode(encoding))
    move(db, "MW 09:00-09:50")
    assert handed_back(db)[1] == text.replace("SCI 101", "LAW 007").encode(encoding)


def workbook(room="SCI 101", students=False):
    book = openpyxl.Workbook()
    book.active.title = "Schedule"
    book.active.append(PLAIN.strip().split(","))
    book.active.append(["BIO 101", "01", "MW", datetime.time(9), datetime.time(9, 50), room])
    book.active.append(["ART 100", "01", "RF", datetime.time(10), datetime.time(10, 50), "HUM 2"])
    book.active["D2"].number_format = "h:mm AM/PM"
    book.active["F2"].font = openpyxl.styles.Font(bold=True)
    book.create_sheet("Notes").append(["Total", "=1+1"])
    if students:
        for row in (["student", "course"], ["S1", "BIO 101"]):
            (book["requests"] if "requests" in book else book.create_sheet("requests")).append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_workbook_keeps_its_types_formats_and_other_sheets_and_gets_no_formula(db):
    loaded(db, original := workbook(), "export.xlsx")
    assert handed_back(db, "out.xlsx")[1] == original
    move(db, room="=X/1")
    handed_back(db, "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    *_, days, start, end, room = book["Schedule"][2]
    assert (days.value, start.value, end.value) == ("TR", datetime.time(13, 5), datetime.time(14, 20))
    assert (start.number_format, room.font.bold, room.value, room.data_type) == (
        "h:mm AM/PM",
        True,
        "=X 1",
        "s",
    )
    assert book["Notes"]["B1"].value == "=1+1"
    with pytest.raises(InputError, match=r"must end in \.xlsx"):
        handed_back(db, "out.csv")


def as_excel_saves(formula, settings):
    """A workbook with a formula's last result, and with these settings for its calculation."""
    with xlsxwriter.Workbook(made := io.BytesIO(), {"in_memory": True}) as book:
        book.add_worksheet("Schedule").write_string("A1", "SCI 101")
        book.add_worksheet("Notes").write("A1", formula, None, *["SCI 101"] * formula.startswith("="))
    with zipfile.ZipFile(made) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<calcPr[^>]*>", settings, old.read(name)))
    return saved.getvalue()


def with_room(content, room):
    return WorkbookFile(content, {"Schedule": [["SCI 101"]]}).with_cells({("Schedule", 1, 0): room})


def part(content, name="xl/workbook.xml"):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read(name)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (b'<calcPr calcId="191029"/>', b'</sheets><calcPr fullCalcOnLoad="1" calcId="191029"/>'),
        (
            b'<calcPr fullCalcOnLoad="false" iterate="1"/>',
            b'</sheets><calcPr fullCalcOnLoad="1" iterate="1"/>',
        ),
        (b"", b'</sheets><calcPr fullCalcOnLoad="1"/></workbook>'),
        (b"<definedNames/><extLst/>", b'<definedNames/><calcPr fullCalcOnLoad="1"/><extLst/>'),
    ],
)
def test_excel_is_told_to_work_out_formulas_again(before, after):
    assert after in part(with_room(as_excel_saves("=Schedule!A1", before), "LAW 7"))
    plain = as_excel_saves("No formula", before)
    assert part(with_room(plain, "LAW 7")) == part(plain)


@pytest.mark.parametrize("room", ["A_x0041_x0042_", "A\x0bB\x00", "A\r\nB", "<A> & B"])
def test_a_cell_is_written_as_the_format_escapes_it(room):
    content = with_room(as_excel_saves("No formula", b""), room)
    assert CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python() == [[room]]
    assert fromstring(part(content, "xl/worksheets/sheet1.xml")) is not None


def test_sheets_with_names_that_excel_refuses_are_all_copied():
    names = [
        "The schedule of classes in the fall",
        "The schedule of classes in the spring",
        "9:00",
        "'A'",
        "a",
    ]
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx({name: [[name]] for name in names})))
    assert [sheet["A1"].value for sheet in book] == names
    assert book.sheetnames[0] == "The schedule of classes in the "


def test_a_room_that_looks_like_a_formula_stays_text_in_csv(db):
    loaded(db, TWO_ROWS)
    move(db, room="=X/1")
    assert b",'=X 1\n" in handed_back(db)[1]


def test_a_web_page_comes_back_as_a_workbook(db):
    rows = (f"<tr><td>{line.replace(',', '</td><td>')}</td></tr>" for line in TWO_ROWS.splitlines())
    loaded(db, f"<table>{''.join(rows)}</table>", "export.xls")
    move(db)
    assert "copied as text" in handed_back(db, "out.xlsx")[0].warnings[-1]
    assert openpyxl.load_workbook("out.xlsx").active["F2"].value == "LAW 007"


@pytest.mark.parametrize(
    ("text", "time", "reason"),
    [
        ("Course,Section,Days,Time\nBIO 101,01,MW,09:00-09:50\n", "MW 09:00-09:50", "no cell in which"),
        # There is no column for Saturday.
        ("\n".join(LAYOUTS["a column a day"][:2]), "S 09:00-09:50", "would not read back"),
        # One room serves both meetings.
        (
            'Course,Section,Days,Time,Location\nBIO 101,01,"MW\nF","9:00-9:50\n11:00-11:50",SCI 101',
            "MW 09:00-09:50",
            "read back",
        ),
    ],
)
def test_a_change_that_the_layout_cannot_hold_is_named_and_no_cell_is_wrong(db, text, time, reason):
    loaded(db, text)
    move(db, time)
    report, content = handed_back(db)
    (left,) = report.not_written
    assert (content.decode(), report.changed, left.course) == (text, 0, "BIO 101")
    assert reason in left.reason


def test_an_old_version_never_undoes_what_the_source_has_changed_since(db):
    loaded(db, TWO_ROWS)
    move(db)
    newer = TWO_ROWS.replace("HUM 2", "SCI 101")
    loaded(db, newer)
    export(db, "T", "source", Path("a.csv"), version=2)
    assert Path("a.csv").read_text() == newer.replace("MW,09:00,09:50,SCI 101", "TR,13:05,14:20,LAW 007")
    loaded(db, newest := newer.replace("MW,", "M,"))
    (left,) = export(db, "T", "source", Path("b.csv"), version=2).not_written
    assert (Path("b.csv").read_text(), "has changed it since" in left.reason) == (newest, True)


def test_the_last_file_is_kept_even_if_only_an_unread_column_changed(db):
    for word in ("old", "new"):
        loaded(db, text := f"{PLAIN.strip()},Remark\nBIO 101,01,MW,09:00,09:50,SCI 101,{word} at 9:00\n")
    assert handed_back(db)[1].decode() == text
    move(db)
    assert "'Remark' seems to repeat the times" in handed_back(db)[0].warnings[-1]


def test_a_workbook_that_lists_students_is_not_kept(db):
    loaded(db, TWO_ROWS)
    loaded(db, workbook(students=True), "export.xlsx")
    assert db.read_source("T").files == []
    with pytest.raises(InputError, match="lists students"):
        handed_back(db)


def test_several_files_come_back_as_a_folder(db):
    Path("more.csv").write_text(more := f"{PLAIN}MUS 1,01,F,12:00,12:50,HUM 2\n")
    Path("export.csv").write_text(TWO_ROWS)
    load(db, ["export.csv", "more.csv", "rooms.csv"], term="T")
    move(db)
    assert [file.name for file in export(db, "T", "source", Path("back")).files] == ["export.csv", "more.csv"]
    assert (Path("back/more.csv").read_text(), "LAW 007" in Path("back/export.csv").read_text()) == (
        more,
        True,
    )


def test_files_come_back_under_names_that_windows_can_tell_apart(db):
    more = f"{PLAIN}MUS 1,01,F,12:00,12:50,HUM 2\n"
    load(db, [SourceFile("a/aux.csv", TWO_ROWS.encode()), SourceFile("b/AUX.csv", more.encode())], term="T")
    load(db, ["rooms.csv"], term="T")
    move(db)
    assert [file.name for file in export(db, "T", "source", Path("back")).files] == ["_aux.csv", "_AUX_.csv"]


def test_a_copy_finds_its_rows_in_a_file_of_several_terms(db):
    rows = "T,BIO 101,01,MW,09:00,09:50,SCI 101\nU,BIO 101,01,F,09:00,09:50,SCI 101\n"
    loaded(db, text := f"Term,{PLAIN}{rows}")
    move(db, "MW 09:00-09:50")
    db.copy_term("T", "WHATIF")
    export(db, "WHATIF", "source", Path("out.csv"))
    assert Path("out.csv").read_text() == text.replace("SCI 101", "LAW 007", 1)
