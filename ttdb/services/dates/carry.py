"""Carries the changes to single dates into a new version, and keeps its classes out of closed rooms."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.analysis.dates.relocation import Relocation, relocate
from ttdb.db import Database
from ttdb.model.date_changes import DateChange, DateChanges, OccurrenceKey
from ttdb.model.grouping import grouped
from ttdb.model.identity import match_classes
from ttdb.model.occurrences import Series, booking_series, lapsed_changes
from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.model.times import date_list
from ttdb.problem.instance import Instance
from ttdb.services.dates.surroundings import standing_version, surroundings


class Carried(NamedTuple):
    schedule: Schedule
    # What became of the changes and of the classes in closed rooms, for whoever made the version.
    notes: list[str]
    # The occurrences that are left in a closed room, for want of another.
    stranded: int = 0


def carry_dates(
    db: Database, instance: Instance, schedule: Schedule, *, base: int | None = None, is_load: bool = False
) -> Carried:
    """The schedule with the changes of version `base`, or else of the standing one. Its score is the same.

    A load shows the source, so it keeps the rooms that were found for closed ones but looks for no more.
    """
    term = instance.term
    number = base or standing_version(db, term.code, loads_count=is_load)
    late = _booked_meanwhile(db, term) if number else []
    around = [
        *surroundings(db, term, template=instance.template.term.code if instance.template else ""),
        *late,
    ]
    closures = [each for each in around if each.kind == "closure"]
    schedule, notes = replace(schedule, date_changes={}), list[str]()
    if number and db.read_date_changes(term.code, number):
        earlier = _renamed(*db.version_without_students(term.code, number), term)
        schedule, notes = _surviving(term, earlier, schedule)
    if not schedule.date_changes and (is_load or not closures):
        return Carried(schedule, notes)

    dated = DatedSchedule(instance, schedule, around)
    for event in dated.changed_events():
        # A class that has joined a cross-list takes its changes.
        dated.change(event, dated.changes(event))
    relocations = relocate(dated, closures, find_rooms=not is_load)
    relocations = [each for each in relocations if each.room or not is_load]
    notes += [*map(_relocation_note, relocations), *_conflict_notes(dated)]
    return Carried(dated.schedule, notes, sum(len(each.dates) for each in relocations if not each.room))


def _booked_meanwhile(db: Database, term: Term) -> list[Series]:
    """Rooms booked while the job ran, which it didn't keep clear of. They count as closed."""
    new = {
        code: b for code, b in db.read_bookings(term.code).items() if b.local and code not in term.bookings
    }
    return [each._replace(kind="closure") for each in booking_series(replace(term, bookings=new))]


def _renamed(then: Term, schedule: Schedule, term: Term) -> Schedule:
    """The schedule under today's keys, since the source may have renumbered a section."""
    keys = match_classes(then, term).meetings
    taken = set(keys.values())
    keys |= {key: key for key in then.meetings if key not in keys and key not in taken}
    return Schedule(
        {keys[key]: place for key, place in schedule.placements.items() if key in keys},
        {},
        {
            OccurrenceKey(keys[key], day): each
            for (key, day), each in schedule.date_changes.items()
            if key in keys
        },
    )


def _surviving(term: Term, earlier: Schedule, schedule: Schedule) -> tuple[Schedule, list[str]]:
    """The schedule with the earlier changes that still have a date to change, and a word on the hand-made."""
    lapsed = set(lapsed_changes(term, replace(schedule, date_changes=earlier.date_changes)))
    kept: DateChanges = {}
    told = []
    for at, change in sorted(earlier.date_changes.items()):
        key, day = at
        old, new = earlier.placements.get(key), schedule.placements.get(key)
        is_by_hand = change[:3] != DateChange(day)[:3]
        now = f"{key} now meets {new}" if new else f"{key} is now unplaced"
        if at in lapsed:
            news = f"{now}, so this version drops" if new else f"{key} is gone, and with it"
            told += [((news, change.day is None, ""), day)] if is_by_hand else []
            continue
        if change.room and change.room not in term.rooms:
            told.append(
                ((f"There is no longer a room {change.room}, so {key} loses the room of", False, ""), day)
            )
            change = change._replace(room=None)
        elif is_by_hand and old != new:
            told.append(((f"{now}, and keeps", change.day is None, " Is that still wanted?"), day))
        kept[at] = change
    notes = [
        f"{news} its {'cancellation' if is_cancelled else 'change'} of {date_list(dates)}.{ending}"
        for (news, is_cancelled, ending), dates in grouped(told).items()
    ]
    return replace(schedule, date_changes=kept), notes


def _relocation_note(relocation: Relocation) -> str:
    event, dates, home, room = relocation
    if room is None:
        return (
            f"No other room is free for {event} on {date_list(dates)}, when it cannot have {home}. "
            "Give it another time with `ttdb move --on`, or use `ttdb cancel --on`."
        )
    if room == home:
        return f"{event} goes back to {home} on {date_list(dates)}."
    return f"{event} meets in {room} on {date_list(dates)}, when it cannot have {home}."


def _conflict_notes(dated: DatedSchedule) -> Iterator[str]:
    for event in dated.changed_events():
        for day, change in dated.changes(event).items():
            if not change.is_forced:
                for conflict in dated.conflicts(event, day):
                    yield f"The date of {event} that was moved from {day} has a conflict: {conflict.reason}."
