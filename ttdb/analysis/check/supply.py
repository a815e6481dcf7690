"""Professors and rooms that are asked for more than they can give."""

import calendar
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ttdb.analysis.check.choices import Choice
from ttdb.analysis.check.crowding import Shortage, find_shortages
from ttdb.analysis.check.findings import Finding, listed
from ttdb.analysis.check.pairs import pair_of
from ttdb.model.plurals import counted
from ttdb.model.times import clock
from ttdb.problem.instance import Instance
from ttdb.problem.relations import Slot, clash


def professors_short_of_times(instance: Instance, choices: Sequence[Choice]) -> Iterator[Finding]:
    kept_apart = {
        (constraint.first, constraint.second)
        for constraint in instance.pair_constraints
        if constraint.rule == "professor"
    }
    # A professor is counted as a pool of one room. Of classes that may be held at once, one is counted.
    taught: dict[str, list[Choice]] = defaultdict(list)
    for choice in choices:
        for code in choice.event.professors:
            if all(pair_of(choice.event.index, other.event.index) in kept_apart for other in taught[code]):
                taught[code].append(choice._replace(rooms=1))
    for code, own in sorted(taught.items()):
        for shortage in () if _fit_at_first_try(own) else find_shortages(own, instance.calendar):
            events = [choice.event for choice in shortage.choices]
            yield Finding(
                "professor_shortage",
                f"{instance.term.professors[code].name or code} has {len(events)} meetings, and free times "
                f"for at most {len(events) - shortage.left_out} of them: {listed(events, 20)}.",
            )


def _fit_at_first_try(choices: Sequence[Choice]) -> bool:
    """Spares nearly every professor the count."""
    taken: list[Slot] = []
    for choice in sorted(choices, key=lambda choice: len(choice.slots)):
        free = next((slot for slot in choice.slots if not any(clash(slot, other) for other in taken)), None)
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


def rooms_short_of_hours(instance: Instance, choices: Sequence[Choice]) -> Iterator[Finding]:
    closures = {
        number: hard
        for number, key in enumerate(sorted(instance.term.rooms))
        if (
            hard := [
                preference
                for preference in instance.preferences.of("room", str(key))
                if preference.is_hard and preference.windows
            ]
        )
    }
    seated = [choice for choice in choices if choice.rooms]
    for shortage in find_shortages(seated, instance.calendar, closures):
        events = [choice.event for choice in shortage.choices]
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
    slots = [choice.slots for choice in shortage.choices]
    if len(shortage.moments) == 1:
        start = max(slot.start for own in slots for slot in own)
        when = f"on {calendar.day_name[shortage.moments[0].day]} at {clock(start)}"
    else:
        minutes = sum(min((s.end - s.start) * s.days.bit_count() for s in own) for own in slots)
        when = f"for {counted(round(minutes / 60), 'hour')} a week"
    is_all_term = all(choice.event.span == instance.calendar.term for choice in shortage.choices)
    return when if is_all_term else f"{when} (in the week of {shortage.monday})"
