"""What the weights say about the temperatures at which a term should be annealed."""

from ttdb.engine.problem import NO_BOUND, Heat
from ttdb.problem.instance import Instance

# A weight of ITC 2019 is multiplied by a penalty or by a number of students.
_HOTTEST_PER_COMPETITION_WEIGHT = 40
# Annealing is never so hot that these give way lightly.
_UNYIELDING = {"unplaced", "moved_time", "moved_room", "moved_student"}
# Large lectures share students by the dozen, and find their times only if they can pass through each other.
_FRESH_START_PER_REQUEST = 3
# Once this share of the events has a time to keep, it is better not to shake them loose.
_WARM_SHARE = 0.3
_WARM_START_PER_REQUEST = 1
# However hot the start, cooling goes on until one student's clash is no longer taken on by chance.
_END_PER_REQUEST = 0.15
_STUDENT_HEAT_PER_REQUEST = 0.3


def compile_heat(instance: Instance) -> Heat:
    weights, competition = instance.settings.weights, instance.term.competition
    if competition:
        return Heat(0, _HOTTEST_PER_COMPETITION_WEIGHT * max(competition), NO_BOUND, NO_BOUND)
    domains = instance.domains
    free = [event for event in instance.events if len(domains.offered_times(event)) > 1]
    anchored = sum(any(initial.time for initial in domains.initial(event)) for event in free)
    factor = _WARM_START_PER_REQUEST if anchored > _WARM_SHARE * len(free) else _FRESH_START_PER_REQUEST
    return Heat(
        coldest_start=factor * weights.preferred_request if instance.demand.requests else 0,
        hottest_start=max(weights.model_dump(exclude=_UNYIELDING).values()),
        hottest_end=_END_PER_REQUEST * weights.preferred_request if instance.demand.requests else NO_BOUND,
        hottest_for_students=_STUDENT_HEAT_PER_REQUEST * weights.preferred_request,
    )
