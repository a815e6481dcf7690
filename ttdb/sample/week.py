"""The generated week: its times, and each as a set of half hours, so that `a & b` finds a clash."""

from functools import cache

from ttdb.model.term import Meeting, TimeOption
from ttdb.model.times import WEEKDAYS, Time, bits, days_from_letters

PERIODS = range(8, 24)
# Every time leaves this many minutes before the next half hour, so a walk that is no longer always fits.
PASSING_MINUTES = 10
LUNCH = Time(WEEKDAYS, 12 * 60, 13 * 60)

_OPENING = 8 * 60
_HALF_HOURS_A_DAY = 48
_SECOND_HALF_OF_TERM = 7 * _HALF_HOURS_A_DAY


def patterns(periods: int) -> dict[str, tuple[TimeOption, ...]]:
    """The week's patterns. The periods are the times of `3x50` and `2x75`; the rest keep to those hours."""
    hourly = round(periods * 0.6)
    closing = {"MWF": _OPENING + 60 * hourly, "TR": _OPENING + 90 * (periods - hourly)}

    def times(days: str, length: int, step: int) -> list[TimeOption]:
        end = next(end for letters, end in closing.items() if days in letters)
        starts = range(_OPENING, end - step + 1, step)
        return [TimeOption(Time(days_from_letters(days), at, at + length), _penalty(at)) for at in starts]

    return {
        "3x50": tuple(times("MWF", 50, 60)),
        "2x75": tuple(times("TR", 75, 90)),
        "1x170": tuple(option for day in "MTWRF" for option in times(day, 170, 180)),
        "1x50": tuple(option for day in "MTWRF" for option in times(day, 50, 60)),
    }


def half_hours(time: Time, meeting: Meeting | None = None) -> int:
    """A time's half hours as bits, a week for each half of the term. A dated meeting has one half alone."""
    week = _week(time)
    first = 0 if meeting and meeting.start_date else week
    second = 0 if meeting and meeting.end_date else week
    return first | second << _SECOND_HALF_OF_TERM


@cache
def _week(time: Time) -> int:
    day = (1 << -(-time.end // 30)) - (1 << time.start // 30)
    return sum(day << weekday * _HALF_HOURS_A_DAY for weekday in bits(time.days))


def _penalty(start: int) -> int:
    return 2 if start < 9 * 60 else 1 if start >= 16 * 60 else 0
