"""`ttdb move`, `ttdb pin` and `ttdb unpin`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import (
    INCOMPLETE,
    DbOption,
    JsonOption,
    TermOption,
    VersionOption,
    connect,
    print_json,
    say,
    warn,
)
from ttdb.cli.edit.dated import OptionalOn, ToOption, print_date_edit
from ttdb.cli.edit.wording import (
    command,
    costs_text,
    evaluation_json,
    move_text,
    names,
    pin_text,
    students_text,
)
from ttdb.cli.report import print_commands
from ttdb.model.errors import InputError
from ttdb.model.schedule import place_json

if TYPE_CHECKING:
    from ttdb.services.move import Edit
    from ttdb.services.names import Destination
    from ttdb.services.pin import PinChange, PinReport

_STUDENTS_LISTED = 20


class OnlyPart(StrEnum):
    time = "time"
    room = "room"


Classes = Annotated[list[str], typer.Argument(metavar="CLASS...", help="Each as COURSE/SECTION.")]
Times = Annotated[
    list[str] | None,
    typer.Option(
        "--time", metavar="TIME", help="Such as 'TR 9:30' or 'Mon/Wed 2pm-3:15pm'. One for each class."
    ),
]
Rooms = Annotated[
    list[str] | None, typer.Option("--room", metavar="ROOM", help="As BUILDING/ROOM. One for each class.")
]
Only = Annotated[
    OnlyPart | None, typer.Option("--only", metavar="time|room", help="Just the time, or just the room.")
]
Force = Annotated[bool, typer.Option("--force", help="Accept the conflicts that the classes have there.")]


def move(
    classes: Classes,
    term: TermOption,
    times: Times = None,
    rooms: Rooms = None,
    on: OptionalOn = None,
    to: ToOption = None,
    force: Force = False,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Move classes by hand, and store the result as a new version.

    A move that would break a hard rule is refused, unless --force accepts that. Students who would have a
    clash get other sections, or else lose their lesser request. With no --room, a class keeps its room, or
    takes the best that is free.

    With --on, only those dates move, and later loads and solves keep that. `ttdb restore` undoes it.

    \b
    Examples:
      ttdb move "CHEM 101/01" --time "TR 9:30" --room SCI/120 --term 2031FA
      ttdb move "CHEM 101/01" --room SCI/120 "BIO 210/02" --room SCI/104 --term 2031FA
      ttdb move "CHEM 101/01" --force --term 2031FA      accept its conflicts where it is
      ttdb move "CHEM 101/01" --on 2031-10-13..2031-10-24 --room SCI/120 --term 2031FA
      ttdb move "CHEM 101/01" --on 2031-10-14 --to 2031-10-17 --time 14:00 --term 2031FA
    """
    from ttdb.services import move as service
    from ttdb.services.dates.change import move_dates

    destinations = _destinations(classes, times, rooms)
    if to is not None and on is None:
        raise InputError("--to needs --on, which says the date that is to move.")
    with connect(db) as (database, config):
        if on is not None:
            dated = move_dates(database, term, destinations, on, config, to=to, force=force, version=version)
            print_date_edit(dated, db, as_json)
            return
        edit = service.move(database, term, destinations, config, version=version, force=force)
    warn(*edit.warnings)
    if as_json:
        print_json(_edit_json(edit))
        return
    _print_edit(edit)
    if edit.evaluation is None:
        return
    if edit.published is None:
        say("\nThe nightly job and `ttdb solve --from` will start from this. Other solves keep only pins.")
    else:
        say(f"\nVersion {edit.published.version} is the published one, and the nightly job starts from it.")
        say("This move will be lost unless you pin it or publish it.")
    moved = [each.name for each in edit.evaluation.moves]
    site = edit.published.destination if edit.published else "site"
    print_commands(
        [
            (command(db, term, "pin", *moved), "keep it there in every later solve"),
            (command(db, term, "publish", "--out", site), "make it the published schedule"),
        ]
    )


