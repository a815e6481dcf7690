"""Weekly times, and the real dates on which they fall."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

DAY_LETTERS = "MTWRFSU"
EVERY_DAY = 0b1111111
WEEKDAYS = 0b0011111
MINUTES_PER_DAY = 24 * 60
ITC_SLOT_MINUTES = 5
_MOST_DATES_NAMED = 3


def days_from_letters(letters: str) -> int:
    """`MWF` as a set of bits, with Monday the lowest."""
    return sum(1 << DAY_LETTERS.index(letter) for letter in set(letters))


def day_letters(days: int) -> str:
    return "".join(DAY_LETTERS[day] for day in bits(days))


def clock(minutes: int) -> str:
    """The time of day. Midnight at a day's end is 24:00, and an hour later is 01:00."""
    if minutes > MINUTES_PER_DAY:
        minutes -= MINUTES_PER_DAY
    return f"{minutes // 60:02}:{minutes % 60:02}"


def week_numbers(weeks: int) -> str:
    """A set of weeks as `1-3,5`."""
    runs = [
        [week + 1 for _, week in run]
        for _, run in groupby(enumerate(bits(weeks)), lambda pair: pair[1] - pair[0])
    ]
    return ",".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def week_digits(weeks: int) -> str:
    """A set of weeks as it is stored: `101` for the first and the third."""
    return f"{weeks:b}"[::-1].rstrip("0")


def weeks_from_digits(digits: str) -> int:
    return int(digits[::-1] or "0", 2)


def date_list(dates: Sequence[date]) -> str:
    """A few dates in full, or many by their number and their ends."""
    if len(dates) > _MOST_DATES_NAMED:
        return f"{len(dates)} dates from {dates[0]} to {dates[-1]}"
    return ", ".join(map(str, dates))


def weekdays_of(dates: Iterable[date]) -> int:
    """The days of the week on which the dates fall, as a time's `days`."""
    return sum({1 << day.weekday() for day in dates})


def week_order(week_start: int) -> list[int]:
    """The weekdays from the week's first to its last. Monday is 0."""
    return [(week_start + step) % 7 for step in range(7)]


def start_of_week(day: date, week_start: int) -> date:
    return day - timedelta((day.weekday() - week_start) % 7)


def bits(mask: int) -> Iterator[int]:
    """The positions of the bits that are set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Time(NamedTuple):
    """A weekly time. `start` and `end` are minutes after the midnight that begins each of its days.

    So the `end` of one that runs past midnight is above 24:00. It lasts a day at most.
    """

    days: int
    start: int
    end: int
    # Bit 0 is the week that holds the term's first day. 0 stands for every week.
    weeks: int = 0

    @property
    def shape(self) -> tuple[int, int]:
        """Days a week, and length in minutes."""
        return self.days.bit_count(), self.end - self.start

    def __str__(self) -> str:
        weeks = f" weeks {week_numbers(self.weeks)}" if self.weeks else ""
        return f"{day_letters(self.days)} {clock(self.start)}-{clock(self.end)}{weeks}"


class Span(NamedTuple):
    """A run of dates, both ends included."""

    first: date
    last: date


class Calendar:
    """Gives sets of dates as the bits of an int, so that `a & b` says whether two meetings share a date.

    A meeting that runs past midnight belongs to the date on which it starts.
    """

    def __init__(
        self,
        term: Span,
        holidays: Iterable[date],
        earliest: date,
        follows: Mapping[date, int] | None = None,
        week_start: int = 0,
    ) -> None:
        """`follows` gives the dates that have another weekday's classes. Monday is 0."""
        self.term, self.week_start = term, week_start
        self._first_week_start = start_of_week(min(earliest, term.first), week_start)
        # Bit 0 is a Monday, so bit n is weekday n % 7.
        self.origin = start_of_week(self._first_week_start, 0)
        self._first_week = self._week(term.first)
        self._holidays = self.date_set(holidays)
        follows = follows or {}
        self._swapped = self.date_set(follows)
        self._following = [self.date_set(day for day in follows if follows[day] == n) for n in range(7)]
        self._known: dict[tuple[int, int, Span], int] = {}
        self._listed: dict[int, tuple[date, ...]] = {}

    def date_set(self, dates: Iterable[date], shift: int = 0) -> int:
        """The dates as a set, each `shift` days later. Those before `origin` are left out."""
        offsets = {(day - self.origin).days + shift for day in dates}
        return sum(1 << offset for offset in offsets if offset >= 0)

    def within(self, span: Span) -> int:
        """Every date of the span."""
        return _run_of_bits(*((day - self.origin).days for day in span))

    def _week(self, day: date) -> int:
        return (day - self._first_week_start).days // 7

    def weeks(self, time: Time, span: Span) -> int:
        """The weeks in which the time applies. Bit 0 is the earliest that the calendar knows."""
        within = _run_of_bits(*map(self._week, span))
        return within & (time.weeks << self._first_week) if time.weeks else within

    def weekdays(self, time: Time, span: Span) -> int:
        """The dates of the span that fall on the time's days and weeks, whatever is taught on them."""
        days = days_from(time.days, self.week_start) << self.week_start
        return sum(days << 7 * week for week in bits(self.weeks(time, span))) & self.within(span)

    def timetabled(self, time: Time, span: Span) -> int:
        """The same, but a date that follows another weekday counts as that one."""
        dates = self.weekdays(time, span)
        if not self._swapped:
            return dates
        following = sum(self._following[day] for day in bits(time.days))
        return dates & ~self._swapped | following & self.weekdays(time._replace(days=EVERY_DAY), span)

    def dates(self, time: Time, span: Span) -> int:
        """The dates on which a class at the time is held: those timetabled, less holidays."""
        key = time.days, time.weeks, span
        if key not in self._known:
            self._known[key] = self.timetabled(time, span) & ~self._holidays
        return self._known[key]

    def listed(self, dates: int) -> tuple[date, ...]:
        if dates not in self._listed:
            self._listed[dates] = tuple(self.origin + timedelta(offset) for offset in bits(dates))
        return self._listed[dates]

    def list_dates(self, time: Time, span: Span) -> list[date]:
        return list(self.listed(self.dates(time, span)))


def days_from(days: int, week_start: int) -> int:
    """A set of weekdays, turned so that the week's first is the lowest bit."""
    return (days | days << 7) >> week_start & EVERY_DAY


def _run_of_bits(first: int, last: int) -> int:
    first = max(0, first)
    return (1 << last + 1) - (1 << first) if first <= last else 0
