"""Stores a solution of an ITC 2007 problem as an exam version."""

from collections.abc import Mapping

from ttdb.analysis.exams.timetable import new_version
from ttdb.db import Database
from ttdb.model.exams import ExamPlace, ExamVersionInfo
from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.problem.exams.finals import Finals
from ttdb.settings import ExamWeights


def store_solution(db: Database, term: Term, places: Mapping[str, ExamPlace]) -> ExamVersionInfo | None:
    """Stores the solution. Gives None if the term's latest version is that solution already."""
    finals = Finals(term, Schedule(), (), ExamWeights())
    new = new_version(finals, finals.solution(places), "imported")
    for info in db.exams.of(term.code)[-1:]:
        if info.breakdown == new.info.breakdown and db.exams.read(term.code).exams == new.exams:
            return None
    return db.exams.write(new).info
