"""Adds, changes and removes a row. What is done here outlasts loads, and is logged with who and when."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from ttdb.db import Database
from ttdb.loaders.typed_rows import read_typed, with_rooms_replaced
from ttdb.model.access import Actor
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.keys import RoomKey
from ttdb.model.plurals import counted, some
from ttdb.model.row_edits import RowEdit
from ttdb.model.term import Building, Term
from ttdb.services import permissions
from ttdb.services.base_version import collector_paused
from ttdb.services.dates.closures import close
from ttdb.services.dates.rooms import book, unbook
from ttdb.services.forms.catalog import FORMS, FormName, TableForm
from ttdb.services.forms.listing import find_row
from ttdb.services.forms.rows import LISTS, FormCells, FormRow, as_rows, dates_text, rows_of, window_text
from ttdb.services.today import today

_LONGEST_CELL = 5000


class RowOutcome(NamedTuple):
    # The id of the row that was stored, if one was.
    row: str
    message: str


@collector_paused()
def save_row(
    db: Database, code: str, actor: Actor, name: FormName, typed: Mapping[str, str], row: str = ""
) -> RowOutcome:
    """Adds a row, or puts it in place of `row`. A field that is left out is empty."""
    form = FORMS[name]
    _check_editable(db, code)
    cells = _cleaned(form, typed)
    # A booking is no revision, so it need not wait for a load.
    with nullcontext() if name == "bookings" and not row else db.lock_term(code, "edit in a form"):
        term = today(db, code)
        old = find_row(term, name, row) if row else None
        if name in ("bookings", "closures"):
            return _reserve(db, term, actor, form, cells, old)
        new, notes = _read(term, form, cells, old)
        for each in filter(None, (old, new)):
            permissions.require_row(actor, each.value)
        if old and old.id == new.id:
            return RowOutcome(row, "Nothing was changed.")
        if any(each.id == new.id for each in rows_of(term, name)):
            raise InputError(f"{code} has that {form.noun} already.")
        replace_rows(db, term, actor, [old] if old else [], [new])
    return RowOutcome(new.id, " ".join([f"The {form.noun} is saved.", *notes]))


@collector_paused()
def remove_row(db: Database, code: str, actor: Actor, name: FormName, row: str) -> RowOutcome:
    """A room that is in use stays, and is left to the next load again."""
    _check_editable(db, code)
    with db.lock_term(code, "edit in a form"):
        old = find_row(term := today(db, code), name, row)
        permissions.require_row(actor, old.value)
        if name == "rooms" and not old.value.local:
            raise InputError(f"{old.key} came from a load. Take it out of your list of rooms, or close it.")
        if name == "rooms" and _is_in_use(db, term, old.key):
            whole, text = db.read_term(code), f"{old.key} is in use, so it stays. Loads may change it again."
            whole.rooms[old.key] = replace(old.value, local=False)
            with db.transaction():
                db.write_term(whole)
                db.row_edits.add(code, [RowEdit(actor.name, datetime.now(UTC), text)])
            return RowOutcome("", text)
        if name == "bookings":
            with db.transaction():
                unbook(db, code, [old.key])
                _log(db, term, actor, [old], [])
        else:
            replace_rows(db, term, actor, [old], [])
    return RowOutcome("", f"The {FORMS[name].noun} is removed.")


def replace_rows(
    db: Database, term: Term, actor: Actor, old: Sequence[FormRow], new: Sequence[FormRow]
) -> None:
    """Stores rows of one form in place of others, as one revision. The caller holds the term's lock."""
    whole, table = db.read_term(term.code), FORMS[[*old, *new][0].form].table
    if table == "rooms":
        gone = {row.key for row in old}
        rooms = {key: room for key, room in whole.rooms.items() if key not in gone}
        for row in new:
            rooms[row.key] = row.value
            whole.buildings.setdefault(row.key.building, Building())
        whole = with_rooms_replaced(whole, rooms)
    else:
        gone = {row.value for row in old}
        kept = [value for value in getattr(whole, table) if value not in gone]
        setattr(whole, table, [*kept, *(row.value for row in new)])
    with db.transaction():
        db.write_term(whole)
        _log(db, term, actor, old, new)


def _log(db: Database, term: Term, actor: Actor, old: Sequence[FormRow], new: Sequence[FormRow]) -> None:
    def edit(verb: str, row: FormRow, made: str = "") -> RowEdit:
        text = f"{verb} a {FORMS[row.form].noun}: {row.text(term)}"
        is_withdrawn = row.form in LISTS and not row.value.local
        return RowEdit(actor.name, datetime.now(UTC), text, made, row.id if is_withdrawn else "")

    if len(old) == len(new) == 1:
        changed = edit("Changed", old[0], new[0].log_key)
        edits = [changed._replace(text=f"{changed.text}. It is now: {new[0].text(term)}")]
    else:
        edits = [*(edit("Removed", row) for row in old), *(edit("Added", row, row.log_key) for row in new)]
    db.row_edits.add(term.code, edits)


def _check_editable(db: Database, code: str) -> None:
    if today(db, code).competition:
        raise InputError(f"{code} is an ITC 2019 problem, whose data can't be edited.")


