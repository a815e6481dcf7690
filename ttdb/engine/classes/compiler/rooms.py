"""Which rooms each event may take and at what cost, with the rooms' numbering."""

import numpy as np

from ttdb.engine.classes.compiler.room_prices import RoomPrices
from ttdb.engine.classes.problem import FAR_APART, NO_ROOM
from ttdb.engine.runtime.arrays import Bytes, Costs, Ints, costs, ints
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.problem.constraints import ROOM_KINDS
from ttdb.problem.distances import LONGEST_WALK_MINUTES
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.relations import DatedHours, by_day


class RoomIndex:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.keys = sorted(instance.term.rooms)
        self.number = {key: number for number, key in enumerate(self.keys, 1)}
        self._buildings = sorted({key.building for key in self.keys})
        self._building_index = {building: index for index, building in enumerate(self._buildings)}
        self._prices = RoomPrices(instance, self.keys, self._building_index)
        # Each held event has a copy of its room to itself, where nothing stands against it. The room itself
        # is closed to the others meanwhile.
        self._held = {i: (at.time, at.room) for i, at in instance.domains.held.items() if at and at.room}
        self._copy = {index: number for number, index in enumerate(self._held, len(self.keys) + 1)}
        self.copy_count = len(self._copy)
        self.rooms_by_number = [None, *self.keys, *(room for _, room in self._held.values())]

    def number_for(self, event: Event, room: RoomKey) -> int:
        return self._copy.get(event.index) or self.number[room]

    def room_values(self, event: Event) -> tuple[Ints, Costs]:
        """Room numbers and their costs, cheapest first."""
        if not event.needs_room:
            return ints([NO_ROOM]), costs([0])
        if event.index in self._copy:
            return ints([self._copy[event.index]]), costs([0])
        domains = self._instance.domains
        listed = domains.listed_rooms(event)
        pinned = any(pin.room for pin in domains.pins(event))
        # The few rooms that the event's own data names are judged by the scorer itself.
        named = sorted(domains.present_rooms(event) if listed is None else listed)
        legal = [key for key in named if not domains.room_conflicts(event, key)]
        numbers = ints(self.number[key] for key in legal)
        penalties = costs(sum(cost for _, cost in domains.room_charges(event, key)) for key in legal)
        if listed is None and not pinned:
            others, theirs = self._prices.suitable(event, [self.number[key] - 1 for key in named])
            numbers, penalties = np.concatenate([numbers, others + 1]), np.concatenate([penalties, theirs])
        if self._held:
            numbers, penalties = self._bound_to_held(event, numbers, penalties)
        order = np.argsort(penalties, kind="stable")
        return numbers[order], penalties[order]

    def _bound_to_held(self, event: Event, numbers: Ints, penalties: Costs) -> tuple[Ints, Costs]:
        """Applies the rules that compare the event's room with a held event's, which the kernel cannot."""
        for pair in self._instance.pair_constraints_of.get(event.index, ()):
            other = self._held.get(pair.first) or self._held.get(pair.second)
            if other and pair.kind in ROOM_KINDS:
                broken = (numbers == self.number[other[1]]) != (pair.kind == "SameRoom")
                if pair.cost is None:
                    numbers, penalties = numbers[~broken], penalties[~broken]
                else:
                    penalties = penalties + broken * pair.cost
        return numbers, penalties

    def held_hours(self) -> dict[RoomKey, list[DatedHours]]:
        """When held events take each room."""
        instance = self._instance
        return grouped(
            (key, hours)
            for index, (time, room) in self._held.items()
            for slot in [instance.slot(instance.events[index], time)]
            for key, setup in instance.sharing.overlapping(room).items()
            for hours in by_day(slot.start - setup, slot.end + setup, slot.dates)
        )

    def building_numbers(self) -> Ints:
        return ints(self._building_index[key.building] + 1 if key else 0 for key in self.rooms_by_number)

    def walks(self) -> Bytes:
        """The minutes of the walk between each two buildings."""
        count, between = len(self._buildings) + 1, self._instance.distances.between
        minutes = np.zeros((count, count), np.int64)
        for number, building in enumerate(self._buildings, 1):
            minutes[number, 1:] = [between(building, other) for other in self._buildings]
        return np.where(minutes > LONGEST_WALK_MINUTES, FAR_APART, minutes).astype(np.uint8)
