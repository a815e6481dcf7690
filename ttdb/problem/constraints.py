"""Rules between events: those that professors and courses imply, and those of the `rules` table."""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.rules import GROUP_RULES, Rule
from ttdb.model.schedule import Placement, Template
from ttdb.model.term import Term
from ttdb.model.times import start_of_week
from ttdb.problem.distances import Distances
from ttdb.problem.events import Event, events_by_section, find_events, source_place
from ttdb.problem.relations import clash, make_slot, pair_holds

# The kind that binds two events which are taught together: they overlap only in one room, which they share.
TAUGHT_TOGETHER = "SameAttendeesOrRoom"
ROOM_KINDS = ("SameRoom", "DifferentRoom")


class PairConstraint(NamedTuple):
    """A rule on two events, given by their indexes."""

    first: int
    second: int
    kind: str
    minutes: int
    # None: required.
    cost: int | None
    # The kind of conflict that breaking it is, and what to tell the user.
    rule: str
    reason: str


class GroupConstraint(NamedTuple):
    """A rule on the days of several events. It costs `scale * (weight * excess // divisor)`."""

    events: tuple[int, ...]
    rule: Rule
    scale: int
    weight: int
    divisor: int


def implied_constraints(term: Term, events: list[Event]) -> list[PairConstraint]:
    """A professor is in one place, and a student can attend every part of a course."""
    if term.competition:
        return []
    constraints = []
    taught = grouped((professor, event.index) for event in events for professor in event.professors)
    for professor, indexes in taught.items():
        reason = f"{term.professors[professor].name or professor} teaches both"
        constraints += [
            PairConstraint(a, b, "SameAttendees", 0, None, "professor", reason)
            for a, b in combinations(indexes, 2)
        ]
    of_section = events_by_section(events)
    pairs = {
        (min(a.index, b.index), max(a.index, b.index))
        for one, other in _sections_taken_together(term)
        for a, b in product(of_section.get(one, ()), of_section.get(other, ()))
        if a is not b
    }
    reason = "students of the course attend both"
    return constraints + [
        PairConstraint(a, b, "NotOverlap", 0, None, "course", reason) for a, b in sorted(pairs)
    ]


def common_time_constraints(term: Term, events: list[Event]) -> list[PairConstraint]:
    """A section's rows that were loaded with one weekly time, as for two rooms or professors, keep one."""
    alike = grouped(
        ((key.section_key, time), event.index)
        for event in events
        for key in event.meetings
        if (time := term.meetings[key].time) and not term.competition
    )
    pairs = {pair for indexes in alike.values() for pair in combinations(sorted(set(indexes)), 2)}
    reason = "they are one section, with one weekly time"
    return [
        PairConstraint(a, b, kind, 0, None, "course", reason)
        for a, b in sorted(pairs)
        for kind in ("SameStart", "SameDays")
    ]


def _sections_taken_together(term: Term) -> Iterator[tuple[SectionKey, SectionKey]]:
    offered: dict[tuple[str, str], dict[str, list[SectionKey]]] = {}
    for key, section in term.sections.items():
        components = offered.setdefault((key.course, section.configuration), {})
        components.setdefault(section.component, []).append(key)
        line = [key]
        while (parent := term.sections[line[-1]].parent) and SectionKey(key.course, parent) not in line:
            line.append(SectionKey(key.course, parent))
        yield from ((key, ancestor) for ancestor in line)
    for components in offered.values():
        for ones, others in combinations(components.values(), 2):
            if len(ones) == 1 or len(others) == 1:
                yield from product(ones, others)


