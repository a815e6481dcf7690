"""How a timetable stands against the policies."""

from collections.abc import Iterable, Iterator, Mapping

from ttdb.model.conflicts import Conflict
from ttdb.model.plurals import counted, percent
from ttdb.model.times import Time
from ttdb.problem.policies import Quota
from ttdb.problem.relations import Slot
from ttdb.scoring.timetable import Timetable


def count_inside(quota: Quota, times: Mapping[int, Time | Slot]) -> int:
    return sum(quota.covers(times[index]) for index in quota.events if index in times)


def standing(quota: Quota, inside: int) -> str:
    """A sentence on how many of the department's classes are in the window, and how many may be."""
    policy, total = quota.policy, len(quota.events)
    owner = f"{quota.department}'s {counted(total, 'class', 'classes')}"
    owner = owner if quota.department else f"the {counted(total, 'class', 'classes')} with no department"
    return (
        f"{policy.name}: {policy.window} has {inside:,} of {owner} ({percent(inside, total)}), "
        f"and may have {quota.limit:,} ({policy.max_share * 100:g}%)"
    )


def policy_conflicts(timetable: Timetable, quotas: Iterable[Quota]) -> Iterator[Conflict]:
    weight = timetable.instance.settings.weights.policies
    for quota in quotas:
        if (inside := count_inside(quota, timetable.slots)) > quota.limit:
            yield Conflict("soft", "policies", (inside - quota.limit) * weight, standing(quota, inside))
