"""What each room costs at each time, whatever the events do, and which rooms share a floor."""

import numpy as np

from ttdb.engine.classes.compiler.rooms import RoomIndex
from ttdb.engine.classes.compiler.times import TimeIndex
from ttdb.engine.classes.problem import FORBIDDEN
from ttdb.engine.runtime.arrays import Costs, Ints, costs, ints
from ttdb.model.keys import RoomKey
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance


class RoomTimeCosts:
    """The distinct rows of costs by time. Row 0 is free. Most events share their room's row."""

    def __init__(self, instance: Instance, times: TimeIndex, rooms: RoomIndex) -> None:
        self._instance, self._times, keys = instance, times, rooms.keys
        self._held_hours = rooms.held_hours()
        self._rows = {np.zeros(len(times.slots), np.int64).tobytes(): 0}
        self._closure_costs: dict[object, Costs] = {}
        self._usual = ints([0, *(self._row(key, None) for key in keys), *[0] * rooms.copy_count])
        self._numbers = {key: number for number, key in enumerate(keys, 1)}

    def rows_of(self, event: Event, rooms: Ints) -> Ints:
        """The row of each of these rooms for the event."""
        instance, rows = self._instance, self._usual[rooms]
        stays = {key for key in instance.domains.present_rooms(event) if instance.closures.of(key)}
        for key in sorted(stays | instance.unavailability.rooms_excusing(event)):
            if (is_room := rooms == self._numbers.get(key, -1)).any():
                rows[is_room] = self._row(key, event)
        return rows

    def table(self) -> Costs:
        return np.frombuffer(b"".join(self._rows), np.int64).copy()

    def _row(self, key: RoomKey, event: Event | None) -> int:
        instance, times = self._instance, self._times
        row = times.overlapping(instance.unavailability.room_hours(key, event)) * np.int64(FORBIDDEN)
        row += times.overlapping(self._held_hours.get(key, ())) * np.int64(FORBIDDEN)
        for preference in instance.preferences.of("room", str(key)):
            _, cost = instance.domains.preference_charge(preference, about_time=True)
            row += times.breaking(preference) * (FORBIDDEN if preference.is_hard else cost)
        if instance.closures.of(key):
            row += self._closures(key, bool(event and key in instance.domains.present_rooms(event)))
        return self._rows.setdefault(row.tobytes(), len(self._rows))

    def _closures(self, key: RoomKey, is_there: bool) -> Costs:
        closures = self._instance.closures
        # The rooms of a building are often shut together.
        alike = tuple((row.time, row.start_date, row.end_date) for row in closures.of(key)), is_there
        if alike not in self._closure_costs:
            price = {"": 0, "cost": self._instance.domains.closure_charge[1], "bar": FORBIDDEN}
            effects = (closures.effect(key, time, span, is_there) for time, span in self._times.examples)
            self._closure_costs[alike] = costs([0, *(price[effect] for effect in effects)])
        return self._closure_costs[alike]


def overlapping_rooms(instance: Instance, rooms: RoomIndex) -> list[dict[int, int]]:
    """By room number: the numbers of the rooms whose use takes it, itself first, with the set-up minutes."""
    overlapping = (instance.sharing.overlapping(key).items() for key in rooms.keys)
    real = [{}, *({rooms.number[other]: minutes for other, minutes in each} for each in overlapping)]
    return real + [{len(real) + copy: 0} for copy in range(rooms.copy_count)]
