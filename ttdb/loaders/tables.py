"""A table whose columns are known, and its rows, which report their own errors."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from ttdb.loaders.columns.guess import FieldKey
from ttdb.loaders.findings import Findings, quoted
from ttdb.loaders.mapping import ColumnReading, TableReading

T = TypeVar("T")

_FAILED_FORMULAS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}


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

    def __iter__(self) -> Iterator["InputRow"]:
        return (InputRow(self, number, cells) for number, cells in self.cells.items())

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

    def reading(self) -> TableReading:
        fields = {index: str(FieldKey(*field)) for field, index in self.columns.items()}
        columns = []
        for index, heading in enumerate(self.headings):
            example = next((cells[index] for cells in self.cells.values() if cells[index]), "")
            columns.append(ColumnReading(heading, fields.get(index, ""), quoted(example[:40])[1:-1]))
        return TableReading(self.source, self.name, len(self.cells), columns)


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
        elif text[0] == "#" and text.upper() in _FAILED_FORMULAS:
            self.error(
                field, f"{quoted(text)} is a spreadsheet's error. Mend the formula, and save it again."
            )
            return ""
        return text

    def get(
        self, field: str, parse: Callable[[str], T | None], slot: int = 1, text: str | None = None
    ) -> T | None:
        """The value of the cell, or of `text` from it. None if it is empty or, with an error, wrong."""
        text = self.text(field, slot) if text is None else text
        try:
            return parse(text) if text else None
        except ValueError as error:
            self.error(field, f"{quoted(text)} {error}", slot)
            return None

    def require(self, field: str, parse: Callable[[str], T | None]) -> T | None:
        def given(text: str) -> T:
            if (value := parse(text)) is None:
                raise ValueError(f"says that there is no {field}, but each row needs one.")
            return value

        return self.get(field, given) if self.need(field) else None

    def error(self, field: str, complaint: str, slot: int = 1) -> None:
        self.table.findings.error(self.table.source, complaint, self.number, self.table.heading(field, slot))

    def warn(self, message: str, example: object = None) -> None:
        """Warns about the table, with `example`, or else this row's number, among the examples."""
        example = self.number if example is None else example
        self.table.findings.warn(f"{self.table.source}: {message}", example)

    def unknown(self, field: str, text: str, kind: str, choices: Collection[object]) -> None:
        advice = self.table.findings.suggest(text, choices) or " Mend it, or load the table that has it."
        self.error(field, f"{quoted(text)} is not {kind}.{advice}")
