"""The command `ttdb rollover`."""

from datetime import datetime
from typing import Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, connect, print_json, say, warn
from ttdb.cli.report import counts_text
from ttdb.model.plurals import counted


def rollover(
    source: Annotated[str, typer.Argument(metavar="FROM", help="The old term's code.")],
    code: Annotated[str, typer.Argument(metavar="TO", help="A code for the new term.")],
    start: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="The new term's first day. If left out: 52 weeks after the old term's.",
        ),
    ] = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Start a new term from an old one.

    It gets the old term's campus, classes, preferences and rules, with dates shifted and the old schedule as
    its template. Until requests are loaded, the old enrollments stand in as anonymous demand.

    \b
    Examples:
      ttdb rollover 2030FA 2031FA
      ttdb rollover 2030FA 2031FA --start 2031-08-25
    """
    from ttdb.services import rollover as service
    from ttdb.services.load_changes import count_rows

    with connect(db) as (database, _):
        report = service.rollover(database, source, code, start=start.date() if start else None)
    warn(*report.warnings)
    if as_json:
        print_json(service.rollover_json(report))
        return
    term, counts = report.term, count_rows(report.term)
    del counts["students"], counts["requests"]
    say(f"{code}: {counts_text(counts)}.")
    say(f"It runs from {term.start_date:%A %Y-%m-%d} to {term.end_date:%A %Y-%m-%d}.")
    if report.template_version:
        say(f"It starts from the schedule of {source}, now version {report.template_version}.")
    if term.requests:
        requests = counted(len(term.requests), "anonymous request")
        say(f"Until you load real ones, it has {requests}, from the enrollments of {source}.")
    say("\nNext, load what has changed, check and solve. `ttdb export --format term` gives tables to edit.")
