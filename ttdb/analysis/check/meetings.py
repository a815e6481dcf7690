"""What is wrong with one meeting, whatever the others do."""

from collections.abc import Hashable, Iterable, Iterator

from ttdb.analysis.check.domains import EventDomain
from ttdb.analysis.check.findings import Finding, listed
from ttdb.model.plurals import counted
from ttdb.model.term import NO_PIN, NO_ROOM, Term
from ttdb.model.times import date_list
from ttdb.problem.instance import Instance
from ttdb.scoring.reasons import why_no_room, why_no_time


def without_a_place(instance: Instance, domains: Iterable[EventDomain]) -> Iterator[Finding]:
    # Finding the nearest miss tries every room, and one slip in the list of rooms can fail every class.
    misses: dict[Hashable, str] = {}
    of_all = instance.domains
    for domain in domains:
        event = domain.event
        if not domain.times:
            yield Finding("no_time", f"{event} has {why_no_time(instance, event)}.")
        if event.needs_room and not domain.rooms:
            needs = of_all.room_requirements(event), frozenset(of_all.present_rooms(event))
            if needs not in misses:
                misses[needs] = why_no_room(instance, event)
            yield Finding("no_room", f"{event}: {misses[needs]}.")
        if domain.is_shut_out:
            when = domain.times[0] if len(domain.times) == 1 else f"all its {len(domain.times)} times"
            rooms = listed(of_all.room_sets.members(domain.rooms))
            why = f"every room that it may use ({rooms}) is closed or taken at {when}"
            yield Finding("no_time", f"{event}: {why}.")


def without_a_date(instance: Instance, domains: Iterable[EventDomain]) -> Iterator[Finding]:
    """Meetings that never take place: at the time that they have, or else at any that they may take."""
    term, calendar = instance.term, instance.calendar
    for domain in domains:
        for key in domain.event.meetings:
            meeting = term.meetings[key]
            span, held = term.span(meeting), term.pins.get(key, NO_PIN).time or meeting.time
            times = (held,) if held else domain.times
            if not times or any(calendar.dates(time, span) for time in times):
                continue
            if lost := calendar.listed(calendar.weekdays(times[0], span)):
                why = f"on {date_list(lost)} there is a holiday, or another weekday's classes"
            else:
                why = f"no such day falls within its dates, {span.first} to {span.last}"
            when = times[0] if len(times) == 1 else f"any of its {len(times)} times, such as {times[0]}"
            yield Finding("no_date", f"{key} never meets at {when}: {why}.")


def empty_pins(term: Term) -> Iterator[Finding]:
    for key, meeting in sorted(term.meetings.items()):
        made, missing = term.pins.get(key, NO_PIN), []
        if meeting.pin in ("time", "both") and not (meeting.time or made.time):
            missing.append("time")
        needs_room = meeting.room_type != NO_ROOM
        # Of a meeting that needs no room, `both` can only mean its time.
        wants_room = meeting.pin == "room" or (meeting.pin == "both" and needs_room)
        if wants_room and not (meeting.room or made.room):
            missing.append("room")
        if missing:
            yield Finding("empty_pin", f"{key} has the pin '{meeting.pin}', but no {' or '.join(missing)}.")


def to_be_arranged(instance: Instance) -> Iterator[Finding]:
    if keys := sorted(instance.term.meetings.keys() - instance.event_of.keys()):
        count = counted(len(keys), "meeting")
        yield Finding("to_be_arranged", f"{count} with no time and no pattern: {listed(keys, 4)}.")
