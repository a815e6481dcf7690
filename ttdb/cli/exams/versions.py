"""The commands `ttdb exams versions`, `show`, `diff` and `export`."""

from dataclasses import asdict
from typing import Annotated

import typer

from ttdb.cli.common import (
    DbOption,
    JsonOption,
    OutOption,
    ReplaceOption,
    TermOption,
    VersionOption,
    connect,
    print_json,
    print_table,
    say,
    warn,
)
from ttdb.cli.exams.report import changes_text, print_report


def versions(term: TermOption, db: DbOption = None, as_json: JsonOption = False) -> None:
    """List a term's exam versions.

    \b
    Example:
      ttdb exams versions --term 2031FA
    """
    from ttdb.services.exams import versions as service

    with connect(db) as (database, _):
        found = service.list_versions(database, term)
    if as_json:
        print_json({"term": term, "versions": list(map(service.info_json, found))})
    elif not found:
        say(f"{term} has no exam timetable yet. Make one with `ttdb exams solve`.")
    else:
        figures = ["Placed", "Two at once", "Three in a day", "Hard", "Cost"]
        rows = [
            (
                each.number,
                each.origin + (f" from {each.parent}" if each.parent else ""),
                *(
                    f"{n:,}"
                    for n in (each.placed, each.two_at_once, each.three_in_a_day, each.hard, each.cost)
                ),
                "published" * each.is_published,
            )
            for each in found
        ]
        print_table(["Version", "Made", *figures, ""], rows, right=figures)


def show(
    term: TermOption, version: VersionOption = None, db: DbOption = None, as_json: JsonOption = False
) -> None:
    """Show how good an exam version is.

    \b
    Example:
      ttdb exams show --term 2031FA
    """
    from ttdb.services.exams import versions as service

    with connect(db) as (database, _):
        report = service.show(database, term, version)
    print_report(report, as_json=as_json, in_full=True)


def diff(
    term: TermOption,
    before: Annotated[int, typer.Argument(metavar="OLD", help="An exam version's number.")],
    after: Annotated[int | None, typer.Argument(metavar="[NEW]", help="If left out: the latest.")] = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the exams whose time or rooms differ between two exam versions.

    \b
    Example:
      ttdb exams diff --term 2031FA 1 2
    """
    from ttdb.services.exams import versions as service

    with connect(db) as (database, _):
        after, changes = service.diff(database, term, before, after)
    if as_json:
        people = {"professors": len(changes.professors), "students": len(changes.students)}
        listed = list(map(service.change_json, changes.exams))
        print_json({"term": term, "before": before, "after": after, "changes": listed, **people})
        return
    say(f"From exam version {before} to {after}: {changes_text(changes)}")
    if changes.exams:
        print_table(["Exam", "Change", "Before", "After"], changes.exams)


def export(
    term: TermOption,
    out: OutOption,
    file_format: Annotated[
        str | None,
        typer.Option(
            "--format", metavar="csv|xlsx|itc2007", help="If left out: xlsx for a .xlsx file, else csv."
        ),
    ] = None,
    version: VersionOption = None,
    force: ReplaceOption = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write an exam version as files.

    \b
      csv      a folder with exams.csv, seats.csv and makeups.csv
      xlsx     a workbook of the same, with titles, classes and professors
      itc2007  a solution to a loaded ITC 2007 problem

    \b
    Example:
      ttdb exams export --term 2031FA --out finals.xlsx
    """
    from ttdb.services.exams import versions as service

    with connect(db) as (database, _):
        done = service.export(database, term, file_format, out, version=version, force=force)
    warn(*done.warnings)
    if as_json:
        print_json(asdict(done))
    else:
        say(f"Wrote {term} exam version {done.version} to {out}.")
