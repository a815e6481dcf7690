"""Reads when and where a row's meetings are: one, or several in numbered columns or in lines of a cell."""

import re
from collections.abc import Callable, Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ttdb.loaders.context import LoadContext
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.days import DAY_NAMES, DayReader, looks_like_days
from ttdb.loaders.parsers.hours import NOON, Clock, HourReader, parse_clock, split_range
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.parsers.schedules import MeetingText, split_schedule
from ttdb.loaders.parsers.values import parse_count, parse_flag, parse_weeks
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.times import MINUTES_PER_DAY, Time

T = TypeVar("T")

_EARLIEST_LIKELY_START = 6 * 60
_WHEN = ("schedule", "days", "times", "start", "end", "minutes")
TIME_FIELDS = (*_WHEN, *DAY_NAMES, "weeks")
_ONE_FOR_EACH_MEETING = ("times", "start", "room", "dates", "start_date")
_WHERE_AND_DATES = ("building", "room", "dates", "start_date", "end_date", "component")


class ParsedMeeting(NamedTuple):
    """One meeting as a row gives it."""

    slot: int
    time: Time | None = None
    start_date: date | None = None
    end_date: date | None = None
    building: str = ""
    room: str = ""
    kind: str = ""


class _CellText(NamedTuple):
    """Text for one meeting, and the column that it is from."""

    text: str
    field: str
    slot: int


