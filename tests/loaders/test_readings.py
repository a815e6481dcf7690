"""A load's account of its reading, warnings of a misreading, mappings, and the reading that is kept."""

import json
import tomllib

import pytest

from tests.loaders.files import errors_of, read, write
from tests.loaders.test_recognition import CLASSES
from tests.loaders.test_reloading import run
from ttdb.db import open_database
from ttdb.model.errors import InputError
from ttdb.services.load import load
from ttdb.services.readings import preview

LIMITS, ENROLLED = (30, 30, 25, 20, 20, 40), (28, 11, 25, 7, 21, 33)


def export(first=LIMITS, second=ENROLLED, headings="Aa,Bb"):
    rows = (f"{row},{one},{other},note" for row, one, other in zip(CLASSES, first, second, strict=True))
    return "\n".join([f"Course,Section,Days,Time,Room,{headings},Cc", *rows])


@pytest.fixture
def db(tmp_path):
    with open_database(tmp_path / "kept.sqlite") as database:
        yield database


def counts(db, tmp_path, text, code="2030FA", **options):
    """The fields of the two columns of counts, and the load's warnings."""
    report = load(db, write(tmp_path, export=text), term=code, **options)
    return [column.field for column in report.readings[0].columns[5:7]], report.warnings


def test_a_load_says_how_it_read_an_export(tmp_path):
    [path] = write(tmp_path, export=export())
    assert run(tmp_path, path, "--term", "2030FA").stdout.splitlines()[1:6] == [
        f"{path} was read as classes (6 rows):",
        "  Columns: Course = course, Section = section, Days = days, Time = times, Room = room",
        "  By their values: Aa = limit, Bb = enrolled",
        "  Row 2: course GEO 110, section 1, MW 09:00-09:50, building OAK, room 11, no professor, limit 30, "
        "28 enrolled",
        "  Left out: Cc",
    ]
    [reading] = json.loads(run(tmp_path, path, "--term", "2030FA", "--json").stdout)["readings"]
    assert reading["columns"][5] == {"heading": "Aa", "field": "limit", "example": "30", "basis": "kept"}
    assert reading["left_out"] == ["Cc"]


def test_a_close_call_is_named(tmp_path):
    [reading] = read(tmp_path, export=export(second=LIMITS)).readings
    assert "limit was read from 'Aa', but may be 'Bb'." in reading.doubts


def test_a_first_row_that_is_data_is_named(tmp_path):
    [reading] = read(tmp_path, export=export().partition("\n")[2]).readings
    assert reading.doubts[0].startswith("Row 1 was taken for the headings")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "CRN,Course,Limit,Zz\n1001,GEO 110,20,soon",
            "no column of days or times was found. These columns were left out: 'Zz'.",
        ),
        (
            "CRN,Course,Limit,Days,Time\n1001,GEO 110,20,TBA,TBA",
            "no class has a time, since there is none in 'Days', 'Time'.",
        ),
        (
            export([0] * 6, [0] * 6, "Limit,Bb"),
            "every section has size 0, so any room fits it, since there is none in 'Limit'.",
        ),
        (
            "\n".join(["CRN,Course,Bldg,Room", *(f"{n},A {n},{n},OAK" for n in range(100, 150))]),
            "50 rooms are in 50 buildings",
        ),
    ],
)
def test_a_result_that_cannot_be_right_is_warned_of_with_its_cause(tmp_path, text, expected):
    assert expected in "\n".join(read(tmp_path, export=text).warnings)


def test_a_file_that_is_not_recognised_has_a_reading_and_a_mapping_to_start_from(db, tmp_path):
    paths = write(tmp_path, export="Aa,Bb\nx,12\ny,30")
    found = preview(db, paths, term="T")

    assert found.report is None and "They are 'Aa', 'Bb'." in found.error
    [reading] = found.readings
    assert (reading.is_recognised, reading.first_rows) == (False, [["x", "12"], ["y", "30"]])
    assert "course" in reading.choices
    printed = run(tmp_path, *paths, "--term", "T", "--dry-run").stdout
    assert tomllib.loads(printed)["columns"]["classes"].keys() == {"Aa", "Bb"}

    corrected = preview(
        db, paths, term="T", mapping={"columns": {"classes": {"Aa": "course", "Bb": "limit"}}}
    )
    assert corrected.report.counts["sections"] == 2 and db.term_codes() == []


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Tme": "minutes"}, "has no column 'Tme', which the mapping reads as minutes. Did you mean 'Time'?"),
        ({"Aa": "limit", "Bb": "limit"}, "column 'Aa': the mapping reads it and another column as limit"),
    ],
)
def test_a_key_with_no_effect_is_an_error(tmp_path, columns, expected):
    assert expected in errors_of(tmp_path, mapping={"columns": {"classes": columns}}, export=export())


def test_a_second_of_a_field_that_has_only_one_is_an_error(db, tmp_path):
    with pytest.raises(InputError, match="'limit 2' would not be read"):
        counts(db, tmp_path, export(), mapping={"columns": {"classes": {"Aa": "limit 2"}}})


def test_one_mapping_may_serve_several_files(tmp_path):
    columns = {"classes": {"Bb": "limit", "Cap": "limit", "Gone": ""}, "rooms": {"Plätze": "capacity"}}
    term = read(tmp_path, mapping={"columns": columns}, export=export()).term
    assert [section.limit for section in term.sections.values()] == list(ENROLLED)


def test_an_export_is_read_tomorrow_as_it_was_today(db, tmp_path):
    swapped = export(ENROLLED, LIMITS)
    assert counts(db, tmp_path, export())[0] == ["limit", "enrolled"]
    assert counts(db, tmp_path, swapped)[0] == ["limit", "enrolled"]
    assert counts(db, tmp_path, swapped, "2031SP")[0] == ["enrolled", "limit"]


def test_a_correction_is_kept_even_if_it_changes_no_data_but_not_from_a_dry_run(db, tmp_path):
    counts(db, tmp_path, export())
    counts(db, tmp_path, export(), mapping={"columns": {"classes": {"Bb": ""}}}, dry_run=True)
    assert counts(db, tmp_path, export())[0] == ["limit", "enrolled"]
    counts(db, tmp_path, export(), mapping={"columns": {"classes": {"Bb": "limit"}}})
    assert counts(db, tmp_path, export())[0] == ["", "limit"]
    counts(db, tmp_path, export(), mapping={"th": "TR"})
    assert json.loads(db.kept_readings("2030FA")[0].mapping)["th"] == "TR"


def test_a_column_that_was_still_empty_is_read_once_it_fills(db, tmp_path):
    assert counts(db, tmp_path, export(second=[0] * 6))[0] == ["limit", ""]
    assert counts(db, tmp_path, export())[0] == ["limit", "enrolled"]


def test_an_export_with_other_headings_says_what_it_now_reads_differently(db, tmp_path):
    counts(db, tmp_path, export())
    _, warnings = counts(db, tmp_path, export(headings="Aa,Waitlist"))
    assert "has other headings than before: enrolled was 'Bb' and is now in no column." in warnings[0]
