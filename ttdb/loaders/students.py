"""Readers of students, their requests and their enrollments."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import get_args

from ttdb.loaders.campus import course_code
from ttdb.loaders.context import Codes, LoadContext, put
from ttdb.loaders.parsers.courses import split_course
from ttdb.loaders.parsers.values import fold, is_missing, one_of, parse_flag, parse_level, parse_set
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.grouping import grouped
from ttdb.model.keys import RequestKey, SectionKey, request_key
from ttdb.model.term import Priority, Student

_PRIORITIES: dict[Priority, str] = {
    "required": "require true yes y compulsory core mandatory",
    "preferred": "prefer false no n optional elective",
}
parse_priority: Callable[[str], Priority] = one_of(
    *get_args(Priority), also={word: name for name, words in _PRIORITIES.items() for word in words.split()}
)
# Statuses of a registration, in words and as student systems abbreviate them.
_ENDED = re.compile(
    r".*(drop|withdr|cancel|delet|denied|unenrol|not(enrol|regist)|deregist).*|d[a-z]?|w[a-km-z]|x|c|wdn|drp"
)
_WAITING = re.compile(r".*wait.*|wl|wtl")


def read_students(load: LoadContext) -> None:
    groups_in, level_of = cache(parse_set), cache(parse_level)
    for row in load.rows("students"):
        groups = groups_in(row.text("groups"))
        level, anonymous = row.get("level", level_of), bool(row.get("anonymous", parse_flag))
        if code := row.need("student"):
            about = Student(row.text("name"), row.text("major"), level, groups, anonymous)
            put(row, "student", load.term.students, code, about)


def read_requests(load: LoadContext) -> None:
    requests = load.term.requests
    reader, parse = _RequestReader(load), cache(parse_priority)
    for table in load.tables("requests"):
        slots = table.slots("course")
        for row in _standing(load, table):
            priority = row.get("priority", parse) or "preferred"
            # A course that is asked for twice is wanted as much as the stronger request says.
            for key in reader.keys(row, slots) if len(slots) > 1 else (reader.key(row),):
                if key and requests.setdefault(key, priority) != "required":
                    requests[key] = priority


def _standing(load: LoadContext, table: InputTable) -> Iterator[InputRow]:
    """The rows whose status lets them count. A student who is waiting has no seat, but still asks for one."""
    more = set(map(fold, load.mapping.no_seat))

    def stands(row: InputRow) -> bool:
        status = fold(row.text("status"))
        # `W` is withdrawn in some systems and waiting in others.
        is_ended = status in (*more, "w") or _ENDED.fullmatch(status)
        if is_ended or (table.name == "enrollments" and _WAITING.fullmatch(status)):
            row.warn(f"{table.name} with these statuses were left out", row.text("status"))
            return False
        return True

    return filter(stands, table) if table.has("status") else iter(table)


def read_enrollments(load: LoadContext) -> None:
    term, reader = load.term, _RequestReader(load)
    sections = grouped(term.sections)
    for row in (row for table in load.tables("enrollments") for row in _standing(load, table)):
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

    def keys(self, row: InputRow, slots: list[int]) -> list[RequestKey | None]:
        """The requests of a row that has a column for each."""
        return [self.key(row, slot) for slot in slots if not is_missing(row.text("course", slot))]

    def key(self, row: InputRow, slot: int | None = None) -> RequestKey | None:
        term = self._load.term
        student, text = row.text("student"), row.text("course", slot or 1)
        if student in term.students and text in term.courses:
            return request_key((student, text))
        student, text = row.need("student"), text if slot else course_code(row)
        course = self._courses.find(text)
        if text and not course:
            row.unknown(
                "course" if row.table.has("course") else "number", text, "a course", term.courses, slot or 1
            )
        if not student or not course:
            return None
        if student not in term.students:
            student = self._students.find(student) or student
            self._load.create(row, "students", term.students, student, Student())
        return RequestKey(student, course)
