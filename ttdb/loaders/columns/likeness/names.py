"""How much a column's values look like the codes and titles of classes."""

import re
from collections.abc import Callable

from ttdb.loaders.columns.evidence import (
    KINDS,
    NUMBERED_GROUP,
    is_course_and_section,
    is_delivery,
)
from ttdb.loaders.columns.likeness.common import (
    IDEOGRAPH,
    LETTER,
    NEVER,
    cost_of_gaps,
    cost_of_one_value,
    is_temporal,
    is_words,
    scale,
)
from ttdb.loaders.columns.likeness.personal_names import has_mark_of_name, is_full_name
from ttdb.loaders.columns.profile import Column
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.dates import season_of


def _sorted(column: Column) -> float:
    return 0 if column.adjacency is None else 1.5 * scale(column.adjacency, 0.4, 0.9) - 0.3


def _course(column: Column) -> float:
    if is_temporal(column) or column.length < 3:
        return NEVER
    if column.share(lambda text: (cell := split_course(text)) and not cell.section) > 0.6:
        shape = 2.5 if column.matching(rf"{LETTER}{{2}}.*\d\d.*") > 0.6 else 0.5
        # One plain word before every number is more likely to mean "room".
        words = {text.split()[0] for text in column.values}
        shape -= 4 * (len(words) == 1 and words.pop().istitle() and column.distinct > 3)
    elif column.matching(rf"(?=.*\d)(?=.*{LETTER})\S{{4,40}}") > 0.6:
        shape = 0.5
    elif column.matching(r"\d{3,4} [\u0590-\u06ff]{2,5}") > 0.6:
        shape = 2.5  # scripts that run from the right have the number first
    elif column.matching(r"\d[\d.-]{3,14}") > 0.8:
        shape = -1
    else:
        shape = min(_title(column), 0.5) - 2  # an office that has no codes
    return (
        shape
        + cost_of_gaps(column)
        + _sorted(column)
        - 4 * scale(column.variety, 0.1, 0.02)
        - cost_of_one_value(column)
    )


def _course_section(column: Column) -> float:
    if column.share(is_course_and_section) < 0.7:
        return NEVER
    return 5.5 + cost_of_gaps(column) - 5 * scale(column.variety, 0.4, 0.1)


def _subject(column: Column) -> float:
    if column.matching(rf"(?:{LETTER}|[& -]){{2,8}}|.*\([A-Z&]{{2,10}}\).*") < 0.8:
        return NEVER
    return (1 if column.share(lambda text: re.search("[A-Z]{2}", text)) > 0.8 else -2) + cost_of_gaps(column)


def _number(column: Column) -> float:
    if column.matching(r"[A-Z]?\d{2,5}(\.\d+)?[ -]?[A-Z]{0,3}\d?") < 0.8:
        return NEVER
    return (0.5 if column.length >= 3 else -2) + cost_of_gaps(column) - cost_of_one_value(column)


def _section(column: Column) -> float:
    if (
        column.matching(rf"\w[\w.-]{{0,6}}|\w{{1,4}}-[A-Z]{{3}} .*|{NUMBERED_GROUP}") < 0.9
        or column.share(is_course_and_section) > 0.5
    ):
        return NEVER
    padded = column.matching(r"0\w{1,3}.*|[A-Z]{1,3}\d{1,3}")
    commonest = column.commonest
    first = (
        1
        if re.fullmatch(r"\D{0,3}1?0*[01]|A|0\w+|\D+ 1|1\.\D+", commonest)
        else -1
        if re.fullmatch(r"[2-9]|\d\.0+", commonest)
        else 0
    )
    words = column.matching(rf"{LETTER}{{3,}}|[YN]|\d{{4,}}|0")
    return 2 * scale(padded, 0, 0.4) + first - 2.5 * words - 1.5 + cost_of_gaps(column)


def _class_id(column: Column) -> float:
    if column.matching(r"(?=.*\d)[\w:.-]{4,24}") < 0.85 or is_temporal(column):
        return NEVER
    is_even = column.share(lambda text: len(text) == column.length) > 0.8
    return 3 * scale(column.variety, 0.15, 0.6) + is_even - 3 + cost_of_gaps(column) - (column.length < 5)


def _title(column: Column) -> float:
    if column.share(is_words) < 0.8 or column.matching(r"\S*\d\S*") > 0.5 or is_temporal(column):
        return NEVER
    is_long = column.length >= (3 if column.matching(f".*{IDEOGRAPH}.*") > 0.5 else 6)
    # Some titles look like names, but not all of them.
    all_names = scale(column.share(is_full_name), 0.8, 0.97)
    marked = max(column.share(has_mark_of_name), all_names / 2)
    few = scale(column.variety, 0.12, 0.03) + cost_of_one_value(column)
    return (
        2 * is_long
        - 1.5
        - 4 * marked
        - 2 * column.matching(r".* \w?\d{2,}\w?")
        - 3 * few
        + cost_of_gaps(column) / 2
    )


def _term(column: Column) -> float:
    if column.distinct > 12 or column.filled < 0.95:
        return NEVER
    return 2 if column.share(season_of) > 0.9 else 1 if column.matching(r"20[1-4]\d\d\d?") > 0.99 else NEVER


SCORES: dict[str, Callable[[Column], float]] = {
    "course": _course,
    "course_section": _course_section,
    "subject": _subject,
    "number": _number,
    "section": _section,
    "class_id": _class_id,
    "title": _title,
    "term": _term,
    "component": lambda column: 2.5 if column.distinct < 40 and column.matching(KINDS) >= 0.35 else NEVER,
    "delivery": lambda column: 1.5 if 1 < column.distinct < 12 and column.share(is_delivery) > 0.8 else NEVER,
    "status": lambda column: 3 if column.distinct < 8 and column.matching("(?i)cancel\\w*") else NEVER,
}
