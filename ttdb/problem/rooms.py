"""What an event may require of a room. Each test says how a room fails it, or gives nothing."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Template
from ttdb.model.term import Room, Term
from ttdb.model.times import bits
from ttdb.problem.habits import GUESSED_TYPES, Habits
from ttdb.problem.initial import initial_placements
from ttdb.problem.preferences import PreferenceSet


class RoomRequirement(NamedTuple):
    """A test and its argument. Equal requirements pass the same rooms."""

    kind: str
    # The last argument says whether the event is in the room already, which answers for what isn't known.
    test: Callable[[Any, RoomKey, Room, bool], str]
    wanted: Hashable


class RoomOffer(NamedTuple):
    """What decides whether ttdb hands a room to an event."""

    habits: Habits
    # None for an event that has no loaded room to stay in: any room is better than none.
    subjects: frozenset[str] | None = None
    # Its loaded room, if that is too small only for its limit, which is no reason to take just any other.
    outgrown: RoomKey | None = None


def on_offer(wanted: RoomOffer, key: RoomKey, room: Room, is_there: bool) -> str:
    if is_there:
        return ""
    if room.unlisted:
        return f"{key} is not in the list of rooms"
    habits, subjects, outgrown = wanted
    if subjects is None:
        return ""
    if habits.is_fitted_for_others(subjects, key):
        return f"{key} is fitted out for another subject"
    if outgrown is None:
        return ""
    if habits.is_foreign(subjects, key):
        if owner := habits.owner(key):
            return f"only {owner} uses {key}"
        if room.capacity_inferred:
            return f"the capacity of {key} is only a guess, and its subject doesn't use it"
        if habits.owner(outgrown) and key.building != outgrown.building:
            return f"{outgrown} is its subject's own room, and its subject doesn't use {key}"
    # Of equipment that it shares, it can't be told whose it is. Next door, it is at least within reach.
    is_far = key.building != outgrown.building
    return equipped(habits.equipment(outgrown, shared=is_far), key, room, is_there)


def pinned(wanted: RoomKey, key: RoomKey, room: Room, is_there: bool) -> str:
    return f"it is pinned to {wanted}" if key != wanted else ""


def preferred(wanted: PreferenceSet, key: RoomKey, room: Room, is_there: bool) -> str:
    return f"{wanted} rules out {key}" if wanted.broken_in(key, room) else ""


def listed(wanted: frozenset[RoomKey], key: RoomKey, room: Room, is_there: bool) -> str:
    return f"{key} is not one of its rooms" if key not in wanted else ""


def large_enough(size: int, key: RoomKey, room: Room, is_there: bool) -> str:
    if room.capacity is None:
        return "" if is_there else f"the capacity of {key} is not known"
    return f"{key} seats {room.capacity}, and it needs {size}" if room.capacity < size else ""


def of_type(wanted: str, key: RoomKey, room: Room, is_there: bool) -> str:
    suits = wanted.casefold() == room.type.casefold() or (is_there and not room.type)
    return "" if suits else f"{key} is not of the type {wanted}"


def of_stated_type(wanted: str, key: RoomKey, room: Room, is_there: bool) -> str:
    """Like `of_type`, but a mere guess that a room is a classroom, lab or studio keeps nobody out."""
    is_guess = room.type_inferred and {wanted.casefold(), room.type.casefold()} <= GUESSED_TYPES
    return "" if is_guess else of_type(wanted, key, room, is_there)


def equipped(wanted: frozenset[str], key: RoomKey, room: Room, is_there: bool) -> str:
    return "" if wanted <= room.features else f"{key} lacks {', '.join(sorted(wanted - room.features))}"


def open_to(owners: frozenset[str], key: RoomKey, room: Room, is_there: bool) -> str:
    return f"{key} is kept for {room.department}" if room.department and room.department not in owners else ""


def split_seats(term: Term, template: Template | None) -> dict[MeetingKey, tuple[int, int]]:
    """For each meeting of a section that has several rooms at once: its room's seats, and all.

    They are its rooms as loaded, or else the template's.
    """
    at_once = grouped(
        ((key.section_key, place.time, term.span(term.meetings[key])), (key, place.room))
        for key, place in initial_placements(term, template, None, planning=False).items()
        if place.time and place.room and place.room in term.rooms
    )
    found: dict[MeetingKey, tuple[int, int]] = {}
    for rows in at_once.values():
        seats = {room: term.rooms[room].capacity or 0 for _, room in rows}
        if len(seats) > 1:
            found |= {key: (seats[room], sum(seats.values())) for key, room in rows if seats[room]}
    return found


class RoomSets:
    """Sets of rooms as the bits of an int, in sorted order, so that thousands are cheap to compare."""

    def __init__(self, rooms: dict[RoomKey, Room]) -> None:
        self._rooms, self.keys = rooms, sorted(rooms)
        self._bit = {key: 1 << number for number, key in enumerate(self.keys)}
        self._passing: dict[RoomRequirement, int] = {}

    def mask(self, keys: Iterable[RoomKey]) -> int:
        return sum(self._bit.get(key, 0) for key in keys)

    def members(self, mask: int) -> list[RoomKey]:
        return [self.keys[number] for number in bits(mask)]

    def passing(self, requirements: Iterable[RoomRequirement]) -> int:
        """The rooms that meet them all, for an event that is not there already."""
        mask = (1 << len(self.keys)) - 1
        for requirement in requirements:
            if requirement not in self._passing:
                test, wanted = requirement.test, requirement.wanted
                # A requirement that names its rooms need not try the others.
                named: Any = wanted if test is listed else [wanted] if test is pinned else self.keys
                self._passing[requirement] = self.mask(
                    key
                    for key in named
                    if key in self._rooms and not test(wanted, key, self._rooms[key], False)
                )
            mask &= self._passing[requirement]
        return mask
