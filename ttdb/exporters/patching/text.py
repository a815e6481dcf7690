"""A text file whose cells can be replaced where they stand, so that its quoting and line ends stay."""

import re
from collections.abc import Iterator, Mapping

from ttdb.exporters.patching import CellAddress
from ttdb.model.cells import guard, unguard
from ttdb.model.grouping import grouped

# They begin as a formula does, but are a file's own spellings: `-T-R---`, `-` and `="027"`.
_HARMLESS = re.compile(r'-[-_.A-Za-z ]{0,8}|="[^"]*"')


class TextFile:
    def __init__(self, content: bytes, encoding: str, separator: str) -> None:
        self._encoding, self._separator = encoding, separator
        self._errors = "surrogatepass" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
        self._text = content.decode(encoding, self._errors)
        self._cell = re.compile(
            rf'( *")((?:[^"]+|"")*+)"([^{re.escape(separator)}\r\n]*)|[^{re.escape(separator)}\r\n]*'
        )
        self._row_starts: list[int] = []
        # Each cell with its padding, and without its quotes.
        self.sheets: dict[str, list[list[str]]] = {"": []}
        position = int(self._text.startswith("\ufeff"))
        while position < len(self._text):
            cells = list(self._cells_from(position))
            self._row_starts.append(position)
            self.sheets[""].append([unguard(c[2].replace('""', '"') + c[3] if c[1] else c[0]) for c in cells])
            position = cells[-1].end() + 1 + self._text.startswith("\r\n", cells[-1].end())

    def objection(self, address: CellAddress, text: str) -> str:
        """Why the cell cannot take that text. Empty if it can."""
        try:
            text.encode(self._encoding, self._errors)
        except UnicodeError:
            return f"the file's encoding, {self._encoding}, has no way to write '{text}'"
        return ""

    def with_cells(self, changed: Mapping[CellAddress, str]) -> bytes:
        parts, position = [], 0
        for number, row in sorted(grouped((at[1], (at[2], text)) for at, text in changed.items()).items()):
            cells = list(self._cells_from(self._row_starts[number - 1]))
            written = [cell[0] for cell in cells]
            for column, text in row:
                # Some writers leave out a row's last empty cells.
                written += [""] * (column + 1 - len(written))
                written[column] = self._quoted(text, written[column])
            parts += [self._text[position : cells[0].start()], self._separator.join(written)]
            position = cells[-1].end()
        return "".join([*parts, self._text[position:]]).encode(self._encoding, self._errors)

    def _cells_from(self, position: int) -> Iterator[re.Match[str]]:
        while cell := self._cell.match(self._text, position):
            yield cell
            if not self._text.startswith(self._separator, cell.end()):
                return
            position = cell.end() + 1

    def _quoted(self, text: str, old: str) -> str:
        """The text as it is written in place of the old cell: in quotes if that was, or if it must be."""
        text = text if _HARMLESS.fullmatch(text) else guard(text)
        opening = re.match(' *"', old)
        if opening or re.search(rf'[\r\n{re.escape(self._separator)}]|^(?!=").*"', text):
            return (opening[0] if opening else '"') + text.replace('"', '""') + '"'
        return text
