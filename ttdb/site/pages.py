"""Renders pages. A meeting's HTML is rendered once and shared by every page that shows it."""

from collections.abc import Collection, Iterable, Iterator, Sequence, Set
from functools import cache
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from ttdb.model.keys import MeetingKey
from ttdb.model.occurrences import Series
from ttdb.model.times import Time, weekdays_of
from ttdb.site import grid, wording
from ttdb.site.calendars import Calendars
from ttdb.site.edition import Link
from ttdb.site.exams import ExamListing, ExamListings
from ttdb.site.folders import File
from ttdb.site.listings import Listing, Listings
from ttdb.site.notes import DateNote, recurring_dates, swap_notes
from ttdb.site.room_extras import RoomExtras

_HUES = 8  # .hue0 to .hue7 in assets/site.css
# A booking that comes back so often is part of the week, and has a block in the grid.
_FEWEST_WEEKS = 3


class PageEntry(NamedTuple):
    """A listing on one page."""

    listing: Listing
    anchor: str
    hue: int
    # How it has changed since the last publication, if it has.
    mark: str
    row: Markup
    block: Markup


class BookingEntry(NamedTuple):
    """A booking on its room's page."""

    title: str
    time: Time
    when: str
    anchor: str
    is_weekly: bool
    block: Markup
    hue: str = "-booking"
    mark: str = ""


class TimetableView(NamedTuple):
    entries: list[PageEntry]
    week: grid.WeekGrid[PageEntry | BookingEntry]
    # The name and former place of each class that the last publication had on this page.
    gone: list[tuple[str, str]]
    changed: bool
    # What departs from the week on some dates, in order.
    notes: list[DateNote]
    bookings: list[BookingEntry]


class Pages:
    """The pages of one folder. `home` leads from there to the term's public folder, `top` to its own."""

    def __init__(
        self, listings: Listings, calendars: Calendars, templates: jinja2.Environment, *, home: str, top: str
    ) -> None:
        edition = self.edition = listings.edition
        self.listings, self._calendars, self._templates = listings, calendars, templates
        term = edition.term
        self._context = {
            "home": home,
            "top": top,
            "term": edition.term_name,
            "term_dates": edition.term_dates,
            "version": edition.version.info.number,
            "previous_version": edition.previous.info.number if edition.previous else None,
            "published": edition.published_on,
            "professor_pages": edition.site.professor_pages,
            "has_cohorts": bool(term.cohorts),
        }
        self.exams = ExamListings(edition)
        self._swaps = swap_notes(term)
        self._macros = templates.get_template("meeting.html").make_module(self._context)
        self._fragment, self._describe = cache(self._render_fragment), cache(edition.describe)

    def render(self, template: str, **values: object) -> bytes:
        return self._templates.get_template(template).render(self._context, **values).encode()

    def with_calendar(
        self,
        template: str,
        link: Link,
        now: Set[MeetingKey],
        before: Set[MeetingKey],
        room: RoomExtras | None = None,
        /,
        exams: Sequence[ExamListing] = (),
        **values: object,
    ) -> Iterator[File]:
        """A page with a timetable, and beside it the calendar of the same meetings."""
        calendar = link.path.removesuffix("html") + "ics"
        values |= {"timetable": self.timetable(now, before, room=room), "calendar": calendar, "exams": exams}
        yield link.path, self.render(template, **values)
        yield calendar, self._calendars.calendar(link.text, self.listings.of(now), room, exams)

    def timetable(
        self,
        now: Collection[MeetingKey],
        before: Collection[MeetingKey],
        *,
        one_course: bool = False,
        room: RoomExtras | None = None,
    ) -> TimetableView:
        """A page's list and week. `before` holds the meetings that the last publication had on it."""
        entries = self.entries(now, before, one_course=one_course)
        bookings = [
            self._booking(each, number) for number, each in enumerate(room.bookings if room else (), 1)
        ]
        timed: list[tuple[Time, PageEntry | BookingEntry]] = [
            (entry.listing.time, entry) for entry in entries if entry.listing.time
        ]
        notes = [note._replace(subject=each.listing.title) for each in entries for note in each.listing.notes]
        for days, swaps in self._swaps.items():
            notes += swaps if any(time.days & days for time, _ in timed) else ()
        notes += room.notes if room else ()
        timed += [(booking.time, booking) for booking in bookings if booking.is_weekly]
        week = grid.lay_out(timed, self.edition.term.week_start)
        gone = self._gone(key for key in before if key not in now)
        return TimetableView(
            entries, week, gone, any(entry.mark for entry in entries), sorted(notes), bookings
        )

    def entries(
        self, now: Collection[MeetingKey], before: Collection[MeetingKey], *, one_course: bool = False
    ) -> list[PageEntry]:
        hues: dict[str, int] = {}
        entries = []
        for number, listing in enumerate(self.listings.of(now), 1):
            hue = hues.setdefault(listing.name.component if one_course else listing.key.course, len(hues))
            is_new = self.edition.previous is not None and listing.key not in before
            mark = "Added" if is_new else listing.mark
            row = self._fragment("section_row" if one_course else "row", listing, mark)
            block = self._fragment("section_block" if one_course else "block", listing, mark)
            entries.append(PageEntry(listing, f"m{number}", hue % _HUES, mark, row, block))
        return entries

    def _booking(self, booking: Series, number: int) -> BookingEntry:
        dates = booking.dates
        time = Time(weekdays_of(dates), booking.start, booking.end)
        is_weekly = len(dates) >= _FEWEST_WEEKS * time.days.bit_count()
        title = booking.title or "Booked"
        block = Markup(self._macros.booking_block(title, time, wording.dates(dates)))  # type: ignore[attr-defined]
        return BookingEntry(title, time, recurring_dates(dates), f"b{number}", is_weekly, block)

    def _render_fragment(self, macro: str, listing: Listing, mark: str) -> Markup:
        return Markup(getattr(self._macros, macro)(listing, mark))

    def _gone(self, keys: Iterable[MeetingKey]) -> list[tuple[str, str]]:
        if self.edition.previous is None:
            return []
        placements = self.edition.previous.schedule.placements
        return [
            (f"{key.course}, section {key.section}", self._describe(place) if place else "")
            for key in sorted(keys)
            for place in [placements.get(key)]
        ]
