"""What a check finds on real dates: clashes with bookings, closures, moved dates and other terms."""

from collections.abc import Iterator, Sequence

from ttdb.analysis.check.findings import Finding
from ttdb.analysis.dates.diary import Diary, Overlap
from ttdb.analysis.dates.free_rooms import OpeningHours
from ttdb.model.date_changes import OccurrenceKey
from ttdb.model.occurrences import Series, booking_dates, class_series
from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.model.times import date_list


def booking_findings(term: Term, surroundings: Sequence[Series]) -> Iterator[Finding]:
    """Bookings that never take place, or that have a room which is shut or otherwise taken."""
    for code, booking in sorted(term.bookings.items()):
        if not booking_dates(term, booking):
            yield Finding(
                "booking_clash", f"Booking {code} has no date: none of its dates falls on its days."
            )
    diary = Diary(term, surroundings)
    own = [each for each in surroundings if each.kind == "booking" and each.term == term.code]
    hours = OpeningHours(term, min((each.dates[0] for each in own), default=term.start_date))
    for booked in own:
        for overlap in diary.in_room(booked):
            other = overlap.series
            if other.kind != "booking" or other.term != term.code or booked.code < other.code:
                yield Finding(
                    "term_clash" if other.term != term.code else "booking_clash",
                    _text(diary, booked, overlap),
                )
        if booked.room and (shut := hours.shut_dates(booked.room, booked)):
            yield Finding(
                "booking_clash",
                f"Booking {booked.code} has {booked.room}, which is not open then on {date_list(shut)}.",
            )


def class_findings(
    today: Term, then: Term, schedule: Schedule, surroundings: Sequence[Series], *, is_repaired: bool
) -> Iterator[Finding]:
    """The clashes of a schedule that was made from the data `then`, but for those of two weekly meetings."""
    classes = list(class_series(then, schedule))
    diary = Diary(today, [*classes, *surroundings])
    together = {key: keys for keys in then.events() for key in keys}
    seen = set()
    for held in classes:
        assert held.meeting
        change = held.moved_from and schedule.date_changes[OccurrenceKey(held.meeting, held.moved_from)]
        has_new_time = bool(change and (change.hours or change.day != held.moved_from))
        keys = together[held.meeting]
        for overlap in (*diary.in_room(held, keys), *diary.with_professors(held, keys)):
            other = overlap.series
            if other.kind == "closure":
                kind = "closed_room" if is_repaired else "to_relocate"
            elif other.term != today.code:
                kind = "term_clash"
            elif other.kind != "class":
                kind = "booking_clash"
            elif has_new_time or (change and not overlap.professor):
                kind = "date_clash"
            else:
                continue
            # A cross-list is named once, and so are two moved dates that meet.
            theirs = together.get(other.meeting) if kind == "date_clash" and other.meeting else other
            if (pair := (frozenset((keys, theirs)), overlap.dates, overlap.professor)) not in seen:
                seen.add(pair)
                is_forced = change and change.is_forced
                yield Finding("forced_date" if is_forced else kind, _text(diary, held, overlap))


def _text(diary: Diary, series: Series, overlap: Overlap) -> str:
    detail = diary.conflict(series, overlap).detail
    return f"{detail[0].upper()}{detail[1:]}." if series.kind == "booking" else f"{detail}."
