"""The commands `ttdb versions`, `ttdb show` and `ttdb diff`."""

from typing import TYPE_CHECKING, Annotated

import typer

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
from ttdb.cli.report import print_version
from ttdb.model.plurals import counted

if TYPE_CHECKING:
    from ttdb.model.changes import ChangeKind
    from ttdb.services.versions import Difference

_CHANGES: dict["ChangeKind", str] = {
    "time": "new time",
    "room": "new room",
    "dates": "new dates",
    "added": "newly placed",
    "dropped": "no longer placed",
}


def versions(term: TermOption, db: DbOption = None, as_json: JsonOption = False) -> None:
    """List a term's stored schedules.

    \b
    Example:
      ttdb versions --term 2031FA
    """
    from ttdb.services import versions as service

    with connect(db) as (database, _):
        found = service.versions(database, term)
    if as_json:
        print_json({"term": term, "versions": [service.summary_json(info) for info in found]})
    elif not found:
        say(f"{term} has no schedule yet. Make one with `ttdb solve`.")
    else:
        figures = ["Placed", "Requests met", "Broken rules", "Cost"]
        rows = [
            (
                info.number,
                f"{info.created_at.astimezone():%Y-%m-%d %H:%M}",
                info.provenance.origin + (f" from {parent}" if (parent := info.provenance.parent) else ""),
                f"{info.placed:,}/{info.meetings:,}",
                f"{info.requests_met:,}/{info.requests:,}",
                f"{info.hard:,}",
                f"{info.cost:,}",
                "published" if info.is_published else "",
            )
            for info in found
        ]
        print_table(["Version", "Made", "Origin", *figures, ""], rows, right=["Version", *figures])


def show(
    term: TermOption, version: VersionOption = None, db: DbOption = None, as_json: JsonOption = False
) -> None:
    """Say how good a stored schedule is, and what it leaves undone.

    \b
    Examples:
      ttdb show --term 2031FA
      ttdb show --term 2031FA --version 2 --json
    """
    from ttdb.services import versions as service

    with connect(db) as (database, _):
        report = service.show(database, term, version)
    if as_json:
        print_json(service.version_json(report))
    else:
        print_version(report, in_full=True)


def diff(
    first: Annotated[int, typer.Argument(metavar="A", help="The earlier version's number.")],
    second: Annotated[int, typer.Argument(metavar="B", help="The later version's number.")],
    term: TermOption,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say what changed between two versions, and for whom.

    \b
    Example:
      ttdb diff 1 2 --term 2031FA
    """
    from ttdb.services import versions as service

    with connect(db) as (database, _):
        difference = service.diff(database, term, first, second)
    if as_json:
        print_json(service.difference_json(difference))
    else:
        _print_difference(difference)


def _print_difference(difference: "Difference") -> None:
    before, after, changes = difference.before, difference.after, difference.changes
    if changes.meetings:
        rows = [
            (key, words, changes.meetings[key].before, changes.meetings[key].after)
            for kind, words in _CHANGES.items()
            for key in changes.of_kind(kind)
        ]
        print_table(["Class", "Change", f"Version {before.number}", f"Version {after.number}"], rows)
        say()
    if changes.dates:
        print_occurrence_changes(changes.dates, f"Version {before.number}", f"Version {after.number}")
        say()
    names = dict.fromkeys([*after.breakdown, *before.breakdown])
    costs = [(name, before.breakdown.get(name, 0), after.breakdown.get(name, 0)) for name in names]
    same = sum(old for _, old, new in costs if old == new)
    costs = [row for row in costs if row[1] != row[2]]
    costs += [("the rest", same, same)] if costs and same else []
    costs.append(("total", before.cost, after.cost))
    figures = [f"Version {before.number}", f"Version {after.number}", "Change"]
    cells = [(name, f"{old:,}", f"{new:,}", f"{new - old:+,}") for name, old, new in costs]
    print_table(["Cost of", *figures], cells, right=figures)

    counts = [f"{len(keys):,} {words}" for kind, words in _CHANGES.items() if (keys := changes.of_kind(kind))]
    say(f"\nMeetings changed: {', '.join(counts) or 'none'}.")
    if changes.dates:
        say(f"Single dates changed: {len(changes.dates):,}.")
    people = counted(len(changes.professors), "professor"), counted(len(changes.students), "student")
    say(f"Affected: {' and '.join(people)}.{' --json lists them.' if changes else ''}")
