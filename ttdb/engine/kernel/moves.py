"""The moves that annealing makes on events. Each keeps every hard rule."""

from enum import IntEnum

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.chance import allowance, any_choice, any_option, below, percent
from ttdb.engine.kernel.clusters import exchange_rooms, move_cluster
from ttdb.engine.kernel.ejection import eject, finish_chain, force
from ttdb.engine.kernel.placing import choice_of, lift, option_at, place_found, place_if_within, take_back
from ttdb.engine.kernel.pricing import find_place, survey_days
from ttdb.engine.problem import NO_BOUND, NOTHING
from ttdb.engine.state import MOST_LIFTED, State

# Of the moves of an event that has rules.
_CLUSTER_PERCENT = 8
# Of all other moves. The rest change an event's time.
_SWAP_PERCENT = 5
_ROOM_PERCENT = 24
_EXCHANGE_PERCENT = 4
# Of the moves of their own kind.
_FREE_TIME_PERCENT = 20
_CHEAPEST_ROOM_PERCENT = 25
_ANY_ROOM_PERCENT = 20
_ANY_LENGTH_PERCENT = 10
# In events lifted.
_LONGEST_TIME_CHAIN = 6
_LONGEST_ROOM_CHAIN = 4
_LONGEST_INSERTION = 9
_TIME_TRIES = 8
_PARTNER_DRAWS = 12


class Bias(IntEnum):
    """Which pairs of events a swap favours."""

    NONE = 0
    LEVELS = 1
    WITHIN_DEPARTMENTS = 2
    ACROSS_DEPARTMENTS = 3


@kernel
def _change_time(s: State, event: int, rise: int) -> None:
    """To another time within the allowance: now and then one that is free, mostly by a chain."""
    cost_before, option = s.cost, s.option[event]
    s.lifted_count = 0
    bound = lift(s, event) + rise
    first, last = s.option_from[event], s.option_from[event + 1]
    if percent(s, _FREE_TIME_PERCENT):
        if find_place(s, event, bound, option, True):
            place_found(s, event)
        else:
            take_back(s, cost_before)
        return
    most_lifted = 2 + below(s, _LONGEST_TIME_CHAIN - 1)
    survey_days(s, event)
    for _ in range(min(last - first, _TIME_TRIES)):
        trial = any_option(s, event)
        if trial != option and force(s, event, trial, NOTHING, bound, most_lifted):
            finish_chain(s, cost_before, rise, most_lifted)
            return
        if s.lifted_count > 1:
            break
    take_back(s, cost_before)


@kernel
def _change_room(s: State, event: int, rise: int) -> None:
    """To its cheapest room, to one that the allowance pays for, or now and then to any."""
    first, last = s.choice_from[event], s.choice_from[event + 1]
    if s.choice[event] != first and percent(s, _CHEAPEST_ROOM_PERCENT):
        last = first + 1
    elif not percent(s, _ANY_ROOM_PERCENT):
        dearest, last = s.choice_cost[s.choice[event]] + rise, s.choice[event] + 1
        while last < s.choice_from[event + 1] and s.choice_cost[last] <= dearest:
            last += 1
    choice = first + below(s, last - first)
    if choice != s.choice[event]:
        eject(s, event, s.option[event], choice, rise, 2 + below(s, _LONGEST_ROOM_CHAIN - 1))


@kernel
def _draw_partner(s: State, event: int) -> int:
    """Another event that is in a room that this one could use, of the favoured kind if one turns up."""
    partner = NOTHING
    for _ in range(_PARTNER_DRAWS):
        room = s.choice_room[any_choice(s, event)]
        if s.occupant_count[room] == 0:
            continue
        other = s.occupant[s.occupant_from[room] + below(s, s.occupant_count[room])]
        if other == event or option_at(s, event, s.time[other]) == NOTHING:
            continue
        partner, same_department = other, s.event_department[other] == s.event_department[event]
        if (
            s.swap_bias == Bias.NONE
            or (s.swap_bias == Bias.LEVELS and s.event_level[other] != s.event_level[event])
            or (s.swap_bias == Bias.WITHIN_DEPARTMENTS and same_department)
            or (s.swap_bias == Bias.ACROSS_DEPARTMENTS and not same_department)
        ):
            break
    return partner


@kernel
def swap(s: State, a: int, b: int, times: bool, rooms: bool, rise: int) -> bool:
    """Exchanges the times of two placed events, or their rooms, or both."""
    a_option = option_at(s, a, s.time[b]) if times else s.option[a]
    b_option = option_at(s, b, s.time[a]) if times else s.option[b]
    a_choice = choice_of(s, a, s.room[b]) if rooms else s.choice[a]
    b_choice = choice_of(s, b, s.room[a]) if rooms else s.choice[b]
    if min(a_option, b_option, a_choice, b_choice) == NOTHING:
        return False
    cost_before = s.cost
    s.lifted_count = 0
    lift(s, a)
    lift(s, b)
    if place_if_within(
        s, a, a_option, a_choice, min(NO_BOUND, cost_before + rise - s.cost)
    ) and place_if_within(s, b, b_option, b_choice, min(NO_BOUND, cost_before + rise - s.cost)):
        return True
    take_back(s, cost_before)
    return False


@kernel
def insert(s: State, event: int, rise: int) -> None:
    """Places an unplaced event, if need be at the expense of less urgent ones."""
    if percent(s, _FREE_TIME_PERCENT) and find_place(s, event, s.urgency[event], NOTHING, False):
        place_found(s, event)
    else:
        # Short chains are the rule, but a class with one time may have dozens in its way.
        most_lifted = 2 + below(
            s, (MOST_LIFTED if percent(s, _ANY_LENGTH_PERCENT) else _LONGEST_INSERTION) - 1
        )
        eject(s, event, any_option(s, event), NOTHING, rise, most_lifted)


@kernel
def move_event(s: State, event: int, temperature: float) -> None:
    rise = allowance(s, temperature)
    draw = below(s, 100)
    if s.option[event] == NOTHING:
        insert(s, event, rise)
    elif s.rule_from[event] < s.rule_from[event + 1] and percent(s, _CLUSTER_PERCENT):
        move_cluster(s, event, rise)
    elif draw < _SWAP_PERCENT:
        partner, kind = _draw_partner(s, event), below(s, 4)
        if partner != NOTHING:
            swap(s, event, partner, kind != 0, kind != 1, rise)
    elif draw < _SWAP_PERCENT + _ROOM_PERCENT:
        _change_room(s, event, rise)
    elif draw < _SWAP_PERCENT + _ROOM_PERCENT + _EXCHANGE_PERCENT:
        exchange_rooms(s, event, rise)
    elif s.option_from[event + 1] - s.option_from[event] > 1:
        _change_time(s, event, rise)
