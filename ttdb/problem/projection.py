"""Demand projected from an earlier term: anonymous students who ask for what its students took."""

from dataclasses import replace

from ttdb.model.grouping import grouped
from ttdb.model.keys import RequestKey
from ttdb.model.schedule import Schedule
from ttdb.model.term import Student, Term


def with_projected_demand(term: Term, earlier: Term, schedule: Schedule) -> Term:
    """The term with such students in place of any that it had.

    It keeps which courses were taken together, and nothing else: not even the order of the students.
    """
    students = {code: each for code, each in term.students.items() if not each.anonymous}
    requests = {key: priority for key, priority in term.requests.items() if key.student in students}
    enrollments = {key: codes for key, codes in term.enrollments.items() if key.student in students}
    offered = {key.course for key in term.sections}
    taken = grouped(
        key for key in sorted(earlier.enrollments or schedule.enrollments) if key.course in offered
    )
    for number, courses in enumerate(sorted(taken.values()), 1):
        student = f"anonymous-{number:06}"
        students[student] = Student(anonymous=True)
        requests.update({RequestKey(student, course): "preferred" for course in courses})
    return replace(term, students=students, requests=requests, enrollments=enrollments)
