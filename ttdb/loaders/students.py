"""Readers of students, their requests and their enrollments."""

from collections.abc import Callable
from functools import cache
from typing import get_args

from ttdb.loaders.campus import course_code
from ttdb.loaders.context import Codes, LoadContext, put
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.values import one_of, parse_flag, parse_level, parse_set
from ttdb.loaders.tables import InputRow
from ttdb.model.grouping import grouped
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.model.term import Priority, Student

parse_priority: Callable[[str], Priority] = one_of(
    *get_args(Priority), also={"require": "required", "prefer": "preferred"}
)


def read_students(load: LoadContext) -> None:
    for row in load.rows("students"):
        groups = parse_set(row.text("groups"))
        level, anonymous = row.get("level", parse_level), bool(row.get("anonymous", parse_flag))
        if code := row.need("student"):
            about = Student(row.text("name"), row.text("major"), level, groups, anonymous)
            put(row, "student", load.term.students, code, about)


def read_requests(load: LoadContext) -> None:
    requests = load.term.requests
    reader, parse = _RequestReader(load), cache(parse_priority)
    for row in load.rows("requests"):
        priority = row.get("priority", parse) or "preferred"
        # A course that is asked for twice is wanted as much as the stronger request says.
        if (key := reader.key(row)) and requests.get(key) != "required":
            requests[key] = priority


def read_enrollments(load: LoadContext) -> None:
    term, reader = load.term, _RequestReader(load)
    sections = grouped(term.sections)
    for row in load.rows("enrollments"):
        key, field = reader.key(row), "section" if row.table.has("section") else "course_section"
        section = row.need(field)
        if field == "course_section" and (cell := split_course(section)):
            section = cell.section
        if not key or not section:
            continue
        if SectionKey(key.course, section) in term.sections:
            term.enrollments[key] = tuple(sorted({*term.enrollments.get(key, ()), section}))
        else:
            row.unknown(field, section, f"a section of {key.course}", sections[key.course])


class _RequestReader:
    def __init__(self, load: LoadContext) -> None:
        self._load = load
        self._students, self._courses = Codes(load.term.students), Codes(load.term.courses)

    def key(self, row: InputRow) -> RequestKey | None:
        term = self._load.term
        student, text = row.need("student"), course_code(row)
        course = self._courses.find(text)
        if text and not course:
            row.unknown("course" if row.table.has("course") else "number", text, "a course", term.courses)
        if not student or not course:
            return None
        if student not in term.students:
            student = self._students.find(student) or student
            self._load.create(row, "students", term.students, student, Student())
        return RequestKey(student, course)
