"""Reads a meeting's first and last minute: from two times, a range, a start and a length, or periods."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar

from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.days import DAY_NAMES
from ttdb.loaders.parsers.hours import (
    NOON,
    HourReader,
    parse_clock,
    parse_end,
    parse_half_of_day,
    split_range,
)
from ttdb.loaders.parsers.lengths import PeriodReader, are_period_numbers, duration_unit, parse_duration
from ttdb.loaders.parsers.values import parse_count
from ttdb.loaders.tables import InputRow, InputTable

T = TypeVar("T")

_EARLIEST_LIKELY_START = 6 * 60


class CellText(NamedTuple):
    """Text for one meeting, and the column that it is from."""

    text: str
    field: str
    slot: int


class ClockSpan(NamedTuple):
    """As much of a meeting's two times as its row gives."""

    start: int | None = None
    end: int | None = None


def value_of(row: InputRow, cell: CellText | None, parse: Callable[[str], T]) -> T | None:
    return row.get(cell.field, parse, cell.slot, cell.text) if cell else None


def _in_half(span: tuple[int, int], half: str) -> tuple[int, int]:
    """The span in that half of the day. One that runs over noon is in both."""
    first, last = span
    shift = NOON if half == "p" and last < NOON else -NOON if half == "a" and first >= NOON + 60 else 0
    return first + shift, last + shift


class ClockReader:
    def __init__(self, load: LoadContext, table: InputTable) -> None:
        self._is_native = table.is_native
        self._hours = HourReader(table.values("schedule", "times", "start", "end", *DAY_NAMES))
        self._parse_length = partial(parse_duration, unit=duration_unit(table.values("minutes")))
        self._periods = PeriodReader(load.mapping.periods)
        self._are_guessed = not load.mapping.periods
        # A column that is headed as the start may hold the first period.
        starts = set(table.values("start"))
        # Beside a length, small numbers are hours if the busiest of the morning are among them.
        are_hours = table.slots("end") or (table.slots("minutes") and not starts.isdisjoint(("10", "11")))
        is_hinted = load.mapping.periods or table.slots("periods") or not are_hours
        is_named = bool(starts) and starts <= load.mapping.periods.keys()
        self._starts_are_periods = not table.is_native and (
            is_named or (is_hinted and are_period_numbers(starts))
        )

    def read(self, row: InputRow, cells: dict[str, CellText]) -> ClockSpan | None:
        """The times, or None for a placeholder such as midnight to midnight."""
        if "start" in cells and self._starts_are_periods:
            last = f"-{cells['end'].text}" if "end" in cells else ""
            return self._by_periods(row, cells, cells["start"]._replace(text=cells["start"].text + last))
        if "period" in cells and not ("times" in cells or {"start", "end"} <= cells.keys()):
            return self._by_periods(row, cells, cells["period"])
        if ends := value_of(row, cells.get("times"), split_range):
            times = cells["times"]
            cells = cells | {"start": times._replace(text=ends[0]), "end": times._replace(text=ends[1])}
        start, end = (
            value_of(row, cells.get("start"), parse_clock),
            value_of(row, cells.get("end"), parse_end),
        )
        if not self._is_native:
            start, end = self._hours.as_exported(start, end)
        span: tuple[int, int] | None
        if start and end:
            if start.minutes == end.minutes and (start.minutes == 0 or not self._is_native):
                return None
            span = value_of(row, cells["end"], lambda _: self._hours.span(start, end, may_pass_midnight=True))
        elif start and (length := value_of(row, cells.get("minutes"), self._parse_length)) is not None:
            span = (self._hours.start(start), self._hours.start(start) + length) if length else None
        else:
            return ClockSpan(start.minutes if start else None, end.minutes if end else None)
        if span and start and not start.is_unambiguous:
            span = _in_half(span, value_of(row, cells.get("am_pm"), parse_half_of_day) or "")
        if span and span[0] < _EARLIEST_LIKELY_START and not self._is_native:
            row.warn("meetings start before 06:00, which may be a slip for pm, in rows")
        return ClockSpan(*span) if span else None

    def _by_periods(self, row: InputRow, cells: dict[str, CellText], first: CellText) -> ClockSpan:
        count = value_of(row, cells.get("periods"), parse_count) or 1
        if not (span := value_of(row, first, lambda text: self._periods.parse(text, count))):
            return ClockSpan()
        if self._are_guessed:
            row.table.findings.warn(
                f"{row.table.source} numbers its periods and gives no times, so period 1 was taken as "
                "08:00-08:50 and each other as an hour later. Give the real ones in a mapping: [periods] "
                '"1" = "08:30-09:20" and so on.'
            )
        length = None if "periods" in cells else value_of(row, cells.get("minutes"), self._parse_length)
        return ClockSpan(span[0], span[0] + length if length else span[1])
