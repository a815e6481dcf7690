"""The commands `ttdb exams check`, `explain` and `move`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import (
    INCOMPLETE,
    DbOption,
    JsonOption,
    TermOption,
    VersionOption,
    connect,
    print_json,
    print_list,
    print_table,
    say,
    warn,
)
from ttdb.model.plurals import counted, some

if TYPE_CHECKING:
    from ttdb.services.exams.editing import PeriodChoice

ExamArgument = Annotated[str, typer.Argument(metavar="EXAM", help="An exam's code, or a class that sits it.")]


def check(
    term: TermOption, version: VersionOption = None, db: DbOption = None, as_json: JsonOption = False
) -> None:
    """Find the exams that cannot be placed, and what today's data does to an exam version.

    The exit status is 3 if it finds either.

    \b
    Example:
      ttdb exams check --term 2031FA
    """
    from ttdb.services.exams import editing

    with connect(db) as (database, config):
        found = editing.check(database, term, config.exams, version)
    warn(*found.warnings)
    if as_json:
        print_json(asdict(found))
    else:
        verdict = "" if found.problems or found.outdated else " No problem was found."
        say(f"{term}: {counted(found.exams, 'exam')} in {counted(found.periods, 'period')}.{verdict}")
        print_list("No search can mend these. Add periods or rooms, or loosen a rule:", found.problems)
        repair = f"`ttdb exams solve` with --from {found.version}"
        print_list(
            f"Exam version {found.version} doesn't fit today's data. {repair} mends it:", found.outdated
        )
    if found.problems or found.outdated:
        raise typer.Exit(INCOMPLETE)


def explain(
    exam: ExamArgument,
    term: TermOption,
    version: VersionOption = None,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Say where an exam is, and what each other period would do.

    \b
    Example:
      ttdb exams explain "BIO 101/01" --term 2031FA
    """
    from ttdb.services.exams import editing
    from ttdb.services.exams.versions import exam_place_json

    with connect(db) as (database, config):
        told = editing.OpenExams(database, term, config.exams, version).explain(exam)
    about = told.exam
    if as_json:
        facts = {
            "classes": list(map(str, about.classes)),
            "students": about.size,
            "breakdown": told.breakdown,
        }
        where = {"place": exam_place_json(about.place), "reason": about.unplaced_reason}
        periods = list(map(editing.choice_json, told.periods))
        print_json(
            {"term": term, "version": told.version, "exam": told.code, **facts, **where, "periods": periods}
        )
        return
    name = f"{told.code} {about.title}".strip()
    say(f"{name}: {counted(about.size, 'student')} of {some(about.classes)}.")
    say(
        f"Exam version {told.version} "
        + (f"has it {about.place}." if about.place else f"leaves it unplaced: {about.unplaced_reason}.")
    )
    if told.breakdown:
        say(f"It costs {', '.join(f'{cost:,} for {name}' for name, cost in told.breakdown.items())}.")
    figures = ["Cost", "At once", "Three in a day"]
    rows = [
        (
            each.place.period,
            "now" if each.is_present else "no" if each.blocked_by else f"{each.cost_change:+,}",
            sum(each.clashes.values()) or "",
            each.three_in_a_day or "",
            _remarks(each),
        )
        for each in told.periods
    ]
    say()
    print_table(["Period", *figures, "Rooms, or what is in the way"], rows, right=figures)


def move(
    exam: ExamArgument,
    term: TermOption,
    period: Annotated[
        str | None, typer.Option(metavar="'DATE START'", help="The period. If left out: its present one.")
    ] = None,
    room: Annotated[
        list[str] | None,
        typer.Option(
            metavar="BUILDING/ROOM", help="Repeat it to split the exam. If left out: the best that is free."
        ),
    ] = None,
    version: VersionOption = None,
    force: Annotated[bool, typer.Option("--force", help="Move it even if that breaks a hard rule.")] = False,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Give an exam another period or other rooms, as a new exam version.

    \b
    Example:
      ttdb exams move "BIO 101/01" --term 2031FA --period "2031-12-09 14:00"
    """
    from ttdb.services.exams import editing
    from ttdb.services.exams.versions import info_json

    with connect(db) as (database, config):
        choice, report = editing.move(
            database, term, exam, config.exams, period=period, rooms=room or (), version=version, force=force
        )
    info = report.version.info
    warn(*report.warnings, *(f"It breaks a hard rule: {reason}." for reason in choice.blocked_by))
    if as_json:
        print_json(
            {
                "term": term,
                **info_json(info),
                "move": editing.choice_json(choice),
                "warnings": report.warnings,
            }
        )
    else:
        say(f"Exam version {info.number} has {exam} {choice.place}. Cost: {choice.cost_change:+,}.")
        print_list(
            "Its students who have another exam at once:",
            [f"{code}: {n:,}" for code, n in choice.clashes.items()],
        )
    if info.hard or report.unplaced:
        raise typer.Exit(INCOMPLETE)


def _remarks(choice: "PeriodChoice") -> str:
    clashes = f"; clashes with {some(choice.clashes, 3)}" if choice.clashes else ""
    return "; ".join(choice.blocked_by[:2]) or ", ".join(map(str, choice.place.rooms)) + clashes
