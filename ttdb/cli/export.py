"""The command `ttdb export`."""

from dataclasses import asdict
from typing import Annotated

import typer

from ttdb.cli.common import (
    INCOMPLETE,
    DbOption,
    JsonOption,
    OutOption,
    ReplaceOption,
    TermOption,
    VersionOption,
    connect,
    print_json,
    say,
    warn,
)
from ttdb.model.keys import MeetingKey
from ttdb.model.plurals import counted


def export(
    term: TermOption,
    out: OutOption,
    file_format: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="csv|xlsx|itc2019|term|changes|source",
            help="If left out: xlsx, for a .xlsx file.",
        ),
    ] = None,
    version: VersionOption = None,
    force: ReplaceOption = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a schedule, or a term's data, as files.

    \b
      csv      a folder with placements.csv and enrollments.csv
      xlsx     a workbook of the same, with titles, names and unmet requests
      itc2019  a solution to a loaded ITC 2019 problem
      term     the term's data, as a folder or workbook that `ttdb load` reads
      changes  a .csv or .xlsx list of what the student system must change, and why
      source   the export that was loaded, with only the changed cells rewritten

    \b
    Examples:
      ttdb export --term 2031FA --out schedule.xlsx
      ttdb export --term 2031FA --version 2 --format csv --out out
      ttdb export --term 2031FA --format term --out fall2031-copy
    """
    from ttdb.services import export as service

    with connect(db) as (database, _):
        report = service.export(database, term, file_format, out, version=version, force=force)
    warn(*report.warnings)
    if as_json:
        print_json(asdict(report))
    else:
        where = " and ".join(map(str, report.files)) if len(report.files) <= 2 else out
        say(f"Wrote {term} {f'version {report.version}' if report.version else 'as it is now'} to {where}.")
        if report.changed is not None:
            say(f"It has a new time or room for {counted(report.changed, 'meeting')}.")
        if report.not_written:
            say(f"Left as the source has them, and so to be seen to by hand ({len(report.not_written):,}):")
        for each in report.not_written:
            key = MeetingKey(each.course, each.section, each.meeting)
            say(f"  {key}{f' ({each.class_id})' if each.class_id else ''}: {each.reason}.")
    if report.not_written:
        raise typer.Exit(INCOMPLETE)
