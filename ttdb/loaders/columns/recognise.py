"""Decides whether a table is written for ttdb or comes from elsewhere, and gives its columns their fields."""

from collections.abc import Mapping
from typing import NamedTuple

from ttdb.loaders.columns.guess import ColumnMatcher, FieldKey
from ttdb.loaders.columns.headings import matches
from ttdb.loaders.columns.vocabulary import COLUMNS
from ttdb.loaders.parsers.values import fold

# Columns of classes that student systems don't export.
_ONLY_NATIVE = {"meeting", "parent", "configuration", "pattern", "room_type", "pin"}


class Layout(NamedTuple):
    columns: dict[FieldKey, int]
    # Whether the table is written for ttdb, and so is taken at its word.
    is_native: bool


def recognise(
    table: str,
    headings: list[str],
    samples: list[list[str]],
    mapped: Mapping[int, FieldKey | None],
    is_named: bool,
) -> Layout:
    """A table's layout. `mapped`: columns that a mapping settles. `is_named`: the file has its name."""
    ours = {fold(name): name for name in COLUMNS[table]}
    exact = {
        FieldKey(ours[fold(text)]): index
        for index, text in reversed(list(enumerate(headings)))
        if fold(text) in ours
    }
    guessed = ColumnMatcher(table, headings, samples, {}).run()
    if exact.keys() - {FieldKey("room")} and len(exact) >= len(headings) / 2 and is_named:
        # Beside our own headings, one that only resembles them is the user's note.
        close = {
            index for index, text in enumerate(headings) if any(m.is_close for m in matches(table, text))
        }
        guessed = {
            field: index for field, index in guessed.items() if index in close or field.name == "feature"
        }
    is_native = _is_native(table, exact, guessed, is_named)
    settled: dict[int, FieldKey | None] = {}
    if is_native:
        # Any other column is the user's own note, unless it stands for one of ours.
        settled = dict.fromkeys(range(len(headings)))
        settled |= {
            index: field for field, index in guessed.items() if field not in exact and field.slot == 1
        }
        settled |= {index: field for field, index in exact.items() if not _holds_more(field, index, guessed)}
    if not settled and not mapped:
        return Layout(guessed, is_native)
    settled = {index: field for index, field in settled.items() if field not in mapped.values() or not field}
    return Layout(ColumnMatcher(table, headings, samples, {**settled, **mapped}).run(), is_native)


def _holds_more(field: FieldKey, index: int, guessed: dict[FieldKey, int]) -> bool:
    """Whether a column of ours holds what an export's would: times with the days, say, or `18/25`."""
    wider = {"days": "schedule", "limit": "seats_taken", "enrolled": "seats_taken", "course": "number"}
    is_wider = field.name in wider and guessed.get(FieldKey(wider[field.name])) == index
    return is_wider and (field.name != "course" or FieldKey("subject") in guessed)


def _is_native(table: str, exact: dict[FieldKey, int], guessed: dict[FieldKey, int], is_named: bool) -> bool:
    foreign = {field.name for field, index in guessed.items() if index not in exact.values()}
    if table != "classes":
        return not foreign and (table != "rooms" or FieldKey("building") in exact)
    if not {FieldKey("course"), FieldKey("section")} <= exact.keys():
        return False
    foreign -= {"title", "department", "term", "status"}
    own = {field.name for field in exact} & _ONLY_NATIVE
    sure = {name for name in own if guessed.get(FieldKey(name)) == exact[FieldKey(name)]} - {"room_type"}
    # An export to which someone has added a column of pins is still an export.
    return len(sure) >= len(foreign) if foreign else is_named or bool(own)
