"""Each meeting as readers see it, worked out once however many pages show it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ttdb.model.changes import MeetingChange
from ttdb.model.date_changes import DateChange
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey
from ttdb.model.occurrences import Series, meeting_series
from ttdb.model.times import Calendar, Time
from ttdb.site import wording
from ttdb.site.edition import Edition, Link, natural
from ttdb.site.notes import DateNote, change_notes

_MARKS = {
    "time": "New time",
    "room": "New room",
    "dates": "New dates",
    "dropped": "Changed",
    "added": "Added",
}


class ClassName(NamedTuple):
    course: Link
    section: str
    component: str


@dataclass(frozen=True, eq=False)
class Listing:
    """One meeting under its own name, with the names of those that are held together with it."""

    key: MeetingKey
    # This meeting and the cross-listed ones that share its time, room and dates.
    together: tuple[MeetingKey, ...]
    name: ClassName
    other_names: list[ClassName]
    professors: list[Link]
    # None: to be arranged, or unplaced.
    time: Time | None
    room: Link | None
    # The dates that its weekly time gives it, and what takes place instead on some. None: nothing.
    held: list[date]
    changed: dict[date, Series | None]
    notes: list[DateNote]
    dates: str
    dates_are_guessed: bool
    # Whether it runs for only part of the term, so that its dates matter in the grid.
    is_partial: bool
    # How it has changed since the last publication, and where it was then.
    mark: str
    was: str

    @property
    def title(self) -> str:
        return f"{self.key.course}, section {self.key.section}"

    @property
    def courses(self) -> list[str]:
        """Every code under which it is listed, its own first."""
        return list(dict.fromkeys(key.course for key in (self.key, *self.together)))


class Listings:
    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        term, placements = edition.term, edition.version.schedule.placements
        calendar = term.calendar()
        self._by_key: dict[MeetingKey, Listing] = {}
        in_turn = sorted(edition.version.schedule.date_changes.items())
        changes = grouped((key, (day, change)) for (key, day), change in in_turn)
        for event in term.events():
            groups = grouped(
                ((placements.get(key), term.span(term.meetings[key]), tuple(changes.get(key, ()))), key)
                for key in event
            )
            for (_, _, own), group in groups.items():
                for key in group:
                    self._by_key[key] = _listing(edition, calendar, key, tuple(group), dict(own))
        in_order = sorted(self._by_key, key=lambda k: (natural(k.course), natural(k.section), k.meeting, k))
        self._rank = {key: rank for rank, key in enumerate(in_order)}

    def __getitem__(self, key: MeetingKey) -> Listing:
        return self._by_key[key]

    def of(self, keys: Iterable[MeetingKey]) -> list[Listing]:
        """The listings by course and section, with meetings that are held together listed once."""
        found: dict[tuple[MeetingKey, ...], Listing] = {}
        for key in sorted(keys, key=self._rank.__getitem__):
            listing = self._by_key[key]
            found.setdefault(listing.together, listing)
        return list(found.values())


def _listing(
    edition: Edition,
    calendar: Calendar,
    key: MeetingKey,
    together: tuple[MeetingKey, ...],
    changes: dict[date, DateChange],
) -> Listing:
    term = edition.term
    others = [other for other in together if other != key]
    professors = dict.fromkeys(code for k in (key, *others) for code in term.meetings[k].professors)
    placement = edition.version.schedule.placements.get(key)
    held: list[date] = []
    changed: dict[date, Series | None] = {}
    meeting, dates, is_partial = term.meetings[key], "", False
    is_guessed = edition.dates_are_guessed and not (meeting.start_date and meeting.end_date)
    if placement:
        time = placement.time
        held = calendar.list_dates(time, term.span(term.meetings[key]))
        whole_term = calendar.list_dates(time._replace(weeks=0), calendar.term)
        is_partial = held != whole_term
        dates = wording.UNCONFIRMED if is_guessed else wording.dates(held)
        if time.weeks and is_partial and held:
            dates = wording.weeks(time.weeks)
        if changes:
            moved = {
                each.moved_from: each for each in meeting_series(term, calendar, key, placement, changes)
            }
            changed = {day: moved.get(day) for day in held if day in changes}
    change = edition.changes.meetings.get(key)
    return Listing(
        key=key,
        together=together,
        name=_class_name(edition, key),
        other_names=[_class_name(edition, other) for other in others],
        professors=[edition.professor(code) for code in professors],
        time=placement.time if placement else None,
        room=edition.room(placement.room) if placement and placement.room else None,
        held=held,
        changed=changed,
        notes=change_notes(edition, placement, held, changed) if placement and changed else [],
        dates=dates,
        dates_are_guessed=is_guessed,
        is_partial=is_partial,
        mark=_MARKS[change.kind] if change else "",
        was=_was(edition, change) if change else "",
    )


def _was(edition: Edition, change: MeetingChange) -> str:
    if change.before is None or change.kind == "dates":
        return ""
    if change.kind == "room":
        return f"in {edition.room(change.before.room).text}" if change.before.room else ""
    return edition.describe(change.before)


def _class_name(edition: Edition, key: MeetingKey) -> ClassName:
    # A competition's components are bare numbers, which tell a reader nothing.
    component = "" if edition.term.competition else edition.term.sections[key.section_key].component
    return ClassName(edition.course(key.course), key.section, component.removesuffix(f" {key.section}"))
