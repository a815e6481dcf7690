"""How the columns of limits and head counts bear on each other and on the rest."""

from contextlib import suppress
from math import log1p
from statistics import StatisticsError, correlation

from ttdb.loaders.columns.likeness import NEVER
from ttdb.loaders.columns.profile import Column, jaccard
from ttdb.loaders.columns.relations.common import COURSE, Fields, between, courses_of, determines, relation


def _pairs(one: Column, other: Column) -> list[tuple[int, int]]:
    return [(number, other.numbers[row]) for row, number in one.numbers.items() if row in other.numbers]


def _within(part: Column, whole: Column) -> float:
    """Scores a count that is mostly at or below another."""
    if not (pairs := _pairs(part, whole)):
        return NEVER
    # A few rows prove less.
    below = (sum(one <= other for one, other in pairs) + 2) / (len(pairs) + 2)
    return (
        between(below, (0.45, -4), (0.8, 0.7))
        + 0.5 * (abs(part.index - whole.index) <= 2)
        + between(jaccard(part.written_rows, whole.written_rows), (0.4, -3), (0.8, 0))
    )


@relation("limit enrolled")
def _enrolled_is_within_the_limit(fields: Fields) -> float:
    limit, enrolled = fields["limit"], fields["enrolled"]
    pairs, score = _pairs(enrolled, limit), _within(enrolled, limit)
    with suppress(StatisticsError):
        together = correlation(*([log1p(max(0, pair[side])) for pair in pairs] for side in (0, 1)))
        score += len(pairs) / (len(pairs) + 15) * between(together, (0, -1.5), (0.6, 1.5))
    # What follows from the limit is a copy of it, or a quota within it.
    score += determines(limit.cells, enrolled.cells, (0.85, 0), (1, -6))
    # A waiting list is far shorter than the class.
    return score + between(enrolled.quantile(0.6) / max(1, limit.quantile(0.6)), (0.1, -2), (0.5, 0.3))


def _has_limit_too(left: Column) -> bool:
    return left.matching(r".*\d ?(/|of) ?\d.*") > 0.9


@relation("limit", "seats_left")
@relation("enrolled", "seats_left")
def _one_cell_may_say_all(fields: Fields) -> float:
    return -5 if "seats_left" in fields and _has_limit_too(fields["seats_left"]) else 0


@relation("seats_left", "limit enrolled")
def _seats_add_up(fields: Fields) -> float:
    left, limit, enrolled = fields["seats_left"], fields.get("limit"), fields.get("enrolled")
    if _has_limit_too(left):
        return 1.2
    if not (limit or enrolled):
        return -8
    if not (limit and enrolled):
        return _within(left, limit) + 1 if limit else 0
    rows = left.numbers.keys() & limit.numbers.keys() & enrolled.numbers.keys()
    rest = {row: limit.numbers[row] - enrolled.numbers[row] for row in rows}
    exact = sum(left.numbers[row] in (rest[row], max(0, rest[row])) for row in rows) / max(1, len(rows))
    # The sum is the same either way round, and enrolled usually comes first.
    return between(exact, (0.6, -6), (0.9, 7)) + 0.7 * (enrolled.index < left.index) - 4 * (left.distinct < 2)


@relation("", "limit enrolled seats_taken")
def _a_class_has_a_size(fields: Fields) -> float:
    return 1.2 * any(field in fields for field in ("limit", "enrolled", "seats_taken"))


def _varies_by_section(fields: Fields, size: Column) -> float:
    """Hours and credits belong to the course."""
    return determines(courses_of(fields), size.cells, (0.93, 0.3), (1, -1.3))


@relation("limit", COURSE)
def _limits_vary(fields: Fields) -> float:
    return _varies_by_section(fields, fields["limit"])


@relation("enrolled", COURSE)
def _enrollments_vary(fields: Fields) -> float:
    return 1.5 * _varies_by_section(fields, fields["enrolled"])
