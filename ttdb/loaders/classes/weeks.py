"""Turns an export's weeks and single dates into weekly meetings, with weeks counted from the term's first."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.context import LoadContext, put
from ttdb.loaders.limits import MAX_WEEKS
from ttdb.loaders.parsers.values import parse_ordinal
from ttdb.loaders.parsers.weeks import ALTERNATE_WEEKS, EVEN_WEEKS, ODD_WEEKS
from ttdb.model.grouping import grouped
from ttdb.model.term import Term
from ttdb.model.times import Span, bits, start_of_week, weekdays_of

_WEEK = timedelta(7)
_UNLISTED = (0, ALTERNATE_WEEKS, ODD_WEEKS, EVEN_WEEKS)


def fold_dates(load: LoadContext, records: list[MeetingRecord]) -> list[MeetingRecord]:
    """One table's records. If it has a row for each date, those of a weekly meeting become one."""
    timed = [record for record in records if record.time]
    single = [record for record in timed if _is_on_one_date(record)]
    if 2 * len(single) <= len(timed) or records[0].row.table.is_native:
        return records
    series = grouped(
        ((r.key, r.kind, r.time.start, r.time.end, r.building, r.place), r) for r in single if r.time
    )
    replaced: dict[MeetingRecord, list[MeetingRecord]] = {record: [] for record in single}
    for own in series.values():
        for meeting in _weekly_meetings(load.term, own):
            replaced[meeting[0]] = [_folded(load.term, meeting)]
    if (count := sum(map(len, replaced.values()))) < len(single):
        load.findings.infer(
            f"Weekly meetings ({count:,}) with their weeks, from rows of dates ({len(single):,})."
        )
    return [new for record in records for new in replaced.get(record, [record])]


def _is_on_one_date(record: MeetingRecord) -> bool:
    day = record.start_date
    return bool(day and record.time and day == record.end_date and record.time.days == 1 << day.weekday())


def _dates(records: Iterable[MeetingRecord]) -> set[date]:
    return {record.start_date for record in records if record.start_date}


def _weekly_meetings(term: Term, records: list[MeetingRecord]) -> list[list[MeetingRecord]]:
    """One series in groups. Weekdays go together where that adds no date that the rows lack."""
    groups: list[list[MeetingRecord]] = []
    for own in grouped((record.time, record) for record in records).values():
        if group := next((group for group in groups if _is_regular(term, _dates([*group, *own]))), None):
            group += own
        else:
            groups.append(own)
    return groups


def _is_regular(term: Term, dates: set[date]) -> bool:
    offsets = {(day.weekday() - term.week_start) % 7 for day in dates}
    weeks, first, last = {start_of_week(day, term.week_start) for day in dates}, min(dates), max(dates)
    implied = (week + timedelta(offset) for week in weeks for offset in offsets)
    return all(day in dates or day in term.holidays or not first <= day <= last for day in implied)


def _folded(term: Term, records: list[MeetingRecord]) -> MeetingRecord:
    first, dates = records[0], _dates(records)
    if first.time:
        first.time = first.time._replace(days=weekdays_of(dates))
    first.start_date, first.end_date = min(dates), max(dates)
    first.week_starts = tuple(sorted({start_of_week(day, term.week_start) for day in dates}))
    first.professors = tuple(dict.fromkeys(code for record in records for code in record.professors))
    for name in ("limit", "enrolled"):
        setattr(
            first, name, max((n for each in records if (n := getattr(each, name)) is not None), default=None)
        )
    first.repeats += records[1:]
    return first


def date_weeks(load: LoadContext, records: list[MeetingRecord]) -> None:
    """Dates an export's numbered weeks, by a table of weeks or as weeks of the year."""
    listed = [record for record in records if record.time and record.time.weeks not in _UNLISTED]
    numbers = {
        week + 1 for weeks in {each.time.weeks for each in listed if each.time} for week in bits(weeks)
    }
    starts = _stated_weeks(load) or _weeks_of_year(load, numbers)
    if not starts:
        return
    # A week that the table leaves out is counted from the nearest that it has.
    nearest = {number: min(starts, key=lambda known: abs(known - number)) for number in numbers}
    dated = {number: starts[known] + (number - known) * _WEEK for number, known in nearest.items()}
    as_dates = cache(lambda weeks: tuple(sorted({dated[week + 1] for week in bits(weeks)})))
    for record in listed:
        if record.time:
            record.week_starts = as_dates(record.time.weeks)


def _stated_weeks(load: LoadContext) -> dict[int, date]:
    starts: dict[int, date] = {}
    for row in load.rows("weeks"):
        number, day = row.require("week", parse_ordinal), row.require("start_date", load.dates.parse)
        if number and day:
            put(row, "week", starts, number, start_of_week(day, load.term.week_start))
    return starts


