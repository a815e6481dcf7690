"""The times and rooms that each event may take, whatever the others do."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from ttdb.model.keys import RoomKey
from ttdb.model.term import Room, Term
from ttdb.model.times import Span, Time, bits
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.preferences import PreferenceSet
from ttdb.problem.relations import Slot, make_slot


class Choice(NamedTuple):
    event: Event
    times: tuple[Time, ...]
    # One for each time.
    slots: tuple[Slot, ...]
    # Bit n stands for the nth room in sorted order, so sets of thousands of rooms are cheap to compare.
    rooms: int
    # Its room, if it has exactly one to choose from.
    only_room: RoomKey | None
    # Rooms suit it, but each is closed at all of its times.
    is_shut_out: bool

    @property
    def is_placeable(self) -> bool:
        return bool(self.times) and (bool(self.rooms) or not self.event.needs_room) and not self.is_shut_out


def find_choices(instance: Instance) -> list[Choice]:
    finder, domains = _RoomFinder(instance), instance.domains

    @cache
    def slots(times: tuple[Time, ...], span: Span) -> tuple[Slot, ...]:
        return tuple(make_slot(instance.calendar, time, span) for time in times)

    choices = []
    for event in instance.events:
        times = tuple(domains.legal_times(event))
        rooms = finder.suitable(event) if event.needs_room else 0
        only_room = finder.keys[rooms.bit_length() - 1] if rooms.bit_count() == 1 else None
        is_shut_out = bool(rooms and times) and all(
            any(
                preference.is_hard
                for preference in domains.room_time_preferences(finder.keys[room], time, event.span)
            )
            for room in bits(rooms)
            for time in times
        )
        choices.append(Choice(event, times, slots(times, event.span), rooms, only_room, is_shut_out))
    return choices


def room_keys(term: Term, rooms: int) -> list[RoomKey]:
    keys = sorted(term.rooms)
    return [keys[number] for number in bits(rooms)]


class _RoomFinder:
    """Gives what `scoring.reasons.suitable_rooms` gives, without trying every room for every event."""

    def __init__(self, instance: Instance) -> None:
        self._term, self._domains = instance.term, instance.domains
        self.keys = sorted(self._term.rooms)
        self._bit = {key: 1 << number for number, key in enumerate(self.keys)}
        self._kept_for: Counter[str] = Counter()
        for key, room in self._term.rooms.items():
            self._kept_for[room.department] |= self._bit[key]
        self._known: dict[tuple[str, object], int] = {}

    def suitable(self, event: Event) -> int:
        domains = self._domains
        listed, present = domains.listed_rooms(event), domains.present_rooms(event)
        if any(pin.room for pin in domains.pins(event)):
            return self._tried(event, present)
        rooms = self._fitting(event) if listed is None else sum(self._bit.get(key, 0) for key in listed)
        for preference in domains.preferences(event):
            if preference.is_hard and preference.places:
                rooms &= self._allowed_by(preference)
        return rooms | self._tried(event, present)

    def _tried(self, event: Event, keys: Iterable[RoomKey]) -> int:
        return sum(self._bit[key] for key in keys if not self._domains.room_objections(event, key))

    def _fitting(self, event: Event) -> int:
        size = self._domains.size(event)
        rooms = self._where("size", size, lambda _, room: room.capacity is not None and room.capacity >= size)
        for key in event.seated:
            meeting = self._term.meetings[key]
            rooms &= self._equipped(meeting.room_type.casefold(), meeting.features)
        for department in event.departments:
            rooms &= self._open_to(department)
        return rooms

    def _equipped(self, kind: str, features: frozenset[str]) -> int:
        return self._where(
            "equipment",
            (kind, features),
            lambda _, room: kind in ("", room.type.casefold()) and features <= room.features,
        )

    def _open_to(self, department: str) -> int:
        return sum(self._kept_for[owner] for owner in ("", *self._term.lineage(department)))

    def _allowed_by(self, preference: PreferenceSet) -> int:
        return self._where("preference", preference, lambda key, room: not preference.broken_in(key, room))

    def _where(self, topic: str, value: object, suits: Callable[[RoomKey, Room], bool]) -> int:
        if (topic, value) not in self._known:
            rooms = self._term.rooms.items()
            self._known[topic, value] = sum(self._bit[key] for key, room in rooms if suits(key, room))
        return self._known[topic, value]
