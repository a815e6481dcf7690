"""Generates a campus of any size, planted on a schedule that places every class and meets every request."""

from dataclasses import dataclass
from random import Random

from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.sample.campus import add_buildings, add_departments, add_rooms, empty_term
from ttdb.sample.courses import add_courses, add_professors
from ttdb.sample.history import year_before
from ttdb.sample.planting import plant
from ttdb.sample.preferences import add_preferences
from ttdb.sample.sizes import COLLEGE, PAPER_SEMESTERS, UNIVERSITY, CampusSize
from ttdb.sample.students import add_students
from ttdb.sample.week import patterns

__all__ = ["COLLEGE", "PAPER_SEMESTERS", "UNIVERSITY", "CampusSize", "GeneratedCampus", "generate"]

YEAR = 2031


@dataclass(frozen=True, slots=True)
class GeneratedCampus:
    # To be scheduled. It gives away nothing of `planted` but a few pinned times.
    term: Term
    planted: Schedule
    # A year earlier, without students, and with the planted times and rooms as its own.
    last_year: Term


def generate(size: CampusSize, seed: int = 0) -> GeneratedCampus:
    """Generates a campus. The same size and seed give the same one."""
    random = Random(seed)
    term = empty_term(YEAR)
    term.patterns = patterns(size.periods)
    add_buildings(term, size, random)
    subjects = add_departments(term, size, random)
    add_courses(term, subjects, size, random)
    add_professors(term, size)
    add_rooms(term, size, random)
    placements = plant(term, random)
    enrollments = add_students(term, placements, size, random)
    add_preferences(term, placements, random)
    return GeneratedCampus(term, Schedule(placements, enrollments), year_before(term, placements, random))
