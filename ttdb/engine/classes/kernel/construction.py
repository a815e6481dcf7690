"""The steps from which a first schedule is built."""

from ttdb.engine.classes.kernel.assignment import assign_found, assign_if_within, unassign, undo
from ttdb.engine.classes.kernel.delta import count_day_loads, find_place, try_time_value
from ttdb.engine.classes.kernel.ejection import eject
from ttdb.engine.classes.kernel.enrolling import enroll, has_seat, is_met, withdraw
from ttdb.engine.classes.kernel.sections import find_sections
from ttdb.engine.classes.problem import NO_BOUND, NO_SECTION, NOTHING
from ttdb.engine.classes.state import State
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Ints
from ttdb.engine.runtime.jit import kernel


@kernel
def keep_places(s: State, time_values: Ints, room_values: Ints) -> None:
    """Gives each unplaced event the time and room that these name, where both are legal and free."""
    # A constraint such as MaxBreaks may admit an event only once another is there.
    progress = True
    while progress:
        progress = False
        for index in range(s.placeable_count):
            event = s.placeable[index]
            if s.time_value[event] == NOTHING and min(time_values[event], room_values[event]) != NOTHING:
                progress |= assign_if_within(s, event, time_values[event], room_values[event], NO_BOUND)


@kernel
def keep_times(s: State, time_values: Ints) -> None:
    """Gives each unplaced event the time that `time_values` names, if it is legal and a room is free."""
    for index in range(s.placeable_count):
        event = s.placeable[index]
        if s.time_value[event] == NOTHING and time_values[event] != NOTHING:
            count_day_loads(s, event)
            if try_time_value(s, event, time_values[event], NO_BOUND) <= NO_BOUND:
                assign_found(s, event)


@kernel
def keep_sections(s: State, section_values: Ints) -> None:
    """Gives the requests, all unmet, the sections that `section_values` names, as far as they have seats."""
    # Where all fit, the order doesn't matter, and that of the memory is several times as quick.
    all_fit = True
    for request in range(s.request_count):
        all_fit = all_fit and _keep_request(s, request, section_values)
    if not all_fit:
        for request in range(s.request_count):
            if is_met(s, request):
                withdraw(s, request)
        for index in range(s.request_count):
            _keep_request(s, s.request_order[index], section_values)


@kernel
def _keep_request(s: State, request: int, section_values: Ints) -> bool:
    """False if one of the request's sections has no seat for it."""
    first = s.variable_offsets[request]
    if section_values[first] == NO_SECTION:
        return True
    for variable in range(first, s.variable_offsets[request + 1]):
        if not has_seat(s, request, section_values[variable], False):
            return False
    enroll(s, request, section_values, first)
    return True


@kernel
def fill_sections(s: State) -> None:
    """Gives each unmet request its cheapest open sections, and of equal ones the first."""
    for index in range(s.request_count):
        request = s.request_order[index]
        if not is_met(s, request) and find_sections(s, request, NO_BOUND, False, NOTHING, 0):
            enroll(s, request, s.found_sections, 0)


@kernel
def place_greedily(s: State, event: int) -> None:
    """Takes the cheapest free place, or else one whose holder can move to another."""
    if find_place(s, event, s.unassigned_penalty[event], NOTHING, False):
        assign_found(s, event)
        return
    # With half its unassigned penalty taken off the threshold, no other event can be left out in its stead.
    max_delta = -s.unassigned_penalty[event] // 2
    for time_value in range(s.time_value_offsets[event], s.time_value_offsets[event + 1]):
        s.moves += 1
        if eject(s, event, time_value, NOTHING, max_delta, PARAMS.construction_size):
            return


@kernel
def improve_greedily(s: State, event: int) -> None:
    """Moves or swaps an event that costs more than it need. The cost must fall, so nothing can cycle."""
    cost_before, least = s.cost, NO_BOUND
    first, last = s.time_value_offsets[event], s.time_value_offsets[event + 1]
    for time_value in range(first, last):
        least = min(least, s.time_value_cost[time_value] + s.room_value_cost[s.room_value_offsets[event]])
    s.undo_count = 0
    saving = unassign(s, event)
    if saving > least and find_place(s, event, saving - 1, NOTHING, False):
        assign_found(s, event)
        return
    undo(s, cost_before)
    for time_value in range(first, last if saving > least else first):
        s.moves += 1
        if eject(s, event, time_value, NOTHING, -1, PARAMS.construction_size):
            return
