"""Ejection chains: an event takes a place, whoever is in the way leaves, and each of those does the same.

An event is in the way if it has the room, or if a constraint or a clash with it would pass the bound. So one
is a swap of two classes, another moves classes that constraints bind together, another is a Kempe chain.
It goes on only while what it has done so far stays within `max_delta`.
"""

from ttdb.engine.classes.kernel import delta
from ttdb.engine.classes.kernel.assignment import assign_found, assign_if_within, contains, unassign, undo
from ttdb.engine.classes.kernel.clashes import factored_gap, gap_between, room_clash
from ttdb.engine.classes.kernel.constraints import group_penalty, violates_room, violates_time
from ttdb.engine.classes.problem import FORBIDDEN, NO_BOUND, NO_COMMON_DATE, NO_TIME, NOTHING, OVERLAP
from ttdb.engine.classes.state import State
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import bernoulli, randrange


@kernel
def _mark_blocker(s: State, other: int, most_blockers: int) -> bool:
    """Hides an event that must leave, so that nothing more is charged for it. False if it may not."""
    if s.blocker_count >= most_blockers or contains(s.undo_event, s.undo_count, other):
        return False
    s.blocker[s.blocker_count], s.blocker_time[s.blocker_count] = other, s.time[other]
    s.blocker_count += 1
    s.time[other] = NO_TIME
    return True


@kernel
def _mark_for_its_time(s: State, other: int, most_blockers: int) -> bool:
    """Marks a blocker, but one with no other time gives way only to an event that had no place at all."""
    if s.time_value_offsets[other + 1] - s.time_value_offsets[other] == 1 and s.undo_time_value[0] != NOTHING:
        return False
    return _mark_blocker(s, other, most_blockers)


@kernel
def _mark_time_blockers(s: State, event: int, time: int, slack: int, most_blockers: int) -> int:
    """Gives the slack that is left after paying for the clashes that stay, or NOTHING.

    Like `time_cost`, it notes the links that are close enough in time for a walk to matter.
    """
    for pair in range(s.pair_offsets[event], s.first_room_pair[event]):
        if violates_time(s, pair, time):
            if s.pair_cost[pair] <= slack:
                slack -= s.pair_cost[pair]
            elif not _mark_for_its_time(s, s.pair_other[pair], most_blockers):
                return NOTHING
    gaps, times, others, near = s.gap, s.time, s.link_other, s.near_link
    row, longest_walk, near_count, is_tabled = time * s.time_count, s.longest_walk, 0, s.gaps_are_tabled
    for link in range(s.link_offsets[event], s.link_offsets[event + 1]):
        there = times[others[link]]
        gap = int(gaps[row + there]) if is_tabled else factored_gap(s, time, there)
        near[near_count] = link
        near_count += (gap != OVERLAP) & (gap <= longest_walk)
        if gap == OVERLAP:
            if s.link_cost[link] <= slack:
                slack -= s.link_cost[link]
            elif not _mark_for_its_time(s, others[link], most_blockers):
                return NOTHING
    s.near_count = near_count
    return slack


@kernel
def _mark_room_blockers(s: State, event: int, time: int, room: int, slack: int, most_blockers: int) -> bool:
    for overlap in range(s.overlap_offsets[room], s.overlap_offsets[room + 1]):
        there, setup = s.overlap_room[overlap], s.overlap_setup[overlap]
        for index in range(s.occupant_offsets[there], s.occupant_offsets[there] + s.occupant_count[there]):
            other = s.occupant[index]
            if room_clash(s, time, s.time[other], setup) and not _mark_blocker(s, other, most_blockers):
                return False
    for pair in range(s.first_room_pair[event], s.pair_offsets[event + 1]):
        in_the_way = s.pair_cost[pair] > slack and violates_room(s, pair, room)
        if in_the_way and not _mark_blocker(s, s.pair_other[pair], most_blockers):
            return False
    for index in range(s.near_count):
        link = s.near_link[index]
        in_the_way = s.link_cost[link] > slack and delta.walk_too_long(s, link, time, room)
        if in_the_way and not _mark_blocker(s, s.link_other[link], most_blockers):
            return False
    return True


@kernel
def _mark_group_blockers(s: State, event: int, time: int, most_blockers: int) -> bool:
    """From each required group that would break, marks one member, on the same day if there is one."""
    for index in range(s.event_group_offsets[event], s.event_group_offsets[event + 1]):
        group = s.event_group[index]
        s.time[event] = time
        broken = s.group_weight[group] == NOTHING and group_penalty(s, group, time, False) == FORBIDDEN
        s.time[event] = NO_TIME
        if broken:
            first, count = s.member_offsets[group], s.member_offsets[group + 1] - s.member_offsets[group]
            start, chosen = randrange(s, count), NOTHING
            for step in range(count):
                other = s.member[first + (start + step) % count]
                same_day = gap_between(s, time, s.time[other]) != NO_COMMON_DATE
                if same_day or (chosen == NOTHING and s.time[other] != NO_TIME):
                    chosen = other
            if chosen == NOTHING or not _mark_blocker(s, chosen, most_blockers):
                return False
    return True


