"""Gives each record its room, or finds that it needs none."""

import re
from dataclasses import replace
from itertools import combinations

from ttdb.loaders.classes.records import MeetingRecord, overlap
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.placeholders import is_nowhere, is_remote, is_room_undecided
from ttdb.loaders.parsers.places import RoomResolver
from ttdb.loaders.parsers.values import fold, parse_count
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import some
from ttdb.model.term import NO_ROOM, Room

_ROOM_WORDS = re.compile(r"room|hall|lab|studio|theat|audit|gym|pool|court|field|chapel|library|lounge", re.I)


def locate(load: LoadContext, records: list[MeetingRecord]) -> list[MeetingRecord]:
    in_one_cell = [each.building or each.place for each in records if not (each.building and each.place)]
    places = RoomResolver(load.term, filter(None, in_one_cell))
    nowhere = {fold(text) for text in load.mapping.nowhere}
    for record in records:
        written = record.row.text("room_type")
        record.room_type = NO_ROOM if fold(written) == NO_ROOM else written
        _locate(load, record, places, nowhere)
    exported = [record for record in records if not record.row.table.is_native]
    _set_sites_aside(load, exported)
    for record in records:
        if record.room:
            _add_room(load, record, record.room)
    _settle_undecided(load, exported)
    return records


def _locate(load: LoadContext, record: MeetingRecord, places: RoomResolver, nowhere: set[str]) -> None:
    building, place, is_native = record.building, record.place, record.row.table.is_native
    if is_native and RoomKey(building, place) in load.term.rooms:
        record.room = RoomKey(building, place)
        return
    parts = [text for text in (building, place) if text]
    has_number = any(map(str.isdigit, place))
    undecided = [text for text in parts if is_room_undecided(text) or is_room_undecided(text.split()[-1])]
    # A building may well have the code WEB, if its rooms have numbers.
    is_away = is_nowhere(place) or is_remote(building) or (is_nowhere(building) and not has_number)
    if not is_away and parts and not undecided:
        find = places.key if is_native and building and place else places.locate
        record.room = find(building, place)
    names = [*parts, *([record.room.building, str(record.room)] if record.room else [])]
    if is_away or nowhere.intersection(map(fold, names)):
        record.room = None
        record.room_type = record.room_type if is_native and record.room_type else NO_ROOM
    elif not record.room and is_remote(record.row.text("delivery")):
        record.room_type = NO_ROOM
    elif is_native and parts and not undecided and not record.room:
        record.row.warn("a building with no room was left out, in rows")


def _set_sites_aside(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Drops sites, such as a hospital: places with no room number that hold different classes at once."""
    held = grouped((record.room, record.time) for record in records if record.room and record.time)
    bare = [key for key in held if key.is_named_place]
    if 2 * len(bare) >= len(held):
        return  # this campus names its rooms
    sites = set()
    for key in bare:
        is_room = _ROOM_WORDS.search(key.room) or load.term.rooms.get(key, Room()).has_real_capacity
        if not is_room and any(overlap(*pair) for pair in combinations(set(held[key]), 2)):
            sites.add(key)
    for record in records:
        if record.room in sites:
            record.room, record.room_type = None, NO_ROOM
    if sites:
        names = some(sorted(key.room for key in sites))
        load.findings.infer(f"Places that hold several classes at once, and so are no room: {names}.")


def _add_room(load: LoadContext, record: MeetingRecord, key: RoomKey) -> None:
    row, term = record.row, load.term
    load.room(row, key)
    load.name_building(row, key.building)
    # The column is about the row's first room, and a list of rooms in the same load knows better.
    is_first = not row.text("room") or record.place == row.text("room")
    room, capacity = term.rooms[key], row.get("room_capacity", parse_count)
    if capacity and is_first and not (load.tables("rooms") and room.capacity):
        term.rooms[key] = replace(room, capacity=capacity, capacity_inferred=False)


def _settle_undecided(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Decides if meetings with no room await one. Where rooms have been given out, they get by without."""
    timed = [record for record in records if record.time and record.room_type != NO_ROOM]
    undecided = [record for record in timed if not record.room]
    find_rooms = load.mapping.find_rooms
    if find_rooms is None and undecided:
        is_early = 2 * len(undecided) > len(timed)
        has_list = any(room.has_real_capacity for room in load.term.rooms.values())
        find_rooms = is_early and (has_list or (len(undecided) == len(timed) and bool(load.term.rooms)))
        other = "false" if find_rooms else "true"
        load.findings.infer(
            f"Meetings with a time and a blank or TBA room ({len(undecided):,}) "
            f"{'need a room' if find_rooms else 'need no room'}. "
            f"To change that, put find_rooms = {other} in a mapping."
        )
    if not find_rooms:
        for record in undecided:
            record.room_type = NO_ROOM
