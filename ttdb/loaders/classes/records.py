"""Turns each row of classes into records: a meeting each, with what the row says of its section."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from ttdb.loaders.classes.meetings import MeetingReader
from ttdb.loaders.classes.naming import continue_rows, name_rows
from ttdb.loaders.classes.staff import StaffReader
from ttdb.loaders.context import Codes, LoadContext
from ttdb.loaders.parsers.dates import count_dates
from ttdb.loaders.parsers.placeholders import is_cancelled
from ttdb.loaders.parsers.seats import SeatReader, parse_left, parse_limit
from ttdb.loaders.parsers.values import fold, parse_count
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.keys import RoomKey, SectionKey
from ttdb.model.term import Course
from ttdb.model.times import Time

# Every step asks each record for its key.
_section_key = lru_cache(maxsize=2**16)(SectionKey)


@dataclass(slots=True, eq=False)
class MeetingRecord:
    row: InputRow
    course: str
    section: str
    subject: str
    title: str
    limit: int | None
    enrolled: int | None
    professors: tuple[str, ...]
    shared_limit: int | None
    # Which of the row's numbered columns it is from.
    slot: int
    time: Time | None
    start_date: date | None
    end_date: date | None
    # The place and the kind of class, as they are written.
    building: str
    place: str
    kind: str
    # The row that names it, if its own only continues that one.
    head: InputRow | None = None
    # What the later steps make of it.
    room: RoomKey | None = None
    room_type: str = ""
    cross_list: str = ""
    number: int = 0
    # The first day of each of its weeks, where the export dates them.
    week_starts: tuple[date, ...] = ()
    # Other records that give the same meeting again.
    repeats: list["MeetingRecord"] = field(default_factory=list)

    @property
    def key(self) -> SectionKey:
        return _section_key(self.course, self.section)

    @property
    def session(self) -> str:
        return self.row.text("session")


def overlap(one: Time, other: Time) -> bool:
    shares_a_week = not (one.weeks and other.weeks) or one.weeks & other.weeks
    return bool(one.days & other.days and shares_a_week) and one.start < other.end and other.start < one.end


def read_records(load: LoadContext, table: InputTable) -> Iterator[MeetingRecord]:
    courses, kept = Codes(load.term.courses), []
    heads = continue_rows(table)
    named, cancellations = list(name_rows(load, table)), _Cancellations(table)
    for row, names in named:
        names = [name._replace(course=courses.adopt(name.course)) for name in names]
        if not cancellations.has(row):
            kept.append((row, names))
            continue
        for name in names:
            row.warn("cancelled sections were left out", f"{name.course}/{name.section}")
            load.term.courses.setdefault(name.course, Course(name.title))
            load.cancelled_courses.add(name.course)
    meetings = MeetingReader(load, table)
    staff = StaffReader(load, table, {row.number: names[0].course for row, names in kept})
    taken, left = SeatReader(table.values("seats_taken")), SeatReader(table.values("seats_left"))
    for row, names in kept:
        (limit, enrolled), shared = _seats(row, taken, left), row.get("cross_list_limit", parse_count)
        for parsed in meetings.read(row):
            professors = staff.read(row, parsed.slot, meetings.slots)
            for name in names:
                # The courses of one row share its seats, and its students are counted once.
                yield MeetingRecord(
                    row,
                    name.course,
                    name.section,
                    name.subject,
                    name.title,
                    limit,
                    enrolled if name is names[0] else None,
                    professors,
                    limit if names[1:] else shared,
                    *parsed,
                    head=heads.get(row.number),
                )


def _seats(row: InputRow, taken: SeatReader, free: SeatReader) -> tuple[int | None, int | None]:
    limit, enrolled = row.get("limit", parse_limit), row.get("enrolled", parse_count)
    if pair := row.get("seats_taken", taken.taken):
        enrolled, limit = pair
    elif of_limit := row.get("seats_left", free.pair):
        limit = of_limit[1] if limit is None else limit
        enrolled = max(0, limit - of_limit[0]) if enrolled is None else enrolled
    # Student systems have no way to say that there is no limit but to fill the field with nines.
    if limit in (999, 9999, 99999) and not row.table.is_native:
        return None, enrolled
    if (limit is None) != (enrolled is None) and (left := row.get("seats_left", parse_left)) is not None:
        if limit is not None and not row.table.has("enrolled"):
            enrolled = max(0, limit - left)
        elif enrolled is not None and not row.table.has("limit"):
            limit = max(0, enrolled + left)
    return limit, enrolled


class _Cancellations:
    def __init__(self, table: InputTable) -> None:
        fields = ("title", "schedule", "days", "times", "start", "building", "room", "professors")
        self._may_say_so = [table.columns[name, 1] for name in fields if table.has(name)]
        self._codes = {}
        for slot in table.slots("status"):
            seen = {fold(row.text("status", slot)) for row in table}
            # `C` is closed, and so full, where others are `O` for open.
            by_letter = {"c", "i"} if "a" in seen and "o" not in seen else set()
            self._codes[slot] = {"x", "can", "inactive", "deleted", *by_letter}

    def has(self, row: InputRow) -> bool:
        for slot, codes in self._codes.items():
            if (status := fold(row.text("status", slot))) in codes or "cancel" in status:
                return True
        mark = row.text("cancelled")
        if fold(mark) in ("y", "yes", "true", "1", "x") or is_cancelled(mark) or (mark and count_dates(mark)):
            return True
        return any(map(is_cancelled, [row.cells[index] for index in self._may_say_so]))
