"""Why a meeting is unplaced or a request is unmet, in a registrar's words."""

from collections import Counter
from collections.abc import Iterator
from heapq import nsmallest

from ttdb.model.keys import RequestKey, RoomKey, SectionKey
from ttdb.scoring.events import Event
from ttdb.scoring.scenario import Scenario
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable

_NEAR_MISSES = 12


def suitable_rooms(scenario: Scenario, event: Event) -> Iterator[RoomKey]:
    options, rooms = scenario.options, scenario.term.rooms
    listed, size = options.listed_rooms(event), options.size(event)
    present = options.present_rooms(event)
    large_enough = (
        key
        for key, room in rooms.items()
        if (key in present if room.capacity is None else room.capacity >= size)
    )
    candidates = sorted(large_enough if listed is None else listed)
    return (key for key in candidates if not options.room_objections(event, key))


def why_no_time(scenario: Scenario, event: Event) -> str:
    """Empty if some time is legal for the event."""
    options = scenario.options
    if options.legal_times(event):
        return ""
    if offered := options.offered_times(event):
        return f"no legal time: {options.time_objections(event, next(iter(offered)))[0].reason}"
    if pinned := sorted({str(pin.time) for pin in options.pins(event) if pin.time}):
        return f"no legal time: it is pinned to {' and to '.join(pinned)}"
    if len(event.meetings) > 1:
        return "no legal time: its cross-listed meetings have no time in common"
    return f"no legal time: the pattern {scenario.term.meetings[event.meetings[0]].pattern} has no times"


def why_no_room(scenario: Scenario, event: Event) -> str:
    """Empty if some room suits the event. Otherwise it names the nearest miss."""
    if not event.needs_room or any(suitable_rooms(scenario, event)):
        return ""
    options, rooms = scenario.options, scenario.term.rooms
    if not rooms:
        return "no room suits it: the term has no rooms"
    pinned = [pin.room for pin in options.pins(event) if pin.room]
    size = options.size(event)

    wanted = {scenario.term.meetings[key].room_type.casefold() for key in event.seated} - {""}

    def rough_distance(key: RoomKey) -> tuple[bool, int, RoomKey]:
        room = rooms[key]
        return not wanted <= {room.type.casefold()}, abs((room.capacity or 0) - size), key

    def distance(key: RoomKey) -> tuple[bool, int]:
        return rough_distance(key)[0], len(options.room_objections(event, key))

    candidates = pinned or nsmallest(_NEAR_MISSES, options.listed_rooms(event) or rooms, key=rough_distance)
    nearest = pinned[0] if pinned else min(candidates, key=distance)
    reasons = "; ".join(objection.reason for objection in options.room_objections(event, nearest))
    return f"no room suits it. The nearest miss: {reasons}"


def why_unplaced(timetable: Timetable, event: Event) -> str:
    scenario = timetable.scenario
    if reason := why_no_time(scenario, event) or why_no_room(scenario, event):
        return reason
    times = scenario.options.legal_times(event)
    # Its own time comes first, since that is the one that the user will ask about.
    wanted = [
        anchor.time for anchor in scenario.options.anchors(event) if anchor.time in times and anchor.time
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
        for room in rooms or suitable_rooms(scenario, event):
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
    scenario, slots = students.scenario, students.timetable.slots
    events = scenario.events_of_section.get(section, ())
    if any(event.index not in slots for event in events):
        return "not placed"
    if students.head_counts[section] >= scenario.demand.seats[section]:
        return "full"
    for event in events:
        for wish in students.broken_group_wishes(request.student, event):
            if wish.is_hard:
                return f"held when {wish.who} is not free"
        for other in students.weeks.get(request.student, ()):
            if other.request != request and students.collide(
                event, slots[event.index], other.event, other.slot
            ):
                return f"in conflict with {other.request.course}"
    return ""


def why_unmet(students: Students, request: RequestKey) -> str:
    demand = students.scenario.demand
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
