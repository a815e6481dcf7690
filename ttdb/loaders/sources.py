"""Finds the tables in the files and folders of a load."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from ttdb.loaders.columns.vocabulary import COLUMNS, REQUIRED
from ttdb.loaders.files.sheets import SUFFIXES, Sheet, read_sheets
from ttdb.loaders.findings import Findings, quoted
from ttdb.loaders.layout import data_rows, lay_out
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.values import fold
from ttdb.loaders.tables import InputTable
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.plurals import some

_TABLE_NAMES = {fold(table): table for table in COLUMNS} | {"terms": "term", "enrolments": "enrollments"}


def find_tables(paths: Iterable[Path], mapping: LoadMapping, findings: Findings) -> list[InputTable]:
    tables: list[InputTable] = []
    for path in dict.fromkeys(paths):
        sheets: list[Sheet] = []
        for file in _files(path):
            try:
                sheets += read_sheets(file, findings, mapping.encoding)
            except InputError as error:
                findings.error("", str(error))
        tables += _choose(sheets, mapping, findings)
    return tables


def _files(path: Path) -> list[Path]:
    if not path.exists():
        beside = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"There is no file or folder {path}.{did_you_mean(path.name, beside)}")
    if not path.is_dir():
        return [path]
    try:
        inside = sorted(path.iterdir())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    # Spreadsheets leave lock files such as ~$rooms.xlsx beside what they have open.
    files = [
        file
        for file in inside
        if file.name.lower().removesuffix(".gz").endswith(SUFFIXES) and not file.name.startswith((".", "~"))
    ]
    if not files:
        raise InputError(f"{path} holds no CSV files or workbooks. A term folder needs at least classes.csv.")
    return files


def _choose(sheets: list[Sheet], mapping: LoadMapping, findings: Findings) -> Iterator[InputTable]:
    """The tables among the sheets of one workbook or folder, where other sheets may lie about."""
    found = [(sheet, _identify(sheet, mapping, findings)) for sheet in sheets]
    named = {table.name for sheet, table in found if table and table.name == _exact_name(sheet)}
    for sheet, table in found:
        if table is None:
            advice = did_you_mean(sheet.names[0], COLUMNS) or " Name it after its table, such as classes."
            complaint = f"is no table that ttdb knows by its name or its headings.{advice}"
            if any(table for _, table in found):
                findings.warn(f"{sheet.source} was left out: it {complaint}")
            else:
                findings.error("", f"{sheet.source} {complaint}")
        elif table.name in named and table.name != _exact_name(sheet):
            findings.warn(f"{sheet.source} was left out, since another beside it is named {table.name}.")
        else:
            _check_columns(table)
            table.cells = data_rows(sheet, table)
            yield table


def _exact_name(sheet: Sheet) -> str:
    return next(filter(None, map(_table_called, sheet.names)), "")


def _table_called(name: str) -> str:
    return next(filter(None, (_TABLE_NAMES.get(fold(name) + ending) for ending in ("", "s", "es"))), "")


def _identify(sheet: Sheet, mapping: LoadMapping, findings: Findings) -> InputTable | None:
    name = _exact_name(sheet)
    # Exports of classes go by these names too.
    if name and name not in ("courses", "enrollments", "term"):
        return lay_out(sheet, name, True, mapping, findings)
    # A name such as `new_requests` is only a hint.
    words = [name] if name else re.split(r"[\W\d_]", " ".join(sheet.names))
    hints = set(map(_table_called, words))
    tables = [
        lay_out(sheet, each, each in hints, mapping, findings)
        for each in ((name, "classes") if name else COLUMNS)
    ]

    def rank(table: InputTable) -> tuple[bool, bool, int, bool, int]:
        is_likely = not _missing(table) and (table.name in hints or _is_likely(table))
        fields = {field for field, _ in table.columns} - {"feature"}
        # With no likely table, the nearest lets the error say which column is missing.
        is_named = not is_likely and table.name == name
        return is_likely, is_named, len(fields), table.name in hints, -len(COLUMNS[table.name])

    best = max(tables, key=rank)
    # A schedule whose courses were not found must not pass for a list of rooms.
    classes = next(table for table in tables if table.name == "classes")
    has_times = classes.has("schedule") or (
        classes.slots("days", "monday") and classes.slots("start", "times")
    )
    if has_times and best.name not in ("patterns", "preferences", "policies", "bookings", *hints):
        return best if best.has("student") else classes
    return best if rank(best)[0] or best.name in hints or len(best.columns) > 2 else None


def _is_likely(table: InputTable) -> bool:
    if table.name == "classes":
        of_students = any(fold(text) in ("student", "studentid") for text in table.headings)
        telling = ("section", "class_id", "course_section", "days", "start", "times", "schedule")
        return bool(table.slots(*telling)) and not of_students
    if table.name == "rooms" and table.has("capacity"):
        return True
    return len(table.columns) > max(1, len(table.headings) / 2)


def _missing(table: InputTable) -> list[str]:
    groups = [group.split() for group in REQUIRED[table.name]]
    if table.name == "classes" and table.is_native:
        groups.append(["section"])
    return [group[0] for group in groups if not table.slots(*group)]


def _check_columns(table: InputTable) -> None:
    used = set(table.columns.values())
    unused = [
        text for index, text in enumerate(table.headings) if index not in used and not text.startswith("(")
    ]
    for field in _missing(table):
        advice = did_you_mean(field, unused).replace("Did you mean", "Is it")
        table.findings.error(
            table.source,
            f"a table of {table.name} needs the column '{field}', and its headings are "
            f"{some(map(quoted, table.headings))}.{advice} Rename the column, or name it in a mapping file.",
        )
    absent = [name for name in COLUMNS[table.name] if not table.has(name)]
    present = {fold(name) for name in COLUMNS[table.name] if table.has(name)}
    for text in unused:
        advice = did_you_mean(text, absent)
        if table.is_native and fold(re.sub(r" \(\d+\)$", "", text)) in present:
            table.findings.error(table.source, "repeats another column's heading. Remove one.", column=text)
        elif table.is_native:
            table.findings.warn(f"{table.source}: the column {quoted(text)} is not used.{advice}")
