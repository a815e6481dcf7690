"""The forms for a term's data, free rooms, and a professor's availability."""

from typing import Annotated

from fastapi import Query
from pydantic import BaseModel, ConfigDict, Field

from ttdb.model.lists import DataList
from ttdb.services.browsing.history import standing
from ttdb.services.forms import availability, editing, free_rooms, listing
from ttdb.services.forms.availability import GridLevel
from ttdb.services.forms.catalog import FORMS, FormName
from ttdb.services.today import today
from ttdb.web.routing import Routes, Visit

routes = Routes("Forms")


class TypedRow(BaseModel):
    """Each further key is a field of the form. A list stands for its items run together, as days do."""

    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)
    __pydantic_extra__: dict[str, str | list[str]]

    term: str
    row: str = Field(default="", description="The row to replace. If it has changed, the answer is 409.")

    def cells(self) -> dict[str, str]:
        extra = self.__pydantic_extra__.items()
        return {
            name: ("" if name == "days" else ";").join(v) if isinstance(v, list) else v for name, v in extra
        }


class TypedTableRow(TypedRow):
    table: FormName


class ChosenRow(BaseModel):
    term: str
    row: str


class ChosenTableRow(ChosenRow):
    table: FormName


class MarkedGrid(BaseModel):
    term: str
    professor: str
    marks: dict[str, GridLevel] = Field(description="By half hour, such as `M 09:30`. The others are free.")
    seen: str | None = Field(default=None, description="As last read. If it has changed, the answer is 409.")


def _declare_list(name: FormName) -> None:
    def beside(visit: Visit, term: str) -> dict[str, object]:
        return {"form": FORMS[name], "is_stale": standing(visit.db, term).is_stale}

    @routes.listing(f"/data/{name}", "manage", "rows.html", beside=beside)
    def rows(visit: Visit, term: str) -> DataList:
        """The rows of today's data. Each has the `row` by which it is changed or removed."""
        return listing.list_rows(visit.db, term, name)


for _name in FORMS:
    _declare_list(_name)


@routes.page("/data/form", "manage", "row_form.html")
def form(visit: Visit, term: str, table: FormName, row: str = "") -> listing.FilledForm:
    """A form's fields, with a row's cells if one is named."""
    return listing.filled_form(visit.db, term, table, row)


@routes.action("/data/save", "manage")
def save(visit: Visit, typed: TypedTableRow) -> dict[str, str]:
    """Adds or changes a row. It is checked as a load would check it, and outlasts loads."""
    return editing.save_row(
        visit.db, typed.term, visit.actor, typed.table, typed.cells(), typed.row
    )._asdict()


@routes.action("/data/remove", "manage")
def remove(visit: Visit, chosen: ChosenTableRow) -> dict[str, str]:
    """Removes a row. Later loads leave it out."""
    return editing.remove_row(visit.db, chosen.term, visit.actor, chosen.table, chosen.row)._asdict()


def _offered(visit: Visit, term: str, **_: object) -> dict[str, object]:
    return {"offered": listing.suggestions(today(visit.db, term))}


@routes.listing("/free", "view", "free.html", beside=_offered)
def free(
    visit: Visit,
    term: str,
    start_date: str = "",
    end_date: str = "",
    days: Annotated[str, Query(description="Letters of MTWRFSU.")] = "",
    start: str = "",
    end: str = "",
    seats: Annotated[str, Query(pattern=r"^\d{0,7}$")] = "",
    building: str = "",
    room_type: str = "",
    feature: str = "",
) -> DataList:
    """The rooms that suit and are free on every date, smallest first. With no date, none."""
    when = {"start_date": start_date, "end_date": end_date, "days": days, "start": start, "end": end}
    needs = free_rooms.RoomNeeds(int(seats or 0), building, room_type, feature)
    return free_rooms.list_free_rooms(visit.db, term, when, needs)


@routes.page("/availability", "state_wishes", "availability.html")
def grid(visit: Visit, term: str, professor: str = "") -> dict[str, object]:
    """A professor's grid, by default one's own. A scheduler who names none is given the professors."""
    code = professor or visit.actor.professor
    if not code:
        return {"grid": None, "professors": listing.suggestions(today(visit.db, term))["professor"]}
    return {"grid": availability.availability(visit.db, term, visit.actor, code), "professors": {}}


@routes.action("/availability", "state_wishes")
def mark(visit: Visit, marked: MarkedGrid) -> dict[str, str]:
    """Replaces a professor's grid."""
    where = visit.db, marked.term, visit.actor, marked.professor
    return {"message": availability.set_availability(*where, marked.marks, marked.seen)}


@routes.action("/availability/save", "state_wishes")
def save_wish(visit: Visit, typed: TypedRow) -> dict[str, str]:
    """Adds or changes a wish. A professor may do so only for their own."""
    return editing.save_row(visit.db, typed.term, visit.actor, "wishes", typed.cells(), typed.row)._asdict()


@routes.action("/availability/remove", "state_wishes")
def remove_wish(visit: Visit, chosen: ChosenRow) -> dict[str, str]:
    return editing.remove_row(visit.db, chosen.term, visit.actor, "wishes", chosen.row)._asdict()
