"""Tables as CSV files and workbooks, in clean spellings. Text stays text in both."""

import io
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

from ttdb.exporters.files import first_bytes, write_files
from ttdb.model.cells import csv_text
from ttdb.model.errors import InputError
from ttdb.model.keys import RoomKey
from ttdb.model.times import Time, clock, day_letters

Cell = str | int | float | None
Cells = Sequence[Cell]

ROWS_IN_A_SHEET = 1_048_575
_LONGEST_CELL = 32_767
_WIDEST_COLUMN = 60


class OutputTable(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Cells]


def time_cells(time: Time | None) -> Cells:
    return (day_letters(time.days), clock(time.start), clock(time.end)) if time else (None, None, None)


def room_cells(room: RoomKey | None) -> Cells:
    return room or (None, None)


def as_csv(table: OutputTable) -> bytes:
    return csv_text([table.header, *table.rows]).encode()


def has_header(path: Path, header: Sequence[str]) -> bool:
    line = as_csv(OutputTable(header, ()))
    return first_bytes(path, len(line)) == line


def as_workbook(tables: Mapping[str, OutputTable], mark: str) -> bytes:
    """An xlsx file with a sheet for each table, and `mark` where `write_workbook` finds it."""
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    book.set_properties({"comments": mark})
    bold = book.add_format({"bold": True})
    # Text format, so that Excel leaves 027 and =x alone when the cell is edited.
    text = book.add_format({"num_format": "@"})
    for name, (header, rows) in tables.items():
        if len(rows) > ROWS_IN_A_SHEET:
            raise InputError(
                f"{name} has {len(rows):,} rows, which is more than a sheet holds. Export it as CSV."
            )
        sheet = book.add_worksheet(name)
        sheet.write_row(0, 0, header, bold)
        widths = [len(heading) + 2 for heading in header]
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if isinstance(cell, int | float):
                    sheet.write_number(number, column, cell)
                elif cell:
                    if len(cell) > _LONGEST_CELL:
                        raise InputError(f"Row {number} of {name} is too long for a sheet. Export it as CSV.")
                    sheet.write_string(number, column, cell, text)
                    widths[column] = max(widths[column], len(cell))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)
    book.close()
    return content.getvalue()


def write_workbook(tables: Mapping[str, OutputTable], out: Path, mark: str, *, force: bool) -> list[Path]:
    """Writes an xlsx file. Without `force`, it replaces only one that has the same mark."""
    if out.suffix.lower() != ".xlsx":
        raise InputError(
            f"--format xlsx writes one workbook, so --out must end in .xlsx, which {out} doesn't."
        )
    return write_files({out: as_workbook(tables, mark)}, replace=force or _is_marked(out, mark))


def _is_marked(path: Path, mark: str) -> bool:
    if not path.is_file():
        return False
    try:
        with zipfile.ZipFile(path) as archive, archive.open("docProps/core.xml") as properties:
            return mark.encode() in properties.read(4096)
    except (zipfile.BadZipFile, KeyError):
        return False
