"""Sums the students up as links between events, so that moving an event never visits a student."""

from ttdb.engine.classes.kernel.clashes import gap_between
from ttdb.engine.classes.problem import OVERLAP
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.jit import kernel


@kernel
def _list_attendees(s: State) -> None:
    """Sorts the seats by event."""
    for event in range(s.event_count + 3):
        s.attendee_offsets[event] = 0
    for seat in range(s.seat_offsets[s.request_count]):
        s.attendee_offsets[s.seat_event[seat] + 2] += 1
    for event in range(s.event_count + 1):
        s.attendee_offsets[event + 2] += s.attendee_offsets[event + 1]
    for seat in range(s.seat_offsets[s.request_count]):
        s.attendee[s.attendee_offsets[s.seat_event[seat] + 1]] = seat
        s.attendee_offsets[s.seat_event[seat] + 1] += 1


@kernel
def _count_partners(s: State, event: int) -> int:
    """Lists in `partner` the events that share students with this one, which may include itself."""
    count = 0
    for index in range(s.attendee_offsets[event], s.attendee_offsets[event + 1]):
        seat = s.attendee[index]
        student = s.request_student[s.seat_request[seat]]
        for other_seat in range(s.student_seat_offsets[student], s.student_seat_offsets[student + 1]):
            other = s.seat_event[other_seat]
            if other_seat != seat and other != s.event_count:
                s.partner[count] = other
                count += s.shared_students[other] == 0
                s.shared_students[other] += 1
                s.shared_cost[other] += min(s.seat_clash_cost[seat], s.seat_clash_cost[other_seat])
    for index in range(s.excused_offsets[event], s.excused_offsets[event + 1]):
        s.shared_cost[s.excused[index]] = s.shared_students[s.excused[index]] * s.excused_cost[index]
    return count


@kernel
def _update_time_costs(s: State, event: int) -> None:
    """Adds to each time what the event's students pay there, whatever their other classes do."""
    first, last = s.time_value_offsets[event], s.time_value_offsets[event + 1]
    students = s.attendee_offsets[event + 1] - s.attendee_offsets[event]
    for time_value in range(first, last):
        time = s.value_time[time_value]
        cost = s.time_value_base_cost[time_value]
        # A student who takes a cross-listed class under both names was counted from both seats.
        if s.shared_cost[event] and gap_between(s, time, time) == OVERLAP:
            cost += s.shared_cost[event] // 2
        if s.day_set_count:
            days = s.time_day_set[time]
            cost += students * s.day_single_cost[days]
            cost += s.shared_students[event] // 2 * s.day_pair_cost[days * s.day_set_count + days]
        s.time_value_cost[time_value] = cost
    for index in range(s.attendee_offsets[event], s.attendee_offsets[event + 1]):
        request = s.seat_request[s.attendee[index]]
        row = s.student_row[s.request_student[request]] * s.time_count
        for time_value in range(first, last if row else first):
            at = row + s.value_time[time_value]
            s.time_value_cost[time_value] += (
                s.student_time_cost[at] + s.student_time_barred[at] * s.request_stake[request]
            )


@kernel
def _add_link(s: State, link: int, other: int, cost: int, students: int, walks: int) -> None:
    s.link_other[link], s.link_cost[link] = other, cost
    s.link_students[link], s.link_walks[link] = students, walks


@kernel
def relink(s: State) -> None:
    _list_attendees(s)
    link = 0
    for event in range(s.event_count):
        s.link_offsets[event] = link
        for fixed in range(s.fixed_link_offsets[event], s.fixed_link_offsets[event + 1]):
            _add_link(
                s, link, s.fixed_link_other[fixed], s.fixed_link_cost[fixed], 0, s.fixed_link_walks[fixed]
            )
            link += 1
        count = _count_partners(s, event)
        _update_time_costs(s, event)
        links, total = count - (s.shared_students[event] > 0), 0
        for index in range(count):
            total += s.shared_cost[s.partner[index]]
        # The heavier links go first, so that evaluation passes its bound sooner.
        front, back = link, link + links
        for index in range(count):
            other = s.partner[index]
            if other != event:
                heavy = s.shared_cost[other] * count > total
                front, back = front + heavy, back - (not heavy)
                _add_link(
                    s, front - 1 if heavy else back, other, s.shared_cost[other], s.shared_students[other], 1
                )
            s.shared_cost[other] = s.shared_students[other] = 0
        link += links
    s.link_offsets[s.event_count] = link
