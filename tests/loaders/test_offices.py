"""One known term in the styles of real systems, read back with no mapping."""

import csv
import io
import re
from collections import Counter

import pytest

from tests.loaders.offices import STYLES
from tests.loaders.renderer import known_term
from ttdb.loaders.folder import SourceTables
from ttdb.loaders.mapping import read_mapping
from ttdb.model.times import bits

SECTIONS = known_term()


def export(name):
    rows_of, _, separator, above = STYLES[name]
    rows, text = [row for section in SECTIONS for row in rows_of(section)], io.StringIO()
    lines = [*([title] for title in above), [heading for heading, _ in rows[0]]]
    csv.writer(text, delimiter=separator).writerows(lines + [[cell for _, cell in row] for row in rows])
    return text.getvalue()


@pytest.mark.parametrize("name", STYLES)
@pytest.mark.slow
def test_times_sizes_rooms_and_professors_are_read_back(tmp_path, name):
    (tmp_path / "export.csv").write_text(export(name), encoding="utf-8")
    term, sizes = SourceTables([tmp_path / "export.csv"]).read("2030FA").term, STYLES[name][1]
    surnames = {each.professor[1].lower() for each in SECTIONS}
    wanted = [
        (
            (day, each.start, each.end),
            max((getattr(each, size) for size in sizes), default=0),
            str(each.room[1]),
            {each.professor[1].lower()},
        )
        for each in SECTIONS
        for day in each.days
    ]
    # A meeting with a break in its dates is two.
    meetings = {(key.section_key, each.time): (key, each) for key, each in term.meetings.items()}
    found = [
        (
            (day, meeting.time.start, meeting.time.end),
            term.sections[key.section_key].size,
            meeting.room and meeting.room.room.lstrip("0"),
            surnames.intersection(
                word
                for code in meeting.professors
                for word in re.split(r"\W", term.professors[code].name.lower())
            ),
        )
        for key, meeting in meetings.values()
        for day in (bits(meeting.time.days) if meeting.time else ())
    ]
    for at, fact in enumerate(("times", "sizes", "rooms", "professors")):
        assert Counter((each[0], str(each[at])) for each in found) == Counter(
            (each[0], str(each[at])) for each in wanted
        ), fact
    assert len(term.buildings) == 4
    assert len({key.course for key in term.sections}) <= 45


@pytest.mark.slow
@pytest.mark.parametrize("name", STYLES)
def test_the_mapping_of_a_dry_run_and_the_kept_reading_read_the_same(tmp_path, name):
    files, mapping = [tmp_path / "export.csv"], tmp_path / "mapping.toml"
    files[0].write_text(export(name), encoding="utf-8")
    first = SourceTables(files).read("2030FA")
    mapping.write_text(first.mapping, encoding="utf-8")

    assert SourceTables(files, read_mapping(mapping)).read("2030FA").term == first.term
    assert SourceTables(files, kept=first.to_keep).read("2030FA", first.term).term == first.term