class MeetingReader:
    def __init__(self, load: LoadContext, table: InputTable) -> None:
        self._load, self._table = load, table
        self.slots = table.slots(*_WHEN, *DAY_NAMES, "room") or [1]
        days = [line for text in set(table.values("days")) for line in _lines(text)]
        for text in set(table.values("schedule")):
            try:
                days += [meeting.days for meeting in split_schedule(text)]
            except ValueError:
                continue  # reported with its row
        self._day_columns = [(day, name) for day, name in enumerate(DAY_NAMES) if table.slots(name)]
        self._when = [field for field in _WHEN if table.slots(field)]
        self._days = DayReader(days, load.mapping.th)
        self._f_is_false = "F" in map(str.upper, table.values(*DAY_NAMES[:4]))
        self._hours = HourReader(table.values("schedule", "times", "start", "end"))

    def read(self, row: InputRow) -> list[ParsedMeeting]:
        meetings = []
        for slot in self.slots:
            for cells in self._split(row, slot):
                parsed = self._meeting(row, slot, cells)
                # Later columns are there for every row, whether it has so many meetings or not.
                if parsed.time or slot == self.slots[0] or row.is_unreadable(*_WHEN, slot=slot):
                    meetings.append(parsed)
        return meetings or [ParsedMeeting(self.slots[0])]

    def _split(self, row: InputRow, slot: int) -> Iterator[dict[str, _CellText]]:
        """The cells of each meeting in one set of columns. A cell with one line serves all of them."""
        cells = {
            field: _CellText(text, field, slot) for field in self._when if (text := row.text(field, slot))
        }
        if not cells and slot != self.slots[0] and not row.is_unreadable(*_WHEN, slot=slot):
            return
        for field in _WHERE_AND_DATES:
            own = slot if self._table.has(field, slot) else 1
            if text := row.text(field, own):
                cells[field] = _CellText(text, field, own)
        lines = {field: _lines(cell.text) for field, cell in cells.items() if field != "schedule"}
        packed = row.get("schedule", split_schedule, slot) or ()
        count = max(len(packed), *(len(lines.get(field, "1")) for field in _ONE_FOR_EACH_MEETING))
        for field, found in lines.items():
            if count > 1 and len(found) not in (1, count) and field != "component":
                complaint = f"has {len(found)} lines, but the row has {count} meetings."
                row.error(field, f"{quoted(cells[field].text)} {complaint}", cells[field].slot)
                yield {}
                return
        for index in range(count):
            own_cells = {
                field: cells[field]._replace(text=found[index]) if len(found) == count > 1 else cells[field]
                for field, found in lines.items()
            }
            if not packed:
                yield own_cells
            elif _is_on_one_date(meeting := packed[min(index, len(packed) - 1)], len(packed)):
                row.warn("exams and other meetings on one date were left out, in rows")
            else:
                yield _with_packed(own_cells, meeting, slot)

    def _meeting(self, row: InputRow, slot: int, cells: dict[str, _CellText]) -> ParsedMeeting:
        place_and_kind = (cells[f].text if f in cells else "" for f in ("building", "room", "component"))
        dates = self._dates(row, cells)
        return ParsedMeeting(slot, self._time(row, slot, cells), *dates, *place_and_kind)

    def _dates(self, row: InputRow, cells: dict[str, _CellText]) -> tuple[date | None, date | None]:
        reader = self._load.dates
        first, last = _value(row, cells.get("dates"), reader.parse_range) or (
            _value(row, cells.get("start_date"), reader.parse),
            _value(row, cells.get("end_date"), reader.parse),
        )
        if first and last and last < first:
            cell = cells.get("dates") or cells["end_date"]
            row.error(cell.field, f"{quoted(cell.text)} ends before the start date, {first}.", cell.slot)
            return None, None
        return first, last

    def _time(self, row: InputRow, slot: int, cells: dict[str, _CellText]) -> Time | None:
        errors = self._table.error_count
        days = _value(row, cells.get("days"), self._days.parse) or self._marked_days(row, slot)
        if ends := _value(row, cells.get("times"), split_range):
            times = cells["times"]
            cells = cells | {"start": times._replace(text=ends[0]), "end": times._replace(text=ends[1])}
        start, end = (_value(row, cells.get(field), parse_clock) for field in ("start", "end"))
        if start and not end and (minutes := _value(row, cells.get("minutes"), parse_count)):
            end, cells = Clock(self._hours.start(start) + minutes, True), cells | {"end": cells["minutes"]}
        weeks = row.get("weeks", parse_weeks) or 0
        if self._table.error_count > errors or not (days or start or end):
            return None
        if (
            start
            and end
            and start.minutes == end.minutes
            and (start.minutes == 0 or not self._table.is_native)
        ):
            return None  # a placeholder
        if not (days and start and end):
            self._incomplete(row, "days" if not days else "start" if not start else "end", slot)
            return None
        is_overnight = start.minutes >= NOON + 6 * 60 and 0 < end.minutes <= 8 * 60 and end.is_unambiguous
        if is_overnight and not self._table.is_native:
            row.warn("meetings past midnight end at 24:00, in rows")
            end = Clock(MINUTES_PER_DAY, True)
        span = _value(row, cells["end"], lambda _: self._hours.span(start, end))
        if span and span[0] < _EARLIEST_LIKELY_START and not self._table.is_native:
            row.warn("meetings start before 06:00, which may be a slip for pm, in rows")
        return Time(days, *span, weeks) if span else None

    def _incomplete(self, row: InputRow, field: str, slot: int) -> None:
        if row.is_unreadable(*TIME_FIELDS, slot=slot):
            return
        if self._table.is_native or (field == "end" and not row.text("end", slot)):
            row.error(
                field, "is empty, but the row has part of a time. Give days, start and end, or none.", slot
            )
        else:
            lack = "a time but no days" if field == "days" else "days but no time"
            row.warn(f"meetings with {lack} are to be arranged, in rows")

    def _marked_days(self, row: InputRow, slot: int) -> int:
        return sum(1 << day for day, name in self._day_columns if row.get(name, self._parse_mark, slot))

    def _parse_mark(self, text: str) -> bool:
        """Whether a day's column is ticked, by a yes or by that day's own letter."""
        if is_no_time(text) or (self._f_is_false and text.upper() == "F"):
            return False
        return looks_like_days(text) or parse_flag(text)


def _is_on_one_date(meeting: MeetingText, count: int) -> bool:
    return bool(meeting.dates and not meeting.days and (meeting.start or count > 1))


def _with_packed(cells: dict[str, _CellText], meeting: MeetingText, slot: int) -> dict[str, _CellText]:
    """The cells with a `schedule` cell's parts. A column wins, unless it is about the whole section."""
    parts = zip(("days", "start", "end", "dates", "component", "room"), meeting, strict=True)
    packed = {field: _CellText(text, "schedule", slot) for field, text in parts if text}
    # A column of locations with no numbers holds campuses.
    is_campus = "room" in cells and not re.search(r"\d", cells["room"].text)
    broad = {"dates", "room"} if is_campus else {"dates"}
    return packed | cells | {field: packed[field] for field in broad & packed.keys()}


@lru_cache(maxsize=2**14)
def _lines(text: str) -> list[str]:
    return [line.strip() for line in re.split(r"[\n;|]", text) if line.strip()] or [text]


def _value(row: InputRow, cell: _CellText | None, parse: Callable[[str], T]) -> T | None:
    return row.get(cell.field, parse, cell.slot, cell.text) if cell else None
