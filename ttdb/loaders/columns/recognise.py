"""Decides whether a table is written for ttdb or comes from elsewhere, and gives its columns their fields."""

from collections.abc import Mapping
from typing import NamedTuple

from ttdb.loaders.columns.guess import ColumnMatcher, FieldKey
from ttdb.loaders.columns.headings import affinity, matches
from ttdb.loaders.columns.likeness.times import shows_clocks
from ttdb.loaders.columns.priors import HeadingPriors
from ttdb.loaders.columns.profile import Column
from ttdb.loaders.columns.repeats import daily_clocks, later_courses, later_meetings, weekday_columns
from ttdb.loaders.columns.search import ReadingSearch, searched_fields
from ttdb.loaders.columns.vocabulary import COLUMNS
from ttdb.loaders.parsers.days import DAY_NAMES
from ttdb.loaders.parsers.values import fold

# Columns of classes that student systems don't export.
_ONLY_NATIVE = {"meeting", "parent", "configuration", "pattern", "room_type", "pin"}

Settled = Mapping[int, FieldKey | None]


class Layout(NamedTuple):
    columns: dict[FieldKey, int]
    # Whether the table is written for ttdb, and so is taken at its word.
    is_native: bool = False
    # The columns whose headings did not name their fields.
    by_values: frozenset[int] = frozenset()
    # For a column that was a close call, another that may hold its field, or None if perhaps none does.
    rivals: Mapping[int, int | None] = {}


def recognise(table: str, columns: list[Column], mapped: Settled, is_named: bool) -> Layout:
    """A table's layout. `mapped`: columns that a mapping settles. `is_named`: the file has its name."""
    ours = {fold(name): name for name in COLUMNS[table]}
    exact = {
        FieldKey(ours[fold(each.heading)]): each.index for each in columns[::-1] if fold(each.heading) in ours
    }
    guessed = _by_headings(table, columns, {})
    # Values can't say which table a sheet is, unless they are times.
    is_searched = is_named or table == "classes" or bool(guessed)
    is_ours = exact.keys() - {FieldKey("room")} and len(exact) >= len(columns) / 2 and is_named
    if is_ours:
        # Beside our own headings, one that only resembles them is the user's note.
        close = {each.index for each in columns if any(m.is_close for m in matches(table, each.heading))}
        guessed = {
            field: index for field, index in guessed.items() if index in close or field.name == "feature"
        }
    if _is_native(table, exact, guessed, is_named):
        found = (
            guessed if is_ours or len(exact) == len(columns) else _by_values(table, columns, guessed, {})[0]
        )
        if _is_native(table, exact, found, is_named):
            return _native(table, columns, exact, guessed, mapped)
    if mapped:
        guessed = _by_headings(table, columns, mapped)
    return _by_values(table, columns, guessed, mapped) if is_searched else Layout(guessed)


def _by_headings(table: str, columns: list[Column], settled: Settled) -> dict[FieldKey, int]:
    headings, examples = [each.heading for each in columns], [each.examples for each in columns]
    return ColumnMatcher(table, headings, examples, settled).run()


def _by_values(table: str, columns: list[Column], headed: dict[FieldKey, int], mapped: Settled) -> Layout:
    """The headings' reading, completed and corrected by the values."""
    open_fields = {FieldKey(name) for name in searched_fields(table)}
    if not open_fields or not (columns and columns[0].written):
        return Layout(headed)
    # A column that counts the rows, perhaps under `No.`, is nothing more.
    counters = {each.index for each in columns if table == "classes" and _counts_rows(each)} - mapped.keys()
    counters -= {index for field, index in headed.items() if field.name not in ("number", "course")}
    counters -= {headed[key] + 1 for key in headed.keys() & {FieldKey("subject")}}
    if table == "classes":
        counters |= {each.index for each in columns if _numbers_dates(each)} - mapped.keys()
    headed = {field: index for field, index in headed.items() if index not in counters}
    kept = {field: index for field, index in headed.items() if field not in open_fields or index in mapped}
    chosen = {field.name: columns[index] for field, index in headed.items() if field not in kept}

    def unused() -> list[Column]:
        taken = {*mapped, *counters, *kept.values()}
        return [each for each in columns if each.index not in taken]

    if table == "classes" and (daily := daily_clocks([each for each in columns if each.index not in mapped])):
        kept = {field: column.index for field, column in daily.items()} | {
            field: index for field, index in kept.items() if columns[index] not in daily.values()
        }
        chosen = {name: each for name, each in chosen.items() if each not in daily.values()}
    elif table == "classes":
        kept = _with_weekdays(kept, headed, columns, mapped)
    fixed = {field.name: columns[index] for field, index in kept.items() if field.slot == 1}
    # Beside real times, even ones that can't be read, small numbers are no periods to guess times from.
    has_clocks = table == "classes" and any(
        shows_clocks(each) and affinity(table, "times", each.heading) > -9 for each in columns
    )
    priors = HeadingPriors(table, columns, chosen, [*fixed, *["period"] * has_clocks])
    outcome = ReadingSearch(table, unused(), fixed, priors).run()
    kept |= {FieldKey(name): column.index for name, column in outcome.fields.items()}
    if table == "classes" and outcome.fields.keys() & {"schedule", "times", "start"}:
        kept = _with_course(kept)
    later = {}
    if table == "classes" and not any(name in ("days", "schedule") and slot > 1 for name, slot in kept):
        later = later_meetings(outcome.fields, unused())
    elif table == "requests" and "course" in outcome.fields and FieldKey("course", 2) not in kept:
        later = later_courses(outcome.fields["course"], unused())
    kept = {field: column.index for field, column in later.items()} | kept
    by_values = frozenset(index for field, index in kept.items() if headed.get(field) != index)
    rivals = {
        outcome.fields[name].index: rival.index if rival else None for name, rival in outcome.rivals.items()
    }
    return Layout(kept, False, by_values, rivals)


