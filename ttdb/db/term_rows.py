"""A Term as the rows of tables/data.py, and back. Rows here hold the model's keys, never ids."""

from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter
from typing import Any

from sqlalchemy import Table

from ttdb.db.bulk import DbRow
from ttdb.db.tables import data
from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey, request_key
from ttdb.model.planning import Cohort, CurriculumEntry, Policy
from ttdb.model.rules import Preference, Rule
from ttdb.model.term import (
    Acceptance,
    Building,
    Competition,
    Course,
    DaySwap,
    Department,
    Enrollments,
    Meeting,
    Pin,
    Professor,
    Room,
    RoomOption,
    Section,
    Student,
    Term,
    TimeOption,
    UnreadableCell,
)
from ttdb.model.times import week_digits, weeks_from_digits

TermRows = dict[Table, list[DbRow]]


def term_to_rows(term: Term) -> TermRows:
    rooms, courses, meetings = term.rooms.items(), term.courses.items(), term.meetings.items()
    students, rules = term.students.items(), list(enumerate(term.rules, 1))
    return {
        data.term_data: [
            (
                term.start_date,
                term.end_date,
                term.name,
                term.timezone,
                term.dates_inferred,
                term.template,
                term.week_start,
                term.dates_guessed,
            )
        ],
        data.competition: [term.competition] if term.competition else [],
        data.holiday: list(term.holidays.items()),
        data.building_data: [
            (code, b.name, _real(b.latitude), _real(b.longitude), b.campus)
            for code, b in term.buildings.items()
        ],
        data.distance: _from_pairs(term.distances),
        data.department_data: [
            (code, d.name, d.parent, d.home_building) for code, d in term.departments.items()
        ],
        data.department_distance: _from_pairs(term.department_distances),
        data.building_priority: _from_pairs(term.building_priorities),
        data.room_data: [
            (
                key,
                r.capacity,
                r.type,
                r.department,
                r.capacity_inferred,
                r.type_inferred,
                r.part_of,
                r.setup_minutes,
                r.unlisted,
                r.local,
            )
            for key, r in rooms
        ],
        data.room_feature: [(key, feature) for key, room in rooms for feature in room.features],
        data.professor_data: [
            (code, p.name, p.department, p.max_classes) for code, p in term.professors.items()
        ],
        data.pattern_data: [(code,) for code in term.patterns],
        data.pattern_time: [
            (code, n, *option) for code, times in term.patterns.items() for n, option in enumerate(times, 1)
        ],
        data.course_data: [(code, c.title, c.department, c.min_level) for code, c in courses],
        data.course_major: [(code, major) for code, course in courses for major in course.majors],
        data.section_data: [
            (
                key,
                s.component,
                _parent_key(key, s),
                s.configuration,
                s.limit,
                s.enrolled,
                s.class_id,
                s.cross_list_limit,
            )
            for key, s in term.sections.items()
        ],
        data.meeting_data: [
            (
                key,
                m.cross_list,
                m.pattern,
                m.room_type,
                m.start_date,
                m.end_date,
                m.time,
                m.room,
                m.pin,
                week_digits(m.weeks),
            )
            for key, m in meetings
        ],
        data.meeting_professor: [
            (key, n, professor) for key, m in meetings for n, professor in enumerate(m.professors, 1)
        ],
        data.meeting_feature: [(key, feature) for key, m in meetings for feature in m.features],
        data.room_option: [
            (key, n, *option) for key, m in meetings for n, option in enumerate(m.room_options, 1)
        ],
        data.pin: [(key, *pin) for key, pin in term.pins.items()],
        data.acceptance: [
            (n, key, each.kind, *place)
            for n, each in enumerate(term.acceptances, 1)
            for key, place in each.places
        ],
        data.student_data: [(code, s.name, s.major, s.level, s.anonymous) for code, s in students],
        data.student_group: [(code, group) for code, student in students for group in student.groups],
        data.request: _from_pairs(term.requests),
        data.registration: enrollments_to_rows(term.enrollments),
        data.preference: [
            (
                n,
                p.kind,
                p.who,
                p.level,
                p.time,
                p.building,
                p.room,
                p.room_type,
                p.start_date,
                p.end_date,
                p.local,
            )
            for n, p in enumerate(term.preferences, 1)
        ],
        data.rule: [(key, rule.kind, rule.weight, rule.local) for key, rule in rules],
        data.rule_argument: [(key, *item) for key, rule in rules for item in enumerate(rule.arguments, 1)],
        data.rule_class: [(key, *item) for key, rule in rules for item in enumerate(rule.classes, 1)],
        data.day_swap: [(day, *swap) for day, swap in term.day_swaps.items()],
        data.campus_distance: _from_pairs(term.campus_distances),
        data.section_reservation: [(key, who) for key, s in term.sections.items() for who in s.reserved_for],
        data.cohort: [(code, *cohort) for code, cohort in term.cohorts.items()],
        data.curriculum: [
            (*key, entry.priority, _real(entry.share)) for key, entry in term.curricula.items()
        ],
        data.policy: [
            (n, p.name, p.department, p.window, _real(p.max_share), p.local)
            for n, p in enumerate(term.policies, 1)
        ],
        data.unreadable_cell: [(n, *cell) for n, cell in enumerate(term.unreadable, 1)],
    }


