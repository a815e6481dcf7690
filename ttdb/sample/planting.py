"""Finds the legal schedule on which a generated campus is planted."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from random import Random

from ttdb.model.errors import InputError
from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Placement
from ttdb.model.term import Term, TimeOption
from ttdb.sample.campus import home, seats, walk
from ttdb.sample.week import LUNCH, half_hours

HeldTogether = tuple[MeetingKey, ...]
_ROOMS_COMPARED = 24


def plant(term: Term, random: Random) -> dict[MeetingKey, Placement]:
    """Places every class, largest first. One that fits nowhere gets another pattern in the term itself."""
    planter = _Planter(term, random)
    events = term.events()
    random.shuffle(events)
    # Single hours come last, since they fit the gaps that the others leave.
    events.sort(key=lambda event: (term.meetings[event[0]].pattern == "1x50", -seats(term, event)))
    return {key: placement for event in events for placement in [planter.place(event)] for key in event}


class _Planter:
    def __init__(self, term: Term, random: Random) -> None:
        self.term, self.random = term, random
        # The half hours taken, for each room, each professor, and each course's lectures.
        self.busy: dict[Hashable, int] = defaultdict(int)
        self.rooms = grouped((room.type, (room.capacity or 0, key)) for key, room in term.rooms.items())
        for rooms in self.rooms.values():
            random.shuffle(rooms)
            rooms.sort(key=lambda room: room[0])

    def place(self, event: HeldTogether) -> Placement:
        term, meeting = self.term, self.term.meetings[event[0]]
        section = term.sections[event[0].section_key]
        lectures, professor = ("lectures", event[0].course), ("professor", meeting.professors)
        barred = self.busy[professor] | (self.busy[lectures] if section.parent else 0)
        for pattern in (meeting.pattern, *term.patterns):
            times = [option.time for option in sorted(term.patterns[pattern], key=self._noisy_penalty)]
            free = [(time, hours) for time in times if not (hours := half_hours(time, meeting)) & barred]
            for room in self._rooms_for(event):
                for time, hours in free:
                    if not hours & self.busy[room]:
                        self.busy[room] |= hours
                        self.busy[professor] |= hours
                        self.busy[lectures] |= 0 if section.parent else hours
                        term.meetings |= {key: replace(term.meetings[key], pattern=pattern) for key in event}
                        return Placement(time, room)
        raise InputError(
            "This generated campus is too crowded. Give it more rooms, professors or sparseness."
        )

    def _noisy_penalty(self, option: TimeOption) -> float:
        at_lunch = bool(half_hours(option.time) & half_hours(LUNCH))
        return self.random.uniform(0, 4) + option.penalty + at_lunch

    def _rooms_for(self, event: HeldTogether) -> Iterator[RoomKey]:
        """Rooms to try: a few of about the right size, nearest and emptiest first, then all large enough."""
        size, building = seats(self.term, event), home(self.term, event[0])
        rooms = self.rooms[self.term.meetings[event[0]].room_type]
        smallest, too_large = bisect_left(rooms, (size,)), bisect_left(rooms, (size * 1.5 + 5,))
        sample = self.random.sample(range(smallest, too_large), min(_ROOMS_COMPARED, too_large - smallest))
        yield from sorted(
            (rooms[index][1] for index in sample),
            key=lambda room: walk(self.term, building, room.building) + self.busy[room].bit_count() / 15,
        )
        yield from (rooms[index][1] for index in range(smallest, len(rooms)))
