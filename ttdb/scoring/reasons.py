"""Why a meeting is unplaced or a request is unmet, in a registrar's words."""

from collections import Counter
from heapq import nsmallest

from ttdb.model.keys import RequestKey, RoomKey, SectionKey
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable

_NEAR_MISSES = 12


def suitable_rooms(instance: Instance, event: Event) -> list[RoomKey]:
    return instance.domains.room_sets.members(instance.domains.suitable_rooms(event))


def why_no_time(instance: Instance, event: Event) -> str:
    """Why no time is legal for the event; empty if one is."""
    domains = instance.domains
    if domains.legal_times(event):
        return ""
    if offered := domains.offered_times(event):
        return f"no legal time: {domains.time_conflicts(event, next(iter(offered)))[0].reason}"
    if pinned := sorted({str(pin.time) for pin in domains.pins(event) if pin.time}):
        return f"no legal time: it is pinned to {' and to '.join(pinned)}"
    if len(event.meetings) > 1:
        return "no legal time: its cross-listed meetings have no time in common"
    return f"no legal time: the pattern {instance.term.meetings[event.meetings[0]].pattern} has no times"


def why_no_room(instance: Instance, event: Event) -> str:
    """Why no room suits the event, with the nearest miss; empty if one does."""
    if not event.needs_room or instance.domains.suitable_rooms(event):
        return ""
    domains, rooms = instance.domains, instance.term.rooms
    if not rooms:
        return "no room suits it: the term has no rooms"
    pinned = [pin.room for pin in domains.pins(event) if pin.room]
    size = domains.size(event)

    wanted = {instance.term.meetings[key].room_type.casefold() for key in event.seated} - {""}

    def rough_distance(key: RoomKey) -> tuple[bool, int, RoomKey]:
        room = rooms[key]
        return not wanted <= {room.type.casefold()}, abs((room.capacity or 0) - size), key

    def distance(key: RoomKey) -> tuple[bool, int]:
        return rough_distance(key)[0], len(domains.room_conflicts(event, key))

    candidates = pinned or nsmallest(_NEAR_MISSES, domains.listed_rooms(event) or rooms, key=rough_distance)
    nearest = pinned[0] if pinned else min(candidates, key=distance)
    reasons = "; ".join(conflict.reason for conflict in domains.room_conflicts(event, nearest))
    if not reasons:
        _, test, offer = domains.room_offer(event)
        reasons = test(offer, nearest, rooms[nearest], False)
    return f"no room suits it. The nearest miss: {reasons}"


def why_unplaced(timetable: Timetable, event: Event) -> str:
    instance = timetable.instance
    if reason := why_no_time(instance, event) or why_no_room(instance, event):
        return reason
    times = instance.domains.legal_times(event)
    # Its own time comes first, since that is the one that the user will ask about.
    wanted = [
        initial.time for initial in instance.domains.initial(event) if initial.time in times and initial.time
    ]
    rooms, reasons = suitable_rooms(instance, event), []
    for time in dict.fromkeys([*wanted, *times]):
        if conflict := next(timetable.rule_conflicts(event, time, None), None):
            reasons.append(f"at {time}, {conflict.reason}")
            continue
        if not event.needs_room:
            return f"not placed yet, though {time} is free"
        blocked = []
        for room in rooms:
            conflict = next(timetable.room_conflicts(event, time, room), None)
            conflict = conflict or next(timetable.rule_conflicts(event, time, room), None)
            if conflict is None:
                return f"not placed yet, though {room} is free at {time}"
            blocked.append(conflict.reason)
        lead = f"none of the {len(rooms)} rooms that suit it will do: " if len(rooms) > 1 else ""
        reasons.append(f"at {time}, {lead}{blocked[0]}")
    lead = f"all its {len(times)} times are blocked" if len(times) > 1 else "its only time is blocked"
    return f"{lead}: {reasons[0]}"


def why_closed(students: Students, request: RequestKey, section: SectionKey) -> str:
    """Why the student cannot join the section as things stand; empty if they can."""
    instance, slots = students.instance, students.timetable.slots
    events = instance.events_of_section.get(section, ())
    if any(event.index not in slots for event in events):
        return "not placed"
    demand = instance.demand
    if not demand.may_join(request.student, section):
        return f"reserved for {', '.join(sorted(demand.reserved[section]))}"
    if students.head_counts[section] >= demand.seats[section]:
        return "full"
    if (pool := demand.pool_of.get(section)) and students.pool_counts[pool] >= pool.limit:
        return "full, by the limit that its cross-list shares"
    for event in events:
        for preference in students.broken_group_preferences(request.student, event):
            if preference.is_hard:
                return f"held when {preference.who} is not free"
        for other in students.weeks.get(request.student, ()):
            if other.request != request and students.collide(
                event, slots[event.index], other.event, other.slot
            ):
                return f"in conflict with {other.request.course}"
    return ""


def why_unmet(students: Students, request: RequestKey) -> str:
    demand = students.instance.demand
    if request.course not in demand.offers:
        return "the course has no sections"
    if reason := demand.ineligibility(request):
        return reason
    if not students.head_counts and not students.timetable.slots:
        return "its classes are not placed"
    reasons = []
    for components in demand.offers[request.course].values():
        for component, sections in components.items():
            whys: Counter[str] = Counter()
            for section in sections:
                whys[why_closed(students, request, section)] += 1
                if "" in whys:
                    break
            else:
                what = f"{component} section".strip()
                subject = f"every {what}" if len(sections) > 1 else f"the only {what}"
                reasons.append(f"{subject} is {' or '.join(text for text, _ in whys.most_common(3))}")
                break
    if len(reasons) == len(demand.offers[request.course]):
        return reasons[0]
    if (
        any(len(components) > 1 for components in demand.offers[request.course].values())
        and students.head_counts
    ):
        return "no combination of its open sections fits"
    return "not enrolled yet"
