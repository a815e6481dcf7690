"""Lifting and placing events with the running cost kept true, and taking a move back."""

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.pricing import group_change, own_cost, room_is_free
from ttdb.engine.kernel.relations import price_group
from ttdb.engine.problem import HOURS, NO_ROOM, NO_TIME, NOTHING, WEEKDAYS
from ttdb.engine.state import State


@kernel
def option_at(s: State, event: int, time: int) -> int:
    for option in range(s.option_from[event], s.option_from[event + 1]):
        if s.option_time[option] == time:
            return option
    return NOTHING


@kernel
def choice_of(s: State, event: int, room: int) -> int:
    for choice in range(s.choice_from[event], s.choice_from[event + 1]):
        if s.choice_room[choice] == room:
            return choice
    return NOTHING


@kernel
def _recount(s: State, event: int, time: int, step: int) -> None:
    if s.drops_clashes:
        for day in range(WEEKDAYS):
            s.period_load[day * HOURS + s.time_start[time] // 60] += step * (s.time_days[time] >> day & 1)
    for place in range(s.event_group_from[event], s.event_group_from[event + 1]):
        group = s.event_group[place]
        price = price_group(s, group)
        s.cost += price - s.group_cost[group]
        s.group_cost[group] = price


@kernel
def place(s: State, event: int, option: int, choice: int, cost: int) -> None:
    """`cost` is the `own_cost` of the place."""
    time, room = s.option_time[option], s.choice_room[choice]
    s.option[event], s.choice[event] = option, choice
    s.time[event], s.room[event], s.building[event] = time, room, s.room_building[room]
    if room != NO_ROOM:
        s.occupant[s.occupant_from[room] + s.occupant_count[room]] = event
        s.occupant_count[room] += 1
        s.room_changes[room] += 1
    s.cost += cost
    _recount(s, event, time, 1)


@kernel
def place_found(s: State, event: int) -> None:
    place(s, event, s.found_option, s.found_choice, s.found_own_cost)


@kernel
def place_if_within(s: State, event: int, option: int, choice: int, bound: int) -> bool:
    time, room = s.option_time[option], s.choice_room[choice]
    if room != NO_ROOM and not room_is_free(s, room, time):
        return False
    cost = own_cost(s, event, option, choice)
    if cost > bound or cost + group_change(s, event, time) > bound:
        return False
    place(s, event, option, choice, cost)
    return True


@kernel
def _remove(s: State, event: int) -> None:
    time, room = s.time[event], s.room[event]
    s.option[event], s.choice[event], s.time[event] = NOTHING, NOTHING, NO_TIME
    if room != NO_ROOM:
        at = s.occupant_from[room]
        while s.occupant[at] != event:
            at += 1
        s.occupant_count[room] -= 1
        s.room_changes[room] += 1
        s.occupant[at] = s.occupant[s.occupant_from[room] + s.occupant_count[room]]
    _recount(s, event, time, -1)


@kernel
def lift(s: State, event: int) -> int:
    """Takes the event up, notes how to put it back, and gives the cost that this saves."""
    option, choice, before = s.option[event], s.choice[event], s.cost
    if option != NOTHING:
        _remove(s, event)
        s.cost -= own_cost(s, event, option, choice)
    entry = s.lifted_count
    s.lifted_event[entry], s.lifted_option[entry], s.lifted_choice[entry] = event, option, choice
    s.lifted_saving[entry] = before - s.cost
    s.lifted_count += 1
    return before - s.cost


@kernel
def was_lifted(s: State, event: int) -> bool:
    found = False
    for entry in range(s.lifted_count):
        found |= s.lifted_event[entry] == event
    return found


@kernel
def take_back(s: State, cost_before: int) -> None:
    """Returns every lifted event to where it was."""
    for entry in range(s.lifted_count):
        if s.option[s.lifted_event[entry]] != NOTHING:
            _remove(s, s.lifted_event[entry])
    for entry in range(s.lifted_count):
        if s.lifted_option[entry] != NOTHING:
            place(s, s.lifted_event[entry], s.lifted_option[entry], s.lifted_choice[entry], 0)
    s.cost = cost_before
