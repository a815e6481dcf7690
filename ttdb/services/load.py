"""Loads files into a term, whole or not at all."""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

from ttdb.db import Database
from ttdb.loaders import itc2007, itc2019
from ttdb.loaders.folder import LoadResult, SourceTables
from ttdb.loaders.mapping import make_mapping, read_mapping
from ttdb.loaders.parsers.values import fold
from ttdb.loaders.readings import TableReading, reading_json
from ttdb.loaders.reconcile import surviving_pins
from ttdb.loaders.replacing import fields_of
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.exams import EXAM_TABLES, ExamVersionInfo
from ttdb.model.schedule import Schedule, VersionInfo, loaded_schedule
from ttdb.model.sources import KeptSource, SourceFile
from ttdb.model.term import Term, UnreadableCell
from ttdb.problem.merge import SourceChanges, source_changes
from ttdb.services import as_loaded
from ttdb.services.base_version import collector_paused
from ttdb.services.capacities import largest_elsewhere
from ttdb.services.change_list import disagreements
from ttdb.services.context import check_code, check_term, starting_version
from ttdb.services.exams.importing import store_solution
from ttdb.services.forms.rows import leave_out_withdrawn
from ttdb.services.load_changes import (
    TableChange,
    count_changes,
    count_rows,
    describe_details,
    large_loss,
    refuse_large_loss,
    source_changes_json,
)
from ttdb.services.proposals.following import follow_source
from ttdb.services.sources import fetch_queries
from ttdb.settings import QuerySource, SolverSettings

_DEFAULT_SETTINGS = SolverSettings()
# Tables that mean nothing without a term's classes.
_NEED_CLASSES = {"requests", "enrollments", "preferences", "rules"}


@dataclass(frozen=True, slots=True)
class LoadReport:
    """What a load read, changed and stored."""

    term: str
    # Of the whole term after the load.
    counts: dict[str, int]
    is_new: bool
    # Under the name of each table that differs from before. Empty if the load changed nothing.
    changes: dict[str, TableChange]
    warnings: list[str]
    inferred: list[str]
    # The text of a mapping file that says how each column was understood.
    mapping: str
    imported: list[VersionInfo] = field(default_factory=list)
    # The version that this load has put out of date.
    outdated: int | None = None
    # The cells of exports that this load passed over.
    unreadable: list[UnreadableCell] = field(default_factory=list)
    # The fields of the term that the files gave.
    replaced: frozenset[str] = frozenset()
    source: SourceChanges = field(default_factory=SourceChanges)
    # The classes' new limits and professors, in words.
    details: list[str] = field(default_factory=list)
    # How each sheet was understood.
    readings: list[TableReading] = field(default_factory=list)
    # The file of classes differs from the one that is kept, if only in columns that ttdb doesn't read.
    has_new_file: bool = False
    # What only force let the term lose.
    loss: str = ""
    # The solutions of an ITC 2007 problem that were stored.
    imported_exams: list[ExamVersionInfo] = field(default_factory=list)
    # The sheets that were not read.
    left_out: list[str] = field(default_factory=list)
    # The term that the files say they are of, if it is plainly another.
    other_term: str = ""

    @property
    def version(self) -> int | None:
        """The imported version that this load stored, if it stored one."""
        return self.imported[-1].number if self.imported else None


class MisreadError(InputError):
    """An error in the tables, with the mapping that may explain it."""

    def __init__(self, message: str, mapping: str, readings: list[TableReading]) -> None:
        super().__init__(message)
        self.mapping, self.readings = mapping, readings


@collector_paused()
def load(
    db: Database,
    paths: Iterable[Path | str | SourceFile],
    *,
    term: str | None = None,
    mapping: Path | str | Mapping[str, object] | None = None,
    dry_run: bool = False,
    force: bool = False,
    strict: bool = False,
    add: bool = False,
    settings: SolverSettings = _DEFAULT_SETTINGS,
    queries: Mapping[str, QuerySource] | None = None,
) -> LoadReport:
    """Loads the files. Each table in them replaces the term's own, or with `add` adds to it."""
    given = [paths] if isinstance(paths, str | Path) else paths
    files = fetch_queries(
        (Path(each) if isinstance(each, str) else each for each in given), queries or {}, term
    )
    if not files:
        raise InputError("Name at least one file or folder to load.")
    loader = _Loader(db, dry_run, force, settings, strict, add)
    if any(itc2019.is_xml(Path(file.name)) for file in files):
        return loader.competition(files, term)
    if any(itc2007.is_problem(path := Path(file.name)) or itc2007.is_solution(path) for file in files):
        return loader.exam_competition(files, term)
    load_mapping = (
        make_mapping(mapping)
        if isinstance(mapping, Mapping)
        else read_mapping(Path(mapping) if mapping else None)
    )
    source = SourceTables(files, load_mapping, db.kept_readings(term))
    try:
        return loader.tables(source, term if term is not None else _implied_code(db, source, files, dry_run))
    except InputError as error:
        raise MisreadError(str(error), source.mapping_text(), source.readings) from error


