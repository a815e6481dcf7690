"""Buildings and rooms, in one cell or two."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from ttdb.loaders.parsers.values import fold, shape_of
from ttdb.model.keys import RoomKey
from ttdb.model.term import Term

# The building of rooms that are given with none.
DEFAULT_BUILDING = "Campus"

_ROOM = r"(?:room|rm)\b\.?"
_NUMBER = r"[^\s,/]*\d[^\s,/]*"
_NAME = r"[^\W\d].*?"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?:{_ROOM} ?)?(?P<building>)(?P<room>\d[\d.-]*[a-z]?|[a-z]\d[\d.]*[a-z]?)",  # 101, B12
        rf"(?:[^\W\d]+ )?(?P<room>{_NUMBER}) \[(?P<building>{_NAME})\]",  # Aula 101 [Science Hall]
        r"(?P<building>[^/]+?) ?/ ?(?P<room>[^/]+)",  # SCI/101
        rf"(?:{_ROOM} ?)(?P<room>{_NUMBER})[ ,-]+(?P<building>.+)",  # Room 101, Science Hall
        rf"(?P<building>.+?)(?:[ ,-]+floor \w+)?[ ,-]+{_ROOM}[ :#]*(?P<room>\S.*)",  # Science Hall, Room 101
        rf"(?P<building>.+?)[ ,:#–-]*[ ,] ?(?!(?<=\d )\(\d+\)$)(?P<room>{_NUMBER})",  # Science Hall 101
        r"(?P<building>[^\W\d_]{2,})[-_:.]?(?P<room>\d\S*)",  # SCI101
        rf"(?P<building>\w+)[-_:](?P<room>{_NUMBER})",  # E2-101
        rf"(?P<room>\d\S*?|[a-z]-?\d\S*?)[ ,-]+(?P<building>{_NAME})",  # 101 Science Hall
        rf"(?P<building>{_NAME}),? (?P<room>{_NUMBER})(?: [-=–(].*)",  # Science Hall 101 - Wet Lab
        rf"(?P<building>{_NAME}),? (?P<room>{_NUMBER}.*)",  # Science Hall 101 A
    )
]
_ROOM_FIRST = re.compile(r"(?P<room>\S*\d[^\s,]*)[ ,]+(?P<building>[^\W\d].*)")
_BETWEEN_ROOMS = (r" ?[,+] ?| & | and ", " ?/ ?", " ")


@lru_cache(maxsize=2**14)
def split_place(text: str, room_first: bool = False) -> RoomKey | None:
    """The building and room in one cell, if a number or a mark shows where they part."""
    for form in [_ROOM_FIRST, *_FORMS] if room_first else _FORMS:
        if len(text) < 200 and (match := form.fullmatch(text)):
            return RoomKey(match["building"] or DEFAULT_BUILDING, match["room"])
    return None


def is_room_first(column: Iterable[str]) -> bool:
    """Whether a column has rooms before their buildings, as in `1020 QH2`."""
    ends = [(words[0], words[-1]) for text in set(column) if len(words := text.split()) > 1]
    first = sum(one[0].isdigit() and last[0].isalpha() and not re.search(r"\d\d", last) for one, last in ends)
    first += sum(bool(re.search(r"\d\d", one)) and last.isalpha() and one[0].isalpha() for one, last in ends)
    return 2 * first > len(ends)


class RoomLists:
    """Parts cells that name several rooms. The column's other cells show what one room looks like."""

    def __init__(self, column: Iterable[str]) -> None:
        self._alone = set(column)
        self._shapes = {shape_of(text) for text in self._alone}

    def split(self, text: str) -> list[str]:
        if len(re.findall(rf"\b{_ROOM} ?\d", text, re.IGNORECASE)) == 1:
            return [text]  # as in `Building 10, Room 12`
        for separator in _BETWEEN_ROOMS:
            pieces = re.split(separator, text)
            if len(pieces) < 2 or not all(re.search(r"\d", piece) for piece in pieces):
                continue
            # In `SCI 101 & 102`, the second room is in the first's building.
            building = re.sub(r"\d+[A-Za-z]?$", "", pieces[0])
            rooms = [building + piece if re.fullmatch(r"\d+[A-Za-z]?", piece) else piece for piece in pieces]
            is_list = separator == _BETWEEN_ROOMS[0]
            are_alike = len({shape_of(room).rstrip("a") for room in rooms}) == 1
            are_whole = building and all(piece.startswith(building) for piece in pieces)
            are_usual = (is_list or rooms == pieces) and all(shape_of(room) in self._shapes for room in rooms)
            # `130/132` may be one room's number, unless each is also used alone.
            if (
                self._alone.issuperset(rooms)
                or (are_usual and (is_list or are_alike))
                or (are_alike and (is_list or are_whole))
            ):
                return list(dict.fromkeys(rooms))
        return [text]


