"""The mapping file, in which a user overrules what a load has understood."""

import tomllib
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from ttdb.loaders.columns.guess import FieldKey
from ttdb.loaders.columns.vocabulary import COLUMNS, fields_of, may_repeat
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
    # The table that each file or sheet is. An empty one leaves it out.
    sheets: dict[str, str] = {}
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

    @field_validator("sheets")
    @classmethod
    def _name_tables(cls, sheets: dict[str, str]) -> dict[str, str]:
        for table in filter(None, sheets.values()):
            _check_table(table)
        return sheets

    @field_validator("columns")
    @classmethod
    def _name_fields(cls, tables: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
        for table, columns in tables.items():
            _check_table(table)
            for text in columns.values():
                if (field := parse_field(text)) and field.name not in fields_of(table):
                    advice = (
                        did_you_mean(text, fields_of(table)) or f" They are {', '.join(fields_of(table))}."
                    )
                    raise ValueError(f"'{text}' is not a field of {table}.{advice}")
                if field and field.slot > 1 and not may_repeat(table, field.name):
                    raise ValueError(
                        f"'{text}' would not be read: a row of {table} has only one {field.name}."
                    )
        return tables


def _check_table(table: str) -> None:
    if table not in COLUMNS:
        raise ValueError(f"'{table}' is not a table.{did_you_mean(table, COLUMNS)}")


def parse_field(text: str) -> FieldKey | None:
    name, _, slot = text.strip().rpartition(" ")
    if name and slot.isdecimal() and int(slot):
        return FieldKey(name, int(slot))
    return FieldKey(text.strip()) if text.strip() else None


def read_mapping(path: Path | None) -> LoadMapping:
    if path is None:
        return LoadMapping()
    try:
        return make_mapping(tomllib.loads(decode(read_bytes(path))[0]), str(path))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise InputError(f"{path} is not a TOML file: {error}. `ttdb load --dry-run` prints one.") from error


def make_mapping(values: Mapping[str, object], source: str = "The mapping") -> LoadMapping:
    """A mapping from the plain data that its file would hold."""
    try:
        return LoadMapping.model_validate(values)
    except ValidationError as error:
        lines = [f"{source} has mistakes:"]
        for found in error.errors():
            name = ".".join(map(str, found["loc"]))
            unknown = f"is not a setting.{did_you_mean(name, LoadMapping.model_fields)}"
            message = unknown if found["type"] == "extra_forbidden" else found["msg"]
            lines.append(f"{name}: {message.removeprefix('Value error, ')}")
        raise InputError("\n  ".join(lines)) from error
