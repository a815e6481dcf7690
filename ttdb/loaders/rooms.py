"""Reads a list of rooms: ours, or one that an office keeps in its own way."""

from dataclasses import replace

from ttdb.loaders.draft import Draft, put
from ttdb.loaders.parsers.placeholders import is_nowhere, is_room_undecided
from ttdb.loaders.parsers.places import Places
from ttdb.loaders.parsers.values import fold, is_missing, one_of, parse_count, parse_flag, parse_list
from ttdb.loaders.tables import Row
from ttdb.model.keys import RoomKey
from ttdb.model.term import Building, Room

_parse_inferred = one_of("capacity", "type")
_EVERYONES = ("registrar", "general", "central", "shared", "university", "any", "all")


def read_rooms(draft: Draft) -> None:
    rooms: dict[RoomKey, Room] = {}
    for table in draft.tables("rooms"):
        # The stored rooms lend their spelling, so that classes loaded earlier still find them.
        places = Places(draft.term, () if table.has("building") else table.values("room"))
        for row in table:
            if table.is_ours:
                _read_our_room(draft, row, rooms)
            else:
                _read_their_room(draft, row, rooms, places)
    draft.term.rooms = rooms


def _read_our_room(draft: Draft, row: Row, rooms: dict[RoomKey, Room]) -> None:
    inferred = row.get("inferred", lambda text: [_parse_inferred(item) for item in parse_list(text)]) or []
    room = replace(
        _room(draft, row), capacity_inferred="capacity" in inferred, type_inferred="type" in inferred
    )
    if all([row.need("building"), row.need("room")]):
        key = RoomKey(draft.building(row, "building"), row.text("room"))
        put(row, "room", rooms, key, room)
        if row.table.has("inferred"):
            draft.settled_rooms.add(key)


def _read_their_room(draft: Draft, row: Row, rooms: dict[RoomKey, Room], places: Places) -> None:
    building, text = row.text("building"), row.text("room")
    key = None if is_room_undecided(text) or is_nowhere(text) else places.locate(building, text)
    if key is None:
        draft.findings.warn(f"{row.table.source}: rows that name no real room were left out", row.number)
        return
    room = _room(draft, row)
    # Such lists put 0 for a room that nobody has counted.
    room = replace(room, capacity=room.capacity or None)
    if (earlier := rooms.setdefault(key, room)) != room:
        capacities = [each.capacity for each in (earlier, room) if each.capacity]
        rooms[key] = replace(
            earlier, capacity=min(capacities, default=None), features=earlier.features | room.features
        )
        if len(set(capacities)) > 1:
            draft.findings.warn(
                f"{row.table.source}: rooms listed with two capacities were given the smaller", key
            )
    about = draft.term.buildings.setdefault(key.building, Building())
    if not about.name and not is_missing(name := row.text("building_name")):
        draft.term.buildings[key.building] = replace(about, name=name)


def _room(draft: Draft, row: Row) -> Room:
    table = row.table
    listed = row.text("features") if table.is_ours else row.text("features").replace(",", ";")
    marked = [
        table.heading("feature", slot).lower() for slot in table.slots("feature") if _is_marked(row, slot)
    ]
    owner = row.text("department")
    is_owned = table.is_ours or not (is_missing(owner) or fold(owner).startswith(_EVERYONES))
    return Room(
        row.get("capacity", parse_count),
        row.text("type") if table.is_ours or not is_missing(row.text("type")) else "",
        frozenset([*parse_list(listed), *marked]),
        draft.department(row, "department") if is_owned else "",
    )


def _is_marked(row: Row, slot: int) -> bool:
    return not is_missing(row.text("feature", slot)) and bool(row.get("feature", parse_flag, slot))
