"""Ejection chains: an event takes a place, whoever is in the way leaves, and each of those does the same.

An event is in the way if it has the room, or if a rule or a clash with it would pass the bound. So one
chain is a swap of two classes, another moves classes that rules tie together, another is a Kempe chain.
A chain goes on only while what it has done so far stays within the allowance.
"""

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.chance import below, percent
from ttdb.engine.kernel.placing import lift, place_found, place_if_within, take_back, was_lifted
from ttdb.engine.kernel.pricing import (
    find_place,
    plain_cost,
    room_cost,
    room_is_free,
    survey_days,
    walk_too_long,
)
from ttdb.engine.kernel.relations import price_group, room_rule_broken, time_rule_broken
from ttdb.engine.problem import FORBIDDEN, NO_BOUND, NO_COMMON_DATE, NO_TIME, NOTHING, OVERLAP
from ttdb.engine.state import State

_FREE_ROOM_PERCENT = 80


@kernel
def _mark_blocker(s: State, other: int, most_blockers: int) -> bool:
    """Hides an event that must leave, so that nothing more is charged for it. False if it may not."""
    if s.blocker_count >= most_blockers or was_lifted(s, other):
        return False
    s.blocker[s.blocker_count], s.blocker_time[s.blocker_count] = other, s.time[other]
    s.blocker_count += 1
    s.time[other] = NO_TIME
    return True


@kernel
def _mark_for_its_time(s: State, other: int, most_blockers: int) -> bool:
    """One that has no other time gives way only to an event that had no place at all."""
    if s.option_from[other + 1] - s.option_from[other] == 1 and s.lifted_option[0] != NOTHING:
        return False
    return _mark_blocker(s, other, most_blockers)


@kernel
def _mark_time_blockers(s: State, event: int, time: int, slack: int, most_blockers: int) -> int:
    """Gives the slack that is left after paying for the clashes that stay, or NOTHING.

    Like `time_cost`, it notes the links that are close enough in time for a walk to matter.
    """
    for rule in range(s.rule_from[event], s.room_rule_from[event]):
        if time_rule_broken(s, rule, time):
            if s.rule_cost[rule] <= slack:
                slack -= s.rule_cost[rule]
            elif not _mark_for_its_time(s, s.rule_other[rule], most_blockers):
                return NOTHING
    gaps, times, others, near = s.gap, s.time, s.link_other, s.near_link
    row, longest_walk, near_count = time * s.time_count, s.longest_walk, 0
    for link in range(s.link_from[event], s.link_from[event + 1]):
        gap = gaps[row + times[others[link]]]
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
    row = time * s.time_count
    for place in range(s.occupant_from[room], s.occupant_from[room] + s.occupant_count[room]):
        other = s.occupant[place]
        if s.gap[row + s.time[other]] == OVERLAP and not _mark_blocker(s, other, most_blockers):
            return False
    for rule in range(s.room_rule_from[event], s.rule_from[event + 1]):
        in_the_way = s.rule_cost[rule] > slack and room_rule_broken(s, rule, room)
        if in_the_way and not _mark_blocker(s, s.rule_other[rule], most_blockers):
            return False
    for place in range(s.near_count):
        link = s.near_link[place]
        in_the_way = s.link_cost[link] > slack and walk_too_long(s, link, time, room)
        if in_the_way and not _mark_blocker(s, s.link_other[link], most_blockers):
            return False
    return True


@kernel
def _mark_group_blockers(s: State, event: int, time: int, most_blockers: int) -> bool:
    """From each required group that would break, marks one member, on the same day if there is one."""
    for place in range(s.event_group_from[event], s.event_group_from[event + 1]):
        group = s.event_group[place]
        s.time[event] = time
        broken = s.group_weight[group] == NOTHING and price_group(s, group) == FORBIDDEN
        s.time[event] = NO_TIME
        if broken:
            first, count = s.member_from[group], s.member_from[group + 1] - s.member_from[group]
            start, chosen = below(s, count), NOTHING
            for step in range(count):
                other = s.member[first + (start + step) % count]
                same_day = s.gap[time * s.time_count + s.time[other]] != NO_COMMON_DATE
                if same_day or (chosen == NOTHING and s.time[other] != NO_TIME):
                    chosen = other
            if chosen == NOTHING or not _mark_blocker(s, chosen, most_blockers):
                return False
    return True


