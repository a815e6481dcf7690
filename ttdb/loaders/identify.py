"""Decides which table a sheet is."""

import re
from collections.abc import Sequence

from ttdb.loaders.columns.likeness.times import has_day_periods
from ttdb.loaders.columns.profile import joined
from ttdb.loaders.columns.vocabulary import CLOCK_FIELDS, COLUMNS, REQUIRED
from ttdb.loaders.files.sheets import Sheet
from ttdb.loaders.findings import Findings
from ttdb.loaders.kept import kept_mapping
from ttdb.loaders.layout import lay_out, signatures
from ttdb.loaders.mapping import LoadMapping
from ttdb.loaders.parsers.dates import DATE
from ttdb.loaders.parsers.hours import RANGE
from ttdb.loaders.parsers.values import fold
from ttdb.loaders.tables import InputTable
from ttdb.model.sources import KeptReading

_TABLE_NAMES = {fold(table): table for table in COLUMNS} | {"terms": "term", "enrolments": "enrollments"}
# Exports of classes go by these names too.
_LOOSE_NAMES = ("courses", "enrollments", "term", "rooms")
_WITH_TIMES = ("patterns", "preferences", "policies", "bookings", "exam_periods", "exam_rules")


def exact_name(sheet: Sheet) -> str:
    return next(filter(None, map(_table_called, sheet.names)), "")


def chosen_table(sheet: Sheet, mapping: LoadMapping) -> str | None:
    """The table that the mapping says it is, by its name or as messages call it. Empty: it is left out."""
    return next((mapping.sheets[key] for key in (sheet.source, *sheet.names) if key in mapping.sheets), None)


def _table_called(name: str) -> str:
    return next(filter(None, (_TABLE_NAMES.get(fold(name) + ending) for ending in ("", "s", "es"))), "")


def missing_fields(table: InputTable, by_values: bool = True) -> list[str]:
    """What the table needs and lacks. `by_values`: whether a column that only its values show will do."""
    groups = [group.split() for group in REQUIRED[table.name]]
    if table.name == "classes" and table.is_native:
        groups.append(["section"])
    found = _fields(table, by_values)
    return [group[0] for group in groups if found.isdisjoint(group)]


def _fields(table: InputTable, by_values: bool) -> set[str]:
    bases = table.recognition.bases
    return {name for (name, _), index in table.columns.items() if by_values or bases[index] != "values"}


def identify(
    sheet: Sheet, mapping: LoadMapping, findings: Findings, kept: Sequence[KeptReading]
) -> InputTable:
    """The sheet as its table or, marked as not recognised, as the one that it is most like."""
    name = exact_name(sheet)
    own = signatures(sheet) if kept else set()
    earlier = next((each for each in kept if each.signature in own), None)

    def read_as(table: str, is_named: bool) -> InputTable:
        before = kept_mapping(earlier).columns.get(table, {}) if earlier else {}
        return lay_out(sheet, table, is_named, mapping, findings, before)

    if chosen := chosen_table(sheet, mapping):
        return read_as(chosen, True)
    if name and name not in _LOOSE_NAMES:
        return read_as(name, True)
    if name == "rooms" and not _repeats_rooms(sheet, rooms := read_as(name, True)):
        return rooms
    # Our own name and headings leave no doubt, and trying the values as classes would take a second.
    is_undirected = name not in ("", "rooms") and not (earlier or mapping.columns)
    if is_undirected and _is_ours(named := read_as(name, True)):
        return named
    # A name such as `new_requests` is only a hint.
    words = [name] if name else re.split(r"[\W\d_]", " ".join(sheet.names))
    hints = set(map(_table_called, words))
    tables = {each: read_as(each, each in hints) for each in ((name, "classes") if name else COLUMNS)}
    # Only its name tells it from a list of rooms.
    tables.pop("exam_rooms", None)
    if (
        earlier
        and earlier.table in tables
        and not any(_mapped_columns(each, mapping) for each in tables.values())
    ):
        return tables[earlier.table]
    return _best(sheet, tables, hints, mapping)


def _is_ours(table: InputTable) -> bool:
    return table.is_native and len(table.columns) == len(table.headings) and not missing_fields(table)


