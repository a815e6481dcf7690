"""The command `ttdb load`."""

from collections.abc import Iterable, Iterator
from glob import glob
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import INCOMPLETE, DbOption, JsonOption, connect, locate, print_json, say, warn
from ttdb.cli.report import counts_text
from ttdb.model.plurals import counted

if TYPE_CHECKING:
    from ttdb.services.load import LoadReport
    from ttdb.services.readings import TableReading


def load(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH...", help="Term folders, exports, single tables, query:NAME or ITC 2019 files."
        ),
    ],
    term: Annotated[
        str | None,
        typer.Option("--term", metavar="TERM", help="The term's code, if the files don't give it."),
    ] = None,
    mapping: Annotated[
        Path | None, typer.Option("--map", metavar="FILE", help="A mapping that says what the columns are.")
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Store nothing. Print how each column is understood, as a mapping."),
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Load even if most of the term would be retired.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse an export that has any unreadable cell.")
    ] = False,
    add: Annotated[bool, typer.Option("--add", help="Keep each table's other rows.")] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load a term's classes, rooms, students and the rest from files.

    Each table that is loaded replaces the term's own, and the others stay. If there is any error, all are
    listed and nothing is stored. A few unreadable cells of an export are passed over, and the exit status
    is then 3.

    \b
    Examples:
      ttdb load fall2031
      ttdb load schedule.xlsx rooms.csv --term 2031FA
      ttdb load requests.csv --term 2031FA
      ttdb load more-preferences.csv --term 2031FA --add
      ttdb load schedule.xlsx --term 2031FA --dry-run > mapping.toml
    """
    from ttdb.services import load as service
    from ttdb.services.workspace import trial_workspace

    with trial_workspace(*locate(db)) if dry_run else connect(db, create=True) as (database, config):
        try:
            report = service.load(
                database,
                [file for path in paths for file in _matching(path)],
                term=term,
                mapping=mapping,
                dry_run=dry_run,
                force=force,
                strict=strict,
                add=add,
                settings=config,
                queries=config.queries,
            )
        except service.MisreadError as error:
            if dry_run and not as_json:
                say(_as_mapping(_account(error.readings), error.mapping))
            elif not as_json and (account := list(_account(error.readings))):
                say("\n".join(account))
            raise
    warn(*report.warnings)
    if as_json:
        changes = {table: change._asdict() for table, change in report.changes.items()}
        values = service.load_json(report) | {"inferred": report.inferred, "changes": changes}
        print_json(values | ({"mapping": report.mapping} if dry_run else {}))
    elif dry_run:
        say(_as_mapping(_summary(report), report.mapping))
    else:
        say("\n".join(_summary(report)))
    if report.unreadable:
        raise typer.Exit(INCOMPLETE)


def _as_mapping(summary: Iterable[str], mapping: str) -> str:
    """A dry run's output. The summary is in comments, so that the whole is a mapping file."""
    lines = "\n".join(["A dry run: nothing was stored.", *summary]).splitlines()
    return "".join(f"# {line}\n" for line in lines) + f"\n{mapping}".rstrip()


def _account(readings: list["TableReading"]) -> Iterator[str]:
    from ttdb.services.readings import describe

    for reading in readings:
        if not (reading.is_native and reading.is_recognised):
            yield from describe(reading)


def _summary(report: "LoadReport") -> Iterator[str]:
    from ttdb.services.context import repair_command
    from ttdb.services.load_changes import describe_changes, describe_source_changes

    yield f"{report.term}: {counts_text(report.counts)}."
    yield from _account(report.readings)
    if not (report.changes or report.imported or report.imported_exams):
        yield "Nothing has changed."
        return
    if report.inferred:
        yield "Inferred:"
        yield from (f"  {line}" for line in report.inferred)
    if report.changes and not report.is_new:
        yield "Changes:"
        yield from (f"  {line}" for line in describe_changes(report.changes))
        yield from (f"  {line}" for line in describe_source_changes(report.source))
    for info in report.imported:
        merged = (
            f", with ttdb's own changes from version {info.provenance.parent}"
            if info.provenance.parent
            else ""
        )
        broken = (
            f", and {counted(info.hard, 'hard rule')} broken, which `ttdb check` lists" if info.hard else ""
        )
        yield (
            f"Version {info.number} is the schedule as loaded{merged}: {info.placed:,} of "
            f"{counted(info.meetings, 'meeting')} placed{broken}."
        )
    for exams in report.imported_exams:
        broken = counted(exams.hard, "hard rule")
        yield f"Exam version {exams.number} is the solution: it costs {exams.cost:,}, with {broken} broken."
    if report.outdated:
        repair = repair_command(report.term, report.outdated)
        yield f"Version {report.outdated} was made from the earlier data. {repair} brings it up to date."


def _matching(path: Path) -> list[Path]:
    """The files of a pattern such as *.csv, which Windows' shells leave to the program."""
    found = [] if path.exists() else glob(str(path.expanduser()))  # noqa: PTH207
    # Excel keeps a hidden ~$NAME.xlsx beside a workbook that is open.
    return sorted(file for file in map(Path, found) if not file.name.startswith("~$")) or [path]
