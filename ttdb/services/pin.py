"""Pins classes, so that no solve moves them, and frees them again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ttdb.analysis.draft import Draft, Moves
from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.db import Database
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Origin, Placement, Schedule
from ttdb.model.term import NO_ROOM, Pin, Term
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.scoring.timetable import Timetable
from ttdb.services.context import check_term
from ttdb.services.move import Edit, drop_reasons, settle_rooms
from ttdb.services.names import Destination, find_meeting, find_meetings, held_with, read_room, read_time
from ttdb.services.open_term import Source, collector_paused, open_source
from ttdb.settings import SolverSettings

Part = Literal["time", "room"]
# Meetings that are held together.
Keys = tuple[MeetingKey, ...]

_NO_PIN = Pin(None, None)


class PinState(NamedTuple):
    """Each part of `made` overrides that part of `from_files`."""

    made: Pin
    from_files: Pin


class PinChange(NamedTuple):
    meetings: Keys
    before: PinState
    after: PinState


@dataclass(frozen=True, slots=True)
class PinReport:
    changes: list[PinChange]
    # The version that was stored to go with the new pins, if one was.
    edit: Edit | None
    # The version that the command started from, if the term has any.
    source: int | None
    # Why that version needs a repair before it can be published with these pins.
    problems: list[str]


@collector_paused()
def pin(
    db: Database,
    term: str,
    destinations: Sequence[Destination],
    settings: SolverSettings,
    *,
    only: Part | None = None,
    version: int | None = None,
) -> PinReport:
    """Pins each class to the time or room given, or else to both where it is."""
    check_term(db, term)
    with db.lock_term(term, "pin"):
        fingerprint = db.fingerprint(term)
        source, data = _open(db, term, version)
        pins, named = dict(data.pins), []
        for destination in destinations:
            is_placing = destination.time is not None or destination.room is not None
            if only and is_placing:
                raise InputError("Leave out --only: with --time or --room, just what you give is pinned.")
            name = destination.name
            for key in [find_meeting(data, name)] if is_placing else find_meetings(data, name):
                keys = held_with(data, key)
                new = _given(data, keys, destination, source) if is_placing else _present(data, keys, source)
                new = _part_of(new, only)
                if not any(new):
                    raise InputError(
                        f"{key} has no {only or 'place'} to be pinned to. Give --time or --room."
                    )
                for each in keys:
                    old = pins.get(each, _NO_PIN)
                    room = None if data.meetings[each].room_type == NO_ROOM else new.room or old.room
                    pins[each] = Pin(new.time or old.time, room)
                named.append(keys)
        return _store(db, source, data, fingerprint, pins, named, settings)


@collector_paused()
def unpin(
    db: Database,
    term: str,
    names: Sequence[str],
    settings: SolverSettings,
    *,
    only: Part | None = None,
    version: int | None = None,
) -> PinReport:
    """Takes away the pins that `pin` made. Those of the files can be taken away only there."""
    check_term(db, term)
    with db.lock_term(term, "unpin"):
        fingerprint = db.fingerprint(term)
        source, data = _open(db, term, version)
        named = [held_with(data, key) for name in names for key in find_meetings(data, name)]
        pins = dict(data.pins)
        for key in (key for keys in named for key in keys if key in pins):
            pins[key] = _part_of(pins[key], "room" if only == "time" else "time") if only else _NO_PIN
        return _store(db, source, data, fingerprint, pins, named, settings)


def pin_state(term: Term, keys: Keys) -> PinState:
    made = [term.pins[key] for key in keys if key in term.pins]
    from_files = [
        _part_of(Pin(meeting.time, meeting.room), None if meeting.pin == "both" else meeting.pin)
        for meeting in (term.meetings[key] for key in keys)
        if meeting.pin != ""
    ]
    return PinState(_merged(made), _merged(from_files))


def _merged(pins: list[Pin]) -> Pin:
    return Pin(next((p.time for p in pins if p.time), None), next((p.room for p in pins if p.room), None))


def _part_of(whole: Pin, only: Part | None) -> Pin:
    return Pin(None if only == "room" else whole.time, None if only == "time" else whole.room)


def _open(db: Database, code: str, version: int | None) -> tuple[Source | None, Term]:
    if version is None and not db.versions(code):
        return None, db.read_term(code)
    source = open_source(db, code, version)
    return source, source.today


def _present(term: Term, keys: Keys, source: Source | None) -> Pin:
    """Where the version has the meetings, or else where the files do."""
    placements = source.version.schedule.placements if source else {}
    found = _merged([Pin(*placements[key]) for key in keys if key in placements])
    if found.room and found.room not in term.rooms:
        raise InputError(
            f"{keys[0]} is in {found.room}, which {term.code} no longer has. Give --time or --room."
        )
    if source is None:
        return _merged([Pin(term.meetings[key].time, term.meetings[key].room) for key in keys])
    return found


def _given(term: Term, keys: Keys, destination: Destination, source: Source | None) -> Pin:
    placement = source.version.schedule.placements.get(keys[0]) if source else None
    present = placement.time if placement else term.meetings[keys[0]].time
    time = None if destination.time is None else read_time(term, keys, destination.time, present)
    return Pin(time, read_room(term, keys, destination.room))


def _store(
    db: Database,
    source: Source | None,
    before: Term,
    fingerprint: str,
    pins: dict[MeetingKey, Pin],
    named: list[Keys],
    settings: SolverSettings,
) -> PinReport:
    """Pins are part of the term's data, so a change in them needs a new version that has seen it."""
    term = replace(before, pins={key: each for key, each in pins.items() if any(each)})
    changes = [
        PinChange(keys, pin_state(before, keys), pin_state(term, keys)) for keys in dict.fromkeys(named)
    ]
    report = PinReport(changes, None, source.number if source else None, [])
    if term.pins == before.pins and (not source or term.pins == source.version.term.pins):
        return report
    if source is None or source.is_stale:
        _refuse_impossible(Instance(term, settings), changes)
        db.write_pins(term, fingerprint)
        return replace(report, problems=["the term's data has changed since it was made"] if source else [])

    context = source.context(db, settings, term)
    instance, stored = context.instance, source.version.schedule
    _refuse_impossible(instance, changes)
    # A meeting that had only its pin for a time is to be arranged again.
    placements = {key: place for key, place in stored.placements.items() if key in instance.event_of}
    schedule, outcome = Schedule(placements, stored.enrollments), None
    if astray := _astray(instance, schedule, changes):
        draft = Draft(instance, schedule)
        moves = _moves_to_pins(draft, astray)
        if obstacles := draft.conflicts(moves):
            db.write_pins(term, fingerprint)
            return replace(report, problems=[f"{event}: {conflict.reason}" for event, conflict in obstacles])
        if moves:
            evaluator = MoveEvaluator(draft)
            outcome = evaluator.outcome(moves)
            schedule = evaluator.schedule_after(outcome)
    scored = score(instance, schedule)
    if broken := source.newly_broken(scored):
        db.write_pins(term, fingerprint)
        return replace(report, problems=broken)
    # A schedule that was only loaded stays so, or the nightly job would take it for one that was solved.
    is_as_loaded = source.version.info.provenance.origin == "imported" and schedule == stored
    origin: Origin = "imported" if is_as_loaded else "edited"
    with db.transaction():
        db.write_pins(term, fingerprint)
        info = db.write_version(term, schedule, scored, source.provenance(context, origin))
    reasons = drop_reasons(outcome, scored) if outcome else {}
    edit = Edit(source.version.info, info, outcome, reasons, source.published, source.editing_warnings)
    return replace(report, edit=edit)


