"""A table whose columns are known, and its rows, which report their own errors."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from itertools import repeat
from typing import Literal, NamedTuple, TypeVar

from ttdb.loaders.findings import Findings, quoted
from ttdb.loaders.parsers.values import AmbiguityError
from ttdb.model.sources import SourceFile

T = TypeVar("T")

# The tables that another system may export. Their unreadable cells need not stop a load.
_EXPORTED = ("classes", "rooms", "requests", "enrollments")


# What gave a column its field, or left it out. `kept` is an earlier load.
Basis = Literal["", "heading", "values", "mapping", "kept"]


class Recognition(NamedTuple):
    """How a table's columns came to be known. Columns are given by their positions."""

    # A key for its set of headings.
    signature: str = ""
    bases: Mapping[int, Basis] = {}
    # For a close call, another column that may hold the field, or None if perhaps none does.
    rivals: Mapping[int, int | None] = {}
    doubts: tuple[str, ...] = ()
    is_recognised: bool = True


@dataclass(slots=True)
class InputTable:
    name: str
    source: str
    # The names of its file or sheet.
    names: tuple[str, ...]
    header_row: int
    headings: list[str]
    columns: dict[tuple[str, int], int]
    is_native: bool
    # Each row's cells, under the number that a spreadsheet shows for it.
    cells: dict[int, list[str]]
    findings: Findings
    # Rows of other terms than the one being loaded, which still show how a column is spelt.
    other_terms: Sequence[list[str]] = ()
    # Of an export: by row, field and slot, each unreadable value and what is wrong with it.
    unreadable: dict[int, dict[tuple[str, int], tuple[str, str]]] = attribute(default_factory=dict)
    # What became of a row with such a cell.
    outcomes: dict[int, str] = attribute(default_factory=dict)
    error_count: int = 0
    recognition: Recognition = attribute(default_factory=Recognition)
    file: SourceFile | None = None

    def __iter__(self) -> Iterator["InputRow"]:
        return map(InputRow, repeat(self), self.cells, self.cells.values())

    def row(self, number: int) -> "InputRow":
        return InputRow(self, number, self.cells[number])

    def has(self, field: str, slot: int = 1) -> bool:
        return (field, slot) in self.columns

    def slots(self, *fields: str) -> list[int]:
        return sorted({slot for name, slot in self.columns if name in fields})

    def heading(self, field: str, slot: int = 1) -> str:
        return self.headings[self.columns[field, slot]] if self.has(field, slot) else field

    def values(self, *fields: str) -> list[str]:
        """Every cell of these fields that is not empty."""
        indexes = [index for (name, _), index in self.columns.items() if name in fields]
        rows = [*self.cells.values(), *self.other_terms]
        return [cells[index] for index in indexes for cells in rows if cells[index]]


@dataclass(slots=True)
class InputRow:
    table: InputTable
    number: int
    cells: list[str]

    def text(self, field: str, slot: int = 1) -> str:
        index = self.table.columns.get((field, slot))
        return "" if index is None else self.cells[index]

    def need(self, field: str) -> str:
        if not (text := self.text(field)):
            self.error(field, f"is empty. Each row of {self.table.name} needs its {field.replace('_', ' ')}.")
        return text

    def get(
        self, field: str, parse: Callable[[str], T | None], slot: int = 1, text: str | None = None
    ) -> T | None:
        """The value of the cell, or of `text` from it. None if it is empty or, with an error, wrong."""
        text = self.text(field, slot) if text is None else text
        try:
            return parse(text) if text else None
        except ValueError as error:
            report = self.refuse if isinstance(error, AmbiguityError) else self.error
            report(field, f"{quoted(text)} {error}", slot)
            return None

    def require(self, field: str, parse: Callable[[str], T | None]) -> T | None:
        def given(text: str) -> T:
            if (value := parse(text)) is None:
                raise ValueError(f"says that there is no {field}, but each row needs one.")
            return value

        return self.get(field, given) if self.need(field) else None

    def error(self, field: str, complaint: str, slot: int = 1) -> None:
        """Reports a cell: as unreadable in an export, and as an error in a table of our own."""
        if self.table.is_native or self.table.name not in _EXPORTED:
            self.refuse(field, complaint, slot)
        else:
            self.table.error_count += 1
            cells = self.table.unreadable.setdefault(self.number, {})
            cells.setdefault((field, slot), (self.text(field, slot), complaint))

    def is_unreadable(self, *fields: str, slot: int | None = None) -> bool:
        cells = self.table.unreadable.get(self.number)
        return cells is not None and any(name in fields and slot in (None, own) for name, own in cells)

    def refuse(self, field: str, complaint: str, slot: int = 1) -> None:
        """Reports an error that stops the load."""
        self.table.error_count += 1
        self.table.findings.error(self.table.source, complaint, self.number, self.table.heading(field, slot))

    def warn(self, message: str, example: object = None) -> None:
        """Warns about the table, with `example`, or else this row's number, among the examples."""
        example = self.number if example is None else example
        self.table.findings.warn(f"{self.table.source}: {message}", example)

    def unknown(self, field: str, text: str, kind: str, choices: Collection[object], slot: int = 1) -> None:
        advice = self.table.findings.suggest(text, choices) or " Mend it, or load the table that has it."
        self.error(field, f"{quoted(text)} is not {kind}.{advice}", slot)
