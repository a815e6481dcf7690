"""The mean-field equations (1 and 2), compiled.

An event has two Potts neurons, one over its times and one over its rooms. A state's field is dE/dV: what
the event expects to pay there, while the others are spread as their neurons say. These functions share one
file because numba's cache notices changes in no other.
"""

import math
from typing import NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from ttdb.engine.classes.kernel.clashes import factored_gap, gap_between
from ttdb.engine.classes.kernel.constraints import violates_time
from ttdb.engine.classes.problem import NO_ROOM, OVERLAP, ConstraintKind
from ttdb.engine.classes.state import State, state_at
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.arrays import Ints
from ttdb.engine.runtime.jit import cache_part, cached, compile_all

_PART = "mean-field"
compiled = cached(_PART)

Reals = NDArray[np.float64]
Matrix = NDArray[np.float32]


class Neurons(NamedTuple):
    # V, by time value and by room value.
    times: Reals
    rooms: Reals
    # Each event's likeliest time value and room value.
    top_time: Ints
    top_room: Ints
    # Event by time: the chance that the event overlaps that time.
    busy: Matrix
    # Event by set of days: what a student of the event expects to pay for another class on those days.
    day_cost: Matrix
    # Time by room: how many events are expected to be in the room at some point of that time.
    room_load: Matrix
    # V as `room_load` last saw it, and by time value the chance that the event then overlapped that time.
    booked_times: Reals
    booked_rooms: Reals
    booked_busy: Reals
    # By state: a very small cost, so that a neuron can choose between equal states.
    tilt: Reals
    # The energy of breaking a hard constraint: of sharing a room, and of any other.
    room_penalty: float
    hard_penalty: float


@compiled
def _add_pair_constraints(s: State, net: Neurons, event: int, field: Reals) -> None:
    first = s.time_value_offsets[event]
    for pair in range(s.pair_offsets[event], s.first_room_pair[event]):
        other, cost = s.pair_other[pair], min(s.pair_cost[pair], net.hard_penalty)
        held = s.time[other]
        for time_value in range(s.time_value_offsets[other], s.time_value_offsets[other + 1]):
            if net.times[time_value]:
                s.time[other] = s.value_time[time_value]
                for state in range(len(field)):
                    if violates_time(s, pair, s.value_time[first + state]):
                        field[state] += cost * net.times[time_value]
        s.time[other] = held


@compiled
def _time_field(s: State, net: Neurons, event: int) -> Reals:
    """The part of each time's field that other events cause."""
    first, count = s.time_value_offsets[event], s.time_value_offsets[event + 1] - s.time_value_offsets[event]
    field, by_days = np.zeros(count), np.zeros(s.day_set_count, np.float32)
    if count == 1:
        return field
    times = np.array([s.value_time[first + state] for state in range(count)], np.uint32)
    busy, day_cost = net.busy, net.day_cost
    for link in range(s.link_offsets[event], s.link_offsets[event + 1]):
        other, cost, students = s.link_other[link], s.link_cost[link], np.float32(s.link_students[link])
        weight = float(cost) if students else min(cost, net.hard_penalty)
        for state in range(count):
            field[state] += weight * busy[other, times[state]]
        for days in range(len(by_days)):
            by_days[days] += students * day_cost[other, days]
    for state in range(count if len(by_days) else 0):
        field[state] += by_days[s.time_day_set[times[state]]]
    load, booked_busy = net.room_load, net.booked_busy[first : first + count]
    for room_value in range(s.room_value_offsets[event], s.room_value_offsets[event + 1]):
        share, room = net.rooms[room_value], np.uint32(s.value_room[room_value])
        if share and room != NO_ROOM:
            weight, booked = share * net.room_penalty, net.booked_rooms[room_value]
            row = s.room_value_row[room_value] * s.time_count
            for state in range(count):
                field[state] += weight * (load[times[state], room] - booked * booked_busy[state])
            for state in range(count if row else 0):
                field[state] += share * min(s.room_time_cost[row + times[state]], net.hard_penalty)
    _add_pair_constraints(s, net, event, field)
    return field


