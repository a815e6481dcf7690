"""The joint move: a class takes another time, and its students other sections, as one step.

Students are fitted to the present times, so a class can seldom move alone without new clashes, though most
of them could be mended. The links, at a discount, propose a move. Its true cost is then taken from the
students themselves, those who clash are sectioned again, and the whole is kept or undone.
"""

from ttdb.engine.classes.kernel.assignment import assign, unassign, undo
from ttdb.engine.classes.kernel.delta import assignment_cost
from ttdb.engine.classes.kernel.enrolling import is_met, put_back, seat_cost
from ttdb.engine.classes.kernel.moves import change_time
from ttdb.engine.classes.kernel.sectioning import ANY_ROTATION, conflict_count, resection
from ttdb.engine.classes.problem import NOTHING
from ttdb.engine.classes.state import JOURNAL_CAPACITY, UNDO_CAPACITY, State
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.jit import kernel
from ttdb.engine.runtime.rng import bernoulli, metropolis_threshold, random_index, randrange


@kernel
def _lift_seats(s: State) -> int:
    """Empties the seats in the events of the undo log, lists them, and counts them."""
    count = 0
    for entry in range(s.undo_count):
        event = s.undo_event[entry]
        for index in range(s.event_course_offsets[event], s.event_course_offsets[event + 1]):
            course = s.event_course[index]
            for asking in range(s.course_request_offsets[course], s.course_request_offsets[course + 1]):
                request = s.course_request[asking]
                for seat in range(s.seat_offsets[request], s.seat_offsets[request + 1]):
                    if s.seat_event[seat] == event:
                        s.seat_event[seat] = s.event_count
                        s.cost -= seat_cost(s, seat, event)
                        s.lifted_seat[count], s.lifted_event[count] = seat, event
                        count += 1
    return count


@kernel
def _replay_without_students(s: State) -> None:
    """Makes the proposed move again, at what it costs all but the students."""
    links = s.link_offsets, s.link_other, s.link_cost, s.link_walks
    others = s.time_value_cost, s.day_set_count, s.gap_cost
    s.link_offsets, s.link_other = s.fixed_link_offsets, s.fixed_link_other
    s.link_cost, s.link_walks = s.fixed_link_cost, s.fixed_link_walks
    s.time_value_cost, s.day_set_count, s.gap_cost = s.time_value_base_cost, 0, 0
    count, s.undo_count = s.undo_count, 0
    for entry in range(count):
        unassign(s, s.undo_event[entry])
    for entry in range(count):
        event, time, room = s.undo_event[entry], s.proposed_time_value[entry], s.proposed_room_value[entry]
        assign(s, event, time, room, assignment_cost(s, event, time, room))
    s.link_offsets, s.link_other, s.link_cost, s.link_walks = links
    s.time_value_cost, s.day_set_count, s.gap_cost = others


@kernel
def _is_troubled(s: State, request: int) -> bool:
    return not is_met(s, request) or conflict_count(s, request) > 0


@kernel
def _mend(s: State, student: int, rotation: int) -> None:
    """Tries other sections for the student's requests that are in trouble, and notes what changes."""
    for _ in range(PARAMS.mending_passes):
        tried = False
        for request in range(s.request_offsets[student], s.request_offsets[student + 1]):
            is_free = s.course_is_flexible[s.request_course[request]] != 0
            if not is_free or s.journal_count + UNDO_CAPACITY > JOURNAL_CAPACITY:
                continue
            if _is_troubled(s, request):
                tried = True
                s.moves += 1
                is_changed = resection(s, request, -1, rotation)
                for entry in range(s.dropped_count * is_changed):
                    s.journal_request[s.journal_count] = s.dropped_request[entry]
                    for depth in range(s.max_depth):
                        section = s.dropped_sections[entry * s.max_depth + depth]
                        s.journal_sections[s.journal_count * s.max_depth + depth] = section
                    s.journal_count += 1
        if not tried:
            return


