"""Giving a request its sections and taking them away, with the running cost kept true."""

from ttdb.engine.classes.kernel.assignment import find_value
from ttdb.engine.classes.kernel.clashes import gap_between
from ttdb.engine.classes.kernel.gaps import student_gaps
from ttdb.engine.classes.problem import NO_POOL, NO_SECTION, NO_TIME, NOTHING
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.arrays import Ints
from ttdb.engine.runtime.jit import kernel


@kernel
def is_excused(s: State, event: int, other: int) -> bool:
    return find_value(s.excused, s.excused_offsets, event, other) != NOTHING


@kernel
def has_seat(s: State, request: int, section: int, may_overfill: bool) -> bool:
    """Whether the section is open to the request, and neither it nor its pool is full."""
    if section != NO_SECTION and s.section_closed[s.request_row[request] + section]:
        return False
    if may_overfill:
        return bool(s.section_limit[section] > 0)
    pool = s.section_pool[section]
    return bool(s.head_count[section] < s.section_limit[section] and s.pool_count[pool] < s.pool_limit[pool])


@kernel
def _count_heads(s: State, request: int, step: int) -> None:
    """Counts a met request into its sections, or out of them. A pool counts it once."""
    first = s.variable_offsets[request]
    for variable in range(first, s.variable_offsets[request + 1]):
        s.head_count[s.section_values[variable]] += step
        pool = s.section_pool[s.section_values[variable]]
        if pool != NO_POOL:
            is_new = True
            for earlier in range(first, variable):
                is_new = is_new and s.section_pool[s.section_values[earlier]] != pool
            s.pool_count[pool] += step * is_new


@kernel
def attendance_cost(s: State, request: int, event: int, first_seat: int, last_seat: int) -> int:
    """What attending the event would cost against what is in these seats."""
    time, cost = s.time[event], 0
    walks = s.building[event] * s.building_count
    day_row = s.time_day_set[time] * s.day_set_count
    for seat in range(first_seat, last_seat):
        other = s.seat_event[seat]
        too_close = gap_between(s, time, s.time[other]) <= s.walk[walks + s.building[other]]
        if too_close:
            excuse = find_value(s.excused, s.excused_offsets, event, other)
            if excuse == NOTHING:
                cost += min(s.seat_clash_cost[s.seat_offsets[request]], s.seat_clash_cost[seat])
                cost += s.clash_surcharge
            else:
                cost += s.excused_cost[excuse]
        if s.day_set_count:
            cost += s.day_pair_cost[day_row + s.time_day_set[s.time[other]]]
    return cost


@kernel
def _event_cost(s: State, request: int, event: int) -> int:
    """What attending the event would cost against the seats that the student has now."""
    student, time = s.request_student[request], s.time[event]
    first_seat, last_seat = s.student_seat_offsets[student], s.student_seat_offsets[student + 1]
    cost = attendance_cost(s, request, event, first_seat, last_seat)
    if s.drops_clashes:
        at = s.student_row[student] * s.time_count + time
        cost += s.day_single_cost[s.time_day_set[time]] + s.student_time_cost[at]
        cost += s.student_time_barred[at] * (s.request_stake[request] + s.clash_surcharge)
        cost += s.clash_surcharge if time == NO_TIME else 0
    return cost


@kernel
def seat_cost(s: State, seat: int, event: int) -> int:
    """All that it would cost to fill an empty seat with the event."""
    request = s.seat_request[seat]
    cost = _event_cost(s, request, event)
    if s.gap_cost:
        s.seat_event[seat] = event
        cost += student_gaps(s, s.request_student[request])
        s.seat_event[seat] = s.event_count
        cost -= student_gaps(s, s.request_student[request])
    return cost


@kernel
def section_cost(s: State, request: int, section: int) -> int:
    """What joining the section would cost against the seats that the student has now."""
    cost = s.uneven_cost if s.head_count[section] >= s.section_share[section] else 0
    for index in range(s.section_event_offsets[section], s.section_event_offsets[section + 1]):
        cost += _event_cost(s, request, s.section_event[index])
    return cost


