"""Ranks the places that an event might take by a quick candidate at their cost, so that few need pricing."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ttdb.analysis.draft import Draft
from ttdb.model.keys import RoomKey, SectionKey
from ttdb.model.schedule import Placement
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.problem.relations import Slot, clash
from ttdb.scoring.reasons import suitable_rooms

# The candidate takes it that any walk fits into a longer gap than this.
_NEAR_MINUTES = 45


class Candidate(NamedTuple):
    cost: int
    placement: Placement


class Places:
    """The candidates are for the draft as it stood when this was made. What is free is asked afresh."""

    def __init__(self, draft: Draft, event: Event, slots: dict[int, Slot]) -> None:
        self._draft, self._event = draft, event
        instance, domains = draft.instance, draft.instance.domains
        self._rooms: dict[RoomKey | None, int] = {None: 0}
        if event.needs_room:
            self._rooms = {
                room: sum(cost for _, cost in domains.room_charges(event, room))
                for room in suitable_rooms(instance, event)
            }
        self._neighbours = [(slots[index], risk) for index, risk in self._risks().items() if index in slots]
        self._guesses: dict[Time, list[Candidate]] = {}
        costs = {time: self._time_cost(time, penalty) for time, penalty in domains.legal_times(event).items()}
        # The legal times, the likeliest first, each with the least that a place at it may cost.
        self.times = dict(sorted(costs.items(), key=lambda item: item[::-1]))
        self._cheapest_room = min(self._rooms.values(), default=0)

    def at(self, time: Time) -> list[Candidate]:
        """With every room that suits the event, free or not, the likeliest first."""
        if time not in self._guesses:
            instance = self._draft.instance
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
            self._guesses[time] = sorted(candidates)
        return self._guesses[time]

    def free_at(self, time: Time) -> Iterator[Candidate]:
        timetable, event = self._draft.timetable, self._event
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
        timetable, (time, room) = self._draft.timetable, placement
        obstacles = [*timetable.room_conflicts(self._event, time, room)] if room else []
        obstacles += timetable.rule_conflicts(self._event, time, room)
        others = list(dict.fromkeys(filter(None, map(timetable.instance.in_the_way, obstacles))))
        return others if len(others) <= most and all(conflict.others for conflict in obstacles) else None

    def _time_cost(self, time: Time, penalty: int) -> int:
        instance = self._draft.instance
        slot = instance.slot(self._event, time)
        own = sum(cost for _, cost in instance.domains.time_charges(self._event, time, penalty))
        return own + sum(risk for there, risk in self._neighbours if clash(slot, there))

    def _risks(self) -> Counter[int]:
        """What a clash with each other event would put at stake for the students who attend both."""
        draft, demand = self._draft, self._draft.instance.demand
        competition = draft.instance.term.competition
        each = competition.student if competition else demand.worth["preferred"]
        sections = Counter(
            (course, code)
            for student in draft.attending(self._event)
            for course, codes in draft.seats[student].items()
            for code in codes
        )
        risks: Counter[int] = Counter()
        for (course, code), count in sections.items():
            for other in draft.instance.events_of_section.get(SectionKey(course, code), ()):
                if other is not self._event:
                    risks[other.index] += count * (
                        each + (demand.perturbation_penalty if demand.initial else 0)
                    )
        return risks


class Finder:
    """The places of any event of a draft."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._slots = draft, dict(draft.timetable.slots)
        self._known: dict[Event, Places] = {}

    def __getitem__(self, event: Event) -> Places:
        if event not in self._known:
            self._known[event] = Places(self._draft, event, self._slots)
        return self._known[event]
