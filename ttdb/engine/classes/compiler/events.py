"""Each event's time and room values, where it starts, and the order of construction."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ttdb.engine.classes.compiler.room_times import RoomTimeCosts, overlapping_rooms
from ttdb.engine.classes.compiler.rooms import RoomIndex
from ttdb.engine.classes.compiler.times import TimeIndex
from ttdb.engine.classes.problem import NO_ROOM, NOTHING, EventArrays
from ttdb.engine.runtime.arrays import Ints, costs, flatten, ints, offsets, offsets_of, uint8s
from ttdb.model.keys import RoomKey
from ttdb.model.times import Time
from ttdb.problem.domains import TimeBasis
from ttdb.problem.events import Event
from ttdb.problem.initial import InitialPlacement
from ttdb.problem.instance import Instance

# A held event outweighs any that could want its professor's time.
_HELD_FACTOR = 100


def compile_events(instance: Instance, times: TimeIndex, rooms: RoomIndex) -> EventArrays:
    events, domains = instance.events, instance.domains
    room_values = [rooms.room_values(event) for event in events]
    value_room = np.concatenate([ints([]), *(numbers for numbers, _ in room_values)])
    in_order = sorted(_by_size(instance), key=lambda event: event.index not in domains.held)
    placeable = [e for e in in_order if times.legal[e.index] and len(room_values[e.index][0])]
    departments = {name: number for number, name in enumerate(sorted({e.departments[0] for e in events}))}
    time_costs, overlapping = RoomTimeCosts(instance, times, rooms), overlapping_rooms(instance, rooms)
    rows = [time_costs.rows_of(event, room_values[event.index][0]) for event in events]
    setups = flatten(each.values() for each in overlapping)
    walk = rooms.walks()
    arrays = EventArrays(
        event_count=len(events),
        time_value_offsets=offsets_of(times.legal),
        value_time=flatten(times.legal_numbers),
        time_value_base_cost=costs(chain.from_iterable(_time_costs(instance, times))),
        room_value_offsets=offsets_of(numbers for numbers, _ in room_values),
        value_room=value_room,
        room_value_cost=np.concatenate([costs([]), *(penalties for _, penalties in room_values)]),
        initial_time_value=np.full(len(events), NOTHING, np.int32),
        initial_room_value=np.full(len(events), NOTHING, np.int32),
        unplaced_cost=costs(_unplaced_cost(instance, event) for event in events),
        event_meetings=ints(len(event.meetings) for event in events),
        placeable_count=len(placeable),
        placeable=ints(event.index for event in placeable),
        drawn_count=len(placeable),
        drawn=ints(event.index for event in placeable),
        is_skeleton=0,
        event_department=ints(departments[event.departments[0]] for event in events),
        event_level=ints(_level(instance, event) for event in events),
        event_is_lecture=uint8s(_is_lecture(instance, event) for event in events),
        room_building=rooms.building_numbers(),
        occupant_offsets=offsets(np.bincount(value_room, minlength=len(rooms.rooms_by_number))),
        overlap_offsets=offsets_of(overlapping),
        overlap_room=flatten(overlapping),
        overlap_setup=setups,
        longest_setup=int(setups.max(initial=0)),
        room_value_row=np.concatenate([ints([]), *rows]),
        room_time_cost=time_costs.table(),
        building_count=len(walk),
        walk=walk.ravel(),
        longest_walk=int(walk.max()),
    )
    for event in events:
        held = domains.held.get(event.index)
        for initial in [InitialPlacement(*held)] if held else reversed(domains.initial(event)):
            time_value = time_value_of(arrays, times, event, initial.time)
            room_value = room_value_of(arrays, rooms, event, initial.room)
            if time_value != NOTHING:
                arrays.initial_time_value[event.index] = time_value
            if room_value != NOTHING:
                arrays.initial_room_value[event.index] = room_value
    return arrays


def time_value_of(arrays: EventArrays, times: TimeIndex, event: Event, time: Time | None) -> int:
    if time is None or time not in times.legal[event.index]:
        return NOTHING
    return int(arrays.time_value_offsets[event.index]) + list(times.legal[event.index]).index(time)


def room_value_of(arrays: EventArrays, rooms: RoomIndex, event: Event, room: RoomKey | None) -> int:
    if event.needs_room and (room is None or room not in rooms.number):
        return NOTHING
    first, last = arrays.room_value_offsets[event.index : event.index + 2]
    own: Ints = arrays.value_room[first:last]
    found = np.flatnonzero(own == (rooms.number_for(event, room) if event.needs_room and room else NO_ROOM))
    return int(first + found[0]) if len(found) else NOTHING


def _time_costs(instance: Instance, times: TimeIndex) -> Iterator[list[int]]:
    """For each event, what each of its legal times costs."""
    domains, known = instance.domains, dict[tuple[int, TimeBasis], list[int]]()
    for event, choice in zip(instance.events, times.choice_of.tolist(), strict=True):
        if (alike := (choice, domains.time_basis(event))) not in known:
            charges = (domains.time_charges(event, *each) for each in times.legal[event.index].items())
            known[alike] = [sum(cost for _, cost in own) for own in charges]
        yield known[alike]


def _unplaced_cost(instance: Instance, event: Event) -> int:
    """The cost of leaving an event unplaced: its own, its students' requests, and giving up its place."""
    domains, weights, demand = instance.domains, instance.settings.weights, instance.demand
    students = sum(min(demand.seats[key.section_key], demand.wanted[key.course]) for key in event.meetings)
    moved = sum(
        2 * domains.perturbation_penalty(initial.time_cost_name) for initial in domains.initial(event)
    )
    # However many cohorts and policies a class offends, it is placed.
    pairs = instance.pair_constraints_of.get(event.index, ()) if instance.cohorts.curricula else ()
    planned = sum(pair.cost or 0 for pair in pairs if pair.rule == "cohort_clash")
    planned += len(instance.quotas_of.get(event.index, ())) * weights.policies
    own = len(event.meetings) * weights.unplaced * (_HELD_FACTOR if event.index in domains.held else 1)
    return max(1, own + students * weights.preferred_request + moved + planned)


def _by_size(instance: Instance) -> list[Event]:
    """The events in order: departments with the most classes first, and in each the largest classes."""
    classes = Counter(event.departments[0] for event in instance.events)
    return sorted(
        instance.events,
        key=lambda e: (-classes[e.departments[0]], e.departments[0], -instance.domains.size(e), e.index),
    )


def _level(instance: Instance, event: Event) -> int:
    """The course's least year of study, or else the first digit of its number."""
    course = event.meetings[0].course
    digit = re.search(r"[0-9]", course)
    return instance.term.courses[course].min_level or (int(digit[0]) if digit else 0)


def _is_lecture(instance: Instance, event: Event) -> bool:
    """Whether the event is neither a laboratory nor a section that hangs from another."""
    section = instance.term.sections[event.meetings[0].section_key]
    return not section.parent and not section.component.casefold().startswith("lab")
