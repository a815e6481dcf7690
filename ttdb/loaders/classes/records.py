"""Turns each row of classes into records: a meeting each, with what the row says of its section."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from ttdb.loaders.campus import course_code
from ttdb.loaders.classes.meetings import MeetingReader
from ttdb.loaders.classes.staff import StaffReader
from ttdb.loaders.context import Codes, LoadContext
from ttdb.loaders.parsers.courses import CourseCell, split_course
from ttdb.loaders.parsers.dates import count_dates
from ttdb.loaders.parsers.placeholders import is_cancelled
from ttdb.loaders.parsers.values import fold, is_missing, parse_count
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.keys import RoomKey, SectionKey
from ttdb.model.term import Course
from ttdb.model.times import Time


@dataclass(slots=True, eq=False)
class MeetingRecord:
    row: InputRow
    course: str
    section: str
    subject: str
    title: str
    limit: int | None
    enrolled: int | None
    professors: tuple[str, ...]
    shared_limit: int | None
    # Which of the row's numbered columns it is from.
    slot: int
    time: Time | None
    start_date: date | None
    end_date: date | None
    # The place and the kind of class, as they are written.
    building: str
    place: str
    kind: str
    # What the later steps make of it.
    room: RoomKey | None = None
    room_type: str = ""
    cross_list: str = ""
    number: int = 0
    # The first day of each of its weeks, where the export dates them.
    week_starts: tuple[date, ...] = ()
    # Other records that give the same meeting again.
    repeats: list["MeetingRecord"] = field(default_factory=list)

    @property
    def key(self) -> SectionKey:
        return SectionKey(self.course, self.section)

    @property
    def session(self) -> str:
        return self.row.text("session")


def overlap(one: Time, other: Time) -> bool:
    shares_a_week = not (one.weeks and other.weeks) or one.weeks & other.weeks
    return bool(one.days & other.days and shares_a_week) and one.start < other.end and other.start < one.end


def read_records(load: LoadContext, table: InputTable) -> Iterator[MeetingRecord]:
    meetings, staff = MeetingReader(load, table), StaffReader(load, table)
    courses, cancellations = Codes(load.term.courses), _Cancellations(table)
    by_id = {about.class_id: key for key, about in load.stored.sections.items() if about.class_id}
    above: InputRow | None = None
    for row in table:
        if above and not table.is_native:
            _inherit_name(row, above)
        above = row
        name = _name(row)
        if row.is_unreadable(*_NAMING) and (key := by_id.get(row.text("class_id"))):
            name = name._replace(course=key.course, section=key.section)
        elif not name.course or row.is_unreadable("section"):
            table.outcomes[row.number] = "The row was left out."
            continue
        course = courses.adopt(name.course)
        if cancellations.has(row):
            row.warn("cancelled sections were left out", f"{course}/{name.section}")
            load.term.courses.setdefault(course, Course(name.title))
            load.cancelled_courses.add(course)
            continue
        limit, enrolled = _seats(row)
        shared = row.get("cross_list_limit", parse_count)
        for parsed in meetings.read(row):
            professors = staff.read(row, parsed.slot, meetings.slots)
            about = name.section, name.subject, name.title, limit, enrolled, professors, shared
            yield MeetingRecord(row, course, *about, *parsed)


_NAMING = ("course", "subject", "number", "course_section", "section", "class_id")


def _inherit_name(row: InputRow, above: InputRow) -> None:
    """Gives a row with no name that of the row above, since printed schedules name a section only once."""
    has_time = any(row.text(name) for name in ("schedule", "times", "start"))
    has_own_seats = any(row.text(name) for name in ("limit", "enrolled", "seats_taken", "title"))
    if has_time and not has_own_seats and not any(row.text(name) for name in _NAMING):
        for name in (*_NAMING, "status", "session"):
            if (index := row.table.columns.get((name, 1))) is not None:
                row.cells[index] = above.cells[index]


def _name(row: InputRow) -> CourseCell:
    table, code = row.table, course_code(row)
    if table.is_native:
        section = row.need("section")
        return CourseCell(code if section else "", "", section, row.text("title"))
    code = " ".join(code.split())
    cell, whole = split_course(code), split_course(row.text("course_section")) or CourseCell("")
    if cell and cell.title:
        code = cell.course
    # PeopleSoft's pages write a section as `001-LEC Regular`.
    section = re.sub(r"-[A-Z]{3} .*", "", row.text("section")) or whole.section or row.text("class_id")
    if not section and table.has("section"):
        row.need("section")
    elif not section and cell and "." in cell.course:
        code, _, section = cell.course.rpartition(".")
    subject = row.text("subject") or (cell.subject if cell else "")
    title = row.text("title") or whole.title or (cell.title if cell else "")
    return CourseCell(code, subject, section, title)


def _seats(row: InputRow) -> tuple[int | None, int | None]:
    limit, enrolled = row.get("limit", _parse_limit), row.get("enrolled", parse_count)
    if pair := row.get("seats_taken", _parse_taken):
        enrolled, limit = pair
    # Student systems have no way to say that there is no limit but to fill the name with nines.
    return None if limit in (999, 9999, 99999) and not row.table.is_native else limit, enrolled


def _parse_limit(text: str) -> int | None:
    return None if fold(text) in ("unlimited", "nolimit") else parse_count(text)


def _parse_taken(text: str) -> tuple[int | None, int | None] | None:
    if is_missing(text):
        return None
    parts = re.split(r" ?(?:/|of) ?", text)
    if len(parts) != 2:
        raise ValueError("is not the number enrolled and the limit, such as 18/25.")
    return parse_count(parts[0]), _parse_limit(parts[1])


class _Cancellations:
    def __init__(self, table: InputTable) -> None:
        self._codes = {}
        for slot in table.slots("status"):
            seen = {fold(row.text("status", slot)) for row in table}
            # `C` is closed, and so full, where others are `O` for open.
            by_letter = {"c", "i"} if "a" in seen and "o" not in seen else set()
            self._codes[slot] = {"x", "can", "inactive", "deleted", *by_letter}

    def has(self, row: InputRow) -> bool:
        for slot, codes in self._codes.items():
            if (status := fold(row.text("status", slot))) in codes or "cancel" in status:
                return True
        mark = row.text("cancelled")
        if fold(mark) in ("y", "yes", "true", "1", "x") or is_cancelled(mark) or (mark and count_dates(mark)):
            return True
        fields = ("title", "schedule", "days", "times", "start", "building", "room", "professors")
        return any(is_cancelled(row.text(name)) for name in fields)