@kernel
def _pick_room(s: State, event: int, time: int, slack: int) -> int:
    """Mostly the cheapest free room that the slack pays for, else any that it pays for, or NOTHING."""
    first = s.choice_from[event]
    wants_free, affordable, chosen = percent(s, _FREE_ROOM_PERCENT), 0, NOTHING
    for choice in range(first, s.choice_from[event + 1]):
        if s.choice_cost[choice] - s.choice_cost[first] > slack:
            break
        if room_cost(s, choice, time) - s.choice_cost[first] <= slack:
            if wants_free and room_is_free(s, s.choice_room[choice], time):
                return choice
            affordable += 1
            if below(s, affordable) == 0:
                chosen = choice
    return chosen


@kernel
def force(s: State, event: int, option: int, choice: int, bound: int, most_lifted: int) -> bool:
    """Lifts whoever is in the way and places the event. With NOTHING as the choice, it picks a room.

    It follows `survey_days`. If it fails after lifting others, they stay lifted.
    """
    time, first = s.option_time[option], s.choice_from[event]
    bound, most_blockers = min(bound, NO_BOUND), most_lifted - s.lifted_count
    slack = bound - plain_cost(s, option) - s.choice_cost[first if choice == NOTHING else choice]
    if slack < 0:
        return False
    s.blocker_count = 0
    slack = _mark_time_blockers(s, event, time, slack, most_blockers)
    if slack >= 0 and choice == NOTHING:
        choice = _pick_room(s, event, time, slack)
    possible = (
        slack >= 0
        and choice != NOTHING
        and room_cost(s, choice, time) < FORBIDDEN
        and _mark_room_blockers(s, event, time, s.choice_room[choice], slack, most_blockers)
        and _mark_group_blockers(s, event, time, most_blockers)
    )
    for entry in range(s.blocker_count):
        s.time[s.blocker[entry]] = s.blocker_time[entry]
    if not possible:
        return False
    for entry in range(s.blocker_count):
        lift(s, s.blocker[entry])
    return place_if_within(s, event, option, choice, NO_BOUND)


@kernel
def _force_somewhere(s: State, event: int, bound: int, most_lifted: int) -> bool:
    first, last = s.option_from[event], s.option_from[event + 1]
    option, lifted = first + below(s, last - first), s.lifted_count
    for _ in range(last - first):
        option = option + 1 if option + 1 < last else first
        if force(s, event, option, NOTHING, bound, most_lifted):
            return True
        if s.lifted_count > lifted:
            break
    return False


@kernel
def finish_chain(s: State, cost_before: int, allowance: int, most_lifted: int) -> bool:
    """Finds a place for each event that is still lifted, then keeps the whole or takes it back.

    An event that finds none stays unplaced if the allowance covers its urgency.
    """
    ceiling, entry = cost_before + allowance, 0
    while entry < s.lifted_count:
        event = s.lifted_event[entry]
        entry += 1
        if s.option[event] != NOTHING:
            continue
        # Those still to come are expected to cost what they did before.
        bound = ceiling - s.cost
        for later in range(entry, s.lifted_count):
            bound -= max(0, s.lifted_saving[later])
        if find_place(s, event, min(bound, NO_BOUND), NOTHING, False):
            place_found(s, event)
        elif s.lifted_count >= most_lifted or not _force_somewhere(s, event, bound, most_lifted):
            ceiling -= s.urgency[event]
            if s.urgency[event] > bound:
                take_back(s, cost_before)
                return False
    if s.cost > ceiling:
        take_back(s, cost_before)
        return False
    return True


@kernel
def eject(s: State, event: int, option: int, choice: int, allowance: int, most_lifted: int) -> bool:
    """One whole chain, which starts by moving the event to this option."""
    cost_before = s.cost
    if s.option[event] == NOTHING:
        allowance += s.urgency[event]
    s.lifted_count = 0
    saving = lift(s, event)
    survey_days(s, event)
    if force(s, event, option, choice, saving + allowance, most_lifted):
        return finish_chain(s, cost_before, allowance, most_lifted)
    take_back(s, cost_before)
    return False
