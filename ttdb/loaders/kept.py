"""Keeps an export's reading for its next load, so that a nightly file is read tomorrow as it was today."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from typing import Any

from ttdb.loaders.columns.guess import FieldKey
from ttdb.loaders.findings import Findings, quoted
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.dates import DateOrder
from ttdb.loaders.tables import InputTable
from ttdb.model.sources import KeptReading

# The settings that say how a file spells things. The others are the user's wishes for one load.
_SPELLINGS = {"th", "language", "days", "periods", "room_first", "date_order"}


def signature(header: Iterable[str]) -> str:
    """A key for a set of headings, in any order."""
    return sha256(json.dumps(sorted(filter(None, header))).encode()).hexdigest()


def kept_mapping(kept: KeptReading) -> LoadMapping:
    return LoadMapping.model_validate_json(kept.mapping)


class KeptReadings:
    """The readings that a term has kept, beside the exports of one load."""

    def __init__(self, kept: Sequence[KeptReading], tables: list[InputTable], findings: Findings) -> None:
        self._kept = kept
        self._exports = [(table, _decided_columns(table)) for table in tables if not table.is_native]
        self._spellings: dict[str, Any] = {}
        for table, columns in self._exports:
            if same := [each for each in kept if each.signature == table.recognition.signature]:
                self._spellings |= kept_mapping(same[0]).model_dump(include=_SPELLINGS, exclude_defaults=True)
            elif changes := self._differences(table, columns):
                findings.warn(f"{table.source} has other headings than before: {'; '.join(changes)}.")
        # It only breaks a tie, so that a file saved on another machine is still read rightly.
        self.date_order: DateOrder = self._spellings.pop("date_order", "")

    def with_spellings(self, mapping: LoadMapping) -> LoadMapping:
        """The mapping, with the kept settings that it does not give itself."""
        given = mapping.model_fields_set
        return mapping.model_copy(
            update={key: value for key, value in self._spellings.items() if key not in given}
        )

    def with_columns(self, mapping: LoadMapping) -> LoadMapping:
        """The mapping, with the columns of each table that one export gave."""
        counts = Counter(table.name for table, _ in self._exports)
        own = {table.name: columns for table, columns in self._exports if counts[table.name] == 1}
        return mapping.model_copy(update={"columns": mapping.columns | own})

    def to_keep(self, mapping: LoadMapping) -> list[KeptReading]:
        spellings, readings = mapping.model_dump(include=_SPELLINGS, exclude_defaults=True), []
        for table, columns in self._exports:
            values = (spellings if table.name == "classes" else {}) | {"columns": {table.name: columns}}
            readings.append(
                KeptReading(table.recognition.signature, table.name, json.dumps(values, sort_keys=True))
            )
        return readings

    def _differences(self, table: InputTable, columns: Mapping[str, str]) -> list[str]:
        """How the reading differs from that of the earlier export which it most resembles."""
        earlier = [kept_mapping(each).columns[each.table] for each in self._kept if each.table == table.name]
        before = max(earlier, key=lambda each: len(each.keys() & columns.keys()), default={})
        if 2 * len(before.keys() & columns.keys()) <= len(before):
            return []
        now = {field: quoted(heading) for heading, field in columns.items()}
        return [
            f"{field} was {quoted(heading)} and is now {now.get(field, 'in no column')}"
            for heading, field in before.items()
            if field and now.get(field) != quoted(heading)
        ]


def _decided_columns(table: InputTable) -> dict[str, str]:
    """Each heading's field. A column with nothing in it yet, as before registration, stays open."""
    fields = {index: str(FieldKey(*field)) for field, index in table.columns.items()}
    return {
        heading: fields.get(index, "")
        for index, heading in enumerate(table.headings)
        if index in table.recognition.bases
        or any(cells[index] not in ("", "0") for cells in table.cells.values())
    }
