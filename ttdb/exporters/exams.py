"""An exam timetable, or a matrix, as files."""

import re
from collections.abc import Sequence
from pathlib import Path

from ttdb.exporters.files import check_folder, first_bytes, packed_for, write_files
from ttdb.exporters.tables import (
    Cells,
    OutputTable,
    as_csv,
    as_workbook,
    has_header,
    room_cells,
    write_workbook,
)
from ttdb.model.errors import InputError
from ttdb.model.exams import ExamVersion, Makeup, MatrixRow, ScheduledExam
from ttdb.model.times import clock, day_letters

_MARK = "An exam timetable exported by ttdb"
_EXAMS = ("exam", "date", "start", "end", "building", "room", "seats")


def write_exam_tables(
    version: ExamVersion, makeups: Sequence[Makeup], out: Path, *, as_xlsx: bool, force: bool
) -> list[Path]:
    tables = {
        "exams": _exams(version, in_full=as_xlsx),
        "seats": _seats(version),
        "makeups": OutputTable(
            ("student", "exam", "date", "start", "end", "reason", "other_exams"),
            [
                (who, code, *_when(version.exams[code]), why, ";".join(rest))
                for who, code, why, rest in makeups
            ],
        ),
    }
    if as_xlsx:
        return write_workbook(tables, out, _MARK, force=force)
    check_folder(out, "--format csv")
    if not force and (out / "classes.csv").exists():
        raise InputError(
            f"{out} is a term folder, whose next load would read these files. Choose another --out."
        )
    files = {out / f"{name}.csv": as_csv(table) for name, table in tables.items()}
    return write_files(files, replace=force or has_header(out / "exams.csv", _EXAMS))


def write_itc2007(version: ExamVersion, out: Path, *, force: bool) -> list[Path]:
    places = list(version.places.values())
    if not all(place.period.position and len(place.rooms) == 1 for place in places):
        raise InputError(
            f"{version.info.term} is not an ITC 2007 problem. Export it with --format csv or xlsx."
        )
    if len(places) < len(version.exams):
        raise InputError(f"Version {version.info.number} leaves exams unplaced, which the format cannot say.")
    text = "".join(f"{place.period.position - 1}, {place.rooms[0].room}\n" for place in places).encode()
    is_solution = re.fullmatch(rb"(\d+, \d+\n)+", first_bytes(out, 2**20))
    return write_files({out: packed_for(out, text)}, replace=force or bool(is_solution))


def write_matrix(matrix: Sequence[MatrixRow], out: Path, *, force: bool) -> list[Path]:
    """Writes a matrix. People edit one, so only `force` replaces it."""
    table = OutputTable(
        ("days", "start", "date", "exam_start"),
        [(day_letters(r.days), clock(r.start), r.exam_day.isoformat(), clock(r.exam_start)) for r in matrix],
    )
    is_workbook = out.suffix.lower() == ".xlsx"
    content = as_workbook({"matrix": table}, "A matrix proposed by ttdb") if is_workbook else as_csv(table)
    return write_files({out: content}, replace=force)


def _exams(version: ExamVersion, *, in_full: bool) -> OutputTable:
    """A row for each room. An exam with none, or with no period, has one row."""
    rows = []
    for code, exam in version.exams.items():
        about = exam.title, ";".join(map(str, exam.classes)), ";".join(exam.professors), exam.unplaced_reason
        for room, seats in (exam.place and exam.place.seats) or [(None, exam.size if exam.place else None)]:
            rows.append((code, *_when(exam), *room_cells(room), seats, *about * in_full))
    return OutputTable(_EXAMS + ("title", "classes", "professors", "note") * in_full, rows)


def _seats(version: ExamVersion) -> OutputTable:
    seats = sorted(
        (who, code, room) for code, exam in version.exams.items() for who, room in exam.students.items()
    )
    rows = [(who, code, *room_cells(room)) for who, code, room in seats]
    return OutputTable(("student", "exam", "building", "room"), rows)


def _when(exam: ScheduledExam) -> Cells:
    return (held.day.isoformat(), clock(held.start), clock(held.end)) if (held := exam.held) else (None,) * 3
