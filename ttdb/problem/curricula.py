"""What each cohort takes: its courses as choices among sections, and how many students it stands for."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import islice
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey
from ttdb.model.planning import CurriculumEntry
from ttdb.model.term import Term
from ttdb.problem.demand import Demand
from ttdb.problem.events import Event

# How many students a cohort with no size weighs as.
NOMINAL_SIZE = 10
# A student takes no more preferred courses than this, however many the curriculum lists.
MOST_ELECTIVES = 4
_MOST_BUNDLES = 2000


class Bundle(NamedTuple):
    """Sections of one course that a student joins together, with the indexes of their events."""

    course: str
    sections: tuple[SectionKey, ...]
    events: tuple[int, ...]
    # Every student of the course has it.
    is_common: bool


class Requirement(NamedTuple):
    """A part of a course, for which a student needs one of the bundles."""

    bundles: tuple[Bundle, ...]
    entry: CurriculumEntry

    @property
    def is_core(self) -> bool:
        """Whether the whole cohort must take it."""
        return self.entry.priority == "required" and self.entry.share == 1


class Curriculum(NamedTuple):
    cohort: str
    # Its students, less those whose own requests speak for them.
    students: int
    # False if the number is only nominal, so that it needs no seats.
    is_sized: bool
    # The core first, and of those the ones with least choice.
    requirements: tuple[Requirement, ...]


def find_curricula(term: Term, demand: Demand, events: Mapping[SectionKey, list[Event]]) -> list[Curriculum]:
    if term.competition:
        return []
    entries = grouped(
        (cohort, (course, entry))
        for (cohort, course), entry in sorted(term.curricula.items())
        if course in demand.offers and entry.share
    )
    known = _known_members(term, demand, {cohort: dict(own) for cohort, own in entries.items()})
    parts = cache(lambda course: list(_parts(term, demand, events, course)))
    found = []
    for cohort, own in entries.items():
        electives = sum(entry.share for _, entry in own if entry.priority == "preferred")
        scale = {"required": 1.0, "preferred": MOST_ELECTIVES / max(electives, MOST_ELECTIVES)}
        requirements = [
            Requirement(
                _open_to(term, cohort, bundles), entry._replace(share=entry.share * scale[entry.priority])
            )
            for course, entry in own
            for bundles in parts(course)
        ]
        requirements.sort(key=lambda each: (not each.is_core, len(each.bundles), -each.entry.share))
        size = term.cohorts[cohort].size
        students = size - known[cohort] if size else max(1, NOMINAL_SIZE - known[cohort])
        if students > 0:
            found.append(Curriculum(cohort, students, bool(size), tuple(requirements)))
    return found


def _known_members(
    term: Term, demand: Demand, entries: dict[str, dict[str, CurriculumEntry]]
) -> Counter[str]:
    """How many of each cohort have requests: who name it as a group or major, or ask for its whole core."""
    asked = {student: set(courses) for student, courses in grouped(demand.requests).items()}
    known: Counter[str] = Counter()
    takers: dict[str, set[str]] = {}
    for code, courses in asked.items():
        student = term.students[code]
        known.update(named := entries.keys() & {student.major, *student.groups})
        for course in () if named else courses:
            takers.setdefault(course, set()).add(code)
    cores = {
        cohort: [course for course, entry in own.items() if entry == CurriculumEntry()]
        for cohort, own in entries.items()
    }
    counted: set[str] = set()
    for cohort in sorted(cores, key=lambda cohort: -len(cores[cohort])):
        if len(cores[cohort]) > 1:
            alike = set.intersection(*(takers.get(course, set()) for course in cores[cohort])) - counted
            members = sorted(alike)[: max(0, (term.cohorts[cohort].size or NOMINAL_SIZE) - known[cohort])]
            known[cohort] += len(members)
            counted.update(members)
    return known


def _parts(
    term: Term, demand: Demand, events: Mapping[SectionKey, list[Event]], course: str
) -> Iterator[tuple[Bundle, ...]]:
    """The course as choices that don't depend on each other. What leaves no choice is one bundle."""

    def bundle(sections: tuple[SectionKey, ...], is_common: bool) -> Bundle:
        held = {event.index for key in sections for event in events.get(key, ())}
        return Bundle(course, sections, tuple(sorted(held)), is_common)

    configurations = [list(components.values()) for components in demand.offers[course].values()]
    if len(configurations) > 1:
        choices = [[way for each in configurations for way in _ways(term, each)]]
    else:
        choices = [_ways(term, family) for family in _families(term, configurations[0])]
    if common := tuple(key for ways in choices if len(ways) == 1 for key in ways[0]):
        yield (bundle(common, True),)
    yield from (tuple(bundle(way, False) for way in ways) for ways in choices if len(ways) > 1)


def _families(term: Term, components: list[list[SectionKey]]) -> list[list[list[SectionKey]]]:
    """The components, grouped by which are bound by parents. An only section binds nobody."""
    home = {key.section: number for number, keys in enumerate(components) if len(keys) > 1 for key in keys}
    family = list(range(len(components)))
    for number, keys in enumerate(components):
        for above in {home[parent] for key in keys if (parent := term.sections[key].parent) in home}:
            family = [family[above] if each == family[number] else each for each in family]
    return list(grouped(zip(family, components, strict=True)).values())


def _ways(term: Term, components: list[list[SectionKey]]) -> list[tuple[SectionKey, ...]]:
    """The ways to have a section of each component, and the parent of each where it is among them."""
    home = {key.section: number for number, keys in enumerate(components) for key in keys}

    def agrees(way: tuple[SectionKey, ...]) -> bool:
        parents = (term.sections[key].parent for key in way)
        return all(way[home[code]].section == code for code in parents if home.get(code, len(way)) < len(way))

    ways: list[tuple[SectionKey, ...]] = [()]
    for keys in components:
        ways = list(islice(filter(agrees, ((*way, key) for way in ways for key in keys)), _MOST_BUNDLES))
    return ways


def _open_to(term: Term, cohort: str, bundles: tuple[Bundle, ...]) -> tuple[Bundle, ...]:
    """Those that are not reserved for others. If all are, the cohort is taken to be among those others."""
    names = {cohort}
    for code in (cohort, term.cohorts[cohort].name):
        # CHEM-1, or CHEM year 1, is a cohort of CHEM.
        names.update(code[:end] for end, letter in enumerate(code + " ") if not letter.isalpha())

    def is_open(key: SectionKey) -> bool:
        reserved = term.sections[key].reserved_for
        return not reserved or not reserved.isdisjoint(names)

    return tuple(each for each in bundles if all(map(is_open, each.sections))) or bundles
