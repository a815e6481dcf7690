"""The command `ttdb check`."""

import textwrap
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import INCOMPLETE, DbOption, JsonOption, TermOption, connect, print_json, say
from ttdb.cli.report import print_tolerated
from ttdb.model.plurals import counted

if TYPE_CHECKING:
    from ttdb.services.check import CheckReport, Finding

_PROBLEMS_LISTED, _NOTES_LISTED = 10, 3
_ADVICE_WIDTH = 100


def check(
    term: TermOption,
    template: Annotated[
        str | None, typer.Option(metavar="TERM", help="Check for a solve that starts from this earlier term.")
    ] = None,
    rooms_only: Annotated[
        bool, typer.Option("--rooms-only", help="Check for a solve that keeps every time.")
    ] = False,
    in_full: Annotated[bool, typer.Option("--all", help="List everything, however long.")] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find what no schedule can mend in a term's data, and say what to do.

    Nothing is stored. The exit status is 3 if there is any problem, or a conflict is tolerated that nobody
    has accepted. Notes are not problems.

    \b
    Examples:
      ttdb check --term 2031FA
      ttdb check --term 2031FA --all > problems.txt
      ttdb check --term 2031FA --rooms-only          are there rooms enough at the loaded times?
    """
    from ttdb.services import check as service
    from ttdb.services.config import with_options

    with connect(db) as (database, config):
        settings = with_options(config, {"rooms_only": rooms_only or None})
        report = service.check(database, term, settings, template=template)
    if as_json:
        print_json(service.check_json(report))
    else:
        _print_report(report, in_full)
    if report.problems or not all(conflict.accepted for conflict in report.tolerated):
        raise typer.Exit(INCOMPLETE)


def _print_report(report: "CheckReport", in_full: bool) -> None:
    problems = counted(len(report.problems), "problem") if report.problems else "no problems found"
    others = {"note": len(report.notes), "tolerated conflict": len(report.tolerated)}
    parts = [problems, *(counted(count, name) for name, count in others.items() if count)]
    say(f"{report.term}: {', '.join(parts)}.")
    _print_groups("Problem", report.problems, None if in_full else _PROBLEMS_LISTED)
    _print_groups("Note", report.notes, None if in_full else _NOTES_LISTED)
    print_tolerated(report.tolerated, None if in_full else _PROBLEMS_LISTED)
    if report.problems:
        say("\nMend the files and load them again, or solve as it is: `ttdb solve` places all that it can.")


def _print_groups(label: str, findings: Sequence["Finding"], limit: int | None) -> None:
    from ttdb.services.check import KINDS

    for kind, group in groupby(findings, key=lambda finding: finding.kind):
        messages = [finding.message for finding in group]
        count = f" ({len(messages):,})" if len(messages) > 1 else ""
        say(f"\n{label}: {KINDS[kind].heading}{count}")
        for message in messages[:limit]:
            say(f"  - {' '.join(message.splitlines())}")
        if limit and len(messages) > limit:
            say(f"  - and {len(messages) - limit:,} more, which --all lists")
        say(textwrap.indent(textwrap.fill(KINDS[kind].advice, _ADVICE_WIDTH), "  "))
