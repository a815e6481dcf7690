"""The times that a campus really uses, as its loaded schedule and its template show them."""

from collections import Counter

from ttdb.model.grouping import grouped
from ttdb.model.keys import SectionKey
from ttdb.model.schedule import Schedule, Template
from ttdb.model.term import Term
from ttdb.model.times import WEEKDAYS, Time

# A time is in common use when this many sections hold it, and this share of those of its shape.
_COMMON_COUNT = 3
_COMMON_SHARE = 0.005
_OTHER_DAYS, _A_DAY_MORE_OR_LESS, _INTO_THE_WEEKEND = 2, 3, 12


def common_times(term: Term, template: Template | None) -> dict[tuple[int, int], list[Time]]:
    """By shape. A section counts once, however many rows, cross-listings and years repeat its odd time."""
    held = _held_times(term, Schedule())
    if template:
        held |= _held_times(template.term, template.schedule)
    courses = Counter(time for time, _ in held)
    of_shape = Counter(time.shape for time, _ in held)
    return grouped(
        (time.shape, time)
        for time, count in sorted(courses.items())
        if count >= max(_COMMON_COUNT, _COMMON_SHARE * of_shape[time.shape])
    )


def weekly_minutes(time: Time) -> int:
    days, length = time.shape
    return days * length


def shift(loaded: Time, time: Time) -> int:
    """How far a time is from the loaded one: a point for each hour, and more for other days."""
    points = -(-abs(time.start - loaded.start) // 60) + _OTHER_DAYS * (time.days != loaded.days)
    points += _A_DAY_MORE_OR_LESS * abs(time.days.bit_count() - loaded.days.bit_count())
    return points + _INTO_THE_WEEKEND * bool(time.days & ~WEEKDAYS & ~loaded.days)


def _held_times(term: Term, schedule: Schedule) -> set[tuple[Time, SectionKey]]:
    return {
        (time._replace(weeks=0), keys[0].section_key)
        for keys in term.events()
        for key in keys
        if (time := schedule.placements[key].time if key in schedule.placements else term.meetings[key].time)
    }
