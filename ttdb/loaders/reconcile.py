"""Makes the tables that a load doesn't mention agree with those that it replaces."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from ttdb.loaders.draft import Draft
from ttdb.loaders.preferences import subjects
from ttdb.model.grids import standard_grid
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.term import Building, Course, Department, Pin, Professor, Room, Student, Term

K = TypeVar("K")
V = TypeVar("V")


def reconcile(draft: Draft) -> None:
    """Afterwards every code that one table names is a key of its own table."""
    _retire_stand_ins(draft)
    _keep_what_is_named(draft)
    _retire_leftovers(draft)
    _drop_orphans(draft)
    draft.term.pins = surviving_pins(draft.term.pins, draft.term, draft.findings.warn)


def _retire_stand_ins(draft: Draft) -> None:
    """Anonymous requests that were a term's only demand give way to its first real enrollments."""
    term, stored = draft.term, draft.stored
    if draft.tables("requests") or not all(stored.students[code].anonymous for code in _askers(stored)):
        return
    enrolled = (term.students.get(key.student) or stored.students[key.student] for key in term.enrollments)
    if term.requests and not all(student.anonymous for student in enrolled):
        draft.findings.inferred.append(
            f"The enrollments take the place of the anonymous requests ({len(term.requests):,})."
        )
        term.requests = {}


def _keep_what_is_named(draft: Draft) -> None:
    term = draft.term
    meetings = term.meetings.values()

    def keep(table: str, known: dict[K, V], named: Iterable[K | None], blank: V) -> None:
        for code in named:
            if code and code not in known:
                known[code] = blank
                draft.findings.warn(
                    f"These {table} are not listed, but stay because other tables name them", code
                )

    # Students who stand in for demand stay as long as their requests do.
    for code in _askers(term) - term.students.keys():
        if draft.stored.students[code].anonymous:
            term.students[code] = draft.stored.students[code]
    keep("students", term.students, (key.student for key in (*term.requests, *term.enrollments)), Student())
    keep("courses", term.courses, sorted(_named_courses(term)), Course())
    keep("professors", term.professors, (code for each in meetings for code in each.professors), Professor())
    keep("rooms", term.rooms, (meeting.room for meeting in meetings), Room())
    keep("rooms", term.rooms, (room for meeting in meetings for room, _ in meeting.room_options), Room())
    by_department = [*term.department_distances, *term.building_priorities]
    owners: list[Room | Professor | Course] = [
        *term.rooms.values(),
        *term.professors.values(),
        *term.courses.values(),
    ]
    departments = [*(owner.department for owner in owners), *(department for department, _ in by_department)]
    keep("departments", term.departments, departments, Department())
    buildings = [
        *(key.building for key in term.rooms),
        *(department.home_building for department in term.departments.values()),
        *(building for pair in term.distances for building in pair),
        *(building for _, building in by_department),
    ]
    keep("buildings", term.buildings, buildings, Building())
    for name in sorted({meeting.pattern for meeting in meetings} - term.patterns.keys()):
        if name in draft.stored.patterns and not standard_grid(name):
            source = draft.tables("patterns")[0].source
            draft.findings.error(
                source, f"the pattern '{name}' is gone, but classes still use it. Put it back."
            )


def _retire_leftovers(draft: Draft) -> None:
    """What was there only because an earlier load's classes or requests named it goes when they stop."""
    term, stored = draft.term, draft.stored
    wished = {(wish.kind, wish.who) for wish in term.preferences}
    if not draft.tables("professors"):
        for code in _teachers(stored) - _teachers(term):
            about = term.professors[code]
            if about == Professor(about.name) and ("professor", code) not in wished:
                del term.professors[code]
    if not draft.tables("courses"):
        named = _named_courses(term) | draft.cancelled_courses
        for code in {key.course for key in stored.sections} - named:
            course = term.courses[code]
            if course == Course(course.title, course.department) and ("course", code) not in wished:
                del term.courses[code]
    if not draft.tables("students"):
        for code in _askers(stored) - _askers(term):
            if term.students[code].anonymous or term.students[code] == Student():
                del term.students[code]


def _named_courses(term: Term) -> set[str]:
    return {key.course for key in term.sections} | {key.course for key in term.requests}


def _teachers(term: Term) -> set[str]:
    return {code for meeting in term.meetings.values() for code in meeting.professors}


def _askers(term: Term) -> set[str]:
    return {key.student for key in (*term.requests, *term.enrollments)}


def _drop_orphans(draft: Draft) -> None:
    term, warn = draft.term, draft.findings.warn
    for request, sections in list(term.enrollments.items()):
        gone = [
            key for section in sections if (key := SectionKey(request.course, section)) not in term.sections
        ]
        for key in gone:
            warn("Enrollments in sections that are gone were retired", key)
        if len(gone) == len(sections):
            del term.enrollments[request]
        elif gone:
            term.enrollments[request] = tuple(sorted(set(sections) - {key.section for key in gone}))
    known, preferences = subjects(term), []
    for wish in term.preferences:
        if wish.kind in known and wish.who not in known[wish.kind]:
            warn("Preferences of what is gone were retired", f"{wish.kind} {wish.who}")
        elif wish.room and RoomKey(wish.building, wish.room) not in term.rooms:
            warn("Preferences for places that are gone were retired", RoomKey(wish.building, wish.room))
        elif wish.building and wish.building not in term.buildings:
            warn("Preferences for places that are gone were retired", wish.building)
        else:
            preferences.append(wish)
    term.preferences = preferences
    rules = []
    for rule in term.rules:
        for key in rule.classes:
            if key not in term.sections:
                warn("Classes that are gone were taken out of their rules", key)
        if classes := tuple(key for key in rule.classes if key in term.sections):
            rules.append(replace(rule, classes=classes))
    term.rules = rules


def surviving_pins(
    pins: dict[MeetingKey, Pin], term: Term, warn: Callable[[str, object], None]
) -> dict[MeetingKey, Pin]:
    """Pins made in ttdb outlast a load, as far as their meetings and rooms do."""
    found = {}
    for key, pin in pins.items():
        kept = Pin(pin.time, pin.room if pin.room in term.rooms else None)
        if key not in term.meetings:
            warn("The pins of meetings that are gone were retired", key)
            continue
        if kept != pin:
            warn("Meetings are no longer pinned to rooms that are gone", f"{key} ({pin.room})")
        if any(kept):
            found[key] = kept
    return found
