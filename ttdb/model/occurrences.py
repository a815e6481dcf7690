"""Occurrences: what takes place on each real date. The view `occurrence_schedule` has the same in SQL."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Literal, NamedTuple

from ttdb.model.bookings import Booking
from ttdb.model.date_changes import DateChange, OccurrenceKey
from ttdb.model.exams import ExamVersion
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Term
from ttdb.model.times import Calendar, Span, clock, start_of_week

OccurrenceKind = Literal["class", "booking", "closure", "exam"]


class Series(NamedTuple):
    """Occurrences that differ only in their dates. `end` is past 24:00 if they run into the next day."""

    kind: OccurrenceKind
    # The code of the term that has it.
    term: str
    # In order, and never empty.
    dates: tuple[date, ...]
    start: int
    end: int
    room: RoomKey | None
    title: str = ""
    meeting: MeetingKey | None = None
    professors: tuple[str, ...] = ()
    # Of a booking or an exam.
    code: str = ""
    # For the one date of a class that was moved: the date that its weekly time gives it.
    moved_from: date | None = None


class DatedPlace(NamedTuple):
    """When and where one occurrence is held."""

    day: date
    start: int
    end: int
    room: RoomKey | None

    def __str__(self) -> str:
        room = f" in {self.room}" if self.room else ""
        return f"{self.day:%a} {self.day} {clock(self.start)}-{clock(self.end)}{room}"


def dated_place(weekly: Placement, change: DateChange) -> DatedPlace | None:
    """Where the change puts an occurrence of the weekly meeting. None if it cancels it."""
    if change.day is None:
        return None
    start, end = change.hours or (weekly.time.start, weekly.time.end)
    return DatedPlace(
        change.day, start, end, weekly.room and (change.relocated_to or change.room or weekly.room)
    )


def class_series(term: Term, schedule: Schedule) -> Iterator[Series]:
    """For each placed meeting, a series of its unchanged dates and one for each date that was moved."""
    calendar = term.calendar()
    changed = grouped((key, (day, change)) for (key, day), change in schedule.date_changes.items())
    for key, placement in sorted(schedule.placements.items()):
        yield from meeting_series(term, calendar, key, placement, dict(changed.get(key, ())))


def meeting_series(
    term: Term, calendar: Calendar, key: MeetingKey, placement: Placement, changes: dict[date, DateChange]
) -> Iterator[Series]:
    (time, room), meeting = placement, term.meetings[key]
    dates, title = weekly_dates(term, calendar, key, placement), term.courses[key.course].title
    weekly = Series("class", term.code, dates, time.start, time.end, room, title, key, meeting.professors)
    if changes:
        weekly = weekly._replace(dates=tuple(day for day in dates if day not in changes))
    if weekly.dates:
        yield weekly
    for day, change in sorted(changes.items()):
        if day in dates and (at := dated_place(placement, change)):
            yield weekly._replace(dates=(at.day,), start=at.start, end=at.end, room=at.room, moved_from=day)


def weekly_dates(term: Term, calendar: Calendar, key: MeetingKey, placement: Placement) -> tuple[date, ...]:
    """The dates that a meeting's weekly time gives it, before any is changed."""
    return tuple(calendar.list_dates(placement.time, term.span(term.meetings[key])))


def lapsed_changes(term: Term, schedule: Schedule) -> set[OccurrenceKey]:
    """The changes whose meeting is unplaced, or doesn't fall on their date."""
    if not schedule.date_changes:
        return set()
    calendar, placements = term.calendar(), schedule.placements
    return {
        OccurrenceKey(key, day)
        for key, day in schedule.date_changes
        if key not in placements or day not in weekly_dates(term, calendar, key, placements[key])
    }


def booking_series(term: Term) -> Iterator[Series]:
    for code, booking in sorted(term.bookings.items()):
        if dates := booking_dates(term, booking):
            start, end = booking.time.start, booking.time.end
            yield Series("booking", term.code, dates, start, end, booking.room, booking.title, code=code)


def exam_series(version: ExamVersion) -> Iterator[Series]:
    """A series for each room of each exam that is placed."""
    for code, exam in version.exams.items():
        if exam.place and (held := exam.held):
            at = Series(
                "exam", version.info.term, (held.day,), held.start, held.end, None, exam.title, code=code
            )
            for number, room in enumerate(exam.place.rooms or [None]):
                yield at._replace(room=room, professors=() if number else exam.professors)


def booking_dates(term: Term, booking: Booking) -> tuple[date, ...]:
    """A booking goes by the real weekday: holidays and swapped days are for classes."""
    time = booking.time
    week_one = start_of_week(term.start_date, term.week_start)
    return tuple(
        day
        for day in each_date(booking.span)
        if time.days >> day.weekday() & 1
        and (not time.weeks or (day >= week_one and time.weeks >> (day - week_one).days // 7 & 1))
    )


def term_extent(term: Term) -> Span:
    """From the first to the last date of the term, its meetings and its bookings."""
    dates = {term.start_date, term.end_date, *(day for each in term.bookings.values() for day in each.span)}
    dates.update(day for each in term.meetings.values() for day in (each.start_date, each.end_date) if day)
    return Span(min(dates), max(dates))


def each_date(span: Span) -> Iterator[date]:
    return (span.first + timedelta(offset) for offset in range((span.last - span.first).days + 1))
