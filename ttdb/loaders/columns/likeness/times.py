"""How much a column's values look like days, times and dates."""

import re
from collections.abc import Callable

from ttdb.loaders.columns.evidence import (
    first_line,
    have_times_of_day,
    is_schedule,
)
from ttdb.loaders.columns.likeness.common import (
    NEVER,
    scale,
)
from ttdb.loaders.columns.profile import Column
from ttdb.loaders.parsers.dates import count_dates
from ttdb.loaders.parsers.day_periods import are_day_periods
from ttdb.loaders.parsers.days import are_days, looks_like_days
from ttdb.loaders.parsers.hours import RANGE, parse_clock, parse_half_of_day, whole_range
from ttdb.loaders.parsers.lists import first_clocks
from ttdb.loaders.parsers.schedules import are_schedules
from ttdb.loaders.parsers.weeks import looks_like_weeks

_USUAL_LENGTHS = {45, 50, 55, 60, 75, 80, 85, 90, 100, 105, 110, 120, 135, 150, 165, 170, 180, 230, 240}


def has_day_periods(column: Column) -> bool:
    return not column.numbers and are_day_periods(column.values)


def shows_clocks(column: Column) -> bool:
    """Whether it has times of day in it, whether or not they can be read."""
    if column.filled < 0.5 or column.distinct < 4 or _minutes(column) > NEVER:
        return False
    return column.matching(r".*\d[.h][0-5][05]\D+\d\d?[.h][0-5][05].*|.*\d[:：][0-5][05].*") > 0.8


def _days(column: Column) -> float:
    if column.numbers and column.length == 1:
        is_week = column.quantile(0) >= 1 and column.quantile(1) <= 7 and column.distinct >= 4
        return 2 * scale(max(column.counts.values()) / len(column.rows), 0.5, 0.35) - 2 if is_week else NEVER
    if column.matching(r"[1-7]([ ,][1-7])*") == 1 and column.distinct > 2:
        is_rising = all(list(text[::2]) == sorted(set(text[::2])) for text in column.values)
        return 1 if is_rising and len({day for text in column.values for day in text[::2]}) >= 4 else NEVER
    is_english = column.length < 60 and column.share(looks_like_days) >= 0.8
    may_be_foreign = column.distinct < 60 and column.matching(r"[^\d@]{1,60}|\d\D{1,8}") > 0.9
    if not (is_english or (may_be_foreign and are_days(column.values) >= 0.9)):
        return NEVER
    # One letter may be a flag, a status or a section, and some language has a day of that name.
    if max(map(len, column.values)) == 1 and column.values[0].isascii():
        return min(column.distinct, 5) - 4.5 + is_english
    return min(column.distinct, 4) + is_english + (0.5 if column.length > 2 else -1)


def _schedule(column: Column) -> float:
    if (
        column.matching(r"(?=.*[^\W\d_]).*\d(?:[:.h]\d\d|\d\d|\w*\W*-\W*\d| \w{1,3} \d).*") < 0.6
        or column.length < 6
    ):
        return NEVER
    if has_day_periods(column):
        return NEVER
    if column.share(is_schedule) >= 0.35:
        return 10
    is_timed = column.share(lambda text: re.search(r"\d[:.h]\d\d", text) or RANGE.search(text)) > 0.6
    return 10 if is_timed and are_schedules(column.values) >= 0.8 else NEVER


def _clock(column: Column) -> float:
    if column.length > 48 or column.share(lambda text: parse_clock(first_clocks(text))) < 0.8:
        return NEVER
    if column.matching(r"(?i).*(\d([:h]| h |[時时点點시] ?)\d\d|[ap]\.?m\b|\d[ap]$).*") > 0.5:
        # A moment at which a record was changed is seldom on the five minutes.
        return (
            1.5
            if sum(time % 5 in (0, 4) for time in column.clocks.values()) >= len(column.clocks) / 2
            else -3
        )
    times = list(column.clocks.values())
    usual = sum(time % 5 in (0, 4) and time >= 6 * 60 for time in times) / max(1, len(times))
    if usual < 0.8:
        return NEVER
    return -1.5 if column.length < 3 else -0.5 if column.numbers else 0.5


