"""A load's account of how it read each sheet, as plain data and in words."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ttdb.loaders.columns.guess import FieldKey
from ttdb.loaders.columns.vocabulary import REQUIRED, fields_of
from ttdb.loaders.findings import quoted
from ttdb.loaders.tables import Basis, InputRow, InputTable
from ttdb.model.keys import MeetingKey
from ttdb.model.plurals import counted, some
from ttdb.model.term import Term

_SAMPLE_ROWS = 5
_MOST_LEFT_OUT = 12


class ColumnReading(NamedTuple):
    heading: str
    # Empty if the column is left out.
    field: str
    example: str
    # What decided it. Empty if nothing speaks for any field.
    basis: Basis = ""


class TableReading(NamedTuple):
    """How a load understood one sheet."""

    source: str
    # If it was not recognised, the table that it is most like.
    table: str
    rows: int
    columns: list[ColumnReading]
    is_recognised: bool
    # Whether it has ttdb's own headings, so that nothing was guessed.
    is_native: bool
    # Its first rows, as written.
    first_rows: list[list[str]]
    # One row as understood.
    sample: str
    doubts: list[str]

    @property
    def choices(self) -> list[str]:
        """The fields that a column may be given."""
        return fields_of(self.table)


def reading_of(table: InputTable) -> TableReading:
    fields = {index: str(FieldKey(*field)) for field, index in table.columns.items()}
    about, columns = table.recognition, []
    for index, heading in enumerate(table.headings):
        example = next((cells[index] for cells in table.cells.values() if cells[index]), "")
        columns.append(
            ColumnReading(
                heading, fields.get(index, ""), quoted(example[:40])[1:-1], about.bases.get(index, "")
            )
        )
    first_rows = [list(cells) for cells in islice(table.cells.values(), _SAMPLE_ROWS)]
    doubts = list(about.doubts)
    for index, rival in about.rivals.items():
        if rival is None and [fields[index]] in (group.split()[:1] for group in REQUIRED[table.name]):
            continue
        other = "in no column" if rival is None else quoted(table.headings[rival])
        doubts.append(f"{fields[index]} was read from {quoted(table.headings[index])}, but may be {other}.")
    sample = "" if not first_rows else _as_fields(next(iter(table)))
    return TableReading(
        *(table.source, table.name, len(table.cells), columns, about.is_recognised, table.is_native),
        *(first_rows, sample, doubts),
    )


def _as_fields(row: InputRow) -> str:
    cells = (
        (FieldKey(*field), row.text(*field))
        for field in sorted(row.table.columns, key=row.table.columns.__getitem__)
    )
    shown = [f"{field} {quoted(text[:40])}" for field, text in cells if text and field.name != "feature"]
    return f"Row {row.number}: {', '.join(shown)}"


def with_meeting(
    reading: TableReading, term: Term, origins: dict[MeetingKey, list[tuple[InputRow, int]]]
) -> TableReading:
    """The reading, with the meeting that one of its rows became as the sample."""
    own = ((key, rows[0][0]) for key, rows in origins.items() if rows[0][0].table.source == reading.source)

    def fullness(found: tuple[MeetingKey, InputRow]) -> tuple[int, int]:
        meeting = term.meetings[found[0]]
        return 2 * bool(meeting.time) + bool(meeting.room) + bool(meeting.professors), -found[1].number

    found = max((each for each in islice(own, 500) if each[0] in term.meetings), key=fullness, default=None)
    if found is None:
        return reading
    key, row = found
    meeting, section = term.meetings[key], term.sections[key.section_key]
    people = "; ".join(term.professors[code].name or code for code in meeting.professors)
    parts = [
        f"course {key.course}, section {key.section}",
        str(meeting.time or "no time"),
        f"building {meeting.room.building}, room {meeting.room.room}" if meeting.room else "no room",
        f"taught by {people}" if people else "no professor",
        "no limit" if section.limit is None else f"limit {section.limit:,}",
        "" if section.enrolled is None else f"{section.enrolled:,} enrolled",
    ]
    return reading._replace(sample=f"Row {row.number}: {', '.join(filter(None, parts))}")


def left_out(reading: TableReading) -> list[str]:
    """The headings of the columns that hold something and are not used."""
    return [column.heading for column in reading.columns if column.example and not column.field]


def describe(reading: TableReading) -> Iterator[str]:
    """A few lines for a person to check."""
    is_kept = any(column.basis == "kept" for column in reading.columns)
    verb = "was read" if reading.is_recognised else "was not recognised, and is most"
    manner = f"{'as' if reading.is_recognised else 'like'} {reading.table}"
    yield f"{reading.source} {verb} {manner} ({counted(reading.rows, 'row')}){', as before' * is_kept}:"
    for basis, title in (("", "Columns"), ("values", "By their values")):
        columns = [each for each in reading.columns if each.field and (each.basis == "values") == bool(basis)]
        if columns:
            yield f"  {title}: {', '.join(f'{_shown(each.heading)} = {each.field}' for each in columns)}"
    if reading.sample:
        yield f"  {reading.sample}"
    if unused := left_out(reading):
        yield f"  Left out: {some(map(_shown, unused), _MOST_LEFT_OUT)}"
    yield from (f"  Unsure: {doubt}" for doubt in reading.doubts)


def _shown(heading: str) -> str:
    return quoted(heading)[1:-1]


def reading_json(reading: TableReading) -> dict[str, object]:
    return {
        "source": reading.source,
        "table": reading.table,
        "rows": reading.rows,
        "columns": [column._asdict() for column in reading.columns],
        "sample": reading.sample,
        "left_out": left_out(reading),
        "doubts": reading.doubts,
    }
