"""Finds and prices the rooms that suit an event: the scorer's `Domains`, for many rooms at once."""

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttdb.engine.classes.compiler.shortlist import STRIDE, RoomPool
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Costs, Ints, costs, ints
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.preferences import PreferenceSet
from ttdb.problem.rooms import RoomRequirement

# The kinds of requirement that few events differ in.
_POOLED = ("room_type", "room_features")
_NOT_ASKED = -1
_MOST_REMEMBERED = 256


class _Home(NamedTuple):
    """What each building is to some departments."""

    minutes: Costs
    # What it costs that it is below their first choice.
    priority_cost: Costs
    # The buildings, the cheapest first.
    by_nearness: Ints


class _Priced(NamedTuple):
    """Rooms in their shuffled order, with their seats and all that they cost but for the empty ones."""

    rooms: Ints
    capacity: Costs
    costs: Costs


class _Labels:
    """A number for each room's building, type or the like."""

    def __init__(self, labels: list[str]) -> None:
        self._numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        self.of_room = ints(self._numbers[label] for label in labels)

    def have(self, rooms: Ints, label: str) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = self.of_room[rooms] == self._numbers.get(label, -1)
        return found


class RoomPrices:
    """Rooms and buildings are given by their indexes, in sorted order."""

    def __init__(self, instance: Instance, keys: list[RoomKey], buildings: dict[str, int]) -> None:
        self._instance, self._keys, self._buildings = instance, keys, buildings
        self._rooms = rooms = [instance.term.rooms[key] for key in keys]
        self._capacity = costs(-1 if room.capacity is None else room.capacity for room in rooms)
        self._building, self._code = _Labels([key.building for key in keys]), _Labels([k.room for k in keys])
        self._type = _Labels([room.type.casefold() for room in rooms])
        self._owner = _Labels([room.department for room in rooms])
        self._owned_in = grouped(
            (r.department, buildings[k.building]) for k, r in zip(keys, rooms, strict=True)
        )
        self._shuffled = np.random.default_rng(0).permutation(len(keys)).astype(np.int32)
        self._rank = np.argsort(self._shuffled)
        self._pools: dict[tuple[RoomRequirement, ...], RoomPool] = {}
        self._homes: dict[tuple[str, ...], _Home] = {}
        self._recent: dict[Hashable, _Priced] = {}
        self._answers: dict[Hashable, Ints] = {}

    def suitable(self, event: Event, leaving_out: list[int]) -> tuple[Ints, Costs]:
        """The cheapest rooms that suit the event and a spread of the others, with their costs."""
        domains, most = self._instance.domains, PARAMS.cheapest_rooms + PARAMS.other_rooms
        size, (rooms, capacity, penalties) = domains.size(event), self._priced(event)
        fits = capacity >= size
        for room in leaving_out:
            fits &= rooms != room
        weight, (_, least_seats) = self._instance.settings.weights.empty_seats, domains.least_waste(event)
        leaving = sum(
            domains.perturbation_penalty(a.room_cost_name) for a in domains.initial(event) if a.room
        )
        penalties = penalties + np.maximum(capacity - size, least_seats) * weight + leaving
        (found,) = fits.nonzero()
        if len(found) <= most:
            found = found[rooms[found].argsort()]
        else:
            # Equal rooms, and the spread, are taken in an order of the event's own, so all get some use.
            first = event.index * STRIDE % len(found)
            found = np.concatenate([found[first:], found[:first]])
            rank = penalties[found] * len(found) + np.arange(len(found))
            is_dear = np.ones(len(found), np.bool_)
            is_dear[rank.argpartition(PARAMS.cheapest_rooms)[: PARAMS.cheapest_rooms]] = False
            found = found[is_dear.argsort(kind="stable")[:most]]
        return rooms[found], penalties[found]

    def _priced(self, event: Event) -> _Priced:
        """Rooms that are allowed to the event, though some may be too small."""
        pool, size = self._pool(event), self._instance.domains.size(event)
        # On a small campus all sizes share one pricing, and on a large one those within a factor of two.
        seats = 1 << size.bit_length() >> 1 if len(pool.holding(0)) > PARAMS.shortlist_from else 0
        rooms = pool.holding(seats)
        is_short = len(rooms) > PARAMS.shortlist_from
        if (alike := (seats, self._likeness(event))) not in self._recent:
            if len(self._recent) == _MOST_REMEMBERED:
                del self._recent[next(iter(self._recent))]
            if is_short:
                by_nearness = self._home(event.departments).by_nearness
                rooms = pool.shortlist(event.index, seats, by_nearness, self._favoured(event))
            self._recent[alike] = self._price(event, rooms)
        priced = self._recent[alike]
        # Its size or its hard rules may leave too few of a shortlist.
        if is_short and np.count_nonzero(priced.capacity >= size) < PARAMS.cheapest_rooms:
            return self._price(event, pool.holding(size))
        return priced

    def _likeness(self, event: Event) -> Hashable:
        """All but its size that bears on which rooms are allowed to the event, and on `_costs`."""
        domains = self._instance.domains
        return (
            event.departments,
            *(each for each in domains.room_requirements(event) if each.kind != "room_size"),
            *(each for each in domains.preferences(event) if each.places),
            domains.room_offer(event),
            domains.least_waste(event)[0],
            # What is unusual for it goes by its own courses and professors.
            domains.taste(event) and event.index,
        )

    def _price(self, event: Event, rooms: Ints) -> _Priced:
        rooms = self._allowed(event, rooms)
        return _Priced(rooms, self._capacity[rooms], self._costs(event, rooms))

    def _pool(self, event: Event) -> RoomPool:
        needs = tuple(
            each for each in self._instance.domains.room_requirements(event) if each.kind in _POOLED
        )
        if needs not in self._pools:
            rooms = self._shuffled
            for requirement in needs:
                rooms = self._meeting(requirement, rooms)
            self._pools[needs] = RoomPool(rooms, self._capacity, self._building.of_room)
        return self._pools[needs]

    def _favoured(self, event: Event) -> Iterator[int]:
        """The buildings that may be cheap for the event, or open only to it, however far they are."""
        domains, lineage = self._instance.domains, self._instance.term.lineage
        codes = [p.building for each in domains.preferences(event) if each.is_positive for p in each.places]
        codes += domains.building_points(event).known if domains.taste(event) else ()
        yield from (self._buildings[code] for code in codes if code in self._buildings)
        yield from {b for code in event.departments for o in lineage(code) for b in self._owned_in.get(o, ())}

    def _allowed(self, event: Event, rooms: Ints) -> Ints:
        """Those that its other hard rules allow, each once, in their shuffled order."""
        domains = self._instance.domains
        rooms = self._shuffled[np.unique(self._rank[rooms])]
        fits = np.ones(len(rooms), np.bool_)
        for requirement in domains.room_requirements(event):
            if requirement.kind == "room_owner" and isinstance(owners := requirement.wanted, frozenset):
                fits &= np.logical_or.reduce([self._owner.have(rooms, owner) for owner in {"", *owners}])
            elif isinstance(requirement.wanted, PreferenceSet):
                fits &= ~self._breaking(requirement.wanted, rooms)
        return self._meeting(domains.room_offer(event), rooms[fits])

    def _costs(self, event: Event, rooms: Ints) -> Costs:
        domains, weights = self._instance.domains, self._instance.settings.weights
        home, buildings = self._home(event.departments), self._building.of_room[rooms]
        least_minutes, _ = domains.least_waste(event)
        penalties: Costs = np.maximum(home.minutes[buildings], least_minutes) * weights.home_distance
        penalties += home.priority_cost[buildings]
        if taste := domains.taste(event):
            known, elsewhere = domains.building_points(event)
            points = np.full(len(self._buildings), elsewhere)
            for code in known.keys() & self._buildings.keys():
                points[self._buildings[code]] = known[code]
            penalties += points[buildings] * weights.unusual_building
            own = self._asked(taste, rooms, lambda room: domains.habits.room_points(taste, self._keys[room]))
            penalties += own.astype(np.int64) * weights.unusual_room
        for preference in domains.preferences(event):
            if preference.places and not preference.is_hard:
                _, cost = domains.preference_charge(preference, about_time=False)
                penalties += self._breaking(preference, rooms) * cost
        return penalties

    def _asked(self, question: Hashable, rooms: Ints, ask: Callable[[int], int]) -> Ints:
        """The scorer's own answer for each of the rooms. It is asked of a room only once."""
        if question not in self._answers:
            self._answers[question] = np.full(len(self._keys), _NOT_ASKED, np.int32)
        answers = self._answers[question]
        if len(new := rooms[answers[rooms] == _NOT_ASKED]):
            answers[new] = ints(map(ask, new.tolist()))
        return answers[rooms]

    def _meeting(self, requirement: RoomRequirement, rooms: Ints) -> Ints:
        _, test, wanted = requirement
        fails = self._asked(
            requirement, rooms, lambda n: bool(test(wanted, self._keys[n], self._rooms[n], False))
        )
        meeting: Ints = rooms[fails == 0]
        return meeting

    def _breaking(self, preference: PreferenceSet, rooms: Ints) -> NDArray[np.bool_]:
        """`PreferenceSet.broken_in` for many rooms at once."""
        named = np.zeros(len(rooms), np.bool_)
        for place in preference.places:
            parts = (
                (self._building, place.building),
                (self._code, place.room),
                (self._type, place.room_type.casefold()),
            )
            named |= np.logical_and.reduce([labels.have(rooms, label) for labels, label in parts if label])
        return ~named if preference.is_positive else named

    def _home(self, departments: tuple[str, ...]) -> _Home:
        if departments not in self._homes:
            distances, weights = self._instance.distances, self._instance.settings.weights
            minutes, steps = (
                np.sum([costs(ask(code, b) for b in self._buildings) for code in departments], axis=0)
                for ask in (distances.from_home, distances.priority_steps)
            )
            priority_cost = steps * weights.building_priority
            by_nearness = np.argsort(minutes * weights.home_distance + priority_cost, kind="stable")
            self._homes[departments] = _Home(minutes, priority_cost, by_nearness.astype(np.int32))
        return self._homes[departments]
