"""A week of final examinations for the generated college."""

from datetime import timedelta

from ttdb.model.exams import ExamPeriod
from ttdb.model.term import Term

_DAYS = 5
# Each period's first hour and its penalty. The evening is the least welcome.
_PERIODS = {8: 0, 11: 0, 14: 0, 18: 1}
_MINUTES = 150


def add_exam_periods(term: Term) -> None:
    monday = term.end_date + timedelta(7 - term.end_date.weekday())
    term.exam_periods = {
        ExamPeriod(monday + timedelta(day), hour * 60, hour * 60 + _MINUTES): penalty
        for day in range(_DAYS)
        for hour, penalty in _PERIODS.items()
    }
