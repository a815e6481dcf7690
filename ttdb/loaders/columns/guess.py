"""Gives columns the fields that their headings name and their values allow, the surest first."""

from collections.abc import Mapping
from typing import NamedTuple

from ttdb.loaders.columns.evidence import fits
from ttdb.loaders.columns.headings import Match, matches, shared_prefixes, words_of
from ttdb.loaders.columns.vocabulary import NUMBERED
from ttdb.loaders.parsers.days import DAY_NAMES
from ttdb.loaders.parsers.values import fold

# Fields that a plain heading gets whatever its values are, so that wrong ones are reported.
_ESSENTIAL = {
    *("course", "section", "days", "start", "end", "times"),
    *("start_date", "end_date", "limit", "capacity"),
}
_BY_OWN_NAME = {"title", "enrolled", "room", "subject", "pin"}
# Fields of ours that bind the solver. A heading that only resembles one is something else.
_ONLY_BY_OWN_NAME = {"rooms", "pin", "pattern", "parent", "configuration", "meeting", "features"}
_NOT_FEATURES = ("", "active", "inactive", "available", "status", "floor", "schedulable", "closed")
# A doubtful heading does not get a field once one of these gives the same.
_SAME_FACTS = {
    "schedule": {"days", "start", "times", "monday"},
    "days": {"schedule", "monday"},
    "times": {"schedule", "start"},
    "start": {"schedule", "times"},
    "end": {"schedule", "times", "minutes"},
    "dates": {"start_date"},
    "course_section": {"course", "number"},
    "course": {"course_section", "number"},
    "room": {"building"},
    "professors": {"last_name"},
    "enrolled": {"seats_taken"},
    "limit": {"seats_taken"},
}


class FieldKey(NamedTuple):
    name: str
    # Which of a row's meetings, or which of several such columns.
    slot: int = 1

    def __str__(self) -> str:
        return self.name if self.slot == 1 else f"{self.name} {self.slot}"


