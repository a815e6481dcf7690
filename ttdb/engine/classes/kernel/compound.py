"""Compound moves: several events at once, where moving any one alone would cost too much."""

from ttdb.engine.classes.kernel.assignment import assign_if_within, contains, find_value, unassign, undo
from ttdb.engine.classes.kernel.clashes import room_clash
from ttdb.engine.classes.kernel.constraints import violates_time
from ttdb.engine.classes.kernel.delta import count_day_loads, unary_cost
from ttdb.engine.classes.kernel.ejection import assign_ejecting, finish_ejection
from ttdb.engine.classes.problem import NO_BOUND, NO_TIME, NOTHING, ConstraintKind
from ttdb.engine.classes.state import UNDO_CAPACITY, State
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import bernoulli, random_index, randrange

_MAX_COMPOUND = UNDO_CAPACITY - PARAMS.compound_ejections


@kernel
def _gather_compound(s: State, event: int, kind: int, only_kept: bool) -> int:
    """Lists in `compound` the placed events bound to the event by this kind of constraint (NOTHING: any).

    With `only_kept`, a broken constraint on time binds nothing, so a group that is split moves in parts.
    """
    s.compound[0], count, entry = event, 1, 0
    while entry < count:
        member = s.compound[entry]
        entry += 1
        for pair in range(s.pair_offsets[member], s.pair_offsets[member + 1]):
            other = s.pair_other[pair]
            is_new = count < _MAX_COMPOUND and s.time[other] != NO_TIME
            is_new &= (kind == NOTHING) | (kind == s.pair_kind[pair])
            if is_new and only_kept and pair < s.first_room_pair[member]:
                is_new = not violates_time(s, pair, s.time[member])
            if is_new and not contains(s.compound, count, other):
                s.compound[count] = other
                count += 1
    return count


@kernel
def _unassign_companions(s: State, first_entry: int, kind: int) -> int:
    """Unassigns those bound to the events that have been ejected, so that two groups can change places."""
    before = s.undo_count
    for entry in range(first_entry, before):
        for index in range(1, _gather_compound(s, s.undo_event[entry], kind, False)):
            if s.undo_count < _MAX_COMPOUND and not contains(s.undo_event, s.undo_count, s.compound[index]):
                unassign(s, s.compound[index])
    return s.undo_count - before


@kernel
def _follow_rigidly(s: State, event: int, max_delta: int) -> None:
    """Gives the event the leader's start, if it can on the leader's days, ejecting whoever is in the way."""
    leader = s.time[s.undo_event[0]]
    # It may take any room and break any soft constraint: the move is judged as a whole.
    slack = max_delta + s.room_value_cost[s.room_value_offsets[event + 1] - 1]
    for pair in range(s.pair_offsets[event], s.pair_offsets[event + 1]):
        slack += s.pair_cost[pair] * (s.pair_cost[pair] < NO_BOUND)
    count_day_loads(s, event)
    for other_days in range(2):
        for time_value in range(s.time_value_offsets[event], s.time_value_offsets[event + 1]):
            time = s.value_time[time_value]
            fits = (s.time_days[time] != s.time_days[leader]) == other_days
            if fits and s.time_start[time] == s.time_start[leader]:
                bound = unary_cost(s, time_value) + slack
                if assign_ejecting(s, event, time_value, NOTHING, bound, _MAX_COMPOUND):
                    return


