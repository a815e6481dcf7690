"""Constraints on pairs and on groups, listed under each event that they bind."""

from collections import Counter
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from ttdb.engine.classes.compiler.times import TimeIndex
from ttdb.engine.classes.problem import FORBIDDEN, NOTHING, ConstraintArrays, ConstraintKind
from ttdb.engine.runtime.arrays import costs, flatten, ints, offsets_of, uint8s
from ttdb.problem.constraints import ROOM_KINDS, TAUGHT_TOGETHER, GroupConstraint
from ttdb.problem.instance import Instance

_LINKS = ("SameAttendees", "NotOverlap")


class _PairEntry(NamedTuple):
    about_rooms: bool
    cost: int
    other: int
    kind: str
    minutes: int
    is_first: bool


class _GroupRow(NamedTuple):
    kind: ConstraintKind
    limit: int
    gap: int
    scale: int
    weight: int
    divisor: int


def _group_row(group: GroupConstraint) -> _GroupRow:
    rule = group.rule
    weight = NOTHING if rule.weight is None else group.weight
    return _GroupRow(
        ConstraintKind[rule.kind], rule.arguments[0], rule.arguments[-1], group.scale, weight, group.divisor
    )


def compile_constraints(instance: Instance, times: TimeIndex) -> ConstraintArrays:
    # Constraints that say the same of the same pair are added up.
    totals: Counter[tuple[int, int, str, int]] = Counter()
    held = instance.domains.held
    for constraint in instance.pair_constraints:
        # Held events are let off among themselves, and a rule about their rooms is in the others' rooms.
        in_rooms = constraint.kind in ROOM_KINDS and all(instance.events[i].seated for i in constraint[:2])
        if (constraint.first in held) + (constraint.second in held) > (not in_rooms):
            continue
        # A search keeps apart those that are taught together, unless they are held in one room.
        if constraint.kind == TAUGHT_TOGETHER:
            constraint = constraint._replace(kind="SameAttendees")
        first, second = sorted(constraint[:2]) if constraint.kind in _LINKS else constraint[:2]
        totals[first, second, constraint.kind, constraint.minutes] += (
            FORBIDDEN if constraint.cost is None else constraint.cost
        )
    links: list[list[_PairEntry]] = [[] for _ in instance.events]
    pairs: list[list[_PairEntry]] = [[] for _ in instance.events]
    slot_dates = [slot.dates for slot in times.slots]
    dates = [reduce(or_, map(slot_dates.__getitem__, numbers), 0) for numbers in times.legal_numbers]
    for (first, second, kind, minutes), total in totals.items():
        # A link is left out if its events can share no date, or if a stronger one keeps them apart.
        is_idle = kind in _LINKS and not dates[first] & dates[second]
        is_implied = kind == "NotOverlap" and totals[first, second, "SameAttendees", minutes] >= FORBIDDEN
        if total and not is_idle and not is_implied:
            lists, cost = links if kind in _LINKS else pairs, min(total, FORBIDDEN)
            lists[first].append(_PairEntry(kind in ROOM_KINDS, cost, second, kind, minutes, True))
            lists[second].append(_PairEntry(kind in ROOM_KINDS, cost, first, kind, minutes, False))
    for entries in (*links, *pairs):
        entries.sort(key=lambda entry: (entry.about_rooms, -entry.cost, entry))
    all_links = [entry for entries in links for entry in entries]
    all_pairs = [entry for entries in pairs for entry in entries]

    # A policy's quota is a group too, after those of the rules.
    groups, quotas = instance.group_constraints, instance.quotas
    members = [*(group.events for group in groups), *(quota.events for quota in quotas)]
    groups_of: list[list[int]] = [[] for _ in instance.events]
    for number, indexes in enumerate(members):
        for index in indexes:
            groups_of[index].append(number)
    samples = [_sample_dates(times, group) for group in groups] + [{} for _ in quotas]
    rows = [_group_row(group) for group in groups]
    weight = instance.settings.weights.policies
    rows += [_GroupRow(ConstraintKind.MaxShare, quota.limit, 0, 1, weight, 1) for quota in quotas]
    windows = {quota.policy.window: quota for quota in quotas}
    starts = {window: number * len(times.slots) for number, window in enumerate(windows, 1)}
    inside = [quota.covers(slot) for quota in windows.values() for slot in times.slots]
    return ConstraintArrays(
        fixed_link_offsets=offsets_of(links),
        fixed_link_other=ints(link.other for link in all_links),
        fixed_link_cost=costs(link.cost for link in all_links),
        fixed_link_walks=uint8s(link.kind == "SameAttendees" for link in all_links),
        pair_offsets=offsets_of(pairs),
        first_room_pair=offsets_of(pairs)[1:] - ints(sum(pair.about_rooms for pair in own) for own in pairs),
        pair_other=ints(pair.other for pair in all_pairs),
        pair_kind=ints(ConstraintKind[pair.kind] for pair in all_pairs),
        pair_minutes=ints(pair.minutes for pair in all_pairs),
        pair_is_first=uint8s(pair.is_first for pair in all_pairs),
        pair_cost=costs(pair.cost for pair in all_pairs),
        event_group_offsets=offsets_of(groups_of),
        event_group=flatten(groups_of),
        member_offsets=offsets_of(members),
        member=flatten(members),
        group_kind=ints(row.kind for row in rows),
        group_limit=ints(row.limit for row in rows),
        group_gap=ints(row.gap for row in rows),
        group_scale=costs(row.scale for row in rows),
        group_weight=costs(row.weight for row in rows),
        group_divisor=ints(row.divisor for row in rows),
        group_window=ints([0] * len(groups) + [starts[quota.policy.window] for quota in quotas]),
        in_window=uint8s([False] * len(times.slots) + inside),
        sample_offsets=offsets_of(samples),
        sample_date=flatten(samples),
        sample_repeats=flatten(sample.values() for sample in samples),
    )


def _sample_dates(times: TimeIndex, group: GroupConstraint) -> dict[int, int]:
    """Dates, each with how many dates it stands for."""
    numbers = [number for index in group.events for number in times.legal_numbers[index]]
    if not numbers:
        return {}
    by_date = times.falls_on[np.unique(times.date_set_of[numbers])].T
    alike: dict[bytes, list[int]] = {}
    for date in np.flatnonzero(by_date.any(axis=1)):
        alike.setdefault(by_date[date].tobytes(), []).append(int(date))
    return {dates[0]: len(dates) for dates in alike.values()}
