"""The search for a request's cheapest sections: one of each component, each with its parent."""

from ttdb.engine.jit import kernel
from ttdb.engine.kernel.enrolling import clear_seats, perturbation_penalty, seat_section, section_cost
from ttdb.engine.problem import FORBIDDEN, NO_BOUND, NO_SECTION, NOTHING
from ttdb.engine.state import State

# The search of one configuration looks at this many sections, or at more if it must find a seat at all.
_ENOUGH_STEPS = 400
_MOST_STEPS = 100_000


@kernel
def _price_sections(s: State, request: int, configuration: int, may_overfill: bool) -> int:
    """Fills `section_cost` and `least_to_come`, and gives the least that the configuration can cost."""
    first = s.component_from[configuration]
    depths = s.component_from[configuration + 1] - first
    s.least_to_come[depths] = 0
    for depth in range(depths - 1, -1, -1):
        least = FORBIDDEN
        for section in range(s.section_from[first + depth], s.section_from[first + depth + 1]):
            has_seat = (0 if may_overfill else s.head_count[section]) < s.section_limit[section]
            s.section_cost[section] = section_cost(s, request, section) if has_seat else FORBIDDEN
            least = min(least, s.section_cost[section])
        s.least_to_come[depth] = s.least_to_come[depth + 1] + least
    return int(s.least_to_come[0])


@kernel
def _is_acceptable(s: State, request: int, depths: int, avoided_entry: int) -> bool:
    """Whether each section of the trial has its parent, and the trial is not what was just dropped."""
    differs = avoided_entry == NOTHING
    for depth in range(s.pick_from[request + 1] - s.pick_from[request]):
        if depth >= depths:
            s.trial_picks[depth] = NO_SECTION
        parent = s.section_parent[s.trial_picks[depth]]
        if parent != NO_SECTION and (
            s.section_depth[parent] >= depths or s.trial_picks[s.section_depth[parent]] != parent
        ):
            return False
        differs = differs or s.trial_picks[depth] != s.dropped_picks[avoided_entry * s.deepest + depth]
    return differs


@kernel
def _search(s: State, request: int, configuration: int, bound: int, avoided_entry: int, turn: int) -> int:
    """Depth first, one component at a level. Gives the best cost within the bound, or FORBIDDEN."""
    first = s.component_from[configuration]
    depths = s.component_from[configuration + 1] - first
    best, depth, steps = FORBIDDEN, 0, 0
    s.trial_step[0], s.trial_cost[0], s.trial_seat[0] = 0, 0, s.seat_from[request]
    most_steps = _MOST_STEPS if bound > s.request_stake[request] // 2 else _ENOUGH_STEPS
    while depth >= 0 and steps < most_steps:
        lowest = s.section_from[first + depth]
        count = s.section_from[first + depth + 1] - lowest
        if s.trial_step[depth] == count or s.trial_cost[depth] + s.least_to_come[depth] > bound:
            depth -= 1
            continue
        section = lowest + (s.trial_step[depth] + turn) % count
        s.trial_step[depth] += 1
        cost, parent = s.trial_cost[depth] + s.section_cost[section], s.section_parent[section]
        orphan = (
            parent != NO_SECTION
            and s.section_depth[parent] < depth
            and s.trial_picks[s.section_depth[parent]] != parent
        )
        if orphan or cost + s.least_to_come[depth + 1] > bound:
            continue
        steps += 1
        cost += seat_section(s, request, section, s.trial_seat[depth])
        s.trial_picks[depth] = section
        if depth + 1 < depths:
            events = s.section_event_from[section + 1] - s.section_event_from[section]
            depth += 1
            s.trial_step[depth], s.trial_cost[depth], s.trial_seat[depth] = (
                0,
                cost,
                s.trial_seat[depth - 1] + events,
            )
        elif _is_acceptable(s, request, depths, avoided_entry):
            cost += perturbation_penalty(s, request, s.trial_picks, 0)
            if cost <= bound:
                best, bound, most_steps = cost, cost - 1, _ENOUGH_STEPS
                for place in range(s.deepest):
                    s.found_picks[place] = s.trial_picks[place]
    clear_seats(s, request)
    return best


@kernel
def find_sections(
    s: State, request: int, bound: int, may_overfill: bool, avoided_entry: int, turn: int
) -> bool:
    """Leaves in `found_picks` the cheapest sections within the bound for an unmet request.

    `turn` says where each list of sections is entered, and so which of equal ones is taken.
    """
    first = s.configuration_from[s.request_course[request]]
    count = s.configuration_from[s.request_course[request] + 1] - first
    bound, found = min(bound, NO_BOUND), False
    for step in range(count):
        configuration = first + (step + turn) % count
        if _price_sections(s, request, configuration, may_overfill) <= bound:
            cost = _search(s, request, configuration, bound, avoided_entry, turn)
            if cost <= bound:
                bound, found = cost - 1, True
    return found
