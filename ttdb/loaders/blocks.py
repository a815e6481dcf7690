"""Makes one plain table of a sheet that is in blocks, each under a heading row or a header of its own."""

import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.dates import count_dates
from ttdb.loaders.parsers.days import DayReader, are_days, looks_like_days
from ttdb.loaders.parsers.values import fold, shape_of

_BUILDING = re.compile(
    r"\b(hall|building|bldg|cent(er|re)|house|library|tower|annex|pavilion)\b", re.IGNORECASE
)
# In a table with fewer filled cells to a row, one cell alone may well be a row.
_NARROWEST = {"classes": 4, "rooms": 2}
HEADED_TABLES = tuple(_NARROWEST)
# The place of a heading that is above the header.
_ABOVE = -1


class Unfolded(NamedTuple):
    # With the same numbers as the sheet's. Those that are no data are empty.
    rows: list[list[str]]
    # The numbers of the heading rows.
    headings: list[int]


def unfold(rows: list[list[str]], header_row: int, table: str, sheet_name: str = "") -> Unfolded:
    """The rows without repeated headers and heading rows. A heading that the rows lack becomes a column."""
    header, body = rows[header_row - 1], list(rows[header_row:])
    repeats = _drop_repeated_headers(header, body, rows[: header_row - 1])
    headings = _find_headings(body, table, repeats) if table in _NARROWEST else {}
    numbers = [header_row + 1 + index for index in headings]
    for index in headings:
        body[index] = []
    above = next(([cell for cell in row if cell] for row in reversed(rows[: header_row - 1]) if any(row)), [])
    if repeats and headings and len(above) == 1:
        headings[_ABOVE] = above[0]
    elif table == "classes" and len(sheet_name) > 2 and DayReader([], "R").single(sheet_name) is not None:
        headings[_ABOVE] = sheet_name
    if not (repeats or headings):
        return Unfolded(rows, [])
    for name, values in _wanted_columns(header, body, headings, table).items():
        _fill_down(body, len(header), values)
        header = [*header, name]
    return Unfolded([*rows[: header_row - 1], header, *body], numbers)


def _drop_repeated_headers(header: list[str], body: list[list[str]], titles: list[list[str]]) -> set[int]:
    """Empties them, and the titles that come with them. A block in another order is put in the first's."""
    places = {text: index for index, text in enumerate(header) if text}
    names, repeats, order = frozenset(places), set(), None
    for index, row in enumerate(body):
        known = 0 if names.isdisjoint(row) else sum(cell in names for cell in row)
        if known > 1 and 10 * known >= 7 * (len(row) - row.count("")):
            repeats.add(index)
            is_same = all(cell not in names or header[at : at + 1] == [cell] for at, cell in enumerate(row))
            is_whole = len(row) == len(header) and known == len(names)
            order = (
                None if is_same and is_whole else [row.index(t) if t and t in row else None for t in header]
            )
            if is_same and order:
                order = list(range(len(row))) + [None] * (len(header) - len(row))
            body[index] = []
        elif row in titles:
            body[index] = []
        elif order and any(row):
            body[index] = [row[at] if at is not None and at < len(row) else "" for at in order]
    return repeats


