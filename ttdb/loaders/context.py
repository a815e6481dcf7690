"""A term while it is being read: the stored term, with each table of the load put in place of its own."""

from collections.abc import Collection, Hashable, Iterator
from copy import copy
from dataclasses import fields, replace
from functools import cached_property
from typing import TypeVar

from ttdb.loaders.findings import Findings, quoted
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.dates import DateReader
from ttdb.loaders.parsers.values import fold, is_missing
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.term import Building, Department, Room, Term

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Codes:
    """Finds a table's code from one that differs only in letter case, spaces or marks, as `cs-101` does."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = known

    @cached_property
    def _by_normalized(self) -> dict[str, str | None]:
        found: dict[str, str | None] = {}
        for code in self._known:
            found[_normalized(code)] = None if _normalized(code) in found else code
        return found

    def find(self, text: str) -> str | None:
        return text if text in self._known else self._by_normalized.get(_normalized(text))

    def adopt(self, text: str) -> str:
        """The known code, or else the spelling in which this one was first met."""
        return self.find(text) or self._by_normalized.setdefault(_normalized(text), text) or text


def _normalized(code: str) -> str:
    return code.casefold().replace(" ", "").replace("-", "").replace("_", "")


class LoadContext:
    """The state that the readers of one load share."""

    def __init__(
        self, stored: Term, tables: list[InputTable], mapping: LoadMapping, dates: DateReader, found: Findings
    ) -> None:
        self.stored, self.mapping, self.dates, self.findings = stored, mapping, dates, found
        self.term = Term(**{field.name: copy(getattr(stored, field.name)) for field in fields(Term)})
        self._tables = tables
        # Whether the stored rows stay, so that a new row may name one of its own table.
        self.is_adding = False
        # The parts of term that an export names without dates.
        self.sessions: set[str] = set()
        # Whether this load gives the term its dates.
        self.has_dates = False
        # The kind of class, such as lab, of each meeting of an export.
        self.kinds: dict[MeetingKey, str] = {}
        # Courses with a cancelled section, which students may still ask for.
        self.cancelled_courses: set[str] = set()
        # Rooms whose rows say what was inferred, and so are taken as they are.
        self.rooms_as_given: set[RoomKey] = set()
        # Rooms that were created because a row names them.
        self.rooms_from_use: set[RoomKey] = set()
        # The rows that each meeting came from, each with the slot of its columns.
        self.origins: dict[MeetingKey, list[tuple[InputRow, int]]] = {}
        # What was inferred of the spelling, under the keys of a mapping that would say it.
        self.settled: dict[str, object] = {}

    def tables(self, name: str) -> list[InputTable]:
        return [table for table in self._tables if table.name == name]

    def rows(self, name: str) -> Iterator[InputRow]:
        return (row for table in self.tables(name) for row in table)

    def building(self, row: InputRow, field: str) -> str:
        """The building that a cell names, by its code or its name. One that is new is created."""
        text, buildings = row.text(field), self.term.buildings
        if text and text not in buildings:
            named = (
                code for code, about in buildings.items() if fold(text) in (fold(code), fold(about.name))
            )
            text = next(named, text) if fold(text) else text
            self.create(row, "buildings", buildings, text, Building())
        return text

    def name_building(self, row: InputRow, code: str) -> None:
        """Gives a building that has no name the row's, and creates it if it is new."""
        building = self.term.buildings.setdefault(code, Building())
        if not building.name and not is_missing(name := row.text("building_name")):
            self.term.buildings[code] = replace(building, name=name)

    def department(self, row: InputRow, field: str) -> str:
        text, departments = row.text(field), self.term.departments
        if self.is_adding and text not in departments and (kept := Codes(self.stored.departments).find(text)):
            return kept
        if text and text not in departments:
            text = Codes(departments).find(text) or text
            self.create(row, "departments", departments, text, Department())
        return text

    def room(self, row: InputRow, key: RoomKey) -> RoomKey:
        if key not in self.term.rooms:
            self.create(row, "rooms", self.term.rooms, key, Room())
            self.rooms_from_use.add(key)
            self.term.buildings.setdefault(key.building, Building())
        return key

    def create(self, row: InputRow, table: str, known: dict[K, V], code: K, blank: V) -> None:
        """Creates what a row names. If the load lists such things and not this one, it may be a typo."""
        if code in known:
            return
        if self.tables(table):
            # Among many, the ones that are shown are the only ones worth the search.
            is_worth_it = len(known) < 5000 and row.table.is_native
            advice = self.findings.suggest(str(code), known) if is_worth_it else ""
            example = f"{quoted(str(code))} (row {row.number}{'.' if advice else ''}{advice})"
            self.findings.warn(
                f"{row.table.source} names {table} that are not listed, so they were created", example
            )
        known[code] = blank


def put(row: InputRow, field: str, table: dict[K, V], key: K, value: V) -> None:
    """Adds a row's value under its key. A repeated row counts once, and one that disagrees is an error."""
    if table.setdefault(key, value) != value:
        name = ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
        row.error(field, f"{quoted(name)} is also on an earlier row, with other values. Keep one of them.")
