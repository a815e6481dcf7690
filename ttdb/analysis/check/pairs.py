"""Pairs of events that cannot both be placed, and pairs that are let off a rule."""

from collections.abc import Iterator, Mapping
from itertools import product

from ttdb.analysis.check.domains import EventDomain
from ttdb.analysis.check.findings import Finding, listed
from ttdb.model.grouping import grouped
from ttdb.problem.constraints import PairConstraint
from ttdb.problem.instance import Instance
from ttdb.problem.relations import clash, pair_holds, room_clash_dates

# The indexes of two events, the lower first.
Pair = tuple[int, int]


def pair_of(one: int, other: int) -> Pair:
    return min(one, other), max(one, other)


def conflicts(instance: Instance, domains: Mapping[int, EventDomain]) -> dict[Pair, Finding]:
    found = dict(_pinned_to_one_room(instance, domains))
    for constraint in instance.pair_constraints:
        a, b = domains.get(constraint.first), domains.get(constraint.second)
        if a and b and constraint.cost is None and not _can_hold(instance, constraint, a, b):
            is_pinned = instance.domains.pins(a.event) or instance.domains.pins(b.event)
            message = f"{_described(instance, a)} and {_described(instance, b)}, but {constraint.reason}"
            if constraint.kind == "SameAttendees" and _can_hold(
                instance, constraint._replace(kind="NotOverlap"), a, b
            ):
                message += ", and there is no time to walk from one to the other"
            finding = Finding("pin_clash" if is_pinned else "rule_conflict", f"{message}.")
            found.setdefault(pair_of(constraint.first, constraint.second), finding)
    return dict(sorted(found.items()))


def _pinned_to_one_room(
    instance: Instance, domains: Mapping[int, EventDomain]
) -> Iterator[tuple[Pair, Finding]]:
    fixed = (each for each in domains.values() if each.only_room and len(each.times) == 1)
    in_room = grouped((each.only_room, each) for each in fixed if instance.domains.pins(each.event))
    for room, held in in_room.items():
        for there, setup in instance.sharing.overlapping(room).items() if room else ():
            why = "both need that room" if there == room else "the rooms share their floor"
            for a, b in product(held, in_room.get(there, ())):
                if a.event.index < b.event.index and room_clash_dates(a.slots[0], b.slots[0], setup):
                    apart = "" if clash(a.slots[0], b.slots[0]) else f", with {setup} minutes between uses"
                    message = f"{_described(instance, a)} and {_described(instance, b)}: {why}{apart}."
                    yield (a.event.index, b.event.index), Finding("pin_clash", message)


def _can_hold(instance: Instance, constraint: PairConstraint, a: EventDomain, b: EventDomain) -> bool:
    if constraint.kind == "SameRoom":
        return bool(a.rooms & b.rooms) or not (a.rooms or b.rooms)
    if constraint.kind == "DifferentRoom":
        return a.rooms != b.rooms or a.rooms.bit_count() > 1
    walk = instance.distances.walk(a.only_room, b.only_room)
    return any(
        pair_holds(constraint.kind, constraint.minutes, one, other, walk)
        for one in a.slots
        for other in b.slots
    )


def _described(instance: Instance, domain: EventDomain) -> str:
    pins = instance.domains.pins(domain.event)
    when = f"at {domain.times[0]}" if len(domain.times) == 1 else f"at one of {len(domain.times)} times"
    where = f" in {domain.only_room}" if domain.only_room else ""
    return f"{domain.event} {'is pinned' if pins else 'must meet'} {when}{where}"


def professors_pairs(instance: Instance) -> set[Pair]:
    """The pairs that are kept apart because they share a professor."""
    taught = {(pair.first, pair.second) for pair in instance.pair_constraints if pair.rule == "professor"}
    return taught - instance.taught_together


def exemptions(instance: Instance) -> Iterator[Finding]:
    term, events = instance.term, instance.events
    kept_apart = professors_pairs(instance)
    found = set()
    for constraint in instance.exempt:
        a, b = events[constraint.first], events[constraint.second]
        if constraint.rule == "course":
            found.add(Finding("exempt_course", f"{a} and {b}."))
            continue
        names = listed(term.professors[code].name or code for code in a.professors if code in b.professors)
        limit = ", which may not overlap but need no time to walk" * ((a.index, b.index) in kept_apart)
        found.add(Finding("exempt_professor", f"{names}: {a} and {b}{limit}."))
    yield from sorted(found)
