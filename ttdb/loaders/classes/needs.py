"""Makes a meeting of a listing, with what its row asks for: a pattern, features, rooms and a pin."""

from collections.abc import Callable

from ttdb.loaders.classes.listings import Listing
from ttdb.loaders.draft import Codes, Draft
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.places import Places
from ttdb.loaders.parsers.values import one_of, parse_count, parse_list
from ttdb.loaders.tables import Row
from ttdb.model.grids import standard_grid
from ttdb.model.term import Meeting, PinKind, RoomOption

_parse_pin: Callable[[str], PinKind] = one_of("time", "room", "both", also={"": "", "no": "", "none": ""})


class MeetingMaker:
    def __init__(self, draft: Draft) -> None:
        self._draft, term = draft, draft.term
        self._places, self._patterns = Places(term), Codes(term.patterns)
        self._features = Codes({feature for room in term.rooms.values() for feature in room.features})

    def meeting(self, listing: Listing, cross_list: str) -> Meeting:
        row = listing.row
        return Meeting(
            professors=listing.professors,
            cross_list=cross_list,
            pattern=self._pattern(row),
            room_type=listing.room_type,
            features=frozenset(map(self._features.adopt, parse_list(row.text("features")))),
            start_date=listing.start_date,
            end_date=listing.end_date,
            time=listing.time,
            room=listing.room,
            pin=row.get("pin", _parse_pin) or "",
            room_options=self._room_options(row),
        )

    def _pattern(self, row: Row) -> str:
        name, patterns = row.text("pattern"), self._draft.term.patterns
        if not name or standard_grid(name) or self._patterns.find(name):
            return self._patterns.find(name) or name
        if row.table.is_ours or patterns:
            row.unknown("pattern", name, "in the table of patterns, nor a shape such as 3x50", patterns)
        else:
            self._draft.findings.warn(
                f"{row.table.source}: patterns that no table defines were left out", name
            )
        return ""

    def _room_options(self, row: Row) -> tuple[RoomOption, ...]:
        penalties = {}
        for item in parse_list(row.text("rooms")):
            name, _, penalty = map(str.strip, item.rpartition("=") if "=" in item else (item, "", ""))
            if name and (key := self._places.parse(name)):
                number = row.get("rooms", parse_count, text=penalty)
                penalties[self._draft.room(row, key)] = number or 0
            else:
                row.error("rooms", f"{quoted(item)} is not a room. Write BUILDING/ROOM or BUILDING/ROOM=2.")
        return tuple(RoomOption(*option) for option in penalties.items())
