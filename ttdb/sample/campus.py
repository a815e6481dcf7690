"""The calendar, buildings, departments and rooms of a generated campus."""

import heapq
import math
from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from itertools import combinations
from random import Random

from ttdb.model.errors import InputError
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.term import Building, Department, Room, Term
from ttdb.sample.sizes import CampusSize
from ttdb.sample.week import PASSING_MINUTES
from ttdb.sample.words import BUILDINGS, SCHOOLS, SUBJECTS, Subject, numbered


def empty_term(year: int) -> Term:
    """Fifteen weeks from the last Monday of August."""
    start = date(year, 8, 31) - timedelta(date(year, 8, 31).weekday())
    holidays = {start + timedelta(7): "Labor Day"}
    holidays |= {start + timedelta(weeks=12, days=day): "Fall recess" for day in (2, 3, 4)}
    end = start + timedelta(weeks=14, days=4)
    return Term(f"{year}FA", start, end, f"Fall {year}", "America/New_York", holidays=holidays)


def add_buildings(term: Term, size: CampusSize, random: Random) -> None:
    places = {}
    for index in range(size.buildings):
        code = numbered(BUILDINGS, index, "").upper()
        term.buildings[code] = Building(f"{numbered(BUILDINGS, index)} Hall")
        places[code] = random.random(), random.random()
    for here, there in combinations(sorted(places), 2):
        share_of_diagonal = math.dist(places[here], places[there]) / math.sqrt(2)
        term.distances[here, there] = max(1, math.ceil(PASSING_MINUTES * share_of_diagonal))


def walk(term: Term, here: str, there: str) -> int:
    return 0 if here == there else term.distances[min(here, there), max(here, there)]


def add_departments(term: Term, size: CampusSize, random: Random) -> dict[str, Subject]:
    """Adds departments, in schools of a few neighbouring buildings. Returns what each one teaches."""
    buildings = list(term.buildings)
    codes, names = zip(*SCHOOLS, strict=True)
    quarters = {}
    for index in range(size.schools):
        school, home = numbered(codes, index, ""), buildings[index % len(buildings)]
        term.departments[school] = Department(numbered(names, index), home_building=home)
        nearest = sorted((walk(term, home, building), building) for building in buildings)
        quarters[school] = [building for _, building in nearest[: 1 + size.buildings // size.schools]]
        for priority, building in enumerate(quarters[school][:3], 1):
            term.building_priorities[school, building] = priority

    subjects = {}
    schools = list(quarters)
    for index in range(size.departments):
        code = numbered([subject.code for subject in SUBJECTS], index, "")
        name = numbered([subject.name for subject in SUBJECTS], index)
        school = schools[index % len(schools)]
        term.departments[code] = Department(name, school, random.choice(quarters[school]))
        subjects[code] = SUBJECTS[index % len(SUBJECTS)]
    return subjects


def add_rooms(term: Term, size: CampusSize, random: Random) -> None:
    """Fits the rooms to the classes, so that those of each type and size are about as busy as the rest."""
    demand = grouped(
        (term.meetings[e[0]].room_type, (seats(term, e), home(term, e[0]))) for e in term.events()
    )
    if size.rooms < len(demand):
        raise InputError(f"This generated campus needs {len(demand)} rooms, one for each type.")
    wanted = []
    for room_type, count in share_out(size.rooms, {name: len(uses) for name, uses in demand.items()}).items():
        uses = sorted(demand[room_type], reverse=True)
        wanted += [(room_type, *uses[index * len(uses) // count]) for index in range(count)]
    random.shuffle(wanted)

    still_empty = list(term.buildings)
    rooms_in: Counter[str] = Counter()
    for room_type, largest, near in wanted:
        building = still_empty.pop() if still_empty else near
        floor, door = divmod(rooms_in[building], 4)
        rooms_in[building] += 1
        capacity = 5 * math.ceil(largest * random.uniform(1, 1.2) / 5)
        term.rooms[RoomKey(building, f"{floor + 1}{door + 1:02}")] = Room(capacity, room_type)


def seats(term: Term, event: tuple[MeetingKey, ...]) -> int:
    return sum(term.sections[key.section_key].size for key in event)


def home(term: Term, key: MeetingKey) -> str:
    return term.departments[term.courses[key.course].department].home_building


def share_out(total: int, weights: Mapping[str, float]) -> dict[str, int]:
    """Shares of a total: one each, and then each next to whoever has the most weight for each it has."""
    shares = dict.fromkeys(weights, 1)
    queue = sorted((-weight, name) for name, weight in weights.items())
    for _ in range(total - len(shares)):
        name = queue[0][1]
        shares[name] += 1
        heapq.heapreplace(queue, (-weights[name] / shares[name], name))
    return shares
