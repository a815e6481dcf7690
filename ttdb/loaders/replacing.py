"""What becomes of a stored table's rows when a load brings the table anew."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any

from ttdb.loaders.context import LoadContext
from ttdb.model.identity import Matching, match_classes
from ttdb.model.keys import MeetingKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.term import Pin, Term

# The fields of a Term that a table fills, where they are not just the one of its own name.
_FIELDS = {"term": (), "holidays": ("holidays", "day_swaps"), "classes": ("sections", "meetings")}
WAITING_PINS = "Pinned classes are cancelled. Each has its pin again if it is reinstated"


def fields_of(table: str) -> tuple[str, ...]:
    return _FIELDS.get(table, (table,))


def replace_table(load: LoadContext, table: str, read: Callable[[LoadContext], None]) -> None:
    """Reads a table in place of the stored one. Rows made in ttdb stay, and when adding all the others do."""
    add = load.is_adding
    if table == "classes":
        _replace_classes(load, read, add)
        return
    before = {name: copy(getattr(load.term, name)) for name in fields_of(table)}
    # The stored rooms first lend the new ones their spelling.
    for name in before.keys() - {"rooms"}:
        getattr(load.term, name).clear()
    read(load)
    tables = (getattr(load.term, name) for name in before if add)
    given = {key for rows in tables if isinstance(rows, dict) for key in rows}
    for name, old in before.items():
        rows = getattr(load.term, name)
        if isinstance(old, dict):
            rows.update(
                {key: row for key, row in old.items() if _is_local(row) or (add and key not in given)}
            )
            continue
        new = set(rows)
        left = [row for row in old if replace(row, local=False) not in new]
        # Added rows come after the others, so that loading them again changes nothing.
        rows[:] = dict.fromkeys([*old, *rows]) if add else [*rows, *filter(_is_local, left)]
        for row in (row for row in left if not (add or row.local)):
            load.findings.warn(
                f"The table of {name} took the place of the stored one. To keep the stored rows too, load "
                "them again with --add. These were retired",
                _described(row),
            )


def _is_local(row: Any) -> bool:
    return bool(getattr(row, "local", False))


def _described(row: Any) -> str:
    if isinstance(row, Preference):
        place = "/".join(filter(None, (row.building, row.room)))
        return " ".join(
            map(str, filter(None, (row.kind, row.who, row.level, row.time, place, row.room_type)))
        )
    if isinstance(row, Rule):
        return f"{row} for {' + '.join(map(str, row.classes))}"
    return str(row.name)


def _replace_classes(load: LoadContext, read: Callable[[LoadContext], None], add: bool) -> None:
    term, stored = load.term, load.stored
    # A few more classes are no ground for other dates.
    load.has_dates |= add and bool(stored.sections)
    read(load)
    if add:
        replaced = match_classes(stored, term).sections.keys() | term.sections.keys()
        term.sections |= {key: each for key, each in stored.sections.items() if key not in replaced}
        term.meetings |= {
            key: each for key, each in stored.meetings.items() if key.section_key not in replaced
        }
    if stored.sections:
        matching = match_classes(stored, term)
        _follow_pins(load, matching)
        if renumbered := matching.renumbered:
            _follow_renumbering(term, matching)
            for key, section in term.sections.items() if add else ():
                parent = renumbered.get(key._replace(section=section.parent))
                if parent and section is stored.sections.get(key):
                    term.sections[key] = replace(section, parent=parent.section)


def _follow_pins(load: LoadContext, matching: Matching) -> None:
    term, warn, continued = load.term, load.findings.warn, set(matching.meetings.values())
    pins: dict[MeetingKey, Pin] = {}
    for key, pin in term.pins.items():
        was_there = key in load.stored.meetings
        if key in matching.meetings:
            pins[matching.meetings[key]] = pin
        elif key in continued or (was_there and key in term.meetings):
            warn("The pins of meetings that are gone were retired", key)
        else:
            pins[key] = pin
            if was_there and key.section_key not in term.sections:
                warn(WAITING_PINS, key)
    term.pins = pins


def _follow_renumbering(term: Term, matching: Matching) -> None:
    """Makes enrollments, preferences, acceptances, exams and rules name sections by their new codes."""
    moved = matching.renumbered
    # Cancelled sections whose codes others have taken.
    lost = set(moved.values()) - matching.sections.keys()
    names, lost_names = {str(old): str(new) for old, new in moved.items()}, set(map(str, lost))
    term.enrollments = matching.seats(term.enrollments)
    term.preferences = [
        replace(each, who=names.get(each.who, each.who)) if each.kind == "class" else each
        for each in term.preferences
        if each.kind != "class" or each.who not in lost_names
    ]
    term.acceptances = [
        each._replace(places=tuple(sorted((matching.meetings.get(key, key), at) for key, at in each.places)))
        for each in term.acceptances
    ]
    term.exams = {
        code: exam._replace(classes=tuple(names.get(name, name) for name in exam.classes))
        for code, exam in term.exams.items()
    }
    term.exam_rules = [
        replace(
            rule, exams=tuple(name if name in term.exams else names.get(name, name) for name in rule.exams)
        )
        for rule in term.exam_rules
    ]
    term.rules = [
        replace(rule, classes=tuple(moved.get(key, key) for key in rule.classes if key not in lost))
        for rule in term.rules
    ]
