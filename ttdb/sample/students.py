"""Generated students, who ask only for courses that the planted schedule lets them take together."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from random import Random
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.rules import Preference
from ttdb.model.schedule import Placement
from ttdb.model.term import Enrollments, Student, Term
from ttdb.model.times import Time, days_from_letters
from ttdb.sample.sizes import CampusSize
from ttdb.sample.week import half_hours
from ttdb.sample.words import SPORTS

_ATHLETES = 0.08
_FOR_MAJORS_ONLY = 0.3
_TRIES = 8
_SEATS_PER_ENTRY = 6
_PRACTICES = (Time(days_from_letters("MWF"), 15 * 60, 18 * 60), Time(days_from_letters("TR"), 7 * 60, 9 * 60))
_ANYWHERE = ""


class _Major(NamedTuple):
    code: str
    department: str
    # Another department whose courses it needs.
    cognate: str


@dataclass(slots=True)
class _SectionChoice:
    """One way to take a course: a section, with its parent if it has one."""

    sections: tuple[str, ...]
    half_hours: int
    seats: int


@dataclass(slots=True)
class _Offering:
    course: str
    min_level: int
    majors: frozenset[str]
    choices: list[_SectionChoice] = field(default_factory=list)


def add_students(
    term: Term, placements: dict[MeetingKey, Placement], size: CampusSize, random: Random
) -> Enrollments:
    """Adds students, who take two courses for their major, one in its cognate, and one or two others."""
    majors = _add_majors(term, size, random)
    pools = _weighted_pools(term, placements)
    practice = {sport: _PRACTICES[index % len(_PRACTICES)] for index, sport in enumerate(SPORTS)}
    term.preferences += [Preference("group", sport, "never", time) for sport, time in practice.items()]

    popularity = [len(pools[major.department]) for major in majors]
    chosen = majors + random.choices(majors, popularity, k=max(0, size.students - len(majors)))
    enrollments: Enrollments = {}
    for number, major in enumerate(chosen[: size.students], 1):
        digits = f"{number:0{len(str(size.students))}}"
        sports = [random.choice(SPORTS)] if random.random() < _ATHLETES else []
        student = Student(f"Student {digits}", major.code, random.randint(1, 4), frozenset(sports))
        term.students[code := f"S{digits}"] = student
        busy = sum(half_hours(practice[sport]) for sport in sports)
        taken: set[str] = set()
        sources = [major.department] * 2 + [major.cognate] + [_ANYWHERE] * random.randint(1, 2)
        for source in sources:
            for pool in (source, _ANYWHERE):
                if found := _draw(pools[pool], student, taken, busy, random):
                    course, choice = found
                    choice.seats -= 1
                    busy |= choice.half_hours
                    taken.add(course)
                    key = RequestKey(code, course)
                    term.requests[key] = "required" if pool == major.department else "preferred"
                    enrollments[key] = choice.sections
                    break
    return enrollments


def _add_majors(term: Term, size: CampusSize, random: Random) -> list[_Major]:
    """Makes the majors, and keeps some final-year courses for their department's majors."""
    departments = [code for code, department in term.departments.items() if department.parent]
    in_school = grouped((term.departments[code].parent, code) for code in departments)
    majors = []
    offered_by = defaultdict(list)
    for index in range(size.majors):
        lap, place = divmod(index, len(departments))
        department = departments[place]
        cognate = random.choice(in_school[term.departments[department].parent])
        majors.append(_Major(f"{department}-{lap + 1}" if lap else department, department, cognate))
        offered_by[department].append(majors[-1].code)
    for code, course in term.courses.items():
        if course.min_level == 3 and random.random() < _FOR_MAJORS_ONLY:
            term.courses[code] = replace(course, majors=frozenset(offered_by[course.department]))
    return majors


def _weighted_pools(term: Term, placements: dict[MeetingKey, Placement]) -> dict[str, list[_Offering]]:
    """For each department, and for anywhere, a list that holds each course in proportion to its seats."""
    offers = {
        code: _Offering(code, course.min_level or 0, course.majors) for code, course in term.courses.items()
    }
    parents = {(key.course, section.parent) for key, section in term.sections.items()}
    for key, section in term.sections.items():
        if key not in parents:
            codes = tuple(sorted(filter(None, (key.section, section.parent))))
            meetings = [MeetingKey(key.course, code) for code in codes]
            hours = sum(half_hours(placements[one].time, term.meetings[one]) for one in meetings)
            offers[key.course].choices.append(_SectionChoice(codes, hours, section.size))
    pools: dict[str, list[_Offering]] = defaultdict(list)
    for code, offer in offers.items():
        for pool in (term.courses[code].department, _ANYWHERE):
            pools[pool] += [offer] * (sum(choice.seats for choice in offer.choices) // _SEATS_PER_ENTRY)
    return pools


def _draw(
    pools: list[_Offering], student: Student, taken: set[str], busy: int, random: Random
) -> tuple[str, _SectionChoice] | None:
    """A course that the student may take, and the emptiest sections of it that they are free for."""
    for _ in range(_TRIES if pools else 0):
        offer = random.choice(pools)
        is_open = not offer.majors or student.major in offer.majors
        if is_open and (student.level or 0) >= offer.min_level and offer.course not in taken:
            choices = [choice for choice in offer.choices if choice.seats and not choice.half_hours & busy]
            if choices:
                return offer.course, max(choices, key=lambda choice: choice.seats)
    return None
