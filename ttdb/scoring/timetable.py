"""A schedule indexed by event and by room, to ask what stands in the way of a placement."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ttdb.model.keys import RoomKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.times import Time
from ttdb.problem.constraints import GroupConstraint, PairConstraint
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.relations import Slot, clash, group_excess, pair_holds


class Obstacle(NamedTuple):
    """A hard rule that a placement would break, and the event that is in the way, if one is."""

    rule: str
    reason: str
    other: Event | None = None


class Timetable:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.schedule = instance, schedule
        self.placements: dict[int, Placement] = {}
        self.slots: dict[int, Slot] = {}
        self.in_room: dict[RoomKey, list[Event]] = {}
        for event in instance.events:
            # Where a cross-list is split, which is a violation, the first meeting with a seat stands for it.
            keys = [key for key in (*event.seated, *event.meetings) if key in schedule.placements]
            if keys:
                time, room = self.placements[event.index] = schedule.placements[keys[0]]
                self.slots[event.index] = instance.slot(event, time, room)
                if room:
                    self.in_room.setdefault(room, []).append(event)

    def holds(self, constraint: PairConstraint, first: Slot, second: Slot) -> bool:
        walk = self.instance.distances.walk(first.room, second.room)
        return pair_holds(constraint.kind, constraint.minutes, first, second, walk)

    def obstacles(self, event: Event, placement: Placement) -> list[Obstacle]:
        """Every hard rule that the event would break there, with all the others staying where they are."""
        domains, (time, room) = self.instance.domains, placement
        found = [Obstacle(*objection) for objection in domains.time_objections(event, time)]
        if room:
            found += [Obstacle(*objection) for objection in domains.room_objections(event, room)]
            found += self.room_obstacles(event, time, room)
        return found + list(self.rule_obstacles(event, time, room))

    def room_obstacles(self, event: Event, time: Time, room: RoomKey) -> Iterator[Obstacle]:
        if any(
            preference.is_hard
            for preference in self.instance.domains.room_time_preferences(room, time, event.span)
        ):
            yield Obstacle("room_closed", f"{room} is closed at {time}")
        slot = self.instance.slot(event, time, room)
        for other in self.in_room.get(room, ()):
            if other is not event and clash(slot, self.slots[other.index]):
                yield Obstacle(
                    "room_clash", f"{other} has {room} at {self.placements[other.index].time}", other
                )

    def rule_obstacles(self, event: Event, time: Time, room: RoomKey | None) -> Iterator[Obstacle]:
        """With no room given for an event that needs one, only what no room would mend."""
        slot = self.instance.slot(event, time, room)
        for constraint in self._required_ties.get(event.index, ()):
            other = self.instance.events[
                constraint.second if constraint.first == event.index else constraint.first
            ]
            if other.index not in self.slots or (
                constraint.kind.endswith("Room") and event.needs_room and not room
            ):
                continue
            there = self.slots[other.index]
            if not (
                self.holds(constraint, slot, there)
                if constraint.first == event.index
                else self.holds(constraint, there, slot)
            ):
                yield Obstacle(
                    constraint.rule,
                    f"{other} meets {self.placements[other.index]}, and {constraint.reason}",
                    other,
                )
        for group in self._required_groups.get(event.index, ()):
            others = [
                self.slots[index] for index in group.events if index != event.index and index in self.slots
            ]
            if group_excess(group.rule.kind, group.rule.arguments, [slot, *others]):
                yield Obstacle("rules", f"it would break the rule {group.rule}")

    @cached_property
    def _required_ties(self) -> dict[int, list[PairConstraint]]:
        found: dict[int, list[PairConstraint]] = {}
        for constraint in self.instance.pair_constraints:
            if constraint.cost is None:
                found.setdefault(constraint.first, []).append(constraint)
                found.setdefault(constraint.second, []).append(constraint)
        return found

    @cached_property
    def _required_groups(self) -> dict[int, list[GroupConstraint]]:
        found: dict[int, list[GroupConstraint]] = {}
        for group in self.instance.group_constraints:
            if group.rule.weight is None:
                for index in group.events:
                    found.setdefault(index, []).append(group)
        return found
