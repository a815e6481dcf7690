"""The options and the report that changes to single dates share."""

from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import print_json, print_table, say, warn
from ttdb.cli.edit.wording import command
from ttdb.cli.report import print_commands
from ttdb.model.changes import OccurrenceChange, occurrence_changes_json
from ttdb.model.date_changes import OccurrenceKey
from ttdb.model.plurals import counted

if TYPE_CHECKING:
    from ttdb.services.dates.change import DateEdit

OnOption = Annotated[
    str, typer.Option("--on", metavar="DATE[..DATE]", help="Such as 2031-10-14, or 2031-10-14..2031-10-28.")
]
OptionalOn = Annotated[
    str | None, typer.Option("--on", metavar="DATE[..DATE]", help="Only this date, or this range of dates.")
]
ToOption = Annotated[
    str | None, typer.Option("--to", metavar="DATE", help="With --on: the date on which it is held instead.")
]


def print_occurrence_changes(changes: dict[OccurrenceKey, OccurrenceChange], before: str, after: str) -> None:
    rows = [(key, old or "cancelled", new or "cancelled") for (key, _), (old, new) in changes.items()]
    print_table(["Class", before, after], rows)


def print_date_edit(edit: "DateEdit", db: str | None, as_json: bool) -> None:
    warn(*edit.warnings)
    if as_json:
        print_json(
            {
                "term": edit.after.term,
                "version": edit.after.number,
                "parent": edit.before.number,
                "dates": occurrence_changes_json(edit.changes),
                "conflicts": [conflict.detail for conflict in edit.conflicts],
                "students": edit.students,
                "clashing": edit.clashing,
                "warnings": edit.warnings,
            }
        )
        return
    say(f"{edit.after.term} version {edit.after.number}: dates changed from version {edit.before.number}\n")
    print_occurrence_changes(edit.changes, "Was", "Is")
    if edit.conflicts:
        say("\nIt was done in spite of these:")
        say("\n".join(dict.fromkeys(f"  {conflict.reason} ({conflict.kind})" for conflict in edit.conflicts)))
    if edit.students:
        clash = f", of whom {counted(len(edit.clashing), 'has', 'have')} another class then"
        attend = counted(len(edit.students), "student attends", "students attend")
        say(f"\n{attend}{clash if edit.clashing else ', and none has a new clash'}.")
    say("\nLater loads and solves keep this.")
    site = edit.published.destination if edit.published else "site"
    print_commands(
        [(command(db, edit.after.term, "publish", "--out", site), "show it on the pages and calendars")]
    )
