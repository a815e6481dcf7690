"""The command `ttdb solve`."""

from typing import Annotated

import typer

from ttdb.cli.common import (
    INCOMPLETE,
    ClusterOption,
    DbOption,
    JsonOption,
    MovesOption,
    Seconds,
    TermOption,
    WorkerCount,
    connect,
    note,
    print_json,
    say,
    warn,
)
from ttdb.cli.progress import progress_bar
from ttdb.cli.report import print_next_steps, print_version


def solve(
    term: TermOption,
    template: Annotated[
        str | None,
        typer.Option(metavar="TERM", help="Keep what can be kept of this earlier term's schedule."),
    ] = None,
    from_version: Annotated[
        int | None,
        typer.Option(
            "--from", metavar="VERSION", help="Repair this version for today's data, moving little."
        ),
    ] = None,
    project_demand: Annotated[
        bool, typer.Option("--project-demand", help="Expect students to take what the template's took.")
    ] = False,
    rooms_only: Annotated[
        bool, typer.Option("--rooms-only", help="Keep every time; assign only rooms.")
    ] = False,
    fresh: Annotated[
        bool,
        typer.Option("--fresh", help="Plan anew: disregard the loaded times and rooms, other than pins."),
    ] = False,
    time: Seconds = None,
    moves: MovesOption = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Another seed gives another schedule.")
    ] = None,
    workers: WorkerCount = None,
    cluster: ClusterOption = None,
    method: Annotated[
        str | None, typer.Option(metavar="anneal|rules|mean-field", help="How to search.")
    ] = None,
    cooling: Annotated[
        str | None, typer.Option(metavar="geometric|adaptive|reheat", help="How annealing cools.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="rules|random", help="`random` ignores every earlier placement.")
    ] = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find times and rooms for classes, and seats for students.

    The result is stored as a new version. Ctrl-C stops early and stores the best so far. A search that was
    killed goes on from its checkpoint when it is run again. The exit status is 3 if any meeting is left
    unplaced, or a conflict is tolerated that nobody has accepted.

    \b
    Examples:
      ttdb solve --term 2031FA --template 2030FA     start from last year
      ttdb solve --term 2031FA --time 3600           search for an hour
      ttdb solve --term 2031FA --from 2              mend version 2 after the data changed
      ttdb solve --term 2031FA --rooms-only          keep the loaded times
      ttdb solve --term 2031FA --fresh               let any class move, for a better schedule
    """
    from ttdb.services import solve as service
    from ttdb.services.config import with_options
    from ttdb.services.load_changes import describe_source_changes
    from ttdb.services.versions import version_json

    options = {"time": time, "moves": moves, "seed": seed, "workers": workers, "cluster": cluster}
    options |= {"method": method, "cooling": cooling, "start": start, "rooms_only": rooms_only or None}
    options |= {"fresh": fresh or None}
    with connect(db) as (database, config), progress_bar() as draw:
        settings = with_options(config, options, "--")
        report = service.solve(
            database,
            term,
            settings,
            template=template,
            from_version=from_version,
            project_demand=project_demand,
            on_progress=draw,
            on_note=note,
        )
    warn(*report.warnings)
    if report.interrupted:
        note("Stopped early. The best schedule so far is stored.")
    if as_json:
        print_json(version_json(report.version))
    else:
        print_version(report.version)
        if report.source.count:
            say(f"\nChanged in the source since version {from_version}:")
            say("\n".join(f"  {line}" for line in describe_source_changes(report.source)))
        print_next_steps(report.version, db)
    if report.version.unplaced or report.version.info.unaccepted or report.stranded:
        raise typer.Exit(INCOMPLETE)
