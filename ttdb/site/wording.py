"""Times, dates and counts as a reader meets them."""

from collections.abc import Sequence
from datetime import date

from ttdb.model.times import MINUTES_PER_DAY, Time, clock, week_numbers, week_order

# Spelt out here because strftime's names change with the locale.
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
UNCONFIRMED = "Dates to be confirmed"


def days(mask: int, week_start: int = 0) -> str:
    return ", ".join(DAY_NAMES[day][:3] for day in week_order(week_start) if mask >> day & 1)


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


def weekly(time: Time, clock_hours: int, week_start: int = 0) -> str:
    return f"{days(time.days, week_start)} {hours(time.start, time.end, clock_hours)}"


def short_date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]}"


def day_and_date(day: date) -> str:
    return f"{DAY_NAMES[day.weekday()][:3]} {short_date(day)}"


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
    runs = week_numbers(mask).replace("-", "–").replace(",", ", ")
    return f"{'Week' if mask.bit_count() == 1 else 'Weeks'} {runs}"


def _half(minutes: int) -> str:
    return "pm" if minutes % MINUTES_PER_DAY >= 12 * 60 else "am"
