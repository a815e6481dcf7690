"""The moves that annealing makes on students, and the last step that leaves them no clash.

While the search runs, a student keeps two classes that clash, so that the events feel the pull.
"""

from ttdb.engine.classes.kernel.assignment import contains
from ttdb.engine.classes.kernel.clashes import gap_between
from ttdb.engine.classes.kernel.enrolling import drop, enroll, is_excused, is_met, restore_dropped, withdraw
from ttdb.engine.classes.kernel.sections import find_sections
from ttdb.engine.classes.problem import NO_POOL, NO_SECTION, NO_TIME, NOTHING
from ttdb.engine.classes.state import UNDO_CAPACITY, State
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import bernoulli, metropolis_threshold, random_index, randrange

ANY_ROTATION = 1 << 20


@kernel
def conflict_count(s: State, request: int) -> int:
    """How many clashes and barred times the request's sections give the student."""
    student, count = s.request_student[request], 0
    for seat in range(s.seat_offsets[request], s.seat_offsets[request + 1]):
        event = s.seat_event[seat]
        time, walks = s.time[event], s.building[event] * s.building_count
        count += s.student_time_barred[s.student_row[student] * s.time_count + s.time[event]]
        for other_seat in range(s.student_seat_offsets[student], s.student_seat_offsets[student + 1]):
            other = s.seat_event[other_seat]
            if (
                other_seat != seat
                and gap_between(s, time, s.time[other]) <= s.walk[walks + s.building[other]]
            ):
                count += not is_excused(s, event, other)
    return count


@kernel
def _make_room(s: State, request: int) -> bool:
    """Drops another student from each section that the request has overfilled."""
    course = s.request_course[request]
    first = s.course_request_offsets[course]
    count = s.course_request_offsets[course + 1] - first
    # Children come first, since who leaves a child leaves its parent too.
    for depth in range(s.variable_offsets[request + 1] - s.variable_offsets[request] - 1, -1, -1):
        section = s.section_values[s.variable_offsets[request] + depth]
        if section == NO_SECTION or s.head_count[section] <= s.section_limit[section]:
            continue
        index = randrange(s, count)
        for _ in range(count if s.dropped_count < UNDO_CAPACITY else 0):
            index = index + 1 if index + 1 < count else 0
            other = s.course_request[first + index]
            is_there = s.section_values[s.variable_offsets[other] + depth] == section
            if is_there and not contains(s.dropped_request, s.dropped_count, other):
                drop(s, other)
                break
        if s.head_count[section] > s.section_limit[section]:
            return False
    return True


@kernel
def _make_room_in_pools(s: State, request: int) -> bool:
    """Drops another request, for any of its courses, from each pool that this one has overfilled."""
    for variable in range(s.variable_offsets[request], s.variable_offsets[request + 1]):
        pool = s.section_pool[s.section_values[variable]]
        if pool == NO_POOL or s.pool_count[pool] <= s.pool_limit[pool]:
            continue
        first = s.pool_request_offsets[pool]
        count = s.pool_request_offsets[pool + 1] - first
        start = randrange(s, count)
        for step in range(count if s.dropped_count < UNDO_CAPACITY else 0):
            other, is_there = s.pool_request[first + (start + step) % count], False
            for theirs in range(s.variable_offsets[other], s.variable_offsets[other + 1]):
                is_there |= s.section_pool[s.section_values[theirs]] == pool
            if is_there and not contains(s.dropped_request, s.dropped_count, other):
                drop(s, other)
                break
        if s.pool_count[pool] > s.pool_limit[pool]:
            return False
    return True


@kernel
def resection(s: State, request: int, max_delta: int, rotation: int) -> bool:
    """Gives the request other sections. The student's other requests, or other students, may make way."""
    cost_before, student = s.cost, s.request_student[request]
    if not is_met(s, request):
        # A seat with one clash is worth no less than none, and gives the search something to mend.
        max_delta += s.request_stake[request] // 4
    s.dropped_count = 0
    drop(s, request)
    if bernoulli(s, PARAMS.second_request_percent):
        other = random_index(s, s.request_offsets, student)
        if other != request and s.course_is_flexible[s.request_course[other]] and is_met(s, other):
            drop(s, other)
    overfills, entry, possible = randrange(s, PARAMS.max_overfills + 1), 0, True
    while possible and entry < s.dropped_count:
        request = s.dropped_request[entry]
        # Those still to come are expected to cost what they did before.
        bound = cost_before + max_delta - s.cost + s.request_stake[request]
        for later in range(entry + 1, s.dropped_count):
            bound += s.request_stake[s.dropped_request[later]] - s.dropped_saving[later]
        if find_sections(s, request, bound, overfills > entry, 0 if entry == 0 else NOTHING, rotation):
            enroll(s, request, s.found_sections, 0)
            possible = _make_room(s, request) and _make_room_in_pools(s, request)
        else:
            possible = entry > 0 and s.request_stake[request] <= bound
        entry += 1
    if not possible or s.cost > cost_before + max_delta:
        restore_dropped(s, cost_before)
        return False
    return True


@kernel
def move_students(s: State, moves: int, temperature: float, explore_percent: int) -> None:
    """Goes round the students from where it last stopped.

    It tries each request that has a conflict, and `explore_percent` of the others.
    """
    # With one rotation for all, students who are alike choose alike and stay together.
    until, rotation = s.moves + moves, randrange(s, ANY_ROTATION)
    for _ in range(s.student_count):
        if s.moves >= until:
            break
        student = s.next_student
        s.next_student = (student + 1) % s.student_count
        for request in range(s.request_offsets[student], s.request_offsets[student + 1]):
            wanted = not is_met(s, request) or (
                s.course_is_flexible[s.request_course[request]] != 0
                and (bernoulli(s, explore_percent) or conflict_count(s, request) > 0)
            )
            if wanted:
                resection(s, request, metropolis_threshold(s, temperature), rotation)
                s.moves += 1


@kernel
def _in_unplaced_class(s: State, request: int) -> bool:
    found = False
    for seat in range(s.seat_offsets[request], s.seat_offsets[request + 1]):
        found |= s.seat_event[seat] != s.event_count and s.time[s.seat_event[seat]] == NO_TIME
    return found


@kernel
def drop_clashes(s: State, student: int) -> None:
    """Withdraws requests until the student can attend the rest, most conflicts for its stake first."""
    for request in range(s.request_offsets[student], s.request_offsets[student + 1]):
        if _in_unplaced_class(s, request):
            withdraw(s, request)
    while True:
        worst, worst_ratio = NOTHING, 0.0
        for request in range(s.request_offsets[student], s.request_offsets[student + 1]):
            ratio = conflict_count(s, request) / (s.request_stake[request] + 1)
            if ratio > worst_ratio:
                worst, worst_ratio = request, ratio
        if worst == NOTHING:
            return
        withdraw(s, worst)
