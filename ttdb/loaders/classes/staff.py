"""Reads who teaches a meeting, and gives each professor a code that stays the same from year to year."""

import re
from dataclasses import replace
from functools import cache

from ttdb.loaders.context import LoadContext
from ttdb.loaders.parsers.people import NameReader
from ttdb.loaders.parsers.placeholders import is_nobody
from ttdb.loaders.parsers.values import fold, parse_list
from ttdb.loaders.tables import InputRow, InputTable
from ttdb.model.term import Professor

_FIELDS = ("professors", "professor_id", "last_name")
_ID_AFTER_NAME = re.compile(r"(?<=\S) ?[(<][^\s()<>]*[\d@][^\s()<>]*[)>]$")


class StaffReader:
    """Reads a table's professors. A code is the export's id where it has one, and otherwise the name."""

    def __init__(self, load: LoadContext, table: InputTable) -> None:
        self._load, self._table = load, table
        self._split_names = cache(NameReader(table.values("professors")).parse)
        self._nobody = {fold(name) for name in load.mapping.nobody}
        self._named: set[str] = set()
        self._fields = [field for field in _FIELDS if table.slots(field)]
        self._slots = table.slots(*_FIELDS)
        # A name stands for a code if only one code has it.
        owners: dict[str, set[str]] = {}
        for code, professor in load.term.professors.items():
            for name in filter(None, (code, professor.name)):
                owners.setdefault(_normalized(name), set()).add(code)
        from_export: dict[str, set[str]] = {}
        for row in table if table.slots("professor_id") else ():
            for name, code in (pair for slot in self._slots for pair in self._people(row, slot) if all(pair)):
                from_export.setdefault(_normalized(name), set()).add(code)
        self._codes = {name: min(codes) for name, codes in (owners | from_export).items() if len(codes) == 1}

    def read(self, row: InputRow, slot: int, meeting_slots: list[int]) -> tuple[str, ...]:
        """A meeting's professors. A second one goes with the second meeting if any, else with the first."""
        own = [slot] if slot in self._slots and self._has_any(row, slot) else self._slots[:1]
        if slot == meeting_slots[0]:
            others = (other for other in self._slots if other != slot and self._has_any(row, other))
            own += [other for other in others if not self._has_meeting(row, other)]
        people = (person for each in own for person in self._people(row, each))
        return tuple(dict.fromkeys(self._code(row, name, code) for name, code in people))

    def _has_any(self, row: InputRow, slot: int) -> bool:
        return any(row.text(field, slot) for field in self._fields)

    def _has_meeting(self, row: InputRow, slot: int) -> bool:
        return any(row.text(field, slot) for field in ("schedule", "days", "times", "start"))

    def _people(self, row: InputRow, slot: int) -> list[tuple[str, str]]:
        """Each professor's name and id, either of which may be empty."""
        text, known = row.text("professors", slot), self._load.term.professors
        if not text and (last := row.text("last_name", slot)):
            text = ", ".join(filter(None, (last, row.text("first_name", slot))))
            names = [] if is_nobody(last) else [text]
        else:
            items = parse_list(text)
            names = [
                name for item in items for name in ((item,) if item in known else self._split_names(item))
            ]
        ids = parse_list(row.text("professor_id", slot).replace(",", ";"))
        codes = [code for code in ids if not is_nobody(code)]
        # `Staff` often has an id of its own.
        people = zip(names if text else [""] * len(codes), codes + [""] * len(names), strict=False)
        return [(name, code) for name, code in people if not self._is_nobody(name or code)]

    def _is_nobody(self, name: str) -> bool:
        return is_nobody(name) or fold(name) in self._nobody

    def _code(self, row: InputRow, name: str, code: str) -> str:
        load, professors = self._load, self._load.term.professors
        code = code or (name if name in professors else self._codes.setdefault(_normalized(name), name))
        if self._table.is_native:
            load.create(row, "professors", professors, code, Professor())
            return code
        professor = professors.setdefault(code, Professor())
        # An id after the name stays in the code, which is not published.
        name = _ID_AFTER_NAME.sub("", name)
        # The first spelling in the export wins, but not over a table of professors.
        is_first = code not in self._named and not (load.tables("professors") and professor.name)
        if name and is_first and (name != code or not professor.name):
            professors[code] = replace(professor, name=name)
        self._named.add(code)
        return code


def _normalized(name: str) -> str:
    return "".join(name.casefold().replace(".", "").replace("’", "'").split())
