"""Keeps the first repair after an upgrade from moving what the earlier release had no fault with."""

from dataclasses import replace

from ttdb.db import Database
from ttdb.model.conflicts import Conflict
from ttdb.model.identity import in_keys_of
from ttdb.model.schedule import Schedule, Version
from ttdb.model.term import Acceptance, Term
from ttdb.scoring.timetable import Timetable
from ttdb.scoring.tolerance import acceptance_of, conflicts_at, parties
from ttdb.services.context import VersionContext, context_of, find_version

# Every later version records this setting.
_ADDED_SETTING = "solve.room_must_hold"


def accept_inherited_conflicts(db: Database, context: VersionContext) -> Term | None:
    """Accepts each conflict that only today's rules or reading find in a parent from the first release.

    Gives the term as it is then stored, or None if there was nothing to accept.
    """
    instance, term = context.instance, context.instance.term
    if not (context.parent and context.merge):
        return None
    info = find_version(db, term.code, context.parent)
    if _ADDED_SETTING in info.provenance.settings or info.provenance.origin == "imported" or info.hard:
        return None
    stored = db.read_version(term.code, info.number)
    then = Timetable(context_of(db, stored).instance, Schedule(stored.schedule.placements))
    known = {(each.kind, key) for each in _conflicts(then) for key in each.meetings}
    earlier = in_keys_of(stored, term)
    now = Timetable(instance, Schedule(context.merge.schedule.placements))
    accepted: list[Acceptance] = []
    for conflict in _conflicts(now):
        keys = [key for event in parties(now, conflict) for key in event.meetings]
        has_stayed = all(
            key not in context.merge.changed
            and earlier.schedule.placements.get(key) == now.schedule.placements.get(key)
            for key in keys
        )
        was_there = all((conflict.kind, key) in known for key in keys)
        if has_stayed and conflict.kind != "pin" and (was_there or _is_read_anew(conflict, earlier, term)):
            accepted.append(acceptance_of(now, conflict))
    if not accepted:
        return None
    term = replace(term, acceptances=list(dict.fromkeys([*term.acceptances, *accepted])))
    db.write_pins(term, db.fingerprint(term.code))
    return term


def _conflicts(timetable: Timetable) -> list[Conflict]:
    events = timetable.instance.events
    found = (each for event in events for each in conflicts_at(timetable, event, tolerate=False))
    return [each for each in found if each.level == "hard"]


def _is_read_anew(conflict: Conflict, earlier: Version, term: Term) -> bool:
    """Whether the conflict comes of reading the same rows otherwise than the first release did."""
    old = earlier.term
    if conflict.others:
        # It took any classes in one room at one time to meet together.
        labels = {old.meetings[key].cross_list for key in (*conflict.meetings, *conflict.others)}
        return len(labels) == 1 and "" not in labels
    if not conflict.rooms or conflict.rooms[0] not in old.rooms.keys() & term.rooms.keys():
        return False
    before, room = old.rooms[conflict.rooms[0]], term.rooms[conflict.rooms[0]]
    if conflict.kind == "room_type":
        return room.type_inferred
    # It divided a cross-list's limit among the sections, and guessed capacities from those events.
    sections = [(old.sections[key.section_key], term.sections[key.section_key]) for key in conflict.meetings]
    return (
        conflict.kind == "room_size"
        and (room.capacity_inferred or room.capacity == before.capacity)
        and all(a.enrolled == b.enrolled and (a.limit == b.limit or b.cross_list_limit) for a, b in sections)
        and (room.capacity_inferred or any(b.cross_list_limit for _, b in sections))
    )
