"""`ttdb close`, `reopen`, `free`, `book` and `unbook`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, TermOption, connect, print_json, print_table, say, warn
from ttdb.cli.dates.listing import when_text
from ttdb.cli.edit.dated import OnOption, OptionalOn
from ttdb.cli.edit.wording import command
from ttdb.cli.report import print_commands
from ttdb.model.plurals import counted, some
from ttdb.model.times import clock

if TYPE_CHECKING:
    from ttdb.services.dates.closures import ClosureReport

_CLASSES_NAMED = 8

RoomArguments = Annotated[list[str], typer.Argument(metavar="ROOM...", help="Each as BUILDING/ROOM.")]
HoursOption = Annotated[
    str,
    typer.Option("--time", metavar="TIME", help="Such as '18:00-20:00', or 'R 6pm-8pm' for Thursdays only."),
]


def close(
    rooms: RoomArguments,
    on: OnOption,
    term: TermOption,
    time: Annotated[
        str | None, typer.Option(metavar="TIME", help="Only these days or hours, such as 'F 13:00-17:00'.")
    ] = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Close a room for some dates.

    The next repair moves its classes for those dates only, each to one room where it can. `ttdb dates` lists
    the closures, and `ttdb reopen` lifts one.

    \b
    Example:
      ttdb close SCI/102 --on 2031-10-13..2031-10-31 --term 2031FA
    """
    from ttdb.services.dates import closures as service

    with connect(db) as (database, _):
        report = service.close(database, term, rooms, on, time)
    _print_closures(report, "is closed", "Needing another room", db, as_json)


def reopen(
    rooms: RoomArguments,
    term: TermOption,
    on: OptionalOn = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Lift what `ttdb close` did. The next repair sends the room's classes back.

    \b
    Examples:
      ttdb reopen SCI/102 --term 2031FA
      ttdb reopen SCI/102 --on 2031-10-27..2031-10-31 --term 2031FA      the work ended early
    """
    from ttdb.services.dates import closures as service

    with connect(db) as (database, _):
        report = service.reopen(database, term, rooms, on)
    _print_closures(report, "is open again", "Free to go back", db, as_json)


def free(
    on: OnOption,
    time: HoursOption,
    term: TermOption,
    seats: Annotated[int, typer.Option(metavar="N", min=0, help="At least this many seats.")] = 0,
    features: Annotated[
        list[str] | None,
        typer.Option("--feature", metavar="NAME", help="One that it must have. May be repeated."),
    ] = None,
    room_type: Annotated[str, typer.Option("--type", metavar="TYPE", help="Only rooms of this type.")] = "",
    building: Annotated[str, typer.Option(metavar="CODE", help="Only rooms of this building.")] = "",
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the rooms that are free on a date, or on all the dates of a range, smallest first.

    \b
    Examples:
      ttdb free --on 2031-10-16 --time 18:00-20:00 --seats 80 --feature projector --term 2031FA
      ttdb free --on 2031-09-01..2031-12-05 --time "R 6pm-8pm" --term 2031FA
    """
    from ttdb.services.dates import rooms as service

    with connect(db) as (database, _):
        query, found = service.find_free_rooms(
            database,
            term,
            on,
            time,
            seats=seats,
            features=features or (),
            room_type=room_type,
            building=building,
        )
    if as_json:
        rooms = [
            key._asdict() | {"capacity": room.capacity, "type": room.type, "features": sorted(room.features)}
            for key, room in found.items()
        ]
        hours = {"start": clock(query.start), "end": clock(query.end)}
        print_json({"term": term, "dates": query.dates, **hours, "rooms": rooms})
        return
    count = counted(len(found), "room is", "rooms are") if found else "No such room is"
    say(f"{count} free {when_text(query.dates, query.start, query.end)}.")
    if found:
        rows = [
            (key, r.capacity, r.type, ", ".join(sorted(r.features)), r.department) for key, r in found.items()
        ]
        say()
        print_table(["Room", "Seats", "Type", "Features", "Kept for"], rows, right=["Seats"])


def book(
    room: Annotated[str, typer.Argument(metavar="ROOM", help="As BUILDING/ROOM.")],
    on: OnOption,
    time: HoursOption,
    title: Annotated[str, typer.Option(metavar="TEXT", help="What the room's page calls it.")],
    term: TermOption,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Reserve a room, once or weekly. It is refused if the room is taken on any of the dates.

    `ttdb free` finds a room, `ttdb dates` lists the bookings, and `ttdb unbook` cancels one.

    \b
    Examples:
      ttdb book SCI/120 --on 2031-10-16 --time 18:00-20:00 --title "Guest lecture" --term 2031FA
      ttdb book SCI/120 --on 2031-09-01..2031-12-05 --time "R 6pm-8pm" --title "Chess" --term 2031FA
    """
    from ttdb.services.dates import rooms as service
    from ttdb.services.dates.listing import series_json

    with connect(db) as (database, _):
        series, warnings = service.book(database, term, room, on, time, title)
    warn(*warnings)
    if as_json:
        print_json({"term": term, **series_json(series), "warnings": warnings})
        return
    when = when_text(series.dates, series.start, series.end)
    say(f"Booking {series.code}: {series.title} has {series.room} {when}.")
    say("The pages and calendars will show it when the term is next published.")


def unbook(
    bookings: Annotated[
        list[str], typer.Argument(metavar="BOOKING...", help="Codes, as `ttdb dates` lists them.")
    ],
    term: TermOption,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Cancel bookings that `ttdb book` made.

    \b
    Example:
      ttdb unbook ttdb-3 --term 2031FA
    """
    from ttdb.services.dates import rooms as service

    with connect(db) as (database, _):
        cancelled = service.unbook(database, term, bookings)
    if as_json:
        print_json({"term": term, "bookings": list(cancelled)})
        return
    for code, booking in cancelled.items():
        say(f"Booking {code}, of {booking.room} for {booking.title}, is cancelled.")


def _print_closures(report: "ClosureReport", state: str, heading: str, db: str | None, as_json: bool) -> None:
    from ttdb.services.dates.listing import series_json

    warn(*report.warnings)
    if as_json:
        print_json(
            {
                "term": report.term,
                "closures": [series_json(each) for each in report.closures],
                "classes": [key._asdict() | {"dates": count} for key, count in report.affected.items()],
                "version": report.version,
                "warnings": report.warnings,
            }
        )
        return
    for each in report.closures:
        say(f"{each.room} {state} {when_text(each.dates, each.start, each.end)}.")
    if report.version is not None:
        classes = (f"{key} ({counted(count, 'date')})" for key, count in report.affected.items())
        say(f"{heading}: {some(classes, _CLASSES_NAMED) or 'no class'}.\nNext:")
        purpose = "move just those dates" if report.affected else "bring the schedule up to date"
        print_commands([(command(db, report.term, "solve", "--from", report.version), purpose)])
