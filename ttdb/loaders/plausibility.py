"""Warns of a reading of an export whose result can hardly be right, and names the likely cause."""

import re

from ttdb.loaders.columns.vocabulary import CLOCK_FIELDS
from ttdb.loaders.context import LoadContext
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.days import DAY_NAMES
from ttdb.loaders.tables import InputTable
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey
from ttdb.model.plurals import some

_ADVICE = "Name the right column in a mapping, which `ttdb load --dry-run` prints."
_DAYS = ("schedule", "days", *DAY_NAMES)
_SIZES = ("limit", "enrolled", "seats_taken")
_MOST_LIKELY_BUILDINGS = 30


def check_plausibility(load: LoadContext) -> None:
    meetings = grouped((rows[0][0].table.source, key) for key, rows in load.origins.items())
    for table in load.tables("classes"):
        keys = [key for key in meetings.get(table.source, ()) if key in load.term.meetings]
        if keys and not table.is_native:
            for complaint in filter(
                None, (check(load, table, keys) for check in (_times, _sizes, _buildings))
            ):
                load.findings.warn(f"{table.source}: {complaint} {_ADVICE}")
            _warn_of_split_clocks(load, table)
    for table in load.tables("rooms"):
        if table.cells and not table.is_native and not table.has("capacity"):
            complaint = f"no room has a capacity, since no column was read as one.{_left_out(table)}"
            load.findings.warn(f"{table.source}: {complaint} {_ADVICE}")


def _times(load: LoadContext, table: InputTable, keys: list[MeetingKey]) -> str:
    meetings = [load.term.meetings[key] for key in keys]
    if any(meeting.time or meeting.pattern for meeting in meetings):
        return ""
    lacking = [
        name for name, fields in (("days", _DAYS), ("times", CLOCK_FIELDS)) if not table.slots(*fields)
    ]
    cause = (
        f"no column of {' or '.join(lacking)} was found"
        if lacking
        else _nothing_in(table, *_DAYS, *CLOCK_FIELDS)
    )
    return f"no class has a time, since {cause}.{_left_out(table)}"


def _warn_of_split_clocks(load: LoadContext, table: InputTable) -> None:
    """Warns of whole hours that each have a column of minutes after them."""
    after = [table.columns[field, 1] + 1 for field in ("start", "end") if table.has(field)]
    if len(after) < 2 or max(after) >= len(table.headings) or set(after) <= set(table.columns.values()):
        return
    minutes = {cells[index] for cells in table.cells.values() for index in after} - {""}
    if len(minutes) > 1 and all(
        re.fullmatch(r"[0-5]?\d", text) for text in {*minutes, *table.values("start")}
    ):
        headings = " and ".join(quoted(table.headings[index]) for index in after)
        load.findings.warn(
            f"{table.source}: its times were read as whole hours, but {headings} seem to hold their minutes. "
            "Write each time in one cell, like 14:30."
        )


def _sizes(load: LoadContext, table: InputTable, keys: list[MeetingKey]) -> str:
    if any(load.term.sections[key.section_key].size for key in keys):
        return ""
    cause = (
        _nothing_in(table, *_SIZES) if table.slots(*_SIZES) else "no column of limits or enrolled was found"
    )
    return f"every section has size 0, so any room fits it, since {cause}.{_left_out(table)}"


def _buildings(load: LoadContext, table: InputTable, keys: list[MeetingKey]) -> str:
    rooms = {room for key in keys if (room := load.term.meetings[key].room) and not room.is_named_place}
    buildings = {room.building for room in rooms}
    if len(buildings) <= max(_MOST_LIKELY_BUILDINGS, min(200, 0.6 * len(rooms))):
        return ""
    return (
        f"its {len(rooms):,} rooms are in {len(buildings):,} buildings, "
        f"such as {some(sorted(buildings), 3)}, so {_headings(table, 'building', 'room')} may have "
        "building and room the other way round, or hold something else."
    )


def _headings(table: InputTable, *fields: str) -> str:
    return some(quoted(table.heading(field)) for field in dict.fromkeys(fields) if table.has(field))


def _nothing_in(table: InputTable, *fields: str) -> str:
    return f"there is none in {_headings(table, *fields)}"


def _left_out(table: InputTable) -> str:
    used = set(table.columns.values())
    unused = [quoted(heading) for index, heading in enumerate(table.headings) if index not in used]
    return f" These columns were left out: {some(unused, 12)}." if unused else ""
