"""Gives each column of a table its field, by its heading and its values."""

from collections.abc import Mapping
from typing import NamedTuple

from ttdb.loaders.columns.evidence import FOUND_BY_VALUES, fits, proves
from ttdb.loaders.columns.headings import Match, matches, shared_prefixes
from ttdb.loaders.columns.vocabulary import COLUMNS, NUMBERED
from ttdb.loaders.spellings.days import DAY_NAMES
from ttdb.loaders.spellings.values import fold

# Columns of classes that no student system exports.
_ONLY_OURS = {"meeting", "parent", "configuration", "pattern", "room_type", "pin"}
# Fields that are worth an error when their heading is plain and their values are not.
_ESSENTIAL = {
    "course",
    "section",
    "days",
    "start",
    "end",
    "times",
    "start_date",
    "end_date",
    "limit",
    "capacity",
}
# A field is not looked for among unknown headings once one of these gives the same.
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


class Field(NamedTuple):
    name: str
    # Which of a row's meetings, or which of several such columns.
    slot: int = 1

    def __str__(self) -> str:
        return self.name if self.slot == 1 else f"{self.name} {self.slot}"


class Layout(NamedTuple):
    columns: dict[Field, int]
    # Whether the table is written for ttdb, and so is taken at its word.
    is_ours: bool


def recognise(
    table: str,
    headings: list[str],
    samples: list[list[str]],
    told: Mapping[int, Field | None],
    is_named: bool,
) -> Layout:
    """`told` holds the columns that a mapping settles. `is_named`: the file has the table's name."""
    ours = {fold(name): name for name in COLUMNS[table]}
    exact = {
        Field(ours[fold(text)]): index
        for index, text in reversed(list(enumerate(headings)))
        if fold(text) in ours
    }
    guessed = _Guess(table, headings, samples, {}).run()
    if exact.keys() - {Field("room")} and len(exact) >= len(headings) / 2 and is_named:
        # Beside our own headings, one that only resembles them is the user's note.
        close = {
            index for index, text in enumerate(headings) if any(m.is_close for m in matches(table, text))
        }
        guessed = {
            field: index for field, index in guessed.items() if index in close or field.name == "feature"
        }
    is_ours = _is_ours(table, exact, guessed, is_named)
    settled: dict[int, Field | None] = {}
    if is_ours:
        # Any other column is the user's own note, unless it stands for one of ours.
        settled = dict.fromkeys(range(len(headings)))
        settled |= {
            index: field for field, index in guessed.items() if field not in exact and field.slot == 1
        }
        settled |= {index: field for field, index in exact.items() if not _holds_more(field, index, guessed)}
    if not settled and not told:
        return Layout(guessed, is_ours)
    settled = {index: field for index, field in settled.items() if field not in told.values() or not field}
    return Layout(_Guess(table, headings, samples, {**settled, **told}).run(), is_ours)


def _holds_more(field: Field, index: int, guessed: dict[Field, int]) -> bool:
    """Whether a column of ours holds what an export's would: times with the days, say, or `18/25`."""
    wider = {"days": "schedule", "limit": "seats_taken", "enrolled": "seats_taken", "course": "number"}
    is_wider = field.name in wider and guessed.get(Field(wider[field.name])) == index
    return is_wider and (field.name != "course" or Field("subject") in guessed)


def _is_ours(table: str, exact: dict[Field, int], guessed: dict[Field, int], is_named: bool) -> bool:
    foreign = {field.name for field, index in guessed.items() if index not in exact.values()}
    if table != "classes":
        return not foreign and (table != "rooms" or Field("building") in exact)
    if not {Field("course"), Field("section")} <= exact.keys():
        return False
    foreign -= {"title", "department", "term", "status"}
    own = {field.name for field in exact} & _ONLY_OURS
    sure = {name for name in own if guessed.get(Field(name)) == exact[Field(name)]} - {"room_type"}
    return bool(sure) or (not foreign and (is_named or bool(own)))


