"""Gives each record its room, or finds that it needs none."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Literal

from ttdb.loaders.campuses import Campuses
from ttdb.loaders.classes.records import MeetingRecord, overlap
from ttdb.loaders.classes.sites import holds_several_at_once, set_sites_aside
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.placeholders import is_nowhere, is_remote, is_room_undecided, may_be_premises
from ttdb.loaders.parsers.places import RoomLists, RoomResolver
from ttdb.loaders.parsers.values import fold, is_missing, parse_count
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.term import NO_ROOM, Building

# Two campuses that use the same rooms this often, and never at once, are using one building.
_MANY_USES = 20


def locate(load: LoadContext, records: list[MeetingRecord]) -> list[MeetingRecord]:
    """The records with their rooms. One that names several becomes a record for each."""
    records = list(_one_room_each(load, records))
    locator = _Locator(load, records)
    for record in records:
        locator.locate(record)
    exported = [record for record in records if not record.row.table.is_native]
    set_sites_aside(load, exported)
    _settle_campuses(load, [record for record in exported if record.row.table.has("campus")])
    for record in records:
        if record.room:
            _add_room(load, record, record.room)
    _settle_undecided(load, exported)
    return records


def _one_room_each(load: LoadContext, records: list[MeetingRecord]) -> Iterator[MeetingRecord]:
    split, places = cache(RoomLists(record.place for record in records).split), RoomResolver(load.term)
    whole = {fold(text) for text in load.mapping.places}
    for record in records:
        rooms = [] if record.row.table.is_native or not record.time else split(record.place)
        if len(rooms) < 2 or fold(record.place) in whole or places.listed(record.building, record.place):
            yield record
        else:
            record.row.warn("meetings in several rooms became a meeting in each", record.place)
            yield from (replace(record, place=room, repeats=list(record.repeats)) for room in rooms)


class _Locator:
    """Reads places. What the user says comes first, then the list of rooms, and then the words."""

    def __init__(self, load: LoadContext, records: list[MeetingRecord]) -> None:
        self._load, mapping = load, load.mapping
        in_one_cell = [each.building or each.place for each in records if not (each.building and each.place)]
        self._places = RoomResolver(load.term, filter(None, in_one_cell), mapping.room_first)
        if self._places.room_first:
            load.settled["room_first"] = True
        self._nowhere, self._real, self._unassigned = (
            set(map(fold, names)) for names in (mapping.nowhere, mapping.places, mapping.unassigned)
        )
        self._uses = grouped(((record.building, record.place), record) for record in records)
        self._read = cache(self._judge)

    def locate(self, record: MeetingRecord) -> None:
        row, is_native = record.row, record.row.table.is_native
        written = row.text("room_type")
        if fold(written) == NO_ROOM or (not is_native and is_nowhere(written)):
            record.room_type = NO_ROOM
        else:
            record.room_type = written if is_native or not is_missing(written) else ""
        if is_native and (key := RoomKey(record.building, record.place)) in self._load.term.rooms:
            record.room = key
            return
        record.room, verdict = self._read(record.building, record.place, is_native)
        if verdict == "away":
            record.room_type = record.room_type if is_native and record.room_type else NO_ROOM
        elif not record.room and is_remote(row.text("delivery")) and (is_native or not record.room_type):
            record.room_type = NO_ROOM
        elif is_native and verdict == "place" and not record.room:
            row.warn("a building with no room was left out, in rows")

    def _judge(
        self, building: str, place: str, is_native: bool
    ) -> tuple[RoomKey | None, Literal["place", "away", "undecided"]]:
        parts = [text for text in (building, place) if text]
        names = {fold(text) for text in (*parts, " ".join(parts))}
        is_real = bool(names & self._real) or any(
            fold(text.rsplit(maxsplit=1)[0]) in self._real for text in parts
        )
        # A building may well have the code WEB, if its rooms have numbers.
        has_number = any(map(str.isdigit, place))
        is_away = is_nowhere(place) or is_remote(building) or (is_nowhere(building) and not has_number)
        if is_away and not is_real and any(map(may_be_premises, parts)):
            is_real = bool(self._places.listed(building, place)) or not holds_several_at_once(
                self._uses[building, place]
            )
        is_undecided = not parts or any(
            is_room_undecided(text) or is_room_undecided(text.split()[-1]) for text in parts
        )
        room = None
        if is_real or not (is_away or is_undecided):
            room = (self._places.key if is_native and building and place else self._places.locate)(
                building, place
            )
        names |= {fold(room.building), fold(str(room))} if room else set()
        if names & self._unassigned:
            return None, "undecided"
        if names & self._nowhere or (is_away and not is_real):
            return None, "away"
        return room, "undecided" if is_undecided and not room else "place"


def _settle_campuses(load: LoadContext, records: list[MeetingRecord]) -> None:
    campuses = Campuses(load)
    name = cache(campuses.name)
    uses = [(record, record.room, name(record.row.text("campus"))) for record in records if record.room]
    # A class's campus may be only who offers it. A list of rooms knows better, and so may the term as stored.
    whole = {
        key.building
        for key, room in load.term.rooms.items()
        if (
            room.has_real_capacity and not any(table.has("room_capacity") for table in load.tables("classes"))
        )
        or not load.term.buildings.get(key.building, Building()).campus
    }
    by_building = grouped((room.building, (record, campus)) for record, room, campus in uses if campus)
    whole |= {code for code, own in by_building.items() if _is_one_building(own)}
    campuses.settle(((room.building, campus) for _, room, campus in uses), whole)
    for record, room, campus in uses:
        record.room = campuses.room(room, campus)


def _is_one_building(uses: list[tuple[MeetingRecord, str]]) -> bool:
    """Whether its campuses share its rooms: with one professor at once, or often and never at once."""
    shared = clashes = 0
    for held in grouped((record.room, (record, campus)) for record, campus in uses).values():
        first, *others = sorted(
            grouped((campus, record) for record, campus in held).values(), key=len, reverse=True
        )
        for guest in (record for own in others for record in own[:_MANY_USES]):
            at_once = [each for each in first if each.time and guest.time and overlap(each.time, guest.time)]
            if any(set(each.professors) & set(guest.professors) for each in at_once):
                return True
            shared, clashes = shared + 1, clashes + bool(at_once)
    return shared >= _MANY_USES and 10 * clashes < shared


def _add_room(load: LoadContext, record: MeetingRecord, key: RoomKey) -> None:
    row, term = record.row, load.term
    load.room(row, key)
    load.name_building(row, key.building)
    # The column is about the row's first room, and a list of rooms in the same load, or a form, knows better.
    is_first = not row.text("room") or record.place == row.text("room")
    room, capacity = term.rooms[key], row.get("room_capacity", parse_count)
    if capacity and is_first and not ((load.tables("rooms") or room.local) and room.capacity):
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
