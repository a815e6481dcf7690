"""Finds the header of a sheet, among titles and empty rows, and what its columns are."""

import re
from collections import Counter
from collections.abc import Container, Mapping
from itertools import islice

from ttdb.loaders.columns.guess import FieldKey
from ttdb.loaders.columns.headings import matches, shared_prefixes
from ttdb.loaders.columns.recognise import recognise
from ttdb.loaders.files.sheets import Sheet
from ttdb.loaders.findings import Findings
from ttdb.loaders.kept import signature
from ttdb.loaders.mapping import LoadMapping, parse_field
from ttdb.loaders.tables import Basis, InputTable, Recognition

_MOST_TITLE_ROWS = 30
_NUMERIC = re.compile(r"[\d.,/ -]+$|.*\d:\d\d")
_NO_HEADINGS = (
    "Row {} was taken for the headings, but looks like data. If it is, put a row of headings above it."
)


def lay_out(
    sheet: Sheet,
    name: str,
    is_named: bool,
    mapping: LoadMapping,
    findings: Findings,
    kept: Mapping[str, str],
) -> InputTable:
    """The sheet as that table, with its columns known and no rows yet. `kept`: an earlier load's columns."""
    mapped = mapping.columns.get(name, {})
    header_number, header = _find_header(sheet, name, {*mapped, *kept})
    key = signature(header)
    sheet = sheet.unfolded(header_number, name)
    headings = _distinct(sheet.rows[header_number - 1])
    given = _settled(headings, mapped)
    before = {
        at: field
        for at, field in _settled(headings, kept).items()
        if not field or field not in given.values()
    }
    layout = recognise(name, sheet.columns(header_number), before | given, is_named)
    bases: dict[int, Basis] = dict.fromkeys(layout.columns.values(), "heading")
    bases |= dict.fromkeys(layout.by_values, "values")
    bases |= dict.fromkeys(before, "kept")
    bases |= dict.fromkeys(given, "mapping")
    doubts = (_NO_HEADINGS.format(header_number),) if _looks_like_data(header) else ()
    columns = {(field.name, field.slot): index for field, index in layout.columns.items()}
    table = InputTable(
        name, sheet.source, sheet.names, header_number, headings, columns, layout.is_native, {}, findings
    )
    table.recognition = Recognition(key, bases, layout.rivals, doubts)
    return table


def signatures(sheet: Sheet) -> set[str]:
    """The signatures of the rows that may be its header."""
    return {signature(row) for _, row in _top_rows(sheet)}


def _settled(headings: list[str], fields: Mapping[str, str]) -> dict[int, FieldKey | None]:
    # A heading in another letter case will do, unless it is there as it is written.
    by_folded = {text.casefold(): field for text, field in fields.items() if text not in headings}
    return {
        index: parse_field(fields[text] if text in fields else by_folded[text.casefold()])
        for index, text in enumerate(headings)
        if text in fields or text.casefold() in by_folded
    }


def _top_rows(sheet: Sheet) -> list[tuple[int, list[str]]]:
    filled = ((number, row) for number, row in enumerate(sheet.rows, 1) if any(row))
    return list(islice(filled, _MOST_TITLE_ROWS))


def _find_header(sheet: Sheet, name: str, mapped: Container[str]) -> tuple[int, list[str]]:
    def known_cells(numbered: tuple[int, list[str]]) -> int:
        cells = {cell for cell in numbered[1] if cell}
        if _looks_like_data(numbered[1]):
            return sum(cell in mapped for cell in cells)
        prefixes = shared_prefixes(cells)
        return sum(
            cell in mapped or any(match.is_close for match in matches(name, cell, prefixes)) for cell in cells
        )

    top = _top_rows(sheet)
    # A title has a cell or two, which may be known words too.
    widest = max((sum(map(bool, row)) for _, row in top), default=0)
    wide = [(number, row) for number, row in top if 3 * sum(map(bool, row)) > widest]
    best = max(wide, key=known_cells, default=(0, []))
    if known_cells(best) > 1 or widest < 2:
        return best
    # With no known words, it is the first row that spans the table and is no data.
    full = [(number, row) for number, row in wide if sum(map(bool, row)) > max(1, 0.6 * widest)]
    return next((each for each in full[:2] if not _looks_like_data(each[1])), full[0])


def _looks_like_data(row: list[str]) -> bool:
    """Whether many of its cells are numbers, times or dates. Columns may be headed 1, 2, 3, though."""
    cells = list(filter(None, row))
    numbers = [cell for cell in cells if _NUMERIC.match(cell)]
    is_counting = numbers == [str(number) for number in range(1, len(numbers) + 1)] and len(numbers) > 2
    # So may a grid's be by the hours of the day.
    hours = [(len(cell), cell) for cell in cells[-5:] if re.fullmatch(r"\d\d?:\d\d", cell)]
    is_grid = len(hours) > 3 and hours == sorted(set(hours)) and len(cells) - len(numbers) <= 3
    return 5 * len(numbers) > len(cells) and not (is_counting or is_grid)


def _distinct(header: list[str]) -> list[str]:
    """A name for each column, by which errors and mappings can tell it from the others."""
    seen: Counter[str] = Counter()
    headings = []
    for index, text in enumerate(header, 1):
        seen[text] += 1
        headings.append(
            f"(column {index})" if not text else text if seen[text] == 1 else f"{text} ({seen[text]})"
        )
    return headings
