"""iCalendar files (RFC 5545). An event is written once, however many calendars have it."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from functools import cache

import icalendar

from ttdb.model.times import Time, bits
from ttdb.site.edition import Edition
from ttdb.site.listings import Listing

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

    def calendar(self, name: str, listings: Iterable[Listing]) -> bytes:
        events = b"".join(self._event(listing) for listing in listings if listing.held)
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

    def _write_event(self, listing: Listing) -> bytes:
        edition, time, held = self._edition, listing.time, listing.held
        assert time is not None
        event = icalendar.Event()
        event.add("uid", edition.keys.event_uid(edition.term.code, listing.key))
        event.add("dtstamp", edition.published_at.astimezone(UTC))
        event.add("sequence", edition.sequence)
        event.add("dtstart", self._local_datetime(held[0], time.start))
        event.add("dtend", self._local_datetime(held[0], time.end))
        if len(held) > 1:
            weekly = _every_week(time, held[0], held[-1])
            by_day = [_DAYS[day] for day in bits(time.days)]
            event.add("rrule", {"freq": "WEEKLY", "byday": by_day, "count": len(weekly)})
            for day in sorted(set(weekly) - set(held)):
                event.add("exdate", self._local_datetime(day, time.start))
        event["summary"] = _Text(_summary(listing))
        event["description"] = _Text(_description(listing))
        if listing.room:
            event["location"] = _Text(listing.room.text)
        return bytes(event.to_ical())

    def _local_datetime(self, day: date, minutes: int) -> datetime:
        """A time by the wall clock. In a term with no time zone it floats, and reads the same everywhere."""
        return datetime(day.year, day.month, day.day, tzinfo=self._edition.zone) + timedelta(minutes=minutes)


def _time_zone(edition: Edition) -> bytes:
    term = edition.term
    days = [term.start_date, term.end_date]
    days += [day for meeting in term.meetings.values() for day in term.span(meeting)]
    # Some programs need both of a year's changes of the clock, wherever the term falls.
    margin = timedelta(days=366)
    zone = icalendar.Timezone.from_tzid(
        term.timezone or "UTC", first_date=min(days) - margin, last_date=max(days) + margin
    )
    zone.pop("comment", None)
    return bytes(zone.to_ical())


def _every_week(time: Time, first: date, last: date) -> list[date]:
    days = (first + timedelta(offset) for offset in range((last - first).days + 1))
    return [day for day in days if time.days >> day.weekday() & 1]


def _summary(listing: Listing) -> str:
    codes = " / ".join(listing.courses)
    component = f"({listing.name.component})" if listing.name.component else ""
    return " ".join(filter(None, (codes, listing.name.course.detail, component)))


def _description(listing: Listing) -> str:
    lines = [f"{name.course.text}, section {name.section}" for name in (listing.name, *listing.other_names)]
    return "\n".join(lines + [professor.text for professor in listing.professors])
