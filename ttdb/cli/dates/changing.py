"""`ttdb cancel` and `ttdb restore`."""

from typing import Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, TermOption, VersionOption, connect
from ttdb.cli.edit.dated import OnOption, OptionalOn, print_date_edit
from ttdb.cli.edit.moving import Classes


def cancel(
    classes: Classes,
    on: OnOption,
    term: TermOption,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Cancel a class on one date or a range, and store the result as a new version.

    The weekly meeting stays, and later loads and solves keep the cancellation. `ttdb restore` undoes it.

    \b
    Examples:
      ttdb cancel "CHEM 101/01" --on 2031-10-14 --term 2031FA
      ttdb cancel "CHEM 101/01" "CHEM 210/01" --on 2031-10-13..2031-10-17 --term 2031FA
    """
    from ttdb.services.dates import change as service

    with connect(db) as (database, config):
        edit = service.cancel_dates(database, term, classes, on, config, version=version)
    print_date_edit(edit, db, as_json)


def restore(
    classes: Classes,
    term: TermOption,
    on: OptionalOn = None,
    force: Annotated[bool, typer.Option("--force", help="Even if the place has since been taken.")] = False,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Undo `cancel` or `move --on`: put dates of a class back at its weekly time and room.

    \b
    Examples:
      ttdb restore "CHEM 101/01" --on 2031-10-14 --term 2031FA
      ttdb restore "CHEM 101/01" --term 2031FA          every date that was changed
    """
    from ttdb.services.dates import change as service

    with connect(db) as (database, config):
        edit = service.restore_dates(database, term, classes, on, config, force=force, version=version)
    print_date_edit(edit, db, as_json)