def _cleaned(form: TableForm, typed: Mapping[str, str]) -> FormCells:
    names = [field.name for field in form.fields]
    for name in typed.keys() - set(names):
        raise InputError(f"A {form.noun} has no field '{name}'. It has {', '.join(names)}.")
    cells = {}
    for field in form.fields:
        text = typed.get(field.name, "")
        lines = text.splitlines() if field.control == "lines" else [text]
        text = cells[field.name] = ";".join(filter(None, (" ".join(line.split()) for line in lines)))
        if len(text) > _LONGEST_CELL or not text.isprintable():
            raise InputError(f"{field.label}: give plain text, of up to {_LONGEST_CELL:,} characters.")
        is_required = field.is_required or (field.name == "who" and typed.get("kind") != "everyone")
        if is_required and not text:
            raise InputError(f"{field.label}: this must be given.")
    return cells


def _read(term: Term, form: TableForm, cells: FormCells, old: FormRow | None) -> tuple[FormRow, list[str]]:
    """The row as a load would read it, and that load's warnings."""
    if cells.get("numbers"):
        cells = cells | {"rule": f"{cells['rule']}({cells['numbers']})"}
    # A part's whole must be in the same table.
    beside = (
        [row.cells for row in rows_of(term, "rooms") if row.key != (old and old.key)]
        if cells.get("part_of")
        else []
    )
    beside = [
        row
        for row in beside
        if row["room"] != cells["room"] and row["building"].casefold() == cells["building"].casefold()
    ]
    read, findings = read_typed(term, form.table, [cells, *beside])
    labels = {field.name: field.label for field in form.fields}
    wrong = [f"{labels.get(column, column)}: {complaint}" for column, complaint in findings.complaints]
    for code in read.departments.keys() - term.departments.keys():
        wrong.append(
            f"{labels['department']}: '{code}' is not a department.{did_you_mean(code, term.departments)}"
        )
    if wrong:
        raise InputError("\n".join(wrong).replace("Mend it, or load the table that has it.", "").strip())
    held = getattr(read, form.table)
    if form.name != "rooms":
        # A room's "never" on some dates is a closure, and is listed with those.
        name: FormName = "closures" if rows_of(read, "closures") and form.name == "wishes" else form.name
        notes = ["It is listed under Closures."] if name != form.name else []
        # Only the term with its students knows the groups.
        notes += [f"{each}." for each in findings.warnings if form.name != "wishes"]
        return as_rows(term, name, [replace(held[0], local=True)])[0], notes
    key, room = next(iter(held.items()))
    if old and key != old.key:
        raise InputError(f"{old.key} can't be renamed, since classes know it by its name. Add another room.")
    if not old and key in term.rooms:
        raise InputError(f"{term.code} has {key} already. Change it in the list.")
    if old:
        # A guess that was left as it was is still a guess.
        room = replace(
            room,
            capacity_inferred=old.value.capacity_inferred and room.capacity == old.value.capacity,
            type_inferred=old.value.type_inferred and room.type == old.value.type,
        )
    notes = [] if key.building in term.buildings else [f"{key.building} is a new building."]
    return as_rows(term, "rooms", {key: replace(room, local=True)})[0], notes


def _reserve(
    db: Database, term: Term, actor: Actor, form: TableForm, cells: FormCells, old: FormRow | None
) -> RowOutcome:
    """Books or closes a room, by the services that say what is in the way."""
    permissions.require(actor, "manage")
    code, on = term.code, dates_text(cells)
    with db.transaction():
        if old and form.name == "bookings":
            unbook(db, code, [old.key])
        elif old:
            whole = db.read_term(code)
            db.write_term(replace(whole, preferences=[row for row in whole.preferences if row != old.value]))
        before = {row.id for row in rows_of(db.read_without_students(code) if old else term, form.name)}
        if form.name == "bookings":
            booked = book(db, code, cells["room"], on, window_text(cells), cells["title"])
            said = [f"{booked.series.room} is booked on {counted(len(booked.series.dates), 'date')}."]
            said += booked.warnings
            new = as_rows(term, "bookings", {booked.series.code: db.read_bookings(code)[booked.series.code]})
        else:
            report = close(db, code, [cells["room"]], on, window_text(cells) or None)
            said = [f"{report.closures[0].room} is closed.", *report.warnings]
            if report.affected:
                said.append(f"A repair finds other rooms for {some(report.affected)}.")
            new = [row for row in rows_of(db.read_without_students(code), "closures") if row.id not in before]
        if not new:
            raise InputError(f"{code} has that {form.noun} already.")
        _log(db, term, actor, [old] if old else [], new)
    return RowOutcome(new[0].id, " ".join(said))


def _is_in_use(db: Database, term: Term, key: RoomKey) -> bool:
    whole = db.read_term(term.code)
    placed = db.read_schedule(term.code).placements.values() if db.versions(term.code) else ()
    named = {
        *(meeting.room for meeting in whole.meetings.values()),
        *(booking.room for booking in whole.bookings.values()),
        *(pin.room for pin in whole.pins.values()),
        *(place.room for place in placed),
        *(option.room for meeting in whole.meetings.values() for option in meeting.room_options),
        *(other._replace(room=room.part_of) for other, room in whole.rooms.items()),
        *(RoomKey(each.building, each.room) for each in whole.preferences),
        *(room for rule in whole.exam_rules for room in rule.rooms),
        *whole.exam_rooms,
    }
    return key in named or any(each.kind == "room" and each.who == str(key) for each in whole.preferences)
