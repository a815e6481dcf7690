"""An xlsx workbook whose cells are replaced in its XML, since libraries that rewrite one drop parts of it."""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping
from itertools import islice
from xml.sax.saxutils import escape

import xlsxwriter
from defusedxml.ElementTree import fromstring
from xlsxwriter.exceptions import DuplicateWorksheetName, InvalidWorksheetName
from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from ttdb.exporters.patching import CellAddress
from ttdb.model.grouping import grouped
from ttdb.model.times import MINUTES_PER_DAY

_WORKBOOK = "xl/workbook.xml"
_ROW = re.compile(r"<(\w+:|)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
_CELL = re.compile(r"<(\w+:|)c\b([^>]*?)(?:/>|>(.*?)</\1c>)", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*["']([^"']*)""")
_VALUE = re.compile(r"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(r"<(?:\w+:)?f[\s/>]")
_CALCULATION = re.compile(r"<(?:\w+:)?calcPr\b")
# The tags of the elements that must come before it.
_BEFORE_CALCULATION = re.compile(
    r"</?(\w+:|)(?:sheets|functionGroups|externalReferences|definedNames)\b[^>]*>"
)
# What XML cannot hold is written _xHHHH_, and so is the start of any text that looks like that.
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_CLOCK = re.compile(r"(?:[\d-]{10} )?(\d\d):(\d\d)")
# How many rows are searched for a cell that shows the type and format of an empty one's column.
_ROWS_TO_SEARCH = 500


def is_xlsx(content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _WORKBOOK in archive.namelist()


def as_xlsx(sheets: Mapping[str, list[list[str]]]) -> bytes:
    """A workbook of text, for a file of a kind that cannot be changed in place."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        for place, (name, rows) in enumerate(sheets.items(), 1):
            try:
                sheet = workbook.add_worksheet(name[:31] or None)
            except (DuplicateWorksheetName, InvalidWorksheetName):
                sheet = workbook.add_worksheet(f"Copied sheet {place}")
            for number, row in enumerate(rows):
                for column, text in enumerate(row):
                    if text:
                        sheet.write_string(number, column, text)
    return content.getvalue()


class WorkbookFile:
    """An xlsx file whose cells can be replaced."""

    def __init__(self, content: bytes, sheets: dict[str, list[list[str]]]) -> None:
        # The cells as text, as a load reads them.
        self.sheets = sheets
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        links = fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        self._paths = {
            sheet.get("name", ""): posixpath.normpath(targets[value]).lstrip("/")
            for sheet in fromstring(self._archive.read(_WORKBOOK)).iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        self._opened: dict[str, _SheetXml] = {}

    def objection(self, address: CellAddress, text: str) -> str:
        """Why the cell cannot take that text. Empty if it can."""
        sheet, row, column = address
        cell = self._sheet(sheet).cells(row).get(column)
        if cell and _FORMULA.search(cell[0]):
            return f"the cell {xl_col_to_name(column)}{row} holds a formula"
        return ""

    def with_cells(self, changed: Mapping[CellAddress, str]) -> bytes:
        by_sheet = grouped((sheet, (row, column, text)) for (sheet, row, column), text in changed.items())
        parts = {self._paths[name]: self._sheet(name).with_cells(cells) for name, cells in by_sheet.items()}
        sheets = (self._archive.read(path).decode(errors="replace") for path in self._paths.values())
        if any(map(_FORMULA.search, sheets)):
            parts[_WORKBOOK] = _recalculating(self._archive.read(_WORKBOOK))
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name in self._archive.namelist():
                entry = zipfile.ZipInfo(name, self._archive.getinfo(name).date_time)
                archive.writestr(entry, parts.get(name) or self._archive.read(name), zipfile.ZIP_DEFLATED)
        return content.getvalue()

    def _sheet(self, name: str) -> "_SheetXml":
        if name not in self._opened:
            self._opened[name] = _SheetXml(self._archive.read(self._paths[name]), self.sheets[name])
        return self._opened[name]


class _SheetXml:
    def __init__(self, xml: bytes, texts: list[list[str]]) -> None:
        self._xml, self._texts = xml.decode(errors="surrogateescape"), texts
        self._rows: dict[int, re.Match[str]] = {}
        number = 0
        for row in _ROW.finditer(self._xml):
            number = int(_attributes(row).get("r", number + 1))
            self._rows[number] = row

    def cells(self, number: int) -> dict[int, re.Match[str]]:
        found, column = {}, -1
        for cell in _CELL.finditer(self._rows[number][3] or "") if number in self._rows else ():
            reference = _attributes(cell).get("r")
            column = xl_cell_to_rowcol(reference)[1] if reference else column + 1
            found[column] = cell
        return found

    def with_cells(self, changed: list[tuple[int, int, str]]) -> bytes:
        parts, position = [], 0
        for number, texts in sorted(grouped((row, (column, text)) for row, column, text in changed).items()):
            row, cells = self._rows[number], self.cells(number)
            written = {column: cell[0] for column, cell in cells.items()}
            for column, text in texts:
                written[column] = self._written(row[1], number, column, text, cells.get(column))
            # `spans` only hints at which columns the row has, and a new cell may lie outside it.
            opening = re.sub(r' spans="[^"]*"', "", f"<{row[1]}row{row[2]}>")
            parts += [self._xml[position : row.start()], opening, *map(written.get, sorted(written))]
            parts.append(f"</{row[1]}row>")
            position = row.end()
        return "".join([*filter(None, parts), self._xml[position:]]).encode(errors="surrogateescape")

    def _written(self, prefix: str, number: int, column: int, text: str, old: re.Match[str] | None) -> str:
        """The XML of a cell, with the format and, if the text allows, the type that its old value had."""
        model = old if old and (self._texts[number - 1][column] or not text) else self._model(column) or old
        about = _attributes(model) if model else {}
        value = _VALUE.search(model[0]) if model else None
        kind, stored = _typed(text, about.get("t", "n"), value[1]) if value else ("", "")
        style = about.get("s") if kind else _attributes(old).get("s") if old else None
        opening = f'<{prefix}c r="{xl_col_to_name(column)}{number}"' + (f' s="{style}"' if style else "")
        if not text:
            return f"{opening}/>"
        if kind:
            return f'{opening} t="{kind}"><{prefix}v>{stored}</{prefix}v></{prefix}c>'
        escaped = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
        inner = f'<{prefix}t xml:space="preserve">{escaped}</{prefix}t>'
        return f'{opening} t="inlineStr"><{prefix}is>{inner}</{prefix}is></{prefix}c>'

    def _model(self, column: int) -> re.Match[str] | None:
        """The last of the column's first few filled cells, which is past any heading."""
        rows = enumerate(islice(self._texts, _ROWS_TO_SEARCH), 1)
        filled = list(islice((number for number, row in rows if row[column]), 5))
        return self.cells(filled[-1]).get(column) if filled else None


def _recalculating(workbook: bytes) -> bytes:
    """The workbook's XML, asking Excel to work out its formulas. Else it shows the results that it saved."""
    xml, setting = workbook.decode(errors="surrogateescape"), 'fullCalcOnLoad="1"'
    xml = re.sub(r"""\sfullCalcOnLoad\s*=\s*["']\w*["']""", "", xml)
    if found := _CALCULATION.search(xml):
        added = f" {setting}"
    else:
        *_, found = _BEFORE_CALCULATION.finditer(xml)
        added = f"<{found[1]}calcPr {setting}/>"
    return f"{xml[: found.end()]}{added}{xml[found.end() :]}".encode(errors="surrogateescape")


def _attributes(element: re.Match[str]) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(element[2]))


def _typed(text: str, kind: str, old_value: str) -> tuple[str, str]:
    """The type and stored value of the text in a cell of that type. Empty where it must be text."""
    if kind == "b" and text in ("True", "False"):
        return kind, str(int(text == "True"))
    if kind == "d" and (time := _CLOCK.fullmatch(text)):
        return kind, re.sub(r"\d\d:\d\d.*", f"{time[1]}:{time[2]}:00", old_value)
    if kind == "n" and (time := _CLOCK.fullmatch(text)):
        return kind, repr(float(old_value) // 1 + (int(time[1]) * 60 + int(time[2])) / MINUTES_PER_DAY)
    # A code such as 027 or 1.10 would not come back from a number.
    if kind == "n" and re.fullmatch(r"(0|[1-9]\d{0,14})(\.\d*[1-9])?", text):
        return kind, text
    return "", ""
