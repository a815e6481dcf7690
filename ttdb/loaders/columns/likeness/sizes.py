"""How much a column's values look like limits and head counts."""

from collections.abc import Callable

from ttdb.loaders.columns.likeness.common import NEVER, cost_of_one_value, is_temporal, scale
from ttdb.loaders.columns.profile import Column


def _is_head_count(column: Column, least: int = 0) -> bool:
    is_padded = column.matching(r"0\d+") > 0.1
    is_sized = column.quantile(0.02) >= least and column.quantile(0.9) >= 5 and column.quantile(0.5) <= 400
    return bool(column.numbers) and is_sized and not is_padded


def _class_sized(column: Column) -> float:
    """Credits are fewer than a class's students, and the numbers of rooms and courses are more."""
    large = scale(column.quantile(0.1), 60, 100)
    return 3.5 * scale(column.quantile(0.85), 6, 18) - 4 * large - 2.5 - 2 * scale(column.filled, 0.6, 0.2)


def _roundness(column: Column) -> float:
    numbers = [number for number in column.numbers.values() if number]
    return sum((number % 5 == 0) + 0.4 * (number % 5 and number % 2 == 0) for number in numbers) / len(
        numbers
    )


def _limit(column: Column) -> float:
    if not _is_head_count(column):
        return NEVER
    # Hours of teaching are round too.
    is_hours = column.share_of_numbers(lambda number: number % 15 == 0) > 0.95 and len(column.rows) > 10
    zeros = scale(column.share_of_numbers(lambda number: number == 0), 0.1, 0.5)
    return (
        _class_sized(column)
        + 2 * scale(_roundness(column), 0.35, 0.75)
        - 0.5
        - 2 * (zeros + is_hours)
        - cost_of_one_value(column) / 2
    )


def _enrolled(column: Column) -> float:
    if not _is_head_count(column):
        return NEVER
    alike = scale(column.counts[column.commonest] / len(column.rows), 0.3, 0.6) * (
        column.commonest not in "01"
    )
    is_serial = (
        column.distinct > 8
        and column.variety == 1
        and column.quantile(1) - column.quantile(0) < column.distinct
    )
    return (
        _class_sized(column)
        + 3 * scale(_roundness(column), 0.85, 0.45)
        - 2.5
        - cost_of_one_value(column)
        - 5 * is_serial
        - 3 * alike
    )


def _seats_left(column: Column) -> float:
    if column.matching(r"(?i).*\d of \d+ seats (remain|left|avail|open).*") > 0.9:
        return 6
    if column.matching(r"-?\d+( ?/ ?\d+){1,2}") > 0.9 and not is_temporal(column):
        return 2
    if not column.numbers or not -20 <= column.quantile(0.1) <= column.quantile(0.5) <= 400:
        return NEVER
    return 1 if column.quantile(0) < 0 and column.distinct > 3 else -2.5


def _seats_taken(column: Column) -> float:
    return 3 if column.matching(r"(0|[1-9]\d*) ?(/|of) ?[1-9]\d*") > 0.9 and column.length > 3 else NEVER


def _capacity(column: Column) -> float:
    return _class_sized(column) - cost_of_one_value(column) / 2 if _is_head_count(column) else NEVER


SCORES: dict[str, Callable[[Column], float]] = {
    "room_capacity": lambda column: _capacity(column) - 3,
    "limit": _limit,
    "enrolled": _enrolled,
    "seats_left": _seats_left,
    "seats_taken": _seats_taken,
    "capacity": _capacity,
}
