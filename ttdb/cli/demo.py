"""The command `ttdb demo`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ttdb.cli.common import INCOMPLETE, JsonOption, db_before_command, note, print_json, say
from ttdb.cli.exams.report import print_report
from ttdb.cli.progress import progress_bar
from ttdb.cli.report import print_commands, print_version
from ttdb.model import shell


def demo(
    folder: Annotated[Path, typer.Option("--dir", metavar="DIR", help="The folder to work in.")] = Path(
        "ttdb-demo"
    ),
    db: Annotated[
        str | None, typer.Option(metavar="PATH|URL", help="An empty database. If left out: a new one in DIR.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Generate a small college, schedule it and publish it.

    Its term folders and ttdb.toml are a starting point for your own. Run again in the same folder, the demo
    keeps your edits to them. It ignores TTDB_DB, and takes --db only for an empty database, so that generated
    students never get among real ones.

    \b
    Example:
      ttdb demo --dir trial
    """
    from ttdb.services import demo as service
    from ttdb.services.versions import version_json

    db = db or db_before_command.get()
    with progress_bar() as draw:
        report = service.demo(folder, db=db, on_note=note, on_progress=draw)
    version = report.solved.version
    if as_json:
        print_json(version_json(version))
    else:
        say()
        print_version(version)
        say()
        print_report(report.finals, as_json=False)
        site, this_year = (folder / service.SITE).resolve(), report.term_folders[-1]
        say("\nWhere to look:")
        say(f"  Timetables          {(site / 'public' / 'index.html').as_uri()}")
        say(f"  Scheduler's view    {(site / 'office' / 'index.html').as_uri()}")
        say(f"  Input files         {this_year}")
        say(f"  Settings            {folder / 'ttdb.toml'}")
        say(f"\nWhat to try next:\n  cd {shell.quote(str(folder))}")
        if db:
            say("Give each command the same --db.")
        elif os.environ.get("TTDB_DB"):
            say(f"  {shell.unset('TTDB_DB')}")
        term, number = f"--term {shell.quote(version.info.term)}", version.info.number
        print_commands(
            [
                ("ttdb serve", "work on it in a browser, at the address that this prints"),
                ('ttdb sql "select * from room_utilization"', "ask the database"),
                (f"ttdb export {term} --format xlsx --out fall.xlsx", "read it in a spreadsheet"),
                (f"ttdb load {this_year.name}", "after deleting a classroom from rooms.csv"),
                (f"ttdb solve {term} --from {number}", "mend the schedule, moving little"),
                (f"ttdb diff {number} {number + 1} {term}", "see what moved"),
            ]
        )
    if version.unplaced:
        raise typer.Exit(INCOMPLETE)