def load_json(report: LoadReport) -> dict[str, object]:
    return {
        "term": report.term,
        **report.counts,
        "version": report.version,
        "warnings": report.warnings,
        "classes": source_changes_json(report.source),
        "unreadable": [cell._asdict() for cell in report.unreadable],
        "readings": [reading_json(reading) for reading in report.readings if not reading.is_native],
    }


def _implied_code(db: Database, source: SourceTables, files: list[Path | SourceFile], dry_run: bool) -> str:
    if code := source.term_code():
        return code
    stored = db.term_codes()
    if "classes" not in source.table_names and len(stored) == 1:
        return stored[0]
    first = Path(str(files[0]))
    if "classes" in source.table_names and (first.is_dir() or dry_run):
        return first.resolve().name if first.is_dir() else first.stem
    choices = f"one of {', '.join(stored)}, or a new code" if stored else "a code such as 2031FA"
    raise InputError(f"The files don't say which term they are of. Give --term {choices}.")


def _is_a_schedule(schedule: Schedule, term: Term) -> bool:
    """Whether the places make a schedule. The few that a rollover keeps beside its template don't."""
    to_place = sum(bool(meeting.time or meeting.pattern) for meeting in term.meetings.values())
    return bool(schedule.placements) and (not term.template or 2 * len(schedule.placements) > to_place)