def split_exempt(
    term: Term, events: list[Event], constraints: list[PairConstraint], template: Template | None
) -> tuple[list[PairConstraint], list[PairConstraint]]:
    """The constraints that bind, and those that the loaded schedule or the template shows are not meant.

    Two events that only lacked the time to walk are still kept from overlapping. Two that were loaded
    overlapping in one room are taught together, and may not overlap in two. So are two that have no room
    yet, if the template shows it.
    """
    loaded = {key: Placement(m.time, m.room) for key, m in term.meetings.items() if m.time}
    overlaps = _broken_pairs(term, events, constraints, loaded)
    places = {event.index: source_place(term, event) for event in events if overlaps}
    rooms = {index: place.room for index, place in places.items() if place and place.room}
    together = {
        (a, b) for (a, b), found in overlaps.items() if found and a in rooms and rooms[a] == rooms.get(b)
    }
    if template:
        old_events = find_events(template.term)
        old_constraints = implied_constraints(template.term, old_events)
        event_of = {key: event.index for event in events for key in event.meetings}
        now = {old: event_of[new] for new, old in template.matches.items() if new in event_of}
        timed = {event_of[key] for key in loaded}
        roomless = {e.index for e in events if e.seated and not any(term.meetings[k].room for k in e.seated)}
        old_places = template.schedule.placements
        broken = _broken_pairs(template.term, old_events, old_constraints, old_places)
        for (first, second), overlap in broken.items():
            for a, b in product(old_events[first].meetings, old_events[second].meetings):
                if a not in now or b not in now:
                    continue
                pair = min(now[a], now[b]), max(now[a], now[b])
                # This year's own times say more than last year's.
                if not timed.issuperset(pair):
                    overlaps[pair] = overlaps.get(pair, False) or overlap
                room = old_places[a].room
                if overlap and room and room == old_places[b].room and roomless.issuperset(pair):
                    together.add(pair)
    binding, exempt = [], []
    for constraint in constraints:
        overlap_found = overlaps.get((constraint.first, constraint.second))
        if overlap_found is None or (not overlap_found and constraint.kind == "NotOverlap"):
            binding.append(constraint)
            continue
        exempt.append(constraint)
        if not overlap_found:
            binding.append(constraint._replace(kind="NotOverlap"))
        elif (constraint.first, constraint.second) in together:
            binding.append(constraint._replace(kind=TAUGHT_TOGETHER, reason="they are taught together"))
    return binding, exempt


def _broken_pairs(
    term: Term,
    events: list[Event],
    constraints: list[PairConstraint],
    placements: dict[MeetingKey, Placement],
) -> dict[tuple[int, int], bool]:
    """The broken pairs: True where they overlap, False where only the walk is too long."""
    calendar, distances = term.calendar(), Distances(term)
    slots = {
        event.index: make_slot(calendar, placements[key].time, event.span, placements[key].room)
        for event in events
        for key in reversed(event.meetings)
        if key in placements
    }
    broken = {}
    for pair in constraints:
        a, b = slots.get(pair.first), slots.get(pair.second)
        if a and b and not pair_holds(pair.kind, 0, a, b, distances.walk(a.room, b.room)):
            broken[pair.first, pair.second] = clash(a, b)
    return broken


def stated_rules(
    term: Term, events: list[Event], scale: int
) -> tuple[list[PairConstraint], list[GroupConstraint]]:
    """A rule holds between the meetings of different classes, or among those of its only class."""
    of_section = events_by_section(events)
    weeks = max(1, (term.end_date - start_of_week(term.start_date, term.week_start)).days // 7 + 1)
    constraints, groups = [], []
    for rule in term.rules:
        classes = [[event.index for event in of_section.get(key, ())] for key in rule.classes]
        if rule.kind in GROUP_RULES:
            members = tuple(dict.fromkeys(index for indexes in classes for index in indexes))
            weight, divisor = rule.weight or 0, 1 if rule.kind == "MaxDays" else weeks
            # ITC 2019 rounds down before it scales.
            factors = (scale, weight) if term.competition else (1, scale * weight)
            groups.append(GroupConstraint(members, rule, *factors, divisor))
            continue
        if len(classes) == 1:
            classes = [[index] for index in classes[0]]
        cost = None if rule.weight is None else rule.weight * scale
        minutes = rule.arguments[0] if rule.arguments else 0
        reason = f"the rule {rule} binds them"
        constraints += [
            PairConstraint(a, b, rule.kind, minutes, cost, "rules", reason)
            for ones, others in (pairwise(classes) if rule.kind == "BackToBack" else combinations(classes, 2))
            for a in ones
            for b in others
            if a != b
        ]
    return constraints, groups