class _Guess:
    def __init__(
        self, table: str, headings: list[str], samples: list[list[str]], settled: Mapping[int, Field | None]
    ) -> None:
        self._table, self._headings, self._samples = table, headings, samples
        self._columns = {field: index for index, field in settled.items() if field}
        self._free = [index for index in range(len(headings)) if index not in settled]
        prefixes = shared_prefixes(headings)
        self._matches = {index: matches(table, headings[index], prefixes) for index in self._free}

    def run(self) -> dict[Field, int]:
        candidates = sorted(
            ((match, index) for index, found in self._matches.items() for match in found), key=self._merit
        )
        for match, index in candidates:
            is_doubtful = not match.is_close or not (self._samples[index] or match.field in NUMBERED)
            if index not in self._free or (
                is_doubtful and not match.slot and self._has_facts_of(match.field)
            ):
                continue
            if fits(match.field, self._samples[index]):
                self._take(match, index)
        for match, index in candidates:
            is_plain = not match.spare_words and (match.field in _ESSENTIAL or match.rank < 0)
            if index in self._free and is_plain and not self._has_facts_of(match.field):
                self._take(match, index)
        if self._table == "classes":
            self._find_by_values()
        if self._table == "rooms":
            self._find_features()
        self._settle_pairs()
        return self._columns

    def _merit(self, candidate: tuple[Match, int]) -> tuple[bool, bool, int, int, int]:
        match, index = candidate
        is_meetings_own = match.field in ("start_date", "end_date") and match.rank == 0
        # An empty column fits anything, so it has what is left.
        is_empty = not self._samples[index] and not match.slot and match.field not in DAY_NAMES
        return is_empty, not is_meetings_own, match.spare_words, match.rank, index

    def _take(self, match: Match, index: int) -> None:
        field = Field(match.field, match.slot or 1)
        if field in self._columns and match.field in NUMBERED and not match.slot:
            is_repeat = fold(self._headings[self._columns[field]]) == fold(self._headings[index])
            if is_repeat or match.field == "status":
                field = Field(
                    match.field, 1 + max(slot for name, slot in self._columns if name == match.field)
                )
        if field not in self._columns:
            self._columns[field] = index
            self._free.remove(index)

    def _has_facts_of(self, field: str) -> bool:
        return any(name == field or name in _SAME_FACTS.get(field, ()) for name, _ in self._columns)

    def _find_by_values(self) -> None:
        for field in FOUND_BY_VALUES:
            for index in list(self._free):
                heading = fold(self._headings[index])
                is_other = any(
                    word in heading
                    for word in (
                        "exam",
                        "final",
                        "req",
                        "office",
                        "term",
                        "user",
                        "cross",
                        "xl",
                        "chair",
                        "advis",
                    )
                )
                if not is_other and not self._has_facts_of(field) and proves(field, self._samples[index]):
                    self._take(Match(0, 0, field, 0), index)

    def _find_features(self) -> None:
        states = ("active", "inactive", "available", "status", "floor", "schedulable", "closed")
        flags = [
            index
            for index in self._free
            if self._samples[index]
            and all(fits("feature", [text]) for text in self._samples[index])
            and fold(self._headings[index]) not in ("", *states)
        ]
        first = 1 + max((slot for name, slot in self._columns if name == "feature"), default=0)
        self._columns |= {Field("feature", slot): index for slot, index in enumerate(flags, first)}

    def _settle_pairs(self) -> None:
        """Some fields are known only beside another."""
        columns, guessed = self._columns, self._matches.keys()
        code, name = columns.get(Field("building")), columns.get(Field("building_name"))
        if code is None and name in guessed:
            columns[Field("building")] = columns.pop(Field("building_name"))
        if self._table == "rooms" and code is not None and name is None:
            name = next(
                (
                    i
                    for i in self._free
                    if any(m.field == "building" and m.is_close for m in self._matches[i])
                ),
                None,
            )
        if code is not None and name is not None and {code, name} <= guessed and self._samples[name]:
            by_length = sorted(
                (code, name), key=lambda index: max(map(len, self._samples[index]), default=99)
            )
            columns[Field("building")], columns[Field("building_name")] = by_length
        if (
            Field("number") in columns
            and Field("subject") not in columns
            and columns[Field("number")] in guessed
        ):
            if Field("course") in columns or Field("course_section") in columns:
                del columns[Field("number")]
            elif Field("department") in columns and self._table == "classes":
                columns[Field("subject")] = columns.pop(Field("department"))
        # A summary of the meetings only repeats what their own columns say.
        is_spelt_out = Field("start") in columns and (Field("days") in columns or Field("monday") in columns)
        if is_spelt_out and columns.get(Field("schedule")) in guessed:
            del columns[Field("schedule")]
        if {Field("start_date"), Field("end_date")} <= columns.keys() and columns.get(
            Field("dates")
        ) in guessed:
            del columns[Field("dates")]
        # `S` or `T` alone heads a day only in a week of such columns.
        days = [field for field, index in columns.items() if field.name in DAY_NAMES and index in guessed]
        if len(days) < 3 and any(name in ("days", "schedule") for name, _ in columns):
            for field in days:
                del columns[field]
