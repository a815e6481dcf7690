"""The preferences, rules and pins of a generated campus. The planted schedule keeps all that are hard."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from random import Random

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.schedule import Placement
from ttdb.model.term import Term
from ttdb.model.times import WEEKDAYS, Time
from ttdb.sample.week import LUNCH, half_hours

Placements = dict[MeetingKey, Placement]

_MORNING = Time(WEEKDAYS, 8 * 60, 12 * 60)
_AFTERNOON = Time(WEEKDAYS, 13 * 60, 18 * 60)
_EARLY = Time(WEEKDAYS, 8 * 60, 9 * 60 + 30)
_PINNED = 0.015


def add_preferences(term: Term, placements: Placements, random: Random) -> None:
    term.preferences.append(Preference("everyone", "", "avoid", LUNCH))
    taught = grouped((meeting.professors[0], key) for key, meeting in term.meetings.items())
    for key, meeting in term.meetings.items():
        if not meeting.cross_list and random.random() < _PINNED:
            term.meetings[key] = replace(meeting, time=placements[key].time, pin="time")
    for professor, keys in taught.items():
        term.preferences += _professor_preferences(professor, [placements[key] for key in keys], random)
        term.rules += _professor_rules(term, keys, random)
    term.rules += _exclusion_lists(term, placements)
    _give_rooms_to_schools(term, placements)


def _professor_preferences(professor: str, held: list[Placement], random: Random) -> list[Preference]:
    preferences = []
    if random.random() < 0.25:
        preferences.append(
            Preference("professor", professor, "prefer", random.choice((_MORNING, _AFTERNOON)))
        )
    elif random.random() < 0.2:
        preferences.append(Preference("professor", professor, "avoid", _EARLY))
    if random.random() < 0.1 and (room := random.choice(held).room):
        preferences.append(Preference("professor", professor, "prefer", building=room.building))
    away = random.choice((_MORNING, _AFTERNOON))._replace(days=1 << random.randrange(5))
    if random.random() < 0.3 and not any(half_hours(time) & half_hours(away) for time, _ in held):
        preferences.append(Preference("professor", professor, "never", away))
    return preferences


def _professor_rules(term: Term, keys: list[MeetingKey], random: Random) -> list[Rule]:
    """Two sections of a course one after the other, or a day free of teaching."""
    keys = [key for key in keys if not term.meetings[key].cross_list]
    for first, second in pairwise(keys):
        alike = first.course == second.course and term.meetings[first] == term.meetings[second]
        if alike and random.random() < 0.15:
            return [Rule("BackToBack", (first.section_key, second.section_key), weight=1)]
    if len(keys) > 2 and random.random() < 0.05:
        return [Rule("MaxDays", tuple(key.section_key for key in keys), (4,), weight=1)]
    return []


def _exclusion_lists(term: Term, placements: Placements) -> list[Rule]:
    """In each department, up to three upper-level courses that must never overlap."""
    lists: dict[str, list[SectionKey]] = defaultdict(list)
    busy: dict[str, int] = defaultdict(int)
    for key, meeting in term.meetings.items():
        course, hours = term.courses[key.course], half_hours(placements[key].time)
        chosen = lists[course.department]
        is_upper_level = course.min_level and not meeting.cross_list
        if is_upper_level and len(chosen) < 3 and not hours & busy[course.department]:
            chosen.append(key.section_key)
            busy[course.department] |= hours
    return [Rule("NotOverlap", tuple(classes)) for classes in lists.values() if len(classes) > 1]


def _give_rooms_to_schools(term: Term, placements: Placements) -> None:
    """Gives each school the laboratories and studios that only it uses."""
    users = defaultdict(set)
    for key, placement in placements.items():
        users[placement.room].add(term.lineage(term.courses[key.course].department)[-1])
    for room_key, room in term.rooms.items():
        if room.type in ("laboratory", "studio") and len(users[room_key]) == 1:
            term.rooms[room_key] = replace(room, department=users[room_key].pop())
