"""What it would cost to put an unplaced event somewhere, and the search for a free place.

Each function takes a bound, and may give any larger figure as soon as it knows that the bound is passed.
"""

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.chance import below
from ttdb.engine.kernel.relations import price_group, room_rule_broken, time_rule_broken
from ttdb.engine.problem import FORBIDDEN, HOURS, NO_BOUND, NO_TIME, NOTHING, OVERLAP, WEEKDAYS, WORD
from ttdb.engine.state import State


@kernel
def survey_days(s: State, event: int) -> None:
    """Counts the other classes of the event's students by their days, for `plain_cost` to use."""
    if s.day_set_count:
        for day_set in range(s.day_set_count):
            s.day_set_students[day_set] = 0
        for link in range(s.link_from[event], s.link_from[event + 1]):
            s.day_set_students[s.time_day_set[s.time[s.link_other[link]]]] += s.link_students[link]


@kernel
def plain_cost(s: State, option: int) -> int:
    """The part of a time's cost that no single other event is to blame for."""
    cost, time = int(s.option_cost[option]), s.option_time[option]
    if s.drops_clashes:
        row = s.time_day_set[time] * s.day_set_count
        for day_set in range(s.day_set_count):
            cost += s.day_set_students[day_set] * s.day_pair_cost[row + day_set]
        for day in range(WEEKDAYS):
            load = s.period_load[day * HOURS + s.time_start[time] // 60]
            cost += s.period_step_cost[load] * (s.time_days[time] >> day & 1)
    return cost


@kernel
def time_cost(s: State, event: int, option: int, bound: int) -> int:
    """The cost in any room. Notes the links that are close enough in time for a walk to matter."""
    cost, time = plain_cost(s, option), s.option_time[option]
    if cost > bound:
        return FORBIDDEN
    for rule in range(s.rule_from[event], s.room_rule_from[event]):
        if time_rule_broken(s, rule, time):
            cost += s.rule_cost[rule]
            if cost > bound:
                return FORBIDDEN
    # This is the hottest loop, so it keeps its arrays at hand and has no branch that is hard to foresee.
    gaps, times, others, costs, near = s.gap, s.time, s.link_other, s.link_cost, s.near_link
    row, longest_walk, near_count = time * s.time_count, s.longest_walk, 0
    for link in range(s.link_from[event], s.link_from[event + 1]):
        gap = gaps[row + times[others[link]]]
        cost += costs[link] * (gap == OVERLAP)
        near[near_count] = link
        near_count += (gap != OVERLAP) & (gap <= longest_walk)
        if cost > bound:
            return FORBIDDEN
    s.near_count = near_count
    return cost


@kernel
def room_is_free(s: State, room: int, time: int) -> bool:
    row, first = time * s.time_count, s.occupant_from[room]
    taken = False
    for place in range(first, first + s.occupant_count[room]):
        taken |= s.gap[row + s.time[s.occupant[place]]] == OVERLAP
    return not taken


@kernel
def _taken_times(s: State, room: int, word: int) -> int:
    """`room_is_free` for a whole word of times, remembered until the room changes."""
    at = room * s.word_count + word
    if s.taken_as_of[at] != s.room_changes[room]:
        taken, first = 0, s.occupant_from[room]
        for place in range(first, first + s.occupant_count[room]):
            taken |= s.overlap_bits[word * s.time_count + s.time[s.occupant[place]]]
        s.taken_bits[at], s.taken_as_of[at] = taken, s.room_changes[room]
    return int(s.taken_bits[at])


@kernel
def room_cost(s: State, choice: int, time: int) -> int:
    """The part of a room's cost that no other event is to blame for."""
    return int(
        s.choice_cost[choice] + s.room_time_cost[s.room_row[s.choice_room[choice]] * s.time_count + time]
    )


@kernel
def walk_too_long(s: State, link: int, time: int, room: int) -> bool:
    other = s.link_other[link]
    walk = s.walk[s.room_building[room] * s.building_count + s.building[other]]
    return bool((s.link_walks[link] != 0) & (s.gap[time * s.time_count + s.time[other]] <= walk))


@kernel
def _neighbour_cost(s: State, event: int, time: int, room: int) -> int:
    """What the room costs in walks and rules about rooms. It follows `time_cost` for the same time."""
    cost = 0
    for place in range(s.near_count):
        link = s.near_link[place]
        cost += s.link_cost[link] * walk_too_long(s, link, time, room)
    for rule in range(s.room_rule_from[event], s.rule_from[event + 1]):
        cost += s.rule_cost[rule] * room_rule_broken(s, rule, room)
    return cost


@kernel
def own_cost(s: State, event: int, option: int, choice: int) -> int:
    """The whole cost of a place but for rules on groups, whether or not the room is free."""
    survey_days(s, event)
    time = s.option_time[option]
    cost = time_cost(s, event, option, NO_BOUND)
    if cost > NO_BOUND:
        return FORBIDDEN
    return cost + room_cost(s, choice, time) + _neighbour_cost(s, event, time, s.choice_room[choice])


@kernel
def group_change(s: State, event: int, time: int) -> int:
    change = 0
    s.time[event] = time
    for place in range(s.event_group_from[event], s.event_group_from[event + 1]):
        change += price_group(s, s.event_group[place]) - s.group_cost[s.event_group[place]]
    s.time[event] = NO_TIME
    return change


@kernel
def try_option(s: State, event: int, option: int, bound: int) -> int:
    """The cost of the time with its best free room. If that is within the bound, it is noted as found."""
    first, time = s.choice_from[event], s.option_time[option]
    cost = time_cost(s, event, option, min(bound, NO_BOUND) - s.choice_cost[first])
    if cost > NO_BOUND:
        return FORBIDDEN
    best, best_choice = min(bound, NO_BOUND) - cost + 1, NOTHING
    for choice in range(first, s.choice_from[event + 1]):
        if s.choice_cost[choice] >= best:
            break
        room = s.choice_room[choice]
        if not _taken_times(s, room, time // WORD) >> time % WORD & 1:
            price = room_cost(s, choice, time) + _neighbour_cost(s, event, time, room)
            if price < best:
                best, best_choice = price, choice
    if best_choice == NOTHING:
        return FORBIDDEN
    groups = group_change(s, event, time)
    if cost + best + groups > min(bound, NO_BOUND):
        return FORBIDDEN
    s.found_option, s.found_choice, s.found_own_cost = option, best_choice, cost + best
    return cost + best + groups


@kernel
def _shut_times(s: State, event: int, word: int, slack: int) -> int:
    """The times of a word at which one clash alone, or every free room, costs more than the slack."""
    shut = ~0
    first = s.choice_from[event]
    for choice in range(first, s.choice_from[event + 1]):
        if s.choice_cost[choice] - s.choice_cost[first] > slack or not shut:
            break
        shut &= _taken_times(s, s.choice_room[choice], word)
    bits, times, others, costs, row = s.overlap_bits, s.time, s.link_other, s.link_cost, word * s.time_count
    for link in range(s.link_from[event], s.link_from[event + 1]):
        shut |= bits[row + times[others[link]]] * (costs[link] > slack)
    return shut


@kernel
def find_place(s: State, event: int, bound: int, skipped_option: int, any_will_do: bool) -> bool:
    """Looks for the cheapest free place within the bound, or the first. Equal ones are drawn by lot."""
    survey_days(s, event)
    first, last = s.option_from[event], s.option_from[event + 1]
    option, found = first + below(s, last - first), False
    word, shut, cheapest_room = NOTHING, 0, s.choice_cost[s.choice_from[event]]
    for _ in range(last - first):
        option = option + 1 if option + 1 < last else first
        time = s.option_time[option]
        if time // WORD != word:
            if plain_cost(s, option) > bound - cheapest_room:
                continue
            word = time // WORD
            shut = _shut_times(s, event, word, max(0, bound - cheapest_room))
        if option != skipped_option and not shut >> time % WORD & 1:
            cost = try_option(s, event, option, bound)
            if cost <= bound:
                if any_will_do:
                    return True
                bound, found = cost - 1, True
    return found
