"""Professors and rooms that are asked for more than they can give."""

import calendar
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ttdb.analysis.check.crowding import Shortage, find_shortages
from ttdb.analysis.check.domains import EventDomain
from ttdb.analysis.check.findings import Finding, listed
from ttdb.analysis.check.pairs import pair_of, professors_pairs
from ttdb.model.grouping import grouped
from ttdb.model.plurals import counted
from ttdb.model.times import clock
from ttdb.problem.instance import Instance
from ttdb.problem.relations import Slot, clash


def professors_short_of_times(instance: Instance, domains: Sequence[EventDomain]) -> Iterator[Finding]:
    kept_apart = professors_pairs(instance)
    # A professor is counted as a pool of one room. Of classes that may be held at once, one is counted.
    taught: dict[str, list[EventDomain]] = defaultdict(list)
    for domain in domains:
        for code in domain.event.professors:
            if all(pair_of(domain.event.index, other.event.index) in kept_apart for other in taught[code]):
                taught[code].append(domain._replace(rooms=1))
    for code, own in sorted(taught.items()):
        for shortage in () if _fit_at_first_try(own) else find_shortages(own, instance.calendar):
            events = [domain.event for domain in shortage.domains]
            yield Finding(
                "professor_shortage",
                f"{instance.term.professors[code].name or code} has {len(events)} meetings, and free times "
                f"for at most {len(events) - shortage.left_out} of them: {listed(events, 20)}.",
            )


def _fit_at_first_try(domains: Sequence[EventDomain]) -> bool:
    """Spares nearly every professor the count."""
    taken: list[Slot] = []
    for domain in sorted(domains, key=lambda domain: len(domain.slots)):
        free = next((slot for slot in domain.slots if not any(clash(slot, other) for other in taken)), None)
        if free is None:
            return False
        taken.append(free)
    return True


def professors_over_their_load(instance: Instance) -> Iterator[Finding]:
    for code, over in instance.overloads.items():
        professor = instance.term.professors[code]
        limit = professor.max_classes or 0
        yield Finding(
            "max_classes", f"{professor.name or code} teaches {limit + over}, with a limit of {limit}."
        )


def rooms_short_of_hours(instance: Instance, domains: Sequence[EventDomain]) -> Iterator[Finding]:
    closures = grouped(
        (number, preference)
        for number, key in enumerate(instance.domains.room_sets.keys)
        for preference in instance.preferences.of("room", str(key))
        if preference.is_hard and preference.windows
    )
    seated = [domain for domain in domains if domain.rooms]
    for shortage in find_shortages(seated, instance.calendar, closures):
        events = [domain.event for domain in shortage.domains]
        yield Finding(
            "room_shortage",
            f"{len(events):,} meetings need {_rooms(instance, shortage)} {_when(instance, shortage)}, "
            f"and at most {len(events) - shortage.left_out:,} of them fit: {listed(events)}.",
        )


def _rooms(instance: Instance, shortage: Shortage) -> str:
    keys = instance.domains.room_sets.members(shortage.pool)
    if len(keys) == 1:
        return str(keys[0])
    rooms = [instance.term.rooms[key] for key in keys]
    types, seats = {room.type for room in rooms}, min(room.capacity or 0 for room in rooms)
    kind = f" of the type {rooms[0].type}" if len(types) == 1 and rooms[0].type else ""
    size = f" with {seats} seats or more" if seats else ""
    return f"one of {len(keys):,} rooms{kind}{size} ({listed(keys, 4)})"


def _when(instance: Instance, shortage: Shortage) -> str:
    slots = [domain.slots for domain in shortage.domains]
    if len(shortage.moments) == 1:
        start = max(slot.start for own in slots for slot in own)
        when = f"on {calendar.day_name[shortage.moments[0].day]} at {clock(start)}"
    else:
        minutes = sum(min((s.end - s.start) * s.days.bit_count() for s in own) for own in slots)
        when = f"for {counted(round(minutes / 60), 'hour')} a week"
    is_all_term = all(domain.event.span == instance.calendar.term for domain in shortage.domains)
    return when if is_all_term else f"{when} (in the week of {shortage.monday})"
