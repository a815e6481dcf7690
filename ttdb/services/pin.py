"""Pins classes, so that no solve moves them, and frees them again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ttdb.analysis.accepting import with_acceptances
from ttdb.analysis.pins import PinPart, at_pins, merged, moves_to_pins, part_of, pin_state, why_impossible
from ttdb.db import Database
from ttdb.model.errors import InputError
from ttdb.model.explanations import PinState
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Origin, loaded_schedule
from ttdb.model.term import NO_PIN, NO_ROOM, Pin, Term
from ttdb.problem.instance import Instance
from ttdb.services.base_version import BaseVersion, collector_paused, read_base_version
from ttdb.services.context import check_term
from ttdb.services.dates.carry import carry_dates
from ttdb.services.move import Edit, edit_of
from ttdb.services.names import Destination, find_meeting, find_meetings, held_with, read_room, read_time
from ttdb.services.open_term import OpenTerm
from ttdb.settings import SolverSettings

# Meetings that are held together.
_MeetingKeys = tuple[MeetingKey, ...]


class PinChange(NamedTuple):
    meetings: _MeetingKeys
    before: PinState
    after: PinState


@dataclass(frozen=True, slots=True)
class PinReport:
    changes: list[PinChange]
    # The version that was stored to go with the new pins, if one was.
    edit: Edit | None
    # The version that the command started from, if the term has any.
    base: int | None
    # Why that version needs a repair before it can be published with these pins.
    problems: list[str]


@collector_paused()
def pin(
    db: Database,
    term: str,
    destinations: Sequence[Destination],
    settings: SolverSettings,
    *,
    only: PinPart | None = None,
    version: int | None = None,
    force: bool = False,
) -> PinReport:
    """Pins each class to the time or room given, or else to both where it is.

    `force` accepts the conflicts that it has there.
    """
    check_term(db, term)
    with db.lock_term(term, "pin"):
        fingerprint = db.fingerprint(term)
        base, data = _open(db, term, version)
        pins, named = dict(data.pins), []
        for destination in destinations:
            is_placing = destination.time is not None or destination.room is not None
            if only and is_placing:
                raise InputError("Leave out --only: with --time or --room, just what you give is pinned.")
            name = destination.name
            for key in [find_meeting(data, name)] if is_placing else find_meetings(data, name):
                keys = held_with(data, key)
                new = _given(data, keys, destination, base) if is_placing else _present(data, keys, base)
                new = part_of(new, only)
                if not any(new):
                    raise InputError(
                        f"{key} has no {only or 'place'} to be pinned to. Give --time or --room."
                    )
                for each in keys:
                    old = pins.get(each, NO_PIN)
                    room = None if data.meetings[each].room_type == NO_ROOM else new.room or old.room
                    pins[each] = Pin(new.time or old.time, room)
                named.append(keys)
        return _store(db, base, data, fingerprint, pins, named, settings, force=force)


@collector_paused()
def unpin(
    db: Database,
    term: str,
    names: Sequence[str],
    settings: SolverSettings,
    *,
    only: PinPart | None = None,
    version: int | None = None,
) -> PinReport:
    """Takes away the pins that `pin` made. Those of the files can be taken away only there."""
    check_term(db, term)
    with db.lock_term(term, "unpin"):
        fingerprint = db.fingerprint(term)
        base, data = _open(db, term, version)
        named = [held_with(data, key) for name in names for key in find_meetings(data, name)]
        pins = dict(data.pins)
        for key in (key for keys in named for key in keys if key in pins):
            pins[key] = part_of(pins[key], "room" if only == "time" else "time") if only else NO_PIN
        return _store(db, base, data, fingerprint, pins, named, settings)


def _open(db: Database, code: str, version: int | None) -> tuple[BaseVersion | None, Term]:
    if version is None and not db.versions(code):
        return None, db.read_term(code)
    base = read_base_version(db, code, version)
    return base, base.today


def _present(term: Term, keys: _MeetingKeys, base: BaseVersion | None) -> Pin:
    """Where the version has the meetings, or else where the files do."""
    placements = base.version.schedule.placements if base else {}
    found = merged([Pin(*placements[key]) for key in keys if key in placements])
    if found.room and found.room not in term.rooms:
        raise InputError(
            f"{keys[0]} is in {found.room}, which {term.code} no longer has. Give --time or --room."
        )
    if base is None:
        return merged([Pin(term.meetings[key].time, term.meetings[key].room) for key in keys])
    return found


def _given(term: Term, keys: _MeetingKeys, destination: Destination, base: BaseVersion | None) -> Pin:
    placement = base.version.schedule.placements.get(keys[0]) if base else None
    present = placement.time if placement else term.meetings[keys[0]].time
    time = None if destination.time is None else read_time(term, keys, destination.time, present)
    return Pin(time, read_room(term, keys, destination.room))


def _store(
    db: Database,
    base: BaseVersion | None,
    before: Term,
    fingerprint: str,
    pins: dict[MeetingKey, Pin],
    named: list[_MeetingKeys],
    settings: SolverSettings,
    *,
    force: bool = False,
) -> PinReport:
    """Stores the pins. They are part of the term's data, so a new version must see the change."""
    term = replace(before, pins={key: each for key, each in pins.items() if any(each)})
    changes = [
        PinChange(keys, pin_state(before, keys), pin_state(term, keys)) for keys in dict.fromkeys(named)
    ]
    report = PinReport(changes, None, base.number if base else None, [])
    is_same = term.pins == before.pins and (not base or term.pins == base.version.term.pins)
    if is_same and not force:
        return report
    keys = [change.meetings[0] for change in changes]
    forced = keys if force else []
    if base is None or base.is_stale:
        instance, start = Instance(term, settings), base.version.schedule if base else loaded_schedule(term)
        instance = with_acceptances(instance, start, at_pins(instance, start, keys), forced)
        _refuse_impossible(instance, changes)
        db.write_pins(instance.term, fingerprint)
        return replace(report, problems=["the term's data has changed since it was made"] if base else [])

    context = base.context(db, settings, term)
    instance, stored = context.instance, base.version.schedule
    if not force:
        _refuse_impossible(instance, changes)
    # A meeting that had only its pin for a time is to be arranged again.
    placements = {key: place for key, place in stored.placements.items() if key in instance.event_of}
    schedule, evaluation = replace(stored, placements=placements), None
    if moves := moves_to_pins(instance, schedule, keys):
        opened = OpenTerm(instance, schedule)
        evaluation, schedule = opened.apply(moves), opened.schedule
        if evaluation.conflicts and not force:
            db.write_pins(term, fingerprint)
            events = instance.event_of
            problems = [f"{events[m.meetings[0]]}: {c.reason}" for m in evaluation.moves for c in m.conflicts]
            return replace(report, problems=problems)
        forced = [*forced, *(each.meetings[0] for each in evaluation.moves if force)]
    instance = with_acceptances(instance, stored, schedule, forced)
    term = instance.term
    if force:
        _refuse_impossible(instance, changes)
    if is_same and schedule == stored and term.acceptances == base.version.term.acceptances:
        return report
    scored = base.score(instance, schedule)
    if broken := base.newly_broken(scored):
        db.write_pins(term, fingerprint)
        return replace(report, problems=broken)
    # A schedule that was only loaded stays so, or the nightly job would take it for one that was solved.
    is_as_loaded = base.version.info.provenance.origin == "imported" and schedule == stored
    origin: Origin = "imported" if is_as_loaded else "edited"
    schedule, notes, _ = carry_dates(db, instance, schedule, base=base.number, find_rooms=not is_as_loaded)
    with db.transaction():
        db.write_pins(term, fingerprint)
        info = db.write_version(term, schedule, scored, base.provenance(context, origin))
    return replace(report, edit=edit_of(base, info, evaluation, scored, notes))


def _refuse_impossible(instance: Instance, changes: list[PinChange]) -> None:
    """Refuses a pin that no solve could honour, which would only leave its class unplaced."""
    for keys, before, after in changes:
        event = instance.event_of.get(keys[0])
        time, room = (new if new != old else None for new, old in zip(after.made, before.made, strict=True))
        if event is None and room:
            raise InputError(f"Nothing was pinned: {keys[0]} is to be arranged, so it needs a --time too.")
        if event and (time or room) and (reasons := why_impossible(instance, event)):
            raise InputError(
                f"Nothing was pinned, because {event} cannot meet there: {'; '.join(reasons)}. "
                "If it is meant all the same, give it a time and a room, and add --force."
            )
