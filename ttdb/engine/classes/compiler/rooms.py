"""Which rooms each event may take and at what cost: the scorer's `Domains`, for all rooms at once."""

from collections.abc import Callable, Hashable

import numpy as np
from numpy.typing import NDArray

from ttdb.engine.classes.problem import FAR_APART, NO_ROOM
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Bytes, Costs, Ints, costs, ints
from ttdb.model.keys import RoomKey
from ttdb.model.rules import Preference
from ttdb.model.term import Room
from ttdb.problem.distances import LONGEST_WALK_MINUTES
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.preferences import PreferenceSet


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
        self._masks: dict[Hashable, NDArray[np.bool_]] = {}
        self._home_costs: dict[str, Costs] = {}

    def room_values(self, event: Event) -> tuple[Ints, Costs]:
        """Room numbers and their costs, cheapest first."""
        if not event.needs_room:
            return ints([NO_ROOM]), costs([0])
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
        order = np.argsort(penalties, kind="stable")
        return numbers[order], penalties[order]

    def _suitable(self, event: Event, leaving_out: list[RoomKey]) -> tuple[Ints, Costs]:
        instance, domains = self._instance, self._instance.domains
        size = domains.size(event)
        fits = self._capacity >= size
        fits[[self.number[key] - 1 for key in leaving_out]] = False
        for meeting in (instance.term.meetings[key] for key in event.seated):
            if meeting.room_type:
                fits &= self._of_type(meeting.room_type.casefold())
            for feature in meeting.features:
                fits &= self._with_feature(feature)
        penalties = (self._capacity - size) * instance.settings.weights.empty_seats
        for department in event.departments:
            fits &= self._open_to(department)
            penalties += self._home_cost(department)[self._building_of]
        for preference in domains.preferences(event):
            if preference.places:
                broken = self._breaking(preference)
                fits &= ~(broken & preference.is_hard)
                penalties += broken * domains.preference_charge(preference, about_time=False)[1]
        penalties += sum(
            domains.perturbation_penalty(a.room_cost_name) for a in domains.initial(event) if a.room
        )
        found = np.flatnonzero(fits)
        if len(found) > PARAMS.cheapest_rooms + PARAMS.other_rooms:
            # Equal rooms, and the spread, are taken in an order of the event's own, so all get some use.
            found = np.random.default_rng(event.index).permutation(found)
            rank, kept = penalties[found] * len(found) + np.arange(len(found)), np.zeros(len(found), np.bool_)
            kept[np.argpartition(rank, PARAMS.cheapest_rooms)[: PARAMS.cheapest_rooms]] = True
            found = np.concatenate([found[kept], found[~kept][: PARAMS.other_rooms]])
        return (found + 1).astype(np.int32), penalties[found]

    def _where(self, name: Hashable, test: Callable[[RoomKey, Room], bool]) -> NDArray[np.bool_]:
        if name not in self._masks:
            self._masks[name] = np.fromiter(map(test, self.keys, self._rooms), np.bool_)
        return self._masks[name]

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

    def _home_cost(self, department: str) -> Costs:
        """What a class of the department pays in each building."""
        if department not in self._home_costs:
            distances, weights = self._instance.distances, self._instance.settings.weights
            self._home_costs[department] = costs(
                distances.from_home(department, building) * weights.home_distance
                + distances.priority_steps(department, building) * weights.building_priority
                for building in self._buildings
            )
        return self._home_costs[department]

    def building_numbers(self) -> Ints:
        return ints([0, *(self._building_of + 1)])

    def walks(self) -> Bytes:
        """The minutes of the walk between each two buildings."""
        count, between = len(self._buildings) + 1, self._instance.distances.between
        minutes = np.zeros((count, count), np.int64)
        for number, building in enumerate(self._buildings, 1):
            minutes[number, 1:] = [between(building, other) for other in self._buildings]
        return np.where(minutes > LONGEST_WALK_MINUTES, FAR_APART, minutes).astype(np.uint8)
