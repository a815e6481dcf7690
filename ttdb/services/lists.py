"""Filters and sorts a list, and writes it as a file."""

from dataclasses import replace
from typing import Literal

from ttdb.exporters.tables import OutputTable, as_csv, as_workbook
from ttdb.model.errors import InputError
from ttdb.model.lists import DataList, ListValue


def select(whole: DataList, words: str = "", sort: str = "") -> DataList:
    """The rows that hold every word, sorted by a column. A `-` before its name puts the greatest first."""
    wanted, rows = words.casefold().split(), whole.rows
    if wanted:
        texts = (" ".join(str(value) for value in row.values() if value is not None) for row in rows)
        found = (all(word in text for word in wanted) for text in map(str.casefold, texts))
        rows = [row for row, is_found in zip(rows, found, strict=True) if is_found]
    if column := sort.removeprefix("-"):
        if column not in whole.columns:
            raise InputError(f"The list has no column '{column}'. It has {', '.join(whole.columns)}.")
        rows = sorted(rows, key=lambda row: _order(row.get(column)), reverse=sort != column)
    return replace(whole, rows=rows)


def as_file(chosen: DataList, kind: Literal["csv", "xlsx"]) -> bytes:
    table = OutputTable(chosen.columns, [[row.get(name) for name in chosen.columns] for row in chosen.rows])
    # Without the byte order mark, Excel reads a CSV file in the machine's own code page.
    return b"\xef\xbb\xbf" + as_csv(table) if kind == "csv" else as_workbook({"list": table}, "")


def _order(value: ListValue) -> tuple[bool, float, str]:
    return (False, value, "") if isinstance(value, int | float) else (True, 0, (value or "").casefold())
