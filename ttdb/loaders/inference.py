"""Infers what is not known of rooms from what is held in them. A real value always wins."""

from collections import Counter
from collections.abc import Callable, Container, Mapping
from dataclasses import replace
from functools import cache

from ttdb.loaders.classes.components import LAB, STUDIO
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.values import fold
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.plurals import some
from ttdb.model.term import NO_ROOM, Room, Term

CLASSROOM = "classroom"


def largest_events(term: Term) -> dict[RoomKey, int]:
    largest: dict[RoomKey, int] = {}
    for keys in term.events():
        seated = [key for key in keys if term.meetings[key].room_type != NO_ROOM]
        sections = [term.sections[key.section_key] for key in seated]
        size = sum(section.size for section in sections)
        if shared := max((section.cross_list_limit or 0 for section in sections), default=0):
            size = min(size, max(shared, sum(section.enrolled or 0 for section in sections)))
        for room in filter(None, (term.meetings[key].room for key in seated)):
            largest[room] = max(largest.get(room, 0), size)
    return largest


def mark_unlisted(load: LoadContext, listed: Container[RoomKey]) -> None:
    """Marks the rooms that only their use has added, if the term has a list of rooms."""
    rooms = load.term.rooms
    if load.tables("rooms") or _has_stored_list(load):
        rooms |= {key: replace(room, unlisted=True) for key, room in rooms.items() if key not in listed}


def _has_stored_list(load: LoadContext) -> bool:
    """Whether the stored rooms show anything that only a list could have said."""
    has_sizes = any(table.has("room_capacity") for table in load.tables("classes"))
    return any(
        not load.stored.sections
        or room.unlisted
        or room.features
        or (room.type and not room.type_inferred)
        or (room.has_real_capacity and not has_sizes)
        for room in load.stored.rooms.values()
        if not room.local
    )


def infer_capacities(load: LoadContext, largest_elsewhere: Callable[[], Mapping[RoomKey, int]]) -> None:
    """Gives each unmeasured room its largest event's size. `largest_elsewhere` covers the other terms."""
    largest_elsewhere = cache(largest_elsewhere)
    now, before, guessed = largest_events(load.term), largest_events(load.stored), []
    for key, room in load.term.rooms.items():
        if key in load.rooms_as_given or not (room.capacity is None or room.capacity_inferred):
            continue
        stored = load.stored.rooms.get(key, Room())
        if stored.capacity_inferred and now.get(key) in (None, before.get(key)):
            # Nothing new is known in this term, and the same files must change nothing.
            capacity = stored.capacity or 0
        else:
            capacity = max(now.get(key, 0), largest_elsewhere().get(key, 0))
        load.term.rooms[key] = replace(room, capacity=capacity or None, capacity_inferred=bool(capacity))
        guessed += [key] if capacity else []
    if guessed:
        load.findings.infer(
            f"Room capacities ({len(guessed):,}), each from the largest event held in the room in any term: "
            f"{some(sorted(guessed))}. A list of rooms corrects them."
        )


def infer_types(load: LoadContext) -> None:
    """Infers rooms' types. An export's meeting asks for its own room's type, so that room always suits it."""
    term, stored = load.term, load.stored.rooms
    held = grouped((m.room, key) for key, m in term.meetings.items() if m.room and m.room_type != NO_ROOM)
    real = {
        fold(room.type): room.type for room in term.rooms.values() if room.type and not room.type_inferred
    }
    guessed = {room.type for room in stored.values() if room.type_inferred}
    has_classrooms = bool(load.kinds) or (CLASSROOM in guessed and not load.tables("classes"))
    count = 0
    for place, room in term.rooms.items():
        if place in load.rooms_as_given or (room.type and not room.type_inferred):
            continue
        before = stored.get(place, Room())
        # Only a table of classes says anew what is taught in a room.
        is_news = held[place] and (load.tables("classes") or not before.type_inferred)
        name = _type_from_use(load, place, held[place]) if is_news else before.type * before.type_inferred
        # Meetings that ask for a classroom must be able to use a listed room that stands empty.
        if not name and not held[place] and has_classrooms:
            name = CLASSROOM
        term.rooms[place] = replace(room, type=real.get(fold(name), name), type_inferred=bool(name))
        count += bool(name)
    if count:
        load.findings.infer(f"Room types ({count:,}), each from what is taught in the room.")
    _match_meetings(load, all_inferred=not real)


def _type_from_use(load: LoadContext, place: RoomKey, held: list[MeetingKey]) -> str:
    asked = {load.term.meetings[key].room_type for key in held} - {""}
    if asked or not any(key in load.kinds for key in held):
        # A room with no type still suits those that are in it.
        return min(asked) if len(asked) == 1 else ""
    rooms = load.term.rooms
    if place.is_named_place and 2 * sum(key.building == key.room for key in rooms) < len(rooms):
        return place.room.lower()  # no other class belongs in a pool or a hospital
    kinds = Counter(_type_for(load.kinds.get(key, "")) for key in held)
    return max(sorted(kinds), key=kinds.__getitem__)


def _type_for(kind: str) -> str:
    return kind if kind in (LAB, STUDIO) else CLASSROOM


def _match_meetings(load: LoadContext, all_inferred: bool) -> None:
    term = load.term
    types = {room.type for room in term.rooms.values()}
    guessed = {room.type for room in load.stored.rooms.values() if room.type_inferred}
    offered = {*map(fold, types), NO_ROOM, ""}
    for key, meeting in term.meetings.items():
        wanted = meeting.room_type
        if key in load.kinds and not all_inferred and fold(wanted) not in offered:
            load.findings.warn("Classes ask for types that no listed room has, which were left out", wanted)
            wanted = ""
        if key in load.kinds and not wanted and meeting.time:
            suiting = _type_for(load.kinds[key])
            fallback = suiting if suiting in types and (all_inferred or suiting != CLASSROOM) else ""
            wanted = term.rooms[meeting.room].type if meeting.room else fallback
        elif not load.tables("classes") and wanted in guessed:
            # The meeting took its type from a guess, which a list of rooms may now have put right.
            if meeting.room and load.stored.rooms[meeting.room].type_inferred:
                wanted = term.rooms[meeting.room].type or wanted
            elif wanted not in types:
                wanted = ""
        if wanted != meeting.room_type:
            term.meetings[key] = replace(meeting, room_type=wanted)
