"""Ranks the places that an event might take by a quick estimate of their cost, so that few need pricing."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ttdb.analysis.working import Moves, WorkingSchedule
from ttdb.model.errors import InputError
from ttdb.model.keys import RoomKey, SectionKey
from ttdb.model.schedule import Placement
from ttdb.model.times import Time
from ttdb.problem.constraints import TAUGHT_TOGETHER
from ttdb.problem.events import Event
from ttdb.problem.relations import Slot, clash
from ttdb.scoring.reasons import suitable_rooms, why_no_room

# The estimate takes it that any walk fits into a longer gap than this.
_NEAR_MINUTES = 45


class Candidate(NamedTuple):
    """A place, and an estimate of its cost."""

    cost: int
    placement: Placement


class Candidates:
    """The places of one event. Estimates are for the slots given; what is free is asked afresh."""

    def __init__(
        self, working: WorkingSchedule, event: Event, slots: dict[int, Slot], *, spare: bool
    ) -> None:
        self._working, self._event = working, event
        instance, domains = working.instance, working.instance.domains
        self._rooms: dict[RoomKey | None, int] = {None: 0}
        if event.needs_room:
            self._rooms = {
                room: sum(cost for _, cost in domains.room_charges(event, room))
                for room in suitable_rooms(instance, event)
            }
        self._neighbours = [(slots[index], risk) for index, risk in self._risks().items() if index in slots]
        self._ranked: dict[Time, list[Candidate]] = {}
        times = (
            domains.allowed(event, dict.fromkeys(domains.spare_times(event), 0))
            if spare
            else domains.legal_times(event)
        )
        costs = {time: self._time_cost(time, penalty) for time, penalty in times.items()}
        # The legal times, the likeliest first, each with the least that a place at it may cost.
        self.times = dict(sorted(costs.items(), key=lambda item: item[::-1]))
        self._cheapest_room = min(self._rooms.values(), default=0)

    def at(self, time: Time) -> list[Candidate]:
        """A candidate for every room that suits the event, free or not, the likeliest first."""
        if time not in self._ranked:
            instance = self._working.instance
            slot = instance.slot(self._event, time)
            near = [
                (max(slot.start - there.end, there.start - slot.end), there.room, risk)
                for there, risk in self._neighbours
                if there.room and clash(slot, there, _NEAR_MINUTES) and not clash(slot, there)
            ]
            late: dict[str, int] = {}
            candidates = []
            for room, cost in self._rooms.items():
                building = room.building if room else ""
                if building not in late:
                    walk = instance.distances.walk
                    late[building] = sum(risk for gap, other, risk in near if walk(room, other) > gap)
                candidates.append(
                    Candidate(self.times.get(time, 0) + cost + late[building], Placement(time, room))
                )
            self._ranked[time] = sorted(candidates)
        return self._ranked[time]

    def free_at(self, time: Time) -> Iterator[Candidate]:
        timetable, event = self._working.timetable, self._event
        if any(timetable.rule_conflicts(event, time, None)):
            return
        for candidate in self.at(time):
            room = candidate.placement.room
            if not room or not (
                any(timetable.room_conflicts(event, time, room))
                or any(timetable.rule_conflicts(event, time, room))
            ):
                yield candidate

    def best_free(self) -> Candidate | None:
        best = None
        for time, cost in self.times.items():
            if best and cost + self._cheapest_room >= best.cost:
                break
            candidate = next(self.free_at(time), None)
            if candidate and (best is None or candidate.cost < best.cost):
                best = candidate
        return best

    def blockers(self, placement: Placement, most: int) -> list[Event] | None:
        """The events that must move to free the place. None if they are too many, or that would not do."""
        timetable, (time, room) = self._working.timetable, placement
        conflicts = [*timetable.room_conflicts(self._event, time, room)] if room else []
        conflicts += timetable.rule_conflicts(self._event, time, room)
        others = list(dict.fromkeys(filter(None, map(timetable.instance.in_the_way, conflicts))))
        return others if len(others) <= most and all(conflict.others for conflict in conflicts) else None

    def _time_cost(self, time: Time, penalty: int) -> int:
        instance = self._working.instance
        slot = instance.slot(self._event, time)
        own = sum(cost for _, cost in instance.domains.time_charges(self._event, time, penalty))
        return own + sum(risk for there, risk in self._neighbours if clash(slot, there))

    def _risks(self) -> Counter[int]:
        """What a clash with each other event would put at stake for the students who attend both."""
        working, demand = self._working, self._working.instance.demand
        competition = working.instance.term.competition
        each = competition.student if competition else demand.worth["preferred"]
        sections = Counter(
            (course, code)
            for student in working.attending(self._event)
            for course, codes in working.seats[student].items()
            for code in codes
        )
        risks: Counter[int] = Counter()
        for (course, code), count in sections.items():
            for other in working.instance.events_of_section.get(SectionKey(course, code), ()):
                if other is not self._event:
                    risks[other.index] += count * (
                        each + (demand.perturbation_penalty if demand.initial else 0)
                    )
        return risks


class CandidateFinder:
    """The candidates of any event, estimated for the schedule as it stood when this was made."""

    def __init__(self, working: WorkingSchedule, leaving_pattern: Event | None = None) -> None:
        self._working, self._slots = working, dict(working.timetable.slots)
        # An event whose candidates are at its spare times, in place of its own.
        self._leaving_pattern = leaving_pattern
        self._known: dict[Event, Candidates] = {}

    def __getitem__(self, event: Event) -> Candidates:
        if event not in self._known:
            self._known[event] = Candidates(
                self._working, event, self._slots, spare=event is self._leaving_pattern
            )
        return self._known[event]


def with_companions(working: WorkingSchedule, wanted: Moves) -> Moves:
    """The moves, and those of a section's other rows with its time, and of classes that share its room."""
    instance, moves, waiting = working.instance, dict(wanted), list(wanted)
    while waiting:
        event = waiting.pop()
        (time, room), was = moves[event], working.placement(event)
        for pair in instance.pair_constraints_of.get(event.index, ()):
            other = instance.events[pair.first + pair.second - event.index]
            if other in moves or not was or not (now := working.placement(other)):
                continue
            if (
                pair.kind == TAUGHT_TOGETHER
                and now.room == was.room
                and (now.time == was.time or time == was.time)
            ):
                moves[other] = Placement(time if now.time == was.time else now.time, room)
            elif (pair.rule, pair.kind) == ("course", "SameStart") and time != now.time:
                moves[other] = Placement(time, None)
            else:
                continue
            waiting.append(other)
    return moves


def with_rooms(working: WorkingSchedule, wanted: Moves) -> Moves:
    """The moves, each with a room if it needs one, less those that change nothing.

    An event that is given no room keeps its own if it can, and otherwise takes the best that is free. With
    none free it gets one that is not, so that there is a conflict to name.
    """
    finder, timetable = CandidateFinder(working), working.timetable
    moves = dict(wanted)
    for event, (time, room) in wanted.items():
        if room or not event.needs_room:
            continue
        now = working.placement(event)
        own = [Placement(time, now.room)] if now and now.room else []
        with working.trying(moves):
            if own and not timetable.conflicts(event, own[0]):
                choices = own
            else:
                free = next(finder[event].free_at(time), None)
                choices = [free.placement] if free else own + [c.placement for c in finder[event].at(time)]
        if not choices:
            raise InputError(f"{event} cannot be placed: {why_no_room(working.instance, event)}.")
        moves[event] = choices[0]
    held = working.schedule.placements
    return {
        event: placement
        for event, placement in moves.items()
        if placement != working.placement(event)
        or any(key not in held or held[key].time != placement.time for key in event.meetings)
    }
