"""How much rooms are used, and when."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import ceil
from typing import NamedTuple

from ttdb.model.times import Time, bits
from ttdb.site import grid
from ttdb.site.listings import Listing

SHADES = 5  # .shade1 to .shade5 in assets/site.css


class HeatMap(NamedTuple):
    hours: range
    # For each day shown, the count and its shade in each hour.
    rows: dict[int, list[tuple[int, int]]]


def rooms_by_hour(listings: Iterable[Listing], week_start: int) -> HeatMap:
    """How many rooms have a class during some of each hour."""
    return heat_map([(each.time, each.room) for each in listings if each.time and each.room], week_start)


def classes_by_hour(listings: Iterable[Listing], week_start: int) -> HeatMap:
    return heat_map([(each.time, each.key) for each in listings if each.time], week_start)


def hours_a_week(listings: Iterable[Listing], week_start: int) -> float:
    """The hours of classes in the busiest week, so that two half-terms in one slot count once."""
    minutes: Counter[int] = Counter()
    for listing in listings:
        if listing.time:
            for day in listing.held:
                # A swapped day would count its weekday's classes twice in one week.
                if listing.time.days >> day.weekday() & 1:
                    week = (day.toordinal() - 1 - week_start) // 7
                    minutes[week] += listing.time.end - listing.time.start
    return max(minutes.values(), default=0) / 60


def heat_map(timed: Sequence[tuple[Time, object]], week_start: int) -> HeatMap:
    busy = defaultdict(set)
    for time, thing in timed:
        for day in bits(time.days):
            for hour in range(time.start // 60, ceil(time.end / 60)):
                busy[day, hour].add(thing)
    most = max(map(len, busy.values()), default=1)
    times = [time for time, _ in timed]
    hours = grid.shown_hours(times)
    counts = {day: [len(busy[day, hour]) for hour in hours] for day in grid.shown_days(times, week_start)}
    return HeatMap(hours, {day: [(n, ceil(SHADES * n / most)) for n in row] for day, row in counts.items()})
