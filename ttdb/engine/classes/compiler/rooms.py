"""Which rooms each event may take and at what cost: the scorer's `Domains`, for all rooms at once."""

from collections.abc import Callable, Hashable

import numpy as np
from numpy.typing import NDArray

from ttdb.engine.classes.problem import FAR_APART, NO_ROOM
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Bytes, Costs, Ints, costs, ints
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.rules import Preference
from ttdb.model.term import Room
from ttdb.problem.constraints import ROOM_KINDS
from ttdb.problem.distances import LONGEST_WALK_MINUTES
from ttdb.problem.events import Event
from ttdb.problem.habits import RoomTaste
from ttdb.problem.instance import Instance
from ttdb.problem.preferences import PreferenceSet
from ttdb.problem.relations import DatedHours, by_day
from ttdb.problem.rooms import RoomRequirement

# A prime, so that neighbouring events enter the shuffled rooms far apart.
_STRIDE = 7919


class RoomIndex:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.keys = sorted(instance.term.rooms)
        self.number = {key: number for number, key in enumerate(self.keys, 1)}
        self._buildings = sorted({key.building for key in self.keys})
        self._building_index = {building: index for index, building in enumerate(self._buildings)}
        self._building_of = ints(self._building_index[key.building] for key in self.keys)
        self._rooms = [instance.term.rooms[key] for key in self.keys]
        self._capacity = costs(-1 if room.capacity is None else room.capacity for room in self._rooms)
        self._shuffled = np.random.default_rng(0).permutation(len(self.keys))
        self._masks: dict[Hashable, NDArray[np.bool_]] = {}
        self._home_costs: dict[str, tuple[Costs, Costs]] = {}
        self._unusual: dict[RoomTaste, Costs] = {}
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
            others, theirs = self._suitable(event, named)
            numbers, penalties = np.concatenate([numbers, others]), np.concatenate([penalties, theirs])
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

    def _suitable(self, event: Event, leaving_out: list[RoomKey]) -> tuple[Ints, Costs]:
        instance, domains = self._instance, self._instance.domains
        size, weights = domains.size(event), instance.settings.weights
        fits = self._capacity >= size
        fits[[self.number[key] - 1 for key in leaving_out]] = False
        for meeting in (instance.term.meetings[key] for key in event.seated):
            for feature in meeting.features:
                fits &= self._with_feature(feature)
        types = (each for each in domains.room_requirements(event) if each.kind == "room_type")
        for requirement in (*types, domains.room_offer(event)):
            fits &= self._meeting(requirement)
        for department in event.departments:
            fits &= self._open_to(department)
        least_minutes, least_seats = domains.least_waste(event)
        minutes, steps = np.sum([self._from_home(department) for department in event.departments], axis=0)
        by_building = np.maximum(minutes, least_minutes) * weights.home_distance
        by_building += steps * weights.building_priority
        penalties = np.maximum(self._capacity - size, least_seats) * weights.empty_seats
        penalties += by_building[self._building_of]
        if taste := domains.taste(event):
            penalties += self._unusual_costs(event, taste)
        for preference in domains.preferences(event):
            if preference.places:
                broken = self._breaking(preference)
                fits &= ~(broken & preference.is_hard)
                penalties += broken * domains.preference_charge(preference, about_time=False)[1]
        penalties += sum(
            domains.perturbation_penalty(a.room_cost_name) for a in domains.initial(event) if a.room
        )
        if np.count_nonzero(fits) <= PARAMS.cheapest_rooms + PARAMS.other_rooms:
            found = np.flatnonzero(fits)
        else:
            # Equal rooms, and the spread, are taken in an order of the event's own, so all get some use.
            found = self._shuffled[fits[self._shuffled]]
            first = event.index * _STRIDE % len(found)
            found = np.concatenate([found[first:], found[:first]])
            rank, kept = penalties[found] * len(found) + np.arange(len(found)), np.zeros(len(found), np.bool_)
            kept[np.argpartition(rank, PARAMS.cheapest_rooms)[: PARAMS.cheapest_rooms]] = True
            found = np.concatenate([found[kept], found[~kept][: PARAMS.other_rooms]])
        return (found + 1).astype(np.int32), penalties[found]

    def _where(self, name: Hashable, test: Callable[[RoomKey, Room], bool]) -> NDArray[np.bool_]:
        if name not in self._masks:
            self._masks[name] = np.fromiter(map(test, self.keys, self._rooms), np.bool_)
        return self._masks[name]

    def _meeting(self, requirement: RoomRequirement) -> NDArray[np.bool_]:
        _, test, wanted = requirement
        return self._where(requirement, lambda key, room: not test(wanted, key, room, False))

    def _breaking(self, preference: PreferenceSet) -> NDArray[np.bool_]:
        """`PreferenceSet.broken_in` for every room at once."""
        if preference not in self._masks:
            named = np.zeros(len(self.keys), np.bool_)
            for place in preference.places:
                named |= self._named_by(place)
            self._masks[preference] = named != preference.is_positive
        return self._masks[preference]

    def _named_by(self, place: Preference) -> NDArray[np.bool_]:
        named = np.ones(len(self.keys), np.bool_)
        if place.building:
            named &= self._building_of == self._building_index.get(place.building, -1)
        if place.room:
            named &= self._where(("room", place.room), lambda key, _: key.room == place.room)
        if place.room_type:
            named &= self._of_type(place.room_type.casefold())
        return named

    def _of_type(self, room_type: str) -> NDArray[np.bool_]:
        return self._where(("type", room_type), lambda _, room: room.type.casefold() == room_type)

    def _with_feature(self, feature: str) -> NDArray[np.bool_]:
        return self._where(("feature", feature), lambda _, room: feature in room.features)

    def _open_to(self, department: str) -> NDArray[np.bool_]:
        allowed = {"", *self._instance.term.lineage(department)}
        return self._where(("owner", department), lambda _, room: room.department in allowed)

    def _from_home(self, department: str) -> tuple[Costs, Costs]:
        """Each building's minutes from the department's home, and its steps below the first choice."""
        if department not in self._home_costs:
            distances = self._instance.distances
            self._home_costs[department] = (
                costs(distances.from_home(department, building) for building in self._buildings),
                costs(distances.priority_steps(department, building) for building in self._buildings),
            )
        return self._home_costs[department]

    def _unusual_costs(self, event: Event, taste: RoomTaste) -> Costs:
        domains, weights = self._instance.domains, self._instance.settings.weights
        if taste not in self._unusual:
            self._unusual[taste] = costs(domains.habits.room_points(taste, key) for key in self.keys)
        known, elsewhere = domains.building_points(event)
        points = costs(known.get(building, elsewhere) for building in self._buildings)
        return (
            points[self._building_of] * weights.unusual_building + self._unusual[taste] * weights.unusual_room
        )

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
