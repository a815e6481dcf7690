"""A schedule or a term as files. Each function writes whole files or nothing, and returns their paths.

Without `force`, none replaces a file that may hold someone's work.
"""

from collections.abc import Collection
from pathlib import Path

from ttdb.exporters import schedule_tables
from ttdb.exporters.change_table import write_changes
from ttdb.exporters.files import check_folder, packed_for, write_files
from ttdb.exporters.itc2019 import is_solution, solution_xml
from ttdb.exporters.tables import as_csv, as_workbook, has_header, write_workbook
from ttdb.exporters.term_tables import differences_on_reload, term_tables
from ttdb.model.errors import InputError
from ttdb.model.schedule import Version
from ttdb.model.term import Term

__all__ = ["differences_on_reload", "write_changes", "write_csv", "write_itc2019", "write_term", "write_xlsx"]

_SCHEDULE_MARK = "A schedule exported by ttdb"


def write_csv(version: Version, out: Path, *, force: bool = False) -> list[Path]:
    check_folder(out, "--format csv")
    if not force and (out / "classes.csv").exists():
        raise InputError(
            f"{out} is a term folder, whose next load would take these enrollments as registrations. "
            "Choose another --out, or add --force."
        )
    placements, enrollments = schedule_tables.placements(version), schedule_tables.enrollments(version)
    # The first release wrote no class_id.
    headers = placements.header, placements.header[:-1], (*placements.header, "weeks")
    is_earlier_export = any(has_header(out / "placements.csv", header) for header in headers)
    placements = schedule_tables.with_weeks(version, placements)
    files = {out / "placements.csv": as_csv(placements), out / "enrollments.csv": as_csv(enrollments)}
    return write_files(files, replace=force or is_earlier_export)


def write_xlsx(version: Version, out: Path, *, force: bool = False) -> list[Path]:
    return write_workbook(schedule_tables.sheets(version), out, _SCHEDULE_MARK, force=force)


def write_itc2019(version: Version, out: Path, *, force: bool = False) -> list[Path]:
    return write_files({out: packed_for(out, solution_xml(version))}, replace=force or is_solution(out))


def write_term(term: Term, out: Path, *, force: bool = False, only: Collection[str] = ()) -> list[Path]:
    """Writes a term folder or workbook. People edit these, so only `force` replaces an earlier export."""
    tables = {name: table for name, table in term_tables(term).items() if not only or name in only}
    if out.suffix.lower() == ".xlsx":
        return write_files({out: as_workbook(tables, "A term exported by ttdb")}, replace=force)
    check_folder(out, "This" if only else "--format term")
    return write_files({out / f"{name}.csv": as_csv(table) for name, table in tables.items()}, replace=force)
