"""The commands `ttdb term list`, `copy`, `rename`, `revert` and `delete`."""

import sys
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, connect, note, print_json, print_table, say, warn
from ttdb.model.errors import InputError, TtdbError
from ttdb.model.plurals import counted

if TYPE_CHECKING:
    from ttdb.services.terms import Deletion

term = typer.Typer(
    help="List, copy, rename, revert or delete terms.", no_args_is_help=True, rich_markup_mode=None
)

CodeArgument = Annotated[str, typer.Argument(metavar="TERM", help="The term's code.")]
FromArgument = Annotated[str, typer.Argument(metavar="FROM", help="The term's code.")]
ToArgument = Annotated[str, typer.Argument(metavar="TO", help="A code that no term has.")]


@term.command("list")
def list_terms(db: DbOption = None, as_json: JsonOption = False) -> None:
    """List the terms in the database.

    \b
    Example:
      ttdb term list
    """
    from ttdb.services import terms

    with connect(db) as (database, _):
        found = terms.list_terms(database)
    if as_json:
        print_json({"terms": [asdict(each) for each in found]})
    elif not found:
        say("The database has no terms. Load one with `ttdb load`.")
    else:
        figures = ["Sections", "Versions", "Published"]
        rows = [
            (t.term, t.start_date, t.end_date, f"{t.sections:,}", t.versions, t.published, t.copy_of, t.name)
            for t in found
        ]
        print_table(["Term", "From", "To", *figures, "Copy of", "Name"], rows, right=figures)


@term.command()
def copy(code: FromArgument, new_code: ToArgument, db: DbOption = None, as_json: JsonOption = False) -> None:
    """Copy a term with all its versions, to try something out. The copy is not published.

    \b
    Example:
      ttdb term copy 2031FA WHATIF
    """
    from ttdb.services import terms

    with connect(db) as (database, _):
        made = terms.copy(database, code, new_code)
    if as_json:
        print_json(asdict(made))
    else:
        say(f"Copied {code} to {new_code}, with {counted(made.versions, 'version')}. It is not published.")


@term.command()
def rename(
    code: FromArgument, new_code: ToArgument, db: DbOption = None, as_json: JsonOption = False
) -> None:
    """Give a term another code. If it is published, its pages and students' links get new addresses.

    \b
    Example:
      ttdb term rename 2013FA 2031FA
    """
    from ttdb.services import terms

    with connect(db) as (database, config):
        report = terms.rename(database, code, new_code, config)
    warn(*report.warnings)
    if as_json:
        print_json(asdict(report))
    else:
        say(f"{code} is now {new_code}.")
        for folder in report.sites:
            say(f"Its pages in {folder} were moved.")


@term.command()
def revert(
    code: CodeArgument,
    version: Annotated[int, typer.Option("--version", metavar="N", help="The version to go back to.")],
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Bring back the data and schedule of a version, as a new version.

    \b
    Example:
      ttdb term revert 2031FA --version 3
    """
    from ttdb.services import terms
    from ttdb.services.load_changes import describe_changes

    with connect(db) as (database, config):
        report = terms.revert(database, code, version, config)
    warn(*report.warnings)
    if as_json:
        print_json(asdict(report) | {"changes": {name: c._asdict() for name, c in report.changes.items()}})
    else:
        say(f"Version {report.version} of {code} has the data and schedule of version {report.parent}.")
        for line in describe_changes(report.changes):
            say(f"  {line}")


@term.command()
def delete(
    code: CodeArgument,
    yes: Annotated[bool, typer.Option("--yes", help="Don't ask first.")] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Delete a term, its versions and its published pages, for good.

    \b
    Examples:
      ttdb term delete 2013FA
      ttdb term delete WHATIF --yes
    """
    from ttdb.services import terms

    with connect(db) as (database, config):
        if not yes:
            _confirm(terms.plan_deletion(database, code, config))
        done = terms.delete(database, code, config)
    warn(*done.warnings)
    if as_json:
        print_json(asdict(done))
    else:
        say("\n".join([f"Deleted {code} and its {counted(done.versions, 'version')}.", *_effects(done)]))


def _confirm(plan: "Deletion") -> None:
    what = f"This deletes {plan.term} and its {counted(plan.versions, 'version')} for good."
    note("\n".join([what, *_effects(plan)]))
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError("Nothing was deleted, since there is no terminal to ask in. To go ahead, add --yes.")
    note("Delete it? Type yes or no.")
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise TtdbError("Nothing was deleted.")


def _effects(deletion: "Deletion") -> Iterator[str]:
    yield from (f"  Its pages go from {folder}." for folder in deletion.sites)
    yield from (f"  {code} loses its template." for code in deletion.template_of)
    yield from (f"  Rooms of {code} get their capacities inferred again." for code in deletion.inferred_again)
