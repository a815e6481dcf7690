"""Decides which events a search must hold still, because they stay where they break a hard rule.

The search never breaks a rule. So an event that may break one is held at its place with its rules waived,
and every other event keeps clear of it as usual.
"""

from collections.abc import Iterator
from dataclasses import replace

from ttdb.analysis.meant import seemingly_meant
from ttdb.analysis.pins import merged
from ttdb.model.conflicts import Conflict
from ttdb.model.grouping import connected
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Pin
from ttdb.problem.events import Event, placements_of
from ttdb.problem.instance import Instance
from ttdb.scoring.reasons import suitable_rooms
from ttdb.scoring.timetable import Timetable
from ttdb.scoring.tolerance import conflicts_at, judged, parties

# The place of each held event, by its index.
Holds = dict[int, Placement]


def first_holds(instance: Instance) -> Holds:
    """Classes that can go nowhere, those that share a room, and those whose conflicts were accepted."""
    source = instance.source_places
    stuck = {index: source[index] for index in source if is_stuck(instance, instance.events[index])}
    stuck |= {index: source[index] for index in sorted(_meant_to_overlap(instance))}
    wanted = dict(_sharing_a_room(instance)) | accepted_places(instance)
    # A place that has a new conflict is not held: its class is free to move.
    while True:
        timetable = _timetable(instance, stuck | wanted)
        broken = [
            index
            for index in wanted
            for conflict in conflicts_at(timetable, instance.events[index], tolerate=index in stuck)
            if conflict.level == "hard"
        ]
        if not broken:
            return stuck | wanted
        del wanted[broken[-1]]


def outside_department(instance: Instance, department: str) -> dict[int, Placement | None]:
    """Holds for the classes of all other departments. One whose place has a new conflict is free to move."""
    timetable, lineage = Timetable(instance, instance.previous or Schedule()), instance.term.lineage
    return {
        event.index: timetable.placements.get(event.index)
        for event in instance.events
        if not any(department in lineage(code) for code in event.departments)
        and not any(each.level == "hard" for each in conflicts_at(timetable, event, tolerate=True))
    }


def is_stuck(instance: Instance, event: Event) -> bool:
    """Whether the event has no legal time or no suitable room, whatever the others do."""
    domains = instance.domains
    return not domains.legal_times(event) or (event.needs_room and not domains.suitable_rooms(event))


def foreseen_conflicts(instance: Instance) -> list[Conflict]:
    """The conflicts that any solve will tolerate, as far as that is known before a search."""
    holds = first_holds(instance)
    timetable = _timetable(instance, holds)
    own = (c for i in holds for c in timetable.conflicts(instance.events[i], holds[i]) if not c.others)
    found = dict.fromkeys([*own, *timetable.between_events()] if holds else ())
    return [each for c in found if (each := judged(timetable, c, tolerate=True)).level == "tolerated"]


def homeless(instance: Instance, schedule: Schedule) -> Holds:
    """The source's places of the events that have one there, and none in the schedule."""
    events, placed = instance.events, schedule.placements
    return {i: place for i, place in instance.source_places.items() if events[i].meetings[0] not in placed}


def send_home(instance: Instance, holds: Holds, schedule: Schedule) -> tuple[Holds, Schedule]:
    """Holds the homeless at the source's places. Whatever ttdb has put in their way loses its place."""
    sent = homeless(instance, schedule)
    holds, placements = holds | sent, schedule.placements | placements_of(instance.events, sent)
    timetable = Timetable(instance, Schedule(placements))
    evicted: list[Event] = []
    for index in sent:
        for conflict in conflicts_at(timetable, instance.events[index], tolerate=True):
            for event in parties(timetable, conflict):
                place = timetable.placements[event.index]
                if conflict.level == "tolerated":
                    holds[event.index] = place
                elif place != instance.source_places.get(event.index):
                    evicted.append(event)
    for event in evicted:
        holds.pop(event.index, None)
        for key in event.meetings:
            placements.pop(key, None)
    return holds, replace(schedule, placements=placements)


def _timetable(instance: Instance, places: Holds) -> Timetable:
    return Timetable(instance, Schedule(placements_of(instance.events, places)))


def _start(instance: Instance, event: Event) -> Pin:
    """The time and room that the event is pinned to, or else starts from."""
    starts = [Pin(each.time, each.room) for each in instance.domains.initial(event)]
    time, room = merged([*instance.domains.pins(event), *starts])
    return Pin(time, room if event.needs_room else None)


def accepted_places(instance: Instance) -> Holds:
    """The accepted places from which classes start, as far as they still have the conflict."""
    found: Holds = {}
    for acceptance in instance.term.acceptances:
        places = {
            event.index: Placement(time, room)
            for key, (time, room) in acceptance.places
            if time
            and (event := instance.event_of.get(key))
            and any(start := _start(instance, event))
            and start.time in (None, time)
            and start.room in (None, room)
        }
        timetable = _timetable(instance, places)
        conflicts = (c for i in places for c in conflicts_at(timetable, instance.events[i], tolerate=False))
        if any(conflict.accepted for conflict in conflicts):
            found |= places
    return found


def _meant_to_overlap(instance: Instance) -> Iterator[int]:
    """The events whose double booking seems meant, unless a person has moved them since."""
    source = instance.source_places
    for event in seemingly_meant(_timetable(instance, source)):
        if _start(instance, event) == Pin(*source[event.index]):
            yield event.index


def _sharing_a_room(instance: Instance) -> Iterator[tuple[int, Placement]]:
    """Places for the events that are taught together: their own times, in one room that suits them all."""
    if not instance.taught_together:
        return
    starts = dict(instance.source_places)
    for event in instance.events:
        time, room = merged([_start(instance, event), Pin(*starts.get(event.index, (None, None)))])
        if time:
            starts[event.index] = Placement(time, room)
    for group in connected(instance.taught_together):
        events = [instance.events[index] for index in group]
        rooms = {starts[index].room for index in group if index in starts}
        # A person, or the source, has parted them, or they start from nowhere.
        if len(rooms) > 1 or not starts.keys() >= set(group):
            continue
        timetable, own = _timetable(instance, starts), rooms.pop()
        suitable = set.intersection(*(set(suitable_rooms(instance, event)) for event in events))
        charges = instance.domains.room_charges
        for room in sorted(suitable, key=lambda r: (r != own, sum(c for _, c in charges(events[0], r)), r)):
            conflicts = (c for e in events for c in timetable.room_conflicts(e, starts[e.index].time, room))
            # In their own room, it is another class that gives way.
            if not any(room != own or not conflict.others for conflict in conflicts):
                starts |= {index: Placement(starts[index].time, room) for index in group}
                yield from ((index, starts[index]) for index in group)
                break
