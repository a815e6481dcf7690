"""Giving a request its sections and taking them away, with the running cost kept true."""

from ttdb.engine.jit import kernel
from ttdb.engine.problem import NO_SECTION, NO_TIME, Ints
from ttdb.engine.state import State


@kernel
def is_excused(s: State, event: int, other: int) -> bool:
    found = False
    for place in range(s.excused_from[event], s.excused_from[event + 1]):
        found |= s.excused[place] == other
    return found


@kernel
def pair_cost(s: State, request: int, event: int, first_seat: int, last_seat: int) -> int:
    """What attending the event would cost against what is in these seats."""
    time, cost = s.time[event], 0
    row, walks = time * s.time_count, s.building[event] * s.building_count
    day_row = s.time_day_set[time] * s.day_set_count
    for seat in range(first_seat, last_seat):
        other = s.seat_event[seat]
        if s.gap[row + s.time[other]] <= s.walk[walks + s.building[other]] and not is_excused(
            s, event, other
        ):
            cost += min(s.seat_clash_cost[s.seat_from[request]], s.seat_clash_cost[seat]) + s.clash_surcharge
        if s.day_set_count:
            cost += s.day_pair_cost[day_row + s.time_day_set[s.time[other]]]
    return cost


@kernel
def section_cost(s: State, request: int, section: int) -> int:
    """What joining the section would cost against the seats that the student has now."""
    student = s.request_student[request]
    first_seat, last_seat = s.seat_from[s.request_from[student]], s.seat_from[s.request_from[student + 1]]
    row = s.student_row[student] * s.time_count
    cost = s.uneven_cost if s.head_count[section] >= s.section_share[section] else 0
    for place in range(s.section_event_from[section], s.section_event_from[section + 1]):
        event = s.section_event[place]
        time = s.time[event]
        cost += pair_cost(s, request, event, first_seat, last_seat)
        if s.drops_clashes:
            cost += s.day_single_cost[s.time_day_set[time]] + s.student_time_cost[row + time]
            cost += s.student_time_barred[row + time] * (s.request_stake[request] + s.clash_surcharge)
            cost += s.clash_surcharge if time == NO_TIME else 0
    return cost


@kernel
def seat_section(s: State, request: int, section: int, seat: int) -> int:
    """Fills the request's seats from `seat` on, and gives the cost against its earlier seats."""
    cost = 0
    for place in range(s.section_event_from[section], s.section_event_from[section + 1]):
        cost += pair_cost(s, request, s.section_event[place], s.seat_from[request], seat)
        s.seat_event[seat] = s.section_event[place]
        seat += 1
    return cost


@kernel
def clear_seats(s: State, request: int) -> None:
    for seat in range(s.seat_from[request], s.seat_from[request + 1]):
        s.seat_event[seat] = s.event_count


@kernel
def perturbation_penalty(s: State, request: int, picks: Ints, first: int) -> int:
    if s.request_leaving_cost[request]:
        for depth in range(s.pick_from[request + 1] - s.pick_from[request]):
            if picks[first + depth] != s.anchor_pick[s.pick_from[request] + depth]:
                return int(s.request_leaving_cost[request])
    return 0


@kernel
def _seat_all(s: State, request: int, picks: Ints, first: int) -> int:
    """Fills the seats of a request that has none, and gives what these sections cost it."""
    depths = s.pick_from[request + 1] - s.pick_from[request]
    cost, seat = perturbation_penalty(s, request, picks, first), s.seat_from[request]
    for depth in range(depths):
        cost += section_cost(s, request, picks[first + depth])
    for depth in range(depths):
        section = picks[first + depth]
        cost += seat_section(s, request, section, seat)
        seat += s.section_event_from[section + 1] - s.section_event_from[section]
    return cost


@kernel
def is_met(s: State, request: int) -> bool:
    return bool(s.picks[s.pick_from[request]] != NO_SECTION)


@kernel
def enroll(s: State, request: int, picks: Ints, first: int) -> None:
    """Gives an unmet request the sections that stand in `picks` from `first` on."""
    s.cost += _seat_all(s, request, picks, first) - s.request_stake[request]
    for depth in range(s.pick_from[request + 1] - s.pick_from[request]):
        s.picks[s.pick_from[request] + depth] = picks[first + depth]
        s.head_count[picks[first + depth]] += 1


@kernel
def withdraw(s: State, request: int) -> int:
    """Leaves a met request unmet, and gives what its sections cost it."""
    first, last = s.pick_from[request], s.pick_from[request + 1]
    for pick in range(first, last):
        s.head_count[s.picks[pick]] -= 1
    clear_seats(s, request)
    saving = _seat_all(s, request, s.picks, first)
    clear_seats(s, request)
    for pick in range(first, last):
        s.picks[pick] = NO_SECTION
    s.cost += s.request_stake[request] - saving
    return saving


@kernel
def drop(s: State, request: int) -> None:
    """Withdraws the request if it is met, and notes how to restore it."""
    entry, first = s.dropped_count, s.pick_from[request]
    for depth in range(s.pick_from[request + 1] - first):
        s.dropped_picks[entry * s.deepest + depth] = s.picks[first + depth]
    s.dropped_request[entry] = request
    s.dropped_saving[entry] = withdraw(s, request) if is_met(s, request) else s.request_stake[request]
    s.dropped_count += 1


@kernel
def restore_dropped(s: State, cost_before: int) -> None:
    for entry in range(s.dropped_count):
        request = s.dropped_request[entry]
        first, seat, met = s.pick_from[request], s.seat_from[request], is_met(s, request)
        was_met = s.dropped_picks[entry * s.deepest] != NO_SECTION
        clear_seats(s, request)
        for depth in range(s.pick_from[request + 1] - first):
            section = s.dropped_picks[entry * s.deepest + depth]
            s.head_count[s.picks[first + depth]] -= met
            s.head_count[section] += was_met
            s.picks[first + depth] = section
            for place in range(s.section_event_from[section], s.section_event_from[section + 1]):
                s.seat_event[seat] = s.section_event[place]
                seat += 1
    s.cost = cost_before
