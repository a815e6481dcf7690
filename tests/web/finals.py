"""The college's finals: two days of two periods, in which a student has two exams at once."""

from dataclasses import replace
from datetime import timedelta

from tests.builders import room_key
from tests.web.college import TERM, college
from ttdb.analysis.exams.timetable import new_version
from ttdb.model.exams import ExamPeriod, ExamPlace
from ttdb.services.exams.opening import open_finals
from ttdb.settings import ExamWeights

_END = college().end_date
MONDAY = _END + timedelta(7 - _END.weekday())
PERIODS = [ExamPeriod(MONDAY + timedelta(day), start, start + 180) for day in (0, 1) for start in (540, 840)]
PLACES = {
    "BIO 101/01": (0, "SCI/101"),
    "ECO 100/01": (0, "SCI/102"),
    "BIO 210/01": (2, "SCI/102"),
    "ART 100/01": (3, "SCI/101"),
}


def store_finals(db):
    """Stores the periods, and exam version 1."""
    db.write_term(term := replace(db.read_term(TERM), exam_periods=dict.fromkeys(PERIODS, 0)))
    finals = open_finals(db, term, ExamWeights())
    places = {code: ExamPlace(PERIODS[at], ((room_key(room), 0),)) for code, (at, room) in PLACES.items()}
    db.exams.write(new_version(finals, finals.solution(places), "imported"))


def period_of(db, exam):
    return PERIODS.index(db.exams.read(TERM).places[exam].period)
