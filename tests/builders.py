"""Small terms for tests, written in a line or two."""

from datetime import date

from ttdb.model.keys import MeetingKey, RequestKey, RoomKey
from ttdb.model.schedule import Placement
from ttdb.model.term import Building, Course, Meeting, Professor, Room, Section, Student, Term, TimeOption
from ttdb.model.times import Time, days_from_letters


def at(text):
    """`MW 09:00-09:50` as a Time."""
    days, hours = text.split()
    start, end = (int(part[:-3]) * 60 + int(part[-2:]) for part in hours.split("-"))
    return Time(days_from_letters(days), start, end)


def room_key(text):
    return RoomKey(*text.split("/"))


def placement(time, room=None):
    return Placement(at(time), room_key(room) if room else None)


def new_term(code="T1", **fields):
    """Fourteen weeks, from a Monday to a Friday."""
    return Term(code, **{"start_date": date(2030, 9, 2), "end_date": date(2030, 12, 6)} | fields)


def add_room(term, name, capacity=30, **fields):
    key = room_key(name)
    term.buildings.setdefault(key.building, Building())
    term.rooms[key] = Room(capacity, **fields)
    return key


def add_class(term, name, times=(), *, meeting=1, limit=20, component="lecture", parent="", **fields):
    """Adds a meeting of `COURSE/SECTION` that may take any of `times`, with its course and professors."""
    key = MeetingKey(*name.split("/"), meeting)
    if times:
        fields["pattern"] = f"times of {key}"
        term.patterns[fields["pattern"]] = tuple(TimeOption(at(time)) for time in times)
    for professor in fields.get("professors", ()):
        term.professors.setdefault(professor, Professor())
    term.courses.setdefault(key.course, Course())
    term.sections.setdefault(key.section_key, Section(component, parent, limit=limit))
    term.meetings[key] = Meeting(**fields)
    return key


def add_student(term, code, courses, priority="preferred", **fields):
    term.students[code] = Student(**fields)
    term.requests.update({RequestKey(code, course): priority for course in courses})
