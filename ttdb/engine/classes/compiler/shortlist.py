"""The rooms that are worth pricing for an event: no more than some hundreds, however large the campus."""

from collections.abc import Iterable

import numpy as np

from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Costs, Ints, ints
from ttdb.model.grouping import grouped

# A prime, so that neighbouring events take different rooms for their spread.
STRIDE = 7919


class RoomPool:
    """The rooms of one type and equipment, by their indexes."""

    def __init__(self, rooms: Ints, capacity: Costs, building_of: Ints) -> None:
        self._by_size = rooms[np.argsort(capacity[rooms], kind="stable")]
        self._capacities, self._building_of = capacity[self._by_size], building_of
        self._by_building: dict[int, dict[int, list[int]]] = {}

    def holding(self, seats: int) -> Ints:
        """Those that are large enough, the smallest first."""
        return self._by_size[self._capacities.searchsorted(seats) :]

    def shortlist(self, event: int, seats: int, by_nearness: Ints, favoured: Iterable[int]) -> Ints:
        """For events of so many seats or up to twice as many: the rooms of the nearest and the favoured
        buildings, a spread of those that fit closely, and a spread of the larger. A room may come twice.
        """
        large, in_building = self.holding(seats), self._in_buildings(seats)
        near: list[int] = []
        for building in by_nearness:
            near += in_building.get(building, ())
            if len(near) >= PARAMS.shortlist_nearest:
                break
        near += (room for building in favoured for room in in_building.get(building, ()))
        close = len(large) - len(self.holding(2 * seats))
        return np.concatenate([ints(near), _spread(large[:close], event), _spread(large[close:], event)])

    def _in_buildings(self, seats: int) -> dict[int, list[int]]:
        if seats not in self._by_building:
            rooms = self.holding(seats)
            pairs = zip(self._building_of[rooms].tolist(), rooms.tolist(), strict=True)
            self._by_building[seats] = grouped(pairs)
        return self._by_building[seats]


def _spread(rooms: Ints, event: int) -> Ints:
    step = max(1, len(rooms) // PARAMS.shortlist_spread)
    return rooms[event * STRIDE % step :: step]
