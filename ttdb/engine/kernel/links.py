"""Sums the students up as links between events, so that moving an event never visits a student."""

from ttdb.engine.jit import kernel
from ttdb.engine.problem import OVERLAP
from ttdb.engine.state import State


@kernel
def _list_attendees(s: State) -> None:
    """Sorts the seats by event."""
    for event in range(s.event_count + 3):
        s.attendee_from[event] = 0
    for seat in range(s.seat_from[s.request_count]):
        s.attendee_from[s.seat_event[seat] + 2] += 1
    for event in range(s.event_count + 1):
        s.attendee_from[event + 2] += s.attendee_from[event + 1]
    for seat in range(s.seat_from[s.request_count]):
        s.attendee[s.attendee_from[s.seat_event[seat] + 1]] = seat
        s.attendee_from[s.seat_event[seat] + 1] += 1


@kernel
def _count_partners(s: State, event: int) -> int:
    """Lists in `partner` the events that share students with this one, which may include itself."""
    count = 0
    for place in range(s.attendee_from[event], s.attendee_from[event + 1]):
        seat = s.attendee[place]
        student = s.request_student[s.seat_request[seat]]
        for other_seat in range(
            s.seat_from[s.request_from[student]], s.seat_from[s.request_from[student + 1]]
        ):
            other = s.seat_event[other_seat]
            if other_seat != seat and other != s.event_count:
                s.partner[count] = other
                count += s.shared_students[other] == 0
                s.shared_students[other] += 1
                s.shared_cost[other] += min(s.seat_clash_cost[seat], s.seat_clash_cost[other_seat])
    for place in range(s.excused_from[event], s.excused_from[event + 1]):
        s.shared_cost[s.excused[place]] = 0
    return count


@kernel
def _price_options(s: State, event: int) -> None:
    """Adds to each time what the event's students pay there, whatever their other classes do."""
    first, last = s.option_from[event], s.option_from[event + 1]
    students = s.attendee_from[event + 1] - s.attendee_from[event]
    for option in range(first, last):
        time = s.option_time[option]
        cost = s.option_base_cost[option]
        # A student who takes a cross-listed class under both names was counted from both seats.
        if s.shared_cost[event] and s.gap[time * s.time_count + time] == OVERLAP:
            cost += s.shared_cost[event] // 2
        if s.day_set_count:
            days = s.time_day_set[time]
            cost += students * s.day_single_cost[days]
            cost += s.shared_students[event] // 2 * s.day_pair_cost[days * s.day_set_count + days]
        s.option_cost[option] = cost
    for place in range(s.attendee_from[event], s.attendee_from[event + 1]):
        request = s.seat_request[s.attendee[place]]
        row = s.student_row[s.request_student[request]] * s.time_count
        for option in range(first, last if row else first):
            at = row + s.option_time[option]
            s.option_cost[option] += (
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
        s.link_from[event] = link
        for fixed in range(s.fixed_link_from[event], s.fixed_link_from[event + 1]):
            _add_link(
                s, link, s.fixed_link_other[fixed], s.fixed_link_cost[fixed], 0, s.fixed_link_walks[fixed]
            )
            link += 1
        count = _count_partners(s, event)
        _price_options(s, event)
        links, total = count - (s.shared_students[event] > 0), 0
        for place in range(count):
            total += s.shared_cost[s.partner[place]]
        # The heavier links go first, so that pricing passes its bound sooner.
        front, back = link, link + links
        for place in range(count):
            other = s.partner[place]
            if other != event:
                heavy = s.shared_cost[other] * count > total
                front, back = front + heavy, back - (not heavy)
                _add_link(
                    s, front - 1 if heavy else back, other, s.shared_cost[other], s.shared_students[other], 1
                )
            s.shared_cost[other] = s.shared_students[other] = 0
        link += links
    s.link_from[s.event_count] = link
