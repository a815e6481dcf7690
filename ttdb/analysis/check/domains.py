"""The times and rooms that each event may take, whatever the others do."""

from functools import cache
from typing import NamedTuple

from ttdb.model.keys import RoomKey
from ttdb.model.times import Span, Time, bits
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.relations import Slot, make_slot


class EventDomain(NamedTuple):
    event: Event
    times: tuple[Time, ...]
    # One for each time.
    slots: tuple[Slot, ...]
    # A set of `Domains.room_sets`.
    rooms: int
    # Its room, if it has exactly one to choose from.
    only_room: RoomKey | None
    # Rooms suit it, but each is closed at all of its times.
    is_shut_out: bool

    @property
    def is_placeable(self) -> bool:
        return bool(self.times) and (bool(self.rooms) or not self.event.needs_room) and not self.is_shut_out


def event_domains(instance: Instance) -> list[EventDomain]:
    of_all = instance.domains
    keys = of_all.room_sets.keys

    @cache
    def slots(times: tuple[Time, ...], span: Span) -> tuple[Slot, ...]:
        return tuple(make_slot(instance.calendar, time, span) for time in times)

    domains = []
    for event in instance.events:
        times = tuple(of_all.legal_times(event))
        rooms = of_all.suitable_rooms(event) if event.needs_room else 0
        only_room = keys[rooms.bit_length() - 1] if rooms.bit_count() == 1 else None
        is_shut_out = bool(rooms and times) and all(
            of_all.closures(event, time, keys[room]) for room in bits(rooms) for time in times
        )
        domains.append(EventDomain(event, times, slots(times, event.span), rooms, only_room, is_shut_out))
    return domains
