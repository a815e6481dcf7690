"""How far buildings are from each other and from a department's home."""

import math
from functools import cached_property

from ttdb.model.keys import RoomKey
from ttdb.model.term import Building, Term
from ttdb.model.times import MINUTES_PER_DAY

_EARTH_RADIUS_METRES = 6_371_000
# 80 metres a minute, along paths a quarter longer than the straight line.
_STRAIGHT_METRES_A_MINUTE = 64
# Nobody goes between two classes that are further apart than this on one day.
LONGEST_WALK_MINUTES = 240
_UNKNOWN = Building()


class Distances:
    def __init__(self, term: Term) -> None:
        self._term = term
        self._journeys = _both_ways(term.campus_distances)
        self._lineage = {department: term.lineage(department) for department in term.departments}
        self._priorities: dict[str, dict[str, int]] = {}
        for (department, building), priority in term.building_priorities.items():
            self._priorities.setdefault(department, {})[building] = priority

    @cached_property
    def _walks(self) -> dict[tuple[str, str], int]:
        return _both_ways(self._term.distances)

    @cached_property
    def longest_walk(self) -> int:
        """The most that `walk` gives in this term."""
        buildings = {*self._term.buildings, *(key.building for key in self._term.rooms)}
        return max((_walkable(self.between(a, b)) for a in buildings for b in buildings), default=0)

    def between(self, a: str, b: str) -> int:
        """Minutes of travel between two buildings; 0 if nothing says how far it is."""
        if (minutes := self._walks.get((a, b))) is not None:
            return minutes
        # Last year's building may be gone.
        one, other = self._term.buildings.get(a, _UNKNOWN), self._term.buildings.get(b, _UNKNOWN)
        journey = self._journeys.get((one.campus, other.campus)) if a != b else None
        if journey is not None and one.campus != other.campus:
            return journey
        # Within a campus, its own figure stands in for buildings that have no coordinates.
        return _from_coordinates(one, other) or journey or 0

    def walk(self, a: RoomKey | None, b: RoomKey | None) -> int:
        return _walkable(self.between(a.building, b.building)) if a and b else 0

    def from_home(self, department: str, building: str) -> int:
        """The nearest department up the tree that gives a distance or has a home decides."""
        for owner in self._lineage.get(department, ()):
            if (owner, building) in self._term.department_distances:
                return self._term.department_distances[owner, building]
            if home := self._term.departments[owner].home_building:
                return self.between(home, building)
        return 0

    def priority_steps(self, department: str, building: str) -> int:
        """How far below first choice a building is. One that is not listed comes after all that are."""
        for owner in self._lineage.get(department, ()):
            if ranks := self._priorities.get(owner):
                return max(0, ranks.get(building, max(ranks.values()) + 1) - 1)
        return 0


def _walkable(minutes: int) -> int:
    return minutes if minutes <= LONGEST_WALK_MINUTES else MINUTES_PER_DAY


def _both_ways(given: dict[tuple[str, str], int]) -> dict[tuple[str, str], int]:
    """A walk must fit whichever class comes first, so the slower direction counts."""
    return {
        pair: max(minutes, given.get((b, a), 0))
        for (a, b), minutes in given.items()
        for pair in ((a, b), (b, a))
    }


def _from_coordinates(a: Building, b: Building) -> int:
    if a.latitude is None or a.longitude is None or b.latitude is None or b.longitude is None:
        return 0
    north = math.radians(a.latitude - b.latitude)
    east = math.radians(a.longitude - b.longitude) * math.cos(math.radians((a.latitude + b.latitude) / 2))
    return math.ceil(_EARTH_RADIUS_METRES * math.hypot(north, east) / _STRAIGHT_METRES_A_MINUTE)
