"""Scores a schedule: every broken rule and every cost, by name."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from ttdb.model.schedule import Level, Schedule, Score, Violation
from ttdb.model.times import DAY_LETTERS, clock
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance, periods
from ttdb.problem.relations import clash, group_excess
from ttdb.scoring.reasons import why_unmet, why_unplaced
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable

COST_LEVELS: dict[str, Level] = {
    "unplaced": "medium",
    "required_request": "medium",
    "preferred_request": "medium",
    "student_clash": "medium",
    "group_time": "medium",
    "time_penalty": "soft",
    "room_penalty": "soft",
    "professor_preference": "soft",
    "class_preference": "soft",
    "group_preference": "soft",
    "breaks": "soft",
    "home_distance": "soft",
    "building_priority": "soft",
    "empty_seats": "soft",
    "day_balance": "soft",
    "week_spread": "soft",
    "crowded_periods": "soft",
    "even_sections": "soft",
    "max_classes": "soft",
    "rules": "soft",
    "changed_time": "soft",
    "changed_room": "soft",
    "changed_section": "soft",
    "moved_time": "soft",
    "moved_room": "soft",
    "moved_student": "soft",
}


def score(instance: Instance, schedule: Schedule) -> Score:
    timetable = Timetable(instance, schedule)
    students = Students(timetable)
    result = Score(meetings=len(instance.event_of), requests=len(instance.demand.requests))
    found: list[Violation] = []
    for event in instance.events:
        if missing := [key for key in event.meetings if key not in schedule.placements]:
            reason = why_unplaced(timetable, event)
            result.unplaced.update(dict.fromkeys(missing, reason))
            cost = len(missing) * instance.settings.weights.unplaced
            found.append(Violation("medium", "unplaced", cost, f"{event}: {reason}"))
        if event.index in timetable.placements:
            found += _event_violations(timetable, event)
    found += [*_room_clashes(timetable), *_broken_rules(timetable), *students.violations()]
    if not instance.term.competition:
        found += _load_costs(timetable)

    result.placed = result.meetings - len(result.unplaced)
    result.violations = [violation for violation in found if violation.cost or violation.level == "hard"]
    result.hard = sum(violation.level == "hard" for violation in found)
    result.breakdown = dict.fromkeys(COST_LEVELS, 0)
    for violation in found:
        if violation.level != "hard":
            result.breakdown[violation.rule] += violation.cost
    unmet = sorted(request for request in instance.demand.requests if request not in schedule.enrollments)
    result.unmet = {request: why_unmet(students, request) for request in unmet}
    return result


def _event_violations(timetable: Timetable, event: Event) -> Iterator[Violation]:
    domains, placements = timetable.instance.domains, timetable.schedule.placements
    placement = time, room = timetable.placements[event.index]
    objections = [tuple(objection) for objection in domains.time_objections(event, time)]
    charges = domains.time_charges(event, time, domains.offered_times(event).get(time, 0))
    if room:
        objections += domains.room_objections(event, room)
        charges += domains.room_charges(event, room)
        for preference in domains.room_time_preferences(room, time, event.span):
            if preference.is_hard:
                objections.append(("room_closed", f"{room} is closed at {time}"))
            else:
                charges.append(domains.preference_charge(preference, about_time=True))
    elif event.needs_room:
        objections.append(("room_missing", "it has no room"))
    if any(
        placements[key].time != time or (key in event.seated and placements[key].room != room)
        for key in event.meetings
        if key in placements
    ):
        objections.append(("cross_list", "its meetings are not held together"))
    for rule, reason in objections:
        yield Violation("hard", rule, 0, f"{event}: {reason}")
    totals: Counter[str] = Counter()
    for name, cost in charges:
        totals[name] += cost
    detail = f"{event} meets {placement}"
    yield from (Violation("soft", name, cost, detail) for name, cost in totals.items())


def _room_clashes(timetable: Timetable) -> Iterator[Violation]:
    for room, events in timetable.in_room.items():
        for a, b in combinations(events, 2):
            if clash(timetable.slots[a.index], timetable.slots[b.index]):
                when = timetable.placements[a.index].time
                yield Violation("hard", "room_clash", 0, f"{a} and {b} are both in {room} at {when}")


def _broken_rules(timetable: Timetable) -> Iterator[Violation]:
    events, slots, placements = timetable.instance.events, timetable.slots, timetable.placements
    for constraint in timetable.instance.pair_constraints:
        a, b = constraint.first, constraint.second
        if a in slots and b in slots and not timetable.holds(constraint, slots[a], slots[b]):
            detail = (
                f"{events[a]} meets {placements[a]} and {events[b]} {placements[b]}, but {constraint.reason}"
            )
            yield Violation(
                "hard" if constraint.cost is None else "soft", constraint.rule, constraint.cost or 0, detail
            )
    for group in timetable.instance.group_constraints:
        held = [slots[index] for index in group.events if index in slots]
        if excess := group_excess(group.rule.kind, group.rule.arguments, held):
            detail = f"{group.rule} is broken among {', '.join(map(str, group.rule.classes))}"
            cost = group.scale * (group.weight * excess // group.divisor)
            yield Violation("hard" if group.rule.weight is None else "soft", "rules", cost, detail)


def _load_costs(timetable: Timetable) -> Iterator[Violation]:
    instance, weights = timetable.instance, timetable.instance.settings.weights
    even = instance.even_period_load
    loads = Counter(period for slot in timetable.slots.values() for period in periods(slot.days, slot.start))
    for (day, hour), load in sorted(loads.items()):
        cost = weights.crowded_periods * max(0, load - even) ** 2 // even
        detail = f"{load} classes start on {DAY_LETTERS[day]} in the hour from {clock(hour * 60)}"
        yield Violation("soft", "crowded_periods", cost, detail)
    for name, over in instance.overloads.items():
        professor = instance.term.professors[name]
        detail = f"{professor.name or name} teaches {over} more than the {professor.max_classes} allowed"
        yield Violation("soft", "max_classes", over * weights.max_classes, detail)
