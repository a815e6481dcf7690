"""The same tables, saved as people and their programs save them."""

import csv
import gzip
import io
import textwrap
import zipfile
from datetime import date, time
from html import escape
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.loaders.campus import TABLES
from tests.loaders.files import outline, write
from tests.readers import read_term_folder
from ttdb.loaders import limits
from ttdb.loaders.folder import SourceTables
from ttdb.loaders.mapping import LoadMapping
from ttdb.model.cells import guard, unguard
from ttdb.model.errors import InputError

ROWS = {name: list(csv.reader(textwrap.dedent(text).strip().splitlines())) for name, text in TABLES.items()}


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_web_page(rows):
    cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
    return f"<html><table><tr>{'</tr><tr>'.join(cells)}</tr></table></html>".encode()


def as_ods(rows, repeat=1):
    cell = (
        '<table:table-cell table:number-columns-repeated="{}" office:value-type="string"><text:p>{}</text:p>'
    )
    lines = (
        "".join(cell.format(repeat, escape(text)) + "</table:table-cell>" for text in row) for row in rows
    )
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeat}">{line}</table:table-row>' for line in lines
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="Sheet1">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return packed.getvalue()


FORMS = {
    "bom.csv": lambda rows: as_text(rows).encode("utf-8-sig"),
    "excel unicode.txt": lambda rows: as_text(rows, delimiter="\t").encode("utf-16"),
    "utf-16 with no mark.csv": lambda rows: as_text(rows).encode("utf-16-le"),
    "windows.csv": lambda rows: as_text(rows, delimiter=";").encode("cp1252"),
    "old mac.csv": lambda rows: as_text(rows, lineterminator="\r").encode("mac_roman"),
    "pipes.txt": lambda rows: ("sep=|\n" + as_text(rows, delimiter="|")).encode(),
    "quoted.csv": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).encode(),
    "padded.csv": lambda rows: as_text([[f" {cell}\xa0" for cell in row] for row in rows]).encode(),
    "capitals.csv": lambda rows: as_text(
        [[h.upper().replace("_", " ") for h in rows[0]], *rows[1:]]
    ).encode(),
    "reordered.csv": lambda rows: as_text([row[::-1] for row in rows]).encode(),
    "report.csv": lambda rows: as_text(
        [["Office of the Registrar"], [], *rows[:2], [""] * 3, rows[0], *rows[2:], [], ["Total: 3 rows"]]
    ).encode(),
    "packed.csv.gz": lambda rows: gzip.compress(as_text(rows).encode()),
    "web page.xls": as_web_page,
    "open.ods": as_ods,
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return read_term_folder(write(tmp_path_factory.mktemp("clean"), **TABLES)[0].parent)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_file_gives_the_same_term(tmp_path, clean, form):
    for name, rows in ROWS.items():
        (tmp_path / f"{name}.{form.partition('.')[2]}").write_bytes(FORMS[form](rows))
    (tmp_path / "~$rooms.xlsx").write_bytes(b"a lock file")
    (tmp_path / "readme.txt").write_text("Ask at the front desk.")

    assert read_term_folder(tmp_path) == clean


def test_one_workbook_with_numbers_times_and_dates_in_its_cells_gives_the_same_term(tmp_path, clean):
    def typed(text):
        for convert in (
            lambda: int(text),
            lambda: date.fromisoformat(text),
            lambda: time.fromisoformat(text),
        ):
            try:
                return value if str(value := convert()).startswith(text) else text
            except ValueError:
                continue
        return text or None

    workbook = openpyxl.Workbook()
    for name, rows in ROWS.items():
        sheet = workbook.create_sheet(name.title())
        for row in rows:
            sheet.append([typed(text) if text not in ("01", "5") else text for text in row])
    workbook.save(tmp_path / "fall.xlsx")

    assert read_term_folder(tmp_path / "fall.xlsx") == clean


def test_a_guessed_code_page_is_named_and_a_mapping_settles_it(tmp_path):
    path = tmp_path / "professors.csv"
    path.write_bytes("professor,name\nP1,Dvořák".encode("cp1250"))

    assert "is not UTF-8, and was read as" in SourceTables([path]).read("T").warnings[0]
    assert (
        SourceTables([path], LoadMapping(encoding="cp1250")).read("T").term.professors["P1"].name == "Dvořák"
    )


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file(tmp_path):
    path = tmp_path / "professors.csv"
    path.write_bytes("professor,name\nP1,Zoë Müller\nP2,".encode() + "José".encode("cp1252"))
    assert [each.name for each in SourceTables([path]).read("T").term.professors.values()] == [
        "Zoë Müller",
        "José",
    ]


