"""Looks inside a zipped workbook before it is opened: for its size, stray cells and failed formulas."""

import io
import re
import zipfile
from collections import Counter
from html import unescape
from itertools import pairwise
from pathlib import Path

from ttdb.loaders import limits
from ttdb.loaders.findings import Findings

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\b[^>]*?\br=["']([A-Z]{1,7})(\d{1,10})["'][^>]*(?<!/)>""")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_ERROR_TYPE = re.compile(rb"""(<(?:\w+:)?c\b[^>]*\bt=["'])e(?=["'])""")
_NO_RESULT = re.compile(
    rb"""<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"""
)
_ROW_OR_CELL = re.compile(rb"<table:(?:covered-)?table-(row|cell)[\s/>][^<>]*")
# A few cells beyond so many empty rows or columns are no part of the table.
_GAP_OF_ROWS, _GAP_OF_COLUMNS, _MOST_STRAYS = 1000, 100, 20


def prepare(path: Path, data: bytes, findings: Findings) -> bytes:
    """The workbook as it can be opened: with no stray cells, and with its formulas' errors as text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise limits.too_large(path, f"{limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB unpacked")
        # The reader makes room for every cell up to the farthest, so one stray value can fill the memory.
        names, changed = _sheet_names(archive), {}
        for member in archive.namelist():
            name = names.get(member.rpartition("/")[2], member)
            if "worksheets/" in member and name is not None:
                sheet = archive.read(member)
                if (tidy := _tidy(sheet, f"{path}, sheet '{name}'", findings)) != sheet:
                    changed[member] = tidy
            elif member == "content.xml":
                for sheet in archive.read(member).split(b"</table:table>"):
                    limits.check_shape(path, *_open_document_shape(sheet))
        if not changed:
            return data
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as new:
            for member in dict.fromkeys(archive.namelist()):
                new.writestr(member, changed.get(member) or archive.read(member))
        return copy.getvalue()


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str | None]:
    """Each sheet's name under that of its file, or None for one that is hidden and so never opened."""

    def tags(member: str, tag: str) -> list[dict[str, str]]:
        text = archive.read(member).decode(errors="replace") if member in archive.namelist() else ""
        found = re.findall(rf"""<(?:\w+:)?{tag}\s((?:[^>"]|"[^"]*")*)>""", text)
        return [dict(re.findall(r'(\w+)="([^"]*)"', attributes)) for attributes in found]

    files = {
        tag.get("Id"): tag.get("Target", "") for tag in tags("xl/_rels/workbook.xml.rels", "Relationship")
    }
    return {
        files.get(tag.get("id"), "").rpartition("/")[2]: (
            None if tag.get("state") in ("hidden", "veryHidden") else unescape(tag.get("name", ""))
        )
        for tag in tags("xl/workbook.xml", "sheet")
    }


def _tidy(sheet: bytes, source: str, findings: Findings) -> bytes:
    cells = _FILLED_CELL.findall(sheet)
    letters, digits = Counter(cell[0] for cell in cells), Counter(cell[1] for cell in cells)
    last_row = _last_near({int(row): count for row, count in digits.items()}, _GAP_OF_ROWS)
    last_column = _last_near(
        {_column_number(name): count for name, count in letters.items()}, _GAP_OF_COLUMNS
    )
    limits.check_shape(source, last_row, last_column)
    if (
        max(map(int, digits), default=0) > last_row
        or max(map(_column_number, letters), default=0) > last_column
    ):
        for cell in reversed(list(_FILLED_CELL.finditer(sheet))):
            is_stray = int(cell[2]) > last_row or _column_number(cell[1]) > last_column
            if is_stray and (end := _CELL_END.search(sheet, cell.end())):
                sheet = sheet[: cell.start()] + sheet[end.end() :]
                findings.warn(
                    f"{source}: cells far from the table were left out", (cell[1] + cell[2]).decode()
                )
    for name in _NO_RESULT.findall(sheet) if b"<f" in sheet else ():
        findings.warn(
            f"{source}: formulas with no saved result were taken as empty. Save the file in a spreadsheet",
            name.decode(),
        )
    # The reader would give an error as an empty cell.
    return _ERROR_TYPE.sub(rb"\1str", sheet) if b't="e"' in sheet or b"t='e'" in sheet else sheet


def _last_near(counts: dict[int, int], gap: int) -> int:
    """The last row or column but for strays. `counts`: the filled cells of each."""
    places, beyond = sorted(counts), 0
    last = places[-1] if places else 0
    for before, place in reversed(list(pairwise(places))):
        if (beyond := beyond + counts[place]) > _MOST_STRAYS:
            break
        if place - before > gap:
            last = before
    return last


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
