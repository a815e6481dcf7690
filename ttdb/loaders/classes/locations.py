"""Gives each listing its room, or finds that it needs none."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import combinations

from ttdb.loaders.classes.listings import Listing, overlap
from ttdb.loaders.draft import Draft
from ttdb.loaders.parsers.placeholders import is_nowhere, is_remote, is_room_undecided
from ttdb.loaders.parsers.places import Places
from ttdb.loaders.parsers.values import fold, is_missing, parse_count
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import some
from ttdb.model.term import NO_ROOM, Building

_ROOM_WORDS = re.compile(r"room|hall|lab|studio|theat|audit|gym|pool|court|field|chapel|library|lounge", re.I)


def locate(draft: Draft, listings: list[Listing]) -> None:
    in_one_cell = [each.building or each.place for each in listings if not (each.building and each.place)]
    places = Places(draft.term, filter(None, in_one_cell))
    nowhere = {fold(text) for text in draft.mapping.nowhere}
    for listing in listings:
        written = listing.row.text("room_type")
        listing.room_type = NO_ROOM if fold(written) == NO_ROOM else written
        _locate(draft, listing, places, nowhere)
    exported = [listing for listing in listings if not listing.row.table.is_ours]
    _set_sites_aside(draft, exported)
    for listing in listings:
        if listing.room:
            _add_room(draft, listing, listing.room)
    _settle_undecided(draft, exported)


def _locate(draft: Draft, listing: Listing, places: Places, nowhere: set[str]) -> None:
    building, place, is_ours = listing.building, listing.place, listing.row.table.is_ours
    if is_ours and RoomKey(building, place) in draft.term.rooms:
        listing.room = RoomKey(building, place)
        return
    parts = [text for text in (building, place) if text]
    has_number = any(map(str.isdigit, place))
    undecided = [text for text in parts if is_room_undecided(text) or is_room_undecided(text.split()[-1])]
    # A building may well have the code WEB, if its rooms have numbers.
    is_away = is_nowhere(place) or is_remote(building) or (is_nowhere(building) and not has_number)
    if not is_away and parts and not undecided:
        listing.room = (
            places.key(building, place) if is_ours and building and place else places.locate(building, place)
        )
    names = [*parts, *([listing.room.building, str(listing.room)] if listing.room else [])]
    if is_away or nowhere.intersection(map(fold, names)):
        listing.room, listing.room_type = (
            None,
            listing.room_type if is_ours and listing.room_type else NO_ROOM,
        )
    elif not listing.room and is_remote(listing.row.text("delivery")):
        listing.room_type = NO_ROOM
    elif is_ours and parts and not undecided and not listing.room:
        message = f"{listing.row.table.source}: a building with no room was left out, in rows"
        draft.findings.warn(message, listing.row.number)


def _set_sites_aside(draft: Draft, listings: list[Listing]) -> None:
    """A place with no room number that holds different classes at once is a site, such as a hospital."""
    held: dict[RoomKey, list[Listing]] = defaultdict(list)
    for listing in listings:
        if listing.room and listing.time:
            held[listing.room].append(listing)
    bare = [key for key in held if key.building == key.room and not any(map(str.isdigit, key.room))]
    if 2 * len(bare) >= len(held):
        return  # this campus names its rooms
    sites = set()
    for key in bare:
        known = draft.term.rooms.get(key)
        if not _ROOM_WORDS.search(key.room) and not (
            known and known.capacity and not known.capacity_inferred
        ):
            times = {listing.time for listing in held[key] if listing.time}
            if any(overlap(*pair) for pair in combinations(times, 2)):
                sites.add(key)
    for listing in listings:
        if listing.room in sites:
            listing.room, listing.room_type = None, NO_ROOM
    if sites:
        names = some(sorted(key.room for key in sites))
        draft.findings.inferred.append(
            f"Places that hold several classes at once, and so are no room: {names}."
        )


def _add_room(draft: Draft, listing: Listing, key: RoomKey) -> None:
    row, term = listing.row, draft.term
    draft.room(row, key)
    if not term.buildings.setdefault(key.building, Building()).name and not is_missing(
        row.text("building_name")
    ):
        term.buildings[key.building] = replace(term.buildings[key.building], name=row.text("building_name"))
    # The column is about the row's first room, and a list of rooms in the same load knows better.
    is_first = not row.text("room") or listing.place == row.text("room")
    room, capacity = term.rooms[key], row.get("room_capacity", parse_count)
    if capacity and is_first and not (draft.tables("rooms") and room.capacity):
        term.rooms[key] = replace(room, capacity=capacity, capacity_inferred=False)


def _settle_undecided(draft: Draft, listings: list[Listing]) -> None:
    """Where rooms have been given out, a meeting that has none gets by without. Otherwise it awaits one."""
    timed = [listing for listing in listings if listing.time and listing.room_type != NO_ROOM]
    undecided = [listing for listing in timed if not listing.room]
    find_rooms = draft.mapping.find_rooms
    if find_rooms is None and undecided:
        is_early = 2 * len(undecided) > len(timed)
        has_list = any(room.capacity and not room.capacity_inferred for room in draft.term.rooms.values())
        find_rooms = is_early and (has_list or (len(undecided) == len(timed) and bool(draft.term.rooms)))
        other = "false" if find_rooms else "true"
        draft.findings.inferred.append(
            f"Meetings with a time and a blank or TBA room ({len(undecided):,}) "
            f"{'need a room' if find_rooms else 'need no room'}. "
            f"To change that, put find_rooms = {other} in a mapping."
        )
    if not find_rooms:
        for listing in undecided:
            listing.room_type = NO_ROOM
