"""Passes over the few rows of an export in which a stray separator has shifted the cells."""

from collections import Counter
from itertools import islice

from ttdb.loaders.columns.vocabulary import NUMBERED
from ttdb.loaders.parsers.values import shape_of
from ttdb.loaders.tables import InputTable

TOO_MANY_CELLS = "has more cells than the header's {}. Quote a cell that holds the separator."
# A misreading of these would move a class. The other cells only say which it is.
_NOT_GUESSED = {*NUMBERED, "weeks", "limit", "enrolled", "seats_taken", "seats_left", "room_capacity"} - {
    "status"
}
_MOST_SHARE, _SAMPLE_ROWS = 0.05, 2000


def settle_shifted_rows(table: InputTable, rows: dict[int, list[str]]) -> None:
    """Makes such rows unreadable, so that their classes keep their last good values, or else errors."""
    width = len(table.headings)
    overlong = [number for number, row in rows.items() if any(row[width:])]
    is_few = len(overlong) <= max(1, _MOST_SHARE * len(rows)) and 2 * len(overlong) < len(rows)
    if table.name != "classes" or table.is_native or not is_few:
        for number in overlong:
            del rows[number]
            table.findings.error(table.source, TOO_MANY_CELLS.format(width), number)
        return
    # Where the last column is empty, only its length shows that a row was shifted.
    usual = max(width, Counter(map(len, rows.values())).most_common(1)[0][0])
    if not (suspects := [number for number, row in rows.items() if len(row) > usual or number in overlong]):
        return
    sample = list(islice((row for row in rows.values() if width <= len(row) <= usual), _SAMPLE_ROWS))
    shapes = [set(map(shape_of, {row[index] for row in sample})) for index in range(width)]

    def fit(row: list[str]) -> int:
        return sum(shape_of(text) in known for text, known in zip(row, shapes, strict=False))

    for number in suspects:
        row = rows[number]
        extra = max(1, len(row) - usual)
        joined = (
            [*row[:at], ", ".join(row[at : at + extra + 1]), *row[at + extra + 1 :]] for at in range(width)
        )
        best = max(joined, key=fit)[:width]
        if number in overlong or fit(best) > fit(row):
            rows[number] = _without_facts(table, number, best)


def _without_facts(table: InputTable, number: int, row: list[str]) -> list[str]:
    fault = "", TOO_MANY_CELLS.format(len(table.headings))
    lost = table.unreadable.setdefault(number, {})
    for (field, slot), index in table.columns.items():
        if field in _NOT_GUESSED and (slot == 1 or row[index]):
            lost[field, slot], row[index] = fault, ""
    lost.setdefault(("schedule", 1), fault)
    return row
