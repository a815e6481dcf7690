"""Finds which of an export's meetings are held together, and numbers each section's meetings."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import count

from ttdb.loaders.classes.listings import Listing
from ttdb.loaders.draft import Draft
from ttdb.loaders.parsers.values import fold, is_missing, parse_count
from ttdb.model.keys import SectionKey
from ttdb.model.term import NO_ROOM

_MAY_BE_A_SLIP = (
    "Classes with nothing else in common have one room and time, so they were taken to meet together. "
    "Correct any that are double bookings"
)


class _Groups:
    """Things joined in pairs, and so in groups."""

    def __init__(self) -> None:
        self._next: dict[Hashable, Hashable] = {}

    def leader(self, item: Hashable) -> Hashable:
        path = []
        while item in self._next:
            path.append(item)
            item = self._next[item]
        self._next.update(dict.fromkeys(path, item))
        return item

    def join(self, one: Hashable, other: Hashable) -> None:
        if (first := self.leader(one)) != (second := self.leader(other)):
            self._next[first] = second


def join_events(draft: Draft, listings: list[Listing]) -> None:
    """Meetings are one event if they share a time and dates, and either a room or a cross-listing."""
    listed = _cross_listings(listings)
    at_once: dict[Hashable, list[Listing]] = defaultdict(list)
    for listing in listings:
        if listing.time:
            # Without dates, only the session shows that two meetings are in different parts of the term.
            part = "" if listing.row.table.slots("dates", "start_date") else listing.session
            at_once[listing.time, listing.start_date, listing.end_date, part].append(listing)
    events = [event for group in at_once.values() for event in _events(group, listed) if len(event) > 1]
    _number(listings, events)
    for event in events:
        first = min(event, key=lambda listing: listing.key)
        for listing in event:
            listing.cross_list = str(first.key)
        if _may_be_a_slip(event, listed):
            draft.findings.warn(_MAY_BE_A_SLIP, " + ".join(sorted(str(listing.key) for listing in event)))
    if events:
        draft.findings.inferred.append(
            f"Events ({len(events):,}), of meetings that share a time, dates and a room or cross-listing."
        )
    if limited := sum(_keep_to_shared_limit(draft, event) for event in events):
        draft.findings.inferred.append(
            f"Sections' shares of a cross-listing's limit, in events ({limited:,})."
        )


def _may_be_a_slip(event: list[Listing], listed: _Groups) -> bool:
    """Whether only the room joins them: no cross-listing, course, title or professor."""
    related = _Groups()
    for listing in event:
        bonds = [("listed", listed.leader(listing.key)), ("course", listing.course), ("title", listing.title)]
        for bond in [*bonds, *(("professor", code) for code in listing.professors)]:
            if bond[1]:
                related.join(listing, bond)
    return len({related.leader(listing) for listing in event}) > 1


def _keep_to_shared_limit(draft: Draft, event: list[Listing]) -> bool:
    """Sizes add up, so each section gets those that it has, and its share of the seats that are left."""
    sections = draft.term.sections
    seated = sorted({listing.key for listing in event if listing.room_type != NO_ROOM})
    stated = [listing.row.get("cross_list_limit", parse_count) for listing in event]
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


def _cross_listings(listings: list[Listing]) -> _Groups:
    """Sections that the export links: by one id, by one label, or by naming each other in a cell."""
    groups = _Groups()
    names: dict[str, SectionKey] = {}
    for listing in listings:
        names[fold(listing.course + listing.section)] = listing.key
        if code := listing.row.text("class_id"):
            groups.join(listing.key, ("id", code, ""))
            if len(code) >= 4:
                names[fold(code)] = listing.key
    for listing in listings:
        text = listing.row.text("cross_list")
        if is_missing(text) or fold(text) in ("0", "n", "no", "y", "yes", "true", "false"):
            continue
        groups.join(listing.key, ("label", text, ""))
        words = [fold(word) for word in re.split(r"\W+", text)][:200]
        for start in range(len(words) if len(words) > 1 or text.isdigit() else 0):
            for end in range(start + 1, start + 5):
                if other := names.get("".join(words[start:end])):
                    groups.join(listing.key, other)
    return groups


def _events(at_once: list[Listing], listed: _Groups) -> Iterable[list[Listing]]:
    # A section in two rooms at once has two events, and a room's is never split.
    events: dict[Hashable, list[Listing]] = defaultdict(list)
    home: dict[Hashable, Hashable] = {}
    for listing in sorted(at_once, key=lambda each: (not each.room, each.key)):
        group = listed.leader(listing.key)
        place = listing.room or home.get(group, ("linked", group, ""))
        if any(other.key == listing.key for other in events[place]):
            continue
        events[place].append(listing)
        home.setdefault(group, place)
    for event in events.values():
        rooms = [listing.room for listing in event if listing.room]
        for listing in event:
            if rooms and not listing.room and listing.room_type != NO_ROOM:
                listing.room = rooms[0]
        yield event


def _number(listings: list[Listing], events: list[list[Listing]]) -> None:
    """The meetings of an event need the same number. Otherwise they keep the order of the file."""
    place: dict[Listing, int] = {}
    taken: dict[SectionKey, set[int]] = defaultdict(set)
    counts: dict[SectionKey, int] = defaultdict(int)
    for listing in listings:
        counts[listing.key] += 1
        place[listing] = counts[listing.key]
    agreeing_first = sorted(events, key=lambda event: len({place[listing] for listing in event}))
    for event in [*agreeing_first, *([listing] for listing in listings)]:
        if event[0].number:
            continue
        used = set().union(*(taken[listing.key] for listing in event))
        wanted = min(place[listing] for listing in event)
        number = wanted if wanted not in used else next(free for free in count(1) if free not in used)
        for listing in event:
            listing.number = number
            taken[listing.key].add(number)
