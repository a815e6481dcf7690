"""Tells a timetable that is drawn as a grid, with classes in its cells, from a table of classes."""

import re

from ttdb.loaders.columns.profile import Column, passes
from ttdb.loaders.parsers.days import days_of_headings
from ttdb.loaders.parsers.hours import parse_clock, whole_range

IS_A_GRID = (
    "is a grid of hours with classes in its cells, which ttdb does not read. "
    "Export a list with a row for each class, and columns for its course, days, times and room."
)
# Beside its cells, a grid has columns only for such things as the day, the hour and the room.
_LEAST_CELLS, _MOST_MARGINS = 4, 3


def is_grid(columns: list[Column]) -> bool:
    """Whether hours head its columns, or head its rows while days or rooms head its columns."""
    least = max(_LEAST_CELLS, len(columns) - _MOST_MARGINS)
    if sum(_is_hour(each.heading) for each in columns) >= least:
        return any(_is_hour(each.heading) and _holds_classes(each) for each in columns)
    if not any(each.share(_is_hour) > 0.9 for each in columns[:_MOST_MARGINS]):
        return False
    cells = [each for each in columns if not each.counts or _holds_classes(each)]
    if len(cells) < least:
        return False
    rooms = sum(bool(re.search(r"\d\d", each.heading)) and each.filled < 0.9 for each in cells)
    return rooms >= least or bool(days_of_headings([each.heading for each in cells]))


def _is_hour(text: str) -> bool:
    return bool(re.match(r"\d\d?([:.h-]\d| ?[apAP])", text)) and (
        passes(parse_clock, text) or bool(whole_range(text))
    )


def _holds_classes(column: Column) -> bool:
    return column.matching(r"(?=.*[^\W\d]{2})(?!\d\d?[:.h]\d).{5,}") > 0.8
