"""The search for a request's cheapest sections: one of each component, each with its parent."""

from ttdb.engine.classes.kernel.enrolling import (
    clear_seats,
    has_seat,
    perturbation_penalty,
    seat_section,
    section_cost,
)
from ttdb.engine.classes.kernel.gaps import student_gaps
from ttdb.engine.classes.problem import FORBIDDEN, NO_BOUND, NO_SECTION, NOTHING
from ttdb.engine.classes.state import State
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.jit import kernel


@kernel
def _evaluate_sections(s: State, request: int, configuration: int, may_overfill: bool) -> int:
    """Fills `section_cost` and `lower_bound`, and gives the least that the configuration can cost."""
    first = s.component_offsets[configuration]
    depths = s.component_offsets[configuration + 1] - first
    s.lower_bound[depths] = 0
    for depth in range(depths - 1, -1, -1):
        least = FORBIDDEN
        for section in range(s.section_offsets[first + depth], s.section_offsets[first + depth + 1]):
            is_open = has_seat(s, request, section, may_overfill)
            s.section_cost[section] = section_cost(s, request, section) if is_open else FORBIDDEN
            least = min(least, s.section_cost[section])
        s.lower_bound[depth] = s.lower_bound[depth + 1] + least
    return int(s.lower_bound[0])


@kernel
def _is_acceptable(s: State, request: int, depths: int, avoided_entry: int) -> bool:
    """Whether each section of the trial has its parent, and the trial is not what was just dropped."""
    differs = avoided_entry == NOTHING
    for depth in range(s.variable_offsets[request + 1] - s.variable_offsets[request]):
        if depth >= depths:
            s.trial_sections[depth] = NO_SECTION
        parent = s.section_parent[s.trial_sections[depth]]
        if parent != NO_SECTION and (
            s.section_depth[parent] >= depths or s.trial_sections[s.section_depth[parent]] != parent
        ):
            return False
        if not differs:
            differs = s.trial_sections[depth] != s.dropped_sections[avoided_entry * s.max_depth + depth]
    return differs


@kernel
def _search(s: State, request: int, configuration: int, bound: int, avoided_entry: int, rotation: int) -> int:
    """A depth-first search, a component to a level. Gives the best cost within the bound, or FORBIDDEN."""
    first = s.component_offsets[configuration]
    depths = s.component_offsets[configuration + 1] - first
    best, depth, steps = FORBIDDEN, 0, 0
    s.trial_step[0], s.trial_cost[0], s.trial_seat[0] = 0, 0, s.seat_offsets[request]
    most_steps = PARAMS.max_section_steps if bound > s.request_stake[request] // 2 else PARAMS.section_steps
    student = s.request_student[request]
    gaps_before = student_gaps(s, student) if s.gap_cost else 0
    while depth >= 0 and steps < most_steps:
        lowest = s.section_offsets[first + depth]
        count = s.section_offsets[first + depth + 1] - lowest
        if s.trial_step[depth] == count or s.trial_cost[depth] + s.lower_bound[depth] > bound:
            depth -= 1
            continue
        section = lowest + (s.trial_step[depth] + rotation) % count
        s.trial_step[depth] += 1
        cost, parent = s.trial_cost[depth] + s.section_cost[section], s.section_parent[section]
        orphan = (
            parent != NO_SECTION
            and s.section_depth[parent] < depth
            and s.trial_sections[s.section_depth[parent]] != parent
        )
        if orphan or cost + s.lower_bound[depth + 1] > bound:
            continue
        steps += 1
        cost += seat_section(s, request, section, s.trial_seat[depth])
        s.trial_sections[depth] = section
        if depth + 1 < depths:
            events = s.section_event_offsets[section + 1] - s.section_event_offsets[section]
            depth += 1
            s.trial_step[depth], s.trial_cost[depth] = 0, cost
            s.trial_seat[depth] = s.trial_seat[depth - 1] + events
        elif _is_acceptable(s, request, depths, avoided_entry):
            cost += perturbation_penalty(s, request, s.trial_sections, 0)
            if s.gap_cost:
                events = s.section_event_offsets[section + 1] - s.section_event_offsets[section]
                # An earlier trial may have filled more seats.
                for seat in range(s.trial_seat[depth] + events, s.seat_offsets[request + 1]):
                    s.seat_event[seat] = s.event_count
                cost += student_gaps(s, student) - gaps_before
            if cost <= bound:
                best, bound, most_steps = cost, cost - 1, PARAMS.section_steps
                for index in range(s.max_depth):
                    s.found_sections[index] = s.trial_sections[index]
    clear_seats(s, request)
    return best


@kernel
def find_sections(
    s: State, request: int, bound: int, may_overfill: bool, avoided_entry: int, rotation: int
) -> bool:
    """Leaves in `found_sections` the cheapest sections within the bound for an unmet request.

    `rotation` says where each list of sections is entered, and so which of equal ones is taken.
    """
    first = s.configuration_offsets[s.request_course[request]]
    count = s.configuration_offsets[s.request_course[request] + 1] - first
    bound, found = min(bound, NO_BOUND), False
    for step in range(count):
        configuration = first + (step + rotation) % count
        if _evaluate_sections(s, request, configuration, may_overfill) <= bound:
            cost = _search(s, request, configuration, bound, avoided_entry, rotation)
            if cost <= bound:
                bound, found = cost - 1, True
    return found
