"""Carries the changes to single dates into a new version, and keeps its classes out of closed rooms."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from ttdb.analysis.dates.dated_schedule import DatedSchedule
from ttdb.analysis.dates.relocation import Relocation, relocate
from ttdb.db import Database
from ttdb.model.date_changes import DateChange, DateChanges
from ttdb.model.grouping import grouped
from ttdb.model.identity import match_classes
from ttdb.model.keys import MeetingKey
from ttdb.model.occurrences import Series, booking_series, lapsed_changes
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Term
from ttdb.model.times import date_list
from ttdb.problem.instance import Instance
from ttdb.services.surroundings import standing_version, surroundings


class Carried(NamedTuple):
    schedule: Schedule
    # What became of the changes and of the classes in closed rooms, for whoever made the version.
    notes: list[str]
    # The occurrences that are left in a closed room, for want of another.
    stranded: int = 0


def carry_dates(
    db: Database,
    instance: Instance,
    schedule: Schedule,
    *,
    base: int | None = None,
    find_rooms: bool = True,
    edits: DateChanges | None = None,
) -> Carried:
    """The schedule with the changes of version `base`, or else of the standing one. Its score is the same.

    Without `find_rooms`, it keeps the rooms that were found in place of closed ones, and looks for no more.
    `edits` are further changes, which were made to this schedule.
    """
    term = instance.term
    number = base or standing_version(db, term.code)
    late = _booked_meanwhile(db, term) if number else []
    around = [
        *surroundings(
            db, term, template=instance.template.term.code if instance.template else "", own_exams=True
        ),
        *late,
    ]
    closures = [each for each in around if each.kind == "closure"]
    earlier = _earlier(db, term, number) if number else Schedule()
    if edits:
        held = {at: new for at, new in (earlier.date_changes | edits).items() if new != DateChange(at.day)}
        places = {key: schedule.placements[key] for key, _ in edits if key in schedule.placements}
        earlier = replace(earlier, placements=places | earlier.placements, date_changes=held)
    changes, lapsed, notes = _surviving(term, earlier, replace(schedule, date_changes=earlier.date_changes))
    if not changes and not (find_rooms and closures):
        return Carried(replace(schedule, date_changes=lapsed), notes)

    dated = DatedSchedule(instance, replace(schedule, date_changes=changes), around)
    for event in dated.changed_events():
        # A class that has joined a cross-list takes its changes.
        dated.change(event, dated.changes(event))
    relocations = [
        each for each in relocate(dated, closures, find_rooms=find_rooms) if each.room or find_rooms
    ]
    notes += [*map(_relocation_note, relocations), *_conflict_notes(dated)]
    dated.schedule.date_changes |= lapsed
    return Carried(dated.schedule, notes, sum(len(each.dates) for each in relocations if not each.room))


def _booked_meanwhile(db: Database, term: Term) -> list[Series]:
    """Rooms booked while the job ran, which it didn't keep clear of. They count as closed."""
    new = {
        code: b for code, b in db.read_bookings(term.code).items() if b.local and code not in term.bookings
    }
    return [each._replace(kind="closure") for each in booking_series(replace(term, bookings=new))]


def _earlier(db: Database, term: Term, number: int) -> Schedule:
    """The version's changes and placements under today's keys: the source may have renumbered a section."""
    changes = db.read_date_changes(term.code, number)
    if not changes:
        return Schedule()
    then, schedule = db.version_without_students(term.code, number)
    return match_classes(then, term).schedule(replace(schedule, date_changes=changes))


def _surviving(
    term: Term, earlier: Schedule, schedule: Schedule
) -> tuple[DateChanges, DateChanges, list[str]]:
    """The changes that hold, the hand-made that have lapsed, and a word on each whose class has moved."""
    lapsed, had_lapsed = lapsed_changes(term, schedule), lapsed_changes(term, earlier)
    holding, kept = DateChanges(), DateChanges()
    told: list[tuple[str, date]] = []
    for at, change in sorted(schedule.date_changes.items()):
        key, day = at
        if change.room and change.room not in term.rooms:
            told.append((f"There is no longer a room {change.room}, so {key} is back in its own on", day))
            change = change._replace(room=None)
        is_by_hand = change[:3] != DateChange(day)[:3]
        if at not in lapsed:
            holding[at] = change
        elif is_by_hand:
            kept[at] = change._replace(relocated_to=None)
        old, new = earlier.placements.get(key), schedule.placements.get(key)
        if is_by_hand and (at not in had_lapsed if at in lapsed else old != new or at in had_lapsed):
            told.append((_news(key, new, change, has_lapsed=at in lapsed), day))
    return holding, kept, [f"{news} {date_list(dates)}." for news, dates in grouped(told).items()]


def _news(key: MeetingKey, now: Placement | None, change: DateChange, *, has_lapsed: bool) -> str:
    what = "change" if change.day else "cancellation"
    where = f"{key} now meets {now}" if now else f"{key} is now unplaced"
    if has_lapsed:
        return f"{where}, and so loses its {what} of"
    return f"{where}, and keeps its {what} of"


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
