"""Makes sections and meetings of a term folder's records, which are taken at their word."""

from collections import defaultdict
from dataclasses import fields, replace

from ttdb.loaders.classes.needs import MeetingBuilder
from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.context import Codes, LoadContext
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.values import parse_ordinal, parse_set
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.term import Course, Meeting, Section

_EMPTY: tuple[object, ...] = ("", None, frozenset())


def add_native(load: LoadContext, records: list[MeetingRecord]) -> None:
    term, builder = load.term, MeetingBuilder(load)
    own: dict[SectionKey, list[Meeting]] = defaultdict(list)
    components = Codes(())
    for record in records:
        row, record.kind = record.row, components.adopt(record.kind)
        _add_course(load, record)
        _add_section(load, record)
        meeting = builder.meeting(record, row.text("cross_list"))
        if row.table.has("meeting"):
            number = row.get("meeting", parse_ordinal) or 1
        else:
            earlier = own[record.key]
            if meeting not in earlier:
                earlier.append(meeting)
            number = earlier.index(meeting) + 1
        key = MeetingKey(record.course, record.section, number)
        load.origins.setdefault(key, []).append((row, record.slot))
        if term.meetings.setdefault(key, meeting) != meeting:
            row.error(
                "meeting", f"{quoted(str(key))} is given twice, with other values. Number its meetings."
            )


def _add_course(load: LoadContext, record: MeetingRecord) -> None:
    courses = load.term.courses
    load.create(record.row, "courses", courses, record.course, Course())
    course, department = courses[record.course], load.department(record.row, "department")
    if record.title or department:
        title, department = course.title or record.title, course.department or department
        courses[record.course] = replace(course, title=title, department=department)


def _add_section(load: LoadContext, record: MeetingRecord) -> None:
    """Adds the record's section, whose values may be on any of its rows as long as they don't disagree."""
    row = record.row
    section = Section(
        record.kind,
        row.text("parent"),
        row.text("configuration"),
        record.limit,
        record.enrolled,
        row.text("class_id"),
        record.shared_limit,
        parse_set(row.text("reserved_for")),
    )
    earlier = load.term.sections.setdefault(record.key, section)
    for field in fields(Section) if earlier != section else ():
        before, now = getattr(earlier, field.name), getattr(section, field.name)
        if before in _EMPTY:
            earlier = load.term.sections[record.key] = replace(earlier, **{field.name: now})
        elif now not in (*_EMPTY, before):
            row.error(field.name, f"'{now}' differs from '{before}' on an earlier row of {record.key}.")
