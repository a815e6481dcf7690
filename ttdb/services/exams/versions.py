"""Stored exam timetables: their list, their figures, their differences and their files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ttdb.analysis.exams.makeups import find_makeups
from ttdb.db import Database
from ttdb.exporters.exams import write_exam_tables, write_itc2007
from ttdb.exporters.files import check_format
from ttdb.model.exam_changes import ExamChange, ExamChanges, compare_exams
from ttdb.model.exams import ExamPlace, ExamVersion, ExamVersionInfo, Makeup
from ttdb.model.plurals import counted
from ttdb.model.times import clock

FORMATS = ("csv", "xlsx", "itc2007")


@dataclass(frozen=True, slots=True)
class ExamReport:
    """A version as `exams solve` and `exams show` tell it."""

    version: ExamVersion
    makeups: list[Makeup]
    # Since its parent, if that is still there.
    changes: ExamChanges | None
    warnings: list[str]

    @property
    def unplaced(self) -> dict[str, str]:
        return {code: exam.unplaced_reason for code, exam in self.version.exams.items() if not exam.place}

    @property
    def broken_rules(self) -> list[str]:
        return [conflict.detail for conflict in self.version.conflicts if conflict.level == "hard"]


@dataclass(frozen=True, slots=True)
class ExamExport:
    term: str
    version: int
    files: list[Path]
    warnings: list[str]


def describe(version: ExamVersion, parent: ExamVersion | None, warnings: Sequence[str] = ()) -> ExamReport:
    return ExamReport(
        version, find_makeups(version), compare_exams(parent, version) if parent else None, list(warnings)
    )


def list_versions(db: Database, term: str) -> list[ExamVersionInfo]:
    return db.exams.of(term)


def show(db: Database, term: str, version: int | None = None) -> ExamReport:
    stored = db.exams.read(term, version)
    has_parent = any(info.number == stored.info.parent for info in db.exams.of(term))
    return describe(stored, db.exams.read(term, stored.info.parent) if has_parent else None)


def diff(db: Database, term: str, before: int, after: int | None = None) -> tuple[int, ExamChanges]:
    """The number of the later version, by default the latest, and what differs in it."""
    old, new = db.exams.read(term, before), db.exams.read(term, after)
    return new.info.number, compare_exams(old, new)


def export(
    db: Database,
    term: str,
    file_format: str | None,
    out: Path,
    *,
    version: int | None = None,
    force: bool = False,
) -> ExamExport:
    file_format = file_format or ("xlsx" if out.suffix.lower() == ".xlsx" else "csv")
    check_format(file_format, FORMATS)
    stored = db.exams.read(term, version)
    if file_format == "itc2007":
        files = write_itc2007(stored, out, force=force)
    else:
        files = write_exam_tables(
            stored, find_makeups(stored), out, as_xlsx=file_format == "xlsx", force=force
        )
    info = stored.info
    unplaced = f"Exam version {info.number} leaves {counted(info.exams - info.placed, 'exam')} unplaced."
    return ExamExport(term, info.number, files, [unplaced] * (info.placed < info.exams))


def info_json(info: ExamVersionInfo) -> dict[str, object]:
    names = ["origin", "parent", "created_at", "is_published", "exams", "placed", "hard", "cost", "breakdown"]
    names += ["seconds", "students", "two_at_once", "three_in_a_day"]
    return {"version": info.number} | {name: getattr(info, name) for name in names}


def report_json(report: ExamReport) -> dict[str, object]:
    return {
        "term": report.version.info.term,
        **info_json(report.version.info),
        "unplaced": [{"exam": code, "reason": reason} for code, reason in report.unplaced.items()],
        "broken_rules": report.broken_rules,
        "makeups": [each._asdict() for each in report.makeups],
        "warnings": report.warnings,
    }


def exam_place_json(place: ExamPlace | None) -> dict[str, object] | None:
    if place is None:
        return None
    day, start, end, _ = place.period
    rooms = [{**room._asdict(), "seats": seats} for room, seats in place.seats]
    return {"date": day.isoformat(), "start": clock(start), "end": clock(end), "rooms": rooms}


def change_json(change: ExamChange) -> dict[str, object]:
    places = {"before": exam_place_json(change.before), "after": exam_place_json(change.after)}
    return {"exam": change.exam, "change": change.change, **places}