@compiled
def _walk_costs(s: State, net: Neurons, event: int) -> Reals:
    """The cost of walks from each building. Only places that are more likely than not count."""
    costs, time_value = np.zeros(s.building_count), net.top_time[event]
    for link in range(s.link_offsets[event], s.link_offsets[event + 1] if net.times[time_value] > 0.5 else 0):
        other = s.link_other[link]
        if not s.link_walks[link] or net.top_time[other] < 0:
            continue
        gap = gap_between(s, s.value_time[time_value], s.value_time[net.top_time[other]])
        if OVERLAP < gap <= s.longest_walk:
            joint = net.times[time_value] * net.times[net.top_time[other]] * net.rooms[net.top_room[other]]
            walks = s.room_building[s.value_room[net.top_room[other]]] * s.building_count
            cost = s.link_cost[link] if s.link_students[link] else min(s.link_cost[link], net.hard_penalty)
            for building in range(s.building_count if joint > 0.5 else 0):
                costs[building] += cost * joint * (gap <= s.walk[walks + building])
    return costs


@compiled
def _room_field(s: State, net: Neurons, event: int) -> Reals:
    """The part of each room's field that other events, and the event's time, cause."""
    first, count = s.room_value_offsets[event], s.room_value_offsets[event + 1] - s.room_value_offsets[event]
    field = np.zeros(count)
    if count == 1:
        return field
    walk_costs = _walk_costs(s, net, event)
    for state in range(count):
        field[state] = walk_costs[s.room_building[s.value_room[first + state]]]
    for time_value in range(s.time_value_offsets[event], s.time_value_offsets[event + 1]):
        share, time = net.times[time_value], s.value_time[time_value]
        for state in range(count if share else 0):
            room = s.value_room[first + state]
            others = net.room_load[time, room] - net.booked_rooms[first + state] * net.booked_busy[time_value]
            row = s.room_value_row[first + state] * s.time_count
            preference = min(s.room_time_cost[row + time], net.hard_penalty)
            field[state] += share * (net.room_penalty * others + preference)
    for pair in range(s.first_room_pair[event], s.pair_offsets[event + 1]):
        other, cost = s.pair_other[pair], min(s.pair_cost[pair], net.hard_penalty)
        there = _by_room(s, net.rooms, other, net.room_load.shape[1])
        for state in range(count):
            same = there[s.value_room[first + state]]
            field[state] += cost * (1 - same if s.pair_kind[pair] == ConstraintKind.SameRoom else same)
    return field


@compiled
def _by_room(s: State, values: Reals, event: int, room_count: int) -> Matrix:
    shares = np.zeros(room_count, np.float32)
    for room_value in range(s.room_value_offsets[event], s.room_value_offsets[event + 1]):
        shares[s.value_room[room_value]] = values[room_value]
    return shares


@compiled
def _by_time(s: State, values: Reals, event: int, busy: Matrix) -> None:
    gaps, is_tabled = s.gap, s.gaps_are_tabled
    busy[:] = 0
    for time_value in range(s.time_value_offsets[event], s.time_value_offsets[event + 1]):
        share, own = np.float32(values[time_value]), s.value_time[time_value]
        row = own * s.time_count
        for time in range(len(busy) if share else 0):
            gap = gaps[row + time] if is_tabled else factored_gap(s, own, time)
            busy[time] += share * np.float32(gap == OVERLAP)


@compiled
def _show_times(s: State, net: Neurons, event: int) -> None:
    """Brings the tables that linked events read into line with the event's time neuron."""
    first, last = s.time_value_offsets[event], s.time_value_offsets[event + 1]
    _by_time(s, net.times, event, net.busy[event])
    day_cost = net.day_cost[event]
    day_cost[:] = 0
    for time_value in range(first, last):
        share, row = net.times[time_value], s.time_day_set[s.value_time[time_value]] * s.day_set_count
        for days in range(len(day_cost) if share else 0):
            day_cost[days] += share * s.day_pair_cost[row + days]
    net.top_time[event] = first + np.argmax(net.times[first:last])


@compiled
def _drift(values: Reals, former: Reals, first: int, last: int) -> float:
    total = 0.0
    for state in range(first, last):
        total += abs(values[state] - former[state])
    return total