def _normalized_room(room: str) -> str:
    """A key that is equal for `306b` and `306 B`, but not for `027` and `27`, nor for `1.11` and `11.1`."""
    return re.sub(r"(?<!\d)[ -]|[ -](?!\d)", "", room.casefold())


class RoomResolver:
    """Gives each room one key, however it is spelt. `column`: cells with building and room in one."""

    def __init__(self, term: Term, column: Iterable[str] = (), room_first: bool | None = None) -> None:
        self._term, counts = term, Counter(column)
        self.room_first = is_room_first(counts) if room_first is None else room_first
        self._buildings: dict[str, str] = {}
        for text, _ in counts.most_common():
            if key := split_place(text, self.room_first):
                self._buildings.setdefault(fold(key.building), key.building)
        # A place such as `Gym` is a building of one room, and is not among these.
        self._divided = {
            *self._buildings,
            *(fold(key.building) for key in term.rooms if key.room != key.building),
        }
        self._buildings |= {
            fold(about.name): code for code, about in sorted(term.buildings.items()) if about.name
        }
        self._buildings |= {fold(code): code for code in sorted(term.buildings)}
        self._rooms = {(key.building, _normalized_room(key.room)): key for key in sorted(term.rooms)}
        self._whole = {_normalized_room(f"{key.building} {key.room}"): key for key in sorted(term.rooms)}
        # A number alone is enough for a listed room, if no other has it.
        listed = [key for key, room in term.rooms.items() if room.has_real_capacity]
        numbers = Counter(key.room for key in listed)
        self._whole |= {_normalized_room(key.room): key for key in listed if numbers[key.room] == 1}

    def _is_divided(self, text: str) -> bool:
        return not self._divided.isdisjoint((fold(text), fold(self._buildings.get(fold(text), text))))

    def listed(self, building: str, room: str) -> RoomKey | None:
        """The room that these cells name, if its size is known and so it is surely one."""
        code = self._buildings.get(fold(building), building)
        key = self._whole.get(_normalized_room(f"{code} {room}" if building and room else building or room))
        return key if key in self._term.rooms and self._term.rooms[key].has_real_capacity else None

    def building(self, text: str) -> str:
        return text if text in self._term.buildings else self._buildings.setdefault(fold(text) or text, text)

    def key(self, building: str, room: str) -> RoomKey:
        key = RoomKey(self.building(building), room)
        if key in self._term.rooms:
            return key
        return self._rooms.setdefault((key.building, _normalized_room(room)), key)

    def locate(self, building: str, room: str) -> RoomKey | None:
        """The room of another system's two cells, either of which may hold both parts."""
        if not (building and room):
            return self.parse(building or room)
        rest = room.removeprefix(building)
        repeats_building = len(building) > 1 and rest != room and re.match(r"[ _:/-]+\w|\d", rest)
        return self.key(
            building, rest.lstrip(" _:/-") if repeats_building and not building.isdigit() else room
        )

    def parse(self, text: str) -> RoomKey | None:
        """The room that one cell names, or None if it names only a building."""
        if known := self._whole.get(_normalized_room(text)):
            return known
        if RoomKey(text, text) in self._term.rooms:
            return RoomKey(text, text)
        for slash in re.finditer("/", text):
            if (key := RoomKey(text[: slash.start()], text[slash.end() :])) in self._term.rooms:
                return key
        if self._is_divided(text):
            return None
        if parts := split_place(text, self.room_first):
            return self.key(*parts)
        for space in re.finditer(" ", text) if self.room_first else ():
            if self._is_divided(text[space.end() :]):
                return self.key(text[space.end() :], text[: space.start()])
        for space in reversed(list(re.finditer(" ", text))):
            if self._is_divided(text[: space.start()]):
                return self.key(text[: space.start()], text[space.end() :])
        self._whole[_normalized_room(text)] = RoomKey(text, text)
        return RoomKey(text, text)
