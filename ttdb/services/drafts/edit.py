"""Moves and pins classes in a draft. An edit is stored before it is acknowledged."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ttdb.analysis.pins import PinPart, part_of, pin_state, why_impossible
from ttdb.analysis.working import event_of
from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.conflicts import Conflict
from ttdb.model.drafts import Draft, DraftEdit
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey
from ttdb.model.moves import Evaluation, Move
from ttdb.model.term import NO_PIN, Pin
from ttdb.services.drafts.log import next_entry
from ttdb.services.drafts.open_versions import OpenVersion, OpenVersions
from ttdb.services.move import read_destinations
from ttdb.services.names import Destination, find_meeting


class RefusedError(InputError):
    """An edit that would break a hard rule."""

    def __init__(self, reasons: Iterable[str], *, may_force: bool = True) -> None:
        self.reasons, self.may_force = list(dict.fromkeys(reasons)), may_force
        super().__init__(
            "\n".join(["Nothing was changed, because it would break a hard rule.", *self.reasons])
        )


class Moved(NamedTuple):
    draft: Draft
    evaluation: Evaluation


def add_moves(
    versions: OpenVersions,
    term: str,
    name: str,
    actor: Actor,
    destinations: Sequence[Destination],
    *,
    expected: int | None = None,
    force: bool = False,
    reason: str = "",
) -> Moved:
    """Moves the classes all at once, as `move` does. `reason` is what the change list will say."""
    with versions.editing(term, name, expected) as (draft, version):
        return make_moves(versions.db, draft, version, actor, destinations, force=force, reason=reason)


def make_moves(
    db: Database,
    draft: Draft,
    version: OpenVersion,
    actor: Actor,
    destinations: Sequence[Destination],
    *,
    force: bool,
    reason: str,
) -> Moved:
    """`add_moves`, for a caller that is editing the draft already."""
    opened = version.opened
    wanted = read_destinations(version.instance, opened.schedule, destinations, may_stay=force)
    evaluation = opened.evaluate(wanted)
    places = {each.meetings[0]: each.after for each in evaluation.moves}
    staying = [key for key in wanted if force and key not in places]
    conflicts = [
        *evaluation.conflicts,
        *(c for key in staying for c in opened.conflicts(key, wanted[key])),
    ]
    is_pinned = any(each.kind == "pin" for each in conflicts)
    if is_pinned or (conflicts and not force):
        raise RefusedError(map(conflict_text, conflicts), may_force=not is_pinned)
    if not places and not conflicts:
        raise InputError("Nothing was moved: that is where it is already.")
    edit = DraftEdit(
        tuple(places.items()),
        forced=(*places, *staying) if conflicts else (),
        accepted=tuple(map(conflict_text, conflicts)),
        reason=reason,
    )
    done = [*map(move_text, evaluation.moves), *(f"{key} stays {wanted[key]}" for key in staying)]
    entry = next_entry(draft, actor, "edit", ";\n".join(done) + (" (forced)" if conflicts else ""), edit)
    draft = db.drafts.append(draft, [entry])
    version.evaluations[entry] = evaluation
    return Moved(draft, evaluation)


def set_pin(
    versions: OpenVersions,
    term: str,
    name: str,
    actor: Actor,
    class_name: str,
    *,
    pinned: bool = True,
    only: PinPart | None = None,
    expected: int | None = None,
    force: bool = False,
) -> Draft:
    """Pins a class where the draft has it, or takes its pin away. The pin binds solves once it is saved."""
    with versions.editing(term, name, expected) as (draft, version):
        event = event_of(version.instance, find_meeting(version.term, class_name))
        placements, (made, from_files) = (
            version.opened.schedule.placements,
            pin_state(version.term, event.meetings),
        )
        if not pinned and not any(made):
            where = "is pinned by the loaded data, so change it there" if any(from_files) else "has no pin"
            raise InputError(f"{event} {where}.")
        if pinned and not all(key in placements for key in event.meetings):
            raise InputError(f"{event} is unplaced. Give it a place, and then pin it.")
        pins = {key: part_of(Pin(*placements[key]), only) if pinned else NO_PIN for key in event.meetings}
        if pinned and (not any(map(any, pins.values())) or pins.items() <= version.term.pins.items()):
            raise InputError(f"{event} is pinned so already, or has no {only or 'place'} to be pinned to.")
        reasons = why_not_pinned(version, pins) if pinned else []
        if reasons and not force:
            raise RefusedError(reasons)
        edit = DraftEdit(
            pins=tuple(pins.items()), forced=event.meetings[:1] if reasons else (), accepted=tuple(reasons)
        )
        text = f"{event} pinned{f' to its {only}' if only else ''}" if pinned else f"{event} unpinned"
        return versions.db.drafts.append(draft, [next_entry(draft, actor, "edit", text, edit)])


def why_not_pinned(version: OpenVersion, pins: dict[MeetingKey, Pin]) -> list[str]:
    """Why no solve could honour these pins of one event. What the draft has forced is no reason."""
    event = version.instance.event_of[next(iter(pins))]
    if event.meetings[0] in version.forced:
        return []
    before = version.opened.set_pins(pins)
    try:
        return [f"{event}: {reason}" for reason in why_impossible(version.instance, event)]
    finally:
        version.opened.set_pins(before)


def conflict_text(conflict: Conflict) -> str:
    return f"{conflict.meetings[0]}: {conflict.reason}" if conflict.meetings else conflict.detail


def move_text(move: Move) -> str:
    """The move, less the time or the room that it keeps."""
    before, after = move.before, move.after
    if before and before.time == after.time and before.room != after.room:
        return f"{move.name} to {after.room}, from {before.room or 'no room'}"
    if before and before.room == after.room:
        return f"{move.name} to {after.time}, from {before.time}"
    return f"{move.name} to {after}, from {before or 'no place'}"
