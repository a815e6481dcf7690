"""Reads who teaches a meeting, and gives each professor a code that stays the same from year to year."""

import re
from dataclasses import replace
from functools import cache
from itertools import zip_longest

from ttdb.loaders.classes.identity import ID_AFTER_NAME, Person, ProfessorCodes
from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.people import NameReader
from ttdb.loaders.parsers.placeholders import is_nobody
from ttdb.loaders.parsers.values import fold, parse_list
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.term import Professor

_FIELDS = ("professors", "professor_id", "last_name", "professor_email")


class StaffReader:
    """Reads a table's professors. `courses`: the course of each row that counts, under its number."""

    def __init__(self, load: LoadContext, table: InputTable, courses: dict[int, str]) -> None:
        self._load, self._table = load, table
        self._split_names = cache(NameReader(table.values("professors")).parse)
        self._parse = cache(self._parse_people)
        self._nobody = {fold(name) for name in load.mapping.nobody}
        self._known: dict[Person, str] = {}
        self._named: set[str] = set()
        self._fields = [field for field in _FIELDS if table.slots(field)]
        self._slots = table.slots(*_FIELDS)
        self._columns = {
            slot: [table.columns.get((field, slot)) for field in (*_FIELDS, "first_name")]
            for slot in self._slots
        }
        teaching = (
            (person, course)
            for number, course in courses.items()
            for slot in self._slots
            for person in self._people(table.row(number), slot)
        )
        self._codes = ProfessorCodes(load, () if table.is_native else teaching)
        self._codes.warn_of_namesakes()

    def read(self, row: InputRow, slot: int, meeting_slots: list[int]) -> tuple[str, ...]:
        """A meeting's professors. A second one goes with the second meeting if any, else with the first."""
        own = [slot] if slot in self._slots and self._has_any(row, slot) else self._slots[:1]
        if slot == meeting_slots[0]:
            others = (other for other in self._slots if other != slot and self._has_any(row, other))
            own += [other for other in others if not self._has_meeting(row, other)]
        return tuple(
            dict.fromkeys(self._code(row, person) for each in own for person in self._people(row, each))
        )

    def _has_any(self, row: InputRow, slot: int) -> bool:
        return any(row.text(field, slot) for field in self._fields)

    def _has_meeting(self, row: InputRow, slot: int) -> bool:
        return any(row.text(field, slot) for field in ("schedule", "days", "times", "start"))

    def _people(self, row: InputRow, slot: int) -> list[Person]:
        return self._parse(*["" if at is None else row.cells[at] for at in self._columns[slot]])

    def _parse_people(self, text: str, ids: str, last: str, addresses: str, first: str) -> list[Person]:
        known = self._load.term.professors
        if not text and last:
            text = ", ".join(filter(None, (last, first)))
            names = [] if is_nobody(last) else [text]
        else:
            items = parse_list(text)
            names = [
                name for item in items for name in ((item,) if item in known else self._split_names(item))
            ]
        codes = [code for code in parse_list(ids.replace(",", ";")) if not is_nobody(code)]
        emails = re.findall(r"[^\s,;<>()]+@[^\s,;<>()]+", addresses.lower().replace("mailto:", ""))
        # `Staff` often has an id of its own.
        count = len(names) if text else len(codes) or len(emails)
        # An address is nobody's in particular if there are more names than addresses.
        emails = emails if len(emails) >= count else []
        people = (Person(*parts) for parts in zip_longest(names, codes[:count], emails[:count], fillvalue=""))
        return [person for person in people if not self._is_nobody(next(filter(None, person)))]

    def _is_nobody(self, name: str) -> bool:
        return is_nobody(name) or fold(name) in self._nobody

    def _code(self, row: InputRow, person: Person) -> str:
        if person not in self._known:
            self._known[person] = self._add(row, person)
        return self._known[person]

    def _add(self, row: InputRow, person: Person) -> str:
        load, professors = self._load, self._load.term.professors
        code = person.id if self._table.is_native and person.id else self._codes.code(person)
        if self._table.is_native:
            load.create(row, "professors", professors, code, Professor())
            return code
        professor = professors.setdefault(code, Professor())
        # An id after the name stays in the code, which is not published.
        name = ID_AFTER_NAME.sub("", person.name)
        # The first spelling in the export wins, but not over a table of professors.
        is_first = code not in self._named and not (load.tables("professors") and professor.name)
        if name and is_first and (name != code or not professor.name):
            professors[code] = replace(professor, name=name)
        self._named.add(code)
        return code
