"""`ttdb rollover`."""

from datetime import datetime
from typing import Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, connect, print_json, say, warn
from ttdb.model.plurals import counted

_COUNTS = ("sections", "meetings", "rooms", "professors")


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
    from ttdb.services import rollover as job

    database, _ = connect(db, create=False)
    with database:
        report = job.rollover(database, source, code, start=start.date() if start else None)
    term = report.term
    counts = {name: len(getattr(term, name)) for name in _COUNTS}
    for warning in report.warnings:
        warn(warning)
    if as_json:
        origin = {"template": source, "template_version": report.template_version}
        dates = {"start_date": term.start_date, "end_date": term.end_date}
        demand = {"students": len(term.students), "requests": len(term.requests)}
        print_json({"term": code, **origin, **dates, **counts, **demand, "warnings": report.warnings})
        return
    say(f"{code}: {', '.join(counted(count, name.removesuffix('s')) for name, count in counts.items())}.")
    say(f"It runs from {term.start_date:%A %Y-%m-%d} to {term.end_date:%A %Y-%m-%d}.")
    if report.template_version:
        say(f"It starts from the schedule of {source}, now version {report.template_version}.")
    if term.requests:
        requests = counted(len(term.requests), "anonymous request")
        say(f"Until you load real ones, it has {requests}, from the enrollments of {source}.")
    say("\nNext, load what has changed, check and solve. `ttdb export --format term` gives tables to edit.")
