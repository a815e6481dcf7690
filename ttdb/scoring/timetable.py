"""A schedule indexed by event and by room, which gives the conflicts of a placement or of the whole."""

from collections.abc import Iterable, Iterator
from itertools import combinations, product

from ttdb.model.conflicts import Conflict
from ttdb.model.keys import RoomKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.times import MINUTES_PER_DAY, Time
from ttdb.problem.constraints import GroupConstraint, PairConstraint
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.relations import Slot, clash, clash_dates, group_excess, pair_holds, room_clash_dates


class Timetable:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.schedule = instance, schedule
        self.placements: dict[int, Placement] = {}
        self.slots: dict[int, Slot] = {}
        self.in_room: dict[RoomKey, list[Event]] = {}
        for event in instance.events:
            # Where a cross-list is split, which is a conflict, the first meeting with a seat stands for it.
            keys = [key for key in (*event.seated, *event.meetings) if key in schedule.placements]
            if keys:
                time, room = self.placements[event.index] = schedule.placements[keys[0]]
                self.slots[event.index] = instance.slot(event, time, room)
                if room:
                    self.in_room.setdefault(room, []).append(event)

    def holds(self, constraint: PairConstraint, first: Slot, second: Slot) -> bool:
        walk = self.instance.distances.walk(first.room, second.room)
        return pair_holds(constraint.kind, constraint.minutes, first, second, walk)

    def conflicts(self, event: Event, placement: Placement) -> list[Conflict]:
        """Every hard rule that the event would break there, with all the others staying where they are."""
        domains, (time, room) = self.instance.domains, placement
        found = domains.time_conflicts(event, time)
        if room:
            found += [*domains.room_conflicts(event, room), *self.room_conflicts(event, time, room)]
        return found + list(self.rule_conflicts(event, time, room))

    def room_conflicts(self, event: Event, time: Time, room: RoomKey) -> Iterator[Conflict]:
        """What keeps the event out of the room at that time: its being closed, or taken."""
        yield from self.instance.domains.closures(event, time, room)
        slot = self.instance.slot(event, time, room)
        for there, setup in self.instance.sharing.overlapping(room).items():
            for other in self.in_room.get(there, ()):
                if room_clash_dates(slot, self.slots[other.index], setup) and not self._shares(event, other):
                    yield self._room_clash(event, time, other, room)

    def _shares(self, event: Event, other: Event) -> bool:
        """Whether the two may be in one room at once."""
        return other is event or (event.index, other.index) in self.instance.taught_together

    def taken_rooms(self, event: Event, slot: Slot, among: Iterable[RoomKey]) -> set[RoomKey]:
        """Those of the rooms that others keep the event out of, in that slot."""
        taken, slots, (start, end) = set(), self.slots, (slot.start, slot.end)
        for room in among:
            for part, setup in self.instance.sharing.overlapping(room).items():
                midnight = MINUTES_PER_DAY - setup
                for other in self.in_room.get(part, ()):
                    there = slots[other.index]
                    # Most are at other hours, and a survey asks this of each class at each time.
                    if there.end + setup <= start and end <= midnight:
                        continue
                    if end + setup <= there.start and there.end <= midnight:
                        continue
                    if room_clash_dates(slot, there, setup) and not self._shares(event, other):
                        taken.add(room)
        return taken

    def rule_conflicts(self, event: Event, time: Time, room: RoomKey | None) -> Iterator[Conflict]:
        """The required constraints that the event would break. With no room, those that none would mend."""
        instance, placement = self.instance, Placement(time, room)
        slot = instance.slot(event, time, room)
        for pair in instance.pair_constraints_of.get(event.index, ()):
            is_open = pair.kind.endswith("Room") and event.needs_room and not room
            if pair.cost is None and not is_open and (found := self._pair(pair, event, placement, slot)):
                yield found
        for group in instance.group_constraints_of.get(event.index, ()):
            if group.rule.weight is None and (found := self.group_conflict(group, {event.index: slot})):
                yield found

    def between_events(self) -> Iterator[Conflict]:
        """Every conflict of the schedule that takes more than one event, once."""
        for room, events in self.in_room.items():
            for there, setup in self.instance.sharing.overlapping(room).items():
                others = self.in_room.get(there, ()) if room < there else ()
                for a, b in combinations(events, 2) if there == room else product(events, others):
                    if room_clash_dates(self.slots[a.index], self.slots[b.index], setup) and not self._shares(
                        a, b
                    ):
                        yield self._room_clash(a, self.placements[a.index].time, b, room)
        yield from filter(None, map(self.pair_conflict, self.instance.pair_constraints))
        yield from filter(None, map(self.group_conflict, self.instance.group_constraints))

    def pair_conflict(self, pair: PairConstraint) -> Conflict | None:
        if (first := pair.first) not in self.slots:
            return None
        return self._pair(pair, self.instance.events[first], self.placements[first], self.slots[first])

    def group_conflict(self, group: GroupConstraint, moved: dict[int, Slot] | None = None) -> Conflict | None:
        moved = moved or {}
        held = [slot for index in group.events if (slot := moved.get(index) or self.slots.get(index))]
        if not (excess := group_excess(group.rule.kind, group.rule.arguments, held)):
            return None
        return Conflict(
            "hard" if group.rule.weight is None else "soft",
            "rules",
            group.scale * (group.weight * excess // group.divisor),
            f"{group.rule} is broken among {', '.join(map(str, group.rule.classes))}",
            f"it would break the rule {group.rule}",
            tuple(key for index in group.events for key in self.instance.events[index].meetings),
        )

    def _pair(self, pair: PairConstraint, event: Event, placement: Placement, slot: Slot) -> Conflict | None:
        is_first = pair.first == event.index
        other = self.instance.events[pair.second if is_first else pair.first]
        there = self.slots.get(other.index)
        if not there or (self.holds(pair, slot, there) if is_first else self.holds(pair, there, slot)):
            return None
        elsewhere = self.placements[other.index]
        return Conflict(
            "hard" if pair.cost is None else "soft",
            pair.rule,
            pair.cost or 0,
            f"{event} meets {placement} and {other} {elsewhere}, but {pair.reason}",
            f"{other} meets {elsewhere}, and {pair.reason}",
            event.meetings,
            other.meetings,
            tuple(room for room in dict.fromkeys((slot.room, there.room)) if room),
            tuple(name for name in event.professors if name in other.professors),
            self.instance.calendar.listed(clash_dates(slot, there) or slot.dates & there.dates),
        )

    def _room_clash(self, event: Event, time: Time, other: Event, room: RoomKey) -> Conflict:
        slot, there = self.instance.slot(event, time, room), self.slots[other.index]
        its_room, its_time = there.room or room, self.placements[other.index].time
        setup = self.instance.sharing.overlapping(room)[its_room]
        detail, reason = (
            f"{event} and {other} are both in {room} at {time}",
            f"{other} has {its_room} at {its_time}",
        )
        if its_room != room:
            reason += f", which shares its floor with {room}"
        if not clash(slot, there):
            reason += f", and {setup} minutes are kept free between two uses"
        if its_room != room or not clash(slot, there):
            detail = f"{event} meets {Placement(time, room)}, but {reason}"
        rooms = tuple(dict.fromkeys((room, its_room)))
        dates = self.instance.calendar.listed(room_clash_dates(slot, there, setup))
        return Conflict(
            "hard", "room_clash", 0, detail, reason, event.meetings, other.meetings, rooms, dates=dates
        )
