"""The command `ttdb compare`."""

from pathlib import Path
from typing import Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, TermOption, connect, note, print_json, print_table, say
from ttdb.model.plurals import percent

_SECONDS = 10.0


def compare(
    term: TermOption,
    template: Annotated[
        str | None, typer.Option(metavar="TERM", help="Count what is kept of this earlier term's schedule.")
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="How many times to run each method.")] = 3,
    time: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="How long each run searches. If left out: 10.")
    ] = None,
    moves: Annotated[
        int | None, typer.Option(metavar="N", help="Give each run N moves instead, for repeatable results.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The report.")] = Path("comparison.html"),
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Try all eight methods of search on a term, and write a report.

    No version is stored. The runs go one after another, so it takes about seven times --seeds times --time.
    Ctrl-C stops early and reports the runs that have finished.

    \b
    Examples:
      ttdb compare --term 2031FA                            about four minutes
      ttdb compare --term 2031FA --seeds 10 --time 60       ten runs of each, as in the paper
    """
    from ttdb.services import compare as service
    from ttdb.services.config import with_options

    budget = {"time": _SECONDS if time is None and moves is None else time, "moves": moves}
    with connect(db) as (database, config):
        settings = with_options(config, budget, "--")
        report = service.compare(
            database, term, settings, out, seeds=seeds, template=template, site=config.site, on_note=note
        )
    if report.interrupted:
        note("Stopped early. The report has the runs that had finished.")
    if as_json:
        print_json(service.compare_json(report))
        return
    comparison = report.comparison
    header = ["Method", "Placed", "Highest", "Lowest", "Requests met", "Cost", "First complete"]
    rows = [
        [
            result.contender,
            *(percent(placed, comparison.meetings) for placed in result.placed),
            percent(result.requests_met.average, comparison.requests),
            f"{result.cost.average:,.0f}",
            result.time_to_complete,
        ]
        for result in comparison.outcomes
    ]
    print_table(header, rows, right=header[1:])
    say(f"\nLowest average cost: {str(comparison.best.contender).lower()}. The report is {report.page}")
