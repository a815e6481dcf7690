"""Finds where, in the cells of a row, one meeting's days, times and room are written."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.days import DAY_NAMES, DayReader
from ttdb.loaders.parsers.hours import NOON, RANGE, parse_clock
from ttdb.loaders.parsers.schedules import MeetingText, language_of_schedules, split_schedule
from ttdb.loaders.parsers.weeks import without_weeks
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.keys import RoomKey
from ttdb.model.times import Time

PERIOD_PARTS = ("period", "periods")
TIME_PARTS = ("days", "start", "end", "am_pm", "minutes", *PERIOD_PARTS, *DAY_NAMES)
# The last three describe the room, and so must change with it.
ROOM_PARTS = ("building", "room", "place", "building_name", "campus", "room_capacity")
_LINE = re.compile(r"[^\s;|](?:[^\r\n;|]*[^\s;|])?")
_DATE_BEFORE_A_TIME = re.compile(r"\d{1,4}[-/]\d\d?[-/]\d{1,4}[ T]")


class TextSpan(NamedTuple):
    """The characters of a cell that hold one part of a meeting, such as its start."""

    part: str
    # The field of the cell's column, which is another than the part if the cell holds several.
    field: str
    column: int
    start: int
    stop: int
    text: str


class SpanFinder:
    """Finds spans in one table. `rows` are its sheet's cells as the file has them, with their padding."""

    def __init__(self, table: InputTable, rows: list[list[str]], mapping: LoadMapping) -> None:
        self._language = mapping.language or language_of_schedules(table.values("schedule"))
        self._table, self._rows = table, rows
        days = [line for text in set(table.values("days")) for line in _LINE.findall(text)]
        days += [
            each.days for text in set(table.values("schedule")) for each in _meetings_in(text, self._language)
        ]
        self._days = DayReader(days, mapping.th, self._language, mapping.days, not table.is_native)
        self._width = max(map(len, rows))

    def raw(self, number: int, column: int) -> str:
        cells = self._rows[number - 1]
        return cells[column] if column < len(cells) else ""

    def meetings(
        self, row: InputRow, slot: int, time: Time | None, room: RoomKey | None
    ) -> list[list[TextSpan]]:
        """The spans of each meeting in these columns of the row that is at that time."""
        cells = [
            pieces
            for field in ("schedule", "times", *TIME_PARTS, *ROOM_PARTS)
            if (pieces := self._pieces(row, field, slot, room))
        ]
        count = max(map(len, cells), default=0)
        # A cell with one line serves all of the row's meetings.
        found = [
            [span for pieces in cells if len(pieces) in (1, count) for span in pieces[index % len(pieces)]]
            for index in range(count)
        ]
        return found if count < 2 else [spans for spans in found if self._is_at(spans, time)]

    def _pieces(self, row: InputRow, field: str, slot: int, room: RoomKey | None) -> list[list[TextSpan]]:
        """The spans in one cell, for each meeting that it holds."""
        columns = self._table.columns
        column = columns.get((field, slot), columns.get((field, 1)) if field in ROOM_PARTS else None)
        # A column that the reader made, say from a row of headings, is in no cell of the file.
        if column is None or column >= self._width:
            return []
        text = self.raw(row.number, column)

        def span(part: str, start: int, stop: int) -> TextSpan:
            return TextSpan(part, field, column, start, stop, text[start:stop])

        if field == "schedule":
            return [
                [span(*each) for each in parts]
                for parts in _packed(text, _meetings_in(text, self._language), room)
            ]
        if field == "times":
            return [
                [span("start", *each.span(1)), span("end", *each.span(2))] for each in RANGE.finditer(text)
            ]
        if kept := re.fullmatch(r'="(.*)"', text):
            return [[span(field, *kept.span(1))]]
        lines = [line.span() for line in _LINE.finditer(text)]
        if field == "days" and len(lines) == 1 and (parts := without_weeks(text))[1]:
            return [[span(field, *found.span())] for found in re.finditer(re.escape(parts[0]), text)][:1]
        # The padding of days may say which they are. A day's own column has no lines.
        if (
            not lines
            or field in DAY_NAMES
            or (field == "days" and (len(lines) == 1 or self._is_one(row, slot)))
        ):
            return [[span(field, 0, len(text))]]
        if field in ("start", "end"):
            dated = [_DATE_BEFORE_A_TIME.match(text, start) for start, _ in lines]
            lines = [
                (day.end() if day else start, stop) for day, (start, stop) in zip(dated, lines, strict=True)
            ]
        return [[span(field, *line)] for line in lines]

    def _is_one(self, row: InputRow, slot: int) -> bool:
        """Whether the row has one meeting, so that `Mon; Wed` is one set of days and not two lines."""
        return all(
            len(_LINE.findall(row.text(field, slot))) < 2 for field in ("times", "start", "room", "dates")
        )

    def _is_at(self, spans: list[TextSpan], time: Time | None) -> bool:
        # As in the reader, a column of its own wins over a part of a packed cell.
        texts = {span.part: span.text.strip() for span in spans}
        with suppress(ValueError):
            start, end = (parse_clock(texts[part]) if texts.get(part) else None for part in ("start", "end"))
            if time and start and (start.minutes - time.start) % NOON == 0:
                is_marked = "days" not in texts and any(name in texts for name in DAY_NAMES)
                is_as_long = not end or (end.minutes - time.end) % NOON == 0
                return is_as_long and (is_marked or self._days.parse(texts.get("days", "")) == time.days)
        return False


def _meetings_in(text: str, language: str) -> tuple[MeetingText, ...]:
    try:
        return split_schedule(text.replace("\r", "\n").strip(), language) if text.strip() else ()
    except ValueError:
        return ()


def _packed(
    text: str, meetings: tuple[MeetingText, ...], room: RoomKey | None
) -> Iterator[list[tuple[str, int, int]]]:
    """Each meeting of a cell that holds whole meetings, as the parts that are found, with their ends."""
    position = 0
    for meeting in meetings:
        parts: dict[str, tuple[int, int]] = {}
        first = position
        if meeting.start:
            ending = rf"\D{{1,6}}?({re.escape(meeting.end)})" if meeting.end else "()"
            if times := re.compile(rf"(?<![\d:/])({re.escape(meeting.start)}){ending}").search(
                text, position
            ):
                parts = {"start": times.span(1)} | ({"end": times.span(2)} if meeting.end else {})
                position = times.end()
        if meeting.days:
            start = text.rfind(meeting.days, first, parts["start"][0]) if parts else -1
            if start >= 0 or (start := text.find(meeting.days, position)) >= 0:
                parts["days"] = start, start + len(meeting.days)
                position = max(position, parts["days"][1])
        if meeting.place and (start := text.find(meeting.place, position)) >= 0:
            position = start + len(meeting.place)
            # A remark after the room's number belongs to the class, and stays.
            last = re.search(rf".*{re.escape(room.room)}\b(?=\W)(?!.*\d)", meeting.place) if room else None
            parts["place"] = (
                start,
                start + last.end() if last and room and not room.is_named_place else position,
            )
        yield [(part, *ends) for part, ends in parts.items()]
