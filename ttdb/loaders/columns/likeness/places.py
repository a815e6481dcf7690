"""How much a column's values look like rooms and buildings."""

import re
from collections.abc import Callable

from ttdb.loaders.columns.evidence import first_line
from ttdb.loaders.columns.likeness.common import (
    LETTER,
    NEVER,
    cost_of_one_value,
    is_temporal,
    is_words,
    scale,
)
from ttdb.loaders.columns.likeness.personal_names import has_mark_of_name, is_full_name
from ttdb.loaders.columns.profile import Column
from ttdb.loaders.parsers.placeholders import is_nowhere
from ttdb.loaders.parsers.places import split_place


def _room(column: Column) -> float:
    if (
        is_temporal(column)
        or column.length > 70
        or column.matching(r"(\d\d?[,-] ?)+\d\d?|\d+\.\d*00|\d{7,}") > 0.5
    ):
        return NEVER
    numbered = column.share(
        lambda text: re.search(r"\d", re.sub(r"(?<=\w) \(\d+ ?[h%]\)", "", text)) or is_nowhere(text)
    )
    if numbered < 0.5:
        return -3 if column.share(is_words) > 0.8 and column.distinct > 5 else NEVER
    if column.numbers:
        shape = 2 * scale(column.share_of_numbers(lambda number: 100 <= number < 5000), 0.3, 0.7) - 3.5
    elif column.length <= 4 and column.matching(rf"{LETTER}{{2}}.*") < 0.5:
        shape = -0.5 - 2 * column.matching(r"\D?[0\d]?\d\D?")
    else:
        shape = 1.5 * column.share(lambda text: split_place(first_line(text)) or is_nowhere(text)) - 0.5
    has_placeholder = any(map(is_nowhere, column.examples)) and column.distinct > 2
    # Lists of a row's rooms seldom repeat, though their rooms do.
    firsts = {re.split(r"[\n;]| / ", text)[0] for text in column.counts}
    unique = scale(len(firsts) / max(1, len(column.rows)), 0.7, 1) * scale(len(column.rows), 10, 60)
    is_too_few = column.distinct <= 3 and len(column.rows) > 8 * column.distinct
    return shape + has_placeholder - 3 * unique - 3 * is_too_few - cost_of_one_value(column)


def _building(column: Column) -> float:
    if (
        is_temporal(column)
        or column.length > 60
        or column.distinct > 200
        or column.share(has_mark_of_name) > 0.5
    ):
        return NEVER
    if column.numbers:
        return -2.5
    digits = column.matching(r".*\d{3}.*|[\d\W]+")
    is_named = column.matching(r"(?i).*\b(hall|building|bldg|tower|house|center|centre)\b.*") > 0.2
    return (
        (-1 if column.length > 1 else -2)
        + (2 if is_named else -1.5 * column.share(is_full_name))
        - 3 * digits
        - cost_of_one_value(column) / 3
    )


SCORES: dict[str, Callable[[Column], float]] = {
    "room": _room,
    "building": _building,
}
