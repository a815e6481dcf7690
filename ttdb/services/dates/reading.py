"""Reads the dates, hours and rooms that a user types."""

from datetime import date, timedelta

from ttdb.loaders.parsers.dates import DateReader
from ttdb.loaders.parsers.days import DayReader
from ttdb.model.errors import InputError
from ttdb.model.term import Term
from ttdb.model.times import EVERY_DAY, MINUTES_PER_DAY, Span, Time
from ttdb.services.names import read_hours

# A date further than this from the term has a mistyped year.
_REACH = timedelta(days=366)


def read_span(term: Term, text: str) -> Span:
    """`DATE` or `DATE..DATE`."""
    ends = [part.strip() for part in text.split("..")]
    if len(ends) > 2 or not all(ends):
        raise InputError(
            f"'{text}' is not a date or a range. Write it like 2031-10-14 or 2031-10-14..2031-10-28."
        )
    span = Span(read_date(term, ends[0]), read_date(term, ends[-1]))
    if span.last < span.first:
        raise InputError(f"'{text}' ends before it starts. Put the earlier date first.")
    return span


def read_date(term: Term, text: str) -> date:
    """With no year, it is the one nearest the term."""
    try:
        day = DateReader(near=term.start_date + (term.end_date - term.start_date) / 2).parse(text)
    except ValueError as error:
        # The rest of the reader's advice is about files.
        raise InputError(
            f"'{text}' {str(error).partition('. ')[0].rstrip('.')}. Write it like 2031-10-14."
        ) from None
    if day is None:
        raise InputError(f"'{text}' is not a date. Write it like 2031-10-14.")
    if not term.start_date - _REACH <= day <= term.end_date + _REACH:
        raise InputError(
            f"{day} is over a year from {term.code}, which runs from {term.start_date} to {term.end_date}. "
            "Is the year right?"
        )
    return day


def read_window(text: str | None) -> Time:
    """Hours, days or both. With no days it is every day, and with no hours all day."""
    if text is None:
        return Time(EVERY_DAY, 0, MINUTES_PER_DAY)
    try:
        return (
            Time(DayReader(th="R").parse(text) or 0, 0, MINUTES_PER_DAY)
            if _is_days(text)
            else _with_hours(text)
        )
    except ValueError as error:
        raise InputError(f"The time '{text}' {error}") from None


def _is_days(text: str) -> bool:
    return any(map(str.isalpha, text)) and not any(map(str.isdigit, text))


def _with_hours(text: str) -> Time:
    days, start, end, weeks = read_hours(text)
    if end is None:
        raise InputError(f"The time '{text}' needs an end. Write it like '18:00-20:00' or 'R 6pm-8pm'.")
    return Time(days or EVERY_DAY, start, end, weeks or 0)


def span_text(span: Span) -> str:
    return str(span.first) if span.first == span.last else f"{span.first} to {span.last}"
