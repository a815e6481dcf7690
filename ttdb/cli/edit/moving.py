"""`ttdb move`, and its options and report, which `ttdb pin` shares."""

from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import (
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
    names,
    students_text,
)
from ttdb.cli.report import print_commands
from ttdb.model.errors import InputError

if TYPE_CHECKING:
    from ttdb.services.move import Edit
    from ttdb.services.names import Destination

_STUDENTS_LISTED = 20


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

    destinations = destinations_of(classes, times, rooms)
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
        print_json(edit_json(edit))
        return
    print_edit(edit)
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


def destinations_of(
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


def print_edit(edit: "Edit") -> None:
    evaluation, change = edit.evaluation, edit.after.cost - edit.before.cost
    if evaluation is None:
        what = "this accepted" if edit.accepted else "these pins"
        say(f"Version {edit.after.number} is version {edit.before.number} with {what}. No class moved.")
        _print_accepted(edit)
        return
    say(f"{edit.after.term} version {edit.after.number}: edited from version {edit.before.number}")
    for each in evaluation.moves:
        start = f"from {each.before} to" if each.before else "is now placed at"
        say(f"  {names(each.meetings)} {start} {each.after}")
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


def edit_json(edit: "Edit") -> dict[str, object]:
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
