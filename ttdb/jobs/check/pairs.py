"""Pairs of events that cannot both be placed, and pairs that are let off a rule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations

from ttdb.jobs.check.choices import Choice
from ttdb.jobs.check.findings import Finding, listed
from ttdb.scoring import Scenario
from ttdb.scoring.relations import clash, pair_holds
from ttdb.scoring.ties import Tie

# The indexes of two events, the lower first.
Pair = tuple[int, int]


def pair_of(one: int, other: int) -> Pair:
    return min(one, other), max(one, other)


def conflicts(scenario: Scenario, choices: Mapping[int, Choice]) -> dict[Pair, Finding]:
    found = dict(_pinned_to_one_room(scenario, choices))
    for tie in scenario.ties:
        a, b = choices.get(tie.first), choices.get(tie.second)
        if a and b and tie.cost is None and not _can_hold(scenario, tie, a, b):
            is_pinned = scenario.options.pins(a.event) or scenario.options.pins(b.event)
            message = f"{_described(scenario, a)} and {_described(scenario, b)}, but {tie.reason}"
            if tie.kind == "SameAttendees" and _can_hold(scenario, tie._replace(kind="NotOverlap"), a, b):
                message += ", and there is no time to walk from one to the other"
            finding = Finding("pin_clash" if is_pinned else "rule_conflict", f"{message}.")
            found.setdefault(pair_of(tie.first, tie.second), finding)
    return dict(sorted(found.items()))


def _pinned_to_one_room(scenario: Scenario, choices: Mapping[int, Choice]) -> Iterator[tuple[Pair, Finding]]:
    in_room = defaultdict(list)
    for choice in choices.values():
        if choice.only_room and len(choice.times) == 1 and scenario.options.pins(choice.event):
            in_room[choice.only_room].append(choice)
    for held in in_room.values():
        for a, b in combinations(held, 2):
            if clash(a.slots[0], b.slots[0]):
                message = f"{_described(scenario, a)} and {_described(scenario, b)}: both need that room."
                yield pair_of(a.event.index, b.event.index), Finding("pin_clash", message)


def _can_hold(scenario: Scenario, tie: Tie, a: Choice, b: Choice) -> bool:
    if tie.kind == "SameRoom":
        return bool(a.rooms & b.rooms) or not (a.rooms or b.rooms)
    if tie.kind == "DifferentRoom":
        return a.rooms != b.rooms or a.rooms.bit_count() > 1
    walk = scenario.distances.walk(a.only_room, b.only_room)
    return any(pair_holds(tie.kind, tie.minutes, one, other, walk) for one in a.slots for other in b.slots)


def _described(scenario: Scenario, choice: Choice) -> str:
    pins = scenario.options.pins(choice.event)
    when = f"at {choice.times[0]}" if len(choice.times) == 1 else f"at one of {len(choice.times)} times"
    where = f" in {choice.only_room}" if choice.only_room else ""
    return f"{choice.event} {'is pinned' if pins else 'must meet'} {when}{where}"


def exemptions(scenario: Scenario) -> Iterator[Finding]:
    term, events = scenario.term, scenario.events
    kept_apart = {(tie.first, tie.second) for tie in scenario.ties if tie.rule == "professor"}
    found = set()
    for tie in scenario.exempt:
        a, b = events[tie.first], events[tie.second]
        if tie.rule == "course":
            found.add(Finding("exempt_course", f"{a} and {b}."))
            continue
        names = listed(term.professors[code].name or code for code in a.professors if code in b.professors)
        limit = ", which may not overlap but need no time to walk" * ((a.index, b.index) in kept_apart)
        found.add(Finding("exempt_professor", f"{names}: {a} and {b}{limit}."))
    yield from sorted(found)