def test_codes_written_as_decimals_are_whole_again(tmp_path):
    [path] = write(
        tmp_path, export="Subject,Number,Section,Days,Time,Bldg,Room\nBIO,101.0,1.0,M,9:00-9:50,SCI,27.0"
    )
    assert outline(SourceTables([path]).read("T").term) == {"BIO 101/1": "M 09:00-09:50 | SCI/27"}


@given(st.text("'=+-@\t a1"))
def test_a_guarded_cell_is_no_formula_and_comes_back_exactly(text):
    assert not guard(text).startswith(("=", "+", "-", "@", "\t"))
    assert unguard(guard(text)) == text


def test_guarded_cells_load_as_they_were(tmp_path):
    titles = ["=1+1", "-ology", "@home", "'=kept", "'tis"]
    rows = [["course", "title"], *([f"A {number}", guard(title)] for number, title in enumerate(titles))]
    [path] = write(tmp_path, courses=as_text(rows, lineterminator="\n"))
    assert [course.title for course in SourceTables([path]).read("T").term.courses.values()] == titles


def far_cell():
    workbook, packed = openpyxl.Workbook(), io.BytesIO()
    for row in range(1, 30):
        workbook.active[f"A{row}"] = workbook.active[f"XFD{1_048_577 - row}"] = "course"
    workbook.save(packed)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "contents", "expected"),
    [
        ("classes.csv", lambda: b"", "is empty"),
        ("classes.csv", lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\2" * 3, "text"),
        ("classes.xlsx", lambda: far_cell()[:900], "cannot be opened as a workbook"),
        ("classes.csv.gz", lambda: gzip.compress(b"course,section\n" * 99)[:-9], "damaged or cut off"),
        ("classes.csv", lambda: b'course,section,pattern\nA 1,1,"3x50\nB 1,1,\n', "row 2: a quotation mark"),
        ("classes.csv", lambda: b"course,section\nA 1,1,extra\n", "row 2: has more cells"),
        ("letter.csv", lambda: b"Dear all,\nthe rooms are ready.\n", "is no table that ttdb knows"),
        ("classes.csv", lambda: b"x" * 200_001, "over the limit"),
        ("classes.csv.gz", lambda: gzip.compress(b"x" * 400_001), "unpacked"),
        ("classes.ods", lambda: packed_zeros(), "unpacked"),
        ("classes.csv", lambda: b"course,section\n" * 2001, "2,000 rows"),
        ("classes.xlsx", far_cell, "over the limit"),
        ("classes.ods", lambda: as_ods([["x"]], 16_000), "over the limit"),
    ],
)
def test_a_file_that_is_broken_or_too_large_is_refused(tmp_path, monkeypatch, name, contents, expected):
    for limit, value in {"MAX_FILE_BYTES": 200_000, "MAX_UNPACKED_BYTES": 400_000, "MAX_ROWS": 2000}.items():
        monkeypatch.setattr(limits, limit, value)
    (tmp_path / name).write_bytes(contents())

    with pytest.raises(InputError, match=expected) as caught:
        read_term_folder(tmp_path / name)
    assert name in str(caught.value)


def packed_zeros():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", bytes(400_001))
    return packed.getvalue()


def test_a_binary_xls_file_is_read_with_its_numbers_times_and_dates():
    term = SourceTables([Path(__file__).with_name("generated.xls")]).read("2030FA").term

    assert outline(term) == {"FREN 101/1": "MW 13:30-14:45 | SCI/204 | Zoë Dvořák"}
    assert [section.limit for section in term.sections.values()] == [25]
    assert (term.start_date, term.end_date) == (date(2030, 9, 2), date(2030, 12, 6))


def test_a_binary_xls_file_that_is_cut_off_is_refused(tmp_path):
    (tmp_path / "cut.xls").write_bytes(Path(__file__).with_name("generated.xls").read_bytes()[:2000])

    with pytest.raises(InputError, match="cannot be opened as a workbook"):
        SourceTables([tmp_path / "cut.xls"]).read("2030FA")


def test_a_lone_accent_after_a_digit_is_taken_for_the_usual_code_page(tmp_path):
    (tmp_path / "students.csv").write_bytes("student,name\nS2é,Ann".encode("cp1252"))

    assert list(SourceTables([tmp_path / "students.csv"]).read("T").term.students) == ["S2é"]
