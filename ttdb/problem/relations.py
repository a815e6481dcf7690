"""What each kind of rule means, for meetings that have a place."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ttdb.model.keys import RoomKey
from ttdb.model.times import MINUTES_PER_DAY, Calendar, Span, Time, bits, days_from

BACK_TO_BACK_MINUTES = 20
# A day's load is counted in these steps, as ITC 2019 counts it.
LOAD_STEP_MINUTES = 5
# A student's wait between two classes is counted in whole steps, so the usual break is free.
GAP_STEP_MINUTES = 30
# A gap is kept between a meeting that runs past midnight and the next day's, up to this long.
LONGEST_NIGHT_GAP = 240


class Slot(NamedTuple):
    """A placement with its real dates and weeks worked out."""

    days: int
    start: int
    end: int
    dates: int
    weeks: int
    room: RoomKey | None
    week_start: int = 0


class DatedHours(NamedTuple):
    """Hours within one day, on each of a set of dates."""

    start: int
    end: int
    dates: int


def make_slot(calendar: Calendar, time: Time, span: Span, room: RoomKey | None = None) -> Slot:
    dates, weeks = calendar.dates(time, span), calendar.weeks(time, span)
    return Slot(time.days, time.start, time.end, dates, weeks, room, calendar.week_start)


def by_day(start: int, end: int, dates: int) -> list[DatedHours]:
    """Cuts hours at midnight. They may begin on the day before their dates, and end on one after."""
    return [
        DatedHours(
            max(0, start - day * MINUTES_PER_DAY),
            min(MINUTES_PER_DAY, end - day * MINUTES_PER_DAY),
            dates << day if day >= 0 else dates >> -day,
        )
        for day in range(start // MINUTES_PER_DAY, -(-end // MINUTES_PER_DAY))
    ]


def overlap_dates(start: int, end: int, dates: int, others: Iterable[DatedHours]) -> int:
    """Those of a meeting's dates on which it overlaps any of the others."""
    found = 0
    for other in others:
        if other.start < end and start < other.end:
            found |= other.dates
        if other.start + MINUTES_PER_DAY < end:
            found |= other.dates >> 1
    return found & dates


def may_meet(a: Slot, b: Slot) -> bool:
    """A quick test that every clash passes: they share a date, or one runs past midnight."""
    return bool(a.dates & b.dates) or a.end > MINUTES_PER_DAY or b.end > MINUTES_PER_DAY


def clash(a: Slot, b: Slot, gap: int = 0) -> bool:
    """Whether fewer than `gap` minutes part the two on some date."""
    if a.end > MINUTES_PER_DAY or b.end > MINUTES_PER_DAY:
        return bool(clash_dates(a, b, gap))
    return a.end + gap > b.start and b.end + gap > a.start and bool(a.dates & b.dates)


def clash_dates(a: Slot, b: Slot, gap: int = 0) -> int:
    """The dates of `a` on which fewer than `gap` minutes part it from `b`."""
    dates = b.dates if a.end + gap > b.start and b.end + gap > a.start else 0
    if _runs_into(a, b, gap):
        dates |= b.dates >> 1
    if _runs_into(b, a, gap):
        dates |= b.dates << 1
    return a.dates & dates


def room_clash_dates(a: Slot, b: Slot, setup: int) -> int:
    """The dates of `a` on which it overlaps `b`, once each is followed by so many minutes of set-up."""
    if setup:
        a, b = a._replace(end=a.end + setup), b._replace(end=b.end + setup)
    return clash_dates(a, b)


def _runs_into(night: Slot, morning: Slot, gap: int) -> bool:
    past_midnight = night.end - MINUTES_PER_DAY
    return past_midnight > 0 and past_midnight + min(gap, LONGEST_NIGHT_GAP) > morning.start


def first_day(slot: Slot) -> int:
    """Orders slots by their first week, then by their first day in it."""
    days = days_from(slot.days, slot.week_start)
    return (slot.weeks & -slot.weeks).bit_length() * 8 + (days & -days).bit_length()


def pair_holds(kind: str, minutes: int, a: Slot, b: Slot, walk: int) -> bool:
    """`minutes` is the rule's argument, and `a` is listed before `b`."""
    match kind:
        case "SameAttendees":
            return not clash(a, b, walk)
        case "SameAttendeesOrRoom":
            return a.room == b.room or not clash(a, b, walk)
        case "NotOverlap":
            return not clash(a, b)
        case "Overlap":
            return clash(a, b)
        case "MinGap":
            return not clash(a, b, minutes)
        case "SameStart":
            return a.start == b.start
        case "SameTime":
            return (a.start <= b.start and b.end <= a.end) or (b.start <= a.start and a.end <= b.end)
        case "DifferentTime":
            return a.end <= b.start or b.end <= a.start
        case "SameDays":
            return _nested(a.days, b.days)
        case "DifferentDays":
            return not a.days & b.days
        case "SameWeeks":
            return _nested(a.weeks, b.weeks)
        case "DifferentWeeks":
            return not a.weeks & b.weeks
        case "SameRoom":
            return a.room == b.room
        case "DifferentRoom":
            return a.room != b.room
        case "Precedence":
            return first_day(a) < first_day(b) or (first_day(a) == first_day(b) and a.end <= b.start)
        case "WorkDay":
            return not a.dates & b.dates or max(a.end, b.end) - min(a.start, b.start) <= minutes
        case "BackToBack":
            return _nested(a.days, b.days) and 0 <= b.start - a.end <= BACK_TO_BACK_MINUTES
    raise ValueError(f"{kind} is not a rule on a pair")


def group_excess(kind: str, arguments: Sequence[int], slots: Sequence[Slot]) -> int:
    """By how much a group is over its limit: in weekdays for `MaxDays`, else summed over all dates."""
    if kind == "MaxDays":
        return max(0, len({day for slot in slots for day in bits(slot.days)}) - arguments[0])
    by_date: dict[int, list[tuple[int, int]]] = {}
    for slot in slots:
        for day in bits(slot.dates):
            by_date.setdefault(day, []).append((slot.start, slot.end))
    alike = Counter(tuple(sorted(day)) for day in by_date.values())
    return sum(count * _daily_excess(kind, arguments, day) for day, count in alike.items())


def _daily_excess(kind: str, arguments: Sequence[int], day: Sequence[tuple[int, int]]) -> int:
    if kind == "MaxDayLoad":
        over = sum(end - start for start, end in day) - arguments[0]
        return max(0, -(-over // LOAD_STEP_MINUTES))
    limit, gap = arguments
    # Meetings with the same start and end count as one.
    blocks: list[_Block] = []
    for start, end in sorted(set(day)):
        if blocks and start <= blocks[-1].end + gap:
            blocks[-1] = _Block(blocks[-1].start, max(blocks[-1].end, end), joined=True)
        else:
            blocks.append(_Block(start, end, joined=False))
    if kind == "MaxBreaks":
        return max(0, len(blocks) - 1 - limit)
    return sum(block.joined and block.end - block.start > limit for block in blocks)


class _Block(NamedTuple):
    start: int
    end: int
    joined: bool


def _nested(a: int, b: int) -> bool:
    return a | b in (a, b)
