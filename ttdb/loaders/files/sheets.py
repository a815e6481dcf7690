"""A file as sheets of tidy text. Every table is read through here."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ttdb.loaders import limits
from ttdb.loaders.blocks import HEADED_TABLES, unfold
from ttdb.loaders.columns.profile import Column, profile
from ttdb.loaders.files.text import decode, split_text
from ttdb.loaders.files.workbooks import is_workbook, split_workbook
from ttdb.loaders.findings import Findings
from ttdb.model.cells import unguard
from ttdb.model.errors import InputError
from ttdb.model.sources import QUERY_PREFIX, SourceFile

SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_ROWS_BETWEEN_CHECKS = 1000
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF5B) if chr(code).isalnum()}
_INVISIBLE = re.compile("[\0-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")


@dataclass(slots=True)
class Sheet:
    # How messages name it.
    source: str
    # The names that may say which table it is, the likeliest first.
    names: tuple[str, ...]
    rows: list[list[str]]
    # The rows that headed blocks, in a sheet that has been unfolded.
    heading_rows: Sequence[int] = ()
    _unfolded: dict[tuple[int, str], "Sheet"] = field(default_factory=dict)
    _columns: dict[int, list[Column]] = field(default_factory=dict)

    def unfolded(self, header_row: int, table: str) -> "Sheet":
        """The sheet as one plain table of that name, with no heading rows and one header."""
        key = header_row, table if table in HEADED_TABLES else ""
        if key not in self._unfolded:
            rows, headings = unfold(self.rows, *key, self.names[-1])
            self._unfolded[key] = Sheet(self.source, self.names, rows, headings)
            if rows is self.rows:
                self._unfolded[key]._columns = self._columns
        return self._unfolded[key]

    def columns(self, header_row: int) -> list[Column]:
        """A sample of each column under that row."""
        if header_row not in self._columns:
            self._columns[header_row] = profile(self.rows[header_row - 1], self.rows[header_row:])
        return self._columns[header_row]


class _TidyCells(dict[str, str]):
    """Tidies each different cell once, so equal cells also share their memory."""

    def __init__(self, is_csv: bool) -> None:
        self._is_csv = is_csv

    def __missing__(self, cell: str) -> str:
        text = cell
        if not (text.isascii() and text.isprintable()):
            lines = unicodedata.normalize("NFC", _INVISIBLE.sub("", text).translate(_FULL_WIDTH)).splitlines()
            text = "\n".join(filter(None, (re.sub(r"\s", " ", line).strip() for line in lines)))
        text = text.strip()
        if self._is_csv:
            # Report writers keep leading zeros from Excel by writing ="027".
            kept = re.fullmatch(r'="([^"]*)"', text) if text.startswith("=") else None
            text = kept[1].strip() if kept else unguard(text)
        self[cell] = text
        return text


def is_table_file(file: Path) -> bool:
    """Whether a load of its folder reads it. Spreadsheets leave lock files such as ~$rooms.xlsx there."""
    return file.name.lower().removesuffix(".gz").endswith(SUFFIXES) and not file.name.startswith((".", "~"))


def read_sheets(file: SourceFile, findings: Findings, encoding: str = "") -> list[Sheet]:
    path, data = Path(file.name), file.content
    stem = Path(path.name.removeprefix(QUERY_PREFIX).removesuffix(".gz")).stem
    if not is_workbook(data):
        sheets = [Sheet(str(path), (stem,), _text_rows(path, data, findings, encoding))]
    else:
        tidy = _TidyCells(is_csv=False)
        filled = [(name, rows) for name, rows in split_workbook(path, data, findings) if any(map(any, rows))]
        sheets = []
        for name, rows in filled:
            limits.check_shape(path, len(rows), len(rows[0]))
            names = (stem, name) if len(filled) == 1 else (name,)
            sheets.append(
                Sheet(f"{path}, sheet '{name}'", names, [[tidy[cell] for cell in row] for row in rows])
            )
    if not any(any(map(any, sheet.rows)) for sheet in sheets):
        raise InputError(f"{path} is empty. A table needs at least its row of headings.")
    return sheets


def _text_rows(path: Path, data: bytes, findings: Findings, encoding: str) -> list[list[str]]:
    try:
        text, guess = decode(data, encoding)
    except UnicodeError as error:
        raise InputError(f"{path} is cut off, or is not text ({error}). Save it as CSV UTF-8.") from error
    if re.search("[\1-\x08]", text[:1000]) or text.endswith("\0" * 100) or text.startswith("%PDF"):
        raise InputError(
            f"{path} is damaged, or neither text nor a workbook. Give a CSV, TSV, xlsx, xls or ods file."
        )
    if guess:
        findings.warn(
            f"{path} is not UTF-8, and was read as {guess}. If its accents look wrong, save it as CSV UTF-8 "
            "or give `encoding` in a mapping file."
        )
    limits.check_shape(path, max(text.count("\n"), text.count("\r")), 1)
    tidy, width = _TidyCells(is_csv=True).__getitem__, 0
    rows: list[list[str]] = []
    try:
        for row in split_text(text):
            # The limits are checked often enough to keep a file from filling the memory.
            if len(row) > width or not len(rows) % _ROWS_BETWEEN_CHECKS:
                width = len(row)
                limits.check_shape(path, len(rows), width)
            rows.append(list(map(tidy, row)))
    except csv.Error as error:
        raise InputError(
            f"{path}, row {len(rows) + 1}: a quotation mark is never closed ({error})."
        ) from error
    return rows
