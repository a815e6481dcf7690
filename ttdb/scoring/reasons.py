"""Why a meeting is unplaced or a request is unmet, in a registrar's words."""

from collections import Counter
from collections.abc import Iterator
from heapq import nsmallest

from ttdb.model.keys import RequestKey, RoomKey, SectionKey
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable

_NEAR_MISSES = 12


def suitable_rooms(instance: Instance, event: Event) -> Iterator[RoomKey]:
    domains, rooms = instance.domains, instance.term.rooms
    listed, size = domains.listed_rooms(event), domains.size(event)
    present = domains.present_rooms(event)
    large_enough = (
        key
        for key, room in rooms.items()
        if (key in present if room.capacity is None else room.capacity >= size)
    )
    candidates = sorted(large_enough if listed is None else listed)
    return (key for key in candidates if not domains.room_objections(event, key))


def why_no_time(instance: Instance, event: Event) -> str:
    """Empty if some time is legal for the event."""
    domains = instance.domains
    if domains.legal_times(event):
        return ""
    if offered := domains.offered_times(event):
        return f"no legal time: {domains.time_objections(event, next(iter(offered)))[0].reason}"
    if pinned := sorted({str(pin.time) for pin in domains.pins(event) if pin.time}):
        return f"no legal time: it is pinned to {' and to '.join(pinned)}"
    if len(event.meetings) > 1:
        return "no legal time: its cross-listed meetings have no time in common"
    return f"no legal time: the pattern {instance.term.meetings[event.meetings[0]].pattern} has no times"


def why_no_room(instance: Instance, event: Event) -> str:
    """Empty if some room suits the event. Otherwise it names the nearest miss."""
    if not event.needs_room or any(suitable_rooms(instance, event)):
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
        return rough_distance(key)[0], len(domains.room_objections(event, key))

    candidates = pinned or nsmallest(_NEAR_MISSES, domains.listed_rooms(event) or rooms, key=rough_distance)
    nearest = pinned[0] if pinned else min(candidates, key=distance)
    reasons = "; ".join(objection.reason for objection in domains.room_objections(event, nearest))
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
    rooms: list[RoomKey] = []
    reasons = []
    for time in dict.fromkeys([*wanted, *times]):
        if obstacle := next(timetable.rule_obstacles(event, time, None), None):
            reasons.append(f"at {time}, {obstacle.reason}")
            continue
        if not event.needs_room:
            return f"not placed yet, though {time} is free"
        blocked = []
        for room in rooms or suitable_rooms(instance, event):
            obstacle = next(timetable.room_obstacles(event, time, room), None)
            obstacle = obstacle or next(timetable.rule_obstacles(event, time, room), None)
            if obstacle is None:
                return f"not placed yet, though {room} is free at {time}"
            blocked.append((room, obstacle.reason))
        rooms = [room for room, _ in blocked]
        lead = f"none of the {len(rooms)} rooms that suit it will do: " if len(rooms) > 1 else ""
        reasons.append(f"at {time}, {lead}{blocked[0][1]}")
    lead = f"all its {len(times)} times are blocked" if len(times) > 1 else "its only time is blocked"
    return f"{lead}: {reasons[0]}"


def section_objection(students: Students, request: RequestKey, section: SectionKey) -> str:
    """Why the student cannot join the section as things stand; empty if they can."""
    instance, slots = students.instance, students.timetable.slots
    events = instance.events_of_section.get(section, ())
    if any(event.index not in slots for event in events):
        return "not placed"
    if students.head_counts[section] >= instance.demand.seats[section]:
        return "full"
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
            objections: Counter[str] = Counter()
            for section in sections:
                objections[section_objection(students, request, section)] += 1
                if "" in objections:
                    break
            else:
                what = f"{component} section".strip()
                subject = f"every {what}" if len(sections) > 1 else f"the only {what}"
                reasons.append(f"{subject} is {' or '.join(text for text, _ in objections.most_common(3))}")
                break
    if len(reasons) == len(demand.offers[request.course]):
        return reasons[0]
    if (
        any(len(components) > 1 for components in demand.offers[request.course].values())
        and students.head_counts
    ):
        return "no combination of its open sections fits"
    return "not enrolled yet"