@compiled
def _book_rooms(s: State, net: Neurons, event: int) -> None:
    load, busy, busy_before = net.room_load, net.busy[event], np.empty(s.time_count, np.float32)
    _by_time(s, net.booked_times, event, busy_before)
    rooms = _by_room(s, net.rooms, event, load.shape[1])
    rooms_before = _by_room(s, net.booked_rooms, event, load.shape[1])
    for time in range(len(busy)):
        now, before = busy[time], busy_before[time]
        for room in range(len(rooms) if now or before else 0):
            load[time, room] += now * rooms[room] - before * rooms_before[room]
    for time_value in range(s.time_value_offsets[event], s.time_value_offsets[event + 1]):
        net.booked_times[time_value] = net.times[time_value]
        net.booked_busy[time_value] = busy[s.value_time[time_value]]
    for room_value in range(s.room_value_offsets[event], s.room_value_offsets[event + 1]):
        net.booked_rooms[room_value] = net.rooms[room_value]


@compiled
def boltzmann(field: Reals, temperature: float) -> Reals:
    """A neuron's values, by equations 1 and 2: V = exp(U) / sum(exp(U)), where U = -field / T."""
    least, values = field.min(), np.zeros(len(field))
    for state in range(len(field)):
        exponent = (least - field[state]) / temperature
        if exponent > PARAMS.least_exponent:
            values[state] = math.exp(exponent)
    values /= values.sum()
    return values


@compiled
def _relax(
    values: Reals, own: Reals, shared: Reals, temperature: float, coupling: float, sums: Reals
) -> float:
    """Updates one neuron, adds its energy and the variance of it to `sums`, and gives how far it moved."""
    new = boltzmann(own + shared - coupling * values, temperature)
    mean = square = change = 0.0
    for state in range(len(new)):
        field = own[state] + shared[state]
        mean, square = mean + new[state] * field, square + new[state] * field**2
        # What two neurons share is counted by both.
        sums[0] += new[state] * (own[state] + shared[state] / 2)
        change += abs(new[state] - values[state])
        values[state] = new[state]
    sums[1] += max(0.0, square - mean**2)
    return change


@compiled
def sweep(address: int, net: Neurons, events: Ints, temperature: float, coupling: float) -> Reals:
    """Updates the events one after another. Gives their expected energy, and its variance."""
    s, sums = state_at(address), np.zeros(2)
    tolerance = max(PARAMS.least_drift, PARAMS.drift_by_temperature * temperature / net.room_penalty)
    for event in events:
        first, last = s.time_value_offsets[event], s.time_value_offsets[event + 1]
        own = np.array([s.time_value_cost[value] + net.tilt[value - first] for value in range(first, last)])
        if _relax(net.times[first:last], own, _time_field(s, net, event), temperature, coupling, sums):
            _show_times(s, net, event)
        lowest, highest = s.room_value_offsets[event], s.room_value_offsets[event + 1]
        own = np.array(
            [s.room_value_cost[value] + net.tilt[value - lowest] for value in range(lowest, highest)]
        )
        _relax(net.rooms[lowest:highest], own, _room_field(s, net, event), temperature, coupling, sums)
        net.top_room[event] = lowest + np.argmax(net.rooms[lowest:highest])
        drift = _drift(net.times, net.booked_times, first, last)
        if drift + _drift(net.rooms, net.booked_rooms, lowest, highest) > tolerance:
            _book_rooms(s, net, event)
    return sums


@compiled
def show_times(address: int, net: Neurons, events: Ints) -> None:
    for event in events:
        _show_times(state_at(address), net, event)


@compiled
def read_time_fields(address: int, net: Neurons, events: Ints, fields: Reals) -> None:
    """Writes down, by time value, the shared part of these events' fields, and updates nothing."""
    s = state_at(address)
    for event in events:
        for state, field in enumerate(_time_field(s, net, event)):
            fields[s.time_value_offsets[event] + state] = field


def prepare() -> None:
    """Compiles these functions, or reads them from the cache, by calling them for no events."""
    compile_all()
    if numba.config.DISABLE_JIT or getattr(sweep, "signatures", None):
        return
    reals, none, table = np.zeros(0), np.zeros(0, np.int32), np.zeros((0, 0), np.float32)
    net = Neurons(reals, reals, none, none, table, table, table, reals, reals, reals, reals, 1.0, 1.0)
    with cache_part(_PART).using():
        show_times(0, net, none)
        read_time_fields(0, net, none, reals)
        sweep(0, net, none, 1.0, 0.0)
