"""The register of relations, and the measures that several of them use."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from ttdb.loaders.columns.profile import Column, dependence, joined
from ttdb.loaders.parsers.courses import split_course

Fields = Mapping[str, Column]

COURSE = "subject number course course_section"
TIME = "days monday schedule times start period"


class Relation(NamedTuple):
    # It is scored when all of these are read.
    about: tuple[str, ...]
    # It may look at these too.
    given: tuple[str, ...]
    score: Callable[[Fields], float]


RELATIONS: dict[str, list[Relation]] = {}


def relation(
    about: str, given: str = "", table: str = "classes"
) -> Callable[[Callable[[Fields], float]], Callable[[Fields], float]]:
    def add(score: Callable[[Fields], float]) -> Callable[[Fields], float]:
        RELATIONS.setdefault(table, []).append(Relation(tuple(about.split()), tuple(given.split()), score))
        return score

    return add


def between(value: float, low: tuple[float, float], high: tuple[float, float]) -> float:
    """The score on the line between two points of value and score, which is level beyond them."""
    share = min(1, max(0, (value - low[0]) / (high[0] - low[0])))
    return low[1] + share * (high[1] - low[1])


def determines(
    cause: Sequence[Hashable], effect: Sequence[Hashable], low: tuple[float, float], high: tuple[float, float]
) -> float:
    strength, sureness = dependence(cause, effect) if cause and effect else (0, 0)
    return sureness * between(strength, low, high)


def follows(first: Column | None, second: Column, score: float) -> float:
    """Columns that belong together mostly stand together, in their natural order."""
    gap = second.index - first.index if first else 0
    return score * {1: 1, 2: 0.5, 3: 0.3, -1: 0.3}.get(gap, 0)


def courses_of(fields: Fields) -> list[Hashable]:
    return _course_cells(*map(fields.get, COURSE.split()))


@lru_cache(maxsize=32)
def _course_cells(
    subject: Column | None, number: Column | None, course: Column | None, whole: Column | None
) -> list[Hashable]:
    if course:
        # A section may follow a dot.
        return [re.sub(r"(?<=\d{3})\.\d\d?$", "", text) for text in course.cells]
    if number:
        return joined(subject, number)
    return [(cell := split_course(text)) and cell.course for text in whole.cells] if whole else []


def naming_column(fields: Fields) -> Column | None:
    return fields.get("course_section") or fields.get("number") or fields.get("course")


def clock_column(fields: Fields) -> Column | None:
    return fields.get("schedule") or fields.get("times") or fields.get("start") or fields.get("period")


def timed_rows(fields: Fields) -> frozenset[int]:
    clock = clock_column(fields)
    return (
        frozenset() if not clock else frozenset(clock.clocks) if clock is fields.get("start") else clock.rows
    )


def clashes(fields: Fields, holder: list[Hashable]) -> tuple[float, float]:
    """How often two courses have one room or person at once, as a share of chance, and how sure that is."""
    if not (clock := clock_column(fields)) or not (courses := courses_of(fields)) or "monday" in fields:
        return 0, 0
    rows = zip(holder, joined(fields.get("days"), clock), courses, strict=True)
    held = {row for row in rows if all(row)}

    def pairs(keys: list[Hashable]) -> int:
        return sum(count * (count - 1) for count in Counter(keys).values())

    by_chance = pairs([row[0] for row in held]) * pairs([row[1] for row in held]) / max(1, len(held)) ** 2
    return pairs([row[:2] for row in held]) / max(by_chance, 1e-9), by_chance / (by_chance + 10)
