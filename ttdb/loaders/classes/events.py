"""Finds which of an export's meetings are held together, and numbers each section's meetings."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import count

from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.classes.together import JointTeaching, UnionFind, sharing_a_professor
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.values import fold, is_missing
from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey
from ttdb.model.term import NO_ROOM, Meeting, Term

_DOUBLE_BOOKED = (
    "Classes with nothing else in common have one room and time, which is a double booking. "
    "If they are taught together, give them one label in a column cross_list"
)


def join_events(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Joins into one event the meetings that share a time and dates, and are taught together."""
    listed = _cross_listings(records)
    at_once: dict[Hashable, list[MeetingRecord]] = defaultdict(list)
    for record in records:
        if record.time:
            # Without dates, only the session shows that two meetings are in different parts of the term.
            part = "" if record.row.table.slots("dates", "start_date") else record.session
            at_once[record.time, record.start_date, record.end_date, part].append(record)
    in_rooms = (grouped((each.room, each) for each in group if each.room) for group in at_once.values())
    joint = JointTeaching((held for rooms in in_rooms for held in rooms.values() if held[1:]), listed.find)
    found = (event for group in at_once.values() for event in _events(load, group, listed, joint))
    events = [event for event in found if len(event) > 1]
    _number(records, events, load.stored)
    for event in events:
        first = min(event, key=lambda record: record.key)
        for record in event:
            record.cross_list = str(first.key)
        _share_limit(load, event, listed)
    if events:
        load.findings.infer(f"Events ({len(events):,}), of meetings that are taught together at one time.")


def _share_limit(load: LoadContext, event: list[MeetingRecord], listed: UnionFind) -> None:
    """Gives cross-listed sections the shared limit that only one of them states."""
    sections, lists = load.term.sections, grouped((listed.find(each.key), each.key) for each in event)
    for keys in lists.values() if len(lists) < len(event) else [[record.key for record in event]]:
        shared = max(sections[key].cross_list_limit or 0 for key in keys)
        for key in keys:
            if shared and not sections[key].cross_list_limit:
                sections[key] = replace(sections[key], cross_list_limit=shared)


def _cross_listings(records: list[MeetingRecord]) -> UnionFind:
    """Sections that the export links: by one id, by one label, or by naming each other in a cell."""
    groups = UnionFind()
    names: dict[str, SectionKey] = {}
    above = None
    for record in records:
        if above and above.row is record.row:
            groups.join(record.key, above.key)
        above = record
        names[fold(record.course + record.section)] = record.key
        if code := record.row.text("class_id"):
            groups.join(record.key, ("id", code, ""))
            if len(code) >= 4:
                names[fold(code)] = record.key
    for record in records:
        text = record.row.text("cross_list")
        if is_missing(text) or fold(text) in ("0", "n", "no", "y", "yes", "true", "false"):
            continue
        groups.join(record.key, ("label", text, ""))
        words = [fold(word) for word in re.split(r"\W+", text)][:200]
        for start in range(len(words) if len(words) > 1 or text.isdigit() else 0):
            for end in range(start + 1, start + 5):
                if other := names.get("".join(words[start:end])):
                    groups.join(record.key, other)
    return groups


def _events(
    load: LoadContext, at_once: list[MeetingRecord], listed: UnionFind, joint: JointTeaching
) -> Iterable[list[MeetingRecord]]:
    """The events of one time. A section in two rooms has two, and one with no room joins its cross-list."""
    at_once = sorted(at_once, key=lambda each: each.key)
    events: list[list[MeetingRecord]] = []
    for key, held in grouped((each.room, each) for each in at_once if each.room).items():
        room = load.term.rooms.get(key)
        events += (parts := joint.split(held, room.capacity if room and room.has_real_capacity else None))
        if len(parts) > 1:
            load.findings.warn(_DOUBLE_BOOKED, " and ".join(str(part[0].key) for part in parts))
    home = {listed.find(record.key): event for event in reversed(events) for record in event}
    for record in (each for each in at_once if not each.room):
        event = home.setdefault(listed.find(record.key), [])
        if not event:
            events.append(event)
        if all(other.key != record.key for other in event):
            event.append(record)
    waiting = [event[0] for event in events if len(event) == 1 and not event[0].room]
    for group in sharing_a_professor([each for each in waiting if each.room_type != NO_ROOM]):
        events = [event for event in events if event[0] not in group] + [group]
    for event in events:
        rooms = [record.room for record in event if record.room]
        for record in event:
            if rooms and not record.room and record.room_type != NO_ROOM:
                record.room = rooms[0]
        yield event


def _number(records: list[MeetingRecord], events: list[list[MeetingRecord]], stored: Term) -> None:
    """Numbers the meetings. Those of an event get the same number, and the rest keep the file's order."""
    of_section = grouped((record.key, record) for record in records)
    place = {record: at for own in of_section.values() for at, record in enumerate(own, 1)}
    # A section whose meetings are all where they were keeps their numbers, in whatever order they now come.
    for key, meetings in grouped((key.section_key, key) for key in stored.meetings).items():
        own = of_section[key] if meetings[1:] else []
        numbers = {_held_at(stored.meetings[each]): each.meeting for each in meetings} if own else {}
        if len(numbers) == len(own) and numbers.keys() == set(map(_held_at, own)):
            place |= {record: numbers[_held_at(record)] for record in own}
    taken: dict[SectionKey, set[int]] = defaultdict(set)
    agreeing_first = sorted(events, key=lambda event: len({place[record] for record in event}))
    for event in [*agreeing_first, *([record] for record in records)]:
        if event[0].number:
            continue
        used = set().union(*(taken[record.key] for record in event))
        wanted = min(place[record] for record in event)
        number = wanted if wanted not in used else next(free for free in count(1) if free not in used)
        for record in event:
            record.number = number
            taken[record.key].add(number)


def _held_at(meeting: Meeting | MeetingRecord) -> Hashable:
    return meeting.time and meeting.time._replace(weeks=0), meeting.room, meeting.start_date, meeting.end_date
