"""Reads a term from tables: a term folder, a workbook, an export, or a few tables for a stored term."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from ttdb.loaders import bookings, campus, exams, planning, preferences, students
from ttdb.loaders.classes.reader import read_classes
from ttdb.loaders.classes.weeks import warn_of_moved_weeks
from ttdb.loaders.context import LoadContext
from ttdb.loaders.findings import Findings
from ttdb.loaders.inference import infer_capacities, infer_types, mark_unlisted
from ttdb.loaders.kept import KeptReadings
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.mapping_text import write_mapping
from ttdb.loaders.parsers.dates import DateReader, lacks_year, season_of, settle_order, weeks_from, year_of
from ttdb.loaders.parsers.months import MonthNames
from ttdb.loaders.plausibility import check_plausibility
from ttdb.loaders.readings import TableReading, reading_of, with_meeting
from ttdb.loaders.reconcile import reconcile
from ttdb.loaders.replacing import replace_table
from ttdb.loaders.rooms import read_rooms
from ttdb.loaders.sources import find_tables
from ttdb.loaders.tables import InputRow
from ttdb.loaders.terms import keep_term, other_term, stated_term
from ttdb.loaders.unreadable import clear_failed_formulas, settle_unreadable
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.sources import KeptReading, KeptSource, SourceFile
from ttdb.model.term import Term, UnreadableCell
from ttdb.model.times import Span

# In an order in which each table comes after those that it names.
READERS: dict[str, Callable[[LoadContext], None]] = {
    "term": campus.read_term,
    "holidays": campus.read_holidays,
    "buildings": campus.read_buildings,
    "distances": campus.read_distances,
    "campus_distances": campus.read_campus_distances,
    "departments": campus.read_departments,
    "department_distances": campus.read_department_distances,
    "building_priorities": campus.read_building_priorities,
    "rooms": read_rooms,
    "professors": campus.read_professors,
    "patterns": campus.read_patterns,
    "courses": campus.read_courses,
    "classes": read_classes,
    "students": students.read_students,
    "requests": students.read_requests,
    "enrollments": students.read_enrollments,
    "preferences": preferences.read_preferences,
    "rules": preferences.read_rules,
    "cohorts": planning.read_cohorts,
    "curricula": planning.read_curricula,
    "policies": planning.read_policies,
    "bookings": bookings.read_bookings,
    "exam_periods": exams.read_exam_periods,
    "exam_rooms": exams.read_exam_rooms,
    "exams": exams.read_exams,
    "exam_rules": exams.read_exam_rules,
}
_USUAL_WEEKS = 15


@dataclass(frozen=True, slots=True)
class LoadResult:
    term: Term
    warnings: list[str]
    inferred: list[str]
    # The text of a mapping file that reads the same.
    mapping: str
    # The cells of this load that were passed over.
    unreadable: list[UnreadableCell] = field(default_factory=list)
    # The rows that each meeting came from, each with the slot of its columns.
    origins: dict[MeetingKey, list[tuple[InputRow, int]]] = field(default_factory=dict)
    readings: list[TableReading] = field(default_factory=list)
    to_keep: list[KeptReading] = field(default_factory=list)
    # The sheets that were not read.
    left_out: list[str] = field(default_factory=list)
    # The term that the tables say they are of, if it is plainly another.
    other_term: str = ""


class SourceTables:
    """The tables of one load, with their columns recognised. It can be read once."""

    def __init__(
        self,
        paths: Iterable[Path | SourceFile],
        mapping: LoadMapping | None = None,
        kept: Sequence[KeptReading] = (),
    ) -> None:
        self._mapping, self._findings = mapping or LoadMapping(), Findings()
        self._tables, self._left_out = find_tables(paths, self._mapping, self._findings, kept)
        self._kept = KeptReadings(kept, self._tables, self._findings)
        self._mapping = self._kept.with_spellings(self._mapping)
        self.table_names = {table.name for table in self._tables}
        self.readings = [reading_of(table) for table in self._tables]

    @property
    def mapping(self) -> LoadMapping:
        """A mapping that reads these files the same, with what was inferred once they have been read."""
        return self._kept.with_columns(self._mapping)

    def term_code(self) -> str | None:
        """The term that the tables say they are of."""
        self._stop_if_a_table_is_lost()
        return self._mapping.only_term or stated_term(self._tables)

    def read(
        self,
        code: str,
        stored: Term | None = None,
        largest_elsewhere: Callable[[], dict[RoomKey, int]] = dict,
        strict: bool = False,
        add: bool = False,
    ) -> LoadResult:
        """The stored term, or a new one, with these tables in place of its own, or added to them."""
        self._stop_if_a_table_is_lost()
        self._tables = keep_term(self._tables, self._mapping.only_term or code, self._findings)
        for table in self._tables:
            clear_failed_formulas(table)
        names = [code, *(text for table in self._tables for text in table.values("term")[:1])]
        season = next(filter(None, map(season_of, names)), None)
        year = next(filter(None, map(year_of, names)), None)
        expected = (
            Span(stored.start_date, stored.end_date) if stored and not stored.dates_inferred else season
        )
        if stored is None:
            guess = season or weeks_from(date(year or date.today().year, 8, 24), _USUAL_WEEKS)
            stored = Term(code, *guess, dates_inferred=True, dates_guessed=True)
        dates = self._date_reader(expected, year)
        load = LoadContext(stored, self._tables, self._mapping, dates, self._findings)
        load.is_adding = add
        for name, read in READERS.items():
            if name in self.table_names:
                replace_table(load, name, read)
        warn_of_moved_weeks(load)
        exams.check_added_periods(load)
        unreadable = settle_unreadable(load, self._tables, strict)
        self._findings.raise_errors()
        listed = load.term.rooms.keys() - load.rooms_from_use
        reconcile(load)
        mark_unlisted(load, listed)
        self._findings.raise_errors()
        if self.table_names & {"classes", "rooms"}:
            infer_types(load)
            infer_capacities(load, largest_elsewhere)
        check_plausibility(load)
        self._mapping = self._mapping.model_copy(update={**load.settled, "date_order": dates.order})
        mapping = write_mapping(self.readings, self._mapping, load.sessions)
        sources = {table.source for table in self._tables}
        readings = [
            with_meeting(each, load.term, load.origins) for each in self.readings if each.source in sources
        ]
        return LoadResult(
            load.term,
            self._findings.warnings,
            self._findings.inferred,
            mapping,
            unreadable,
            load.origins,
            readings,
            self._kept.to_keep(self._mapping),
            [table.source for table in self._left_out],
            other_term(self._tables, self._mapping.only_term or code),
        )

    def class_files(self, code: str) -> KeptSource:
        """The files of the classes, to be read again. None is kept if one of them also lists students."""
        names, mapping = ("classes", "weeks"), self.mapping
        files = {table.file: None for table in self._tables if table.file and table.name in names}
        sheets = *self._tables, *self._left_out
        is_private = any(table.has("student") and table.file in files for table in sheets)
        # With `only_term`, a copy or a renamed term still finds its rows among other terms'.
        columns = {name: fields for name, fields in mapping.columns.items() if name in names}
        mapping = mapping.model_copy(update={"columns": columns, "only_term": mapping.only_term or code})
        return KeptSource([] if is_private else list(files), mapping.model_dump_json(exclude_defaults=True))

    def mapping_text(self) -> str:
        return write_mapping(self.readings, self._mapping)

    def _stop_if_a_table_is_lost(self) -> None:
        """Stops if a table is unreadable, or the others would be blamed for naming what it holds."""
        if self._findings.has_lost_a_table:
            self._findings.raise_errors()

    def _date_reader(self, expected: Span | None, year: int | None) -> DateReader:
        fields = ("date", "dates", "start_date", "end_date", "schedule")
        texts = {text for table in self._tables for text in table.values(*fields)}
        starts = {text for table in self._tables for text in table.values("start")}
        order = self._mapping.date_order or settle_order(texts | starts, expected) or self._kept.date_order
        middle = expected.first + (expected.last - expected.first) / 2 if expected else None
        exports = [table for table in self._tables if table.name == "classes" and not table.is_native]
        ranges = {text for table in exports for text in table.values("dates", "start_date")}
        if not (middle or year) and any(map(lacks_year, ranges)):
            year = date.today().year
            self._findings.warn(
                f"The dates have no year, so {year} was assumed. A term's code such as 2030FA gives one."
            )
        return DateReader(
            order, middle or (date(year, 7, 1) if year else None), MonthNames(texts, self._mapping.language)
        )
