"""Finds columns that come in series: one for each weekday, or a set for each of a row's meetings."""

import re
from collections.abc import Mapping
from itertools import takewhile

from ttdb.loaders.columns.guess import FieldKey
from ttdb.loaders.columns.headings import affinity
from ttdb.loaders.columns.likeness import LIKENESS, NEVER
from ttdb.loaders.columns.profile import Column, jaccard
from ttdb.loaders.parsers.days import DAY_NAMES, day_in_heading, days_of_headings
from ttdb.loaders.parsers.hours import RANGE
from ttdb.loaders.parsers.values import fold, shape_of
from ttdb.model.grouping import grouped

_UNTICKED = {"n", "no", "0", "false"}
_LEADS = ("schedule", "days")
_COMPANIONS = ("times", "start", "end", "period", "dates", "room", "building", "professors")


def weekday_columns(free: list[Column], columns: list[Column]) -> dict[str, Column]:
    """Five to seven neighbouring columns of times, or of marks that are ticked where a row has a time."""
    if grid := _days_with_times(free, columns):
        return grid
    ticks = {column.index: rows for column in free if (rows := _ticked(column)) is not None}
    firsts = [first for first in ticks if all(first + day in ticks for day in range(5))]
    if not firsts or any(LIKENESS[field](each) > 3 for each in free if each.counts for field in _LEADS):
        return {}
    if named := days_of_headings([column.heading if column.index in ticks else "" for column in columns]):
        return {DAY_NAMES[day]: columns[index] for index, day in named.items()}
    timed = [_timed(column) for column in columns if column.counts]

    def fit(first: int) -> float:
        week = [ticks[first + day] for day in range(5)]
        ticked = frozenset[int]().union(*week)
        is_spread = sum(0 < len(rows) <= 0.9 * len(ticked) for rows in week) >= (4 if len(ticked) > 10 else 3)
        balance = min(map(len, week)) / max(1, len(ticked))
        return is_spread * max(jaccard(ticked, rows) for rows in timed) + balance / 10

    first = max(firsts, key=fit, default=None)
    if first is None or fit(first) < 0.7:
        return {}
    busiest = max(len(ticks[first + day]) for day in range(5))

    def is_weekend(index: int) -> bool:
        if index not in ticks or len(ticks[index]) > busiest / 3:
            return False
        if ticks[index]:
            return ticks[index] <= max(timed, key=len)
        # An empty column has only its heading to show for itself.
        heading, shapes = columns[index].heading, {_form(columns[first + day].heading) for day in range(5)}
        return (len(shapes) > 1 or _form(heading) in shapes) and affinity("classes", "days", heading) > -1.5

    week = [*range(first, first + 5), *takewhile(is_weekend, (first + 5, first + 6))]
    if len(week) == 6 and is_weekend(first - 1):
        week.append(first - 1)
    return {day: columns[index] for day, index in zip(DAY_NAMES, week, strict=False)}


def _form(heading: str) -> str:
    return re.sub("9+", "9", shape_of(heading))


def _days_with_times(free: list[Column], columns: list[Column]) -> dict[str, Column]:
    """Columns that are headed by the days, and hold each day's times."""
    timed = {each for each in free if each.share(RANGE.search) > 0.7}
    if len(timed) < 3:
        return {}
    headings = [each.heading if each in timed or not each.counts else "" for each in columns]
    return {DAY_NAMES[day]: columns[index] for index, day in days_of_headings(headings).items()}


def daily_clocks(columns: list[Column]) -> dict[FieldKey, Column]:
    """A start and an end for each day, in columns whose headings name the day."""
    of_day = grouped(
        (day, each)
        for each in columns
        if (day := day_in_heading(each.heading)) is not None
        and (not each.counts or LIKENESS["start"](each) > NEVER)
    )
    pairs = [pair for _, pair in sorted(of_day.items()) if len(pair) == 2 and pair[0].counts]
    return {
        FieldKey(field, slot): column
        for slot, pair in enumerate(pairs if len(pairs) > 2 else (), 1)
        for field, column in zip(("start", "end"), pair, strict=True)
    }


def _ticked(column: Column) -> frozenset[int] | None:
    """The ticked rows of a column of marks, or None if it holds anything else."""
    marks = {text for text in column.counts if text.lower() not in _UNTICKED}
    if len(marks) > 1 or any(len(text) > 12 for text in marks):
        return None
    return frozenset(row for row, text in enumerate(column.cells) if text in marks)


def _timed(column: Column) -> frozenset[int]:
    if LIKENESS["times"](column) > NEVER:
        return column.rows
    return frozenset(column.clocks if LIKENESS["start"](column) > -1 else ())


def later_meetings(first: Mapping[str, Column], free: list[Column]) -> dict[FieldKey, Column]:
    """The columns of a row's other meetings: like those of its first, and filled in fewer rows."""
    lead = next((field for field in _LEADS if field in first), None)
    if lead is None:
        return {}
    found: dict[FieldKey, Column] = {}
    free = [column for column in free if column.counts]
    for column in [each for each in free if _repeats(lead, first[lead], each)]:
        meeting = {lead: column}
        for field in (field for field in _COMPANIONS if field in first):
            spare = [each for each in free if each not in (*found.values(), *meeting.values())]
            # It stands to this meeting's days as the first meeting's does to its own.
            expected = column.index + first[field].index - first[lead].index
            alike = [
                each
                for each in spare
                if _repeats(field, first[field], each) and jaccard(each.rows, column.rows) > 0.4
            ]
            if alike:
                meeting[field] = min(alike, key=lambda each: abs(each.index - expected))
        if lead == "schedule" or meeting.keys() & {"times", "end", "period"}:
            slot = 1 + max((key.slot for key in found), default=1)
            found |= {FieldKey(field, slot): each for field, each in meeting.items()}
    return found


def _repeats(field: str, first: Column, other: Column) -> bool:
    is_renumbered = _stem(first.heading) == _stem(other.heading) != ""
    is_alike = LIKENESS[field](other) > NEVER and affinity("classes", field, other.heading) > -4
    # Every class has an exam, but few have a second meeting.
    return is_alike and (is_renumbered or len(other.rows) < 0.6 * len(first.rows))


def _stem(heading: str) -> str:
    """The words of a numbered heading. A letter and a number, as in `C7`, say nothing."""
    stem = re.sub(r"\d", "", fold(heading))
    return stem if len(stem) > 2 or not stem.isascii() else ""


def later_courses(first: Column, free: list[Column]) -> dict[FieldKey, Column]:
    """The other columns of a table of requests that has a student's courses side by side."""
    alike = [
        column
        for column in free
        if _stem(column.heading) == _stem(first.heading) != ""
        or (column.counts and column.matching(r"[^\W\d_]{2,}\W?\d{2,}\w*") > 0.8 and _overlap(first, column))
    ]
    return {FieldKey("course", slot): column for slot, column in enumerate(alike, 2)}


def _overlap(one: Column, other: Column) -> bool:
    """Whether they draw on the same values, but not in the same rows as a copy would."""
    same = sum(bool(text) and text == twin for text, twin in zip(one.cells, other.cells, strict=True))
    return bool(one.counts.keys() & other.counts.keys()) and same <= len(other.rows) / 10
