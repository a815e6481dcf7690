"""A schedule indexed by event and by room, to ask what stands in the way of a placement."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ttdb.model.keys import RoomKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.times import Time
from ttdb.scoring.events import Event
from ttdb.scoring.relations import Slot, clash, group_excess, pair_holds
from ttdb.scoring.scenario import Scenario
from ttdb.scoring.ties import Group, Tie


class Obstacle(NamedTuple):
    """A hard rule that a placement would break, and the event that is in the way, if one is."""

    rule: str
    reason: str
    other: Event | None = None


class Timetable:
    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        self.scenario, self.schedule = scenario, schedule
        self.placements: dict[int, Placement] = {}
        self.slots: dict[int, Slot] = {}
        self.in_room: dict[RoomKey, list[Event]] = {}
        for event in scenario.events:
            # Where a cross-list is split, which is a violation, the first meeting with a seat stands for it.
            keys = [key for key in (*event.seated, *event.meetings) if key in schedule.placements]
            if keys:
                time, room = self.placements[event.index] = schedule.placements[keys[0]]
                self.slots[event.index] = scenario.slot(event, time, room)
                if room:
                    self.in_room.setdefault(room, []).append(event)

    def holds(self, tie: Tie, first: Slot, second: Slot) -> bool:
        walk = self.scenario.distances.walk(first.room, second.room)
        return pair_holds(tie.kind, tie.minutes, first, second, walk)

    def obstacles(self, event: Event, placement: Placement) -> list[Obstacle]:
        """Every hard rule that the event would break there, with all the others staying where they are."""
        options, (time, room) = self.scenario.options, placement
        found = [Obstacle(*objection) for objection in options.time_objections(event, time)]
        if room:
            found += [Obstacle(*objection) for objection in options.room_objections(event, room)]
            found += self.room_obstacles(event, time, room)
        return found + list(self.rule_obstacles(event, time, room))

    def room_obstacles(self, event: Event, time: Time, room: RoomKey) -> Iterator[Obstacle]:
        if any(wish.is_hard for wish in self.scenario.options.room_time_wishes(room, time, event.span)):
            yield Obstacle("room_closed", f"{room} is closed at {time}")
        slot = self.scenario.slot(event, time, room)
        for other in self.in_room.get(room, ()):
            if other is not event and clash(slot, self.slots[other.index]):
                yield Obstacle(
                    "room_clash", f"{other} has {room} at {self.placements[other.index].time}", other
                )

    def rule_obstacles(self, event: Event, time: Time, room: RoomKey | None) -> Iterator[Obstacle]:
        """With no room given for an event that needs one, only what no room would mend."""
        slot = self.scenario.slot(event, time, room)
        for tie in self._required_ties.get(event.index, ()):
            other = self.scenario.events[tie.second if tie.first == event.index else tie.first]
            if other.index not in self.slots or (tie.kind.endswith("Room") and event.needs_room and not room):
                continue
            there = self.slots[other.index]
            if not (
                self.holds(tie, slot, there) if tie.first == event.index else self.holds(tie, there, slot)
            ):
                yield Obstacle(
                    tie.rule, f"{other} meets {self.placements[other.index]}, and {tie.reason}", other
                )
        for group in self._required_groups.get(event.index, ()):
            others = [
                self.slots[index] for index in group.events if index != event.index and index in self.slots
            ]
            if group_excess(group.rule.kind, group.rule.arguments, [slot, *others]):
                yield Obstacle("rules", f"it would break the rule {group.rule}")

    @cached_property
    def _required_ties(self) -> dict[int, list[Tie]]:
        found: dict[int, list[Tie]] = {}
        for tie in self.scenario.ties:
            if tie.cost is None:
                found.setdefault(tie.first, []).append(tie)
                found.setdefault(tie.second, []).append(tie)
        return found

    @cached_property
    def _required_groups(self) -> dict[int, list[Group]]:
        found: dict[int, list[Group]] = {}
        for group in self.scenario.groups:
            if group.rule.weight is None:
                for index in group.events:
                    found.setdefault(index, []).append(group)
        return found
