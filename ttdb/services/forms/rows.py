"""A term's rows as the cells of a form, and as words."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ttdb.db import Database
from ttdb.exporters.term_tables import term_tables
from ttdb.model.plurals import some
from ttdb.model.term import Term
from ttdb.problem.preferences import is_closure
from ttdb.services.forms.catalog import FORMS, LEVELS, RULES, FormName

FormCells = dict[str, str]
# The tables whose rows have no key, so that a load can't tell a changed row from another.
LISTS: tuple[FormName, ...] = ("wishes", "closures", "rules", "policies")


@dataclass(frozen=True, slots=True)
class FormRow:
    form: FormName
    # Those that are not empty.
    cells: FormCells
    # What the term holds, and for a room or a booking its key there.
    value: Any
    key: Any = None

    @property
    def id(self) -> str:
        """A hash of its cells, so that a row which someone has changed meanwhile is no longer found."""
        return hashlib.sha256(json.dumps([self.form, self.cells], sort_keys=True).encode()).hexdigest()[:16]

    @property
    def log_key(self) -> str:
        """What the log knows it by. A load may fill a room's empty cells, so a room goes by its name."""
        return str(self.key) if self.form == "rooms" else self.id

    def words(self, term: Term) -> dict[str, str | int | None]:
        """Its columns in a list."""
        get = self.cells.get
        time, room = window_text(self.cells), "/".join(filter(None, (get("building"), get("room"))))
        first, last = get("start_date", ""), get("end_date", "")
        dates = first if first == last else " ".join(filter(None, (first, last and f"until {last}")))
        if self.form == "rooms":
            about = {"type": get("type"), "features": get("features"), "kept_for": get("department")}
            return {"room": room, "seats": self.value.capacity, **about}
        if self.form == "wishes":
            professor = term.professors.get(self.value.who) if self.value.kind == "professor" else None
            who = (professor and professor.name) or self.value.who
            place = " ".join(filter(None, (room, get("room_type"))))
            level = LEVELS[self.value.level]
            return {
                "whose": get("kind"),
                "who": who,
                "wish": level,
                "time": time,
                "place": place,
                "dates": dates,
            }
        if self.form == "rules":
            rule = RULES[self.value.kind]
            for letter, number in zip("NM", self.value.arguments, strict=False):
                rule = " ".join(str(number) if word == letter else word for word in rule.split())
            weight = self.value.weight
            return {
                "rule": rule,
                "classes": some(self.value.classes, 12),
                "weight": "required" if weight is None else weight,
            }
        if self.form == "policies":
            owner = get("department", "each")
            return {"policy": get("policy"), "department": owner, "time": time, "at_most": get("max_share")}
        use: dict[str, str | int | None] = {"room": room, "dates": dates, "time": time}
        return {"for": get("title"), **use} if self.form == "bookings" else use

    def text(self, term: Term) -> str:
        return ", ".join(str(value) for value in self.words(term).values() if value not in (None, ""))


def rows_of(term: Term, name: FormName) -> list[FormRow]:
    held = getattr(term, FORMS[name].table)
    if isinstance(held, dict):
        return as_rows(term, name, held)
    if name in ("wishes", "closures"):
        held = [row for row in held if is_closure(term, row) == (name == "closures")]
    return as_rows(term, name, held)


def as_rows(term: Term, name: FormName, held: Any) -> list[FormRow]:
    """Rows of the form's table: a dict of rooms or bookings, or else a list."""
    table, bare = FORMS[name].table, Term(term.code, term.start_date, term.end_date, sections=term.sections)
    if table == "preferences":
        # One that waits for a cancelled class is not exported.
        classes = set(map(str, term.sections))
        held = [row for row in held if row.kind != "class" or row.who in classes]
    written = term_tables(replace(bare, **{table: held}))[table]
    items: Iterable[Any] = sorted(held.items()) if isinstance(held, dict) else ((None, row) for row in held)
    return [
        FormRow(name, _cells(name, zip(written.header, cells, strict=True)), value, key)
        for (key, value), cells in zip(items, written.rows, strict=True)
    ]


def _cells(name: FormName, written: Iterable[tuple[str, Any]]) -> FormCells:
    cells = {column: str(value) for column, value in written if value not in (None, "")}
    # These are what a load takes an empty cell for, and a browser's clock has no 24:00.
    blanks = {"days": "MTWRFSU"} | ({} if name == "bookings" else {"start": "00:00", "end": "24:00"})
    cells = {column: value for column, value in cells.items() if blanks.get(column) != value}
    if name == "rules":
        cells["rule"], _, cells["numbers"] = cells["rule"].removesuffix(")").partition("(")
    elif name == "policies":
        cells["max_share"] = f"{float(cells['max_share']) * 100:.10g}%"
    elif name == "closures":
        cells["room"] = cells.pop("who")
    elif name == "bookings":
        cells["room"] = f"{cells.pop('building')}/{cells['room']}"
    return cells


def dates_text(cells: FormCells) -> str:
    """A date or a range, as a command takes it."""
    return "..".join(filter(None, (cells["start_date"], cells["end_date"])))


def window_text(cells: FormCells) -> str:
    """Days and hours, as a command takes them."""
    start, end, weeks = (cells.get(name) for name in ("start", "end", "weeks"))
    hours = f"{start or '00:00'}-{end or '24:00'}" if start or end or weeks else ""
    return " ".join(filter(None, (cells.get("days"), hours, weeks and f"weeks {weeks.replace(';', ',')}")))


def leave_out_withdrawn(db: Database, stored: Term, loaded: Term) -> list[str]:
    """Takes out of a load the rows that were changed or removed in a form. Gives a warning of them."""
    withdrawn, left_out = {edit.withdrawn for edit in db.row_edits.of_term(stored.code)} - {""}, []
    for name in LISTS if withdrawn else ():
        # One that the term has again was brought back on purpose.
        gone = withdrawn - {row.id for row in rows_of(stored, name)}
        for row in (row for row in rows_of(loaded, name) if row.id in gone):
            getattr(loaded, FORMS[name].table).remove(row.value)
            left_out.append(f"'{row.text(loaded)}'")
    return [f"Rows that were changed or removed in ttdb were left out: {some(left_out)}"] if left_out else []
