"""Judges by its use whether a place is one room, or stands for online, a site or a room to be announced."""

import re
from collections import Counter
from datetime import date

from ttdb.loaders.classes.records import MeetingRecord, overlap
from ttdb.loaders.classes.together import UnionFind
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.placeholders import has_room_word
from ttdb.loaders.parsers.values import fold
from ttdb.model.grouping import grouped
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import some
from ttdb.model.term import NO_ROOM, Room

# A real room may be double-booked, but hardly with this many unrelated classes.
_CROWD = 4
_MOST_COMPARED = 300


def set_sites_aside(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Takes the room from meetings whose place holds too much at once to be one."""
    held = grouped((record.room, record) for record in records if record.room and record.time)
    names_its_rooms = 2 * sum(key.is_named_place for key in held) >= len(held)
    real, sites = {fold(text) for text in load.mapping.places}, set()
    for key, own in held.items():
        is_listed = load.term.rooms.get(key, Room()).has_real_capacity or own[0].row.text(
            "room_capacity"
        ).strip("0")
        if real & {fold(key.building), fold(key.room), fold(str(key))}:
            continue
        is_bare = key.is_named_place and not (names_its_rooms or has_room_word(key.room) or is_listed)
        if (is_bare and holds_several_at_once(own)) or (not is_listed and _is_crowded(own, key)):
            sites.add(key)
    for record in records:
        if record.room in sites:
            record.room, record.room_type = None, NO_ROOM
    if sites:
        names = some(sorted(key.room if key.is_named_place else str(key) for key in sites))
        load.findings.infer(
            f"Places that hold several classes at once, and so are no room: {names}. "
            "To change that, name them under `places` or `unassigned` in a mapping."
        )


def holds_several_at_once(records: list[MeetingRecord]) -> bool:
    times = list({record.time for record in records if record.time})[:_MOST_COMPARED]
    return any(overlap(time, other) for at, time in enumerate(times) for other in times[:at])


def _is_crowded(records: list[MeetingRecord], key: RoomKey) -> bool:
    """Whether classes of many subjects and professors are there at once."""
    # Zeros and nines are how a student system writes no room in particular.
    crowd = 2 if re.fullmatch(r"0+|9{3,}|[xX]{2,}", key.room) else _CROWD
    starts = Counter(start for start, _ in {(each.time and each.time[:2], each.course) for each in records})
    if max(starts.values()) < crowd - 1:
        return False
    related = UnionFind()
    for record in records:
        for trait in (
            record.subject or record.course,
            *record.professors,
            fold(record.title),
            record.row.number,
        ):
            if trait:
                related.join(record, trait)
    sample = [(record, related.find(record)) for record in records[:_MOST_COMPARED]]
    if len(Counter(group for _, group in sample)) < crowd:
        return False
    return any(
        len({group for other, group in sample if _is_on_at_start(other, record)}) >= crowd
        for record, _ in sample
    )


def _is_on_at_start(other: MeetingRecord, record: MeetingRecord) -> bool:
    """Whether `other` is being held when `record` first starts."""
    if not (record.time and other.time):
        return False
    weeks, days = record.time.weeks, record.time.days
    moment = record.time._replace(days=days & -days, end=record.time.start + 1, weeks=weeks & -weeks)
    is_within = (
        (other.start_date or date.min) <= (record.start_date or date.min) <= (other.end_date or date.max)
    )
    return is_within and (bool(other.time.weeks) <= bool(weeks)) and overlap(moment, other.time)
