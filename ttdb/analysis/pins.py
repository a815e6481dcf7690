"""What an event's pins are, what stands against them, and the moves that they call for."""

from collections.abc import Iterable
from typing import Literal

from ttdb.model.conflicts import Conflict
from ttdb.model.explanations import PinState
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Pin, Term
from ttdb.problem.events import Event, placements_of
from ttdb.problem.instance import Instance
from ttdb.scoring.timetable import Timetable

PinPart = Literal["time", "room"]


def pin_state(term: Term, keys: tuple[MeetingKey, ...]) -> PinState:
    made = [term.pins[key] for key in keys if key in term.pins]
    from_files = [
        part_of(Pin(meeting.time, meeting.room), None if meeting.pin == "both" else meeting.pin)
        for meeting in (term.meetings[key] for key in keys)
        if meeting.pin != ""
    ]
    return PinState(merged(made), merged(from_files))


def merged(pins: list[Pin]) -> Pin:
    return Pin(next((p.time for p in pins if p.time), None), next((p.room for p in pins if p.room), None))


def part_of(whole: Pin, only: PinPart | None) -> Pin:
    return Pin(None if only == "room" else whole.time, None if only == "time" else whole.room)


def is_fixed(instance: Instance, event: Event) -> bool:
    time, room = _pinned(instance, event)
    return bool(time and (room or not event.needs_room))


def own_reasons(instance: Instance, event: Event, place: Pin) -> list[str]:
    """Why the event cannot have the time or the room, whatever the others do."""
    return [conflict.reason for conflict in _own_conflicts(instance, event, place)]


def _own_conflicts(instance: Instance, event: Event, place: Pin) -> list[Conflict]:
    conflicts = instance.domains.time_conflicts(event, place.time) if place.time else []
    return conflicts + (instance.domains.room_conflicts(event, place.room) if place.room else [])


def why_impossible(instance: Instance, event: Event) -> list[str]:
    """Why no solve could honour the event's pins: its own rules, a closed room, or others' pins.

    What a person has accepted at that place is no reason.
    """
    term, pin = instance.term, _pinned(instance, event)
    conflicts = _own_conflicts(instance, event, pin)
    if pin.time:
        pinned = {key for key, meeting in term.meetings.items() if meeting.pin or key in term.pins}
        places = {key: _pinned(instance, instance.event_of[key]) for key in pinned & instance.event_of.keys()}
        fixed = Schedule({key: Placement(time, room) for key, (time, room) in places.items() if time})
        conflicts += [
            conflict
            for conflict in Timetable(instance, fixed).conflicts(event, Placement(pin.time, pin.room))
            if conflict.kind == "room_closed" or (conflict.others and conflict.kind != "rules")
        ]
    accepted = {
        each.kind
        for each in term.acceptances
        for key, place in each.places
        if key == event.meetings[0] and merged([pin, place]) == place
    }
    return [
        f"{conflict.reason}{', and is pinned there' if conflict.others else ''}"
        for conflict in conflicts
        if conflict.kind not in accepted
    ]


def at_pins(instance: Instance, schedule: Schedule, keys: Iterable[MeetingKey]) -> Schedule:
    """The schedule with the meetings where their pins say. What a pin leaves open stays, or is as loaded."""
    places = {}
    for event in filter(None, map(instance.event_of.get, keys)):
        now = schedule.placements.get((*event.seated, *event.meetings)[0], (None, None))
        time, room = merged([_pinned(instance, event), Pin(*now), instance.domains.loaded(event)])
        if time:
            places[event.index] = Placement(time, room)
    return Schedule(schedule.placements | placements_of(instance.events, places))


def moves_to_pins(
    instance: Instance, schedule: Schedule, keys: Iterable[MeetingKey]
) -> dict[MeetingKey, Placement]:
    """The places of those of the meetings that are not where their pins say."""
    moves = {}
    for event in filter(None, map(instance.event_of.get, keys)):
        time, room = _pinned(instance, event)
        now = schedule.placements.get((*event.seated, *event.meetings)[0])
        time = time or (now.time if now else None)
        if time and not (now and time == now.time and room in (None, now.room)):
            moves[event.meetings[0]] = Placement(time, room)
    return moves


def _pinned(instance: Instance, event: Event) -> Pin:
    return merged(instance.domains.pins(event))
