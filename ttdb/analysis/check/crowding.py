"""Proves by counting that some events cannot all fit into the rooms, or the professor, that they share.

Take some moments of one week. Whichever of its times an event gets, it is in session at no fewer than so
many of them, and a room holds one event at each. So if the events that must use a pool of rooms add up to
more than its rooms times the moments, some are left out. That is true of any moments: choosing them well
only finds more shortages.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ttdb.analysis.check.domains import EventDomain
from ttdb.model.times import EVERY_DAY, MINUTES_PER_DAY, Calendar, Span, Time, bits
from ttdb.problem.preferences import PreferenceSet
from ttdb.problem.relations import Slot

# The moments of only so many lists of times are tried, the commonest first, so the work grows linearly.
_MOST_LISTS = 200

# Whole numbers, as floats because NumPy multiplies those far faster.
Counts = NDArray[np.float32]


class WeekMinute(NamedTuple):
    day: int
    minute: int


class Shortage(NamedTuple):
    domains: list[EventDomain]
    pool: int
    # At least this many of them cannot be placed.
    left_out: int
    moments: tuple[WeekMinute, ...]
    monday: date


def find_shortages(
    domains: Sequence[EventDomain],
    calendar: Calendar,
    closures: Mapping[int, Sequence[PreferenceSet]] | None = None,
) -> Iterator[Shortage]:
    """The shortages, given rooms' hard preferences by their bit. No shortage follows from those before it."""
    if not domains:
        return
    tally = _Tally(domains)
    waiting = np.ones(len(domains), dtype=bool)
    for week in _unlike_weeks(tally.lists, calendar, closures or {}):
        monday = calendar.origin + timedelta(weeks=week)
        use = tally.least_use(week)
        excess = tally.demand(use, waiting) - tally.supply(monday, closures or {})
        # The smallest pool comes first, since its shortage is the more exact thing to say.
        for pool in np.flatnonzero((excess > 0).any(axis=1)):
            while excess[pool].max() > 0:
                probe = int((excess[pool] / tally.sizes).argmax())
                needs = use[tally.list_of, probe] * tally.includes[pool, tally.pool_of] * waiting
                members, left_out = np.flatnonzero(needs).tolist(), 0
                for index in sorted(members, key=lambda index: -needs[index]):
                    if excess[pool, probe] > 0:
                        excess[tally.includes[:, tally.pool_of[index]] > 0] -= use[tally.list_of[index]]
                        waiting[index] = False
                        left_out += 1
                crowd = [domains[index] for index in members]
                yield Shortage(crowd, tally.pools[pool], left_out, tally.probes[probe], monday)


