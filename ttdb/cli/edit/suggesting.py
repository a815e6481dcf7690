"""`ttdb suggest`."""

from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, TermOption, VersionOption, connect, print_json, say, warn
from ttdb.cli.edit.wording import command, costs_text, evaluation_json, names, students_text

if TYPE_CHECKING:
    from ttdb.model.moves import Evaluation

_STUDENTS_NAMED = 5


def suggest(
    name: Annotated[str, typer.Argument(metavar="CLASS", help="The class, as COURSE/SECTION.")],
    term: TermOption,
    time: Annotated[
        str | None, typer.Option("--time", metavar="TIME", help="Only at this time, such as 'TR 9:30'.")
    ] = None,
    room: Annotated[
        str | None, typer.Option("--room", metavar="ROOM", help="Only in this BUILDING/ROOM.")
    ] = None,
    count: Annotated[int, typer.Option("--count", metavar="N", min=1, help="How many to list.")] = 5,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the best other places for a class, and what each would cost.

    Some may need one or two other classes moved. Nothing changes until you run the command under one.

    \b
    Examples:
      ttdb suggest "CHEM 101/01" --term 2031FA
      ttdb suggest "CHEM 101/01" --time "TR 2pm" --term 2031FA
    """
    from ttdb.services import suggest as service
    from ttdb.services.names import Destination

    with connect(db) as (database, config):
        report = service.suggest(
            database, term, Destination(name, time, room), config, version=version, count=count
        )
    warn(*report.warnings)
    # With no --version, a command that is run later builds on the moves made meanwhile.
    chosen = [] if report.is_latest else ["--version", str(report.version)]
    commands = [command(db, term, "move", *_move_words(each), *chosen) for each in report.evaluations]
    if as_json:
        listed = [
            evaluation_json(o) | {"command": c} for o, c in zip(report.evaluations, commands, strict=True)
        ]
        about = {"term": term, "version": report.version, "warnings": report.warnings}
        print_json(about | {"suggestions": listed, "reason": report.reason or None})
        return
    now = f"meets {report.placement}" if report.placement else "is not placed"
    say(f"{names(report.meetings)} {now} ({term} version {report.version}).")
    say(f"There is nothing to suggest: {report.reason}." if report.reason else "A lower cost is better.")
    for number, (evaluation, line) in enumerate(zip(report.evaluations, commands, strict=True), 1):
        say(f"\n{number}. {evaluation.moves[0].after}")
        for move in evaluation.moves[1:]:
            say(f"   Also moves  {names(move.meetings)} from {move.before} to {move.after}")
        named = f" ({costs_text(evaluation.costs)})" if evaluation.costs else ""
        say(f"   Cost        {evaluation.cost:+,}{named}")
        say(f"   Students    {len(evaluation.students):,} attend; {students_text(evaluation)}")
        if lost := [f"{request.student} loses {request.course}" for request, _, _ in evaluation.dropped]:
            more = "; --json lists the rest" if lost[_STUDENTS_NAMED:] else ""
            say(f"               {', '.join(lost[:_STUDENTS_NAMED])}{more}")
        say(f"   {line}")


def _move_words(evaluation: "Evaluation") -> list[str]:
    return [
        word
        for move in evaluation.moves
        for word in (move.name, "--time", move.time_name, "--room", str(move.after.room or "none"))
    ]
