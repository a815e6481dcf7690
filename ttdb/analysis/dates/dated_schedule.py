"""A schedule whose single dates are being changed, and the conflicts that those dates have."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date

from ttdb.analysis.dates.diary import Diary, Overlap, place_text, shared_dates
from ttdb.analysis.dates.free_rooms import OpeningHours
from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import DateChange, OccurrenceKey
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.occurrences import Series, class_series, dated_place, meeting_series, weekly_dates
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.times import EVERY_DAY, Span, Time, date_list
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance

# The kinds of constraint that keep two events apart in time. The others are about the week's shape.
_KEEP_APART = ("SameAttendees", "NotOverlap", "MinGap")


class DatedSchedule:
    """Works on a copy of the schedule's changes. `surroundings` are bookings, closures and other terms."""

    def __init__(self, instance: Instance, schedule: Schedule, surroundings: Iterable[Series]) -> None:
        self.instance, self.term = instance, instance.term
        self.schedule = replace(schedule, date_changes=dict(schedule.date_changes))
        self.diary = Diary(self.term, [*class_series(self.term, schedule), *surroundings])
        self._hours = OpeningHours(self.term, instance.calendar.origin)

    def placement(self, event: Event) -> Placement | None:
        return event.placement_in(self.schedule.placements)

    def weekly_dates(self, event: Event) -> list[date]:
        return sorted({day for key in event.meetings for day in self._dates_of(key)})

    def changes(self, event: Event) -> dict[date, DateChange]:
        changes = self.schedule.date_changes.items()
        return dict(sorted({day: change for (key, day), change in changes if key in event.meetings}.items()))

    def changed_events(self) -> list[Event]:
        event_of = self.instance.event_of
        keys = sorted(key for key, _ in self.schedule.date_changes if key in event_of)
        return list(dict.fromkeys(event_of[key] for key in keys))

    def change(self, event: Event, changes: Mapping[date, DateChange]) -> None:
        """Sets the changes of these dates for all the event's meetings. One that alters nothing goes."""
        stored = self.schedule.date_changes
        for key in (key for key in event.meetings if key in self.schedule.placements):
            dates = self._dates_of(key)
            for day, change in changes.items():
                stored.pop(OccurrenceKey(key, day), None)
                if day in dates and change != DateChange(day):
                    stored[OccurrenceKey(key, day)] = change
            own = {day: stored[at] for day in dates if (at := OccurrenceKey(key, day)) in stored}
            place = self.schedule.placements[key]
            self.diary.replace(key, meeting_series(self.term, self.instance.calendar, key, place, own))

    def held(self, event: Event, day: date, change: DateChange | None = None) -> Series | None:
        """The event's occurrence of that weekly date, with that change or else its own. None if cancelled."""
        change, place = change or self.changes(event).get(day, DateChange(day)), self.placement(event)
        if place is None or (at := dated_place(place, change)) is None:
            return None
        series = Series("class", self.term.code, (at.day,), at.start, at.end, at.room)
        return series._replace(meeting=event.meetings[0], professors=event.professors, moved_from=day)

    def unsuitable(self, event: Event, room: RoomKey) -> list[Conflict]:
        """What stands against the room on any date. A pin is about the weekly meeting, so it doesn't."""
        return [each for each in self.instance.domains.room_conflicts(event, room) if each.kind != "pin"]

    def room_conflicts(self, event: Event, held: Series) -> list[Conflict]:
        """What keeps an occurrence out of its room: its being taken or closed."""
        found = [self.diary.conflict(held, each) for each in self.diary.in_room(held, event.meetings)]
        if held.room:
            for day in self._hours.shut_dates(held.room, held):
                reason = f"{held.room} is not open then on {day}"
                found.append(event.conflict("room_closed", reason, held.room)._replace(dates=(day,)))
        return found

    def people_conflicts(self, event: Event, held: Series) -> Iterator[Conflict]:
        """The professors and the rules that keep an occurrence apart from others."""
        instance, diary = self.instance, self.diary
        for overlap in diary.with_professors(held):
            if overlap.series.term != self.term.code or overlap.series.kind != "class":
                yield diary.conflict(held, overlap)
        # The term's own constraints know which of a professor's classes may be held at once.
        for pair in instance.pair_constraints_of.get(event.index, ()):
            if pair.cost is not None or pair.kind not in _KEEP_APART:
                continue
            other = instance.events[pair.second if pair.first == event.index else pair.first]
            for series in (each for key in other.seated or other.meetings for each in diary.of_meeting(key)):
                walk = instance.distances.walk(held.room, series.room) if pair.kind == "SameAttendees" else 0
                gap = walk + pair.minutes
                if dates := shared_dates(held, series, gap):
                    why = pair.reason
                    if walk and not shared_dates(held, series, pair.minutes):
                        why += f", and it takes {walk} minutes to get from one to the other"
                    overlap = Overlap(series, dates, shared_dates(series, held, gap))
                    yield self._pair_conflict(event, held, overlap, pair.rule, why)

    def conflicts(self, event: Event, day: date) -> list[Conflict]:
        """Every hard rule that the occurrence of that weekly date breaks by what was changed in it."""
        held, change = self.held(event, day), self.changes(event).get(day, DateChange(day))
        if held is None:
            return []
        found = [*self.room_conflicts(event, held), *self.people_conflicts(event, held)]
        if held.room and (change.room or change.relocated_to):
            found += self.unsuitable(event, held.room)
        if change.hours or change.day != day:
            found += self._time_conflicts(event, held)
        return list(dict.fromkeys(found))

    def _time_conflicts(self, event: Event, held: Series) -> Iterator[Conflict]:
        term, (day,) = self.term, held.dates
        if day in term.holidays:
            name = f" ({term.holidays[day]})" if term.holidays[day] else ""
            yield event.conflict("holiday", f"{day} is a holiday{name}")
        first, last = min(term.start_date, event.span.first), max(term.end_date, event.span.last)
        if not first <= day <= last:
            yield event.conflict("outside_term", f"{day} is outside the term, {first} to {last}")
        time = Time(EVERY_DAY, held.start, held.end)
        for preference in self.instance.domains.preferences(event):
            if preference.is_hard and preference.broken_at(time, Span(day, day)):
                yield event.conflict("preference", f"{preference} rules out that time on {day}")
        for key in event.meetings:
            for other in self.diary.of_meeting(key):
                if other.moved_from != held.moved_from and shared_dates(held, other):
                    yield event.conflict("course", f"it already meets then on {day}")

    def _pair_conflict(self, event: Event, held: Series, overlap: Overlap, rule: str, why: str) -> Conflict:
        other, dates, own_dates, _ = overlap
        reason = f"{self.diary.label(other)} meets {place_text(other)} on {date_list(own_dates)}, and {why}"
        return Conflict(
            "hard",
            rule,
            0,
            f"{event} is {place_text(held)}, but {reason}",
            reason,
            event.meetings,
            (other.meeting,) if other.meeting else (),
            professors=tuple(code for code in held.professors if code in other.professors),
            dates=dates,
        )

    def _dates_of(self, key: MeetingKey) -> tuple[date, ...]:
        place = self.schedule.placements.get(key)
        return weekly_dates(self.term, self.instance.calendar, key, place) if place else ()
