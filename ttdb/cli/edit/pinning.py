"""`ttdb pin` and `ttdb unpin`."""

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
from ttdb.cli.edit.moving import Classes, Force, Rooms, Times, destinations_of, edit_json, print_edit
from ttdb.cli.edit.wording import (
    command,
    names,
    pin_text,
)
from ttdb.cli.report import print_commands
from ttdb.model.schedule import place_json

if TYPE_CHECKING:
    from ttdb.services.pin import PinChange, PinReport


class OnlyPart(StrEnum):
    time = "time"
    room = "room"


Only = Annotated[
    OnlyPart | None, typer.Option("--only", metavar="time|room", help="Just the time, or just the room.")
]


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

    destinations = destinations_of(classes, times, rooms)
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
        about = edit_json(edit) if edit else {"term": term, "version": None, "warnings": []}
        print_json(about | {"pins": pins, "problems": report.problems})
    else:
        say("\n".join(lines))
        if edit:
            print_edit(edit)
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
