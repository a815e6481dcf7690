"""What terms lend each other: the largest event in each room, from which its capacity is inferred."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from ttdb.db import Database
from ttdb.loaders.inference import largest_events
from ttdb.model.keys import RoomKey
from ttdb.model.term import Room


def largest_elsewhere(db: Database, left_out: Collection[str]) -> dict[RoomKey, int]:
    """Each room's largest event in the other terms. A copy that is not published is only a what-if."""
    copies = db.originals()
    largest: Counter[RoomKey] = Counter()
    for code in db.term_codes():
        if code not in left_out and (code not in copies or db.publications(code)):
            largest |= Counter(largest_events(db.read_without_students(code)))
    return largest


def rooms_without(db: Database, gone: str) -> dict[str, dict[RoomKey, Room]]:
    """In each other term, the rooms whose capacity was inferred from this one, as they are without it."""
    others = [db.read_without_students(code) for code in db.term_codes() if code != gone]
    # A term that was rolled over from it took its rooms on purpose.
    others = [t for t in others if t.template != gone and any(r.capacity_inferred for r in t.rooms.values())]
    lent: set[tuple[RoomKey, int]] = set()
    for revision in db.revisions(gone) if others else ():
        lent.update(largest_events(db.read_without_students(gone, revision)).items())
    remaining = Counter(largest_elsewhere(db, [gone]) if lent else {})
    found: dict[str, dict[RoomKey, Room]] = {}
    for term in others:
        known = remaining | Counter(largest_events(term))
        for key, room in term.rooms.items():
            if room.capacity_inferred and (key, room.capacity) in lent and known[key] < (room.capacity or 0):
                smaller = replace(room, capacity=known[key] or None, capacity_inferred=bool(known[key]))
                found.setdefault(term.code, {})[key] = smaller
    return found