def _with_course(fields: dict[FieldKey, int]) -> dict[FieldKey, int]:
    """An office that has no codes knows a course by its name."""
    name = next((key for key in map(FieldKey, ("title", "subject")) if key in fields), None)
    if not name or any(FieldKey(field) in fields for field in ("course", "number", "course_section")):
        return fields
    return {FieldKey("course") if key == name else key: index for key, index in fields.items()}


def _counts_rows(column: Column) -> bool:
    counting = [str(number) for number in range(1, len(column.examples) + 1)]
    return len(counting) > 4 and column.examples == counting and column.variety == 1


def _numbers_dates(column: Column) -> bool:
    """Whether it is a key of each single date, which would make a section of each."""
    return column.is_series and column.matching(r"\w+") > 0.9


def _with_weekdays(
    kept: dict[FieldKey, int], headed: dict[FieldKey, int], columns: list[Column], mapped: Settled
) -> dict[FieldKey, int]:
    """Adds a column for each weekday, if the headings give no days, or only some as `Mo Di Mi Do Fr` does."""
    is_given = any(field and field.name in DAY_NAMES for field in mapped.values())
    is_whole = all(FieldKey(day) in headed for day in DAY_NAMES[:5])
    if is_given or is_whole or headed.keys() & {FieldKey("days"), FieldKey("schedule")}:
        return kept
    taken = {*mapped, *(index for field, index in headed.items() if field.name not in DAY_NAMES)}
    if not (week := weekday_columns([each for each in columns if each.index not in taken], columns)):
        return kept
    others = {field: index for field, index in kept.items() if field.name not in DAY_NAMES}
    return others | {FieldKey(day): column.index for day, column in week.items()}


def _native(
    table: str,
    columns: list[Column],
    exact: dict[FieldKey, int],
    guessed: dict[FieldKey, int],
    mapped: Settled,
) -> Layout:
    # Any other column is the user's own note, unless it stands for one of ours.
    settled: dict[int, FieldKey | None] = dict.fromkeys(range(len(columns)))
    settled |= {index: field for field, index in guessed.items() if field not in exact and field.slot == 1}
    settled |= {index: field for field, index in exact.items() if not _holds_more(field, index, guessed)}
    settled = {index: field for index, field in settled.items() if field not in mapped.values() or not field}
    return Layout(_by_headings(table, columns, {**settled, **mapped}), is_native=True)


def _holds_more(field: FieldKey, index: int, guessed: dict[FieldKey, int]) -> bool:
    """Whether a column of ours holds what an export's would: times with the days, say, or `18/25`."""
    wider = {"days": "schedule", "limit": "seats_taken", "enrolled": "seats_taken", "course": "number"}
    is_wider = field.name in wider and guessed.get(FieldKey(wider[field.name])) == index
    return is_wider and (field.name != "course" or FieldKey("subject") in guessed)


def _is_native(table: str, exact: dict[FieldKey, int], guessed: dict[FieldKey, int], is_named: bool) -> bool:
    foreign = {field.name for field, index in guessed.items() if index not in exact.values()}
    if table != "classes":
        return bool(exact) and not foreign and (table != "rooms" or FieldKey("building") in exact)
    if not {FieldKey("course"), FieldKey("section")} <= exact.keys():
        return False
    foreign -= {"title", "department", "term", "status"}
    own = {field.name for field in exact} & _ONLY_NATIVE
    sure = {name for name in own if guessed.get(FieldKey(name)) == exact[FieldKey(name)]} - {"room_type"}
    # An export to which someone has added a column of pins is still an export.
    return len(sure) >= len(foreign) if foreign else is_named or bool(own)
