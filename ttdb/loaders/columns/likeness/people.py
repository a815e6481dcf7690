"""How much a column's values look like professors."""

from collections.abc import Callable

from ttdb.loaders.columns.likeness.common import (
    IDEOGRAPH,
    LETTER,
    NEVER,
    cost_of_gaps,
    cost_of_one_value,
    is_temporal,
    scale,
)
from ttdb.loaders.columns.likeness.personal_names import has_mark_of_name, is_name
from ttdb.loaders.columns.profile import Column


def _professors(column: Column) -> float:
    named = column.share(is_name)
    if named < 0.6 or column.length < 2 or is_temporal(column):
        return NEVER
    is_full = column.matching(f".*(\\w[ ,.]+\\w|{IDEOGRAPH}{{2}}).*")
    is_code = column.matching(r"[A-Z]{1,5}")
    has_staff = any(text.lower() in ("staff", "tba", "tbd") for text in set(column.written))
    few = scale(column.distinct / min(len(column.rows), 200), 0.15, 0.04) + cost_of_one_value(column)
    marked = scale(column.share(has_mark_of_name), 0.1, 0.7)
    return 3 * scale(named, 0.7, 0.97) - 3 + 1.2 * is_full - 3 * is_code + 3 * marked + has_staff - 3.5 * few


def _part_of_name(column: Column) -> float:
    is_word = column.matching(rf"{LETTER}[^\s\d,.@]+") > 0.7
    return _professors(column) - 0.5 if is_word and column.distinct > 2 else NEVER


def _person_id(column: Column) -> float:
    return -3 if column.matching(r"(?=.*\d)\w{4,14}") > 0.8 and not is_temporal(column) else NEVER


def _student(column: Column) -> float:
    return (
        1 + cost_of_gaps(column) - cost_of_one_value(column)
        if column.matching(r"[a-zA-Z]?\d{4,12}") > 0.9
        else NEVER
    )


def _address(column: Column) -> float:
    return 1 if column.matching(r"\S+@\S+\.\w+.*") >= 0.7 else NEVER


SCORES: dict[str, Callable[[Column], float]] = {
    "professors": _professors,
    "last_name": _part_of_name,
    "first_name": _part_of_name,
    "professor_id": _person_id,
    "professor_email": _address,
    "student": _student,
}
