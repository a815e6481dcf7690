"""The command `ttdb dates`."""

from collections.abc import Sequence
from datetime import date

from ttdb.cli.common import (
    DbOption,
    JsonOption,
    TermOption,
    VersionOption,
    connect,
    print_json,
    print_table,
    say,
)
from ttdb.cli.edit.dated import print_occurrence_changes
from ttdb.model.changes import occurrence_changes_json
from ttdb.model.plurals import counted
from ttdb.model.times import EVERY_DAY, MINUTES_PER_DAY, clock, date_list, day_letters, weekdays_of


def dates(
    term: TermOption, version: VersionOption = None, db: DbOption = None, as_json: JsonOption = False
) -> None:
    """List a term's moved and cancelled dates, closures and bookings.

    \b
    Example:
      ttdb dates --term 2031FA
    """
    from ttdb.services.dates import listing as service

    with connect(db) as (database, _):
        found = service.list_dates(database, term, version=version)
    if as_json:
        print_json(
            {
                "term": found.term,
                "version": found.version,
                "dates": occurrence_changes_json(found.changes),
                "closures": [service.series_json(each) for each in found.closures],
                "bookings": [service.series_json(each) for each in found.bookings],
            }
        )
        return
    changed = counted(len(found.changes), "changed date") + (
        f" in version {found.version}" if found.version else ""
    )
    closures, bookings = counted(len(found.closures), "closure"), counted(len(found.bookings), "booking")
    say(f"{term}: {changed}, {closures}, {bookings}.")
    if found.changes:
        say()
        print_occurrence_changes(found.changes, "By its weekly time", "Is")
    if found.closures:
        say()
        print_table(
            ["Room", "Closed"], [(s.room, when_text(s.dates, s.start, s.end)) for s in found.closures]
        )
    if found.bookings:
        say()
        rows = [(s.code, s.title, s.room, when_text(s.dates, s.start, s.end)) for s in found.bookings]
        print_table(["Booking", "Title", "Room", "When"], rows)


def when_text(dates: Sequence[date], start: int, end: int) -> str:
    """Dates and hours in words: `on Thu 2031-10-16 at 18:00-20:00`. Many dates are summed up."""
    days = weekdays_of(dates)
    listed = f"{dates[0]:%a} {dates[0]}" if len(dates) == 1 else date_list(dates)
    weekdays = f" ({day_letters(days)})" if len(dates) > 1 and days != EVERY_DAY else ""
    hours = "" if end - start == MINUTES_PER_DAY else f" at {clock(start)}-{clock(end)}"
    return f"on {listed}{weekdays}{hours}"
