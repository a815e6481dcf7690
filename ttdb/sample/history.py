"""The year before a generated term, which serves as its template."""

from dataclasses import replace
from datetime import date
from random import Random

from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Placement
from ttdb.model.term import Term
from ttdb.sample.campus import empty_term

_NEW_COURSES = 0.08
_RENUMBERED = 0.05


def year_before(term: Term, placements: dict[MeetingKey, Placement], random: Random) -> Term:
    """Last year's term. Since then some courses are new, some sections renumbered, and a room replaced."""
    old = empty_term(term.start_date.year - 1)
    old.buildings, old.distances = dict(term.buildings), dict(term.distances)
    old.departments, old.building_priorities = dict(term.departments), dict(term.building_priorities)
    old.professors, old.patterns, old.rooms = dict(term.professors), dict(term.patterns), dict(term.rooms)

    opened = random.choice(list(term.rooms))
    closed = RoomKey(opened.building, "B01")
    old.rooms[closed] = old.rooms.pop(opened)

    def shifted(day: date | None) -> date | None:
        return day and day - (term.start_date - old.start_date)

    cross_listed = {key.course for key, meeting in term.meetings.items() if meeting.cross_list}
    for code, course in term.courses.items():
        if code in cross_listed or random.random() > _NEW_COURSES:
            old.courses[code] = course
    prefixes = {code: "A" if random.random() < _RENUMBERED else "" for code in old.courses}
    for key, meeting in term.meetings.items():
        if key.course not in old.courses:
            continue
        section, prefix = term.sections[key.section_key], prefixes[key.course]
        then = key._replace(section=prefix + key.section)
        time, room = placements[key]
        old.sections[then.section_key] = replace(section, parent=section.parent and prefix + section.parent)
        old.meetings[then] = replace(
            meeting,
            start_date=shifted(meeting.start_date),
            end_date=shifted(meeting.end_date),
            time=time,
            room=closed if room == opened else room,
        )
    return old
