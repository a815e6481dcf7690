"""The ways to seat an exam: in one room, which it may share, or split over rooms that are close together."""

from collections.abc import Iterator
from functools import cache
from random import Random
from typing import NamedTuple

from ttdb.problem.exams.instance import ExamInstance, RoomSeats, Sitting


class SeatingLimits(NamedTuple):
    """How many ways are wanted, so that their number doesn't grow with the campus."""

    nearest_rooms: int
    other_rooms: int
    # For an exam that fewer than `nearest_rooms` would hold.
    splits: int


class Seatings:
    def __init__(self, instance: ExamInstance, limits: SeatingLimits) -> None:
        self._instance, self._rooms, self._limits = instance, instance.rooms, limits
        self._nearest = cache(self._by_distance)

    def of(self, exam: int) -> list[RoomSeats]:
        sitting = self._instance.exams[exam]
        if not sitting.needs_room:
            return [()]
        choices = dict.fromkeys(
            self._instance.seat(exam, rooms) for rooms in self._choices(sitting, Random(exam))
        )
        return [seats for seats in choices if self._fits(sitting, seats)]

    def _choices(self, sitting: Sitting, random: Random) -> Iterator[list[int]]:
        if sitting.initial:
            yield sorted(sitting.initial.rooms)
        if sitting.uses_all_rooms:
            yield sorted(sitting.rooms or ())
            return
        usable, limits = self._nearest(sitting.own_room), self._limits
        usable = usable if sitting.rooms is None else [room for room in usable if room in sitting.rooms]
        needed = sitting.size * sitting.spacing
        large = [room for room in usable if self._rooms[room].capacity >= needed]
        yield from ([room] for room in _some(large, limits.nearest_rooms, limits.other_rooms, random))
        if len(large) >= limits.nearest_rooms or self._instance.is_competition:
            return
        small = [room for room in usable if sitting.spacing <= self._rooms[room].capacity < needed]
        small.sort(key=lambda room: -self._rooms[room].capacity)
        for first in _some(small, limits.splits // 2, limits.splits // 2, random):
            yield self._split(sitting, first, small)

    def _split(self, sitting: Sitting, first: int, others: list[int]) -> list[int]:
        """Rooms that are close to `first` and to each other: the largest, and last the least that will do."""
        chosen, left = [first], sitting.size
        while (left := left - self._rooms[chosen[-1]].capacity // sitting.spacing) > 0:
            last = chosen[-1]
            others = [room for room in others if room != last and self._go_together(last, room)]
            enough = [room for room in others if self._rooms[room].capacity // sitting.spacing >= left]
            if not others:
                break
            chosen.append(enough[-1] if enough else others[0])
        return chosen

    def _go_together(self, one: int, other: int) -> bool:
        is_nested = other in self._rooms[one].parts or one in self._rooms[other].parts
        return not is_nested and self._instance.are_close(one, other)

    def _by_distance(self, origin: int | None) -> list[int]:
        def distance(room: int) -> tuple[bool, int, int]:
            minutes = 0 if origin is None else self._instance.walk_between(origin, room)
            return room != origin, minutes, self._rooms[room].penalty

        return sorted(range(len(self._rooms)), key=distance)

    def _fits(self, sitting: Sitting, seats: RoomSeats) -> bool:
        rooms = frozenset(room for room, _ in seats)
        if not rooms or sum(count for _, count in seats) < sitting.size:
            return False
        if sitting.uses_all_rooms:
            return rooms == sitting.rooms and not any(rooms.intersection(self._rooms[r].parts) for r in rooms)
        are_close = all(self._go_together(one, other) for one in rooms for other in rooms if one < other)
        return are_close and (sitting.rooms is None or rooms <= sitting.rooms)


def _some(rooms: list[int], first: int, others: int, random: Random) -> list[int]:
    """The first so many rooms, and so many of the rest drawn at random, so that all get some use."""
    return rooms[:first] + random.sample(rooms[first:], min(others, len(rooms[first:])))
