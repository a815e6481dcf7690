"""A term's data as the tables of a term folder."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from ttdb.exporters.schedule_tables import enrollment_table
from ttdb.exporters.tables import Cells, OutputTable, room_cells, time_cells
from ttdb.model.term import NO_PIN, Meeting, Pin, Room, Term
from ttdb.model.times import DAY_LETTERS, Time, bits, clock


def term_tables(term: Term) -> dict[str, OutputTable]:
    """Every table, even an empty one, so that no file of an earlier export is left to be loaded with it."""
    about = term.code, term.name, _iso(term.start_date), _iso(term.end_date), term.timezone, term.template
    days = [(day.isoformat(), name, "") for day, name in term.holidays.items()]
    days += [(day.isoformat(), name, DAY_LETTERS[follows]) for day, (name, follows) in term.day_swaps.items()]
    return {
        "term": _table(
            "term name start_date end_date timezone template? inferred? week_start?",
            [
                (
                    *about,
                    "guess" if term.dates_guessed else "dates" if term.dates_inferred else "",
                    DAY_LETTERS[term.week_start] if term.week_start else "",
                )
            ],
        ),
        "holidays": _table("date name follows?", sorted(days)),
        **_places(term),
        **_teaching(term),
        **_students(term),
        **_preferences(term),
        **_plans(term),
        **_exams(term),
    }


def differences_on_reload(term: Term) -> list[str]:
    """What a term folder has no way to say."""
    found = []
    if term.pins:
        found.append("Pins made in ttdb are written as those classes' own times, rooms and pins.")
    if term.competition:
        found.append("The files load as an ordinary term, without the rules and weights of ITC 2019.")
    if term.exam_competition:
        found.append("The files load as an ordinary term, without the rules and weights of ITC 2007.")
    return found


def _places(term: Term) -> dict[str, OutputTable]:
    buildings = (
        (code, b.name, b.latitude, b.longitude, b.campus) for code, b in sorted(term.buildings.items())
    )
    departments = ((code, d.name, d.parent, d.home_building) for code, d in sorted(term.departments.items()))
    rooms = (
        (
            *key,
            room.capacity,
            room.type,
            _list(sorted(room.features)),
            room.department,
            _inferred(room),
            room.part_of,
            room.setup_minutes or None,
        )
        for key, room in sorted(term.rooms.items())
    )
    # Without this column, a load would infer what is left empty.
    has_gaps = any(room.capacity is None or not room.type for room in term.rooms.values())
    inferred = "inferred" if has_gaps else "inferred?"
    return {
        "buildings": _table("building name latitude longitude campus?", buildings),
        "distances": _table("from to minutes", _pairs(term.distances)),
        "campus_distances": _table("from to minutes", _pairs(term.campus_distances)),
        "departments": _table("department name parent home_building", departments),
        "department_distances": _table("department building minutes", _pairs(term.department_distances)),
        "building_priorities": _table("department building priority", _pairs(term.building_priorities)),
        "rooms": _table(
            f"building room capacity type features department {inferred} part_of? setup_minutes?", rooms
        ),
    }


def _teaching(term: Term) -> dict[str, OutputTable]:
    professors = ((code, p.name, p.department, p.max_classes) for code, p in sorted(term.professors.items()))
    patterns = (
        (name, *_when(time), penalty)
        for name, options in sorted(term.patterns.items())
        for time, penalty in options
    )
    courses = (
        (code, course.title, course.department, course.min_level, _list(sorted(course.majors)))
        for code, course in sorted(term.courses.items())
    )
    return {
        "professors": _table("professor name department max_classes", professors),
        "patterns": _table("pattern days start end weeks? penalty", patterns),
        "courses": _table("course title department min_level majors", courses),
        "classes": _classes(term),
    }


def _classes(term: Term) -> OutputTable:
    rows = []
    for key, meeting in sorted(term.meetings.items()):
        section = term.sections[key.section_key]
        seats = section.component, section.parent, section.configuration, section.limit, section.enrolled
        needs = meeting.pattern, meeting.room_type, _list(sorted(meeting.features))
        dates = _iso(meeting.start_date), _iso(meeting.end_date)
        options = _list(f"{room}={penalty}" for room, penalty in meeting.room_options)
        place = *_place(meeting, term.pins.get(key, NO_PIN)), options
        rest = section.class_id, section.cross_list_limit, _list(sorted(section.reserved_for))
        rows.append(
            (*key, *seats, _list(meeting.professors), meeting.cross_list, *needs, *dates, *place, *rest)
        )
    return _table(
        "course section meeting component parent configuration? limit enrolled professors cross_list "
        "pattern room_type features start_date end_date days start end weeks? building room pin rooms? "
        "class_id? cross_list_limit? reserved_for?",
        rows,
    )


def _place(meeting: Meeting, pin: Pin) -> Cells:
    holds_time = pin.time or meeting.pin in ("time", "both")
    holds_room = pin.room or meeting.pin in ("room", "both")
    kind = "both" if holds_time and holds_room else "time" if holds_time else "room" if holds_room else ""
    time = pin.time or meeting.time
    return (*_when(time, meeting.weeks), *room_cells(pin.room or meeting.room), kind)


def _students(term: Term) -> dict[str, OutputTable]:
    students = (
        (code, s.name, s.major, s.level, _list(sorted(s.groups)), "yes" * s.anonymous)
        for code, s in sorted(term.students.items())
    )
    return {
        "students": _table("student name major level groups anonymous?", students),
        "requests": _table("student course priority", _pairs(term.requests)),
        "enrollments": enrollment_table(term.enrollments),
    }


def _preferences(term: Term) -> dict[str, OutputTable]:
    # One that waits for a cancelled class would not load.
    classes = set(map(str, term.sections))
    preferences = (
        (
            p.kind,
            p.who,
            p.level,
            *_when(p.time),
            p.building,
            p.room,
            p.room_type,
            _iso(p.start_date),
            _iso(p.end_date),
        )
        for p in term.preferences
        if p.kind != "class" or p.who in classes
    )
    rules = ((str(rule), _list(rule.classes), rule.weight) for rule in term.rules)
    return {
        "preferences": _table(
            "kind who level days start end weeks? building room room_type start_date? end_date?", preferences
        ),
        "rules": _table("rule classes weight", rules),
    }


def _plans(term: Term) -> dict[str, OutputTable]:
    cohorts = ((code, *cohort) for code, cohort in sorted(term.cohorts.items()))
    curricula = ((*key, *entry) for key, entry in sorted(term.curricula.items()))
    policies = ((p.name, p.department, *time_cells(p.window), p.max_share) for p in term.policies)
    bookings = (
        (code, b.title, *map(_iso, b.span), *_when(b.time), *b.room)
        for code, b in sorted(term.bookings.items())
    )
    return {
        "cohorts": _table("cohort name size", cohorts),
        "curricula": _table("cohort course priority share", curricula),
        "policies": _table("policy department days start end max_share", policies),
        "bookings": _table("booking title start_date end_date days start end weeks? building room", bookings),
    }


def _exams(term: Term) -> dict[str, OutputTable]:
    periods = (
        (_iso(p.day), clock(p.start), clock(p.end), cost) for p, cost in sorted(term.exam_periods.items())
    )
    exams = (
        (code, _list(e.classes), e.minutes, e.room_type, {1: "", 2: "spaced"}.get(e.spacing, str(e.spacing)))
        for code, e in sorted(term.exams.items())
    )
    rules = (
        (r.kind, _list(r.exams), _iso(r.day), None if r.start is None else clock(r.start), _list(r.rooms))
        for r in term.exam_rules
    )
    rooms = ((*key, *use) for key, use in sorted(term.exam_rooms.items()))
    return {
        "exam_periods": _table("date start end penalty", periods),
        "exam_rooms": _table("building room capacity penalty", rooms),
        "exams": _table("exam classes minutes room_type seating", exams),
        "exam_rules": _table("rule exams date start rooms", rules),
    }


def _table(columns: str, rows: Iterable[Cells]) -> OutputTable:
    """A table with these columns. One marked with ? is left out unless some row fills it."""
    names, rows = columns.split(), list(rows)
    kept = [at for at, name in enumerate(names) if not name.endswith("?") or any(row[at] for row in rows)]
    return OutputTable(
        [names[at].removesuffix("?") for at in kept], [[row[at] for at in kept] for row in rows]
    )


def _when(time: Time | None, weeks: int = 0) -> Cells:
    return (*time_cells(time), _list(week + 1 for week in bits(time.weeks if time else weeks)))


def _inferred(room: Room) -> str:
    return _list(
        ["capacity"] * room.capacity_inferred + ["type"] * room.type_inferred + ["room"] * room.unlisted
    )


def _pairs(values: Mapping[Any, int | str]) -> list[Cells]:
    return [(*pair, value) for pair, value in sorted(values.items())]


def _list(items: Iterable[object]) -> str:
    return ";".join(map(str, items))


def _iso(day: date | None) -> str | None:
    return day.isoformat() if day else None
