"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ttdb.loaders import limits
from ttdb.model.errors import InputError
from ttdb.model.times import clock

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\b[^>]*?\br=["']([A-Z]{1,7})(\d{1,10})["'][^>]*(?<!/)>""")
_ROW_OR_CELL = re.compile(rb"<table:(?:covered-)?table-(row|cell)[\s/>][^<>]*")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def split_workbook(path: Path, data: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    """The name and rows of each sheet that is not hidden."""
    try:
        if data.startswith(_ZIP):
            _check_size(path, data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            sheet.name: workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in workbook.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        }
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"{path} cannot be opened as a workbook ({error}). It may be cut off, or have a password. "
            "Save it again as xlsx or CSV."
        ) from error
    for name, rows in sheets.items():
        yield name, [[_text(cell) for cell in row] for row in rows]


def _check_size(path: Path, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise limits.too_large(path, f"{limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB unpacked")
        # The reader makes room for every cell up to the farthest, so one stray value can fill the memory.
        for name in archive.namelist():
            if "worksheets/" in name:
                limits.check_shape(path, *_excel_shape(archive.read(name)))
            elif name == "content.xml":
                for sheet in archive.read(name).split(b"</table:table>"):
                    limits.check_shape(path, *_open_document_shape(sheet))


def _excel_shape(sheet: bytes) -> tuple[int, int]:
    rows, letters = 0, set()
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    return rows, max(map(_column_number, letters), default=0)


def _open_document_shape(sheet: bytes) -> tuple[int, int]:
    row = column = rows = columns = 0
    for tag in _ROW_OR_CELL.finditer(sheet):
        repeat = re.search(rb"-repeated=.(\d{1,18})", tag[0])
        count = int(repeat[1]) if repeat else 1
        row, column = (row + count, 0) if tag[1] == b"row" else (row, column + count)
        if b"value-type" in tag[0]:
            rows, columns = row, max(columns, column)
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(cell: object) -> str:
    match cell:
        case float() if cell.is_integer():
            return str(int(cell))
        case datetime() if cell.time() != time():
            return cell.isoformat(" ", "minutes")
        case date():
            return cell.isoformat()[:10]
        case time():
            return clock(round(cell.hour * 60 + cell.minute + cell.second / 60))
        case timedelta():
            return clock(round(cell.total_seconds() / 60))
    return str(cell)
