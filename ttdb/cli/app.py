"""The list of commands. Each is a plain function, whose docstring is its help."""

from typing import Annotated

import typer

from ttdb.cli import (
    check,
    common,
    compare,
    database,
    dates,
    demo,
    edit,
    exams,
    export,
    infer,
    load,
    nightly,
    publish,
    rollover,
    serve,
    solve,
    sql,
    term,
    versions,
)
from ttdb.services import release_number

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    # Plain help, so a paragraph that starts with \b keeps its lines.
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_release(wanted: bool) -> None:
    if wanted:
        common.say(f"ttdb {release_number()}")
        raise typer.Exit


@app.callback()
def ttdb(
    db: common.DbOption = None,
    release: Annotated[
        bool, typer.Option("--version", help="Print ttdb's version.", callback=_print_release, is_eager=True)
    ] = False,
) -> None:
    """Build a university's class timetable, keep it in a database and publish it.

    \b
    See it work on a generated college:
      ttdb demo

    \b
    Schedule this year from last year:
      ttdb load fall2030
      ttdb load fall2031
      ttdb solve --term 2031FA --template 2030FA
      ttdb publish --term 2031FA --out site
    """
    common.db_before_command.set(db)


# In the order of a scheduler's year, which --help keeps.
app.command()(demo.demo)
app.command()(serve.serve)
app.command()(load.load)
app.command()(rollover.rollover)
app.command()(check.check)
app.command()(infer.infer)
app.command()(solve.solve)
app.command()(versions.versions)
app.command()(versions.show)
app.command()(versions.diff)
app.command()(edit.explain)
app.command()(edit.suggest)
app.command()(edit.move)
app.command()(edit.pin)
app.command()(edit.unpin)
app.command()(dates.cancel)
app.command()(dates.restore)
app.command()(dates.close)
app.command()(dates.reopen)
app.command()(dates.free)
app.command()(dates.book)
app.command()(dates.unbook)
app.command()(dates.dates)
app.command()(publish.publish)
app.command()(publish.revoke)
app.command()(export.export)
app.command()(sql.sql)
app.command()(nightly.nightly)
app.command()(compare.compare)
app.add_typer(exams.exams, name="exams")
app.add_typer(term.term, name="term")
app.add_typer(database.db, name="db")
