"""Scores a schedule: every broken rule and every cost, by name."""

from collections import Counter
from collections.abc import Iterator

from ttdb.model.conflicts import Conflict, Level
from ttdb.model.schedule import Schedule, Score
from ttdb.model.times import DAY_LETTERS, clock
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance, periods
from ttdb.scoring.policies import policy_conflicts
from ttdb.scoring.reasons import why_unmet, why_unplaced
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable
from ttdb.scoring.tolerance import judged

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
    "unusual_building": "soft",
    "unusual_room": "soft",
    "time_shift": "soft",
    "day_balance": "soft",
    "week_spread": "soft",
    "crowded_periods": "soft",
    "even_sections": "soft",
    "max_classes": "soft",
    "rules": "soft",
    "cohort_clash": "soft",
    "policies": "soft",
    "student_gaps": "soft",
    "excused_overlap": "soft",
    "changed_time": "soft",
    "changed_room": "soft",
    "changed_section": "soft",
    "moved_time": "soft",
    "moved_room": "soft",
    "moved_student": "soft",
}
# The costs that nobody asked for. They choose among places, and are no reason to leave a loaded one.
HOUSEKEEPING = {
    *("home_distance", "empty_seats", "unusual_building", "unusual_room", "time_shift"),
    *("day_balance", "week_spread", "crowded_periods", "even_sections"),
}


def score(instance: Instance, schedule: Schedule, *, tolerate: bool = False) -> Score:
    """`tolerate` says that the source's own conflicts in the schedule are those that no move could mend."""
    timetable = Timetable(instance, schedule)
    students = Students(timetable)
    result = Score(meetings=len(instance.event_of), requests=len(instance.demand.requests))
    found: list[Conflict] = []
    for event in instance.events:
        if missing := [key for key in event.meetings if key not in schedule.placements]:
            reason = why_unplaced(timetable, event)
            result.unplaced.update(dict.fromkeys(missing, reason))
            cost = len(missing) * instance.settings.weights.unplaced
            found.append(Conflict("medium", "unplaced", cost, f"{event}: {reason}", reason, event.meetings))
        if event.index in timetable.placements:
            found += _own_conflicts(timetable, event)
    found += [*timetable.between_events(), *students.conflicts()]
    if not instance.term.competition:
        found += _load_costs(timetable)
        found += policy_conflicts(timetable, instance.quotas)

    result.placed = result.meetings - len(result.unplaced)
    kept = (conflict for conflict in found if conflict.cost or conflict.level == "hard")
    result.violations = [judged(timetable, conflict, tolerate=tolerate) for conflict in kept]
    result.hard = sum(conflict.level == "hard" for conflict in result.violations)
    result.breakdown = dict.fromkeys(COST_LEVELS, 0)
    for conflict in found:
        if conflict.level != "hard":
            result.breakdown[conflict.kind] += conflict.cost
    result.unmet = {request: why_unmet(students, request) for request in students.unmet}
    return result


def _own_conflicts(timetable: Timetable, event: Event) -> Iterator[Conflict]:
    domains, placements = timetable.instance.domains, timetable.schedule.placements
    placement = time, room = timetable.placements[event.index]
    yield from domains.time_conflicts(event, time)
    if room:
        yield from domains.room_conflicts(event, room)
        yield from domains.closures(event, time, room)
    elif event.needs_room:
        yield event.conflict("room_missing", "it has no room")
    if any(
        placements[key].time != time or (key in event.seated and placements[key].room != room)
        for key in event.meetings
        if key in placements
    ):
        yield event.conflict("cross_list", "its meetings are not held together")
    totals: dict[str, int] = {}
    for name, cost in domains.charges(event, placement):
        totals[name] = totals.get(name, 0) + cost
    detail, rooms = f"{event} meets {placement}", (room,) if room else ()
    for name, cost in totals.items():
        if cost > 0:
            yield Conflict("soft", name, cost, detail, meetings=event.meetings, rooms=rooms)


def _load_costs(timetable: Timetable) -> Iterator[Conflict]:
    instance, weights = timetable.instance, timetable.instance.settings.weights
    loads = Counter(period for slot in timetable.slots.values() for period in periods(slot.days, slot.start))
    for (day, hour), load in sorted(loads.items()):
        detail = f"{load} classes start on {DAY_LETTERS[day]} in the hour from {clock(hour * 60)}"
        yield Conflict("soft", "crowded_periods", instance.crowding_cost(load), detail)
    for name, over in instance.overloads.items():
        professor = instance.term.professors[name]
        detail = f"{professor.name or name} teaches {over} more than the {professor.max_classes} allowed"
        yield Conflict("soft", "max_classes", over * weights.max_classes, detail, professors=(name,))
