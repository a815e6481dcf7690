"""The students whom a change to single dates concerns."""

from collections.abc import Iterable, Mapping
from datetime import date

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.analysis.dates.diary import shared_dates
from ttdb.model.schedule import Schedule
from ttdb.problem.events import Event


def attending(schedule: Schedule, events: Iterable[Event]) -> set[str]:
    sections = {key.section_key for event in events for key in event.meetings}
    return {
        student
        for (student, course), codes in schedule.enrollments.items()
        if any((course, code) in sections for code in codes)
    }


def newly_clashing(
    before: DatedSchedule, after: DatedSchedule, changed: Mapping[Event, list[date]]
) -> set[str]:
    """Those who cannot attend both a changed occurrence and another class, and could before."""
    found: set[str] = set()
    for event, days in changed.items():
        others = {
            other for day in days for other in _at_once(after, event, day) - _at_once(before, event, day)
        }
        if others:
            found |= attending(after.schedule, [event]) & attending(after.schedule, others)
    return found


def _at_once(dated: DatedSchedule, event: Event, day: date) -> set[Event]:
    """The events that are held with the occurrence, or too near it to walk between them."""
    held, walk = dated.held(event, day), dated.instance.distances.walk
    return {
        other
        for key, other in (dated.instance.event_of.items() if held else ())
        for series in dated.diary.of_meeting(key)
        if held and other is not event and shared_dates(held, series, walk(held.room, series.room))
    }