def term_from_rows(code: str, rows: TermRows) -> Term:
    """The term that these rows hold. Each table's must be in the order of its key."""
    room_features = _lists(rows[data.room_feature])
    majors = _lists(rows[data.course_major])
    groups, reserved = _lists(rows[data.student_group]), _lists(rows[data.section_reservation])
    times = grouped((key, TimeOption(time, penalty)) for key, _, time, penalty in rows[data.pattern_time])
    arguments, classes = _lists(rows[data.rule_argument]), _lists(rows[data.rule_class])
    term_fields = (column.name for column in data.own_columns(data.term_data))
    return Term(
        code,
        **dict(zip(term_fields, *rows[data.term_data], strict=True)),
        competition=next((Competition(*row) for row in rows[data.competition]), None),
        holidays=dict(rows[data.holiday]),
        buildings={key: Building(*rest) for key, *rest in rows[data.building_data]},
        distances=_to_pairs(rows[data.distance]),
        departments={key: Department(*rest) for key, *rest in rows[data.department_data]},
        department_distances=_to_pairs(rows[data.department_distance]),
        building_priorities=_to_pairs(rows[data.building_priority]),
        rooms={
            key: Room(capacity, room_type, frozenset(room_features[key]), *rest)
            for key, capacity, room_type, *rest in rows[data.room_data]
        },
        professors={key: Professor(*rest) for key, *rest in rows[data.professor_data]},
        patterns={key: tuple(times[key]) for (key,) in rows[data.pattern_data]},
        courses={
            key: Course(title, department, min_level, frozenset(majors[key]))
            for key, title, department, min_level in rows[data.course_data]
        },
        sections={
            key: Section(
                component,
                parent.section if parent else "",
                configuration,
                limit,
                enrolled,
                class_id,
                shared,
                frozenset(reserved.get(key, ())),
            )
            for key, component, parent, configuration, limit, enrolled, class_id, shared in rows[
                data.section_data
            ]
        },
        meetings=_meetings(rows),
        students={
            key: Student(name, major, level, frozenset(groups.get(key, ())), anonymous)
            for key, name, major, level, anonymous in rows[data.student_data]
        },
        requests={request_key(row[:2]): row[2] for row in rows[data.request]},
        enrollments=enrollments_from_rows(rows[data.registration]),
        preferences=[Preference(*rest) for _, *rest in rows[data.preference]],
        rules=[
            Rule(kind, tuple(classes[key]), tuple(arguments[key]), *rest)
            for key, kind, *rest in rows[data.rule]
        ],
        pins={key: Pin(*rest) for key, *rest in rows[data.pin]},
        acceptances=_acceptances(rows[data.acceptance]),
        day_swaps={day: DaySwap(*rest) for day, *rest in rows[data.day_swap]},
        campus_distances=_to_pairs(rows[data.campus_distance]),
        cohorts={code: Cohort(*rest) for code, *rest in rows[data.cohort]},
        curricula={
            (cohort, course): CurriculumEntry(*rest) for cohort, course, *rest in rows[data.curriculum]
        },
        policies=[Policy(*rest) for _, *rest in rows[data.policy]],
        unreadable=[UnreadableCell(*rest) for _, *rest in rows[data.unreadable_cell]],
    )


def enrollments_to_rows(enrollments: Enrollments) -> list[DbRow]:
    return [
        (student, (course, section))
        for (student, course), sections in enrollments.items()
        for section in sections
    ]


def enrollments_from_rows(rows: list[DbRow]) -> Enrollments:
    enrollments: Enrollments = {}
    for student, (course, section) in rows:
        key = request_key((student, course))
        enrollments[key] = tuple(sorted((*enrollments[key], section))) if key in enrollments else (section,)
    return enrollments


def _meetings(rows: TermRows) -> dict[Any, Meeting]:
    professors, features = _lists(rows[data.meeting_professor]), _lists(rows[data.meeting_feature])
    options = grouped((key, RoomOption(room, penalty)) for key, _, room, penalty in rows[data.room_option])
    meetings = {}
    for key, cross_list, pattern, room_type, *dates_and_place, weeks in rows[data.meeting_data]:
        needs = cross_list, pattern, room_type, frozenset(features[key])
        fields: list[Any] = [tuple(professors[key]), *needs, *dates_and_place, tuple(options[key])]
        fields.append(weeks_from_digits(weeks))
        meetings[key] = Meeting(*fields)
    return meetings


def _acceptances(rows: list[DbRow]) -> list[Acceptance]:
    places = grouped(((n, kind), (key, Pin(*place))) for n, key, kind, *place in rows)
    return [Acceptance(kind, tuple(sorted(own))) for (_, kind), own in sorted(places.items())]


def _lists(rows: Iterable[DbRow]) -> defaultdict[Any, list[Any]]:
    """The last values of the rows, under their first."""
    return grouped((row[0], row[-1]) for row in rows)


def _from_pairs(values: dict[Any, Any]) -> list[DbRow]:
    return list(zip(map(itemgetter(0), values), map(itemgetter(1), values), values.values(), strict=True))


def _to_pairs(rows: list[DbRow]) -> dict[tuple[str, str], int]:
    return {(first, second): value for first, second, value in rows}


def _parent_key(key: SectionKey, section: Section) -> SectionKey | None:
    return SectionKey(key.course, section.parent) if section.parent else None


def _real(value: float | None) -> float | None:
    """The value as a float, so that 38 and 38.0, or 0.0 and -0.0, give the same fingerprint."""
    return None if value is None else value + 0.0
