"""Writes a version, or a term's data, as files."""

from dataclasses import dataclass, field
from pathlib import Path

from ttdb import exporters
from ttdb.db import Database
from ttdb.exporters.files import check_format
from ttdb.model.errors import InputError
from ttdb.services.change_list import accepted_changes, departures_of
from ttdb.services.context import find_version, read_version
from ttdb.services.hand_back import NotWritten, hand_back

_SCHEDULE_WRITERS = {
    "csv": exporters.write_csv,
    "xlsx": exporters.write_xlsx,
    "itc2019": exporters.write_itc2019,
}
FORMATS = (*_SCHEDULE_WRITERS, "term", "changes", "source")


@dataclass(frozen=True, slots=True)
class ExportReport:
    term: str
    # None: the term's data as it is now.
    version: int | None
    files: list[Path]
    warnings: list[str]
    # Of the format `source`: how many meetings were rewritten, and the changes that could not be.
    changed: int | None = None
    not_written: list[NotWritten] = field(default_factory=list)


def export(
    db: Database,
    term: str,
    file_format: str | None,
    out: Path,
    *,
    version: int | None = None,
    force: bool = False,
) -> ExportReport:
    """Writes the files. With no version, `term` writes today's data, and the others the latest schedule."""
    if file_format is None:
        if out.suffix.lower() != ".xlsx":
            raise InputError(f"Say what to write to {out}, with --format {', '.join(FORMATS)}.")
        file_format = "xlsx"
    check_format(file_format, FORMATS)
    if file_format == "term":
        data = db.read_term(term) if version is None else read_version(db, term, version).term
        files = exporters.write_term(data, out, force=force)
        return ExportReport(term, version, files, exporters.differences_on_reload(data))

    info = find_version(db, term, version)
    warnings = []
    if info.placed < info.meetings:
        warnings.append(
            f"Version {info.number} leaves {info.meetings - info.placed:,} of its meetings unplaced."
        )
    if info.fingerprint != db.fingerprint(term):
        warnings.append(f"The term's data has changed since version {info.number} was made.")
    stored = db.read_version(term, info.number)
    proposed = accepted_changes(db, term)
    if file_format == "source":
        done = hand_back(db, stored, out, force=force)
        by_hand = done.not_written + [
            NotWritten(*each.key, each.class_id, f"{each.change}: from {each.was} to {each.wanted}")
            for each in proposed
        ]
        return ExportReport(term, info.number, done.files, warnings + done.warnings, done.changed, by_hand)
    if file_format == "changes":
        files = exporters.write_changes(departures_of(db, stored) + proposed, out, force=force)
    else:
        files = _SCHEDULE_WRITERS[file_format](stored, out, force=force)
    return ExportReport(term, info.number, files, warnings)
