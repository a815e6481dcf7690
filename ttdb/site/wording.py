"""Times, dates and counts as a reader meets them."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby

from ttdb.model.times import Time, bits, clock

# Spelt out here because strftime's names change with the locale.
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def days(mask: int) -> str:
    return ", ".join(DAY_NAMES[day][:3] for day in bits(mask))


def hour(number: int, clock_hours: int) -> str:
    """An hour as `1 pm` or `13:00`."""
    return clock(number * 60) if clock_hours == 24 else f"{number % 12 or 12} {_half(number * 60)}"


def hours(start: int, end: int, clock_hours: int) -> str:
    """A range of times. On the 12-hour clock the start has am or pm only if the end has the other."""
    if clock_hours == 24:
        return f"{clock(start)}–{clock(end)}"
    first, last = (f"{minutes // 60 % 12 or 12}:{minutes % 60:02}" for minutes in (start, end))
    if _half(start) != _half(end) or end - start >= 12 * 60:
        first += f" {_half(start)}"
    return f"{first}–{last} {_half(end)}"


def weekly(time: Time, clock_hours: int) -> str:
    return f"{days(time.days)} {hours(time.start, time.end, clock_hours)}"


def short_date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]}"


def long_date(day: date) -> str:
    return f"{short_date(day)} {day.year}"


def date_range(first: date, last: date) -> str:
    return f"{short_date(first) if first.year == last.year else long_date(first)} – {long_date(last)}"


def dates(held: Sequence[date]) -> str:
    """Dates as a range from the first to the last, or the dates themselves if there are few."""
    if len(held) <= 2:
        return ", ".join(map(short_date, held)) or "No dates this term"
    return f"{short_date(held[0])} – {short_date(held[-1])}"


def weeks(mask: int) -> str:
    """The weeks' numbers, with each run as a range."""
    runs = []
    for _, pairs in groupby(enumerate(bits(mask)), lambda pair: pair[1] - pair[0]):
        numbers = [week + 1 for _, week in pairs]
        runs.append(f"{numbers[0]}–{numbers[-1]}" if len(numbers) > 1 else str(numbers[0]))
    return f"{'Week' if mask.bit_count() == 1 else 'Weeks'} {', '.join(runs)}"


def _half(minutes: int) -> str:
    return "pm" if 12 * 60 <= minutes < 24 * 60 else "am"
