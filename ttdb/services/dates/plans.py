"""Works out what moving, cancelling or restoring single dates would change. It stores nothing."""

from collections.abc import Sequence
from datetime import date, timedelta

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.analysis.dates.relocation import best_free_room
from ttdb.analysis.working import event_of
from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import CANCELLED, DateChange
from ttdb.model.errors import InputError
from ttdb.model.occurrences import Series
from ttdb.model.plurals import some
from ttdb.model.times import Span, bits, day_letters, start_of_week, week_order
from ttdb.problem.events import Event
from ttdb.services.dates.reading import read_date, span_text
from ttdb.services.names import Destination, find_meetings, read_hours, read_room

# The new change of each weekly date of each event.
DatePlan = dict[Event, dict[date, DateChange]]


def plan_moves(
    dated: DatedSchedule, span: Span, *, destinations: Sequence[Destination], to: str | None, force: bool
) -> DatePlan:
    new_day, planned, roomless = None if to is None else read_date(dated.term, to), DatePlan(), []
    for name, when, where in destinations:
        if when is None and where is None and to is None:
            raise InputError(f"Say where {name} is to go, with --room, --time or --to.")
        chosen = _occurrences(dated, name, span)
        if where and any(event.needs_room for event in chosen):
            chosen = {event: days for event, days in chosen.items() if event.needs_room}
        if len(chosen) > 1 and (when or to):
            names = " or ".join(
                f"'{e.meetings[0].section_key} meeting {e.meetings[0].meeting}'" for e in chosen
            )
            raise InputError(f"{name} has several meetings then. Say which: {names}.")
        for event, days in chosen.items():
            if event in planned:
                raise InputError(f"{event} is named twice. Cross-listed classes move together.")
            if to and len(days) > 1:
                raise InputError(f"--to moves one date, and {event} has {len(days)} in {span_text(span)}.")
            planned[event] = {day: _moved(dated, event, day, new_day, when, where) for day in days}
            roomless += [event] if where is None and event.needs_room and not force else []
    for event, changes in planned.items():
        dated.change(event, changes)
    for event in roomless:
        planned[event] = _with_free_room(dated, event, planned[event])
        dated.change(event, planned[event])
    return planned


def plan_cancellations(dated: DatedSchedule, span: Span, *, names: Sequence[str]) -> DatePlan:
    chosen = (each for name in names for each in _occurrences(dated, name, span).items())
    return {event: dict.fromkeys(days, CANCELLED) for event, days in chosen}


def plan_restorations(dated: DatedSchedule, span: Span, *, names: Sequence[str]) -> DatePlan:
    return {
        event: {
            day: DateChange(day)
            for day, change in dated.changes(event).items()
            if _holds(span, day) or _holds(span, change.day)
        }
        for name in names
        for event in _events(dated, name)
    }


def new_conflicts(
    before: DatedSchedule, after: DatedSchedule, planned: DatePlan
) -> dict[tuple[Event, date], list[Conflict]]:
    """Leaves out what the occurrence had already, such as a professor's clash that no room would mend."""
    found = {}
    for event, changes in planned.items():
        for day in changes:
            known = {conflict.reason for conflict in before.conflicts(event, day)}
            if new := [each for each in after.conflicts(event, day) if each.reason not in known]:
                found[event, day] = new
    return found


def _events(dated: DatedSchedule, name: str) -> list[Event]:
    keys = find_meetings(dated.term, name)
    timed = [key for key in keys if key in dated.instance.event_of] or keys
    return list(dict.fromkeys(event_of(dated.instance, key) for key in timed))


def _occurrences(dated: DatedSchedule, name: str, span: Span) -> dict[Event, list[date]]:
    """The weekly dates of the class that are held within the span or, if none is, that would have been."""
    events = _events(dated, name)
    held = {
        event: {day: dated.changes(event).get(day, DateChange(day)).day for day in dated.weekly_dates(event)}
        for event in events
    }
    now = {event: [day for day, on in days.items() if _holds(span, on)] for event, days in held.items()}
    weekly = {event: [day for day in days if _holds(span, day)] for event, days in held.items()}
    for chosen in (now, weekly):
        if any(chosen.values()):
            return {event: days for event, days in chosen.items() if days}
    dates = {day for days in held.values() for day in days.values() if day}
    if not dates:
        raise InputError(f"{events[0]} is unplaced, or has no date. `ttdb explain` says more of it.")
    nearest = sorted(sorted(dates, key=lambda day: (abs(day - span.first), day))[:2])
    holiday = ", which is a holiday" if span.first == span.last and span.first in dated.term.holidays else ""
    raise InputError(
        f"{events[0]} does not meet on {span_text(span)}{holiday}. "
        f"Its nearest dates are {some(f'{day:%A} {day}' for day in nearest)}."
    )


def _holds(span: Span, day: date | None) -> bool:
    return day is not None and span.first <= day <= span.last


def _moved(
    dated: DatedSchedule, event: Event, day: date, to: date | None, when: str | None, where: str | None
) -> DateChange:
    """The date's change, with what was typed laid over it. What equals the weekly meeting's is left out."""
    place, change = dated.placement(event), dated.changes(event).get(day, DateChange(day))
    assert place
    new_day, hours = to or change.day or day, change.hours or (place.time.start, place.time.end)
    if when is not None:
        days, start, end, _ = read_hours(when)
        hours = start, end or start + hours[1] - hours[0]
        if days and not days >> new_day.weekday() & 1:
            if to:
                raise InputError(
                    f"{to} is a {to:%A}, and the time '{when}' is not. Leave out the time's days."
                )
            new_day = _in_same_week(dated, new_day, place.time.days, days)
    room, relocated_to = change.room, change.relocated_to
    if where is not None:
        room, relocated_to = read_room(dated.term, event.meetings, where), None
    is_weekly = hours == (place.time.start, place.time.end)
    return DateChange(
        new_day, None if is_weekly else hours, None if room == place.room else room, relocated_to
    )


def _in_same_week(dated: DatedSchedule, day: date, old_days: int, new_days: int) -> date:
    """The date of the one new weekday, or of the one that has this day's place among several."""
    order = week_order(dated.term.week_start)
    old, new = (sorted(bits(days), key=order.index) for days in (old_days, new_days))
    if len(new) > 1 and (len(new) != len(old) or day.weekday() not in old):
        raise InputError(f"{day} cannot move to {day_letters(new_days)}. Give one day, or a date with --to.")
    weekday = new[0] if len(new) == 1 else new[old.index(day.weekday())]
    return start_of_week(day, dated.term.week_start) + timedelta(order.index(weekday))


def _with_free_room(
    dated: DatedSchedule, event: Event, changes: dict[date, DateChange]
) -> dict[date, DateChange]:
    """Gives the dates on which the class's room is taken the best one that is free, if there is one."""
    taken: dict[date, Series] = {
        day: held for day in changes if (held := dated.held(event, day)) and dated.room_conflicts(event, held)
    }
    room = best_free_room(dated, event, taken) if taken else None
    return changes | {day: changes[day]._replace(room=room, relocated_to=None) for day in taken if room}
