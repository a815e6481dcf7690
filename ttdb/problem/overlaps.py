"""Sets of events as the bits of an int, which finds all that clash with a slot in a few steps."""

from collections.abc import Iterable, Mapping
from functools import cache, reduce
from operator import or_
from typing import TypeVar

from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.times import MINUTES_PER_DAY, bits
from ttdb.problem.distances import Distances
from ttdb.problem.relations import Slot

_Key = TypeVar("_Key")


def union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)


def event_mask(indexes: Iterable[int]) -> int:
    return union(1 << index for index in indexes)


def _masks(pairs: Iterable[tuple[_Key, int]]) -> dict[_Key, int]:
    return {key: event_mask(indexes) for key, indexes in grouped(pairs).items()}


class OverlapIndex:
    """The events that have a slot, by when and where."""

    def __init__(self, slots: Mapping[int, Slot], distances: Distances) -> None:
        self.slots, self._distances = slots, distances
        self._on = _masks((day, index) for index, slot in slots.items() for day in bits(slot.dates))
        starts = _masks((slot.start, index) for index, slot in slots.items())
        ends = _masks((slot.end, index) for index, slot in slots.items())
        self._start_before = cache(lambda minute: union(m for at, m in starts.items() if at < minute))
        self._end_after = cache(lambda minute: union(m for at, m in ends.items() if at > minute))
        # One room stands for its building.
        self._doors = {slot.room.building: slot.room for slot in slots.values() if slot.room}
        self._in = _masks((self._door(slot.room), index) for index, slot in slots.items())
        self._by_walk = cache(self._find_walks)

    def clashing(self, slot: Slot) -> int:
        """The events that nobody could attend as well as one in this slot."""
        found = self._on_dates(slot, 0)
        if slot.end > MINUTES_PER_DAY:
            found |= self._on_dates(slot, 1)
        return found | self._on_dates(slot, -1) if self._end_after(MINUTES_PER_DAY) else found

    def _on_dates(self, slot: Slot, days_later: int) -> int:
        start, end = (minute - days_later * MINUTES_PER_DAY for minute in (slot.start, slot.end))
        near = union(
            mask & self._start_before(end + walk) & self._end_after(start - walk)
            for walk, mask in self._by_walk(self._door(slot.room)).items()
        )
        return near and near & union(self._on.get(day + days_later, 0) for day in bits(slot.dates))

    def _door(self, room: RoomKey | None) -> RoomKey | None:
        return room and self._doors.get(room.building, room)

    def _find_walks(self, room: RoomKey | None) -> dict[int, int]:
        walks = grouped((self._distances.walk(room, there), mask) for there, mask in self._in.items())
        return {walk: union(masks) for walk, masks in walks.items()}
