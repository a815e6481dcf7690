"""Makes sections and meetings of an export's records, inferring what it leaves unsaid."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace

from ttdb.loaders.classes.components import find_components, name_kinds
from ttdb.loaders.classes.events import join_events
from ttdb.loaders.classes.meetings import TIME_FIELDS
from ttdb.loaders.classes.needs import MeetingBuilder
from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.context import Codes, LoadContext
from ttdb.loaders.parsers.values import is_missing, parse_set
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.term import Course, Department, Section


def add_exported(load: LoadContext, records: list[MeetingRecord]) -> None:
    term = load.term
    name_kinds(records)
    _name_sections(load, records)
    sections = grouped((record.key, record) for record in records)
    _add_courses(load, records)
    for key, (component, parent) in find_components(sections).items():
        row = sections[key][0].row
        if key in term.sections:
            row.refuse("section", f"'{key}' is in another file of this load too. Keep one.")
        limit = max((each.limit for each in sections[key] if each.limit is not None), default=None)
        enrolled = max((each.enrolled for each in sections[key] if each.enrolled is not None), default=None)
        term.sections[key] = Section(
            component,
            row.text("parent") or parent,
            row.text("configuration"),
            limit,
            enrolled,
            class_id=_first_given(sections[key], "class_id"),
            # Student systems put 0 for a section that shares nothing.
            cross_list_limit=max(each.shared_limit or 0 for each in sections[key]) or None,
            reserved_for=parse_set(_first_given(sections[key], "reserved_for").replace(",", ";")),
        )
    meetings = [record for own in sections.values() for record in _distinct_meetings(own)]
    join_events(load, meetings)
    builder = MeetingBuilder(load)
    for record in meetings:
        meeting_key = MeetingKey(*record.key, record.number)
        load.origins[meeting_key] = [(each.row, each.slot) for each in (record, *record.repeats)]
        load.kinds[meeting_key] = record.kind
        term.meetings[meeting_key] = builder.meeting(record, record.cross_list)


def _first_given(records: list[MeetingRecord], field: str) -> str:
    return next((text for each in records if not is_missing(text := each.row.text(field))), "")


def _name_sections(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Numbers sections that have no code, and parts those that share one but not their id."""
    rows: dict[str, dict[Hashable, int]] = defaultdict(dict)
    kinds: dict[SectionKey, dict[str, str]] = defaultdict(dict)
    for record in records:
        if not record.section:
            seen = rows[record.course]
            record.section = str(seen.setdefault(tuple((record.head or record.row).cells), len(seen) + 1))
        if code := record.row.text("class_id"):
            kinds[record.key].setdefault(code, record.kind)
    if rows:
        load.findings.infer("Sections, numbered in the order of the rows, since no column names them.")
    for record in records:
        by_id, code = kinds.get(record.key, {}), record.row.text("class_id")
        if len(by_id) > 1 and code:
            # An id changes every year, so the kind of class is the better name where it is enough.
            is_enough = by_id[code] and Counter(by_id.values())[by_id[code]] == 1
            record.section += f"-{by_id[code] if is_enough else code}"
            record.row.warn("sections that share a code but not an id were renamed", record.key)


def _distinct_meetings(records: list[MeetingRecord]) -> list[MeetingRecord]:
    """One section's meetings. A row that repeats one, perhaps for another professor, adds no meeting."""
    timed = [record for record in records if record.time or _has_lost_its_time(record)]
    found: dict[Hashable, MeetingRecord] = {}
    for record in timed or records:
        same = (record.time, record.room, record.start_date, record.end_date) if timed else None
        first = found.setdefault(same, record)
        if first is not record:
            first.repeats += [record, *record.repeats]
        first.professors = tuple(dict.fromkeys(first.professors + record.professors))
    return list(found.values())


def _has_lost_its_time(record: MeetingRecord) -> bool:
    return record.row.is_unreadable(*TIME_FIELDS, slot=record.slot)


def _add_courses(load: LoadContext, records: list[MeetingRecord]) -> None:
    term, departments = load.term, Codes(load.term.departments)
    is_listed, inferred = bool(load.tables("courses")), set()
    firsts = {record.course: record for record in sorted(records, key=lambda each: each.key, reverse=True)}
    for code, record in firsts.items():
        course = term.courses.get(code, Course())
        given = "" if is_missing(record.row.text("department")) else record.row.text("department")
        if is_listed:
            title, department = course.title or record.title, course.department or given
        else:
            title, department = record.title or course.title, given or course.department
        if not department and record.subject:
            inferred.add(department := departments.adopt(record.subject))
        if department:
            department = departments.adopt(department)
            term.departments.setdefault(department, Department())
        term.courses[code] = replace(course, title=title, department=department)
    if inferred:
        load.findings.infer(f"Departments, one for each subject ({len(inferred):,}).")
