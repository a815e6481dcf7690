"""What differs between two versions of a term, and for whom."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, NamedTuple

from ttdb.model.date_changes import DateChange, OccurrenceKey
from ttdb.model.grouping import grouped
from ttdb.model.identity import in_keys_of
from ttdb.model.keys import MeetingKey, SectionKey
from ttdb.model.occurrences import DatedPlace, dated_place, lapsed_changes
from ttdb.model.schedule import Placement, Schedule, Version
from ttdb.model.times import clock

ChangeKind = Literal["time", "room", "dates", "added", "dropped"]


class MeetingChange(NamedTuple):
    """How one meeting changed. `kind` is the greatest change: a new time may come with a new room."""

    kind: ChangeKind
    # None: not in that version, or not placed in it.
    before: Placement | None
    after: Placement | None


class OccurrenceChange(NamedTuple):
    """How one date of a meeting changed."""

    # None: it is cancelled.
    before: DatedPlace | None
    after: DatedPlace | None


@dataclass(frozen=True, slots=True)
class Changes:
    # In sorted order.
    meetings: dict[MeetingKey, MeetingChange]
    # Those who have a changed meeting, or who gained or lost one. Anonymous students are left out.
    professors: frozenset[str]
    students: frozenset[str]
    # The single dates that were moved, cancelled or restored, in sorted order.
    dates: dict[OccurrenceKey, OccurrenceChange] = field(default_factory=dict)

    def of_kind(self, kind: ChangeKind) -> list[MeetingKey]:
        return [key for key, change in self.meetings.items() if change.kind == kind]

    def __bool__(self) -> bool:
        return bool(self.meetings or self.dates or self.professors or self.students)


def compare_versions(before: Version, after: Version) -> Changes:
    before = in_keys_of(before, after.term)
    meetings = _changed_meetings(before, after)
    # A change that lapsed with its weekly date is told by the meeting's own.
    lapsed = lapsed_changes(after.term, replace(after.schedule, date_changes=before.schedule.date_changes))
    dates = {
        at: each
        for at, each in changed_occurrences(before.schedule, after.schedule).items()
        if at not in lapsed
    }
    changed = {*meetings, *(key for key, _ in dates)}
    return Changes(
        meetings,
        professors=_affected(professors_meetings(before), professors_meetings(after), changed),
        students=_affected(students_meetings(before), students_meetings(after), changed),
        dates=dates,
    )


def changed_occurrences(before: Schedule, after: Schedule) -> dict[OccurrenceKey, OccurrenceChange]:
    """The occurrences whose own changes differ, of meetings that both schedules place."""
    found = {}
    for at in sorted(before.date_changes.keys() | after.date_changes.keys()):
        old, new = (each.date_changes.get(at, DateChange(at.day)) for each in (before, after))
        if old != new and at.meeting in before.placements and at.meeting in after.placements:
            places = (
                dated_place(before.placements[at.meeting], old),
                dated_place(after.placements[at.meeting], new),
            )
            if places[0] != places[1]:
                found[at] = OccurrenceChange(*places)
    return found


def occurrence_changes_json(changes: dict[OccurrenceKey, OccurrenceChange]) -> list[dict[str, object]]:
    def place(at: DatedPlace | None) -> dict[str, object] | None:
        if at is None:
            return None
        building, room = at.room or (None, None)
        return {
            "date": at.day.isoformat(),
            "start": clock(at.start),
            "end": clock(at.end),
            "building": building,
            "room": room,
        }

    return [
        key._asdict() | {"date": day.isoformat(), "before": place(before), "after": place(after)}
        for (key, day), (before, after) in changes.items()
    ]


def professors_meetings(version: Version) -> dict[str, set[MeetingKey]]:
    """The meetings, placed or not, of each professor who has any."""
    taught = grouped((code, key) for key, each in version.term.meetings.items() for code in each.professors)
    return {code: set(keys) for code, keys in taught.items()}


def students_meetings(version: Version) -> dict[str, set[MeetingKey]]:
    """The meetings, placed or not, of each student who has a seat and is not anonymous."""
    of_section = grouped((key.section_key, key) for key in version.term.meetings)
    found: dict[str, set[MeetingKey]] = defaultdict(set)
    for (student, course), sections in version.schedule.enrollments.items():
        if not version.term.students[student].anonymous:
            for section in sections:
                found[student].update(of_section[SectionKey(course, section)])
    return dict(found)


def _changed_meetings(before: Version, after: Version) -> dict[MeetingKey, MeetingChange]:
    old_dates, new_dates = _first_and_last_dates(before), _first_and_last_dates(after)
    changes = {}
    for key in sorted(old_dates.keys() | new_dates.keys()):
        old, new = before.schedule.placements.get(key), after.schedule.placements.get(key)
        if old is None or new is None:
            changes[key] = MeetingChange("added" if new else "dropped", old, new)
        elif old.time != new.time:
            changes[key] = MeetingChange("time", old, new)
        elif old.room != new.room:
            changes[key] = MeetingChange("room", old, new)
        elif old_dates[key] != new_dates[key]:
            changes[key] = MeetingChange("dates", old, new)
    return changes


def _first_and_last_dates(version: Version) -> dict[MeetingKey, list[date]]:
    term, calendar = version.term, version.term.calendar()
    ends = {}
    for key, placement in version.schedule.placements.items():
        dates = calendar.list_dates(placement.time, term.span(term.meetings[key]))
        ends[key] = dates[:1] + dates[-1:]
    return ends


def _affected(
    before: dict[str, set[MeetingKey]],
    after: dict[str, set[MeetingKey]],
    changed: set[MeetingKey],
) -> frozenset[str]:
    return frozenset(
        person
        for person in before.keys() | after.keys()
        if before.get(person) != after.get(person) or any(key in changed for key in after[person])
    )