def _weeks_of_year(load: LoadContext, numbers: set[int]) -> dict[int, date]:
    """The weeks around the term by their ISO numbers, if the export's fit those and not the term's own."""
    term = load.term
    count = _week_count(term, term.end_date)
    days = (term.start_date + week * _WEEK for week in range(-2, count + 2))
    around = {day.isocalendar().week: start_of_week(day, term.week_start) for day in days}
    as_own, as_iso = sum(number <= count + 2 for number in numbers), len(numbers & around.keys())
    if 2 * as_own >= len(numbers) or 2 * as_iso <= len(numbers):
        return {}
    load.findings.infer("The weeks' numbers are those of the calendar year. A table `weeks` can date them.")
    return around


def span_of_weeks(records: list[MeetingRecord]) -> Span | None:
    """From the first dated week to the last in common use. Weeks are counted from the first."""
    counts = Counter(week for record in records for week in record.week_starts)
    usual = [week for week, count in counts.items() if 50 * count >= max(counts.values())]
    if not usual:
        return None
    # A mistyped year should not move the term.
    first = min(week for week in counts if min(usual) - week < MAX_WEEKS // 4 * _WEEK)
    return Span(first, max(usual) + timedelta(6))


def last_listed_week(term: Term, records: list[MeetingRecord]) -> date:
    """The end of the latest week that any record numbers."""
    masks = {record.time.weeks for record in records if record.time and not record.week_starts}
    count = max((mask.bit_length() for mask in masks.difference(_UNLISTED)), default=0)
    return start_of_week(term.start_date, term.week_start) + count * _WEEK - timedelta(1)


def count_weeks(term: Term, records: list[MeetingRecord]) -> Iterator[MeetingRecord]:
    """The records, with weeks that are the term's own."""
    for record in records:
        if record.week_starts:
            yield from _with_dated_weeks(term, record)
            continue
        if record.time and record.time.weeks:
            record.time = record.time._replace(weeks=term_weeks(term, record, record.time.weeks))
        yield record


def term_weeks(term: Term, record: MeetingRecord, weeks: int) -> int:
    """Odd, even or alternate weeks as a list that ends with the record's dates."""
    if weeks not in _UNLISTED:
        return weeks
    if weeks == ALTERNATE_WEEKS:
        first, days = record.start_date or term.start_date, record.time.days if record.time else 0
        first += timedelta(min(((day - first.weekday()) % 7 for day in bits(days)), default=0))
        weeks = ODD_WEEKS if _week_count(term, first) % 2 else EVEN_WEEKS
    return weeks & (1 << max(2, _week_count(term, record.end_date or term.end_date))) - 1


def _week_count(term: Term, day: date) -> int:
    """The number of the day's week. The term's first is 1."""
    return (day - start_of_week(term.start_date, term.week_start)).days // 7 + 1


def _with_dated_weeks(term: Term, record: MeetingRecord) -> Iterator[MeetingRecord]:
    """The record. Weeks that the term cannot number are a meeting for each unbroken run."""
    if not record.time:
        return
    runs = grouped(
        (None if 1 <= _week_count(term, week) <= MAX_WEEKS else week - place * _WEEK, week)
        for place, week in enumerate(record.week_starts)
    )
    for run, weeks in runs.items():
        part = replace(record, repeats=list(record.repeats))
        first, last = weeks[0], weeks[-1] + timedelta(6)
        if record.start_date and record.end_date:
            part.start_date, part.end_date = max(first, record.start_date), min(last, record.end_date)
            if part.end_date < part.start_date:
                part.start_date, part.end_date = first, last
        elif run or last > term.end_date + timedelta(6):
            part.start_date, part.end_date = first, last
        span = part.start_date or term.start_date, part.end_date or term.end_date
        numbers = [_week_count(term, week) for week in weeks]
        is_whole = run or numbers == list(range(_week_count(term, span[0]), _week_count(term, span[1]) + 1))
        part.time = record.time._replace(weeks=0 if is_whole else sum(1 << number - 1 for number in numbers))
        yield part


def warn_of_moved_weeks(load: LoadContext) -> None:
    """Warns if a load moves the term's first week, from which its stored classes count theirs."""
    term = load.term
    is_moved = _week_count(term, load.stored.start_date) != 1 and not load.tables("classes")
    if is_moved and any(meeting.time and meeting.time.weeks for meeting in term.meetings.values()):
        load.findings.warn(
            "The term's first week has moved, and its classes' weeks with it. "
            "If they came from dates, load the classes again."
        )
