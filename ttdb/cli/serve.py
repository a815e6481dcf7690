"""The command `ttdb serve`."""

import sys
from typing import Annotated

import typer

from ttdb.cli.common import DbOption, connect, note, say


def serve(
    host: Annotated[
        str, typer.Option("--host", metavar="HOST", help="Where to listen. Any but loopback needs a sign-in.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=0, max=65535, help="0 takes any free port. If left out: 8642, if it is free."
        ),
    ] = None,
    db: DbOption = None,
) -> None:
    """Work on the timetable in a browser.

    It prints the address to open, and serves until Ctrl-C. Where there is no database, it makes one.

    \b
    Examples:
      ttdb serve
      ttdb serve --port 9000 --db office.sqlite
    """
    from ttdb.web import server

    def announce(address: str) -> None:
        note("Open this address in a browser. Ctrl-C stops ttdb.")
        say(address)
        sys.stdout.flush()

    with connect(db, create=True) as workspace:
        server.serve(workspace, host, port, announce)
