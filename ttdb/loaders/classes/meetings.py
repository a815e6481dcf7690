"""Reads when and where a row's meetings are: one, or several in numbered columns or in lines of a cell."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from ttdb.loaders.classes.clocks import CellText, ClockReader, value_of
from ttdb.loaders.context import LoadContext
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.dates import DATE, list_ranges
from ttdb.loaders.parsers.day_periods import language_of_periods, split_day_periods
from ttdb.loaders.parsers.days import DAY_NAMES, DayReader, are_days, day_in_heading, looks_like_days
from ttdb.loaders.parsers.hours import RANGE
from ttdb.loaders.parsers.lists import (
    lines_of,
    mark_between_clocks,
    split_clocks,
    split_into,
    split_rooms_into,
)
from ttdb.loaders.parsers.placeholders import is_no_time
from ttdb.loaders.parsers.schedules import (
    MeetingText,
    is_dates_alone,
    language_of_schedules,
    split_schedule,
    split_times,
)
from ttdb.loaders.parsers.values import parse_flag
from ttdb.loaders.parsers.weeks import parse_meeting_weeks, without_weeks
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.grouping import grouped
from ttdb.model.times import Time

_WHEN = ("schedule", "days", "times", "start", "end", "minutes", "period", "periods")
TIME_FIELDS = (*_WHEN, *DAY_NAMES, "weeks")
_ONE_FOR_EACH_MEETING = ("times", "start", "period", "room", "dates", "start_date")
_WHERE_AND_DATES = ("building", "room", "dates", "start_date", "end_date", "component", "weeks", "am_pm")
# Lines of these that don't match the meetings are a list that serves them all.
_MAY_BE_LISTS = ("component", "weeks")
# The field of each part of a `MeetingText`.
_PACKED = ("days", "start", "end", "dates", "component", "room", "weeks", "period")


class ParsedMeeting(NamedTuple):
    """One meeting as a row gives it."""

    slot: int
    time: Time | None = None
    start_date: date | None = None
    end_date: date | None = None
    building: str = ""
    room: str = ""
    kind: str = ""


class MeetingReader:
    def __init__(self, load: LoadContext, table: InputTable) -> None:
        self._load, self._table, mapping = load, table, load.mapping
        self.slots = table.slots(*_WHEN, *DAY_NAMES, "room") or [1]
        self._language = mapping.language or language_of_schedules(table.values("schedule"))
        self._split_schedule = cache(
            lambda text: split_schedule(load.dates.months.in_english(text), self._language)
        )
        days = [without_weeks(line)[0] for text in table.values("days") for line in lines_of(text)]
        language = language_of_periods(table.values("period"), mapping.language)
        self._periods_have_days, self._language = language is not None, language or self._language
        self._split_periods = partial(split_day_periods, language=self._language)
        for field, split in (("schedule", self._split_schedule), ("period", self._split_periods)):
            for text in set(table.values(field)) if field == "schedule" or self._periods_have_days else ():
                with suppress(ValueError):  # reported with its row
                    days += [meeting.days for meeting in split(text) if meeting.days]
        self._day_columns = [(day, name) for day, name in enumerate(DAY_NAMES) if table.slots(name)]
        marks = set(table.values(*DAY_NAMES))
        self._is_grid = 2 * sum(bool(RANGE.search(text)) for text in marks) > len(marks)
        self._when = [field for field in _WHEN if table.slots(field)]
        self._time_columns = {
            slot: [
                at for field in (*_WHEN, *DAY_NAMES) if (at := table.columns.get((field, slot))) is not None
            ]
            for slot in self.slots
        }
        self._beside = [field for field in _WHERE_AND_DATES if table.slots(field)]
        # In a table of our own, `MX` is a slip and not Spanish.
        language = self._language or (
            "en"
            if table.is_native
            and all(len(text) < 4 and text.isupper() for text in days if not is_no_time(text))
            else ""
        )
        self._days = DayReader(days, mapping.th, language, mapping.days, not table.is_native)
        self._parse_days = cache(self._days.parse)
        self._f_is_false = "F" in map(str.upper, table.values(*DAY_NAMES[:4]))
        self._clocks = ClockReader(load, table)
        self._days_of_slots = {
            slot: 1 << day
            for slot in table.slots("start")
            if not days and (day := day_in_heading(table.headings[table.columns["start", slot]])) is not None
        }
        # A table that names no days has a row for each date.
        self._is_by_date = not (table.is_native or days or self._day_columns or self._days_of_slots)
        self._has_one_date = (
            not (table.is_native or table.slots("end_date")) and self._starts_fall_on_their_days()
        )
        self._report_days()

    def _starts_fall_on_their_days(self) -> bool:
        """Whether a lone column of dates gives each row's only date, and not the first of many."""
        if self._is_by_date:
            return True
        table = self._table
        if not table.has("start_date"):
            return False
        date_at, dates = table.columns["start_date", 1], dict[tuple[str, ...], set[str]]()
        naming = ("course", "number", "course_section", "section", "days", "start", "times", "schedule")
        for row in table:
            dates.setdefault(tuple(map(row.text, naming)), set()).add(row.cells[date_at])
        return 2 * sum(len(own) for own in dates.values() if len(own) > 1) > len(table.cells)

    def _report_days(self) -> None:
        load, days = self._load, self._days
        if days.language not in ("", "en") and not load.mapping.language:
            load.settled["language"] = days.language
            load.findings.infer(
                f"The days are in the language '{days.language}'. [days] in a mapping corrects any."
            )
        if days.monday_place:
            load.findings.infer("The marks of the days begin with Sunday. [days] in a mapping corrects any.")
        if days.monday is not None:
            load.findings.infer(
                f"The days are numbered, with Monday as {days.monday}. [days] in a mapping corrects that."
            )

    def read(self, row: InputRow) -> list[ParsedMeeting]:
        meetings = []
        for slot in self.slots:
            if slot != self.slots[0] and self._is_blank(row, slot):
                continue
            for cells in (run for each in self._split(row, slot) for run in _each_run(each)):
                parsed = self._meeting(row, slot, cells)
                # Later columns are there for every row, whether it has so many meetings or not.
                if parsed.time or slot == self.slots[0] or row.is_unreadable(*_WHEN, slot=slot):
                    meetings.append(parsed)
        if self._days_of_slots:
            meetings = [each for each in meetings if each.time] or meetings
        return meetings or [ParsedMeeting(self.slots[0])]

    def _is_blank(self, row: InputRow, slot: int) -> bool:
        """Whether a later meeting's columns hold nothing of a time, as in most rows they don't."""
        is_filled = any(row.cells[index] for index in self._time_columns[slot])
        return not (is_filled or row.number in self._table.unreadable)

    def _split(self, row: InputRow, slot: int) -> Iterator[dict[str, CellText]]:
        """The cells of each meeting in one set of columns. A cell with one line serves all of them."""
        cells = {
            field: CellText(text, field, slot) for field in self._when if (text := row.text(field, slot))
        }
        by_day = self._times_under_days(row, slot) if self._is_grid else ()
        if not (cells or by_day) and slot != self.slots[0] and not row.is_unreadable(*_WHEN, slot=slot):
            return
        for field in self._beside:
            own = slot if self._table.has(field, slot) else 1
            if text := row.text(field, own):
                cells[field] = CellText(text, field, own)
        packed = by_day or row.get("schedule", self._split_schedule, slot) or ()
        if self._periods_have_days and "period" in cells:
            del cells["period"]
            packed = row.get("period", self._split_periods, slot) or ()
        lines = {field: lines_of(cell.text) for field, cell in cells.items() if field != "schedule"}
        if not self._table.is_native:
            _split_lists(lines, len(packed))
        count = max(len(packed), *(len(lines.get(field, "1")) for field in _ONE_FOR_EACH_MEETING))
        for field, found in lines.items():
            if count > 1 and len(found) not in (1, count) and field not in _MAY_BE_LISTS:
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
            elif (
                _is_on_one_date(meeting := packed[min(index, len(packed) - 1)], len(packed))
                and not self._is_by_date
            ):
                if meeting.start and len(set(meeting.dates.split(" - "))) > 1:
                    row.error(
                        "schedule",
                        f"{quoted(cells['schedule'].text)} has times and dates, but no days.",
                        slot,
                    )
                    yield {}
                    continue
                if not (
                    is_dates_alone(meeting) and any(m.start and m.dates == meeting.dates for m in packed)
                ):
                    row.warn("exams and other meetings on one date were left out, in rows")
            else:
                yield _with_packed(own_cells, meeting, "period" if meeting.period else "schedule", slot)

    def _times_under_days(self, row: InputRow, slot: int) -> tuple[MeetingText, ...]:
        """The meetings of a row that has each day's times, and perhaps its room, in that day's column."""
        found = grouped(
            (meeting, DAY_NAMES[day].title())
            for day, name in self._day_columns
            for meeting in row.get(name, split_times, slot) or ()
        )
        return tuple(meeting._replace(days=" ".join(days)) for meeting, days in found.items())

    def _meeting(self, row: InputRow, slot: int, cells: dict[str, CellText]) -> ParsedMeeting:
        place_and_kind = (cells[f].text if f in cells else "" for f in ("building", "room", "component"))
        dates = self._dates(row, cells)
        return ParsedMeeting(slot, self._time(row, slot, cells, dates), *dates, *place_and_kind)

    def _dates(self, row: InputRow, cells: dict[str, CellText]) -> tuple[date | None, date | None]:
        reader = self._load.dates
        first, last = value_of(row, cells.get("dates"), reader.parse_range) or (
            value_of(row, cells.get("start_date"), reader.parse),
            value_of(row, cells.get("end_date"), reader.parse),
        )
        if self._is_by_date and not (first or last) and "start" in cells:
            # The start may be a date and a time in one cell.
            found = DATE.match(cells["start"].text)
            if found and not re.search(r"\b(1899|1900|1904|1970)\b", found[0]):
                first = last = value_of(row, cells["start"]._replace(text=found[0]), reader.parse)
        elif self._has_one_date:
            last = last or first
        if first and last and last < first:
            cell = cells.get("dates") or cells["end_date"]
            row.error(cell.field, f"{quoted(cell.text)} ends before the start date, {first}.", cell.slot)
            return None, None
        return first, last

    def _time(
        self, row: InputRow, slot: int, cells: dict[str, CellText], dates: tuple[date | None, date | None]
    ) -> Time | None:
        errors = self._table.error_count
        for field in ("days", "times"):
            rest, which = without_weeks(cells[field].text) if field in cells else ("", "")
            if which:
                cells = cells | {
                    field: cells[field]._replace(text=rest),
                    "weeks": cells[field]._replace(text=which),
                }
        days = value_of(row, cells.get("days"), self._parse_days) or self._marked_days(row, slot)
        span, weeks = self._clocks.read(row, cells), value_of(row, cells.get("weeks"), parse_meeting_weeks)
        if self._table.error_count > errors or span is None or row.is_unreadable("weeks"):
            return None
        start, end = span
        if start is not None:
            days = days or self._days_of_slots.get(slot, 0)
        if self._is_by_date and start is not None and dates[0] and dates[0] == dates[1]:
            days = 1 << dates[0].weekday()
        if days and start is not None and end is not None:
            return Time(days, start, end, weeks or 0)
        if days or start is not None or end is not None:
            self._incomplete(row, "days" if not days else "start" if start is None else "end", slot)
        return None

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
        if self._is_grid:
            return 0
        return sum(1 << day for day, name in self._day_columns if row.get(name, self._parse_mark, slot))

    def _parse_mark(self, text: str) -> bool:
        """Whether a day's column is ticked, by a yes or by that day's own letter."""
        if is_no_time(text) or (self._f_is_false and text.upper() == "F"):
            return False
        try:
            return looks_like_days(text) or parse_flag(text)
        except ValueError:
            if len(text) == 1 or are_days([text]):
                return True
            raise


