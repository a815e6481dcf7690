"""Moves, cancels and restores single dates of a class, into a new version."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.analysis.dates.students import attending, newly_clashing
from ttdb.db import Database, Publication
from ttdb.model.changes import OccurrenceChange, changed_occurrences
from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import OccurrenceKey
from ttdb.model.errors import InputError
from ttdb.model.occurrences import term_extent
from ttdb.model.schedule import Origin, VersionInfo
from ttdb.model.times import Span
from ttdb.problem.events import Event
from ttdb.services.base_version import collector_paused, read_base_version
from ttdb.services.context import check_term
from ttdb.services.dates.plans import (
    DatePlan,
    new_conflicts,
    plan_cancellations,
    plan_moves,
    plan_restorations,
)
from ttdb.services.dates.reading import read_date, read_span
from ttdb.services.names import Destination
from ttdb.services.surroundings import surroundings
from ttdb.settings import SolverSettings

# How far a date may go from those that were named by naming another weekday.
_WEEK = timedelta(days=7)
_CONFLICTS_LISTED = 12


@dataclass(frozen=True, slots=True)
class DateEdit:
    """A version that differs from its parent in single dates."""

    before: VersionInfo
    after: VersionInfo
    changes: dict[OccurrenceKey, OccurrenceChange]
    # Those that it was made in spite of.
    conflicts: list[Conflict]
    # Those who attend, and those of them who have another class then that they didn't before.
    students: list[str]
    clashing: list[str]
    published: Publication | None
    warnings: list[str]


def move_dates(
    db: Database,
    term: str,
    destinations: Sequence[Destination],
    on: str,
    settings: SolverSettings,
    *,
    to: str | None = None,
    force: bool = False,
    version: int | None = None,
) -> DateEdit:
    """Moves the classes' occurrences within `on`, all at once. `to` is the new date of a single one."""
    plan = partial(plan_moves, destinations=destinations, to=to, force=force)
    return _edit(db, term, on, to, plan, settings, force, version, "Nothing was moved")


def cancel_dates(
    db: Database,
    term: str,
    names: Sequence[str],
    on: str,
    settings: SolverSettings,
    *,
    version: int | None = None,
) -> DateEdit:
    """Cancels every occurrence of the classes within `on`."""
    plan = partial(plan_cancellations, names=names)
    return _edit(db, term, on, None, plan, settings, False, version, "Nothing was cancelled")


def restore_dates(
    db: Database,
    term: str,
    names: Sequence[str],
    on: str | None,
    settings: SolverSettings,
    *,
    force: bool = False,
    version: int | None = None,
) -> DateEdit:
    """Gives the changed occurrences within `on`, or all of them, back to the weekly meeting."""
    plan = partial(plan_restorations, names=names)
    return _edit(db, term, on, None, plan, settings, force, version, "Nothing was restored")


@collector_paused()
def _edit(
    db: Database,
    code: str,
    on: str | None,
    to: str | None,
    plan: Callable[[DatedSchedule, Span], DatePlan],
    settings: SolverSettings,
    force: bool,
    version: int | None,
    refusal: str,
) -> DateEdit:
    """A date is urgent and leaves the score alone, so a version that awaits its repair may be changed too."""
    check_term(db, code)
    with db.lock_term(code, "change of dates"):
        base = read_base_version(db, code, version)
        term, old = base.version.term, base.version.schedule
        context = base.context(db, settings, term)
        span = read_span(term, on) if on is not None else term_extent(term)
        ends = [*span, *([read_date(term, to)] if to else [])]
        # Nobody books a room between the check and the storing.
        with db.transaction():
            today = replace(base.today, bookings=db.read_bookings(code))
            around = surroundings(db, today, span=Span(min(ends) - _WEEK, max(ends) + _WEEK), own_exams=True)
            before, dated = (DatedSchedule(context.instance, old, around) for _ in range(2))
            with base.naming():
                planned = plan(dated, span)
            for event, changes in planned.items():
                dated.change(event, changes)
            changed = changed_occurrences(old, dated.schedule)
            if not changed:
                raise InputError(f"{refusal}: that is how those dates are already.")
            conflicts = new_conflicts(before, dated, planned)
            if conflicts and not force:
                raise InputError(_refusal(refusal, conflicts))
            for event, day in conflicts:
                dated.change(event, {day: planned[event][day]._replace(is_forced=True)})
            stored = db.read_date_changes(code, base.number)
            dated.schedule.date_changes |= {at: stored[at] for at in stored.keys() - old.date_changes.keys()}
            # A schedule that was only loaded stays so, or the nightly job would take it as solved.
            origin: Origin = "imported" if base.version.info.provenance.origin == "imported" else "edited"
            info = db.write_version(
                term, dated.schedule, base.version.score, base.provenance(context, origin)
            )
    students = attending(old, planned)
    return DateEdit(
        base.version.info,
        info,
        changed,
        [conflict for found in conflicts.values() for conflict in found],
        sorted(students),
        sorted(newly_clashing(before, dated, {event: list(days) for event, days in planned.items()})),
        base.published,
        [*base.editing_warnings, *([f"{base.staleness} It keeps this change."] if base.is_stale else [])],
    )


def _refusal(opening: str, conflicts: dict[tuple[Event, date], list[Conflict]]) -> str:
    lines = [f"  {event}: {c.reason} ({c.kind})" for (event, _), found in conflicts.items() for c in found]
    lines = list(dict.fromkeys(lines))
    if rest := lines[_CONFLICTS_LISTED:]:
        lines[_CONFLICTS_LISTED:] = [f"  and {len(rest):,} more"]
    advice = "`ttdb free` lists the rooms that are free. To do it all the same, add --force."
    return "\n".join([f"{opening}, because it would break a hard rule.", *lines, advice])