class _Tally:
    """A list is the times that an event may take, a pool is its rooms, and a probe is a set of moments."""

    def __init__(self, domains: Sequence[EventDomain]) -> None:
        counts = Counter(domain.slots for domain in domains)
        self.lists = [slots for slots, _ in counts.most_common()]
        self.list_of = _numbers([domain.slots for domain in domains], self.lists)

        pools = {domain.rooms for domain in domains}
        self.pools = sorted({*pools, reduce(or_, pools)}, key=lambda pool: (pool.bit_count(), pool))
        self.pool_of = _numbers([domain.rooms for domain in domains], self.pools)
        self._rooms = _counts([_flags(pool, self.pools[-1].bit_length()) for pool in self.pools])
        self.includes = _counts(self._rooms @ self._rooms.T == self._rooms.sum(axis=1))

        self.probes = _probes(self.lists)
        self.sizes = _counts([len(probe) for probe in self.probes])
        self._moments = sorted({moment for probe in self.probes for moment in probe})
        self._days, self._minutes = np.array(self._moments).T
        self._in_probe = np.zeros((len(self._moments), len(self.probes)), dtype=np.float32)
        row = {moment: number for number, moment in enumerate(self._moments)}
        for column, probe in enumerate(self.probes):
            self._in_probe[[row[moment] for moment in probe], column] = 1

    def least_use(self, week: int) -> Counts:
        """For each list and probe: at how few of the moments an event can be in session."""
        held = [
            [(slot.dates >> 7 * week & EVERY_DAY, slot.start, slot.end) for slot in slots]
            for slots in self.lists
        ]
        row = {time: number for number, time in enumerate({time for times in held for time in times})}
        days, starts, ends = np.array(list(row)).T[:, :, None]
        in_session = (days >> self._days & 1) & (starts <= self._minutes) & (self._minutes < ends)
        use = _counts(in_session) @ self._in_probe
        return _counts([use[[row[time] for time in times]].min(axis=0) for times in held])

    def demand(self, use: Counts, waiting: NDArray[np.bool_]) -> Counts:
        """For each pool and probe: the use by all the events that have no room outside the pool."""
        counts = np.zeros((len(self.pools), len(self.lists)), dtype=np.float32)
        np.add.at(counts, (self.pool_of, self.list_of), waiting)
        return self.includes @ (counts @ use)

    def supply(self, monday: date, closures: Mapping[int, Sequence[PreferenceSet]]) -> Counts:
        """For each pool and probe: its open rooms, summed over the moments."""
        is_open = np.ones((self._rooms.shape[1], len(self._moments)), dtype=np.float32)
        week = Span(monday, monday + timedelta(6))
        for room, preferences in closures.items():
            for preference in preferences if room < len(is_open) else ():
                is_open[room] *= self._allowed(preference, week)
        return self._rooms @ is_open @ self._in_probe

    def _allowed(self, preference: PreferenceSet, week: Span) -> NDArray[np.bool_]:
        def on(dates: int) -> NDArray[np.bool_]:
            days = dates >> (week.first - preference.calendar.origin).days & EVERY_DAY
            return np.asarray(days >> self._days & 1 == 1)

        covered = np.zeros(len(self._moments), dtype=bool)
        for start, end, dates in preference.hours(week):
            covered |= (start <= self._minutes) & (self._minutes < end) & on(dates)
        # Windows end at midnight, and say nothing of a moment that is counted on from the day before.
        is_unsaid = ~on(preference.scope(week)) | (self._minutes >= MINUTES_PER_DAY)
        return np.asarray((covered == preference.is_positive) | is_unsaid)


def _probes(lists: Sequence[tuple[Slot, ...]]) -> list[tuple[WeekMinute, ...]]:
    """Single moments for events with one time, the moments of each list, and those of all together."""
    fixed = {moment for slots in lists if len(slots) == 1 for moment in _last_minutes(slots)}
    flexible = [slots for slots in lists if len(slots) > 1]
    probes = {_last_minutes(slots) for slots in flexible[:_MOST_LISTS]}
    probes.add(_last_minutes(slot for slots in lists for slot in slots))
    return sorted(probes | {(moment,) for moment in fixed}, key=lambda probe: (len(probe), probe))


def _last_minutes(slots: Iterable[Slot]) -> tuple[WeekMinute, ...]:
    """The fewest moments such that each time holds one on each of its days."""
    times = {Time(slot.days, slot.start, slot.end) for slot in slots}
    moments: list[WeekMinute] = []
    for day, end, start in sorted((day, time.end, time.start) for time in times for day in bits(time.days)):
        if not moments or moments[-1] < (day, start):
            moments.append(WeekMinute(day, end - 1))
    return tuple(moments)


def _unlike_weeks(
    lists: Sequence[tuple[Slot, ...]], calendar: Calendar, closures: Mapping[int, Sequence[PreferenceSet]]
) -> list[int]:
    """One week for each set of weeks in which the same is held, the fullest first."""
    dates = Counter(slot.dates for slots in lists for slot in slots)
    windows = (window for each in closures.values() for one in each for window in one.hours(calendar.term))
    patterns = [*dates, *{window.dates for window in windows}]
    unlike: dict[tuple[int, ...], int] = {}
    for week in range(max(dates).bit_length() // 7 + 1):
        unlike.setdefault(tuple(pattern >> 7 * week & EVERY_DAY for pattern in patterns), week)

    def fullness(week: int) -> int:
        return sum(count * (held >> 7 * week & EVERY_DAY).bit_count() for held, count in dates.items())

    return sorted(unlike.values(), key=fullness, reverse=True)


def _numbers(values: Sequence[object], distinct: Sequence[object]) -> NDArray[np.intp]:
    number = {value: index for index, value in enumerate(distinct)}
    return np.array([number[value] for value in values], dtype=np.intp)


def _flags(mask: int, length: int) -> NDArray[np.uint8]:
    packed = np.frombuffer(mask.to_bytes(length // 8 + 1, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=length, bitorder="little")


def _counts(values: object) -> Counts:
    return np.asarray(values, dtype=np.float32)
