"""The free rooms, as a list."""

from typing import NamedTuple

from ttdb.db import Database
from ttdb.model.lists import DataList, ListValue
from ttdb.model.times import clock, date_list
from ttdb.services.context import check_term
from ttdb.services.dates.rooms import find_free_rooms
from ttdb.services.forms.rows import FormCells, dates_text, window_text

_TITLE, _COLUMNS = "Find a free room", ["room", "seats", "type", "features", "kept_for"]


class RoomNeeds(NamedTuple):
    seats: int = 0
    building: str = ""
    room_type: str = ""
    feature: str = ""


def list_free_rooms(db: Database, code: str, when: FormCells, needs: RoomNeeds) -> DataList:
    """`when` has a booking's dates, days and hours."""
    check_term(db, code)
    if not when.get("start_date"):
        about = "A room is free if no class, exam, booking or closure has it on any of the dates."
        return DataList(_TITLE, _COLUMNS, [], about, "Say when you need a room.")
    query, rooms = find_free_rooms(
        db,
        code,
        dates_text(when),
        window_text(when) or "00:00-24:00",
        seats=needs.seats,
        features=[needs.feature] if needs.feature else [],
        room_type=needs.room_type,
        building=needs.building,
    )
    rows: list[dict[str, ListValue]] = [
        {
            "room": str(key),
            "seats": room.capacity,
            "type": room.type,
            "features": "; ".join(sorted(room.features)),
            "kept_for": room.department,
        }
        for key, room in rooms.items()
    ]
    about = (
        f"Free from {clock(query.start)} to {clock(query.end)} on {date_list(query.dates)}, smallest first."
    )
    return DataList(
        _TITLE, _COLUMNS, rows, about, "No such room is free then. Try other hours, or ask for less."
    )