def _find_headings(body: list[list[str]], table: str, repeats: set[int]) -> dict[int, str]:
    """The text of each row that has one cell, or a label and a cell, and is not a row with little in it."""
    sizes = [len(row) - row.count("") for row in body]
    lone = [index for index, size in enumerate(sizes) if size == 1 or (size == 2 and _has_label(body[index]))]
    full = [row for row, size in zip(body, sizes, strict=True) if size >= _NARROWEST[table]]
    if not lone or 3 * len(full) < len(lone):
        return {}
    columns: dict[int, tuple[set[str], Counter[str]]] = {}
    headings = {}
    for index in lone:
        at, text = [(at, cell) for at, cell in enumerate(body[index]) if cell][-1]
        if at not in columns:
            values = [row[at] for row in full if at < len(row) and row[at]]
            columns[at] = set(values), Counter(map(shape_of, values))
        known, shapes = columns[at]
        below = next((body[i] for i in range(index + 1, min(index + 4, len(body))) if sizes[i]), None)
        if below is None:
            continue  # it heads nothing, and may be where the file was cut off
        under = below[at] if at < len(below) else ""
        has_digit = any(map(str.isdigit, text))
        if not repeats.isdisjoint((index + 1, index + 2)) or sizes[index] == 2 or under == text:
            headings[index] = text
        elif table == "rooms":
            if (
                not has_digit
                and 5 * sum(n for shape, n in shapes.items() if "9" not in shape) < shapes.total()
            ):
                headings[index] = text
        # A second professor may have a row alone, and so may a course that has no time yet.
        elif "," in text and shape_of(text) in shapes:
            continue
        elif not (under and (text in known or (has_digit and shape_of(text) in shapes))):
            headings[index] = text
    return headings


def _has_label(row: list[str]) -> bool:
    return next(filter(None, row)).endswith(":")


def _wanted_columns(
    header: list[str], body: list[list[str]], headings: dict[int, str], table: str
) -> dict[str, dict[int, str]]:
    """The headings that say what no column does, under the name of their new column."""

    def those(test: Callable[[str], object]) -> dict[int, str]:
        return {index: text for index, text in headings.items() if test(text)}

    def first_row(index: int) -> list[str]:
        return next((body[at] for at in range(index + 1, len(body)) if any(body[at])), [])

    if table == "rooms":
        is_said = any(re.search("build|bldg|hall", text, re.IGNORECASE) for text in header)
        halls = those(_BUILDING.search)
        return {"Building": headings} if not is_said and 2 * len(halls) > len(headings) else {}
    wanted = {}
    dates = those(lambda text: count_dates(text) == 1)
    if dates and not any(count_dates(cell) == 1 for cell in first_row(min(dates)) if not cell.isdigit()):
        wanted["Date"] = dates
    courses = those(
        lambda text: (cell := split_course(text)) and cell.subject.isupper() and not count_dates(text)
    )
    if 2 * sum(_names_course(first_row(index), text) for index, text in courses.items()) < len(courses):
        wanted["Course"] = courses
    words = those(lambda text: len(text) > 1 and not any(map(str.isdigit, text)))
    days = {index: text for index, text in words.items() if looks_like_days(text)}
    if len(days) < len(words) and len(set(words.values())) <= 7 and are_days(words.values()) == 1:
        days = words
    reader = DayReader(days.values(), th="R")
    if not all(_names_day(first_row(index), reader, text) for index, text in days.items()):
        wanted["Days"] = days
    return wanted


def _names_course(row: list[str], heading: str) -> bool:
    cell = split_course(heading)
    if not cell:
        return True
    code, number = fold(cell.course), fold(cell.course.removeprefix(cell.subject))
    return any(fold(text).startswith(number) or code in fold(text) for text in row if ":" not in text)


def _names_day(row: list[str], reader: DayReader, heading: str) -> bool:
    def days(text: str) -> int:
        try:
            return reader.parse(re.split(r"\d", text)[0].strip(" |,"))
        except ValueError:
            return 0

    return any(days(text) & days(heading) for text in row)


def _fill_down(body: list[list[str]], width: int, values: dict[int, str]) -> None:
    filled = [index for index, row in enumerate(body) if any(row)]
    # A last row that alone is short stays so, since the file may be cut off.
    short = [index for index in filled if len(body[index]) < width]
    value = values.get(_ABOVE, "")
    for index, row in enumerate(body):
        value = values.get(index, value)
        if any(row) and not (short == [index] == filled[-1:]):
            body[index] = [*row[:width], *[""] * (width - len(row)), value, *row[width:]]
