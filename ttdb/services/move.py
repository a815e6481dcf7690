"""Moves classes by hand, into a new version."""

from collections.abc import Sequence
from dataclasses import dataclass

from ttdb.analysis.accepting import with_acceptances
from ttdb.analysis.working import event_of
from ttdb.db import Database, Publication
from ttdb.model import shell
from ttdb.model.conflicts import Conflict
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.moves import Evaluation
from ttdb.model.schedule import Placement, Schedule, Score, VersionInfo
from ttdb.problem.instance import Instance
from ttdb.services.base_version import BaseVersion, collector_paused, read_base_version
from ttdb.services.context import check_term, repair_command
from ttdb.services.dates.carry import carry_dates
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
    # The conflicts that this edit accepted.
    accepted: list[Conflict]


@collector_paused()
def move(
    db: Database,
    term: str,
    destinations: Sequence[Destination],
    settings: SolverSettings,
    *,
    version: int | None = None,
    force: bool = False,
) -> Edit:
    """Moves the classes all at once, so that they may trade places, and stores the result.

    `force` accepts the conflicts that they then have. With it, a class that is given no place stays.
    """
    check_term(db, term)
    with db.lock_term(term, "move"):
        fingerprint, base = db.fingerprint(term), read_base_version(db, term, version)
        if base.is_stale:
            raise InputError(f"Nothing was moved. {base.staleness} Then move the class.")
        context = base.context(db, settings)
        opened = OpenTerm(context.instance, base.version.schedule)
        wanted = read_destinations(context.instance, opened.schedule, destinations, may_stay=force)
        evaluation = opened.apply(wanted)
        if any(not force or conflict.kind == "pin" for conflict in evaluation.conflicts):
            raise InputError(_refusal(context.instance, evaluation))
        forced = [*wanted, *(each.meetings[0] for each in evaluation.moves)] if force else []
        instance = with_acceptances(context.instance, base.version.schedule, opened.schedule, forced)
        if not evaluation.moves and instance.term.acceptances == base.version.term.acceptances:
            rest = ", and it has no conflict left to accept" if force else ""
            raise InputError(f"Nothing was moved: that is where it is already{rest}.")
        scored = base.score(instance, opened.schedule)
        if broken := base.newly_broken(scored):
            raise InputError(
                f"Nothing was moved, because version {base.number} doesn't keep to the pins as they are "
                f"now: {broken[0]}. {repair_command(term, base.number)} mends that."
            )
        schedule, notes, _ = carry_dates(db, instance, opened.schedule, base=base.number)
        with db.transaction():
            if instance.term.acceptances != base.today.acceptances:
                db.write_pins(instance.term, fingerprint)
            info = db.write_version(instance.term, schedule, scored, base.provenance(context, "edited"))
    return edit_of(base, info, evaluation, scored, notes)


def edit_of(
    base: BaseVersion,
    made: VersionInfo,
    evaluation: Evaluation | None,
    scored: Score,
    notes: Sequence[str] = (),
) -> Edit:
    evaluation = evaluation if evaluation and evaluation.moves else None
    dropped = evaluation.dropped if evaluation else []
    reasons = {change.request: scored.unmet.get(change.request, "") for change in dropped}
    known = {each.detail for each in base.version.score.tolerated if each.accepted}
    accepted = [each for each in scored.tolerated if each.accepted and each.detail not in known]
    warnings = [*base.editing_warnings, *notes]
    return Edit(base.version.info, made, evaluation, reasons, base.published, warnings, accepted)


def read_destinations(
    instance: Instance, schedule: Schedule, destinations: Sequence[Destination], *, may_stay: bool
) -> dict[MeetingKey, Placement]:
    term, wanted = instance.term, {}
    for name, when, where in destinations:
        event = event_of(instance, find_meeting(term, name))
        now = event.placement_in(schedule.placements)
        if event.meetings[0] in wanted:
            raise named_twice(event)
        if when is None and where is None:
            if may_stay and now:
                wanted[event.meetings[0]] = now
                continue
            raise InputError(f"Say where {event} is to go, with --time, --room or both.")
        if when is not None:
            time = read_time(
                term, event.meetings, when, now and now.time, instance.domains.spare_times(event)
            )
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
        lines.append(f"`{shell.join(words)}` looks for a way to make room.")
    if all(each.kind != "pin" for each in evaluation.conflicts):
        lines.append("If it is meant all the same, add --force.")
    return "\n".join(lines)
