"""The waits between a student's classes: the twin of `Students.gap_cost`.

A class can fill the gap between two others, so this is no sum over links, and it visits the students.
It is only called where gaps have a weight.
"""

from ttdb.engine.classes.problem import NO_TIME, NOTHING
from ttdb.engine.classes.state import State
from ttdb.engine.runtime.jit import kernel
from ttdb.problem.relations import GAP_STEP_MINUTES

_ALL_DAYS = 0b1111111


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
def gap_change(s: State, event: int, time: int) -> int:
    """What the event at this time adds to its students' gaps, against its having no time."""
    present, days, previous, steps = s.time[event], int(s.time_days[time]), NOTHING, 0
    for index in range(s.attendee_offsets[event], s.attendee_offsets[event + 1]):
        student = int(s.request_student[s.seat_request[s.attendee[index]]])
        if student != previous:
            s.time[event] = time
            steps += _gap_steps(s, student, days)
            s.time[event] = NO_TIME
            steps -= _gap_steps(s, student, days)
        previous = student
    s.time[event] = present
    return int(s.gap_cost) * steps
