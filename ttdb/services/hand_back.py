"""Writes the export that was loaded, with a version's times and rooms in place of its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ttdb.db import Database
from ttdb.exporters.files import packed_for, write_files
from ttdb.files import portable_name
from ttdb.loaders.files.sheets import SUFFIXES
from ttdb.loaders.files.workbooks import is_workbook
from ttdb.loaders.mapping import LoadMapping
from ttdb.model.errors import InputError
from ttdb.model.identity import match_classes
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Version
from ttdb.model.sources import QUERY_PREFIX
from ttdb.model.term import Term
from ttdb.services.source_files import editable
from ttdb.services.source_rewriter import SourceRewriter


@dataclass(frozen=True, slots=True)
class NotWritten:
    """A change that is not in the file. Its rows are as the source has them."""

    course: str
    section: str
    meeting: int
    class_id: str
    reason: str


@dataclass(frozen=True, slots=True)
class HandBack:
    files: list[Path]
    # How many meetings have a new time or room in them.
    changed: int
    not_written: list[NotWritten]
    warnings: list[str]


def hand_back(db: Database, version: Version, out: Path, *, force: bool = False) -> HandBack:
    """Writes the file, or with several, a folder of them. Every change in it has been read back."""
    code = version.info.term
    kept = db.read_source(code)
    if not kept.files:
        raise InputError(
            f"ttdb has no export of {code} to write in. Load its file of classes again. A workbook that also "
            "lists students is not kept, so save the classes' sheet as a file of its own."
        )
    mapping, today = LoadMapping.model_validate_json(kept.reading), db.read_without_students(code)
    is_current = version.info.fingerprint == db.fingerprint(code)
    source = SourceRewriter([editable(file, mapping.encoding) for file in kept.files], mapping, today)
    written = source.rewrite(*_wanted(version, source.reading.term, is_current))
    originals = {file.name: file.content for file in kept.files}
    contents, warnings = {}, source.echoes(written)
    for before, after in zip(source.files, source.files_with(written), strict=True):
        if before.name in source.names_with_classes:
            contents[before.name] = originals[before.name] if after == before else after.content
            if after != before and before.content != originals[before.name]:
                warnings.append(f"{before.name} cannot be changed in place. Its cells were copied as text.")
    sections = version.term.sections | source.reading.term.sections
    return HandBack(
        write_files(_targets(contents, originals, out), replace=force),
        sum(key in source.wanted for event in written for key in event),
        [
            NotWritten(*key, sections[key.section_key].class_id, why)
            for key, why in sorted(source.refused.items())
        ],
        warnings,
    )


def _wanted(
    version: Version, source: Term, is_current: bool
) -> tuple[dict[MeetingKey, Placement], dict[MeetingKey, str]]:
    """Where the version has the meetings that the file has elsewhere, and why some must not be written."""
    wanted, refused, matches = {}, {}, match_classes(version.term, source).meetings
    for old_key, then in version.term.meetings.items():
        place = version.schedule.placements.get(old_key)
        if (key := matches.get(old_key)) is None:
            if place and place != (then.time, place.room and then.room):
                refused[old_key] = "the file has no row for it"
            continue
        now = source.meetings[key]
        if place is None:
            if (
                old_key in version.score.unplaced
                and now.time
                and version.info.provenance.origin != "imported"
            ):
                refused[key] = f"version {version.info.number} leaves it unplaced"
            continue
        if then.time and now.time and then.time.weeks == place.time.weeks:
            place = place._replace(time=place.time._replace(weeks=now.time.weeks))
        if place == (now.time, place.room and now.room):
            continue
        if is_current or (then.time, then.room) == (now.time, now.room):
            wanted[key] = Placement(place.time, place.room or now.room)
        elif place != (then.time, place.room and then.room):
            refused[key] = f"the source has changed it since version {version.info.number} was made"
    return wanted, refused


def _targets(contents: Mapping[str, bytes], originals: Mapping[str, bytes], out: Path) -> dict[Path, bytes]:
    is_folder, targets = len(contents) > 1 or out.is_dir(), dict[Path, bytes]()
    if is_folder and not out.is_dir() and (out.exists() or out.suffix.lower() in SUFFIXES):
        raise InputError(
            f"The classes came from {len(contents)} files, so --out must be a folder, not {out}."
        )
    for name, content in contents.items():
        is_query = name.startswith(QUERY_PREFIX)
        given = f"{name.removeprefix(QUERY_PREFIX)}.csv" if is_query else name.removesuffix(".gz")
        own = Path(portable_name(given))
        if is_workbook(content) and content != originals[name] and own.suffix.lower() != ".xlsm":
            own = own.with_suffix(".xlsx")
        path = out / own.name if is_folder else out
        # Windows and macOS ignore letter case.
        while path.name.casefold() in {taken.name.casefold() for taken in targets}:
            path = path.with_stem(f"{path.stem}_")
        suffix = Path(path.name.removesuffix(".gz")).suffix.lower()
        if suffix != own.suffix.lower() and (is_workbook(content) or suffix.startswith((".xls", ".ods"))):
            raise InputError(f"--format source keeps the kind of file, so --out must end in {own.suffix}.")
        targets[path] = packed_for(path, content)
    return targets
