"""The room values of each exam: its seatings, with their costs and the loads that they put on rooms."""

from typing import NamedTuple

from ttdb.engine.exams.parameters import EXAM_PARAMS
from ttdb.problem.exams.instance import ExamInstance, RoomSeats
from ttdb.problem.exams.seatings import SeatingLimits, Seatings

# A load counts seats in this unit and each exam as 1, so even an empty exam can't join one that is alone.
_SEAT = 2**20


class RoomValue(NamedTuple):
    """One way to seat an exam."""

    cost: int
    capacity: int
    seats: RoomSeats
    loads: RoomSeats


def full_load(capacity: int) -> int:
    return (capacity + 1) * _SEAT - 1


class RoomValues:
    def __init__(self, instance: ExamInstance) -> None:
        self._instance, self._rooms = instance, instance.rooms
        limits = SeatingLimits(EXAM_PARAMS.nearest_rooms, EXAM_PARAMS.other_rooms, EXAM_PARAMS.splits)
        self._seatings = Seatings(instance, limits)

    def of(self, exam: int) -> list[RoomValue]:
        return sorted(self._value(exam, seats) for seats in self._seatings.of(exam))

    def _value(self, exam: int, seats: RoomSeats) -> RoomValue:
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
