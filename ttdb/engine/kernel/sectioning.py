"""The moves that annealing makes on students, and the last step that leaves them no clash.

While the search runs, a student keeps two classes that clash, so that the events feel the pull.
"""

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.chance import allowance, below, percent
from ttdb.engine.kernel.enrolling import drop, enroll, is_excused, is_met, restore_dropped, withdraw
from ttdb.engine.kernel.sections import find_sections
from ttdb.engine.problem import NO_SECTION, NO_TIME, NOTHING
from ttdb.engine.state import MOST_LIFTED, State

_ANY_TURN = 1 << 20
_SECOND_REQUEST_PERCENT = 40
# How many students in a row may take a seat in a full section from the next.
_MOST_OVERFILLS = 2


@kernel
def trouble(s: State, request: int) -> int:
    """How many clashes and barred times the request's sections give the student."""
    student, count = s.request_student[request], 0
    for seat in range(s.seat_from[request], s.seat_from[request + 1]):
        event = s.seat_event[seat]
        row, walks = s.time[event] * s.time_count, s.building[event] * s.building_count
        count += s.student_time_barred[s.student_row[student] * s.time_count + s.time[event]]
        for other_seat in range(
            s.seat_from[s.request_from[student]], s.seat_from[s.request_from[student + 1]]
        ):
            other = s.seat_event[other_seat]
            if other_seat != seat and s.gap[row + s.time[other]] <= s.walk[walks + s.building[other]]:
                count += not is_excused(s, event, other)
    return count


@kernel
def _was_dropped(s: State, request: int) -> bool:
    found = False
    for entry in range(s.dropped_count):
        found |= s.dropped_request[entry] == request
    return found


@kernel
def _make_room(s: State, request: int) -> bool:
    """Drops another student from each section that the request has overfilled."""
    course = s.request_course[request]
    first, count = (
        s.course_request_from[course],
        s.course_request_from[course + 1] - s.course_request_from[course],
    )
    # Children come first, since who leaves a child leaves its parent too.
    for depth in range(s.pick_from[request + 1] - s.pick_from[request] - 1, -1, -1):
        section = s.picks[s.pick_from[request] + depth]
        if section == NO_SECTION or s.head_count[section] <= s.section_limit[section]:
            continue
        place = below(s, count)
        for _ in range(count if s.dropped_count < MOST_LIFTED else 0):
            place = place + 1 if place + 1 < count else 0
            other = s.course_request[first + place]
            if s.picks[s.pick_from[other] + depth] == section and not _was_dropped(s, other):
                drop(s, other)
                break
        if s.head_count[section] > s.section_limit[section]:
            return False
    return True


@kernel
def resection(s: State, request: int, rise: int, turn: int) -> None:
    """Gives the request other sections. The student's other requests, or other students, may make way."""
    cost_before, student = s.cost, s.request_student[request]
    if not is_met(s, request):
        # A seat with one clash is worth no less than none, and gives the search something to mend.
        rise += s.request_stake[request] // 4
    s.dropped_count = 0
    drop(s, request)
    if percent(s, _SECOND_REQUEST_PERCENT):
        other = s.request_from[student] + below(s, s.request_from[student + 1] - s.request_from[student])
        if other != request and s.course_is_flexible[s.request_course[other]] and is_met(s, other):
            drop(s, other)
    overfills, entry, possible = below(s, _MOST_OVERFILLS + 1), 0, True
    while possible and entry < s.dropped_count:
        request = s.dropped_request[entry]
        # Those still to come are expected to cost what they did before.
        bound = cost_before + rise - s.cost + s.request_stake[request]
        for later in range(entry + 1, s.dropped_count):
            bound += s.request_stake[s.dropped_request[later]] - s.dropped_saving[later]
        if find_sections(s, request, bound, overfills > entry, 0 if entry == 0 else NOTHING, turn):
            enroll(s, request, s.found_picks, 0)
            possible = _make_room(s, request)
        else:
            possible = entry > 0 and s.request_stake[request] <= bound
        entry += 1
    if not possible or s.cost > cost_before + rise:
        restore_dropped(s, cost_before)


@kernel
def move_students(s: State, moves: int, temperature: float, wandering: int) -> None:
    """Goes round the students from where it last stopped.

    It tries each request that is in trouble, and `wandering` percent of the others.
    """
    # With one turn for all, students who are alike make the same choice and stay together.
    until, turn = s.moves + moves, below(s, _ANY_TURN)
    for _ in range(s.student_count):
        if s.moves >= until:
            break
        student = s.next_student
        s.next_student = (student + 1) % s.student_count
        for request in range(s.request_from[student], s.request_from[student + 1]):
            wanted = not is_met(s, request) or (
                s.course_is_flexible[s.request_course[request]] != 0
                and (percent(s, wandering) or trouble(s, request) > 0)
            )
            if wanted:
                resection(s, request, allowance(s, temperature), turn)
                s.moves += 1


@kernel
def _in_unplaced_class(s: State, request: int) -> bool:
    found = False
    for seat in range(s.seat_from[request], s.seat_from[request + 1]):
        found |= s.seat_event[seat] != s.event_count and s.time[s.seat_event[seat]] == NO_TIME
    return found


@kernel
def drop_clashes(s: State, student: int) -> None:
    """Withdraws requests until the student can attend the rest, the most troublesome for its stake first."""
    for request in range(s.request_from[student], s.request_from[student + 1]):
        if _in_unplaced_class(s, request):
            withdraw(s, request)
    while True:
        worst, worst_ratio = NOTHING, 0.0
        for request in range(s.request_from[student], s.request_from[student + 1]):
            ratio = trouble(s, request) / (s.request_stake[request] + 1)
            if ratio > worst_ratio:
                worst, worst_ratio = request, ratio
        if worst == NOTHING:
            return
        withdraw(s, worst)
