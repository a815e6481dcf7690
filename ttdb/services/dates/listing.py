"""Lists what departs from a term's weekly timetable, and gives the JSON of the commands about dates."""

from dataclasses import dataclass, replace

from ttdb.db import Database
from ttdb.model.changes import OccurrenceChange, changed_occurrences
from ttdb.model.date_changes import OccurrenceKey
from ttdb.model.occurrences import Series, booking_series
from ttdb.model.times import clock
from ttdb.problem.room_hours import closure_series
from ttdb.services.context import check_term, find_version


@dataclass(frozen=True, slots=True)
class DateList:
    term: str
    # None if the term has no schedule yet.
    version: int | None
    # Each against its weekly meeting.
    changes: dict[OccurrenceKey, OccurrenceChange]
    closures: list[Series]
    bookings: list[Series]


def list_dates(db: Database, term: str, *, version: int | None = None) -> DateList:
    """A version's changes to single dates, by default the latest's, and today's closures and bookings."""
    check_term(db, term)
    today, changes = db.read_without_students(term), {}
    if version is not None or db.versions(term):
        version = find_version(db, term, version).number
        _, schedule = db.version_without_students(term, version)
        changes = changed_occurrences(replace(schedule, date_changes={}), schedule)
    closures, bookings = (
        sorted(found, key=lambda each: (each.dates[0], each.start))
        for found in (closure_series(today), booking_series(today))
    )
    return DateList(term, version, changes, closures, bookings)


def series_json(series: Series) -> dict[str, object]:
    """A booking or a closure."""
    named = {"booking": series.code, "title": series.title} if series.kind == "booking" else {}
    return {
        **named,
        **(series.room._asdict() if series.room else {}),
        "dates": [day.isoformat() for day in series.dates],
        "start": clock(series.start),
        "end": clock(series.end),
    }