def _refuse_impossible(instance: Instance, changes: list[PinChange]) -> None:
    """A pin that no solve could honour would only leave its class unplaced."""
    domains = instance.domains
    for keys, before, after in changes:
        event = instance.event_of.get(keys[0])
        time, room = (new if new != old else None for new, old in zip(after.made, before.made, strict=True))
        if event is None and room:
            raise InputError(f"Nothing was pinned: {keys[0]} is to be arranged, so it needs a --time too.")
        if event is None or not (time or room):
            continue
        time, room = _pinned(instance, event)
        reasons = [objection.reason for objection in domains.time_conflicts(event, time)] if time else []
        reasons += [objection.reason for objection in domains.room_conflicts(event, room)] if room else []
        if time:
            reasons += _pinned_in_the_way(instance, event, Placement(time, room))
        if reasons:
            raise InputError(f"Nothing was pinned, because {event} cannot meet there: {'; '.join(reasons)}.")


def _pinned_in_the_way(instance: Instance, event: Event, placement: Placement) -> list[str]:
    term = instance.term
    candidates = {key for key, meeting in term.meetings.items() if meeting.pin or key in term.pins}
    fixed = {}
    for key in candidates & instance.event_of.keys():
        time, room = _pinned(instance, instance.event_of[key])
        if time:
            fixed[key] = Placement(time, room)
    return [
        f"{conflict.reason}{', and is pinned there' if conflict.others else ''}"
        for conflict in Timetable(instance, Schedule(fixed)).conflicts(event, placement)
        if conflict.kind == "room_closed" or (conflict.others and conflict.kind != "rules")
    ]


def _pinned(instance: Instance, event: Event) -> Pin:
    return _merged(instance.domains.pins(event))


def _astray(instance: Instance, schedule: Schedule, changes: list[PinChange]) -> list[Event]:
    """Those of the named events that are not where their pins say."""
    astray = []
    for event in (instance.event_of[keys[0]] for keys, _, _ in changes if keys[0] in instance.event_of):
        time, room = _pinned(instance, event)
        now = schedule.placements.get((*event.seated, *event.meetings)[0])
        if (time and time != (now and now.time)) or (now and room and room != now.room):
            astray.append(event)
    return astray


def _moves_to_pins(draft: Draft, events: list[Event]) -> Moves:
    wanted = {}
    for event in events:
        (time, room), now = _pinned(draft.instance, event), draft.placement(event)
        if time := time or (now.time if now else None):
            wanted[event] = time, room if event.needs_room else None
    return settle_rooms(draft, wanted)
