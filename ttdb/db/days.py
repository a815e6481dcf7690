"""Keeps the table of days wide enough for every term and booking."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import Connection, select

from ttdb.db.bulk import insert_rows, update_statistics
from ttdb.db.tables.days import calendar_day
from ttdb.model.occurrences import each_date
from ttdb.model.times import DAY_LETTERS, Span


def cover_days(connection: Connection, dates: Collection[date]) -> None:
    """Adds the days that are missing from the first of the dates to the last."""
    first, last = min(dates), max(dates)
    known = set(connection.scalars(select(calendar_day.c.day).where(calendar_day.c.day.between(first, last))))
    if missing := [day for day in each_date(Span(first, last)) if day not in known]:
        rows = [(day, day.toordinal(), day.weekday(), DAY_LETTERS[day.weekday()]) for day in missing]
        insert_rows(connection, calendar_day, rows)
        update_statistics(connection, [calendar_day])