@kernel
def compound_move(s: State, event: int, max_delta: int) -> None:
    """Unassigns the events that constraints bind to this one, moves this one, and lets the others follow."""
    kind = s.pair_kind[random_index(s, s.pair_offsets, event)]
    followed = kind if bernoulli(s, PARAMS.one_kind_percent) else NOTHING
    only_kept = kind != ConstraintKind.SameRoom and bernoulli(s, PARAMS.kept_bonds_percent)
    count = _gather_compound(s, event, followed, only_kept)
    # Any of its events may start the move, so a large one would otherwise take most of the time.
    if randrange(s, count) > 1:
        return
    cost_before, time_value, room_value = s.cost, s.time_value[event], s.room_value[event]
    # A series meets at one hour, as a rule in different weeks.
    start = s.time_start[s.time[event]]
    is_series = count >= PARAMS.series_size and s.time_start[s.time[s.compound[1]]] == start
    s.undo_count = 0
    bound = unassign(s, event) + max_delta
    for entry in range(1, count):
        unassign(s, s.compound[entry])
    max_moved, by_room = count + randrange(s, PARAMS.compound_ejections + 1), kind == ConstraintKind.SameRoom
    count_day_loads(s, event)
    for _ in range(PARAMS.compound_tries):
        new_room = random_index(s, s.room_value_offsets, event) if by_room else NOTHING
        keeps_time = by_room and bernoulli(s, PARAMS.same_time_percent)
        new_time = time_value if keeps_time else random_index(s, s.time_value_offsets, event)
        is_elsewhere = new_room != room_value if by_room else new_time != time_value
        if is_elsewhere and assign_ejecting(s, event, new_time, new_room, bound, max_moved):
            if is_series and bernoulli(s, PARAMS.rigid_percent):
                for entry in range(1, count):
                    _follow_rigidly(s, s.undo_event[entry], max_delta)
                max_moved = min(UNDO_CAPACITY, max_moved - count + s.undo_count)
            elif bernoulli(s, PARAMS.companions_percent):
                max_moved = min(UNDO_CAPACITY, max_moved + _unassign_companions(s, count, kind))
            finish_ejection(s, cost_before, max_delta, max_moved)
            return
        if s.undo_count > count:
            break
    undo(s, cost_before)


@kernel
def _unassign_followers(s: State, entry: int, target: int) -> None:
    """Unassigns whoever is in this entry's way in the target room, or should share its room."""
    event, room = s.undo_event[entry], s.value_room[s.undo_room_value[entry]]
    time, first = s.value_time[s.undo_time_value[entry]], s.occupant_offsets[target]
    setup = s.overlap_setup[s.overlap_offsets[target]]
    # Backwards, since the last occupant fills the place of one that is unassigned.
    for index in range(first + s.occupant_count[target] - 1, first - 1, -1):
        if room_clash(s, time, s.time[s.occupant[index]], setup) and s.undo_count < PARAMS.exchange_size:
            unassign(s, s.occupant[index])
    for pair in range(s.first_room_pair[event], s.pair_offsets[event + 1]):
        other = s.pair_other[pair]
        is_here = s.time[other] != NO_TIME and s.room[other] == room
        if is_here and s.pair_kind[pair] == ConstraintKind.SameRoom and s.undo_count < PARAMS.exchange_size:
            unassign(s, other)


@kernel
def exchange_rooms(s: State, event: int, max_delta: int) -> None:
    """A Kempe chain on two rooms: the event and all who must follow change sides, and keep their times.

    One of them may be unable to use the other room, and is found any place.
    """
    here, cost_before = s.room[event], s.cost
    there = s.value_room[random_index(s, s.room_value_offsets, event)]
    if here == there:
        return
    s.undo_count = entry = misfits = 0
    unassign(s, event)
    while entry < s.undo_count and misfits <= 1:
        target = there if s.value_room[s.undo_room_value[entry]] == here else here
        if find_value(s.value_room, s.room_value_offsets, s.undo_event[entry], target) == NOTHING:
            misfits += 1
        else:
            _unassign_followers(s, entry, target)
        entry += 1
    if misfits > 1:
        undo(s, cost_before)
        return
    for entry in range(s.undo_count):
        target = there if s.value_room[s.undo_room_value[entry]] == here else here
        room_value = find_value(s.value_room, s.room_value_offsets, s.undo_event[entry], target)
        if room_value != NOTHING:
            assign_if_within(s, s.undo_event[entry], s.undo_time_value[entry], room_value, NO_BOUND)
    finish_ejection(s, cost_before, max_delta, s.undo_count + PARAMS.exchange_ejections)
