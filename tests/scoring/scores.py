"""Scores a schedule that is written in a line or two."""

from dataclasses import replace

from tests.builders import add_room, at, new_term, placement
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.schedule import Schedule, Template
from ttdb.model.term import Department
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.settings import SolverSettings

NINE, TEN, ELEVEN = "MW 09:00-09:50", "MW 10:00-10:50", "MW 11:00-11:50"
TUESDAY = "TR 09:00-09:50"


def campus(walk=0, **fields):
    """Rooms A/1, A/2 and B/1, of 30 seats, with so many minutes between the buildings."""
    term = new_term(**fields)
    for name in ("A/1", "A/2", "B/1"):
        add_room(term, name)
    term.distances["A", "B"] = walk
    return term


def meeting_key(name):
    """`BIO/1`, or `BIO/1/2` for its second meeting."""
    course, section, *number = name.split("/")
    return MeetingKey(course, section, *map(int, number))


def schedule(places, seats=()):
    """From `{"BIO/1": (time, room)}` and `{"ann": "BIO/1 BIO/L1"}`."""
    enrollments = {}
    for student, names in dict(seats).items():
        for course, section in sorted(name.split("/") for name in names.split()):
            request = RequestKey(student, course)
            enrollments[request] = (*enrollments.get(request, ()), section)
    return Schedule({meeting_key(name): placement(*place) for name, place in places.items()}, enrollments)


def instance(term, *, template=None, previous=None, weights=(), **solve):
    return Instance(term, SolverSettings(weights=dict(weights), solve=solve), template, previous)


def scored(term, places, seats=(), **options):
    return score(instance(term, **options), schedule(places, seats))


def broken(term, places, seats=(), **options):
    """The names of the hard rules that are broken."""
    result = scored(term, places, seats, **options)
    names = sorted(violation.rule for violation in result.violations if violation.level == "hard")
    assert len(names) == result.hard
    return names


def units(name, term, places, seats=(), **options):
    """How many times over the schedule pays the weight of this name."""
    return scored(term, places, seats, weights={name: 7}, **options).breakdown[name] / 7


def template_of(term, places):
    """Last year's schedule, each meeting matched to its namesake."""
    return Template(term, schedule(places), {key: key for key in term.meetings})


def wish(term, kind, who, level, time=None, **place):
    term.preferences.append(Preference(kind, who, level, time and at(time), **place))


def add_rule(term, kind, classes, *arguments, weight=None):
    keys = tuple(SectionKey(*name.split("/")) for name in classes.split())
    term.rules.append(Rule(kind, keys, arguments, weight))


def change(table, key, **fields):
    table[key] = replace(table[key], **fields)


def add_schools(term):
    """The college includes science and arts, and science includes biology, which owns the course BIO."""
    parents = {"college": "", "science": "college", "arts": "college", "biology": "science"}
    term.departments.update({name: Department(parent=parent) for name, parent in parents.items()})
    change(term.courses, "BIO", department="biology")