def pin(
    classes: Classes,
    term: TermOption,
    times: Times = None,
    rooms: Rooms = None,
    only: Only = None,
    force: Force = False,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fix classes where they are, or at a time or room that you give.

    No solve moves a pinned class. Pins outlast loading the files again, and override the files' own.

    \b
    Examples:
      ttdb pin "CHEM 101/01" --term 2031FA
      ttdb pin "CHEM 101/01" --only time --term 2031FA
      ttdb pin "CHEM 101/01" --time "W 6pm-8:30pm" --term 2031FA
    """
    from ttdb.services import pin as service

    destinations = _destinations(classes, times, rooms)
    with connect(db) as (database, config):
        report = service.pin(
            database,
            term,
            destinations,
            config,
            only=only.value if only else None,
            version=version,
            force=force,
        )
    _finish(report, [_pinned_text(change) for change in report.changes], term, db, as_json)


def unpin(
    classes: Classes,
    term: TermOption,
    only: Only = None,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Take away the pins that `ttdb pin` made.

    \b
    Example:
      ttdb unpin "CHEM 101/01" --term 2031FA
    """
    from ttdb.services import pin as service

    with connect(db) as (database, config):
        report = service.unpin(
            database, term, classes, config, only=only.value if only else None, version=version
        )
    _finish(report, [_unpinned_text(change) for change in report.changes], term, db, as_json)


def _destinations(
    classes: list[str], times: list[str] | None, rooms: list[str] | None
) -> list["Destination"]:
    from ttdb.services.names import Destination

    for flag, given in (("--time", times), ("--room", rooms)):
        if given and len(given) != len(classes):
            raise InputError(
                f"Give {flag} once for each class, or not at all. The classes were read as "
                f"{', '.join(map(repr, classes))}. Put quotes round anything with a space in it."
            )
    return [
        Destination(name, times[index] if times else None, rooms[index] if rooms else None)
        for index, name in enumerate(classes)
    ]


def _print_edit(edit: "Edit") -> None:
    evaluation, change = edit.evaluation, edit.after.cost - edit.before.cost
    if evaluation is None:
        what = "this accepted" if edit.accepted else "these pins"
        say(f"Version {edit.after.number} is version {edit.before.number} with {what}. No class moved.")
        _print_accepted(edit)
        return
    say(f"{edit.after.term} version {edit.after.number}: edited from version {edit.before.number}")
    for each in evaluation.moves:
        start = f"from {each.before} to" if each.before else "is now placed at"
        say(f"  {names(each.meetings)} {start} {move_text(each)}")
    _print_accepted(edit)
    named = f": {costs_text(_breakdown_change(edit))}" if change else ""
    say(f"  Cost      {edit.after.cost:,} ({change:+,}{named})")
    say(f"  Students  {len(evaluation.students):,} attend; {students_text(evaluation)}")
    lines = [f"{r.student} loses {r.course}: {edit.reasons[r]}" for r, _, _ in evaluation.dropped]
    lines += [
        f"{r.student} changes {r.course} from {' + '.join(before)} to {' + '.join(after)}"
        for r, before, after in evaluation.resectioned
    ]
    for line in lines[:_STUDENTS_LISTED]:
        say(f"    {line}")
    if lines[_STUDENTS_LISTED:]:
        say(f"    and {len(lines) - _STUDENTS_LISTED:,} more. `ttdb explain STUDENT` tells of any one.")


def _print_accepted(edit: "Edit") -> None:
    for conflict in edit.accepted:
        say(f"  Accepted  {conflict.detail} ({conflict.kind})")


def _breakdown_change(edit: "Edit") -> dict[str, int]:
    changes = {name: cost - edit.before.breakdown.get(name, 0) for name, cost in edit.after.breakdown.items()}
    return {name: change for name, change in changes.items() if change}


def _edit_json(edit: "Edit") -> dict[str, object]:
    return {
        "term": edit.after.term,
        "version": edit.after.number,
        "parent": edit.before.number,
        "cost": edit.after.cost,
        **(evaluation_json(edit.evaluation, edit.reasons) if edit.evaluation else {}),
        "cost_change": edit.after.cost - edit.before.cost,
        "breakdown_change": _breakdown_change(edit),
        "warnings": edit.warnings,
        "hard": edit.after.hard,
        "tolerated": edit.after.tolerated,
        "newly_accepted": [conflict.detail for conflict in edit.accepted],
    }


def _pinned_text(change: "PinChange") -> str:
    made, from_files = change.after
    already = "already " if change.before == change.after else ""
    text = f"{names(change.meetings)} is {already}pinned to {pin_text(made)}."
    if any(new and old and new != old for new, old in zip(made, from_files, strict=True)):
        text += f" That overrides its pin in the files, to {pin_text(from_files)}, until you unpin it."
    return text


def _unpinned_text(change: "PinChange") -> str:
    made, from_files = change.after
    name = names(change.meetings)
    if any(made):
        text = f"{name} is still pinned to {pin_text(made)}."
    elif any(from_files):
        text = f"{name} has no pin made with `ttdb pin`{' any more' if any(change.before.made) else ''}."
    else:
        text = f"{name} is no longer pinned." if any(change.before.made) else f"{name} was not pinned."
    if any(from_files):
        text += (
            f" The classes file pins it to {pin_text(from_files)}. To free it, empty its `pin` cell there "
            "and load the file again."
        )
    return text


def _finish(report: "PinReport", lines: list[str], term: str, db: str | None, as_json: bool) -> None:
    edit = report.edit
    warn(*edit.warnings if edit else ())
    if as_json:
        pins = [
            key._asdict() | {"pin": place_json(*made), "file_pin": place_json(*from_files)}
            for keys, _, (made, from_files) in report.changes
            for key in keys
        ]
        about = _edit_json(edit) if edit else {"term": term, "version": None, "warnings": []}
        print_json(about | {"pins": pins, "problems": report.problems})
    else:
        say("\n".join(lines))
        if edit:
            _print_edit(edit)
        if edit and edit.published is not None:
            say(f"Version {edit.published.version} is still published. The nightly job keeps to the pins.")
        if report.problems:
            say(f"That is stored, but version {report.base} needs a repair before it can be published:")
            say("\n".join(f"  {problem}" for problem in report.problems))
            say("Next:")
            print_commands(
                [(command(db, term, "solve", "--from", report.base), "move as little as it takes")]
            )
    if report.problems:
        raise typer.Exit(INCOMPLETE)
