"""Opens a kept export for changes, with the same cells in the same rows as a load finds in it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ttdb.exporters.patching.text import TextFile
from ttdb.exporters.patching.workbook import WorkbookFile, as_xlsx, is_xlsx
from ttdb.loaders.files.text import SEPARATORS, decode, split_text
from ttdb.loaders.files.workbooks import is_workbook, split_workbook
from ttdb.loaders.findings import Findings
from ttdb.model.cells import unguard
from ttdb.model.sources import SourceFile

_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_ROWS_TO_COMPARE = 200


def editable(file: SourceFile, encoding: str) -> SourceFile:
    """The file itself or, if its kind cannot be changed in place, its cells as an xlsx workbook."""
    if is_xlsx(file.content) or (not is_workbook(file.content) and _as_text_file(file, encoding)):
        return file
    if is_workbook(file.content):
        sheets = dict(split_workbook(Path(file.name), file.content, Findings()))
    else:
        sheets = {"": list(split_text(decode(file.content, encoding)[0]))}
    return SourceFile(file.name, as_xlsx(sheets))


def open_cells(file: SourceFile, encoding: str) -> TextFile | WorkbookFile:
    """Opens a file that `editable` gave."""
    text = None if is_workbook(file.content) else _as_text_file(file, encoding)
    return text or WorkbookFile(file.content, dict(split_workbook(Path(file.name), file.content, Findings())))


def _as_text_file(file: SourceFile, encoding: str) -> TextFile | None:
    """The file with the encoding and the separator that give the rows which a load reads."""
    text, guess = decode(file.content, encoding)
    codec = next(_codecs(file.content, text, guess or encoding), "utf-8")
    read = _stripped(list(islice(split_text(text), _ROWS_TO_COMPARE)))
    # The commonest mark is tried first, and it is nearly always the one.
    for separator in sorted(
        {*SEPARATORS, *text[4:5] * text.startswith("sep=")}, key=text.count, reverse=True
    ):
        opened = TextFile(file.content, codec, separator)
        if _stripped(opened.sheets[""][:_ROWS_TO_COMPARE]) == read:
            return opened
    return None


def _codecs(content: bytes, text: str, guess: str) -> Iterator[str]:
    for name in (*_UNICODE, guess):
        with suppress(UnicodeError, LookupError):
            if content.decode(name).removeprefix("\ufeff") == text:
                yield name


def _stripped(rows: list[list[str]]) -> dict[int, list[bytes]]:
    """The rows by number, less what two readings of one text may differ in: padding and stray bytes."""
    cells = ([unguard(cell.strip(" \t\x1a\0")).encode("ascii", "ignore") for cell in row] for row in rows)
    return {number: row for number, row in enumerate(cells) if any(row)}
