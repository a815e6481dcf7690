"""Weekly times, and the real dates on which they fall."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

DAY_LETTERS = "MTWRFSU"
EVERY_DAY = 0b1111111
WEEKDAYS = 0b0011111
MINUTES_PER_DAY = 24 * 60
ITC_SLOT_MINUTES = 5


def days_from_letters(letters: str) -> int:
    """`MWF` as a set of bits, with Monday the lowest."""
    return sum(1 << DAY_LETTERS.index(letter) for letter in set(letters))


def day_letters(days: int) -> str:
    return "".join(DAY_LETTERS[day] for day in bits(days))


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def bits(mask: int) -> Iterator[int]:
    """The positions of the bits that are set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Time(NamedTuple):
    """A weekly time. `start` and `end` are minutes after midnight, and `end` may be 24:00."""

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
        return f"{day_letters(self.days)} {clock(self.start)}-{clock(self.end)}"


class Span(NamedTuple):
    """A run of dates, both ends included."""

    first: date
    last: date


class Calendar:
    """Gives sets of dates as the bits of an int, so that `a & b` says whether two meetings share a date."""

    def __init__(self, term: Span, holidays: Iterable[date], earliest: date) -> None:
        self.term = term
        first = min(earliest, term.first)
        # Bit 0 is a Monday, so bit n is weekday n % 7 of week n // 7.
        self.origin = first - timedelta(first.weekday())
        self._first_week = (term.first - self.origin).days // 7
        self._holidays = sum(1 << (day - self.origin).days for day in set(holidays) if day >= self.origin)
        self._known: dict[tuple[int, int, Span], int] = {}
        self._listed: dict[int, tuple[date, ...]] = {}

    def weeks(self, time: Time, span: Span) -> int:
        """The weeks in which the time applies. Bit 0 is the week of `origin`."""
        first, last = ((day - self.origin).days // 7 for day in span)
        within = _run_of_bits(first, last)
        return within & (time.weeks << self._first_week) if time.weeks else within

    def dates(self, time: Time, span: Span) -> int:
        """The dates on which the time is held: within the span, and not on holidays."""
        key = time.days, time.weeks, span
        if key not in self._known:
            weekly = sum(time.days << 7 * week for week in bits(self.weeks(time, span)))
            first, last = ((day - self.origin).days for day in span)
            self._known[key] = weekly & _run_of_bits(first, last) & ~self._holidays
        return self._known[key]

    def listed(self, dates: int) -> tuple[date, ...]:
        if dates not in self._listed:
            self._listed[dates] = tuple(self.origin + timedelta(offset) for offset in bits(dates))
        return self._listed[dates]

    def list_dates(self, time: Time, span: Span) -> list[date]:
        return list(self.listed(self.dates(time, span)))


def _run_of_bits(first: int, last: int) -> int:
    return (1 << last + 1) - (1 << first) if first <= last else 0
