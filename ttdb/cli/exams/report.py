"""An exam timetable in a registrar's words."""

from typing import TYPE_CHECKING

from ttdb.cli.common import print_json, print_list, print_table, say, warn
from ttdb.cli.report import share
from ttdb.model.exam_changes import ExamChanges
from ttdb.model.plurals import counted

if TYPE_CHECKING:
    from ttdb.services.exams.versions import ExamReport

_LISTED = 10


def print_report(report: "ExamReport", *, as_json: bool, in_full: bool = False) -> None:
    from ttdb.services.exams.versions import report_json

    warn(*report.warnings)
    if as_json:
        print_json(report_json(report))
        return
    info, most = report.version.info, None if in_full else _LISTED
    how = f"solved in {info.seconds:,.1f} s" if info.origin == "solved" else info.origin
    notes = ", by a matrix" * bool(report.version.matrix) + ", published" * info.is_published
    say(f"{info.term} exam version {info.number}: {how}{notes}")
    facts = {"Exams placed": share(info.placed, info.exams)}
    if info.students:
        facts["Students with two at once"] = _students(info.two_at_once, info.students)
        facts["With three in a day"] = _students(info.three_in_a_day, info.students)
    facts |= {"Hard rules broken": f"{info.hard:,}" if info.hard else "none"}
    for name, value in (facts | {"Cost": f"{info.cost:,} (lower is better)"}).items():
        say(f"  {name:<27}{value}")
    if report.changes:
        say(f"\nSince exam version {info.parent}: {changes_text(report.changes)}")
    print_list("Hard rules broken:", report.broken_rules, most)
    print_list("Left unplaced:", [f"{code}: {reason}" for code, reason in report.unplaced.items()], most)
    makeups = [f"{who}: {exam} ({why}, with {' and '.join(rest)})" for who, exam, why, rest in report.makeups]
    print_list("Make-ups needed, all of which `ttdb exams export` lists:", makeups, _LISTED)
    if in_full and info.cost:
        say("\nWhere the cost comes from:")
        costs = sorted(((name, cost) for name, cost in info.breakdown.items() if cost), key=lambda c: -c[1])
        print_table(["Name", "Cost"], [(name, f"{cost:,}") for name, cost in costs], right=["Cost"], indent=2)


def changes_text(changes: ExamChanges) -> str:
    people = (
        f"{counted(len(changes.professors), 'professor')} and {counted(len(changes.students), 'student')}"
    )
    return f"{counted(len(changes.exams), 'exam')} changed; {people} affected."


def _students(count: int, whole: int) -> str:
    return f"{count:,} of {whole:,} ({count / whole:.2%})" if count else "none"