@kernel
def _choose_room(s: State, event: int, time: int, slack: int) -> int:
    """A room value that the slack pays for, mostly the cheapest free one, or NOTHING."""
    first = s.room_value_offsets[event]
    wants_free, affordable, chosen = bernoulli(s, PARAMS.free_room_percent), 0, NOTHING
    for room_value in range(first, s.room_value_offsets[event + 1]):
        if s.room_value_cost[room_value] - s.room_value_cost[first] > slack:
            break
        if delta.room_cost(s, room_value, time) - s.room_value_cost[first] <= slack:
            if wants_free and delta.room_is_free(s, s.value_room[room_value], time):
                return room_value
            affordable += 1
            if randrange(s, affordable) == 0:
                chosen = room_value
    return chosen


@kernel
def assign_ejecting(
    s: State, event: int, time_value: int, room_value: int, bound: int, max_moved: int
) -> bool:
    """Unassigns whoever is in the way and places the event. With NOTHING as the room value, it chooses one.

    It follows `count_day_loads`. If it fails after ejecting others, they stay unassigned.
    """
    time, first = s.value_time[time_value], s.room_value_offsets[event]
    bound, most_blockers = min(bound, NO_BOUND), max_moved - s.undo_count
    least_for_room = s.room_value_cost[first if room_value == NOTHING else room_value]
    slack = bound - delta.unary_cost(s, time_value) - least_for_room
    if slack < 0:
        return False
    s.blocker_count = 0
    slack = _mark_time_blockers(s, event, time, slack, most_blockers)
    if slack >= 0 and room_value == NOTHING:
        room_value = _choose_room(s, event, time, slack)
    possible = (
        slack >= 0
        and room_value != NOTHING
        and delta.room_cost(s, room_value, time) < FORBIDDEN
        and _mark_room_blockers(s, event, time, s.value_room[room_value], slack, most_blockers)
        and _mark_group_blockers(s, event, time, most_blockers)
    )
    for entry in range(s.blocker_count):
        s.time[s.blocker[entry]] = s.blocker_time[entry]
    if not possible:
        return False
    for entry in range(s.blocker_count):
        unassign(s, s.blocker[entry])
    return assign_if_within(s, event, time_value, room_value, NO_BOUND)


@kernel
def _assign_ejecting_anywhere(s: State, event: int, bound: int, max_moved: int) -> bool:
    first, last = s.time_value_offsets[event], s.time_value_offsets[event + 1]
    time_value, undo_count = first + randrange(s, last - first), s.undo_count
    for _ in range(last - first):
        time_value = time_value + 1 if time_value + 1 < last else first
        if assign_ejecting(s, event, time_value, NOTHING, bound, max_moved):
            return True
        if s.undo_count > undo_count:
            break
    return False


@kernel
def finish_ejection(s: State, cost_before: int, max_delta: int, max_moved: int) -> bool:
    """Finds a place for each event that is still unassigned, then keeps the whole or undoes it.

    An event that finds none stays unplaced if `max_delta` covers its unassigned penalty.
    """
    ceiling, entry = cost_before + max_delta, 0
    while entry < s.undo_count:
        event = s.undo_event[entry]
        entry += 1
        if s.time_value[event] != NOTHING:
            continue
        # Those still to come are expected to cost what they did before.
        bound = ceiling - s.cost
        for later in range(entry, s.undo_count):
            bound -= max(0, s.undo_saving[later])
        if delta.find_place(s, event, min(bound, NO_BOUND), NOTHING, False):
            assign_found(s, event)
        elif s.undo_count >= max_moved or not _assign_ejecting_anywhere(s, event, bound, max_moved):
            ceiling -= s.unassigned_penalty[event]
            if s.unassigned_penalty[event] > bound:
                undo(s, cost_before)
                return False
    if s.cost > ceiling:
        undo(s, cost_before)
        return False
    return True


@kernel
def eject(s: State, event: int, time_value: int, room_value: int, max_delta: int, max_moved: int) -> bool:
    """One whole ejection chain, which starts by moving the event to this time value."""
    cost_before = s.cost
    if s.time_value[event] == NOTHING:
        max_delta += s.unassigned_penalty[event]
    s.undo_count = 0
    saving = unassign(s, event)
    delta.count_day_loads(s, event)
    if assign_ejecting(s, event, time_value, room_value, saving + max_delta, max_moved):
        return finish_ejection(s, cost_before, max_delta, max_moved)
    undo(s, cost_before)
    return False
