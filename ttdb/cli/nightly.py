"""The command `ttdb nightly`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, locate, print_json, say, warn


def nightly(
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The settings. If left out: ttdb.toml.")
    ] = None,
    term: Annotated[
        str | None, typer.Option("--term", metavar="TERM", help="Run only this one of its terms.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Load the sources even if they look half copied.")
    ] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load, check, repair and publish each term of ttdb.toml, unattended.

    It does nothing for a term whose data and settings are unchanged and whose schedule is complete. The exit
    status is that of the term that fared worst.

    \b
    The least that ttdb.toml needs:
      [[nightly.terms]]
      term = "2031FA"
      sources = ["fall2031"]

    \b
    Examples:
      ttdb nightly --config /srv/timetable/ttdb.toml
      ttdb nightly --term 2031FA --force             the sources have shrunk on purpose
    """
    from ttdb.services.nightly import run as service

    location, settings = locate(db, config)
    report = service.nightly(location, settings, term=term, force=force)
    warn(*report.warnings)
    if as_json:
        print_json({"terms": [asdict(each) | {"status": each.status} for each in report.terms]})
    else:
        for each in report.terms:
            say(f"{each.term}: {each.outcome}")
            for line in each.summary:
                say(f"  {line}")
        if any(each.outcome != "unchanged" for each in report.terms):
            say(f"The log is {settings.nightly.log}.")
    raise typer.Exit(report.status)
