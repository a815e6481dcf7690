"""Loads what a browser sends, or the sample college."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from ttdb.db import Database
from ttdb.exporters import write_term
from ttdb.files import portable_name
from ttdb.loaders import itc2019
from ttdb.loaders.columns.vocabulary import COLUMNS
from ttdb.model.errors import InputError
from ttdb.model.plurals import counted
from ttdb.model.sources import SourceFile
from ttdb.sample import COLLEGE, generate
from ttdb.services.load import LoadReport, load
from ttdb.services.load_changes import describe_changes, describe_source_changes
from ttdb.services.readings import preview, reading_json
from ttdb.settings import SolverSettings

# What a sheet may be read as.
TABLES = sorted(COLUMNS)
_CHANGES_NAMED = 50


@dataclass(frozen=True, slots=True)
class UploadAccount:
    """How files were read, and what loading them does."""

    # Each sheet, with its first rows and the fields that a column may be given.
    readings: list[dict[str, object]]
    # Why they cannot be loaded, if they can't.
    problem: str = ""
    term: str = ""
    is_new: bool = False
    counts: dict[str, int] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)
    inferred: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # What the term would lose, if that is so much that only force will load it.
    loss: str = ""
    # The sheets that are not read.
    left_out: list[str] = field(default_factory=list)
    # The term that the files say they are of, if it is plainly another.
    other_term: str = ""


def account(
    db: Database,
    files: Sequence[SourceFile],
    term: str,
    mapping: Mapping[str, object],
    settings: SolverSettings,
) -> UploadAccount:
    """Reads the files and stores nothing."""
    found = preview(db, _tables(files), term=term or None, mapping=mapping, settings=settings)
    readings = [
        reading_json(each)
        | {name: getattr(each, name) for name in ("first_rows", "choices", "is_recognised", "is_native")}
        for each in found.readings
    ]
    if (report := found.report) is None:
        return UploadAccount(readings, found.error)
    changes = [*describe_changes(report.changes), *describe_source_changes(report.source, _CHANGES_NAMED)]
    changes += report.details[:_CHANGES_NAMED]
    if more := len(report.details[_CHANGES_NAMED:]):
        changes.append(f"Changed: {counted(more, 'more limit or professor', 'more limits or professors')}")
    return UploadAccount(
        readings,
        term=report.term,
        is_new=report.is_new,
        counts=report.counts,
        changes=[] if report.is_new else changes,
        inferred=report.inferred,
        warnings=report.warnings,
        loss=report.loss,
        left_out=report.left_out,
        other_term=report.other_term,
    )


def store(
    db: Database,
    files: Sequence[SourceFile],
    term: str,
    mapping: Mapping[str, object],
    settings: SolverSettings,
    *,
    force: bool,
) -> LoadReport:
    return load(db, _tables(files), term=term or None, mapping=mapping, force=force, settings=settings)


def load_sample(db: Database, settings: SolverSettings) -> str:
    """Loads two years of a generated college, and gives the later one's code. It has no schedule yet."""
    campus = generate(COLLEGE)
    campus.term.template = campus.last_year.code
    with TemporaryDirectory() as folder, db.transaction():
        # Its rooms and professors must not be taken for a real campus's.
        if db.term_codes():
            raise InputError("The sample college is only for an empty database.")
        for term in (campus.last_year, campus.term):
            write_term(term, path := Path(folder, term.code))
            load(db, [path], settings=settings)
    return campus.term.code


def _tables(files: Sequence[SourceFile]) -> Sequence[SourceFile]:
    # A name that is sent must not be taken for a path, a device or a share of this machine.
    files = [file._replace(name=portable_name(file.name)) for file in files]
    for file in files:
        if itc2019.is_xml(Path(file.name)):
            raise InputError(f"{file.name} is XML. Save the export as a workbook or as CSV, and choose that.")
    return files
