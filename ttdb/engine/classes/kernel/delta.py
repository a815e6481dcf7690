"""Delta evaluation: what it would cost to put an unplaced event somewhere, and the search for a free place.

Each function takes a bound, and may give any larger figure as soon as it knows that the bound is passed.
"""

from ttdb.engine.classes.kernel.clashes import (
    factored_gap,
    factored_overlaps,
    gap_between,
    overlaps_in,
    room_clash,
)
from ttdb.engine.classes.kernel.constraints import (
    count_in_window,
    group_penalty,
    violates_room,
    violates_time,
)
from ttdb.engine.classes.kernel.gaps import gap_change
from ttdb.engine.classes.problem import FORBIDDEN, HOURS, NO_BOUND, NO_TIME, NOTHING, OVERLAP, WEEKDAYS, WORD
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import randrange


@kernel
def count_day_loads(s: State, event: int) -> None:
    """Counts the other classes of the event's students by their days, for `unary_cost` to use."""
    if s.day_set_count:
        for day_set in range(s.day_set_count):
            s.day_set_students[day_set] = 0
        for link in range(s.link_offsets[event], s.link_offsets[event + 1]):
            s.day_set_students[s.time_day_set[s.time[s.link_other[link]]]] += s.link_students[link]


@kernel
def unary_cost(s: State, time_value: int) -> int:
    """The part of a time's cost that no single other event is to blame for."""
    cost, time = int(s.time_value_cost[time_value]), s.value_time[time_value]
    if s.drops_clashes:
        row = s.time_day_set[time] * s.day_set_count
        for day_set in range(s.day_set_count):
            cost += s.day_set_students[day_set] * s.day_pair_cost[row + day_set]
        for day in range(WEEKDAYS):
            load = s.period_load[day * HOURS + s.time_start[time] // 60]
            cost += s.period_step_cost[load] * (s.time_days[time] >> day & 1)
    return cost


@kernel
def time_cost(s: State, event: int, time_value: int, bound: int) -> int:
    """The cost in any room. Notes the links that are close enough in time for a walk to matter."""
    cost, time = unary_cost(s, time_value), s.value_time[time_value]
    if cost > bound:
        return FORBIDDEN
    for pair in range(s.pair_offsets[event], s.first_room_pair[event]):
        if violates_time(s, pair, time):
            cost += s.pair_cost[pair]
            if cost > bound:
                return FORBIDDEN
    # This is the hottest loop, so it keeps its arrays at hand and has no branch that is hard to foresee.
    gaps, times, others, costs, near = s.gap, s.time, s.link_other, s.link_cost, s.near_link
    row, longest_walk, near_count, is_tabled = time * s.time_count, s.longest_walk, 0, s.gaps_are_tabled
    for link in range(s.link_offsets[event], s.link_offsets[event + 1]):
        there = times[others[link]]
        gap = int(gaps[row + there]) if is_tabled else factored_gap(s, time, there)
        cost += costs[link] * (gap == OVERLAP)
        near[near_count] = link
        near_count += (gap != OVERLAP) & (gap <= longest_walk)
        if cost > bound:
            return FORBIDDEN
    s.near_count = near_count
    return cost


@kernel
def room_is_free(s: State, room: int, time: int) -> bool:
    taken = False
    for overlap in range(s.overlap_offsets[room], s.overlap_offsets[room + 1]):
        there, setup = s.overlap_room[overlap], s.overlap_setup[overlap]
        for index in range(s.occupant_offsets[there], s.occupant_offsets[there] + s.occupant_count[there]):
            taken |= room_clash(s, time, s.time[s.occupant[index]], setup)
    return not taken


@kernel
def _taken_times(s: State, room: int, word: int) -> int:
    """The times of a word at which the room is in use, set-up aside. Remembered until the room changes."""
    at = room * s.word_count + word
    if s.taken_as_of[at] != s.room_changes[room]:
        taken = 0
        for overlap in range(s.overlap_offsets[room], s.overlap_offsets[room + 1]):
            there = s.overlap_room[overlap]
            first = s.occupant_offsets[there]
            for index in range(first, first + s.occupant_count[there]):
                taken |= overlaps_in(s, word, s.time[s.occupant[index]])
        s.taken_bits[at], s.taken_as_of[at] = taken, s.room_changes[room]
    return int(s.taken_bits[at])


@kernel
def room_cost(s: State, room_value: int, time: int) -> int:
    """The part of a room's cost that no other event is to blame for."""
    row = s.room_value_row[room_value] * s.time_count
    return int(s.room_value_cost[room_value] + s.room_time_cost[row + time])


@kernel
def walk_too_long(s: State, link: int, time: int, room: int) -> bool:
    other = s.link_other[link]
    walk = s.walk[s.room_building[room] * s.building_count + s.building[other]]
    return bool((s.link_walks[link] != 0) & (gap_between(s, time, s.time[other]) <= walk))


@kernel
def _neighbour_cost(s: State, event: int, time: int, room: int) -> int:
    """What the room costs in walks and constraints about rooms. It follows `time_cost` for the same time."""
    cost = 0
    for index in range(s.near_count):
        link = s.near_link[index]
        cost += s.link_cost[link] * walk_too_long(s, link, time, room)
    for pair in range(s.first_room_pair[event], s.pair_offsets[event + 1]):
        cost += s.pair_cost[pair] * violates_room(s, pair, room)
    return cost


@kernel
def assignment_cost(s: State, event: int, time_value: int, room_value: int) -> int:
    """The whole cost of a place but for constraints on groups, whether or not the room is free."""
    count_day_loads(s, event)
    time = s.value_time[time_value]
    cost = time_cost(s, event, time_value, NO_BOUND)
    if cost > NO_BOUND:
        return FORBIDDEN
    return cost + room_cost(s, room_value, time) + _neighbour_cost(s, event, time, s.value_room[room_value])


@kernel
def group_change(s: State, event: int, time: int) -> int:
    """What the time would add to the costs that are no sum over pairs: of groups, and of students' gaps."""
    change = gap_change(s, event, time) if s.gap_cost else 0
    s.time[event] = time
    for index in range(s.event_group_offsets[event], s.event_group_offsets[event + 1]):
        group = s.event_group[index]
        count_in_window(s, group, time, 1)
        change += group_penalty(s, group, time, False) - s.group_cost[group]
        count_in_window(s, group, time, -1)
    s.time[event] = NO_TIME
    return change


@kernel
def try_time_value(s: State, event: int, time_value: int, bound: int) -> int:
    """The cost of the time with its best free room. If that is within the bound, it is noted as found."""
    first, time = s.room_value_offsets[event], s.value_time[time_value]
    cost = time_cost(s, event, time_value, min(bound, NO_BOUND) - s.room_value_cost[first])
    if cost > NO_BOUND:
        return FORBIDDEN
    best, best_value = min(bound, NO_BOUND) - cost + 1, NOTHING
    for room_value in range(first, s.room_value_offsets[event + 1]):
        if s.room_value_cost[room_value] >= best:
            break
        room = s.value_room[room_value]
        if not _taken_times(s, room, time // WORD) >> time % WORD & 1:
            penalty = room_cost(s, room_value, time) + _neighbour_cost(s, event, time, room)
            if penalty < best and (not s.longest_setup or room_is_free(s, room, time)):
                best, best_value = penalty, room_value
    if best_value == NOTHING:
        return FORBIDDEN
    groups = group_change(s, event, time)
    if cost + best + groups > min(bound, NO_BOUND):
        return FORBIDDEN
    s.found_time_value, s.found_room_value, s.found_cost = time_value, best_value, cost + best
    return cost + best + groups


@kernel
def _blocked_times(s: State, event: int, word: int, slack: int) -> int:
    """The times of a word at which one clash alone, or every free room, costs more than the slack."""
    blocked = ~0
    first = s.room_value_offsets[event]
    for room_value in range(first, s.room_value_offsets[event + 1]):
        if s.room_value_cost[room_value] - s.room_value_cost[first] > slack or not blocked:
            break
        blocked &= _taken_times(s, s.value_room[room_value], word)
    bits, times, others, costs, row = s.overlap_bits, s.time, s.link_other, s.link_cost, word * s.time_count
    is_tabled = s.gaps_are_tabled
    for link in range(s.link_offsets[event], s.link_offsets[event + 1]):
        there = times[others[link]]
        blocked |= (bits[row + there] if is_tabled else factored_overlaps(s, word, there)) * (
            costs[link] > slack
        )
    return blocked


@kernel
def find_place(s: State, event: int, bound: int, skipped_value: int, any_will_do: bool) -> bool:
    """Looks for the cheapest free place within the bound, or the first. Equal ones are drawn by lot."""
    count_day_loads(s, event)
    first, last = s.time_value_offsets[event], s.time_value_offsets[event + 1]
    time_value, found = first + randrange(s, last - first), False
    word, blocked, cheapest_room = NOTHING, 0, s.room_value_cost[s.room_value_offsets[event]]
    for _ in range(last - first):
        time_value = time_value + 1 if time_value + 1 < last else first
        time = s.value_time[time_value]
        if time // WORD != word:
            if unary_cost(s, time_value) > bound - cheapest_room:
                continue
            word = time // WORD
            blocked = _blocked_times(s, event, word, max(0, bound - cheapest_room))
        if time_value != skipped_value and not blocked >> time % WORD & 1:
            cost = try_time_value(s, event, time_value, bound)
            if cost <= bound:
                if any_will_do:
                    return True
                bound, found = cost - 1, True
    return found
