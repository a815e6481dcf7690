"""The commands `ttdb db upgrade`, `backup` and `prune`."""

from dataclasses import asdict
from typing import Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, connect, locate, print_json, say
from ttdb.model.plurals import counted

db = typer.Typer(help="Upgrade, back up or prune the database.", no_args_is_help=True, rich_markup_mode=None)


@db.command()
def upgrade(db: DbOption = None, as_json: JsonOption = False) -> None:
    """Bring a database from an older ttdb up to date.

    A SQLite file is backed up first. The upgrade happens whole or not at all.
    """
    from ttdb.services import maintenance

    report = maintenance.upgrade(locate(db)[0])
    if as_json:
        print_json(report._asdict())
    elif not report.upgraded:
        say(f"{report.database} is up to date.")
    else:
        backup = f" The old one is in {report.backup}." if report.backup else ""
        say(f"Upgraded {report.database}.{backup}")


@db.command()
def backup(
    to: Annotated[
        str | None,
        typer.Option(
            "--to",
            metavar="PATH|URL",
            help="A new SQLite file or an empty PostgreSQL database. If left out: a file named by the time.",
        ),
    ] = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Copy the whole database, even while it is in use.

    The copy is a database like any other, so name it with --db to use it.

    \b
    Examples:
      ttdb db backup
      ttdb db backup --to postgresql://ttdb@localhost/timetable
    """
    from ttdb.services import maintenance

    with connect(db) as (database, _):
        copy = maintenance.back_up(database, to)
    if as_json:
        print_json({"database": str(database.location), "backup": copy})
    else:
        say(f"Copied {database.location} to {copy}.")
        say("To work in the copy, name it with --db, or as db in ttdb.toml.")


@db.command()
def prune(
    keep: Annotated[
        int,
        typer.Option("--keep", metavar="N", min=1, help="How many of each term's newest versions to keep."),
    ] = 10,
    term: Annotated[
        str | None, typer.Option("--term", metavar="TERM", help="Only this term. If left out: all.")
    ] = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Delete old versions that were never published and are no kept version's template.

    \b
    Example:
      ttdb db prune --keep 5
    """
    from ttdb.services import maintenance

    with connect(db) as (database, _):
        report = maintenance.prune(database, keep, term)
    if as_json:
        print_json(asdict(report))
        return
    for code, removed in report.removed.items():
        say(f"{code}: removed {counted(len(removed), 'version')}, kept {len(report.kept[code])}.")
    if not report.removed:
        say("The database has no terms.")
