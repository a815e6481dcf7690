"""What the weights say about the temperatures at which a term should be annealed."""

from collections import Counter

from ttdb.engine.classes.problem import NO_BOUND, TemperatureBounds
from ttdb.engine.parameters import PARAMS
from ttdb.problem.instance import Instance

# Annealing is never so hot that these give way lightly.
_UNYIELDING = {"unplaced", "moved_time", "moved_room", "moved_student", "policies"}
# Rules that hold a class at its time. SameRoom does not, and melting it would only waste the budget.
_BINDING = {"SameStart", "SameTime", "SameDays", "SameWeeks", "Overlap"}


def compile_temperature_bounds(instance: Instance) -> TemperatureBounds:
    weights, competition = instance.settings.weights, instance.term.competition
    if competition:
        return TemperatureBounds(
            coldest_start=0,
            hottest_start=PARAMS.competition_start * max(competition),
            melting_point=_melting_point(instance),
            is_fresh=False,
            hottest_end=NO_BOUND,
            hottest_for_students=NO_BOUND,
        )
    domains = instance.domains
    free = [event for event in instance.events if len(domains.offered_times(event)) > 1]
    with_initial = sum(any(initial.time for initial in domains.initial(event)) for event in free)
    is_warm = with_initial > PARAMS.warm_share * len(free)
    hottest = max(weights.model_dump(exclude=_UNYIELDING).values())
    factor = PARAMS.warm_start if is_warm else PARAMS.fresh_start
    return TemperatureBounds(
        coldest_start=factor * weights.preferred_request if instance.demand.requests else 0,
        hottest_start=hottest,
        melting_point=0 if is_warm else min(hottest, _melting_point(instance)),
        is_fresh=bool(instance.demand.requests) and not is_warm,
        hottest_end=PARAMS.max_end * weights.preferred_request if instance.demand.requests else NO_BOUND,
        hottest_for_students=PARAMS.max_student_temperature * weights.preferred_request,
    )


def _melting_point(instance: Instance) -> float:
    bonds: Counter[int] = Counter()
    for pair in instance.pair_constraints:
        if pair.cost and pair.kind in _BINDING:
            bonds[pair.first] += pair.cost
            bonds[pair.second] += pair.cost
    return max(bonds.values(), default=0) / PARAMS.bonds_over_melting
