"""The moves that annealing makes on events. Each keeps every hard constraint."""

from enum import IntEnum

from ttdb.engine.classes.kernel.assignment import assign_found, assign_if_within, find_value, unassign, undo
from ttdb.engine.classes.kernel.compound import compound_move, exchange_rooms
from ttdb.engine.classes.kernel.delta import count_day_loads, find_place
from ttdb.engine.classes.kernel.ejection import assign_ejecting, eject, finish_ejection
from ttdb.engine.classes.problem import NO_BOUND, NOTHING
from ttdb.engine.classes.state import UNDO_CAPACITY, State
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import bernoulli, metropolis_threshold, random_index, randrange


class PartnerBias(IntEnum):
    """Which pairs of events a swap favours."""

    NONE = 0
    LEVELS = 1
    WITHIN_DEPARTMENTS = 2
    ACROSS_DEPARTMENTS = 3


@kernel
def change_time(s: State, event: int, max_delta: int) -> None:
    """Moves the event to another time: now and then one that is free, mostly by an ejection chain."""
    cost_before, time_value = s.cost, s.time_value[event]
    s.undo_count = 0
    bound = unassign(s, event) + max_delta
    first, last = s.time_value_offsets[event], s.time_value_offsets[event + 1]
    if bernoulli(s, PARAMS.skeleton_free_percent if s.is_skeleton else PARAMS.free_time_percent):
        if find_place(s, event, bound, time_value, True):
            assign_found(s, event)
        else:
            undo(s, cost_before)
        return
    max_moved = 2 + randrange(s, PARAMS.time_move_size - 1)
    count_day_loads(s, event)
    for _ in range(min(last - first, PARAMS.time_tries)):
        trial = random_index(s, s.time_value_offsets, event)
        if trial != time_value and assign_ejecting(s, event, trial, NOTHING, bound, max_moved):
            finish_ejection(s, cost_before, max_delta, max_moved)
            return
        if s.undo_count > 1:
            break
    undo(s, cost_before)


@kernel
def _change_room(s: State, event: int, max_delta: int) -> None:
    """Moves the event to its cheapest room, to one that `max_delta` pays for, or now and then to any."""
    first, last = s.room_value_offsets[event], s.room_value_offsets[event + 1]
    if s.room_value[event] != first and bernoulli(s, PARAMS.cheapest_room_percent):
        last = first + 1
    elif not bernoulli(s, PARAMS.any_room_percent):
        dearest, last = s.room_value_cost[s.room_value[event]] + max_delta, s.room_value[event] + 1
        while last < s.room_value_offsets[event + 1] and s.room_value_cost[last] <= dearest:
            last += 1
    room_value = first + randrange(s, last - first)
    if room_value != s.room_value[event]:
        max_moved = 2 + randrange(s, PARAMS.room_move_size - 1)
        eject(s, event, s.time_value[event], room_value, max_delta, max_moved)


@kernel
def _draw_partner(s: State, event: int) -> int:
    """Another event that is in a room that this one could use, of the favoured kind if one turns up."""
    partner = NOTHING
    for _ in range(PARAMS.partner_draws):
        room = s.value_room[random_index(s, s.room_value_offsets, event)]
        if s.occupant_count[room] == 0:
            continue
        other = s.occupant[s.occupant_offsets[room] + randrange(s, s.occupant_count[room])]
        if other == event or find_value(s.value_time, s.time_value_offsets, event, s.time[other]) == NOTHING:
            continue
        partner, same_department = other, s.event_department[other] == s.event_department[event]
        if (
            s.swap_bias == PartnerBias.NONE
            or (s.swap_bias == PartnerBias.LEVELS and s.event_level[other] != s.event_level[event])
            or (s.swap_bias == PartnerBias.WITHIN_DEPARTMENTS and same_department)
            or (s.swap_bias == PartnerBias.ACROSS_DEPARTMENTS and not same_department)
        ):
            break
    return partner


@kernel
def swap(s: State, a: int, b: int, times: bool, rooms: bool, max_delta: int) -> None:
    """Exchanges the times of two placed events, or their rooms, or both."""
    a_time = find_value(s.value_time, s.time_value_offsets, a, s.time[b]) if times else s.time_value[a]
    b_time = find_value(s.value_time, s.time_value_offsets, b, s.time[a]) if times else s.time_value[b]
    a_room = find_value(s.value_room, s.room_value_offsets, a, s.room[b]) if rooms else s.room_value[a]
    b_room = find_value(s.value_room, s.room_value_offsets, b, s.room[a]) if rooms else s.room_value[b]
    if min(a_time, b_time, a_room, b_room) == NOTHING:
        return
    cost_before = s.cost
    s.undo_count = 0
    unassign(s, a)
    unassign(s, b)
    is_placed = assign_if_within(s, a, a_time, a_room, min(NO_BOUND, cost_before + max_delta - s.cost))
    bound = min(NO_BOUND, cost_before + max_delta - s.cost)
    if not (is_placed and assign_if_within(s, b, b_time, b_room, bound)):
        undo(s, cost_before)


@kernel
def insert(s: State, event: int, max_delta: int) -> None:
    """Places an unplaced event, if need be at the expense of ones with a lower penalty."""
    only_free = bernoulli(s, PARAMS.free_time_percent)
    if only_free and find_place(s, event, s.unassigned_penalty[event], NOTHING, False):
        assign_found(s, event)
    else:
        # Most insertions are small, but a class with one time may have dozens in its way.
        size = UNDO_CAPACITY if bernoulli(s, PARAMS.any_size_percent) else PARAMS.insertion_size
        max_moved = 2 + randrange(s, size - 1)
        eject(s, event, random_index(s, s.time_value_offsets, event), NOTHING, max_delta, max_moved)


@kernel
def move_event(s: State, event: int, temperature: float) -> None:
    max_delta = metropolis_threshold(s, temperature)
    draw = randrange(s, 100)
    if s.time_value[event] == NOTHING:
        insert(s, event, max_delta)
    elif s.pair_offsets[event] < s.pair_offsets[event + 1] and bernoulli(s, PARAMS.compound_percent):
        compound_move(s, event, max_delta)
    elif s.is_skeleton:
        change_time(s, event, max_delta)
    elif draw < PARAMS.swap_percent:
        partner, kind = _draw_partner(s, event), randrange(s, 4)
        if partner != NOTHING:
            swap(s, event, partner, kind != 0, kind != 1, max_delta)
    elif draw < PARAMS.swap_percent + PARAMS.room_percent:
        _change_room(s, event, max_delta)
    elif draw < PARAMS.swap_percent + PARAMS.room_percent + PARAMS.exchange_percent:
        exchange_rooms(s, event, max_delta)
    elif s.time_value_offsets[event + 1] - s.time_value_offsets[event] > 1:
        change_time(s, event, max_delta)
