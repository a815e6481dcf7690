"""Moves classes by hand, into a new version."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from ttdb.analysis.candidates import Finder
from ttdb.analysis.draft import Draft, Moves
from ttdb.analysis.evaluation import MoveEvaluator, Outcome
from ttdb.db import Database, Publication
from ttdb.model.conflicts import Conflict
from ttdb.model.errors import InputError
from ttdb.model.keys import RequestKey, RoomKey
from ttdb.model.schedule import Placement, Score, VersionInfo
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.scoring.cost import score
from ttdb.scoring.reasons import why_no_room
from ttdb.services.context import check_term, repair_command
from ttdb.services.names import Destination, find_meeting, meeting_name, read_room, read_time, time_name
from ttdb.services.open_term import collector_paused, open_source
from ttdb.settings import SolverSettings

# What to do about a rule that no other class's move would satisfy.
_ADVICE = {
    "pin": "`ttdb unpin` frees it, or says which file pins it.",
    "pattern": "`ttdb explain` lists its times. `ttdb pin --time` gives it one that its pattern lacks.",
}


@dataclass(frozen=True, slots=True)
class Edit:
    """A version that was made by hand."""

    before: VersionInfo
    after: VersionInfo
    # None if no class moved.
    outcome: Outcome | None
    # Why each dropped request is no longer met.
    reasons: dict[RequestKey, str]
    published: Publication | None
    warnings: list[str]


@collector_paused()
def move(
    db: Database,
    term: str,
    destinations: Sequence[Destination],
    settings: SolverSettings,
    *,
    version: int | None = None,
) -> Edit:
    """All the moves are made at once, so classes may trade places."""
    check_term(db, term)
    with db.lock_term(term, "move"):
        source = open_source(db, term, version)
        if source.is_stale:
            raise InputError(f"Nothing was moved. {source.staleness} Then move the class.")
        context = source.context(db, settings)
        draft = Draft(context.instance, source.version.schedule)
        moves = settle_rooms(draft, _read(draft, destinations))
        if not moves:
            raise InputError("Nothing was moved: that is where it is already.")
        if obstacles := draft.conflicts(moves):
            raise InputError(_refusal(draft, moves, obstacles))
        evaluator = MoveEvaluator(draft)
        outcome = evaluator.outcome(moves)
        schedule = evaluator.schedule_after(outcome)
        scored = score(context.instance, schedule)
        if broken := source.newly_broken(scored):
            raise InputError(
                f"Nothing was moved, because version {source.number} doesn't keep to the pins as they are "
                f"now: {broken[0]}. {repair_command(term, source.number)} mends that."
            )
        info = db.write_version(source.today, schedule, scored, source.provenance(context, "edited"))
    reasons = drop_reasons(outcome, scored)
    return Edit(source.version.info, info, outcome, reasons, source.published, source.editing_warnings)


def drop_reasons(outcome: Outcome, scored: Score) -> dict[RequestKey, str]:
    return {change.request: scored.unmet.get(change.request, "") for change in outcome.dropped}


def settle_rooms(draft: Draft, wanted: dict[Event, tuple[Time, RoomKey | None]]) -> Moves:
    """An event that is given no room keeps its own if it can, and otherwise takes the best that is free.

    With none free it gets one that is not, so that the refusal has something to name. Events that would
    not move are left out.
    """
    finder, timetable = Finder(draft), draft.timetable
    moves = {event: Placement(*place) for event, place in wanted.items()}
    for event, (time, room) in wanted.items():
        if room or not event.needs_room:
            continue
        now = draft.placement(event)
        own = [Placement(time, now.room)] if now and now.room else []
        with draft.trying(moves):
            if own and not timetable.conflicts(event, own[0]):
                choices = own
            else:
                free = next(finder[event].free_at(time), None)
                choices = [free.placement] if free else own + [g.placement for g in finder[event].at(time)]
        if not choices:
            raise InputError(f"{event} cannot be placed: {why_no_room(draft.instance, event)}.")
        moves[event] = choices[0]
    held = draft.schedule.placements
    return {
        event: placement
        for event, placement in moves.items()
        if placement != draft.placement(event)
        or any(key not in held or held[key].time != placement.time for key in event.meetings)
    }


def _read(draft: Draft, destinations: Sequence[Destination]) -> dict[Event, tuple[Time, RoomKey | None]]:
    term = draft.instance.term
    wanted: dict[Event, tuple[Time, RoomKey | None]] = {}
    for name, when, where in destinations:
        event = draft.event_of(find_meeting(term, name))
        now = draft.placement(event)
        if event in wanted:
            raise InputError(f"{event} is named twice. Cross-listed classes move together, so name just one.")
        if when is None and where is None:
            raise InputError(f"Say where {event} is to go, with --time, --room or both.")
        if when is not None:
            time = read_time(term, event.meetings, when, now and now.time)
        elif now:
            time = now.time
        else:
            raise InputError(f"{event} is unplaced, so it needs a --time too.")
        wanted[event] = time, read_room(term, event.meetings, where)
    return wanted


def _refusal(draft: Draft, moves: Moves, obstacles: list[tuple[Event, Conflict]]) -> str:
    lines = ["Nothing was moved, because it would break a hard rule."]
    for event in dict.fromkeys(event for event, _ in obstacles):
        lines.append(f"{event} cannot meet {moves[event]}:")
        lines += dict.fromkeys(f"  {o.reason} ({o.kind})" for each, o in obstacles if each is event)
    lines += dict.fromkeys(_ADVICE[o.kind] for _, o in obstacles if o.kind in _ADVICE)
    if len(moves) == 1 and all(conflict.others for _, conflict in obstacles):
        term, event = draft.instance.term, obstacles[0][0]
        name, when = meeting_name(term, event.meetings[0]), time_name(term, event.meetings, moves[event].time)
        command = shlex.join(["ttdb", "suggest", name, "--time", when, "--term", term.code])
        lines.append(f"`{command}` looks for a way to make room.")
    return "\n".join(lines)