def _best(sheet: Sheet, tables: dict[str, InputTable], hints: set[str], mapping: LoadMapping) -> InputTable:
    classes, name = tables["classes"], exact_name(sheet)
    is_schedule = _is_schedule(sheet, classes)

    def rank(table: InputTable) -> tuple[int, bool, bool, bool, int, bool, int]:
        if table is classes:
            is_likely = not missing_fields(table) and (
                is_schedule or "classes" in hints or _has_sections(table)
            )
        elif table.name in hints:
            is_likely = not missing_fields(table)
        else:
            is_likely = not missing_fields(table, by_values=table.name == "weeks") and _is_likely(
                sheet, table
            )
        is_whole = is_likely and _is_ours(table)
        # With no likely table, the nearest lets the error say which column is missing.
        is_named = not is_likely and table.name == name
        fields = _fields(table, by_values=table is classes and is_schedule) - {"feature"}
        mapped = _mapped_columns(table, mapping)
        return (
            mapped,
            is_likely,
            is_whole,
            is_named,
            len(fields),
            table.name in hints,
            -len(COLUMNS[table.name]),
        )

    best = max(tables.values(), key=rank)
    mapped, is_likely = rank(best)[:2]
    if best.name == "rooms":
        # A schedule must not pass for a list of rooms, whatever it is called.
        if is_schedule and (_repeats_rooms(sheet, best) or not (mapped or "rooms" in hints)):
            return classes
    elif is_schedule and not mapped and best.name not in (*_WITH_TIMES, *hints):
        return best if "student" in _fields(best, by_values=False) else classes
    if mapped or is_likely or best.name in hints or (best.name != "rooms" and len(_fields(best, False)) > 2):
        return best
    nearest = (
        best if _fields(best, by_values=False) and len(best.columns) >= len(classes.columns) else classes
    )
    nearest.recognition = nearest.recognition._replace(is_recognised=False)
    return nearest


def _mapped_columns(table: InputTable, mapping: LoadMapping) -> int:
    """How many columns the mapping names, if that is most of what it has for this table, and enough."""
    named = sum(table.recognition.bases[index] == "mapping" for index in table.columns.values())
    wanted = sum(map(bool, mapping.columns.get(table.name, {}).values()))
    return named if 2 * named > wanted and not missing_fields(table, by_values=False) else 0


def _is_schedule(sheet: Sheet, classes: InputTable) -> bool:
    has_days = classes.slots("schedule", "days", "monday", "dates", "start_date") or classes.has("start", 3)
    clocks = [index for (field, _), index in classes.columns.items() if field in CLOCK_FIELDS]
    columns, bases = sheet.columns(classes.header_row), classes.recognition.bases
    if classes.has("monday") and columns[classes.columns["monday", 1]].share(RANGE.search) > 0.5:
        return not missing_fields(classes)
    has_days = has_days or any(has_day_periods(columns[index]) for index in clocks)
    if not (clocks and (has_days or columns[clocks[0]].share(DATE.match) > 0.5)):
        return False
    # A few times in a corner of the sheet are a note, such as the opening hours.
    if any(bases[index] != "values" for index in clocks):
        return True
    # Small numbers beside days may be anything, unless the sheet also names its courses.
    is_plain = not classes.has("period") or not missing_fields(classes)
    return is_plain and any(columns[index].filled >= 0.2 for index in clocks)


def _has_sections(classes: InputTable) -> bool:
    of_students = any(fold(text) in ("student", "studentid") for text in classes.headings)
    telling = {"section", "class_id", "course_section", "days", "start", "times", "schedule"}
    found = _fields(classes, by_values=False) | ({"course_section"} & _fields(classes, by_values=True))
    return not (telling.isdisjoint(found) or of_students)


def _is_likely(sheet: Sheet, table: InputTable) -> bool:
    if table.name == "rooms" and table.has("capacity"):
        return table.is_native or not _repeats_rooms(sheet, table)
    return len(_fields(table, by_values=table.name == "weeks")) > max(1, len(table.headings) / 2)


def _repeats_rooms(sheet: Sheet, table: InputTable) -> bool:
    """Whether it has several rows for many of its rooms, as a list of rooms does not."""
    if not table.has("room"):
        return True
    columns = sheet.columns(table.header_row)
    place = (columns[table.columns[field, 1]] for field in ("building", "room") if table.has(field))
    rooms = list(filter(None, joined(*place)))
    return len(set(rooms)) < 0.7 * len(rooms) - 1 + (len(table.headings) > 2 * len(table.columns))
