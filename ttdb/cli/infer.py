"""The command `ttdb infer`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, TermOption, connect, print_json, print_table, say
from ttdb.model.plurals import counted, some

if TYPE_CHECKING:
    from ttdb.services.infer import InferenceReport


def infer(
    term: TermOption,
    template: Annotated[
        str | None, typer.Option(metavar="TERM", help="Learn from this earlier term too.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write it to this folder or .xlsx file, to be loaded.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the files that are there.")] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show where ttdb takes each subject to belong, from the rooms that it has had.

    A solve goes by this when it chooses a room. To correct it, write it out, edit the tables and load them:
    stated data wins. A term with no rooms is given the template's.

    \b
    Examples:
      ttdb infer --term 2031FA --template 2030FA
      ttdb infer --term 2031FA --template 2030FA --out inferred
    """
    from ttdb.services import infer as service

    with connect(db) as (database, config):
        report = service.infer(database, term, config, template=template, out=out, force=force)
    if as_json:
        print_json(service.inference_json(report))
    else:
        _print_report(report)


def _print_report(report: "InferenceReport") -> None:
    found, also = report.inferred, f" and those of {report.template}" if report.template else ""
    known = {"subject": found.subjects, "course": found.courses, "professor": found.professors}
    counts = ", ".join(counted(len(each), name) for name, each in known.items())
    say(f"{report.term}: the buildings of {counts}, from its own rooms{also}.")
    if found.subjects:
        say()
        rows = [(code, some(used)) for code, used in found.subjects.items()]
        print_table(["Subject", "Teaches in, most often first"], rows, indent=2)
    if special := sorted(found.owners.keys() | found.types.keys()):
        say()
        rooms = [(str(key), found.types.get(key, ""), found.owners.get(key, "")) for key in special]
        print_table(["Room", "Seems to be a", "Used only by"], rooms, indent=2)
    if report.files:
        say(f"\nWrote {', '.join(map(str, report.files))}. Once they are loaded, they are stated data.")
    else:
        say("\n--out writes all of it as tables, which you can correct and load.")
