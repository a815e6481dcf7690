"""Gathers from the database what an exam timetable is judged against."""

from collections.abc import Sequence
from datetime import timedelta

from ttdb.analysis.dates.diary import Diary
from ttdb.db import Database
from ttdb.model import shell
from ttdb.model.bookings import FixedUse
from ttdb.model.errors import InputError
from ttdb.model.exams import ExamVersion, MatrixRow
from ttdb.model.keys import SectionKey
from ttdb.model.occurrences import class_series
from ttdb.model.plurals import some
from ttdb.model.schedule import Schedule, loaded_schedule
from ttdb.model.term import Term
from ttdb.model.times import Span
from ttdb.problem.exams.finals import Finals
from ttdb.services.context import merge_version
from ttdb.services.surroundings import standing_version, surroundings
from ttdb.settings import ExamWeights

_NO_PERIODS = """\
{code} has no exam periods. List them in a file exam_periods.csv, such as

  date,start,end,penalty
  {day},09:00,12:00,
  {day},14:00,17:00,
  {day},19:00,22:00,1

and load it with `ttdb load exam_periods.csv --term {quoted}`. A penalty makes a period less welcome."""


def read_exam_term(db: Database, code: str) -> Term:
    """The term's data today, which must have exam periods."""
    term = db.read_term(code)
    if not term.exam_periods:
        day = term.end_date + timedelta(7 - term.end_date.weekday())
        raise InputError(_NO_PERIODS.format(code=code, day=day, quoted=shell.quote(code)))
    return term


def open_finals(
    db: Database,
    term: Term,
    weights: ExamWeights,
    base: ExamVersion | None = None,
    matrix: Sequence[MatrixRow] | None = None,
) -> Finals:
    """Today's exams, with the classes where the standing version has them. `base` gives its matrix."""
    number = standing_version(db, term.code)
    schedule = loaded_schedule(term) if number is None else merge_version(db, term, number).schedule
    uses, notes = _uses(db, term, schedule)
    # A new matrix is meant to move exams.
    held = base.places if base and matrix in (None, list(base.matrix)) else None
    finals = Finals(
        term, schedule, uses, weights, base.matrix if base and matrix is None else matrix or (), held
    )
    finals.warnings += notes
    if not finals.exams:
        raise InputError(
            f"{term.code} has no exams: it has no lectures, and no table of exams names other classes. "
            "Load a file exams.csv with the columns exam and classes."
        )
    return finals


def _uses(db: Database, term: Term, schedule: Schedule) -> tuple[list[FixedUse], list[str]]:
    """What has a room or a professor on the days of exams, and a warning if the term's own classes do."""
    days = {period.day for period in term.exam_periods}
    around = surroundings(db, term, span=Span(min(days), max(days)))
    classes = [] if term.dates_guessed else list(class_series(term, schedule))
    names = Diary(term, ())
    uses = [
        FixedUse(names.label(each), dates, each.start, each.end, each.room, each.professors)._replace(
            kind="room_closed" if each.kind == "closure" else ""
        )
        for each in (*around, *classes)
        if (dates := tuple(days.intersection(each.dates)))
    ]
    late = sorted({each.meeting[:2] for each in classes if each.meeting and not days.isdisjoint(each.dates)})
    if not late:
        return uses, []
    named = some((SectionKey(*key) for key in late), 3)
    return uses, [
        f"Exams keep clear of the rooms and professors of classes that still meet on their days: {named}. "
        "If those are over by then, mend their end_date or the term's, or list the days as holidays."
    ]
