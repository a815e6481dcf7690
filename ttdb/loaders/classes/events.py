"""Finds which of an export's meetings are held together, and numbers each section's meetings."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import count

from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.values import fold, is_missing, parse_count
from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey
from ttdb.model.term import NO_ROOM

_MAY_BE_DOUBLE_BOOKED = (
    "Classes with nothing else in common have one room and time, so they were taken to meet together. "
    "Correct any that are double bookings"
)


class _UnionFind:
    """Disjoint sets: things joined in pairs, and so in groups."""

    def __init__(self) -> None:
        self._next: dict[Hashable, Hashable] = {}

    def find(self, item: Hashable) -> Hashable:
        path = []
        while item in self._next:
            path.append(item)
            item = self._next[item]
        self._next.update(dict.fromkeys(path, item))
        return item

    def join(self, one: Hashable, other: Hashable) -> None:
        if (first := self.find(one)) != (second := self.find(other)):
            self._next[first] = second


def join_events(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Joins into one event the meetings that share a time and dates, and either a room or a cross-listing."""
    listed = _cross_listings(records)
    at_once: dict[Hashable, list[MeetingRecord]] = defaultdict(list)
    for record in records:
        if record.time:
            # Without dates, only the session shows that two meetings are in different parts of the term.
            part = "" if record.row.table.slots("dates", "start_date") else record.session
            at_once[record.time, record.start_date, record.end_date, part].append(record)
    events = [event for group in at_once.values() for event in _events(group, listed) if len(event) > 1]
    _number(records, events)
    for event in events:
        first = min(event, key=lambda record: record.key)
        for record in event:
            record.cross_list = str(first.key)
        if _may_be_double_booked(event, listed):
            load.findings.warn(_MAY_BE_DOUBLE_BOOKED, " + ".join(sorted(str(record.key) for record in event)))
    if events:
        load.findings.infer(
            f"Events ({len(events):,}), of meetings that share a time, dates and a room or cross-listing."
        )
    if limited := sum(_keep_to_shared_limit(load, event) for event in events):
        load.findings.infer(f"Sections' shares of a cross-listing's limit, in events ({limited:,}).")


def _may_be_double_booked(event: list[MeetingRecord], listed: _UnionFind) -> bool:
    """Whether only the room joins them: no cross-listing, course, title or professor."""
    related = _UnionFind()
    for record in event:
        shared = [("listed", listed.find(record.key)), ("course", record.course), ("title", record.title)]
        for trait in [*shared, *(("professor", code) for code in record.professors)]:
            if trait[1]:
                related.join(record, trait)
    return len({related.find(record) for record in event}) > 1


def _keep_to_shared_limit(load: LoadContext, event: list[MeetingRecord]) -> bool:
    """Divides a shared limit: each section keeps its students, and gets its share of the seats left."""
    sections = load.term.sections
    seated = sorted({record.key for record in event if record.room_type != NO_ROOM})
    stated = [record.row.get("cross_list_limit", parse_count) for record in event]
    shared = max(limit or 0 for limit in stated)
    taken = {key: sections[key].enrolled or 0 for key in seated}
    free = {key: sections[key].size - taken[key] for key in seated}
    left, offered = max(0, shared - sum(taken.values())), sum(free.values())
    if not shared or offered <= left:
        return False
    for key in seated:
        share = round(left * free[key] / offered) if offered else 0
        left, offered = left - share, offered - free[key]
        sections[key] = replace(sections[key], limit=taken[key] + share)
    return True


def _cross_listings(records: list[MeetingRecord]) -> _UnionFind:
    """Sections that the export links: by one id, by one label, or by naming each other in a cell."""
    groups = _UnionFind()
    names: dict[str, SectionKey] = {}
    for record in records:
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


def _events(at_once: list[MeetingRecord], listed: _UnionFind) -> Iterable[list[MeetingRecord]]:
    # A section in two rooms at once has two events, and a room's is never split.
    events: dict[Hashable, list[MeetingRecord]] = defaultdict(list)
    home: dict[Hashable, Hashable] = {}
    for record in sorted(at_once, key=lambda each: (not each.room, each.key)):
        group = listed.find(record.key)
        place = record.room or home.get(group, ("linked", group, ""))
        if any(other.key == record.key for other in events[place]):
            continue
        events[place].append(record)
        home.setdefault(group, place)
    for event in events.values():
        rooms = [record.room for record in event if record.room]
        for record in event:
            if rooms and not record.room and record.room_type != NO_ROOM:
                record.room = rooms[0]
        yield event


def _number(records: list[MeetingRecord], events: list[list[MeetingRecord]]) -> None:
    """Numbers the meetings. Those of an event get the same number, and the rest keep the file's order."""
    of_section = grouped((record.key, record) for record in records)
    place = {record: at for own in of_section.values() for at, record in enumerate(own, 1)}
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
