"""Moves of several events at once, where moving any one of them alone would cost too much."""

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.chance import any_choice, any_option, below, percent
from ttdb.engine.kernel.ejection import finish_chain, force
from ttdb.engine.kernel.placing import choice_of, lift, place_if_within, take_back
from ttdb.engine.kernel.pricing import survey_days
from ttdb.engine.problem import NO_BOUND, NO_TIME, NOTHING, OVERLAP, Kind
from ttdb.engine.state import MOST_LIFTED, State

# How many other events a cluster, or an exchange of rooms, may push out of its way.
_MOST_PUSHED_BY_CLUSTER = 5
_MOST_PUSHED_BY_EXCHANGE = 2
_LARGEST_CLUSTER = MOST_LIFTED - _MOST_PUSHED_BY_CLUSTER
_LARGEST_EXCHANGE = 24
_ONE_KIND_PERCENT = 70
_SAME_TIME_PERCENT = 50
_TRIES = 8


@kernel
def _gather_cluster(s: State, event: int, kind: int) -> int:
    """Lists in `cluster` the placed events that rules of this kind tie to the event. NOTHING is any kind."""
    s.cluster[0], count, entry = event, 1, 0
    while entry < count:
        member = s.cluster[entry]
        entry += 1
        for rule in range(s.rule_from[member], s.rule_from[member + 1]):
            other = s.rule_other[rule]
            is_new = count < _LARGEST_CLUSTER and s.time[other] != NO_TIME
            is_new &= (kind == NOTHING) | (kind == s.rule_kind[rule])
            for place in range(count if is_new else 0):
                is_new &= s.cluster[place] != other
            if is_new:
                s.cluster[count] = other
                count += 1
    return count


@kernel
def move_cluster(s: State, event: int, rise: int) -> None:
    """Lifts the events that rules tie to this one, moves this one, and lets the others follow."""
    kind = s.rule_kind[s.rule_from[event] + below(s, s.rule_from[event + 1] - s.rule_from[event])]
    count = _gather_cluster(s, event, kind if percent(s, _ONE_KIND_PERCENT) else NOTHING)
    # Any of its events may set a cluster off, so a large one would otherwise take most of the time.
    if below(s, count) > 1:
        return
    cost_before, option, choice = s.cost, s.option[event], s.choice[event]
    s.lifted_count = 0
    bound = lift(s, event) + rise
    for entry in range(1, count):
        lift(s, s.cluster[entry])
    most_lifted, by_room = count + below(s, _MOST_PUSHED_BY_CLUSTER + 1), kind == Kind.SameRoom
    survey_days(s, event)
    for _ in range(_TRIES):
        new_choice = any_choice(s, event) if by_room else NOTHING
        new_option = option if by_room and percent(s, _SAME_TIME_PERCENT) else any_option(s, event)
        is_elsewhere = new_choice != choice if by_room else new_option != option
        if is_elsewhere and force(s, event, new_option, new_choice, bound, most_lifted):
            finish_chain(s, cost_before, rise, most_lifted)
            return
        if s.lifted_count > count:
            break
    take_back(s, cost_before)


@kernel
def _lift_followers(s: State, entry: int, target: int) -> None:
    """Lifts whoever is in a lifted event's way in the target room, and whoever should share its room."""
    event, room = s.lifted_event[entry], s.choice_room[s.lifted_choice[entry]]
    row, first = s.option_time[s.lifted_option[entry]] * s.time_count, s.occupant_from[target]
    # Backwards, since the last occupant fills the place of one that is lifted.
    for place in range(first + s.occupant_count[target] - 1, first - 1, -1):
        if s.gap[row + s.time[s.occupant[place]]] == OVERLAP and s.lifted_count < _LARGEST_EXCHANGE:
            lift(s, s.occupant[place])
    for rule in range(s.room_rule_from[event], s.rule_from[event + 1]):
        other = s.rule_other[rule]
        shares_room = (
            s.rule_kind[rule] == Kind.SameRoom and s.time[other] != NO_TIME and s.room[other] == room
        )
        if shares_room and s.lifted_count < _LARGEST_EXCHANGE:
            lift(s, other)


@kernel
def exchange_rooms(s: State, event: int, rise: int) -> None:
    """A Kempe chain on two rooms: the event and all who must follow change sides, and keep their times.

    One of them may be unable to use the other room, and is found any place.
    """
    here, there, cost_before = s.room[event], s.choice_room[any_choice(s, event)], s.cost
    if here == there:
        return
    s.lifted_count = entry = misfits = 0
    lift(s, event)
    while entry < s.lifted_count and misfits <= 1:
        target = there if s.choice_room[s.lifted_choice[entry]] == here else here
        if choice_of(s, s.lifted_event[entry], target) == NOTHING:
            misfits += 1
        else:
            _lift_followers(s, entry, target)
        entry += 1
    if misfits > 1:
        take_back(s, cost_before)
        return
    for entry in range(s.lifted_count):
        target = there if s.choice_room[s.lifted_choice[entry]] == here else here
        choice = choice_of(s, s.lifted_event[entry], target)
        if choice != NOTHING:
            place_if_within(s, s.lifted_event[entry], s.lifted_option[entry], choice, NO_BOUND)
    finish_chain(s, cost_before, rise, s.lifted_count + _MOST_PUSHED_BY_EXCHANGE)
