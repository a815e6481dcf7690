"""Moves, cancels and restores single dates of a class, in a draft."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import Literal

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.db import Database
from ttdb.model.access import Actor
from ttdb.model.date_changes import DateChange, OccurrenceKey
from ttdb.model.drafts import Draft, DraftEdit
from ttdb.model.errors import InputError
from ttdb.model.times import Span, clock
from ttdb.problem.events import Event
from ttdb.services.dates import plans
from ttdb.services.dates.reading import read_date
from ttdb.services.drafts.edit import RefusedError
from ttdb.services.drafts.log import next_entry
from ttdb.services.drafts.open_versions import OpenVersion, OpenVersions
from ttdb.services.names import Destination
from ttdb.services.surroundings import surroundings

DateAction = Literal["move", "cancel", "restore"]

# How far a date may go from the one that was named by naming another weekday.
_WEEK = timedelta(days=7)


def change_date(
    versions: OpenVersions,
    term: str,
    name: str,
    actor: Actor,
    action: DateAction,
    destination: Destination,
    on: str,
    *,
    to: str | None = None,
    expected: int | None = None,
    force: bool = False,
) -> Draft:
    """Changes the class's occurrence on that date. `to` is its new date."""
    if action == "move" and not (destination.time or destination.room or to):
        raise InputError("Give the new date, time or room.")
    with versions.editing(term, name, expected) as (draft, version):
        day = read_date(version.term, on)
        plan = {
            "move": partial(plans.plan_moves, destinations=[destination], to=to, force=force),
            "cancel": partial(plans.plan_cancellations, names=[destination.name]),
            "restore": partial(plans.plan_restorations, names=[destination.name]),
        }[action]
        days = [day, read_date(version.term, to) if to else day]
        edit = date_edit(versions.db, version, days, lambda dated: plan(dated, Span(day, day)))
        if edit.accepted and not force:
            raise RefusedError(edit.accepted)
        if not edit.dates:
            raise InputError("Nothing was changed: that is how the date is already.")
        text = "; ".join(
            dict.fromkeys(
                f"{destination.name} on {at.day}: {date_text(at.day, new)}" for at, new in edit.dates
            )
        )
        entry = next_entry(draft, actor, "edit", text + (" (forced)" if edit.accepted else ""), edit)
        return versions.db.drafts.append(draft, [entry])


def date_edit(
    db: Database, version: OpenVersion, days: list[date], plan: Callable[[DatedSchedule], plans.DatePlan]
) -> DraftEdit:
    """The edit that a plan for these days comes to, with whatever conflicts it has as accepted."""
    around = surroundings(db, version.term, span=Span(min(days) - _WEEK, max(days) + _WEEK))
    before, after = (DatedSchedule(version.instance, version.schedule, around) for _ in range(2))
    planned = plan(after)
    for event, changes in planned.items():
        after.change(event, changes)
    conflicts = plans.new_conflicts(before, after, planned)

    def is_new(event: Event, day: date) -> bool:
        return before.changes(event).get(day) != after.changes(event).get(day)

    return DraftEdit(
        dates=tuple(
            (OccurrenceKey(key, day), new._replace(is_forced=True) if (event, day) in conflicts else new)
            for event, changes in planned.items()
            for day, new in changes.items()
            if is_new(event, day)
            for key in event.meetings
        ),
        accepted=tuple(
            f"{event}: {each.reason}" for (event, _), found in conflicts.items() for each in found
        ),
    )


def date_text(day: date, new: DateChange) -> str:
    """What becomes of the occurrence of that day."""
    if new.day is None:
        return "cancelled"
    room = new.relocated_to or new.room
    parts = (
        new.day != day and f"on {new.day}",
        new.hours and f"at {clock(new.hours[0])}-{clock(new.hours[1])}",
        room and f"in {room}",
    )
    return f"held {' '.join(each for each in parts if each) or 'as every week'}"
