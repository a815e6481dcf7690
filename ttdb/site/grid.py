"""Lays out a week: which days and hours to show, and where each meeting goes among those that overlap it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from ttdb.model.grouping import grouped
from ttdb.model.times import WEEKDAYS, Time, days_from, week_order

Item = TypeVar("Item")

_EMPTY_DAY = range(9, 17)
_FEWEST_HOURS = 5
# More than this at the very same time share one block.
_MOST_SIDE_BY_SIDE = 2


@dataclass(slots=True)
class GridBlock(Generic[Item]):
    start: int
    end: int
    items: list[Item]
    # Blocks that overlap divide the day's width into `lanes`. This one covers `width` of them from `lane`.
    lane: int = 0
    width: int = 1
    lanes: int = 1


class Day(NamedTuple, Generic[Item]):
    number: int
    lanes: int
    blocks: list[GridBlock[Item]]


class WeekGrid(NamedTuple, Generic[Item]):
    hours: range
    days: list[Day[Item]]
    is_empty: bool


def lay_out(timed: Sequence[tuple[Time, Item]], week_start: int = 0) -> WeekGrid[Item]:
    days = []
    for number in shown_days((time for time, _ in timed), week_start):
        blocks = _blocks([(time, item) for time, item in timed if time.days >> number & 1])
        for group in _overlapping_groups(blocks):
            _share_width(group)
        days.append(Day(number, max((block.lanes for block in blocks), default=1), blocks))
    return WeekGrid(shown_hours([time for time, _ in timed]), days, is_empty=not timed)


def shown_days(times: Iterable[Time], week_start: int = 0) -> list[int]:
    """The week's first five days, and the other two as far as they are used."""
    used = WEEKDAYS
    for time in times:
        used |= days_from(time.days, week_start)
    return week_order(week_start)[: used.bit_length()]


def shown_hours(times: Sequence[Time]) -> range:
    if not times:
        return _EMPTY_DAY
    first, last = min(time.start for time in times) // 60, -(-max(time.end for time in times) // 60)
    spare = max(0, _FEWEST_HOURS - (last - first))
    first = max(0, min(first - spare // 2, 24 - _FEWEST_HOURS))
    return range(first, max(last, first + _FEWEST_HOURS))


def _blocks(timed: Iterable[tuple[Time, Item]]) -> list[GridBlock[Item]]:
    by_slot = grouped(((time.start, time.end), item) for time, item in timed)
    blocks = []
    for (start, end), items in by_slot.items():
        groups = [items] if len(items) > _MOST_SIDE_BY_SIDE else [[item] for item in items]
        blocks += [GridBlock(start, end, group) for group in groups]
    return sorted(blocks, key=lambda block: (block.start, -block.end))


def _overlapping_groups(blocks: list[GridBlock[Item]]) -> list[list[GridBlock[Item]]]:
    """Splits a day's blocks wherever no block is running."""
    groups: list[list[GridBlock[Item]]] = []
    busy_until = 0
    for block in blocks:
        if block.start >= busy_until:
            groups.append([])
        groups[-1].append(block)
        busy_until = max(busy_until, block.end)
    return groups


def _share_width(group: list[GridBlock[Item]]) -> None:
    if len(group) == 1:
        return
    lanes: list[list[GridBlock[Item]]] = []
    for block in group:
        block.lane = next((n for n, lane in enumerate(lanes) if lane[-1].end <= block.start), len(lanes))
        if block.lane == len(lanes):
            lanes.append([])
        lanes[block.lane].append(block)
    for block in group:
        block.lanes = len(lanes)
        for lane in lanes[block.lane + 1 :]:
            if any(other.start < block.end and block.start < other.end for other in lane):
                break
            block.width += 1
