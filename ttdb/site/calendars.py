"""iCalendar files (RFC 5545). An event is written once, however many calendars have it."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cache

import icalendar

from ttdb.model.keys import RoomKey
from ttdb.model.occurrences import Series
from ttdb.model.times import bits, weekdays_of
from ttdb.site import wording
from ttdb.site.edition import Edition
from ttdb.site.exams import ExamListing
from ttdb.site.listings import Listing
from ttdb.site.room_extras import RoomExtras

_DAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_END = b"END:VCALENDAR\r\n"
_REFRESH = "PT12H"


class _Text(icalendar.vText):
    """Escaped text. vText takes a backslash before `N` for a line break, and keeps control characters."""

    def to_ical(self) -> bytes:
        printable = re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", self)
        return re.sub(r"[\\;,]", r"\\\g<0>", printable).replace("\n", "\\n").encode()


class Calendars:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._zone = _time_zone(edition)
        self._event, self._head = cache(self._write_event), cache(self._write_head)
        self._exam = cache(self._write_exam)

    def calendar(
        self,
        name: str,
        listings: Iterable[Listing],
        room: RoomExtras | None = None,
        exams: Iterable[ExamListing] = (),
    ) -> bytes:
        """A calendar file. A room's has only what takes place in the room, date by date."""
        only = room.room if room else None
        events = b"".join(self._event(each, only if each.changed else None) for each in listings if each.held)
        if room:
            events += b"".join(self._write_visit(*visit) for visit in room.visits)
            events += b"".join(map(self._write_booking, room.bookings))
        events += b"".join(map(self._exam, exams))
        # A calendar must hold something, so an empty one gets a time zone even if the term has none.
        zone = self._zone if self._edition.zone or not events else b""
        return self._head(name) + zone + events + _END

    def _write_head(self, name: str) -> bytes:
        calendar = icalendar.Calendar()
        calendar.add("version", "2.0")
        calendar.add("prodid", "-//ttdb//timetable//EN")
        calendar["x-wr-calname"] = _Text(f"{name}, {self._edition.term_name}")
        calendar["x-published-ttl"] = _REFRESH
        return bytes(calendar.to_ical()).removesuffix(_END)

    def _write_event(self, listing: Listing, only_in: RoomKey | None) -> bytes:
        """A meeting's series, and under the same UID an event for each date that was moved."""
        edition, time, held = self._edition, listing.time, listing.held
        assert time is not None
        uid = edition.keys.event_uid(edition.term.code, listing.key)
        moved = {day: now for day, now in listing.changed.items() if now and only_in in (None, now.room)}
        kept = [day for day in held if day in moved or day not in listing.changed]
        if not kept:
            return b""
        if len(held) == 1 and moved:
            return bytes(self._moved_date(uid, listing, moved[held[0]]).to_ical())
        series = self._series(uid, time.days, held, kept, time.start, time.end)
        events = [_described(series, listing, listing.room.text if listing.room else "")]
        for day, now in moved.items():
            events.append(self._moved_date(uid, listing, now))
            events[-1].add("recurrence-id", self._local_datetime(day, time.start))
        return b"".join(event.to_ical() for event in events)

    def _write_visit(self, listing: Listing, visit: Series) -> bytes:
        uid = self._edition.keys.visit_uid(visit.term, listing.key, visit.moved_from or visit.dates[0])
        return bytes(self._moved_date(uid, listing, visit).to_ical())

    def _write_booking(self, booking: Series) -> bytes:
        uid, dates = self._edition.keys.booking_uid(booking.term, booking.code), booking.dates
        days = weekdays_of(dates)
        event = self._series(uid, days, dates, dates, booking.start, booking.end)
        event["summary"] = _Text(booking.title or "Booked")
        if booking.room:
            event["location"] = _Text(self._edition.room(booking.room).text)
        return bytes(event.to_ical())

    def _write_exam(self, exam: ExamListing) -> bytes:
        if exam.held is None:
            return b""
        event = self._once(self._edition.keys.exam_uid(self._edition.term.code, exam.code), *exam.held[:3])
        event["summary"] = _Text(f"Final exam: {exam.code} {exam.title}".strip())
        if exam.classes:
            event["description"] = _Text(exam.classes)
        if exam.rooms:
            event["location"] = _Text(", ".join(room.text for room in exam.rooms))
        return bytes(event.to_ical())

    def _moved_date(self, uid: str, listing: Listing, now: Series) -> icalendar.Event:
        event = self._once(uid, now.dates[0], now.start, now.end)
        return _described(event, listing, self._edition.room(now.room).text if now.room else "")

    def _series(
        self, uid: str, days: int, held: Sequence[date], kept: Sequence[date], start: int, end: int
    ) -> icalendar.Event:
        """An event on the dates `kept`. Its rule spans all those `held`, whichever are cancelled."""
        if len(held) == 1:
            return self._once(uid, held[0], start, end)
        # A series starts on a date of its rule, even where its first is a swapped day.
        first = next(day for back in range(7) if days >> (day := held[0] - timedelta(back)).weekday() & 1)
        event, weekly = self._once(uid, first, start, end), _every_week(days, first, held[-1])
        event.add(
            "rrule", {"freq": "WEEKLY", "byday": [_DAYS[day] for day in bits(days)], "count": len(weekly)}
        )
        for name, dates in (("exdate", set(weekly) - set(kept)), ("rdate", set(kept) - set(weekly))):
            for day in sorted(dates):
                event.add(name, self._local_datetime(day, start))
        return event

    def _once(self, uid: str, day: date, start: int, end: int) -> icalendar.Event:
        event = icalendar.Event()
        event.add("uid", uid)
        event.add("dtstamp", self._edition.published_at.astimezone(UTC))
        event.add("sequence", self._edition.sequence)
        event.add("dtstart", self._local_datetime(day, start))
        event.add("dtend", self._local_datetime(day, end))
        return event

    def _local_datetime(self, day: date, minutes: int) -> datetime:
        """A time by the wall clock. In a term with no time zone it floats, and reads the same everywhere."""
        return datetime(day.year, day.month, day.day, tzinfo=self._edition.zone) + timedelta(minutes=minutes)


