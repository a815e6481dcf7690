"""Reads a matrix: the table from a class's meeting time to its exam period."""

from pathlib import Path

from ttdb.loaders.files.sheets import Sheet, read_sheets
from ttdb.loaders.findings import Findings
from ttdb.loaders.limits import read_bytes
from ttdb.loaders.parsers.dates import DateReader, settle_order
from ttdb.loaders.parsers.days import DayReader
from ttdb.loaders.parsers.hours import RANGE, HourReader, parse_clock
from ttdb.loaders.parsers.values import fold
from ttdb.loaders.rows import data_rows
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.errors import InputError
from ttdb.model.exams import ExamPeriod, MatrixRow
from ttdb.model.plurals import some
from ttdb.model.sources import SourceFile
from ttdb.model.term import Term
from ttdb.model.times import Span, clock

# Each field's headings, folded. A heading that two fields share goes to the first that has no column yet.
_HEADINGS = {
    "days": ("days", "classdays", "meetingdays", "day"),
    "start": ("start", "classstart", "meetingstart", "classtime", "meetingtime", "starttime", "time"),
    "end": ("end", "classend", "meetingend", "endtime"),
    "date": ("date", "examdate", "perioddate", "examday"),
    "exam_start": ("examstart", "periodstart", "examtime", "examstarttime", "start", "starttime", "time"),
}
_NEEDED = ("days", "start", "date", "exam_start")
_EXAMPLE = "days,start,date,exam_start\n  MWF,09:00,2031-12-08,08:00\n  TR,09:30,2031-12-09,08:00"


def read_matrix(file: Path | SourceFile, term: Term) -> list[MatrixRow]:
    findings = Findings()
    file = SourceFile(str(file), read_bytes(file)) if isinstance(file, Path) else file
    sheets = read_sheets(file, findings)
    findings.raise_errors()
    table = next(filter(None, (_table(sheet, findings) for sheet in sheets)), None)
    if table is None or not (table.cells or findings.has_errors):
        raise InputError(
            f"{file.name} is not a matrix, which has a row for each meeting time, such as\n  {_EXAMPLE}"
        )
    days = [period.day for period in term.exam_periods]
    dates = DateReader(settle_order(set(table.values("date")), Span(min(days), max(days))), min(days))
    weekdays, hours = DayReader(table.values("days")), HourReader(table.values("start", "end", "exam_start"))
    found: dict[tuple[int, int], MatrixRow] = {}
    for row in table:
        meets, day = row.require("days", weekdays.parse), row.require("date", dates.parse)
        when, held = (
            row.require(field, lambda text: _hours(hours, text)) for field in ("start", "exam_start")
        )
        until = row.get("end", lambda text: _hours(hours, text))
        if not (meets and day and when and held):
            continue
        new = MatrixRow(meets, when[0], until[0] if until else when[1], day, held[0])
        _check(row, new, list(term.exam_periods))
        if found.setdefault(new[:2], new)[3:] != new[3:]:
            row.error(
                "start", f"{new.meeting_time} is also on an earlier row, with another period. Keep one."
            )
    findings.raise_errors()
    return list(found.values())


def _table(sheet: Sheet, findings: Findings) -> InputTable | None:
    for number, headings in enumerate(sheet.rows[:30], 1):
        columns: dict[tuple[str, int], int] = {}
        for index, heading in enumerate(map(fold, headings)):
            free = (
                field for field, names in _HEADINGS.items() if heading in names and (field, 1) not in columns
            )
            # An `end` after the exam's start is the exam's.
            if (field := next(free, "")) and not (field == "end" and ("exam_start", 1) in columns):
                columns[field, 1] = index
        if all((field, 1) in columns for field in _NEEDED):
            table = InputTable(
                "the matrix", sheet.source, sheet.names, number, headings, columns, True, {}, findings
            )
            table.cells = data_rows(sheet, table)
            return table
    return None


def _hours(reader: HourReader, text: str) -> tuple[int, int | None] | None:
    """A time of day, or a range."""
    start, end = (
        map(parse_clock, match.groups()) if (match := RANGE.fullmatch(text)) else (parse_clock(text), None)
    )
    return start and (reader.span(start, end) if end else (reader.start(start), None))


def _check(row: InputRow, new: MatrixRow, periods: list[ExamPeriod]) -> None:
    if new.end is not None and new.end <= new.start:
        row.error("end", f"{clock(new.end)} is not after the start, {clock(new.start)}.")
    starts = sorted(period.start for period in periods if period.day == new.exam_day)
    if not starts:
        row.error("date", f"{new.exam_day} has no exam period. Mend it, or add one to exam_periods.")
    elif new.exam_start not in starts:
        has = some(map(clock, starts))
        row.error(
            "exam_start", f"no exam period starts at {clock(new.exam_start)}. That day's start at {has}."
        )
