"""Makes a meeting of a record, with what its row asks for: a pattern, features, rooms and a pin."""

from collections.abc import Callable
from contextlib import suppress

from ttdb.loaders.classes.records import MeetingRecord
from ttdb.loaders.classes.weeks import term_weeks
from ttdb.loaders.context import Codes, LoadContext
from ttdb.loaders.findings import quoted
from ttdb.loaders.parsers.places import RoomResolver
from ttdb.loaders.parsers.values import is_missing, one_of, parse_count, parse_list, parse_mark
from ttdb.loaders.parsers.weeks import parse_meeting_weeks
from ttdb.loaders.tables import InputRow
from ttdb.model.grids import standard_grid
from ttdb.model.term import Meeting, PinKind, RoomOption

_parse_pin: Callable[[str], PinKind] = one_of(
    "time", "room", "both", also={"": "", "no": "", "n": "", "false": "", "none": ""}
)


def _pin(record: MeetingRecord) -> PinKind:
    """What a row pins. An export may have a yes or no for it, which locks only what the meeting has."""
    row = record.row
    is_flag = not row.table.is_native and _is_yes(row.text("pin"))
    pin = (
        ""
        if is_flag or (not row.table.is_native and is_missing(row.text("pin")))
        else row.get("pin", _parse_pin)
    )
    time = pin in ("time", "both") or (record.time and row.get("time_locked", parse_mark))
    room = pin in ("room", "both") or (record.room and (is_flag or row.get("room_locked", parse_mark)))
    return "both" if time and room else "time" if time else "room" if room else ""


def _is_yes(text: str) -> bool:
    with suppress(ValueError):
        return parse_mark(text)
    return False


class MeetingBuilder:
    def __init__(self, load: LoadContext) -> None:
        self._load, term = load, load.term
        self._places, self._patterns = RoomResolver(term), Codes(term.patterns)
        self._features = Codes({feature for room in term.rooms.values() for feature in room.features})

    def meeting(self, record: MeetingRecord, cross_list: str) -> Meeting:
        row = record.row
        return Meeting(
            professors=record.professors,
            cross_list=cross_list,
            pattern=self._pattern(row),
            room_type=record.room_type,
            features=frozenset(map(self._features.adopt, parse_list(row.text("features")))),
            start_date=record.start_date,
            end_date=record.end_date,
            time=record.time,
            room=record.room,
            pin=_pin(record),
            weeks=self._weeks(record),
            room_options=self._room_options(row),
        )

    def _weeks(self, record: MeetingRecord) -> int:
        """The weeks of a meeting that has a pattern and no time yet."""
        if record.time or not record.row.text("pattern"):
            return 0
        return term_weeks(self._load.term, record, record.row.get("weeks", parse_meeting_weeks) or 0)

    def _pattern(self, row: InputRow) -> str:
        name, patterns = row.text("pattern"), self._load.term.patterns
        if not name or standard_grid(name) or self._patterns.find(name):
            return self._patterns.find(name) or name
        if row.table.is_native or patterns:
            row.unknown("pattern", name, "in the table of patterns, nor a shape such as 3x50", patterns)
        else:
            row.warn("patterns that no table defines were left out", name)
        return ""

    def _room_options(self, row: InputRow) -> tuple[RoomOption, ...]:
        penalties = {}
        for item in parse_list(row.text("rooms")):
            name, _, penalty = map(str.strip, item.rpartition("=") if "=" in item else (item, "", ""))
            if name and (key := self._places.parse(name)):
                number = row.get("rooms", parse_count, text=penalty)
                penalties[self._load.room(row, key)] = number or 0
            else:
                row.error("rooms", f"{quoted(item)} is not a room. Write BUILDING/ROOM or BUILDING/ROOM=2.")
        return tuple(RoomOption(*option) for option in penalties.items())