@kernel
def seat_section(s: State, request: int, section: int, seat: int) -> int:
    """Fills the request's seats from `seat` on, and gives the cost against its earlier seats."""
    cost = 0
    for index in range(s.section_event_offsets[section], s.section_event_offsets[section + 1]):
        cost += attendance_cost(s, request, s.section_event[index], s.seat_offsets[request], seat)
        s.seat_event[seat] = s.section_event[index]
        seat += 1
    return cost


@kernel
def clear_seats(s: State, request: int) -> None:
    for seat in range(s.seat_offsets[request], s.seat_offsets[request + 1]):
        s.seat_event[seat] = s.event_count


@kernel
def perturbation_penalty(s: State, request: int, section_values: Ints, first: int) -> int:
    if s.request_perturbation[request]:
        for depth in range(s.variable_offsets[request + 1] - s.variable_offsets[request]):
            if section_values[first + depth] != s.initial_section_values[s.variable_offsets[request] + depth]:
                return int(s.request_perturbation[request])
    return 0


@kernel
def _seat_all(s: State, request: int, section_values: Ints, first: int) -> int:
    """Fills the seats of a request that has none, and gives what these sections cost it."""
    depths = s.variable_offsets[request + 1] - s.variable_offsets[request]
    cost, seat = perturbation_penalty(s, request, section_values, first), s.seat_offsets[request]
    if s.gap_cost:
        cost -= student_gaps(s, s.request_student[request])
    for depth in range(depths):
        cost += section_cost(s, request, section_values[first + depth])
    for depth in range(depths):
        section = section_values[first + depth]
        cost += seat_section(s, request, section, seat)
        seat += s.section_event_offsets[section + 1] - s.section_event_offsets[section]
    if s.gap_cost:
        cost += student_gaps(s, s.request_student[request])
    return cost


@kernel
def is_met(s: State, request: int) -> bool:
    return bool(s.section_values[s.variable_offsets[request]] != NO_SECTION)


@kernel
def enroll(s: State, request: int, section_values: Ints, first: int) -> None:
    """Gives an unmet request the sections that stand in `section_values` from `first` on."""
    s.cost += _seat_all(s, request, section_values, first) - s.request_stake[request]
    for depth in range(s.variable_offsets[request + 1] - s.variable_offsets[request]):
        s.section_values[s.variable_offsets[request] + depth] = section_values[first + depth]
    _count_heads(s, request, 1)


@kernel
def withdraw(s: State, request: int) -> int:
    """Leaves a met request unmet, and gives what its sections cost it."""
    first, last = s.variable_offsets[request], s.variable_offsets[request + 1]
    _count_heads(s, request, -1)
    clear_seats(s, request)
    saving = _seat_all(s, request, s.section_values, first)
    clear_seats(s, request)
    for variable in range(first, last):
        s.section_values[variable] = NO_SECTION
    s.cost += s.request_stake[request] - saving
    return saving


@kernel
def drop(s: State, request: int) -> None:
    """Withdraws the request if it is met, and notes how to restore it."""
    entry, first = s.dropped_count, s.variable_offsets[request]
    for depth in range(s.variable_offsets[request + 1] - first):
        s.dropped_sections[entry * s.max_depth + depth] = s.section_values[first + depth]
    s.dropped_request[entry] = request
    s.dropped_saving[entry] = withdraw(s, request) if is_met(s, request) else s.request_stake[request]
    s.dropped_count += 1


@kernel
def put_back(s: State, request: int, section_values: Ints, start: int) -> None:
    """Gives the request the sections that it had, or none, and leaves the running cost to the caller."""
    first, seat = s.variable_offsets[request], s.seat_offsets[request]
    if is_met(s, request):
        _count_heads(s, request, -1)
    clear_seats(s, request)
    for depth in range(s.variable_offsets[request + 1] - first):
        s.section_values[first + depth] = section = section_values[start + depth]
        for index in range(s.section_event_offsets[section], s.section_event_offsets[section + 1]):
            s.seat_event[seat] = s.section_event[index]
            seat += 1
    if is_met(s, request):
        _count_heads(s, request, 1)


@kernel
def restore_dropped(s: State, cost_before: int) -> None:
    for entry in range(s.dropped_count):
        put_back(s, s.dropped_request[entry], s.dropped_sections, entry * s.max_depth)
    s.cost = cost_before
