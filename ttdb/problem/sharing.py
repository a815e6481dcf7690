"""Which rooms share a floor, and how long a room is kept free between two uses."""

from collections.abc import Mapping

from ttdb.model.keys import RoomKey
from ttdb.model.term import Room


class RoomSharing:
    """A room is never in use with its parts, their parts, or what it is part of. Two parts of it may be."""

    def __init__(self, rooms: Mapping[RoomKey, Room]) -> None:
        self._overlapping = {key: {key: room.setup_minutes} for key, room in rooms.items()}
        for key in sorted(key for key, room in rooms.items() if room.part_of):
            whole = RoomKey(key.building, rooms[key].part_of)
            while whole in rooms and whole not in self._overlapping[key]:
                minutes = max(rooms[key].setup_minutes, rooms[whole].setup_minutes)
                self._overlapping[key][whole] = self._overlapping[whole][key] = minutes
                whole = RoomKey(key.building, rooms[whole].part_of)

    def overlapping(self, room: RoomKey) -> Mapping[RoomKey, int]:
        """The rooms whose use takes this one, itself first, each with the minutes kept free between uses."""
        return self._overlapping.get(room) or {room: 0}
