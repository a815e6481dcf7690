"""Writes a mapping file from a load's reading."""

import json
from collections.abc import Iterable

from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.readings import ColumnReading, TableReading

_EXAMPLES = {
    "encoding": '"cp1252"',
    "date_order": '"dmy"',
    "th": '"TR"',
    "language": '"de"',
    "only_term": '"203009"',
    "find_rooms": "true",
    "room_first": "true",
    "nobody": '["Visiting Scholar"]',
    "nowhere": '["HOSPITAL"]',
    "places": '["WEB 101"]',
    "unassigned": '["GEN ASSIGN"]',
    "no_seat": '["Lapsed"]',
}
_TABLES = {
    "sheets": ("the table that each file or sheet is", ""),
    "days": ("the day letter of each word", '"Sa" = "T"'),
    "periods": ("the times of each numbered period", '"1" = "08:30-09:20"'),
}


def write_mapping(
    readings: Iterable[TableReading], mapping: LoadMapping, sessions: Iterable[str] = ()
) -> str:
    """A mapping file that gives the same load, for the user to edit."""
    tables: dict[str, dict[str, ColumnReading]] = {}
    for reading in readings:
        tables.setdefault(reading.table, {}).update({column.heading: column for column in reading.columns})
    lines = ["# A mapping for `ttdb load --map`. An empty field leaves its column out."]
    for name, example in _EXAMPLES.items():
        value = getattr(mapping, name)
        lines.append(f"# {name} = {example}" if value in ("", (), None) else f"{name} = {_toml(value)}")
    fields = {column.field for column in tables.get("classes", {}).values()}
    for name, (about, example) in _TABLES.items():
        if values := getattr(mapping, name):
            lines += ["", f"[{name}]  # {about}", *(f"{_toml(key)} = {_toml(values[key])}" for key in values)]
        elif name == "periods" and "period" in fields:
            lines += ["", f"[{name}]  # {about}", f"# {example}"]
    if names := sorted({*sessions, *mapping.sessions}):
        lines += ["", "[sessions]  # the first and last date of each part of the term"]
        for name in names:
            dates = ", ".join(map(str, mapping.sessions.get(name, ("YYYY-MM-DD", "YYYY-MM-DD"))))
            lines.append(f"{'' if name in mapping.sessions else '# '}{_toml(name)} = [{dates}]")
    for table, columns in tables.items():
        lines += ["", f"[columns.{table}]"]
        for heading, field, example, _ in columns.values():
            lines.append(f"{_toml(heading)} = {_toml(field)}" + (f"  # {example}" if example else ""))
    return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
