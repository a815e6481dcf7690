"""A term's data as the tables of a term folder."""

from collections.abc import Iterable
from datetime import date

from ttdb.model.term import Term
from ttdb.publish.exports.schedule_tables import enrollment_table
from ttdb.publish.exports.tables import Row, Table, room_cells, time_cells


def term_tables(term: Term) -> dict[str, Table]:
    """Every table, even an empty one, so that no file of an earlier export is left to be loaded with it."""
    return {
        "term": _table(
            "term name start_date end_date timezone",
            [(term.code, term.name, _iso(term.start_date), _iso(term.end_date), term.timezone)],
        ),
        "holidays": _table("date name", ((_iso(day), name) for day, name in sorted(term.holidays.items()))),
        **_places(term),
        **_teaching(term),
        **_students(term),
        **_wishes(term),
    }


def _places(term: Term) -> dict[str, Table]:
    buildings = ((code, b.name, b.latitude, b.longitude) for code, b in sorted(term.buildings.items()))
    departments = ((code, d.name, d.parent, d.home_building) for code, d in sorted(term.departments.items()))
    rooms = (
        (*key, room.capacity, room.type, _list(sorted(room.features)), room.department)
        for key, room in sorted(term.rooms.items())
    )
    return {
        "buildings": _table("building name latitude longitude", buildings),
        "distances": _table("from to minutes", _pairs(term.distances)),
        "departments": _table("department name parent home_building", departments),
        "department_distances": _table("department building minutes", _pairs(term.department_distances)),
        "building_priorities": _table("department building priority", _pairs(term.building_priorities)),
        "rooms": _table("building room capacity type features department", rooms),
    }


def _teaching(term: Term) -> dict[str, Table]:
    professors = ((code, p.name, p.department, p.max_classes) for code, p in sorted(term.professors.items()))
    patterns = (
        (name, *time_cells(time), penalty)
        for name, options in sorted(term.patterns.items())
        for time, penalty in options
    )
    courses = (
        (code, course.title, course.department, course.min_level, _list(sorted(course.majors)))
        for code, course in sorted(term.courses.items())
    )
    return {
        "professors": _table("professor name department max_classes", professors),
        "patterns": _table("pattern days start end penalty", patterns),
        "courses": _table("course title department min_level majors", courses),
        "classes": _classes(term),
    }


def _classes(term: Term) -> Table:
    rows = []
    for key, meeting in sorted(term.meetings.items()):
        section = term.sections[key.section_key]
        seats = section.component, section.parent, section.limit, section.enrolled
        needs = meeting.pattern, meeting.room_type, _list(sorted(meeting.features))
        dates = _iso(meeting.start_date), _iso(meeting.end_date)
        place = *time_cells(meeting.time), *room_cells(meeting.room), meeting.pin
        rows.append((*key, *seats, _list(meeting.professors), meeting.cross_list, *needs, *dates, *place))
    return _table(
        "course section meeting component parent limit enrolled professors cross_list pattern room_type "
        "features start_date end_date days start end building room pin",
        rows,
    )


def _students(term: Term) -> dict[str, Table]:
    students = (
        (code, student.name, student.major, student.level, _list(sorted(student.groups)))
        for code, student in sorted(term.students.items())
    )
    requests = ((*key, priority) for key, priority in sorted(term.requests.items()))
    return {
        "students": _table("student name major level groups", students),
        "requests": _table("student course priority", requests),
        "enrollments": enrollment_table(term.enrollments),
    }


def _wishes(term: Term) -> dict[str, Table]:
    preferences = (
        (wish.kind, wish.who, wish.level, *time_cells(wish.time), wish.building, wish.room, wish.room_type)
        for wish in term.preferences
    )
    rules = ((str(rule), _list(rule.classes), rule.weight) for rule in term.rules)
    return {
        "preferences": _table("kind who level days start end building room room_type", preferences),
        "rules": _table("rule classes weight", rules),
    }


def _table(columns: str, rows: Iterable[Row]) -> Table:
    return Table(columns.split(), list(rows))


def _pairs(numbers: dict[tuple[str, str], int]) -> list[Row]:
    return [(*pair, number) for pair, number in sorted(numbers.items())]


def _list(items: Iterable[object]) -> str:
    return ";".join(map(str, items))


def _iso(day: date | None) -> str | None:
    return day.isoformat() if day else None
