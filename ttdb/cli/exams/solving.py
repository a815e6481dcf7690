"""The commands `ttdb exams solve` and `matrix`."""

from pathlib import Path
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
    print_table,
    say,
    warn,
)
from ttdb.cli.exams.report import print_report
from ttdb.cli.progress import progress_bar
from ttdb.model.times import clock

Seed = Annotated[int | None, typer.Option(metavar="N", help="Another seed gives another result.")]


def solve(
    term: TermOption,
    matrix: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Give exams the periods that this table gives their classes."),
    ] = None,
    from_version: Annotated[
        int | None,
        typer.Option(
            "--from", metavar="VERSION", help="Repair this exam version for today's data, moving little."
        ),
    ] = None,
    time: Seconds = None,
    moves: MovesOption = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    cluster: ClusterOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find a period and rooms for each exam.

    The result is stored as a new exam version. Ctrl-C stops early and stores the best so far. The exit status
    is 3 if any exam is left unplaced.

    \b
    Examples:
      ttdb exams solve --term 2031FA
      ttdb exams solve --term 2031FA --matrix matrix.csv
      ttdb exams solve --term 2031FA --from 1        mend version 1 after late registrations
    """
    from ttdb.services.config import with_options
    from ttdb.services.exams.solve import solve_exams

    options = {"time": time, "moves": moves, "seed": seed, "workers": workers, "cluster": cluster}
    with connect(db) as (database, config), progress_bar() as draw:
        settings = with_options(config, options, "--").solve
        report = solve_exams(
            database,
            term,
            settings,
            config.exams,
            matrix=matrix,
            from_version=from_version,
            on_progress=draw,
            on_note=note,
        )
    print_report(report, as_json=as_json)
    if report.unplaced:
        raise typer.Exit(INCOMPLETE)


def matrix(
    term: TermOption,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The .csv or .xlsx file to write.")],
    time: Seconds = None,
    moves: MovesOption = None,
    seed: Seed = None,
    workers: WorkerCount = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Propose the table from meeting times to exam periods that gives students the fewest conflicts.

    \b
    Example:
      ttdb exams matrix --term 2031FA --out matrix.csv
    """
    from ttdb.services.config import with_options
    from ttdb.services.exams.solve import propose_matrix

    with connect(db) as (database, config), progress_bar() as draw:
        settings = with_options(
            config, {"time": time, "moves": moves, "seed": seed, "workers": workers}, "--"
        ).solve
        made = propose_matrix(
            database, term, settings, config.exams, out=out, force=force, on_progress=draw, on_note=note
        )
    warn(*made.warnings)
    if as_json:
        print_json({"term": term, "rows": len(made.rows), "files": made.files, "warnings": made.warnings})
        return
    rows = [
        (row.meeting_time, f"{row.exam_day:%a} {row.exam_day} {clock(row.exam_start)}") for row in made.rows
    ]
    print_table(["Class meets", "Exam"], rows)
    say(f"\nWrote it to {out}. To apply it, and see its conflicts, run `ttdb exams solve` with --matrix.")
