"""Any input gives a value or an error for the user, and a term that loads can be stored."""

import csv
import io
import re
import textwrap
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.loaders.campus import TABLES
from tests.loaders.test_export_layouts import LAYOUTS
from tests.loaders.test_itc2019 import PROBLEM, SOLUTION
from ttdb.db import open_database
from ttdb.loaders.folder import SourceTables
from ttdb.loaders.parsers import courses, dates, days, hours, people, places, schedules, values, weeks
from ttdb.model.errors import InputError
from ttdb.services.load import load

pytestmark = pytest.mark.slow

PIECES = [
    *("0", "1", "9", "12", "24", "99", "2030", "0930", "9:30", "24:00", "00:00", "am", "pm", "noon"),
    *("M", "T", "TH", "Su", "Mon", "Sep", "2030-09-02", "9/2/30", "1950-01-01", "TBA", "Staff", "ONLINE"),
    *("none", "Room", "SCI", "027", "BIO", "101", "P1", "L1", "lab", "both", "MinGap", "never", "yes"),
    *" ,;|/-–:.=()'\"\n#²٣ſİé",
]
CELLS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join) | st.text(max_size=6)
PARSERS = [
    lambda text: days.DayReader([text]).parse(text),
    lambda text: hours.HourReader([text]) and hours.parse_clock(text),
    lambda text: people.NameReader([text]).parse(text),
    dates.DateReader("", date(2030, 9, 2)).parse,
    dates.DateReader("dmy").parse_range,
    *(dates.count_dates, dates.season_of, hours.split_range, places.split_place, courses.split_course),
    *(
        schedules.split_schedule,
        values.parse_count,
        values.parse_minutes,
        weeks.parse_weeks,
        values.parse_rule,
    ),
    values.degrees(90),
]


@settings(max_examples=500)
@given(CELLS)
def test_a_parser_gives_a_value_or_a_sentence_about_the_cell(text):
    for parse in PARSERS:
        try:
            parse(text)
        except ValueError as error:
            assert re.match(r"(is|has|may|must) .*[.?]$", str(error))


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    with open_database(folder / "ttdb.sqlite") as db:
        yield folder, db


def spoil(data, text):
    rows = list(csv.reader(io.StringIO(textwrap.dedent(text).strip())))
    for _ in range(data.draw(st.integers(1, 3))):
        row = data.draw(st.sampled_from([row for row in reversed(rows) if row]))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(CELLS)
    spoilt = io.StringIO()
    csv.writer(spoilt).writerows(rows)
    return spoilt.getvalue()


def check_load(db, paths):
    code = f"2030FA {len(db.term_codes())}"
    try:
        load(db, paths, term=code)
    except InputError:
        assert code not in db.term_codes()
    else:
        assert load(db, paths, term=code).changes == {}


@settings(max_examples=40)
@given(st.data(), st.sampled_from(sorted(TABLES)) | st.just("classes"))
def test_a_spoilt_folder_loads_for_good_or_not_at_all(scratch, data, table):
    folder, db = scratch
    for name, text in TABLES.items():
        contents = spoil(data, text) if name == table else textwrap.dedent(text).strip()
        (folder / f"{name}.csv").write_bytes(contents.encode())
    check_load(db, [folder / f"{name}.csv" for name in TABLES])


@settings(max_examples=40)
@given(st.data(), st.sampled_from(sorted(LAYOUTS)))
def test_a_spoilt_export_loads_for_good_or_not_at_all(scratch, data, layout):
    folder, db = scratch
    (folder / "export.csv").write_bytes(spoil(data, LAYOUTS[layout]).encode())
    check_load(db, [folder / "export.csv"])


@settings(max_examples=30)
@given(st.data())
def test_a_spoilt_competition_file_loads_for_good_or_not_at_all(scratch, data):
    folder, db = scratch
    parts = re.split(r'(?<==")([^"]*)', f"{PROBLEM}\0{SOLUTION}")
    parts[2 * data.draw(st.integers(0, len(parts) // 2 - 1)) + 1] = data.draw(CELLS).replace("\0", "")
    paths = [folder / "problem.xml", folder / "solution.xml"]
    for path, text in zip(paths, "".join(parts).split("\0"), strict=True):
        path.write_bytes(text.encode())
    check_load(db, paths)


@given(
    st.sampled_from([b"", b"course,section\n", b"\xff\xfe", b"PK\x03\x04", b"\x1f\x8b", b"<table>"]),
    st.binary(),
)
def test_any_bytes_give_a_term_or_an_error(scratch, start, rest):
    path = scratch[0] / "bytes.csv"
    path.write_bytes(start + rest)
    with suppress(InputError):
        assert SourceTables([path]).read("T").term.code == "T"
