"""Works out the edits to one table that move a meeting. Only reading the result back shows that they do."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ttdb.loaders.folder import LoadResult
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.days import DAY_NAMES
from ttdb.loaders.parsers.hours import NOON
from ttdb.loaders.rewriting.spans import PERIOD_PARTS, ROOM_PARTS, TIME_PARTS, SpanFinder, TextSpan
from ttdb.loaders.rewriting.spellings import (
    Spellings,
    clock_styles,
    day_styles,
    half_styles,
    length_styles,
    spell_room,
)
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Placement
from ttdb.model.term import Building, Room
from ttdb.model.times import DAY_LETTERS, MINUTES_PER_DAY, Time


class LayoutError(Exception):
    """A change that the file's layout cannot hold. The text says why."""


class CellEdit(NamedTuple):
    """New text for some characters of a cell."""

    row: int
    column: int
    start: int
    stop: int
    text: str


class TableEditor:
    """One table of classes, with the spellings that its rows show."""

    def __init__(
        self, table: InputTable, rows: list[list[str]], reading: LoadResult, mapping: LoadMapping
    ) -> None:
        self._table, self._term = table, reading.term
        self._finder = SpanFinder(table, rows, mapping)
        # Each is under a field and a part.
        self._days: dict[tuple[str, str], Spellings[int]] = defaultdict(lambda: Spellings(day_styles))
        self._clocks: dict[tuple[str, str], Spellings[int]] = defaultdict(lambda: Spellings(clock_styles))
        self._rooms: dict[tuple[str, str], Spellings[RoomKey]] = defaultdict(Spellings)
        self._periods: dict[tuple[str, str], Spellings[tuple[int, int]]] = defaultdict(Spellings)
        self._lengths: dict[tuple[str, str], Spellings[int]] = defaultdict(lambda: Spellings(length_styles))
        self._halves: Spellings[int] = Spellings(half_styles)
        self._marks: dict[str, Spellings[bool]] = defaultdict(Spellings)
        # For each field, a cell that has a meeting's time and nothing else, as a model for an empty one.
        self._models: dict[str, tuple[str, list[TextSpan]]] = {}
        self._spans: dict[MeetingKey, list[tuple[InputRow, int, list[TextSpan]]]] = defaultdict(list)
        # A row may name several sections, which then have its cells in common.
        sharing = grouped(
            ((row.number, slot, key.section_key, self._term.meetings[key].time), key)
            for key, origins in sorted(reading.origins.items())
            for row, slot in origins
            if row.table is table
        )
        for (number, slot, *_), keys in sharing.items():
            self._locate(table.row(number), slot, keys)

    def edits(self, key: MeetingKey, to: Placement) -> list[CellEdit]:
        """The edits that put the meeting there, in every row of this table that has it."""
        old, found = self._term.meetings[key], []
        for row, slot, spans in self._spans[key]:
            changed: list[tuple[TextSpan, str]] = []
            if to.time != old.time:
                changed += self._retimed(spans, old.time, to.time)
                changed += self._first_time(row, slot, spans, to.time) if old.time is None else []
                if not changed:
                    raise LayoutError(f"row {row.number} has no cell in which to write the time")
            if to.room and to.room != old.room:
                if not (rehoused := list(self._rehoused(spans, to.room))):
                    raise LayoutError(f"row {row.number} has no cell in which to write the room")
                changed += rehoused
            found += [
                CellEdit(row.number, s.column, s.start, s.stop, text) for s, text in changed if text != s.text
            ]
        return found

    def cells(self, edits: Iterable[CellEdit]) -> dict[tuple[int, int], str]:
        """The new text of each cell, under its row and column. Of edits that overlap, one is made."""
        found = {}
        for (row, column), own in grouped(((edit.row, edit.column), edit) for edit in set(edits)).items():
            text = self._finder.raw(row, column)
            untouched = len(text) + 1
            for edit in sorted(own, reverse=True):
                if edit.stop <= untouched and edit.start < untouched:
                    text, untouched = text[: edit.start] + edit.text + text[edit.stop :], edit.start
            found[row, column] = text
        return found

    def echoes(self, keys: Iterable[MeetingKey]) -> list[str]:
        """The columns that ttdb doesn't read, in which most of these meetings have their time again."""
        unread = set(range(len(self._table.headings))) - set(self._table.columns.values())
        rows = [
            (row, time)
            for key in keys
            if (time := self._term.meetings[key].time)
            for row, *_ in self._spans[key]
        ]
        counts = Counter(
            column
            for row, time in rows
            for column in unread
            if re.search(
                rf"(?<![\d:])0?({time.start // 60}|{time.start // 60 % 12}):{time.start % 60:02}",
                row.cells[column],
            )
        )
        return [self._table.headings[column] for column in sorted(counts) if 2 * counts[column] > len(rows)]

    def _locate(self, row: InputRow, slot: int, keys: list[MeetingKey]) -> None:
        """Finds a section's meetings that some of a row's columns have at one time, and learns spellings."""
        for index, key in enumerate(keys):
            meeting = self._term.meetings[key]
            found = self._finder.meetings(row, slot, meeting.time, meeting.room)
            if len(set(keys)) > 1:
                found = found[index : index + 1] if len(found) == len(keys) else []
            for spans in found or [[]]:
                self._spans[key].append((row, slot, spans))
                self._learn(row, spans, meeting.time, meeting.room)

    def _learn(self, row: InputRow, spans: list[TextSpan], time: Time | None, room: RoomKey | None) -> None:
        for span in spans:
            where = span.field, span.part
            if time and span.part in DAY_NAMES:
                self._marks[span.part].add(_has_day(time, span.part), span.text)
            elif time and span.part == "days" and span.text.strip():
                self._days[where].add(time.days, span.text)
            elif time and span.part in ("start", "end") and span.text:
                self._clocks[where].add(getattr(time, span.part), span.text)
            elif time and span.part in PERIOD_PARTS and span.text:
                self._periods[where].add((time.start, time.end), span.text)
            elif time and span.part == "am_pm" and span.text:
                self._halves.add(_value(time, span.part), span.text)
            elif time and span.part == "minutes" and span.text:
                self._lengths[where].add(_value(time, span.part), span.text)
            elif room and span.part in ROOM_PARTS and span.text.strip():
                self._rooms[where].add(room, span.text)
        for field in {"schedule", "times"} - self._models.keys() if time else ():
            if own := [span for span in spans if span.field == field and span.part != "place"]:
                text = self._finder.raw(row.number, own[0].column)
                if min(span.start for span in own) == 0 and max(span.stop for span in own) == len(text):
                    self._models[field] = text, own

    def _retimed(self, spans: list[TextSpan], old: Time | None, new: Time) -> Iterator[tuple[TextSpan, str]]:
        for span in spans:
            part, where = span.part, (span.field, span.part)
            # A cell that the row left empty while it had a time is not in use.
            is_unused = old is not None and not span.text.strip() and part not in DAY_NAMES
            if part not in TIME_PARTS or is_unused or (old and _value(old, part) == _value(new, part)):
                continue
            if part in DAY_NAMES:
                yield span, self._mark(part, _has_day(new, part))
            elif part in PERIOD_PARTS:
                yield span, self._period(where, new)
            elif part == "am_pm":
                yield span, self._halves.spell(_value(new, part))
            elif part == "minutes":
                yield span, self._lengths[where].spell(_value(new, part))
            else:
                yield span, (self._days if part == "days" else self._clocks)[where].spell(_value(new, part))

    def _first_time(
        self, row: InputRow, slot: int, spans: list[TextSpan], time: Time
    ) -> Iterator[tuple[TextSpan, str]]:
        """Fills the cells that hold whole times and say TBA or nothing, after the model of another row."""
        for field, (text, parts) in self._models.items():
            old = row.text(field, slot)
            is_blank = not re.search(r"\d", old) and not any(span.field == field for span in spans)
            if is_blank and (column := self._table.columns.get((field, slot))) is not None:
                for span, new in sorted(self._retimed(parts, None, time), key=lambda each: -each[0].start):
                    text = text[: span.start] + new + text[span.stop :]
                yield TextSpan(field, field, column, 0, len(self._finder.raw(row.number, column)), old), text

    def _period(self, where: tuple[str, str], time: Time) -> str:
        """A numbered period, or a number of them, as a row has it that shares the most with that time."""
        known = self._periods[where].known()
        for start, end in sorted(known, key=lambda span: span != (time.start, time.end)):
            if start == time.start if where[1] == "period" else end - start == time.end - time.start:
                return known[start, end]
        raise LayoutError("no row shows how that time is written in periods")

    def _mark(self, day: str, is_on: bool) -> str:
        """What ticks or clears a day's column: as in that column, else as in the other days'."""
        others = {name: marks.known()[is_on] for name, marks in self._marks.items() if is_on in marks.known()}
        if day in others:
            return others[day]
        letters = dict(zip(DAY_NAMES, DAY_LETTERS, strict=True))
        if (
            is_on
            and others
            and all(text[:1].upper() in (letters[name], name[0].upper()) for name, text in others.items())
        ):
            return letters[day]
        return next(iter(others.values()), "Y" if is_on else "")

    def _rehoused(self, spans: list[TextSpan], room: RoomKey) -> Iterator[tuple[TextSpan, str]]:
        spans = [span for span in spans if span.part in ROOM_PARTS]
        parts = {
            span.part for span in spans if span.text.strip() or self._rooms[span.field, span.part].known()
        }
        naming = {"building", "room", "place"}
        # With no room anywhere in the table, its empty columns are all there is to go by.
        parts = parts if parts & naming else {span.part for span in spans}
        if not parts & naming:
            return
        building = self._term.buildings.get(room.building, Building())
        whole = room.room if room.is_named_place else f"{room.building} {room.room}"
        bare = {
            "building": room.building,
            "room": room.room if "building" in parts else whole,
            "place": whole,
        }
        bare |= {"building_name": building.name, "campus": building.campus}
        for span in (span for span in spans if span.part in parts):
            known = self._rooms[span.field, span.part].known()
            if span.part == "room_capacity":
                about = self._term.rooms.get(room, Room())
                yield span, known.get(room, str(about.capacity) if about.has_real_capacity else "")
            elif span.part in ("room", "place") or (span.part == "building" and "room" not in parts):
                yield (
                    span,
                    spell_room(
                        room,
                        known,
                        self._term.buildings,
                        bare[span.part] if span.part != "building" else whole,
                    ),
                )
            else:
                same = (text for key, text in known.items() if key.building == room.building)
                yield (
                    span,
                    known.get(room)
                    or next(same, bare[span.part] or (span.text if span.part == "campus" else "")),
                )


def _has_day(time: Time, day: str) -> bool:
    return bool(time.days >> DAY_NAMES.index(day) & 1)


def _value(time: Time, part: str) -> int:
    if part in DAY_NAMES:
        return _has_day(time, part)
    if part == "period":
        return time.start * 2 * MINUTES_PER_DAY + time.end
    if part == "am_pm":
        # 0 in the morning, 1 over noon and 2 after it.
        return (time.start >= NOON) + (time.end >= NOON)
    if part == "periods":
        part = "minutes"
    return {"days": time.days, "start": time.start, "end": time.end, "minutes": time.end - time.start}[part]
