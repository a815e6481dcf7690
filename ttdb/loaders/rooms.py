"""Reads a list of rooms: ours, or one that an office keeps in its own way."""

from dataclasses import replace

from ttdb.loaders.campuses import Campuses
from ttdb.loaders.context import LoadContext, put
from ttdb.loaders.parsers.placeholders import is_nowhere, is_room_undecided, may_be_premises
from ttdb.loaders.parsers.places import RoomResolver
from ttdb.loaders.parsers.values import (
    fold,
    is_missing,
    one_of,
    parse_count,
    parse_flag,
    parse_list,
    parse_minutes,
)
from ttdb.loaders.tables import InputRow
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.term import Building, Room

_parse_inferred = one_of("capacity", "type", "room")
_EVERYONES = ("registrar", "general", "central", "shared", "university", "any", "all")


def read_rooms(load: LoadContext) -> None:
    rooms: dict[RoomKey, Room] = {}
    for table in load.tables("rooms"):
        # The stored rooms lend their spelling, so that classes loaded earlier still find them.
        places = RoomResolver(
            load.term, () if table.has("building") else table.values("room"), load.mapping.room_first
        )
        campuses = Campuses(load)
        keys = {
            row.number: _native_key(load, row) if table.is_native else _exported_key(load, row, places)
            for row in table
        }
        found = [(row, key, campuses.name(row.text("campus"))) for row in table if (key := keys[row.number])]
        _settle_campuses(load, campuses, [(key, campus) for _, key, campus in found if campus])
        for row, key, campus in found:
            read = _read_native_room if table.is_native else _read_exported_room
            read(load, row, campuses.room(key, campus), rooms)
    load.term.rooms = rooms
    _check_parts(load)


def _settle_campuses(load: LoadContext, campuses: Campuses, found: list[tuple[RoomKey, str]]) -> None:
    """A list says where each building is, so one that it has on two campuses is two."""
    buildings, uses = load.term.buildings, {(key.building, campus) for key, campus in found}
    for code, own in grouped(sorted(uses)).items():
        if len(own) == 1 and code in buildings and not load.tables("buildings"):
            buildings[code] = replace(buildings[code], campus=own[0])
        elif code not in load.stored.buildings and buildings.get(code) == Building():
            del buildings[code]
    campuses.settle(sorted(uses))


def _native_key(load: LoadContext, row: InputRow) -> RoomKey | None:
    is_given = all([row.need("building"), row.need("room")])
    return RoomKey(load.building(row, "building"), row.text("room")) if is_given else None


def _exported_key(load: LoadContext, row: InputRow, places: RoomResolver) -> RoomKey | None:
    building, text = row.text("building"), row.text("room")
    names = {fold(building), fold(text), fold(building + text)}
    is_real = may_be_premises(text) or not names.isdisjoint(map(fold, load.mapping.places))
    is_none = is_room_undecided(text) or is_nowhere(text)
    if not (key := places.locate(building, text) if text and (is_real or not is_none) else None):
        row.warn("rows that name no real room were left out")
    return key


def _check_parts(load: LoadContext) -> None:
    rooms = {key: room for key, room in load.stored.rooms.items() if load.is_adding or room.local}
    rooms |= load.term.rooms
    for row in (row for row in load.rows("rooms") if row.text("part_of") and row.table.has("building")):
        line = [RoomKey(load.building(row, "building"), row.text("room"))]
        while line[-1] in rooms and rooms[line[-1]].part_of and line[-1] not in line[:-1]:
            line.append(line[0]._replace(room=rooms[line[-1]].part_of))
        if line[1:] and line[1] not in rooms:
            beside = [key.room for key in rooms if key.building == line[0].building]
            row.unknown("part_of", row.text("part_of"), f"a room of {line[0].building}", beside)
        elif line[0] in line[1:]:
            row.error("part_of", f"makes {line[0]} a part of itself. Empty it for the whole room.")


def _read_native_room(load: LoadContext, row: InputRow, key: RoomKey, rooms: dict[RoomKey, Room]) -> None:
    inferred = row.get("inferred", lambda text: [_parse_inferred(item) for item in parse_list(text)]) or []
    room = replace(
        _room(load, row),
        capacity_inferred="capacity" in inferred,
        type_inferred="type" in inferred,
        unlisted="room" in inferred,
    )
    put(row, "room", rooms, key, room)
    if row.table.has("inferred"):
        load.rooms_as_given.add(key)


def _read_exported_room(load: LoadContext, row: InputRow, key: RoomKey, rooms: dict[RoomKey, Room]) -> None:
    room = _room(load, row)
    # Such lists put 0 for a room that nobody has counted.
    room = replace(room, capacity=room.capacity or None)
    if row.is_unreadable("capacity") and (stored := load.stored.rooms.get(key, Room())).has_real_capacity:
        room = replace(room, capacity=stored.capacity)
        row.table.outcomes[row.number] = f"{key} keeps its last good capacity."
    if (earlier := rooms.setdefault(key, room)) != room:
        capacities = [each.capacity for each in (earlier, room) if each.capacity]
        rooms[key] = replace(
            earlier, capacity=min(capacities, default=None), features=earlier.features | room.features
        )
        if len(set(capacities)) > 1:
            row.warn("rooms listed with two capacities were given the smaller", key)
    load.name_building(row, key.building)


def _room(load: LoadContext, row: InputRow) -> Room:
    table = row.table
    listed = row.text("features") if table.is_native else row.text("features").replace(",", ";")
    marked = [
        table.heading("feature", slot).lower() for slot in table.slots("feature") if _is_marked(row, slot)
    ]
    owner = row.text("department")
    is_owned = table.is_native or not (is_missing(owner) or fold(owner).startswith(_EVERYONES))
    return Room(
        row.get("capacity", parse_count),
        row.text("type") if table.is_native or not is_missing(row.text("type")) else "",
        frozenset([*parse_list(listed), *marked]),
        load.department(row, "department") if is_owned else "",
        part_of=row.text("part_of").removeprefix(f"{row.text('building')}/"),
        setup_minutes=row.get("setup_minutes", parse_minutes) or 0,
    )


def _is_marked(row: InputRow, slot: int) -> bool:
    return not is_missing(row.text("feature", slot)) and bool(row.get("feature", parse_flag, slot))
