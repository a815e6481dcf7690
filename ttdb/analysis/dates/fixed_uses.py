"""Turns what surrounds a term's weekly meetings into the fixed uses that a search keeps clear of."""

from collections.abc import Iterable, Iterator
from datetime import date

from ttdb.analysis.dates.diary import Diary, shared_dates
from ttdb.model.bookings import FixedUse
from ttdb.model.date_changes import OccurrenceKey
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey
from ttdb.model.occurrences import Series, class_series
from ttdb.model.schedule import Schedule, loaded_schedule
from ttdb.model.term import Term


def fixed_uses(
    term: Term, surroundings: Iterable[Series], changed: tuple[Term, Schedule] | None = None
) -> list[FixedUse]:
    """Bookings and other terms' classes, and the moved dates of a version, with its data, if there is one.

    Closures are left out: they move single dates, and not the weekly meeting.
    """
    taken = [each for each in surroundings if each.kind != "closure"]
    if changed is None:
        names = Diary(term, ())
        return [_use(term, names.label(each), each, each.dates) for each in taken]
    then, schedule = changed
    weekly = Diary(then, class_series(then, Schedule(schedule.placements)))
    uses = [use for each in taken for use in _around_changes(term, weekly, schedule, each)]
    return uses + list(_moved_dates(term, then, weekly, schedule))


def _around_changes(term: Term, weekly: Diary, schedule: Schedule, series: Series) -> Iterator[FixedUse]:
    """The series, which is not in a meeting's way on a date when that meeting has left."""
    excused: dict[date, set[MeetingKey]] = {day: set() for day in series.dates}
    for other, dates, _, _ in (*weekly.in_room(series), *weekly.with_professors(_known(term, series))):
        for day in dates:
            # A night is changed by the date on which it starts.
            theirs = shared_dates(other, series._replace(dates=(day,))) or (day,)
            if other.meeting and all((other.meeting, each) in schedule.date_changes for each in theirs):
                excused[day].add(other.meeting)
    for meetings, days in grouped((frozenset(keys), day) for day, keys in excused.items()).items():
        yield _use(term, weekly.label(series), series, days)._replace(excused=meetings)


def _moved_dates(term: Term, then: Term, weekly: Diary, schedule: Schedule) -> Iterator[FixedUse]:
    """A moved date doesn't bind its own class, one that was there first, or one that the source moved."""
    before = loaded_schedule(then).placements
    news = {key: place for key, place in loaded_schedule(term).placements.items() if place != before.get(key)}
    diaries = weekly, Diary(term, class_series(term, Schedule(news)))
    together = {key: keys for keys in term.events() for key in keys}
    changed = {key for key, _ in schedule.date_changes if key in together}
    placements = {key: place for key, place in schedule.placements.items() if key in changed}
    for series in class_series(then, Schedule(placements, {}, schedule.date_changes)):
        if series.moved_from is None or series.meeting is None:
            continue
        change = schedule.date_changes[OccurrenceKey(series.meeting, series.moved_from)]
        # In another room at the weekly time, its professors are where the weekly meeting has them.
        held = _known(
            term,
            series if change.hours or change.day != series.moved_from else series._replace(professors=()),
        )
        overlaps = [
            each for diary in diaries for each in (*diary.in_room(held), *diary.with_professors(held))
        ]
        excused = {
            *together[series.meeting],
            *(each.series.meeting for each in overlaps if each.series.meeting),
        }
        label = f"a moved date of {series.meeting}"
        yield _use(term, label, held, held.dates)._replace(excused=frozenset(excused))


def _known(term: Term, series: Series) -> Series:
    return series._replace(professors=tuple(code for code in series.professors if code in term.professors))


def _use(term: Term, label: str, series: Series, dates: Iterable[date]) -> FixedUse:
    return FixedUse(
        label, tuple(dates), series.start, series.end, series.room, _known(term, series).professors
    )