@dataclass(frozen=True, slots=True)
class _Loader:
    db: Database
    dry_run: bool
    force: bool
    settings: SolverSettings
    strict: bool
    add: bool

    def tables(self, source: SourceTables, code: str) -> LoadReport:
        with self._lock(code):
            stored = self._stored(code)
            if stored and stored.competition:
                raise InputError(f"{code} is an ITC 2019 problem. Load tables into a term of another code.")
            if source.table_names & _NEED_CLASSES and "classes" not in source.table_names:
                check_term(self.db, code)
            reading = source.read(
                code, stored, lambda: largest_elsewhere(self.db, [code]), strict=self.strict, add=self.add
            )
            if stored:
                reading.warnings.extend(leave_out_withdrawn(self.db, stored, reading.term))
            if not stored and not reading.term.sections:
                advice = did_you_mean(code, self.db.term_codes())
                reading.warnings.append(f"{code} is a new term, and has no classes yet.{advice}")
            elif not stored and (
                alike := [each for each in self.db.term_codes() if fold(each) == fold(code)]
            ):
                reading.warnings.append(f"{code} is a new term, and not the same as {alike[0]}.")
            report = self._report(reading, stored)
            replaced = frozenset(name for table in source.table_names for name in fields_of(table))
            report = replace(report, replaced=replaced)
            is_more_than_exams = bool(report.changes.keys() - set(EXAM_TABLES))
            if stored and is_more_than_exams and (start := starting_version(self.db.versions(code))):
                report = replace(report, outdated=start.number)
            if stored and report.changes:
                report = replace(
                    report,
                    source=source_changes(stored, reading.term),
                    details=describe_details(stored, reading.term),
                )
            kept = self._new_source(source, code, stored)
            report = replace(report, has_new_file=kept is not None)
            if self.dry_run:
                return report
            if report.changes or kept:
                versions = self._versions(reading.term, stored) if is_more_than_exams else []
                report = self._store(report, reading.term, versions, kept, stored)
            if reading.to_keep and (stored or report.changes):
                self.db.keep_readings(code, reading.to_keep)
            return report

    def _new_source(self, source: SourceTables, code: str, stored: Term | None) -> KeptSource | None:
        """The files of classes to keep in place of the last load's. A few added rows are not the export."""
        if "classes" not in source.table_names or (self.add and stored and stored.sections):
            return None
        kept = source.class_files(code)
        return None if stored and kept == self.db.read_source(code) else kept

    def _versions(self, term: Term, stored: Term | None) -> list[as_loaded.Unsaved]:
        """The version that shows the load, if one is wanted. It keeps what ttdb had changed in the latest."""
        schedule = loaded_schedule(term)
        if not (_is_a_schedule(schedule, term) and self._may_follow_latest(schedule, stored)):
            return []
        for latest in self.db.versions(term.code)[-1:] if stored else ():
            if latest.provenance.origin != "imported" or latest.provenance.parent:
                return [as_loaded.with_own_changes(self.db, term, latest.number, self.settings)]
        return as_loaded.as_given(self.db, term, [schedule], self.settings)

    def competition(self, sources: list[Path | SourceFile], code: str | None) -> LoadReport:
        files = [each for each in sources if isinstance(each, Path) and itc2019.is_xml(each)]
        if len(files) < len(sources):
            raise InputError("ITC 2019 files cannot be loaded together with tables. Load each on its own.")
        documents = [itc2019.Document(file) for file in dict.fromkeys(files)]
        problems = [document.problem() for document in documents if document.is_problem]
        if len(problems) > 1:
            raise InputError("Each ITC 2019 problem is a term of its own. Load them one at a time.")
        if code is None:
            code = problems[0].code if problems else documents[0].name
        with self._lock(code):
            stored, warnings = self._stored(code), list[str]()
            term = replace(problems[0], code=code) if problems else stored or self.db.read_term(code)
            if problems and stored:
                term.pins = surviving_pins(
                    stored.pins, term, lambda what, key: warnings.append(f"{what}: {key}")
                )
            solutions = [document.solution(term) for document in documents if not document.is_problem]
            report = self._report(LoadResult(term, warnings, [], ""), stored)
            new = [
                schedule for schedule in solutions if report.changes or not self._is_imported(code, schedule)
            ]
            if self.dry_run or not (report.changes or new):
                return report
            return self._store(report, term, as_loaded.as_given(self.db, term, new, self.settings))

    def exam_competition(self, sources: list[Path | SourceFile], code: str | None) -> LoadReport:
        files = list(dict.fromkeys(each for each in sources if isinstance(each, Path)))
        problems, solutions = (
            list(filter(itc2007.is_problem, files)),
            list(filter(itc2007.is_solution, files)),
        )
        if len(problems) > 1 or len(problems) + len(solutions) < len(set(sources)):
            raise InputError(
                "An ITC 2007 problem is a term of its own. Load it alone, or with its solutions."
            )
        code = itc2007.problem_name((problems + solutions)[0]) if code is None else code
        with self._lock(code):
            stored = self._stored(code)
            if problems and stored and not stored.exam_competition:
                raise InputError(f"{code} is not an ITC 2007 problem. Give --term another code.")
            term = itc2007.read_problem(problems[0], code) if problems else stored or self.db.read_term(code)
            given = [itc2007.read_solution(path, term) for path in solutions]
            report = self._report(LoadResult(term, [], [], ""), stored)
            if self.dry_run:
                return report
            with self.db.transaction():
                self.db.write_term(term)
                new = [info for places in given if (info := store_solution(self.db, term, places))]
            return replace(report, imported_exams=new)

    def _lock(self, code: str) -> AbstractContextManager[object]:
        check_code(code)
        return nullcontext() if self.dry_run else self.db.lock_term(code, "load")

    def _stored(self, code: str) -> Term | None:
        return self.db.read_term(code) if code in self.db.term_codes() else None

    def _may_follow_latest(self, schedule: Schedule, stored: Term | None) -> bool:
        """Whether to store the loaded schedule. An unchanged one must not supersede one solved since."""
        if stored is None or schedule.placements != loaded_schedule(stored).placements:
            return True
        return any(info.provenance.origin == "imported" for info in self.db.versions(stored.code)[-1:])

    def _is_imported(self, code: str, schedule: Schedule) -> bool:
        fingerprint = self.db.fingerprint(code)
        return any(
            self.db.read_schedule(code, info.number) == schedule
            for info in self.db.versions(code)
            if info.provenance.origin == "imported" and info.fingerprint == fingerprint
        )

    def _report(self, reading: LoadResult, stored: Term | None) -> LoadReport:
        term = reading.term
        if stored and not self.force:
            refuse_large_loss(stored, term)
        return LoadReport(
            term=term.code,
            counts=count_rows(term),
            is_new=stored is None,
            changes=count_changes(stored, term),
            warnings=reading.warnings,
            inferred=reading.inferred,
            mapping=reading.mapping,
            unreadable=reading.unreadable,
            readings=reading.readings,
            left_out=reading.left_out,
            other_term=reading.other_term,
            loss=large_loss(stored, term) if stored and self.force else "",
        )

    def _store(
        self,
        report: LoadReport,
        term: Term,
        versions: list[as_loaded.Unsaved],
        kept: KeptSource | None = None,
        stored: Term | None = None,
    ) -> LoadReport:
        """Stores the data and its versions. They are scored already, so the transaction is short."""
        report.warnings.extend(
            line for version in versions for line in (*disagreements(version.causes), *version.notes)
        )
        with self.db.transaction():
            self.db.write_term(term)
            if stored:
                follow_source(self.db, stored, term)
            if kept:
                self.db.write_source(term.code, kept)
            return replace(report, imported=[version.store(self.db) for version in versions])
