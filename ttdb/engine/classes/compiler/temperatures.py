"""What the weights say about the temperatures at which a term should be annealed."""

from ttdb.engine.classes.problem import NO_BOUND, TemperatureBounds
from ttdb.engine.parameters import PARAMS
from ttdb.problem.instance import Instance

# Annealing is never so hot that these give way lightly.
_UNYIELDING = {"unplaced", "moved_time", "moved_room", "moved_student", "policies"}


def compile_temperature_bounds(instance: Instance) -> TemperatureBounds:
    weights, competition = instance.settings.weights, instance.term.competition
    if competition:
        return TemperatureBounds(0, PARAMS.competition_start * max(competition), NO_BOUND, NO_BOUND)
    domains = instance.domains
    free = [event for event in instance.events if len(domains.offered_times(event)) > 1]
    with_initial = sum(any(initial.time for initial in domains.initial(event)) for event in free)
    factor = PARAMS.warm_start if with_initial > PARAMS.warm_share * len(free) else PARAMS.fresh_start
    return TemperatureBounds(
        coldest_start=factor * weights.preferred_request if instance.demand.requests else 0,
        hottest_start=max(weights.model_dump(exclude=_UNYIELDING).values()),
        hottest_end=PARAMS.max_end * weights.preferred_request if instance.demand.requests else NO_BOUND,
        hottest_for_students=PARAMS.max_student_temperature * weights.preferred_request,
    )
