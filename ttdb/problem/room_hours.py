"""The closures of rooms as occurrences."""

from collections.abc import Iterator

from ttdb.model.occurrences import Series, term_extent
from ttdb.model.term import Term
from ttdb.model.times import Calendar, Span
from ttdb.problem.preferences import is_closure


def closure_series(term: Term) -> Iterator[Series]:
    """A series for each closure. One with no first or last date runs from or to the term's."""
    rows = [row for row in term.preferences if is_closure(term, row)]
    if not rows:
        return
    rooms, extent = {str(key): key for key in term.rooms}, term_extent(term)
    for row in rows:
        span = Span(row.start_date or extent.first, row.end_date or extent.last)
        calendar = plain_calendar(term, span)
        if row.time and row.who in rooms and (dates := calendar.listed(calendar.weekdays(row.time, span))):
            yield Series("closure", term.code, dates, row.time.start, row.time.end, rooms[row.who])


def plain_calendar(term: Term, span: Span) -> Calendar:
    """A calendar with the term's weeks and no holidays or swapped days, which reaches back to the span."""
    return Calendar(Span(term.start_date, term.end_date), (), span.first, week_start=term.week_start)