def _times(column: Column) -> float:
    ranges = [match for text in column.values if (match := whole_range(first_clocks(text)))]
    if len(ranges) < 0.7 * len(column.values):
        return NEVER
    if column.share(lambda text: re.search(r"(?i)[:：aph時时시]|\d[03]0 ?- ?\d+[05]\b|\d\.\d\d", text)) > 0.5:
        return 7
    if column.matching(r"[012]\d[0-5][05]\D{1,3}[012]\d[0-5][0459]\b.*") > 0.9:
        return 5
    hours = [(int(match[1]), int(match[2])) for match in ranges if (match[1] + match[2]).isdecimal()]
    return 1 if hours and all(7 <= start < end <= min(23, start + 6) for start, end in hours) else NEVER


def _minutes(column: Column) -> float:
    if column.matching(r"(?i)0?[0-6][:h][0-5][05](:00|min)?|[\d.,]+ ?(h|hrs?|hours?|min\w*)\.?") > 0.8:
        return 0
    if column.matching(r"[1-6]([.,](0+|[27]?50?))?") > 0.9:
        return -2.5
    if not column.numbers or column.quantile(0.1) < 25 or column.quantile(0.9) > 480:
        return NEVER
    return 5 * scale(column.share_of_numbers(_USUAL_LENGTHS.__contains__), 0.4, 0.9) - 5


def _period(column: Column) -> float:
    if has_day_periods(column):
        return 8
    if column.matching(r"第?1?\d( ?[-,~] ?1?\d)*\.?[节節限]?") < 0.9 or column.distinct < 3:
        return NEVER
    highest = max(int(number) for text in column.values for number in re.findall(r"\d+", text) or "0")
    return NEVER if not 4 <= highest <= 18 else min(highest, 7) / 2 - 4 + (not column.numbers)


def _periods(column: Column) -> float:
    return 0 if column.numbers and column.quantile(0) >= 1 and 2 <= column.quantile(0.95) <= 6 else NEVER


def _date(column: Column) -> float:
    if column.share(lambda text: count_dates(first_line(text)) == 1) < 0.8:
        return NEVER
    if have_times_of_day(column.values):
        return -4
    # A spreadsheet's number for a date looks like a key.
    return -4 * scale(column.variety, 0.2, 0.6) - 1 if column.numbers and column.length == 5 else 0


def _dates(column: Column) -> float:
    return 4 if column.share(lambda text: count_dates(first_line(text)) == 2) > 0.7 else _date(column) - 1


def _weeks(column: Column) -> float:
    if (
        column.share(looks_like_weeks) < 0.5
        or column.share(lambda text: text.isdigit() or looks_like_weeks(text)) < 0.9
    ):
        return NEVER
    # A few ranges among small numbers are credits.
    if sum(count for text, count in column.counts.items() if len(text) > 2) < 0.4 * len(column.rows):
        return NEVER
    is_long = column.share(lambda text: any(int(week) > 9 for week in re.findall(r"\d{1,3}", text)))
    is_list = column.matching(r"\D*\d+( ?- ?\d+)?([,;] ?\d+( ?- ?\d+)?)+")
    return 4 * scale(is_long, 0.1, 0.5) + 2 * is_long * is_list - 1.5


SCORES: dict[str, Callable[[Column], float]] = {
    "schedule": _schedule,
    "days": _days,
    "times": _times,
    "start": _clock,
    "end": _clock,
    "am_pm": lambda column: 2 if column.distinct == 2 and column.share(parse_half_of_day) == 1 else NEVER,
    "minutes": _minutes,
    "period": _period,
    "periods": _periods,
    "dates": _dates,
    "start_date": _date,
    "end_date": _date,
    "weeks": _weeks,
}
