"""Lists, adds and removes a term's exam periods."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from ttdb.db import Database
from ttdb.model.authors import current_author
from ttdb.model.errors import BusyError, InputError
from ttdb.model.exams import ExamPeriod
from ttdb.model.lists import DataList, ListValue
from ttdb.model.plurals import counted, some
from ttdb.model.row_edits import RowEdit
from ttdb.model.term import Term
from ttdb.model.times import EVERY_DAY, day_letters
from ttdb.services.context import check_term
from ttdb.services.dates.reading import read_span, read_window
from ttdb.services.finals import memory
from ttdb.services.finals.lists import when

_MOST_PERIODS = 400


def list_periods(db: Database, term: str) -> DataList:
    """Each row has the `period` by which it is removed."""
    data = memory.exam_data(db, term)
    places = memory.timetable(db, term).places.values() if db.exams.of(term) else ()
    held = Counter(place.period for place in places)
    rows: list[dict[str, ListValue]] = [
        {"when": when(period), "penalty": penalty, "exams": held[period], "period": str(period)}
        for period, penalty in sorted(data.exam_periods.items())
    ]
    about = "When finals may be held. A penalty makes a period less welcome."
    return DataList("Exam periods", ["when", "penalty", "exams"], rows, about, "There are no periods yet.")


def usual_dates(data: Term) -> list[str]:
    """Monday and Friday of the week after the term."""
    monday = data.end_date + timedelta(7 - data.end_date.weekday())
    return [str(monday), str(monday + timedelta(4))]


def add_periods(db: Database, term: str, dates: str, days: str, hours: Sequence[str], penalty: int) -> str:
    """Adds each of the hours on each of the dates. A period that is there already takes the penalty."""
    with changing_tables(db, term) as (data, log):
        span, windows = read_span(data, dates), [read_window(text) for text in hours]
        for text, window in zip(hours, windows, strict=True):
            if window.days != EVERY_DAY or not any(map(str.isdigit, text)):
                raise InputError(f"'{text}' must be hours alone. Write it like 09:00-12:00.")
        every = (span.first + timedelta(step) for step in range((span.last - span.first).days + 1))
        chosen = [day for day in every if day_letters(1 << day.weekday()) in days]
        new = {ExamPeriod(day, window.start, window.end): penalty for day in chosen for window in windows}
        if not new:
            raise InputError("That makes no period. Give some hours, and tick a day that those dates have.")
        data.exam_periods |= new
        if len(data.exam_periods) > _MOST_PERIODS:
            raise InputError(f"That makes {len(data.exam_periods):,} periods. Are the dates right?")
        ordered = sorted(data.exam_periods)
        for one, other in pairwise(ordered):
            if one.day == other.day and other.start < one.end:
                raise InputError(f"{one} overlaps {other}. Exam periods must follow one another.")
        log.append(f"Set {counted(len(new), 'exam period')}: {some(new, 3)}")
    return f"{term} has {counted(len(ordered), 'exam period')}."


def remove_period(db: Database, term: str, period: str) -> str:
    with changing_tables(db, term) as (data, log):
        del data.exam_periods[find_period(data, period)]
        log.append(f"Removed the exam period {period}")
    return f"{period} is removed."


def find_period(data: Term, text: str) -> ExamPeriod:
    """A period as a list or the board gave it."""
    for period in data.exam_periods:
        if str(period) == text:
            return period
    raise BusyError(f"{text} is not one of the exam periods now. Reload the page.")


@contextmanager
def changing_tables(db: Database, term: str) -> Iterator[tuple[Term, list[str]]]:
    """Today's data, whose exam tables are stored afterwards, and a list for what the history should say."""
    check_term(db, term)
    with db.lock_term(term, "edit the finals"):
        data, log = memory.exam_data(db, term), list[str]()
        if data.exam_competition:
            raise InputError(f"{term} is an ITC 2007 problem, whose data can't be edited.")
        yield data, log
        with db.transaction():
            db.exams.write_tables(data)
            db.row_edits.add(term, [RowEdit(current_author(), datetime.now(UTC), text) for text in log])
