"""Assigning and unassigning events with the running cost kept true, and undoing a move."""

from ttdb.engine.classes.kernel.constraints import count_in_window, group_penalty
from ttdb.engine.classes.kernel.delta import assignment_cost, group_change, room_is_free
from ttdb.engine.classes.kernel.gaps import gap_change
from ttdb.engine.classes.problem import HOURS, NO_ROOM, NO_TIME, NOTHING, WEEKDAYS
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.arrays import Ints
from ttdb.engine.runtime.jit import kernel


@kernel
def find_value(values: Ints, offsets: Ints, event: int, value: int) -> int:
    """The index of a value within the event's own list, or NOTHING."""
    for index in range(offsets[event], offsets[event + 1]):
        if values[index] == value:
            return index
    return NOTHING


@kernel
def contains(values: Ints, count: int, value: int) -> bool:
    found = False
    for index in range(count):
        found |= values[index] == value
    return found


@kernel
def _recount(s: State, event: int, time: int, step: int) -> None:
    if s.drops_clashes:
        for day in range(WEEKDAYS):
            s.period_load[day * HOURS + s.time_start[time] // 60] += step * (s.time_days[time] >> day & 1)
    for index in range(s.event_group_offsets[event], s.event_group_offsets[event + 1]):
        group = s.event_group[index]
        count_in_window(s, group, time, step)
        penalty = group_penalty(s, group, time, True)
        s.cost += penalty - s.group_cost[group]
        s.group_cost[group] = penalty
    if s.gap_cost:
        s.cost += step * gap_change(s, event, time)


@kernel
def _note_change(s: State, room: int) -> None:
    for index in range(s.overlap_offsets[room], s.overlap_offsets[room + 1]):
        s.room_changes[s.overlap_room[index]] += 1


@kernel
def assign(s: State, event: int, time_value: int, room_value: int, cost: int) -> None:
    """Gives the event a place, whose `assignment_cost` is `cost`."""
    time, room = s.value_time[time_value], s.value_room[room_value]
    s.time_value[event], s.room_value[event] = time_value, room_value
    s.time[event], s.room[event], s.building[event] = time, room, s.room_building[room]
    if room != NO_ROOM:
        s.occupant[s.occupant_offsets[room] + s.occupant_count[room]] = event
        s.occupant_count[room] += 1
        _note_change(s, room)
    s.cost += cost
    _recount(s, event, time, 1)


@kernel
def assign_found(s: State, event: int) -> None:
    assign(s, event, s.found_time_value, s.found_room_value, s.found_cost)


@kernel
def assign_if_within(s: State, event: int, time_value: int, room_value: int, bound: int) -> bool:
    time, room = s.value_time[time_value], s.value_room[room_value]
    if room != NO_ROOM and not room_is_free(s, room, time):
        return False
    cost = assignment_cost(s, event, time_value, room_value)
    if cost > bound or cost + group_change(s, event, time) > bound:
        return False
    assign(s, event, time_value, room_value, cost)
    return True


@kernel
def _remove(s: State, event: int) -> None:
    time, room = s.time[event], s.room[event]
    s.time_value[event], s.room_value[event], s.time[event] = NOTHING, NOTHING, NO_TIME
    if room != NO_ROOM:
        at = s.occupant_offsets[room]
        while s.occupant[at] != event:
            at += 1
        s.occupant_count[room] -= 1
        _note_change(s, room)
        s.occupant[at] = s.occupant[s.occupant_offsets[room] + s.occupant_count[room]]
    _recount(s, event, time, -1)


@kernel
def unassign(s: State, event: int) -> int:
    """Removes the event, notes it in the undo log, and gives the cost that this saves."""
    time_value, room_value, before = s.time_value[event], s.room_value[event], s.cost
    if time_value != NOTHING:
        _remove(s, event)
        s.cost -= assignment_cost(s, event, time_value, room_value)
    entry = s.undo_count
    s.undo_event[entry], s.undo_time_value[entry], s.undo_room_value[entry] = event, time_value, room_value
    s.undo_saving[entry] = before - s.cost
    s.undo_count += 1
    return before - s.cost


@kernel
def undo(s: State, cost_before: int) -> None:
    """Returns every event in the undo log to where it was."""
    for entry in range(s.undo_count):
        if s.time_value[s.undo_event[entry]] != NOTHING:
            _remove(s, s.undo_event[entry])
    for entry in range(s.undo_count):
        if s.undo_time_value[entry] != NOTHING:
            assign(s, s.undo_event[entry], s.undo_time_value[entry], s.undo_room_value[entry], 0)
    s.cost = cost_before
