"""Each event's options and choices, where it starts, and the order in which events are first placed."""

import re
from collections import Counter

import numpy as np

from ttdb.engine.compiler.arrays import costs, ints, offsets, small, starts
from ttdb.engine.compiler.rooms import RoomTable
from ttdb.engine.compiler.times import TimeTable
from ttdb.engine.problem import NO_ROOM, NOTHING, EventArrays, Ints
from ttdb.model.keys import RoomKey
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance


def compile_events(instance: Instance, times: TimeTable, rooms: RoomTable) -> EventArrays:
    events, domains = instance.events, instance.domains
    choices = [rooms.choices(event) for event in events]
    choice_room = np.concatenate([ints([]), *(numbers for numbers, _ in choices)])
    placeable = [e for e in _rule_order(instance) if times.legal[e.index] and len(choices[e.index][0])]
    departments = {name: number for number, name in enumerate(sorted({e.departments[0] for e in events}))}
    room_row, room_time_cost = rooms.time_costs(times)
    walk = rooms.walks()
    arrays = EventArrays(
        event_count=len(events),
        option_from=starts(times.legal),
        option_time=ints(times.number[time, e.span] for e in events for time in times.legal[e.index]),
        option_base_cost=costs(
            sum(cost for _, cost in domains.time_charges(event, time, penalty))
            for event in events
            for time, penalty in times.legal[event.index].items()
        ),
        choice_from=starts(numbers for numbers, _ in choices),
        choice_room=choice_room,
        choice_cost=np.concatenate([costs([]), *(prices for _, prices in choices)]),
        anchor_option=np.full(len(events), NOTHING, np.int32),
        anchor_choice=np.full(len(events), NOTHING, np.int32),
        unplaced_cost=costs(_unplaced_cost(instance, event) for event in events),
        event_meetings=ints(len(event.meetings) for event in events),
        placeable_count=len(placeable),
        placeable=ints(event.index for event in placeable),
        event_department=ints(departments[event.departments[0]] for event in events),
        event_level=ints(_level(instance, event) for event in events),
        event_is_lecture=small(_is_lecture(instance, event) for event in events),
        room_building=rooms.building_numbers(),
        occupant_from=offsets(np.bincount(choice_room, minlength=len(rooms.keys) + 1)),
        room_row=room_row,
        room_time_cost=room_time_cost,
        building_count=len(walk),
        walk=walk.ravel(),
        longest_walk=int(walk.max()),
    )
    for event in events:
        for initial in reversed(domains.initial(event)):
            option = find_option(arrays, times, event, initial.time)
            choice = find_choice(arrays, rooms, event, initial.room)
            if option != NOTHING:
                arrays.anchor_option[event.index] = option
            if choice != NOTHING:
                arrays.anchor_choice[event.index] = choice
    return arrays


def find_option(arrays: EventArrays, times: TimeTable, event: Event, time: Time | None) -> int:
    if time is None or time not in times.legal[event.index]:
        return NOTHING
    return int(arrays.option_from[event.index]) + list(times.legal[event.index]).index(time)


def find_choice(arrays: EventArrays, rooms: RoomTable, event: Event, room: RoomKey | None) -> int:
    if event.needs_room and (room is None or room not in rooms.number):
        return NOTHING
    first, last = arrays.choice_from[event.index : event.index + 2]
    own: Ints = arrays.choice_room[first:last]
    found = np.flatnonzero(own == (rooms.number[room] if event.needs_room and room else NO_ROOM))
    return int(first + found[0]) if len(found) else NOTHING


def _unplaced_cost(instance: Instance, event: Event) -> int:
    """Beyond its own price, an unplaced event loses its students, and gives up its place."""
    domains, weights, demand = instance.domains, instance.settings.weights, instance.demand
    students = sum(min(demand.seats[key.section_key], demand.wanted[key.course]) for key in event.meetings)
    leaving = sum(
        2 * domains.perturbation_penalty(initial.time_cost_name) for initial in domains.initial(event)
    )
    return max(1, len(event.meetings) * weights.unplaced + students * weights.preferred_request + leaving)


def _rule_order(instance: Instance) -> list[Event]:
    """Departments with the most classes first, and within each the largest classes."""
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
    """Anything but a laboratory, or a section that hangs from another."""
    section = instance.term.sections[event.meetings[0].section_key]
    return not section.parent and not section.component.casefold().startswith("lab")
