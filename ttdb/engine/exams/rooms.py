"""The room values of each exam: single rooms, which it may share, and sets that it is split over."""

from collections.abc import Iterator
from functools import cache
from random import Random
from typing import NamedTuple

from ttdb.engine.exams.parameters import EXAM_PARAMS
from ttdb.problem.exams.instance import ExamInstance, Sitting

Seats = tuple[tuple[int, int], ...]
# A load counts seats in this unit and each exam as 1, so even an empty exam can't join one that is alone.
_SEAT = 2**20


class RoomValue(NamedTuple):
    """One way to seat an exam."""

    cost: int
    capacity: int
    seats: Seats
    loads: Seats


def full_load(capacity: int) -> int:
    return (capacity + 1) * _SEAT - 1


class RoomValues:
    """Finds exams' room values. Their number doesn't grow with the campus."""

    def __init__(self, instance: ExamInstance) -> None:
        self._instance, self._rooms = instance, instance.rooms
        self._nearest = cache(self._by_distance)

    def of(self, exam: int) -> list[RoomValue]:
        sitting = self._instance.exams[exam]
        if not sitting.needs_room:
            return [self._value(exam, ())]
        choices = dict.fromkeys(self._choices(sitting, Random(exam)))
        return sorted(self._value(exam, seats) for seats in choices if self._fits(sitting, seats))

    def _choices(self, sitting: Sitting, random: Random) -> Iterator[Seats]:
        if sitting.initial:
            yield self._fill(sitting, [room for room, _ in sitting.initial.seats])
        if sitting.uses_all_rooms:
            yield self._fill(sitting, sorted(sitting.rooms or ()))
            return
        usable = self._nearest(sitting.own_room)
        usable = usable if sitting.rooms is None else [room for room in usable if room in sitting.rooms]
        needed = sitting.size * sitting.spacing
        large = [room for room in usable if self._rooms[room].capacity >= needed]
        for room in _some(large, EXAM_PARAMS.nearest_rooms, EXAM_PARAMS.other_rooms, random):
            yield ((room, sitting.size),)
        if len(large) >= EXAM_PARAMS.nearest_rooms or self._instance.is_competition:
            return
        small = [room for room in usable if sitting.spacing <= self._rooms[room].capacity < needed]
        small.sort(key=lambda room: -self._rooms[room].capacity)
        for first in _some(small, EXAM_PARAMS.splits // 2, EXAM_PARAMS.splits // 2, random):
            yield self._fill(sitting, self._split(sitting, first, small))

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

    def _fill(self, sitting: Sitting, rooms: list[int]) -> Seats:
        """The students, shared among the rooms in step with their capacities."""
        holds = [self._rooms[room].capacity // sitting.spacing for room in rooms]
        seats, left = [], sitting.size
        for index, room in enumerate(rooms):
            count = min(holds[index], -(-left * holds[index] // max(1, sum(holds[index:]))))
            seats.append((room, count))
            left -= count
        return tuple(sorted(seats))

    def _fits(self, sitting: Sitting, seats: Seats) -> bool:
        rooms = frozenset(room for room, _ in seats)
        if not rooms or sum(count for _, count in seats) < sitting.size:
            return False
        if sitting.uses_all_rooms:
            return rooms == sitting.rooms and not any(rooms.intersection(self._rooms[r].parts) for r in rooms)
        are_close = all(self._go_together(one, other) for one in rooms for other in rooms if one < other)
        return are_close and (sitting.rooms is None or rooms <= sitting.rooms)

    def _value(self, exam: int, seats: Seats) -> RoomValue:
        sitting, loads = self._instance.exams[exam], {}
        for room, count in seats:
            about = self._rooms[room]
            # A room with parts is taken whole, and takes them too.
            is_alone = sitting.is_exclusive or about.parts
            loads[room] = full_load(about.capacity) if is_alone else count * sitting.spacing * _SEAT + 1
            loads |= {part: full_load(self._rooms[part].capacity) for part in about.parts}
        charges = self._instance.room_charges(exam, frozenset(room for room, _ in seats))
        capacity = sum(self._rooms[room].capacity for room, _ in seats)
        return RoomValue(sum(cost for _, cost in charges), capacity, seats, tuple(loads.items()))


def _some(rooms: list[int], first: int, others: int, random: Random) -> list[int]:
    """The first so many rooms, and so many of the rest drawn at random, so that all get some use."""
    return rooms[:first] + random.sample(rooms[first:], min(others, len(rooms[first:])))
