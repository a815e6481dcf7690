"""The mapping file, in which a user overrules what a load has understood."""

import json
import tomllib
from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from ttdb.loaders.columns.guess import FieldKey
from ttdb.loaders.columns.vocabulary import COLUMNS, fields_of
from ttdb.loaders.files.text import decode
from ttdb.loaders.limits import YEARS, read_bytes
from ttdb.loaders.parsers.dates import DateOrder
from ttdb.model.errors import InputError, did_you_mean


class LoadMapping(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    encoding: str = ""
    date_order: DateOrder = ""
    th: Literal["", "R", "TR"] = ""
    # The value of an export's term column that picks its rows.
    only_term: str = ""
    # Whether an export's meetings with a time and a blank or TBA room need one. None: decided from the data.
    find_rooms: bool | None = None
    nobody: tuple[str, ...] = ()
    nowhere: tuple[str, ...] = ()
    sessions: dict[str, tuple[date, date]] = {}
    # Babel's code for the language of days and months.
    language: str = ""
    # The day letter of each word.
    days: dict[str, str] = {}
    # The times of each numbered period, such as "08:30-09:20".
    periods: dict[str, str] = {}
    # Places that are real rooms, whatever they look like.
    places: tuple[str, ...] = ()
    # Places that stand for a room still to be found.
    unassigned: tuple[str, ...] = ()
    # Whether the room comes before its building in a cell that has both. None: decided from the column.
    room_first: bool | None = None
    # More statuses of a registration that holds no seat.
    no_seat: tuple[str, ...] = ()
    # For each table, the field of each heading. An empty field leaves the column out.
    columns: dict[str, dict[str, str]] = {}

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, name: str) -> str:
        try:
            "a".encode(name or "ascii")
        except LookupError:
            raise ValueError(f"'{name}' is not an encoding such as cp1252 or shift_jis") from None
        return name

    @field_validator("sessions")
    @classmethod
    def _run_forwards(cls, sessions: dict[str, tuple[date, date]]) -> dict[str, tuple[date, date]]:
        for name, (first, last) in sessions.items():
            if last < first or first.year not in YEARS or last.year not in YEARS:
                raise ValueError(f"'{name}' must be its first date and then its last")
        return sessions

    @field_validator("columns")
    @classmethod
    def _name_fields(cls, tables: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        for table, columns in tables.items():
            if table not in COLUMNS:
                raise ValueError(f"'{table}' is not a table.{did_you_mean(table, COLUMNS)}")
            for text in columns.values():
                if (field := parse_field(text)) and field.name not in fields_of(table):
                    advice = (
                        did_you_mean(text, fields_of(table)) or f" They are {', '.join(fields_of(table))}."
                    )
                    raise ValueError(f"'{text}' is not a field of {table}.{advice}")
        return tables


def parse_field(text: str) -> FieldKey | None:
    name, _, slot = text.strip().rpartition(" ")
    if name and slot.isdecimal() and int(slot):
        return FieldKey(name, int(slot))
    return FieldKey(text.strip()) if text.strip() else None


def read_mapping(path: Path | None) -> LoadMapping:
    if path is None:
        return LoadMapping()
    try:
        return LoadMapping.model_validate(tomllib.loads(decode(read_bytes(path))[0]))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise InputError(f"{path} is not a TOML file: {error}. `ttdb load --dry-run` prints one.") from error
    except ValidationError as error:
        lines = [f"{path} has mistakes:"]
        for found in error.errors():
            name = ".".join(map(str, found["loc"]))
            unknown = f"is not a setting.{did_you_mean(name, LoadMapping.model_fields)}"
            message = unknown if found["type"] == "extra_forbidden" else found["msg"]
            lines.append(f"{name}: {message.removeprefix('Value error, ')}")
        raise InputError("\n  ".join(lines)) from error


class ColumnReading(NamedTuple):
    heading: str
    # Empty if the column is not used.
    field: str
    example: str


class TableReading(NamedTuple):
    """How a load understood one sheet."""

    source: str
    table: str
    rows: int
    columns: list[ColumnReading]


_EXAMPLES = {
    "encoding": '"cp1252"',
    "date_order": '"dmy"',
    "th": '"TR"',
    "only_term": '"203009"',
    "find_rooms": "true",
    "nobody": '["Visiting Scholar"]',
    "nowhere": '["HOSPITAL"]',
}


def write_mapping(
    readings: Iterable[TableReading], mapping: LoadMapping, sessions: Iterable[str] = ()
) -> str:
    """A mapping file that gives the same load, for the user to edit."""
    lines = ["# A mapping for `ttdb load --map`. An empty field leaves its column out."]
    for name, example in _EXAMPLES.items():
        value = getattr(mapping, name)
        lines.append(f"# {name} = {example}" if value in ("", (), None) else f"{name} = {_toml(value)}")
    if names := sorted({*sessions, *mapping.sessions}):
        lines += ["", "[sessions]  # the first and last date of each part of the term"]
        for name in names:
            dates = ", ".join(map(str, mapping.sessions.get(name, ("YYYY-MM-DD", "YYYY-MM-DD"))))
            lines.append(f"{'' if name in mapping.sessions else '# '}{_toml(name)} = [{dates}]")
    tables: dict[str, dict[str, ColumnReading]] = {}
    for reading in readings:
        tables.setdefault(reading.table, {}).update({column.heading: column for column in reading.columns})
    for table, columns in tables.items():
        lines += ["", f"[columns.{table}]"]
        for heading, field, example in columns.values():
            lines.append(f"{_toml(heading)} = {_toml(field)}" + (f"  # {example}" if example else ""))
    return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
