"""Courses that students cannot get into, and tables that go round in circles."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import TypeVar

from ttdb.analysis.check.findings import Finding
from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey
from ttdb.model.plurals import counted
from ttdb.model.term import Term
from ttdb.problem.demand import Demand, SeatPool
from ttdb.problem.instance import Instance

Code = TypeVar("Code", str, SectionKey)


def short_of_seats(instance: Instance) -> Iterator[Finding]:
    """Courses with more requests than seats, the shortest first."""
    demand, students = instance.demand, instance.term.students
    expected = Counter(request.course for request in demand.requests if students[request.student].anonymous)
    found = []
    for course, wanted in demand.wanted.items():
        # In each configuration, the component with the fewest seats decides.
        narrowest = [
            min(
                (demand.seats_needed({key: demand.seats[key] for key in keys}), component)
                for component, keys in components.items()
            )
            for components in demand.offers.get(course, {}).values()
        ]
        seats = sum(count for count, _ in narrowest)
        if wanted <= seats:
            continue
        offer = counted(seats, "seat") if narrowest else "no sections"
        if len(narrowest) == 1 and narrowest[0][1] and len(*demand.offers[course].values()) > 1:
            offer += f" in its {narrowest[0][1]} sections"
        kind = "seat_shortage" if wanted - expected[course] > seats else "expected_demand"
        found.append(
            (seats - wanted, Finding(kind, f"{course} has {counted(wanted, 'request')} and {offer}."))
        )
    yield from (finding for _, finding in sorted(found))


def short_of_open_seats(instance: Instance) -> Iterator[Finding]:
    """Courses that have seats enough, but for reservations or for a limit that they share."""
    demand, students = instance.demand, instance.term.students
    restricted = {key.course for key in (*demand.reserved, *demand.pool_of)}
    asking = grouped(
        (key.course, key.student)
        for key in demand.requests
        if key.course in restricted and key not in demand.ineligible and not students[key.student].anonymous
    )
    confined: defaultdict[SeatPool, dict[str, int]] = defaultdict(dict)
    for course, wanting in sorted(asking.items()):
        for components in demand.offers[course].values() if len(demand.offers[course]) == 1 else ():
            for keys in components.values():
                if len(wanting) > demand.seats_needed({key: demand.seats[key] for key in keys}):
                    break  # `short_of_seats` names it
                if len(pools := {demand.pool_of.get(key) for key in keys}) == 1 and (pool := pools.pop()):
                    confined[pool][course] = len(wanting)
                if shortage := _reserved_shortage(demand, wanting, keys):
                    yield Finding("seat_shortage", f"{course} has {shortage}. Its other seats are reserved.")
                    break
    for pool, counts in confined.items():
        if (wanted := sum(counts.values())) > pool.limit:
            yield Finding("seat_shortage", f"{pool} have {wanted:,} requests and share {pool.limit:,} seats.")


def _reserved_shortage(demand: Demand, students: list[str], sections: list[SectionKey]) -> str:
    choices = Counter(tuple(key for key in sections if demand.may_join(each, key)) for each in students)
    for allowed in sorted(choices):
        wanted = sum(count for own, count in choices.items() if set(own) <= set(allowed))
        if wanted > (seats := sum(demand.seats[key] for key in allowed)):
            offer = counted(seats, "seat is", "seats are")
            return f"{counted(wanted, 'request')} from students to whom {offer} open"
    return ""


def ineligible_requests(instance: Instance) -> Iterator[Finding]:
    demand = instance.demand
    refused = Counter(
        (key.course, reason) for key in demand.requests if (reason := demand.ineligibility(key))
    )
    for (course, reason), count in sorted(refused.items()):
        yield Finding("ineligible", f"{course}: {counted(count, 'student')} {reason}.")


def department_loops(term: Term) -> Iterator[Finding]:
    for loop in _loops({code: about.parent for code, about in term.departments.items()}):
        yield Finding("department_loop", _round(loop))


def wrong_parents(term: Term) -> Iterator[Finding]:
    parents = {
        key: SectionKey(key.course, about.parent) for key, about in term.sections.items() if about.parent
    }
    looped: set[SectionKey] = set()
    for loop in _loops(parents):
        looped.update(loop)
        yield Finding("parent_loop", _round(loop))
    for key in sorted(parents.keys() - looped):
        section, parent = term.sections[key], term.sections[parents[key]]
        if section.configuration != parent.configuration:
            yield Finding("wrong_parent", f"{key} and its parent, {parents[key]}, differ in configuration.")
        elif section.component == parent.component:
            yield Finding(
                "wrong_parent",
                f"{key} has the same component as its parent, {parents[key]}, and a student takes only one "
                "section of each component.",
            )


def _loops(parents: Mapping[Code, Code]) -> Iterator[list[Code]]:
    seen: set[Code] = set()
    for code in sorted(parents):
        path = []
        while code in parents and code not in seen:
            seen.add(code)
            path.append(code)
            code = parents[code]
        if code in path:
            yield path[path.index(code) :]


def _round(loop: list[Code]) -> str:
    if len(loop) == 1:
        return f"{loop[0]} is its own parent."
    return f"The parent of {loop[0]} is {', whose parent is '.join(map(str, [*loop[1:], loop[0]]))}."
