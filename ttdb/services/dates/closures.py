"""Closes rooms for some dates, and opens them again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from ttdb.analysis.dates.diary import Diary
from ttdb.db import Database
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey
from ttdb.model.occurrences import Series, booking_series, class_series
from ttdb.model.rules import Preference
from ttdb.model.term import Term
from ttdb.model.times import Span, date_list, day_letters
from ttdb.problem.preferences import is_closure
from ttdb.problem.room_hours import closure_series
from ttdb.services.base_version import collector_paused
from ttdb.services.context import check_term, starting_version
from ttdb.services.dates.reading import read_span, read_window, span_text
from ttdb.services.names import find_room
from ttdb.services.surroundings import other_terms

_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class ClosureReport:
    """The closures that were made or lifted, and what a repair has to do about it."""

    term: str
    closures: list[Series]
    # How many dates of each class are in a room that is now closed, or may go back to one that is open.
    affected: dict[MeetingKey, int]
    # The version to repair, if the term has any.
    version: int | None
    warnings: list[str]


@collector_paused()
def close(db: Database, term: str, rooms: Sequence[str], on: str, time: str | None = None) -> ClosureReport:
    """Adds a closure for each room. It is part of the term's data, and outlasts loads."""
    check_term(db, term)
    with db.lock_term(term, "close"):
        data = db.read_term(term)
        if data.competition:
            raise InputError(f"{term} is an ITC 2019 problem, whose dates are not real.")
        span, window = read_span(data, on), read_window(time)
        keys = dict.fromkeys(find_room(data, room) for room in rooms)
        rows = [
            Preference(
                "room", str(key), "never", window, start_date=span.first, end_date=span.last, local=True
            )
            for key in keys
        ]
        closures = _series(data, rows)
        if not closures:
            raise InputError(f"No date of {span_text(span)} falls on {day_letters(window.days)}.")
        data.preferences += [row for row in rows if row not in data.preferences]
        db.write_term(data)
    number = _to_repair(db, term)
    classes = class_series(*db.version_without_students(term, number)) if number else ()
    diary = Diary(data, [*classes, *booking_series(data), *other_terms(db, data, span)])
    dates: dict[MeetingKey, set[object]] = {}
    warnings = []
    for other, _, days, _ in (overlap for closure in closures for overlap in diary.in_room(closure)):
        if other.meeting and other.term == term:
            dates.setdefault(other.meeting, set()).update(days)
        elif other.kind != "closure":
            mend = (
                "No repair moves a booking."
                if other.kind == "booking"
                else f"Repair {other.term} to move it."
            )
            warnings.append(f"{other.room} is held by {diary.label(other)} on {date_list(days)}. {mend}")
    return ClosureReport(term, closures, {key: len(dates[key]) for key in sorted(dates)}, number, warnings)


@collector_paused()
def reopen(db: Database, term: str, rooms: Sequence[str], on: str | None = None) -> ClosureReport:
    """Lifts the closures that `close` made: all of a room's, or their dates within `on`."""
    check_term(db, term)
    with db.lock_term(term, "reopen"):
        data = db.read_term(term)
        span = read_span(data, on) if on else None
        names = {str(find_room(data, room)) for room in rooms}
        kept, lifted, loaded = list[Preference](), [], set()
        for row in data.preferences:
            part = _within(row, span) if is_closure(data, row) and row.who in names else None
            if part and row.local:
                lifted.append(part)
                kept += _outside(row, span)
                continue
            kept.append(row)
            if part and _series(data, [part]):
                loaded.add(row.who)
        warnings = [
            f"The table of preferences closes {name}. Take its row out there, and load the table again."
            for name in sorted(loaded)
        ]
        if not lifted:
            when = f" on {span_text(span)}" if span else ""
            none = f"{' and '.join(sorted(names))} has no closure{when}. `ttdb dates` lists the closures."
            raise InputError(f"Nothing was reopened. {' '.join(warnings) or none}")
        db.write_term(replace(data, preferences=kept))
    number, closures = _to_repair(db, term), _series(data, lifted)
    affected: dict[MeetingKey, int] = {}
    if number:
        _, schedule = db.version_without_students(term, number)
        diary = Diary(data, closures)
        for (key, _), change in sorted(schedule.date_changes.items()):
            if change.relocated_to and change.day and (place := schedule.placements.get(key)):
                hours = change.hours or (place.time.start, place.time.end)
                if any(
                    diary.in_room(Series("class", term, (change.day,), *hours, change.room or place.room))
                ):
                    affected[key] = affected.get(key, 0) + 1
    return ClosureReport(term, closures, affected, number, warnings)


def _series(term: Term, rows: list[Preference]) -> list[Series]:
    return list(closure_series(replace(term, preferences=rows)))


def _within(row: Preference, span: Span | None) -> Preference | None:
    if span is None:
        return row
    first, last = max(row.start_date or span.first, span.first), min(row.end_date or span.last, span.last)
    return replace(row, start_date=first, end_date=last) if first <= last else None


def _outside(row: Preference, span: Span | None) -> Iterator[Preference]:
    if span and (row.start_date is None or row.start_date < span.first):
        yield replace(row, end_date=span.first - _DAY)
    if span and (row.end_date is None or span.last < row.end_date):
        yield replace(row, start_date=span.last + _DAY)


def _to_repair(db: Database, code: str) -> int | None:
    """The latest version, unless that is only what a load stored after one that was worked on."""
    versions = db.versions(code)
    if not versions:
        return None
    is_loaded = versions[-1].provenance.origin == "imported"
    return ((is_loaded and starting_version(versions)) or versions[-1]).number