class ColumnMatcher:
    def __init__(
        self,
        table: str,
        headings: list[str],
        samples: list[list[str]],
        settled: Mapping[int, FieldKey | None],
    ) -> None:
        self._table, self._headings, self._samples = table, headings, samples
        self._columns = {field: index for index, field in settled.items() if field}
        self._free = [index for index in range(len(headings)) if index not in settled]
        prefixes = shared_prefixes(headings)
        self._matches = {index: matches(table, headings[index], prefixes) for index in self._free}

    def run(self) -> dict[FieldKey, int]:
        candidates = [(match, index) for index, found in self._matches.items() for match in found]
        candidates = sorted(filter(self._is_admissible, candidates), key=self._merit)
        for match, index in candidates:
            is_doubtful = not match.is_close or not (self._samples[index] or match.field in NUMBERED)
            is_needless = is_doubtful and not match.slot and self._has_facts_of(match.field)
            if index in self._free and not is_needless and fits(match.field, self._samples[index]):
                self._take(match, index)
        for match, index in candidates:
            is_due = match.field in _ESSENTIAL or (match.field in _BY_OWN_NAME and match.rank < 0)
            if index in self._free and is_due and not (match.spare_words or self._has_facts_of(match.field)):
                self._take(match, index)
        if self._table == "rooms":
            self._find_features()
        self._settle_buildings()
        self._settle_courses()
        self._settle_names()
        self._drop_repeated_facts()
        return self._columns

    def _is_admissible(self, candidate: tuple[Match, int]) -> bool:
        match, index = candidate
        is_guarded = self._table == "classes" and match.field in _ONLY_BY_OWN_NAME
        return not is_guarded or fold(self._headings[index]) == match.field

    def _merit(self, candidate: tuple[Match, int]) -> tuple[bool, bool, int, int, int]:
        match, index = candidate
        is_meetings_own = match.field in ("start_date", "end_date") and match.rank == 0
        # An empty column fits anything, so it has what is left.
        is_empty = not self._samples[index] and not match.slot and match.field not in DAY_NAMES
        return is_empty, not is_meetings_own, match.spare_words, match.rank, index

    def _take(self, match: Match, index: int) -> None:
        field = FieldKey(match.field, match.slot or 1)
        if field in self._columns and match.field in NUMBERED and not match.slot and self._table == "classes":
            is_repeat = fold(self._headings[self._columns[field]]) == fold(self._headings[index])
            if is_repeat or match.field == "status":
                field = FieldKey(
                    match.field, 1 + max(slot for name, slot in self._columns if name == match.field)
                )
        if field not in self._columns:
            self._columns[field] = index
            self._free.remove(index)

    def _has_facts_of(self, field: str) -> bool:
        return any(name == field or name in _SAME_FACTS.get(field, ()) for name, _ in self._columns)

    def _find_features(self) -> None:
        flags = [
            index
            for index in self._free
            if self._samples[index]
            and all(fits("feature", [text]) for text in self._samples[index])
            and fold(self._headings[index]) not in _NOT_FEATURES
        ]
        first = 1 + max((slot for name, slot in self._columns if name == "feature"), default=0)
        self._columns |= {FieldKey("feature", slot): index for slot, index in enumerate(flags, first)}

    def _guessed(self, name: str) -> int | None:
        """The field's column, unless it has none or the choice was not ours."""
        index = self._columns.get(FieldKey(name))
        return index if index in self._matches else None

    def _has(self, *names: str) -> bool:
        return any(FieldKey(name) in self._columns for name in names)

    def _settle_buildings(self) -> None:
        """Tells buildings' codes from their names: the column with the shorter values holds the codes."""
        code, name = self._guessed("building"), self._guessed("building_name")
        if name is not None and not self._has("building"):
            self._columns[FieldKey("building")] = self._columns.pop(FieldKey("building_name"))
        if self._table == "rooms" and not self._has("building_name"):
            spare = (
                index
                for index in self._free
                for match in self._matches[index]
                if match.field == "building" and match.is_close
            )
            name = next(spare, None)
        if code is not None and name is not None and self._samples[name]:
            pair = sorted((code, name), key=lambda index: max(map(len, self._samples[index]), default=99))
            self._columns[FieldKey("building")], self._columns[FieldKey("building_name")] = pair

    def _settle_courses(self) -> None:
        """Finds a subject for the course's number, which may be headed as the department."""
        if self._guessed("number") is None or self._has("subject"):
            return
        if self._has("course", "course_section"):
            del self._columns[FieldKey("number")]
        elif self._table == "classes" and self._guessed("department") is not None:
            self._columns[FieldKey("subject")] = self._columns.pop(FieldKey("department"))

    def _settle_names(self) -> None:
        """Beside `Instructor Last`, `Instructor First` is a first name and not the first of several."""
        index = self._guessed("professors")
        is_lacking = self._has("last_name") and not self._has("first_name")
        if index is not None and is_lacking and "first" in words_of(self._headings[index]):
            self._columns[FieldKey("first_name")] = self._columns.pop(FieldKey("professors"))

    def _drop_repeated_facts(self) -> None:
        dropped = []
        if self._has("start") and self._has("days", "monday"):
            dropped.append("schedule")
        if self._has("start_date") and self._has("end_date"):
            dropped.append("dates")
        if not self._has_week():
            dropped += DAY_NAMES
        for name in dropped:
            if self._guessed(name) is not None:
                del self._columns[FieldKey(name)]

    def _has_week(self) -> bool:
        """`S` or `Flag T` heads a day only in a week of such columns. Empty ones must stand together."""
        found = [self._columns[FieldKey(day)] for day in DAY_NAMES if self._has(day)]
        if len(found) < 3 and self._has("days", "schedule"):
            return False
        is_run = len(found) >= 5 and found[:5] == list(range(found[0], found[0] + 5))
        return is_run or any(self._samples[index] for index in found)
