"""An export as one file in memory, for a browser to save."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from ttdb.db import Database
from ttdb.model.keys import MeetingKey
from ttdb.model.plurals import counted
from ttdb.services.context import find_version
from ttdb.services.exams import versions as exam_versions
from ttdb.services.export import export

DownloadFormat = Literal["changes", "source", "xlsx"]


class ExportDownload(NamedTuple):
    name: str
    content: bytes
    # What a person must know before they hand it on.
    notes: list[str]


def export_file(db: Database, term: str, kind: DownloadFormat, version: int | None) -> ExportDownload:
    """A version's export. Several files come as one zip."""
    number = find_version(db, term, version).number
    stem = f"{term} version {number}"
    with TemporaryDirectory() as folder:
        out = Path(folder) if kind == "source" else Path(folder, "out.xlsx")
        report = export(db, term, kind, out, version=number)
        files = {path.name: path.read_bytes() for path in report.files}
    notes = [] if report.changed is None else [f"It has {counted(report.changed, 'changed meeting')}."]
    notes += report.warnings
    if report.not_written:
        notes.append(f"{counted(len(report.not_written), 'change')} could not be written. Enter by hand:")
        notes += (f"{MeetingKey(e.course, e.section, e.meeting)}: {e.reason}" for e in report.not_written)
    if len(files) > 1:
        return ExportDownload(f"{stem}.zip", _zipped(files), notes)
    ((name, content),) = files.items()
    names = {"source": name, "changes": f"{stem} changes.xlsx", "xlsx": f"{stem}.xlsx"}
    return ExportDownload(names[kind], content, notes)


def exam_file(db: Database, term: str, version: int | None) -> ExportDownload:
    with TemporaryDirectory() as folder:
        report = exam_versions.export(db, term, "xlsx", out := Path(folder, "out.xlsx"), version=version)
        return ExportDownload(f"{term} exam version {report.version}.xlsx", out.read_bytes(), report.warnings)


def _zipped(files: dict[str, bytes]) -> bytes:
    with ZipFile(buffer := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
