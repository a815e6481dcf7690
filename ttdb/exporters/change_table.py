"""The change list as a file, for a clerk to enter or a batch job to read."""

from collections.abc import Sequence
from pathlib import Path

from ttdb.exporters.files import write_files
from ttdb.exporters.tables import (
    OutputTable,
    as_csv,
    has_header,
    room_cells,
    time_cells,
    write_workbook,
)
from ttdb.model.departures import Departure
from ttdb.model.errors import InputError

_MARK = "A change list exported by ttdb"
_PLACE = ("days", "start", "end", "building", "room")
_HEADER = (
    *("class_id", "course", "section", "meeting"),
    *(f"old_{name}" for name in _PLACE),
    *_PLACE,
    *("reason", "change", "old_value", "new_value"),
)


def write_changes(departures: Sequence[Departure], out: Path, *, force: bool = False) -> list[Path]:
    rows = [
        (
            each.class_id,
            *each.key,
            *time_cells(each.source_time),
            *room_cells(each.source_room),
            *time_cells(each.time),
            *room_cells(each.room),
            each.cause.reason,
            each.change,
            each.was,
            each.wanted,
        )
        for each in departures
    ]
    table = OutputTable(_HEADER, rows)
    if out.suffix.lower() == ".xlsx":
        return write_workbook({"changes": table}, out, _MARK, force=force)
    if out.suffix.lower() != ".csv":
        raise InputError(f"--format changes writes one file, so --out must end in .csv or .xlsx, not {out}.")
    return write_files({out: as_csv(table)}, replace=force or has_header(out, _HEADER))