def _time_zone(edition: Edition) -> bytes:
    term = edition.term
    days = [term.start_date, term.end_date]
    days += [day for booking in term.bookings.values() for day in booking.span]
    days += [day for meeting in term.meetings.values() for day in term.span(meeting)]
    # Some programs need both of a year's changes of the clock, wherever the term falls.
    margin = timedelta(days=366)
    zone = icalendar.Timezone.from_tzid(
        term.timezone or "UTC", first_date=min(days) - margin, last_date=max(days) + margin
    )
    zone.pop("comment", None)
    return bytes(zone.to_ical())


def _every_week(weekdays: int, first: date, last: date) -> list[date]:
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    return [day for day in days if weekdays >> day.weekday() & 1]


def _described(event: icalendar.Event, listing: Listing, location: str) -> icalendar.Event:
    event["summary"] = _Text(_summary(listing))
    event["description"] = _Text(_description(listing))
    if location:
        event["location"] = _Text(location)
    if listing.dates_are_guessed:
        event.add("status", "TENTATIVE")
    return event


def _summary(listing: Listing) -> str:
    codes = " / ".join(listing.courses)
    component = f"({listing.name.component})" if listing.name.component else ""
    return " ".join(filter(None, (codes, listing.name.course.detail, component)))


def _description(listing: Listing) -> str:
    lines = [f"{name.course.text}, section {name.section}" for name in (listing.name, *listing.other_names)]
    lines += [professor.text for professor in listing.professors]
    return "\n".join(lines + [wording.UNCONFIRMED] * listing.dates_are_guessed)
