"""`ttdb load`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, connect, locate, print_json, say, warn
from ttdb.model.plurals import counted

if TYPE_CHECKING:
    from ttdb.services.load import LoadReport

_COUNTS = ("sections", "meetings", "rooms", "professors", "students", "requests")


def load(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Term folders, exports, single tables or ITC 2019 files."),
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
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load a term's classes, rooms, students and the rest from files.

    Each table that is loaded replaces the term's own, and the others stay. If there is any error, all are
    listed and nothing is stored.

    \b
    Examples:
      ttdb load fall2031
      ttdb load schedule.xlsx rooms.csv --term 2031FA
      ttdb load requests.csv --term 2031FA
      ttdb load schedule.xlsx --term 2031FA --dry-run > mapping.toml
    """
    from ttdb.services import load as job

    with _location(db, dry_run) as location:
        database, config = connect(location)
        with database:
            try:
                report = job.load(
                    database, paths, term=term, mapping=mapping, dry_run=dry_run, force=force, settings=config
                )
            except job.MisreadError as error:
                if dry_run and not as_json:
                    say(error.mapping)
                raise
    for warning in report.warnings:
        warn(warning)
    if as_json:
        print_json(_as_json(report, dry_run))
    elif dry_run:
        # As comments, so that the whole output is a mapping file.
        lines = ["A dry run: nothing was stored.", *"\n".join(_summary(report)).splitlines()]
        say("".join(f"# {line}\n" for line in lines) + f"\n{report.mapping}".rstrip())
    else:
        say("\n".join(_summary(report)))


@contextmanager
def _location(db: str | None, dry_run: bool) -> Iterator[str | None]:
    """A dry run leaves no new database behind."""
    location, _ = locate(db)
    if dry_run and "://" not in location and not Path(location).exists():
        with TemporaryDirectory() as folder:
            yield str(Path(folder) / "empty.sqlite")
    else:
        yield db


def _as_json(report: "LoadReport", dry_run: bool) -> dict[str, object]:
    values = {name: getattr(report, name) for name in ("term", *_COUNTS, "version", "warnings", "inferred")}
    values["changes"] = {table: change._asdict() for table, change in report.changes.items()}
    return values | ({"mapping": report.mapping} if dry_run else {})


def _summary(report: "LoadReport") -> Iterator[str]:
    from ttdb.services.context import repair_command

    counts = (counted(getattr(report, name), name.removesuffix("s")) for name in _COUNTS)
    yield f"{report.term}: {', '.join(counts)}."
    if not report.changes and not report.imported:
        yield "Nothing has changed."
        return
    if report.inferred:
        yield "Inferred:"
        yield from (f"  {line}" for line in report.inferred)
    if report.changes and not report.is_new:
        yield "Changes:"
        for table, change in report.changes.items():
            parts = (f"{count:,} {what}" for what, count in change._asdict().items() if count)
            yield f"  {table.replace('_', ' ')}: {', '.join(parts)}"
    for info in report.imported:
        broken = (
            f", and {counted(info.hard, 'hard rule')} broken, which `ttdb check` lists" if info.hard else ""
        )
        yield (
            f"Version {info.number} is the schedule as loaded: {info.placed:,} of "
            f"{counted(info.meetings, 'meeting')} placed{broken}."
        )
    if report.outdated:
        repair = repair_command(report.term, report.outdated)
        yield f"Version {report.outdated} was made from the earlier data. {repair} brings it up to date."
