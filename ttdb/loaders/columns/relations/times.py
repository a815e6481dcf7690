"""How the columns of days, times and dates bear on each other and on the rest."""

from collections import Counter
from contextlib import suppress
from datetime import date
from statistics import median

from ttdb.loaders.columns.likeness import LIKENESS, NEVER
from ttdb.loaders.columns.likeness.times import has_day_periods
from ttdb.loaders.columns.profile import Column, jaccard
from ttdb.loaders.columns.relations.common import (
    COURSE,
    Fields,
    between,
    clock_column,
    courses_of,
    determines,
    follows,
    relation,
    timed_rows,
)
from ttdb.loaders.parsers.dates import DateReader, count_dates, settle_order
from ttdb.loaders.parsers.hours import NOON, RANGE


@relation("start end")
def _an_end_follows_its_start(fields: Fields) -> float:
    start, end = fields["start"], fields["end"]
    # Where no end is as late as the usual start, they are lengths, and not hours of the afternoon.
    is_length = max(end.clocks.values(), default=NOON) < 7 * 60 < NOON < max(start.clocks.values(), default=0)
    day = 2 * NOON if is_length else NOON
    lengths = [(end.clocks[row] - time) % day for row, time in start.clocks.items() if row in end.clocks]
    if not lengths:
        return 0 if start.values and not start.clocks else NEVER
    likely = sum(15 <= length <= 6 * 60 for length in lengths) / len(lengths)
    together = jaccard(frozenset(start.clocks), frozenset(end.clocks))
    is_usual = 30 <= median(lengths) <= 240
    return between(likely * together, (0.5, -10), (0.9, 3)) + is_usual + follows(start, end, 1)


@relation("minutes", "start schedule")
def _a_length_stands_by_its_start(fields: Fields) -> float:
    start, minutes = fields.get("start") or fields.get("schedule"), fields["minutes"]
    if not start or (start is fields.get("schedule") and start.share(RANGE.search) > 0.3):
        return NEVER
    covered = len(start.rows & minutes.rows) / max(1, len(start.rows))
    return between(covered, (0.7, -5), (0.95, 3)) + (abs(start.index - minutes.index) <= 2)


@relation("period periods")
def _periods_end_within_the_day(fields: Fields) -> float:
    first, count = fields["period"], fields["periods"]
    return follows(first, count, 1.5) - 0.3 if first.numbers and first.rows <= count.rows else NEVER


@relation("am_pm", "start times")
def _a_half_of_the_day_follows_its_time(fields: Fields) -> float:
    clock = fields.get("start") or fields.get("times")
    return 0 if clock and 0 < fields["am_pm"].index - clock.index <= 2 else NEVER


def _varies_within_a_course(fields: Fields, column: Column) -> float:
    """Small numbers that a course always has are its credits or its year, and not its day or period."""
    return determines(courses_of(fields), column.cells, (0.85, 0), (1, -9)) if column.numbers else 0


@relation("days", COURSE)
def _numbered_days_vary(fields: Fields) -> float:
    return _varies_within_a_course(fields, fields["days"])


@relation("period", COURSE)
def _periods_vary(fields: Fields) -> float:
    return _varies_within_a_course(fields, fields["period"])


@relation("", "days monday schedule times start period dates")
def _a_time_needs_days(fields: Fields) -> float:
    clock, days, dates = clock_column(fields), fields.get("days"), fields.get("dates")
    if not clock:
        return -2 if days else 0
    if clock is fields.get("period") and has_day_periods(clock):
        return NEVER if days else 4
    if "schedule" in fields or "monday" in fields:
        return 4
    if (
        not days
        and clock.matching(r"\d+[-/.]\d+[-/.]\d+[ T].*") > 0.8
        and clock.distinct > len(set(clock.clocks.values()))
    ):
        return 4  # each start has its date
    if days and LIKENESS["days"](days) == NEVER:
        return -1
    if days:
        together = jaccard(days.rows, timed_rows(fields))
        return between(together, (0.3, 0), (0.9, 4)) + (abs(days.index - clock.index) <= 2)
    # The day of the week may be left to a date.
    return 2.5 if dates and dates.share(lambda text: count_dates(text) == 1) > 0.8 else -2


def _dated(*columns: Column) -> list[dict[int, date]]:
    order = settle_order((text for column in columns for text in column.examples), None)
    reader, found = DateReader(order or "dmy", date(2000, 7, 1)), {}
    for text in {text for column in columns for text in column.counts}:
        with suppress(ValueError):
            found[text] = reader.parse(text)
    return [{row: day for row, text in enumerate(each.cells) if (day := found.get(text))} for each in columns]


@relation("dates", "days monday schedule")
def _one_date_is_on_its_day(fields: Fields) -> float:
    """Tells a meeting's date from an exam's, and from the first of its dates."""
    days, dates = fields.get("days") or fields.get("schedule") or fields.get("monday"), fields["dates"]
    if dates.share(lambda text: count_dates(text) == 1) < 0.5:
        return 0
    if not days:
        return 4 * dates.is_series
    pairs = Counter((days.cells[row][:3], day.weekday()) for row, day in _dated(dates)[0].items())
    agreement = sum(count for _, count in pairs.most_common(len({day for day, _ in pairs}))) / max(
        1, pairs.total()
    )
    return 4 if agreement > 0.9 and dates.is_series else -4


@relation("start_date end_date")
def _classes_run_for_weeks(fields: Fields) -> float:
    start, end = fields["start_date"], fields["end_date"]
    firsts, lasts = _dated(start, end)
    lengths = [(lasts[row] - first).days for row, first in firsts.items() if row in lasts]
    if not lengths or sum(length < 0 for length in lengths) > len(lengths) / 20:
        return NEVER
    usual = 3 if 28 <= median(lengths) <= 330 else -3
    is_shared = max(start.variety, end.variety) < 0.5
    return usual + is_shared + 2 * (len(lengths) / len(start.cells) - 1) + follows(start, end, 1)