def _each_run(cells: dict[str, CellText]) -> list[dict[str, CellText]]:
    """A meeting for each run of weeks, if its dates list several."""
    dates = cells.get("dates")
    if not dates or "," not in dates.text:
        return [cells]
    return [cells | {"dates": dates._replace(text=run)} for run in list_ranges(dates.text)]


def _is_on_one_date(meeting: MeetingText, count: int) -> bool:
    return bool(meeting.dates and not meeting.days and (meeting.start or count > 1))


def _with_packed(
    cells: dict[str, CellText], meeting: MeetingText, source: str, slot: int
) -> dict[str, CellText]:
    """The cells with the parts of `source`'s cell. A column wins, unless it is about the whole section."""
    packed = {
        field: CellText(text, source, slot) for field, text in zip(_PACKED, meeting, strict=True) if text
    }
    # A column of locations with no numbers holds campuses.
    is_campus = "room" in cells and not re.search(r"\d", cells["room"].text)
    broad = {"dates", "room"} if is_campus else {"dates"}
    return packed | cells | {field: packed[field] for field in broad & packed.keys()}


def _split_lists(lines: dict[str, list[str]], packed: int) -> None:
    """Parts cells that list a row's meetings on one line. The times show how many there are, and the mark."""
    clocks = lines.get("times") or lines.get("start") or [""]
    mark = mark_between_clocks(clocks[0]) if len(clocks) == 1 else ""
    count = len(split_clocks(clocks[0])) if mark else max(packed, len(clocks))
    for field, (text, *more) in lines.items() if count > 1 else ():
        if more:
            continue
        if field == "room":
            lines[field] = split_rooms_into(text, count, mark)
        elif mark and field in ("times", "start", "end"):
            lines[field] = split_clocks(text) or [text]
        elif mark:
            lines[field] = split_into(text, count, mark)
    # `Science Hall` is one building, unless its row has two rooms.
    if mark == " " and "building" in lines and len(lines.get("room", "1")) == 1:
        lines["building"] = [" ".join(lines["building"])]
