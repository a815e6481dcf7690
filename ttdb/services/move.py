"""Moves classes by hand, into a new version."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from ttdb.analysis.working import event_of
from ttdb.db import Database, Publication
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.moves import Evaluation
from ttdb.model.schedule import Placement, Schedule, Score, VersionInfo
from ttdb.problem.instance import Instance
from ttdb.services.base_version import BaseVersion, collector_paused, read_base_version
from ttdb.services.context import check_term, repair_command
from ttdb.services.names import Destination, find_meeting, read_room, read_time
from ttdb.services.open_term import OpenTerm, named_twice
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
    evaluation: Evaluation | None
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
    """Moves the classes all at once, so that they may trade places, and stores the result."""
    check_term(db, term)
    with db.lock_term(term, "move"):
        base = read_base_version(db, term, version)
        if base.is_stale:
            raise InputError(f"Nothing was moved. {base.staleness} Then move the class.")
        context = base.context(db, settings)
        opened = OpenTerm(context.instance, base.version.schedule)
        evaluation = opened.apply(_read(context.instance, opened.schedule, destinations))
        if not evaluation.moves:
            raise InputError("Nothing was moved: that is where it is already.")
        if evaluation.conflicts:
            raise InputError(_refusal(context.instance, evaluation))
        scored = base.score(context.instance, opened.schedule)
        if broken := base.newly_broken(scored):
            raise InputError(
                f"Nothing was moved, because version {base.number} doesn't keep to the pins as they are "
                f"now: {broken[0]}. {repair_command(term, base.number)} mends that."
            )
        info = db.write_version(base.today, opened.schedule, scored, base.provenance(context, "edited"))
    return edit_of(base, info, evaluation, scored)


def edit_of(base: BaseVersion, made: VersionInfo, evaluation: Evaluation | None, scored: Score) -> Edit:
    evaluation = evaluation if evaluation and evaluation.moves else None
    dropped = evaluation.dropped if evaluation else []
    reasons = {change.request: scored.unmet.get(change.request, "") for change in dropped}
    return Edit(base.version.info, made, evaluation, reasons, base.published, base.editing_warnings)


def _read(
    instance: Instance, schedule: Schedule, destinations: Sequence[Destination]
) -> dict[MeetingKey, Placement]:
    term, wanted = instance.term, {}
    for name, when, where in destinations:
        event = event_of(instance, find_meeting(term, name))
        now = next(filter(None, map(schedule.placements.get, (*event.seated, *event.meetings))), None)
        if event.meetings[0] in wanted:
            raise named_twice(event)
        if when is None and where is None:
            raise InputError(f"Say where {event} is to go, with --time, --room or both.")
        if when is not None:
            time = read_time(term, event.meetings, when, now and now.time)
        elif now:
            time = now.time
        else:
            raise InputError(f"{event} is unplaced, so it needs a --time too.")
        wanted[event.meetings[0]] = Placement(time, read_room(term, event.meetings, where))
    return wanted


def _refusal(instance: Instance, evaluation: Evaluation) -> str:
    lines = ["Nothing was moved, because it would break a hard rule."]
    for each in (each for each in evaluation.moves if each.conflicts):
        lines.append(f"{instance.event_of[each.meetings[0]]} cannot meet {each.after}:")
        lines += dict.fromkeys(f"  {conflict.reason} ({conflict.kind})" for conflict in each.conflicts)
    lines += dict.fromkeys(_ADVICE[each.kind] for each in evaluation.conflicts if each.kind in _ADVICE)
    first, *rest = evaluation.moves
    if not rest and all(conflict.others for conflict in first.conflicts):
        words = ["ttdb", "suggest", first.name, "--time", first.time_name, "--term", instance.term.code]
        lines.append(f"`{shlex.join(words)}` looks for a way to make room.")
    return "\n".join(lines)
