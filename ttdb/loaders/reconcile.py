"""Makes the tables that a load doesn't mention agree with those that it replaces."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from typing import TypeVar

from ttdb.loaders.context import LoadContext
from ttdb.loaders.preferences import subjects
from ttdb.model.grids import standard_grid
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.planning import Cohort
from ttdb.model.term import Acceptance, Building, Course, Department, Pin, Professor, Room, Student, Term

K = TypeVar("K")
V = TypeVar("V")


def reconcile(load: LoadContext) -> None:
    """Makes every code that one table names a key of its own table."""
    _retire_anonymous_requests(load)
    _keep_what_is_named(load)
    _retire_leftovers(load)
    _drop_orphans(load)
    load.term.pins = surviving_pins(load.term.pins, load.term, load.findings.warn)
    load.term.acceptances = [each for each in load.term.acceptances if _still_stands(each, load)]


def _retire_anonymous_requests(load: LoadContext) -> None:
    """Drops anonymous requests that were a term's only demand, once it has real enrollments."""
    term, stored = load.term, load.stored
    was_anonymous = all(stored.students[code].anonymous for code in _students_with_demand(stored))
    if load.tables("requests") or not was_anonymous:
        return
    enrolled = (term.students.get(key.student) or stored.students[key.student] for key in term.enrollments)
    if term.requests and not all(student.anonymous for student in enrolled):
        load.findings.infer(
            f"The enrollments take the place of the anonymous requests ({len(term.requests):,})."
        )
        term.requests = {}


def _keep_what_is_named(load: LoadContext) -> None:
    term = load.term
    meetings = term.meetings.values()

    def keep(table: str, known: dict[K, V], named: Iterable[K | None], blank: V) -> None:
        for code in named:
            if code and code not in known:
                known[code] = blank
                load.findings.warn(
                    f"These {table} are not listed, but stay because other tables name them", code
                )

    # Students who stand in for demand stay as long as their requests do.
    unlisted = sorted(_students_with_demand(term) - term.students.keys())
    for code in unlisted:
        if load.stored.students[code].anonymous:
            term.students[code] = load.stored.students[code]
    keep("students", term.students, unlisted, Student())
    keep("courses", term.courses, sorted(_named_courses(term)), Course())
    keep("professors", term.professors, (code for each in meetings for code in each.professors), Professor())
    keep("rooms", term.rooms, (meeting.room for meeting in meetings), Room())
    keep("rooms", term.rooms, (room for meeting in meetings for room, _ in meeting.room_options), Room())
    keep("rooms", term.rooms, (booking.room for booking in term.bookings.values()), Room())
    keep("rooms", term.rooms, (room for rule in term.exam_rules for room in rule.rooms), Room())
    keep("rooms", term.rooms, term.exam_rooms, Room())
    keep("cohorts", term.cohorts, (cohort for cohort, _ in term.curricula), Cohort())
    by_department = [*term.department_distances, *term.building_priorities]
    owners = (term.rooms.values(), term.professors.values(), term.courses.values())
    departments = [owner.department for each in owners for owner in each]
    departments += [department for department, _ in by_department]
    departments += [policy.department for policy in term.policies]
    keep("departments", term.departments, departments, Department())
    buildings = [
        *(key.building for key in term.rooms),
        *(department.home_building for department in term.departments.values()),
        *(building for pair in term.distances for building in pair),
        *(building for _, building in by_department),
    ]
    keep("buildings", term.buildings, buildings, Building())
    for name in sorted({meeting.pattern for meeting in meetings} - term.patterns.keys()):
        if name in load.stored.patterns and not standard_grid(name):
            source = load.tables("patterns")[0].source
            load.findings.error(
                source, f"the pattern '{name}' is gone, but classes still use it. Put it back."
            )


def _retire_leftovers(load: LoadContext) -> None:
    """Drops what was there only because an earlier load's classes or requests named it."""
    term, stored = load.term, load.stored
    preferred = {(preference.kind, preference.who) for preference in term.preferences}
    if not load.tables("professors"):
        for code in _teachers(stored) - _teachers(term):
            about = term.professors[code]
            if about == Professor(about.name) and ("professor", code) not in preferred:
                del term.professors[code]
    if not load.tables("courses"):
        named = _named_courses(term) | load.cancelled_courses
        for code in {key.course for key in stored.sections} - named:
            course = term.courses[code]
            if course == Course(course.title, course.department) and ("course", code) not in preferred:
                del term.courses[code]
    if not load.tables("students"):
        for code in _students_with_demand(stored) - _students_with_demand(term):
            if term.students[code].anonymous or term.students[code] == Student():
                del term.students[code]


def _named_courses(term: Term) -> set[str]:
    return {key.course for key in term.sections} | {course for _, course in (*term.requests, *term.curricula)}


def _teachers(term: Term) -> set[str]:
    return {code for meeting in term.meetings.values() for code in meeting.professors}


def _students_with_demand(term: Term) -> set[str]:
    return set(map(attrgetter("student"), chain(term.requests, term.enrollments)))


def _drop_orphans(load: LoadContext) -> None:
    term, warn = load.term, load.findings.warn
    for request, sections in list(term.enrollments.items()):
        kept = {section for section in sections if SectionKey(request.course, section) in term.sections}
        for section in sorted(set(sections) - kept):
            warn("Enrollments in sections that are gone were retired", SectionKey(request.course, section))
        if kept:
            term.enrollments[request] = tuple(sorted(kept))
        else:
            del term.enrollments[request]
    known, preferences = subjects(term), []
    for preference in term.preferences:
        place = RoomKey(preference.building, preference.room) if preference.room else preference.building
        # One that was made in ttdb waits, as a pin does, in case its class is reinstated.
        may_wait = preference.local and preference.kind == "class"
        if preference.kind in known and preference.who not in known[preference.kind] and not may_wait:
            warn("Preferences of what is gone were retired", f"{preference.kind} {preference.who}")
        elif place and place not in (term.rooms if preference.room else term.buildings):
            warn("Preferences for places that are gone were retired", place)
        else:
            preferences.append(preference)
    term.preferences = preferences
    rules = []
    for rule in term.rules:
        for key in rule.classes:
            if key not in term.sections:
                warn("Classes that are gone were taken out of their rules", key)
        if classes := tuple(key for key in rule.classes if key in term.sections):
            rules.append(replace(rule, classes=classes))
    term.rules = rules


def _still_stands(acceptance: Acceptance, load: LoadContext) -> bool:
    """Whether its classes and rooms are still there, and the source has not moved one somewhere else."""
    for key, (time, room) in acceptance.places:
        now, before = load.term.meetings.get(key), load.stored.meetings.get(key)
        if now is None or (room and room not in load.term.rooms):
            return False
        is_moved = before and (now.time not in (before.time, time) or now.room not in (before.room, room))
        if is_moved and key not in load.term.pins:
            return False
    return True


def surviving_pins(
    pins: dict[MeetingKey, Pin], term: Term, warn: Callable[[str, object], None]
) -> dict[MeetingKey, Pin]:
    """The pins made in ttdb that outlast a load. That of a cancelled section waits for it to come back."""
    found = {}
    for key, pin in pins.items():
        kept = Pin(pin.time, pin.room if pin.room in term.rooms else None)
        if key not in term.meetings and key.section_key in term.sections:
            warn("The pins of meetings that are gone were retired", key)
            continue
        if kept != pin:
            warn("Meetings are no longer pinned to rooms that are gone", f"{key} ({pin.room})")
        if any(kept):
            found[key] = kept
    return found
