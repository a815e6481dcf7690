"""The waits between a student's classes: the twin of `Students.gap_cost`.

A class can fill the gap between two others, so this is no sum over links, and it visits the students.
It is only called where gaps have a weight.
"""

from ttdb.engine.classes.problem import NO_TIME, NOTHING
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.jit import kernel
from ttdb.problem.relations import GAP_STEP_MINUTES

_ALL_DAYS = 0b1111111
_NEVER = 1 << 20


@kernel
def _gap_steps(s: State, student: int, days: int) -> int:
    first, last = s.student_seat_offsets[student], s.student_seat_offsets[student + 1]
    steps = 0
    for seat in range(first, last):
        time = s.time[s.seat_event[seat]]
        start, left = int(s.time_start[time]), int(s.time_days[time]) & days
        while left:
            day, busy_until = left & -left, NOTHING
            left -= day
            for other_seat in range(first, last):
                other = s.time[s.seat_event[other_seat]]
                is_earlier = s.time_start[other] < start or (
                    s.time_start[other] == start and other_seat < seat
                )
                if is_earlier and s.time_days[other] & day:
                    busy_until = max(busy_until, int(s.time_end[other]))
            if busy_until != NOTHING:
                steps += max(0, start - busy_until) // GAP_STEP_MINUTES
    return steps


@kernel
def student_gaps(s: State, student: int) -> int:
    return int(s.gap_cost) * _gap_steps(s, student, _ALL_DAYS)


@kernel
def _added_steps(s: State, student: int, event: int, time: int, day: int) -> int:
    """What the event, which has no time, would add on one day. Mostly only its two neighbours matter."""
    start, end, before, after = int(s.time_start[time]), int(s.time_end[time]), NOTHING, _NEVER
    for seat in range(s.student_seat_offsets[student], s.student_seat_offsets[student + 1]):
        other = s.time[s.seat_event[seat]]
        if not s.time_days[other] & day:
            continue
        if s.time_end[other] <= start:
            before = max(before, int(s.time_end[other]))
        elif s.time_start[other] >= end:
            after = min(after, int(s.time_start[other]))
        else:
            s.time[event] = time
            steps = _gap_steps(s, student, day)
            s.time[event] = NO_TIME
            return steps - _gap_steps(s, student, day)
    steps = 0 if before == NOTHING else (start - before) // GAP_STEP_MINUTES
    if after != _NEVER:
        steps += (after - end) // GAP_STEP_MINUTES
        steps -= 0 if before == NOTHING else (after - before) // GAP_STEP_MINUTES
    return steps


@kernel
def gap_change(s: State, event: int, time: int) -> int:
    """What the event at this time adds to its students' gaps, against its having no time."""
    present, days, previous, steps = s.time[event], int(s.time_days[time]), NOTHING, 0
    s.time[event] = NO_TIME
    for index in range(s.attendee_offsets[event], s.attendee_offsets[event + 1]):
        student = int(s.request_student[s.seat_request[s.attendee[index]]])
        left = days if student != previous else 0
        while left:
            steps += _added_steps(s, student, event, time, left & -left)
            left &= left - 1
        previous = student
    s.time[event] = present
    return int(s.gap_cost) * steps
