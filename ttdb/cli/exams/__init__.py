"""The commands `ttdb exams ...`."""

import typer

from ttdb.cli.exams import editing, solving, versions

exams = typer.Typer(help="Schedule the final examinations.", no_args_is_help=True, rich_markup_mode=None)
exams.command()(editing.check)
exams.command()(solving.solve)
exams.command()(solving.matrix)
exams.command()(versions.versions)
exams.command()(versions.show)
exams.command()(versions.diff)
exams.command()(editing.explain)
exams.command()(editing.move)
exams.command()(versions.export)
