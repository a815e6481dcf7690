"""Finds the tables in the files and folders of a load."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ttdb.loaders.columns.grids import IS_A_GRID, is_grid
from ttdb.loaders.columns.vocabulary import COLUMNS
from ttdb.loaders.files.sheets import Sheet, is_table_file, read_sheets
from ttdb.loaders.findings import Findings, quoted
from ttdb.loaders.identify import chosen_table, exact_name, identify, missing_fields
from ttdb.loaders.limits import read_bytes
from ttdb.loaders.mapping import LoadMapping, parse_field
from ttdb.loaders.parsers.values import fold
from ttdb.loaders.rows import data_rows
from ttdb.loaders.tables import InputTable
from ttdb.model.errors import InputError, did_you_mean, why
from ttdb.model.plurals import some
from ttdb.model.sources import KeptReading, SourceFile


class FoundTables(NamedTuple):
    used: list[InputTable]
    # Each as the table that it is most like, with no rows.
    left_out: list[InputTable]


def find_tables(
    paths: Iterable[Path | SourceFile],
    mapping: LoadMapping,
    findings: Findings,
    kept: Sequence[KeptReading] = (),
) -> FoundTables:
    found = FoundTables([], [])
    for path in dict.fromkeys(paths):
        sheets: list[Sheet] = []
        files: dict[str, SourceFile] = {}
        for each in _files(path) if isinstance(path, Path) else [path]:
            try:
                file = SourceFile(str(each), read_bytes(each)) if isinstance(each, Path) else each
                sheets += (own := read_sheets(file, findings, mapping.encoding))
                files |= {sheet.source: file for sheet in own}
            except InputError as error:
                findings.error("", str(error))
        for table, is_used in _choose(sheets, mapping, findings, kept):
            table.file = files[table.source]
            (found.used if is_used else found.left_out).append(table)
    if found.left_out and not found.used:
        findings.error("", "Every sheet is left out, so there is nothing to load.")
    _check_mapping(mapping, found.used, findings)
    return found


def _files(path: Path) -> list[Path]:
    if not path.exists():
        beside = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"There is no file or folder {path}.{did_you_mean(path.name, beside)}")
    if not path.is_dir():
        return [path]
    try:
        inside = sorted(path.iterdir())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {why(error)}.") from error
    files = list(filter(is_table_file, inside))
    if not files:
        raise InputError(f"{path} holds no CSV files or workbooks. A term folder needs at least classes.csv.")
    return files


def _choose(
    sheets: list[Sheet], mapping: LoadMapping, findings: Findings, kept: Sequence[KeptReading]
) -> Iterator[tuple[InputTable, bool]]:
    """The sheets of one workbook or folder as tables, and whether each is used: others may lie about.

    If none is recognised, each is given as the table that it is most like, for a mapping to start from.
    """
    unwanted = {sheet.source: sheet for sheet in sheets if chosen_table(sheet, mapping) == ""}
    yield from ((identify(sheet, mapping, Findings(), kept), False) for sheet in unwanted.values())
    wanted = (sheet for sheet in sheets if sheet.source not in unwanted)
    found = [(sheet, identify(sheet, mapping, findings, kept)) for sheet in wanted]
    grids = {
        sheet.source
        for sheet, table in found
        if not (
            table.is_native or chosen_table(sheet, mapping) or "mapping" in table.recognition.bases.values()
        )
        and is_grid(sheet.columns(table.header_row))
    }
    for table in (table for _, table in found if table.source in grids):
        table.recognition = table.recognition._replace(is_recognised=False)
    named = {table.name for sheet, table in found if table.name == exact_name(sheet)}
    has_a_table = any(table.recognition.is_recognised for _, table in found)
    for sheet, table in found:
        if not table.recognition.is_recognised:
            advice = did_you_mean(sheet.names[0], COLUMNS) or " Name it after its table, such as classes."
            complaint = f"is no table that ttdb knows by its name or its headings.{advice}"
            if sheet.source in grids:
                complaint = IS_A_GRID
            if has_a_table:
                findings.warn(f"{sheet.source} was left out: it {complaint}")
                yield table, False
                continue
            headings = some(map(quoted, table.headings), 12)
            advice = f"Or say what its columns are in a mapping, which --dry-run prints. They are {headings}."
            findings.error("", f"{sheet.source} {complaint}" + f" {advice}" * (sheet.source not in grids))
            table.cells = data_rows(sheet, replace(table, findings=Findings()))
            yield table, True
        elif table.name in named and table.name not in (exact_name(sheet), chosen_table(sheet, mapping)):
            findings.warn(f"{sheet.source} was left out, since another beside it is named {table.name}.")
            yield table, False
        else:
            _check_columns(table)
            table.cells = data_rows(sheet, table)
            yield table, True


def _check_mapping(mapping: LoadMapping, tables: list[InputTable], findings: Findings) -> None:
    """Refuses a key that has no effect. One mapping may serve several loads, each of some of its tables."""
    for name, columns in mapping.columns.items():
        own = [table for table in tables if table.name == name]
        headings = {heading.casefold(): heading for table in own for heading in table.headings}
        given = {parse_field(field) for heading, field in columns.items() if heading.casefold() in headings}
        for heading, field in columns.items() if own else ():
            if heading.casefold() not in headings and parse_field(field) not in {*given, None}:
                advice = did_you_mean(heading, headings.values()) or " Remove it from the mapping."
                complaint = f"has no column {quoted(heading)}, which the mapping reads as {field}.{advice}"
                findings.error(own[0].source, complaint)
        for table in own:
            used = set(table.columns.values())
            for index, heading in enumerate(table.headings):
                if columns.get(heading) and index not in used:
                    complaint = f"the mapping reads it and another column as {columns[heading]}. Keep one."
                    findings.error(table.source, complaint, column=heading)
    classes = [table for table in tables if table.name == "classes"]
    if mapping.periods and classes and not any(table.slots("period", "start", "times") for table in classes):
        findings.error(
            classes[0].source, "has no column of periods, so [periods] has no effect. Name one as period."
        )
    if mapping.columns and tables and mapping.columns.keys().isdisjoint(table.name for table in tables):
        read = some(dict.fromkeys(table.name for table in tables))
        findings.warn(f"The mapping names columns of {some(mapping.columns)}, but the files hold {read}.")


def _check_columns(table: InputTable) -> None:
    used = set(table.columns.values())
    unused = [
        text for index, text in enumerate(table.headings) if index not in used and not text.startswith("(")
    ]
    for field in missing_fields(table):
        advice = did_you_mean(field, unused).replace("Did you mean", "Is it")
        table.findings.error(
            table.source,
            f"a table of {table.name} needs the column '{field}', and its headings are "
            f"{some(map(quoted, table.headings), 12)}.{advice} "
            "Rename the column, or name it in a mapping file.",
        )
    absent = [name for name in COLUMNS[table.name] if not table.has(name)]
    present = {fold(name) for name in COLUMNS[table.name] if table.has(name)}
    for text in unused:
        advice = did_you_mean(text, absent)
        if table.is_native and fold(re.sub(r" \(\d+\)$", "", text)) in present:
            table.findings.error(table.source, "repeats another column's heading. Remove one.", column=text)
        elif table.is_native:
            table.findings.warn(f"{table.source}: the column {quoted(text)} is not used.{advice}")
