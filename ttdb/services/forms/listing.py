"""The rows of a form as a list, and what its page needs. All of it is today's data, whatever the version."""

from dataclasses import dataclass

from ttdb.db import Database
from ttdb.model.errors import BusyError
from ttdb.model.lists import DataList, ListValue
from ttdb.model.term import Term
from ttdb.services.browsing.history import moment
from ttdb.services.forms.catalog import FORMS, FormName, TableForm
from ttdb.services.forms.rows import FormCells, FormRow, rows_of
from ttdb.services.today import today


@dataclass(frozen=True, slots=True)
class FilledForm:
    form: TableForm
    # Empty for a new row.
    row: str
    cells: FormCells
    suggestions: dict[str, dict[str, str]]


def list_rows(db: Database, code: str, name: FormName, chosen: list[FormRow] | None = None) -> DataList:
    """Each row, with who made it and when. Its `row` is what changes or removes it."""
    term, form = today(db, code), FORMS[name]
    made = {edit.made: edit for edit in db.row_edits.of_term(code)}
    rows: list[dict[str, ListValue]] = []
    for row in rows_of(term, name) if chosen is None else chosen:
        edit = made.get(row.log_key) if row.value.local else None
        by = edit.author if edit else "the office" if row.value.local else "a load"
        about = {"by": by, "when": edit and moment(edit.made_at), "row": row.id}
        rows.append({**row.words(term), **about, "origin": "ttdb" if row.value.local else "load"})
    # Newest first, so that what was just saved is in sight.
    rows.sort(key=lambda row: str(row["when"] or ""), reverse=True)
    columns = [column for column in next(iter(rows), ()) if column not in ("row", "origin")]
    return DataList(name.capitalize(), columns, rows, form.about, f"{code} has no {name} yet.")


def filled_form(db: Database, code: str, name: FormName, row: str = "") -> FilledForm:
    term, form = today(db, code), FORMS[name]
    wanted = {field.codes for field in form.fields}
    offered = {kind: codes for kind, codes in suggestions(term).items() if kind in wanted or "kind" in wanted}
    return FilledForm(form, row, find_row(term, name, row).cells if row else {}, offered)


def find_row(term: Term, name: FormName, row_id: str) -> FormRow:
    for row in rows_of(term, name):
        if row.id == row_id:
            return row
    raise BusyError(f"Someone has changed or removed that {FORMS[name].noun} meanwhile. Open the list again.")


def suggestions(term: Term) -> dict[str, dict[str, str]]:
    """The codes that a field may offer, each with its name."""
    rooms = sorted(term.rooms.items())
    return {
        "building": {code: each.name for code, each in sorted(term.buildings.items())},
        "room": {str(key): f"{room.capacity:,} seats" if room.capacity else "" for key, room in rooms},
        "room_type": dict.fromkeys(sorted({room.type for _, room in rooms} - {""}), ""),
        "feature": dict.fromkeys(sorted({each for _, room in rooms for each in room.features}), ""),
        "department": {code: each.name for code, each in sorted(term.departments.items())},
        "professor": {code: each.name for code, each in sorted(term.professors.items())},
        "course": {code: each.title for code, each in sorted(term.courses.items())},
        "class": dict.fromkeys(map(str, sorted(term.sections)), ""),
    }