@kernel
def _mendable(s: State, seat: int) -> int:
    """About what other sections could save of what this seat's clashes cost."""
    request = s.seat_request[seat]
    if not conflict_count(s, request):
        return 0
    student, total = s.request_student[request], 0
    for other in range(s.request_offsets[student], s.request_offsets[student + 1]):
        if s.course_is_flexible[s.request_course[other]]:
            total = max(total, conflict_count(s, other))
    return total * int(s.seat_clash_cost[seat])


@kernel
def _joint_move(s: State, event: int, request: int, temperature: float, rotation: int) -> None:
    """Moves the event, if it can, and then the student of this request too."""
    cost_before, max_delta = s.cost, metropolis_threshold(s, temperature)
    time_value = s.time_value[event]
    change_time(s, event, max_delta + s.seat_clash_cost[s.seat_offsets[request]] // 2)
    if s.time_value[event] == time_value:
        return
    is_whole = True
    for entry in range(s.undo_count):
        moved = s.undo_event[entry]
        s.proposed_time_value[entry], s.proposed_room_value[entry] = s.time_value[moved], s.room_value[moved]
        is_whole &= s.time_value[moved] != NOTHING
    undo(s, cost_before)
    if not is_whole:
        return
    count = _lift_seats(s)
    s.moves += count // PARAMS.seats_per_move
    _replay_without_students(s)
    for index in range(count):
        s.cost += seat_cost(s, s.lifted_seat[index], s.lifted_event[index])
        s.seat_event[s.lifted_seat[index]] = s.lifted_event[index]
    hope = 0
    for index in range(count):
        s.lifted_hope[index] = _mendable(s, s.lifted_seat[index])
        hope += s.lifted_hope[index]
    s.journal_count = 0
    _mend(s, s.request_student[request], rotation)
    for index in range(count):
        if s.cost - hope > cost_before + max_delta:
            break
        if s.lifted_hope[index]:
            hope -= s.lifted_hope[index]
            _mend(s, s.request_student[s.seat_request[s.lifted_seat[index]]], rotation)
    if s.cost > cost_before + max_delta:
        for entry in range(s.journal_count - 1, -1, -1):
            put_back(s, s.journal_request[entry], s.journal_sections, entry * s.max_depth)
        undo(s, cost_before)


@kernel
def _draw_event(s: State, request: int) -> int:
    """An event that the student attends, or any of the course, since that could offer them another time."""
    if bernoulli(s, PARAMS.other_course_percent):
        student = s.request_student[request]
        return int(s.seat_event[random_index(s, s.student_seat_offsets, student)])
    if bernoulli(s, PARAMS.own_section_percent):
        return int(s.seat_event[random_index(s, s.seat_offsets, request)])
    configuration = random_index(s, s.configuration_offsets, s.request_course[request])
    section = random_index(s, s.section_offsets, random_index(s, s.component_offsets, configuration))
    if s.section_event_offsets[section] == s.section_event_offsets[section + 1]:
        return s.event_count
    return int(s.section_event[random_index(s, s.section_event_offsets, section)])


@kernel
def move_jointly(s: State, moves: int, temperature: float) -> None:
    """Makes joint moves for the requests that are in trouble, until none is or the moves are spent."""
    count, until, rotation = 0, s.moves + moves, randrange(s, ANY_ROTATION)
    for request in range(s.request_count):
        s.troubled[count] = request
        count += s.seat_offsets[request] < s.seat_offsets[request + 1] and _is_troubled(s, request)
    until = min(until, s.moves + count * PARAMS.joint_moves_per_request)
    while count and s.moves < until:
        s.moves += 1
        index = randrange(s, count)
        request = s.troubled[index]
        if not _is_troubled(s, request):
            count -= 1
            s.troubled[index] = s.troubled[count]
            continue
        event = _draw_event(s, request)
        is_placed = s.time_value[event] != NOTHING
        if is_placed and s.time_value_offsets[event + 1] - s.time_value_offsets[event] > 1:
            _joint_move(s, event, request, temperature, rotation)
