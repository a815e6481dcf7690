"""The best other places for a class, with those that need one or two other classes moved."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ttdb.analysis.candidates import Candidate, Finder
from ttdb.analysis.draft import Draft, Moves
from ttdb.analysis.evaluation import MoveEvaluator, Outcome
from ttdb.db import Database
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.schedule import Placement
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.scoring.reasons import why_no_room, why_no_time
from ttdb.services.names import Destination, find_meeting, held_with, read_room, read_time
from ttdb.services.open_term import collector_paused, open_source
from ttdb.settings import SolverSettings

_MOST_DISPLACED = 2
# The search is bounded by counts and not by the clock, so the same question gets the same answer.
_MOST_TAKEN_PLACES = 40
_MOST_SECOND_TRIES = 4
MOST_EFFORT = 4000
# Rooms tried at each time, when the time is open.
_ROOMS_AT_A_TIME = 3


@dataclass(frozen=True, slots=True)
class Suggestions:
    version: int
    is_latest: bool
    meetings: tuple[MeetingKey, ...]
    placement: Placement | None
    # The cheapest first. In each, the class that was asked about is the first to shift.
    outcomes: list[Outcome]
    # Why there are none.
    reason: str
    warnings: list[str]


class _Plan(NamedTuple):
    candidate: int
    moves: Moves


@collector_paused()
def suggest(
    db: Database,
    term: str,
    wanted: Destination,
    settings: SolverSettings,
    *,
    version: int | None = None,
    count: int = 5,
) -> Suggestions:
    """A time or room in `wanted` narrows the search to it."""
    source = open_source(db, term, version)
    schedule = source.version.schedule
    with source.naming():
        key = find_meeting(source.term, wanted.name)
        keys = held_with(source.term, key)
        room = read_room(source.term, keys, wanted.room)
    draft = Draft(source.context(db, settings).instance, schedule)
    event = draft.event_of(key)
    now = draft.placement(event)
    time = None if wanted.time is None else read_time(source.term, keys, wanted.time, now and now.time)
    outcomes = best_outcomes(draft, event, count, time, room)
    reason = "" if outcomes else _why_none(draft, event, time, room)
    is_latest = source.number == source.latest
    return Suggestions(source.number, is_latest, keys, now, outcomes, reason, source.reading_warnings)


def best_outcomes(
    draft: Draft, event: Event, count: int, time: Time | None = None, room: RoomKey | None = None
) -> list[Outcome]:
    search = _Search(draft, event, time, room, count)
    direct = search.direct_plans()
    plans = sorted([*direct, *search.displacing_plans(direct)], key=lambda plan: plan.candidate)
    # Each time's likeliest plan is priced before any time's second.
    firsts = {plan.moves[event].time: plan for plan in reversed(plans)}
    plans.sort(key=lambda plan: firsts[plan.moves[event].time] is not plan)
    evaluator, outcomes = MoveEvaluator(draft), list[Outcome]()
    for plan in plans:
        if evaluator.effort > MOST_EFFORT and len(outcomes) >= count:
            break
        if not draft.conflicts(plan.moves):
            outcomes.append(evaluator.outcome(plan.moves))
    return _varied(outcomes, count, draft.instance.domains.perturbation_penalty("changed_room"))


def _varied(outcomes: list[Outcome], count: int, nuisance: int) -> list[Outcome]:
    """The best at each time before a second at any, and the best of each kind: alone, and displacing.

    Displacing a class is a nuisance even where it costs nothing, so it must save more than that.
    """
    ranked = sorted(outcomes, key=lambda each: (each.cost + nuisance * len(each.shifts), len(each.shifts)))
    of_kind = {len(each.shifts) > 1: each for each in reversed(ranked)}
    at_time = {each.shifts[0].after.time: each for each in reversed(ranked)}
    ranked.sort(
        key=lambda each: (
            of_kind[len(each.shifts) > 1] is not each,
            at_time[each.shifts[0].after.time] is not each,
        )
    )
    return sorted(ranked[:count], key=lambda each: (each.cost, len(each.shifts)))


class _Search:
    def __init__(
        self, draft: Draft, event: Event, time: Time | None, room: RoomKey | None, count: int
    ) -> None:
        self._draft, self._event, self._room = draft, event, room
        self._finder = Finder(draft)
        self._places = self._finder[event]
        self._times = [each for each in self._places.times if time in (None, each)]
        self._rooms_each = max(_ROOMS_AT_A_TIME, -(-count // max(1, len(self._times))))
        self._present = dict(draft.timetable.placements)

    def direct_plans(self) -> list[_Plan]:
        return [
            _Plan(candidate.cost, {self._event: candidate.placement})
            for time in self._times
            for candidate in islice(filter(self._is_wanted, self._places.free_at(time)), self._rooms_each)
        ]

    def displacing_plans(self, direct: list[_Plan]) -> Iterator[_Plan]:
        """For the places that are taken, and look better than any that is free at their time."""
        best_free = {plan.moves[self._event].time: plan.candidate for plan in reversed(direct)}
        taken = [
            (rank, candidate.cost, candidate, others)
            for time in self._times
            for rank, (candidate, others) in enumerate(
                islice(self._taken_at(time, best_free.get(time)), _MOST_TAKEN_PLACES)
            )
        ]
        taken.sort(key=lambda item: (item[0] // _ROOMS_AT_A_TIME, item[1]))
        for _, _, candidate, others in taken[:_MOST_TAKEN_PLACES]:
            with self._draft.trying({**dict.fromkeys(others), self._event: candidate.placement}):
                plan = self._resettle(_Plan(candidate.cost, {self._event: candidate.placement}), others)
            if plan:
                yield plan

    def _taken_at(self, time: Time, bound: int | None) -> Iterator[tuple[Candidate, list[Event]]]:
        tied = {
            self._draft.instance.in_the_way(conflict)
            for conflict in self._draft.timetable.rule_conflicts(self._event, time, None)
        }
        if len(tied) > _MOST_DISPLACED or None in tied:
            return
        for candidate in filter(self._is_wanted, self._places.at(time)):
            if bound is not None and candidate.cost >= bound:
                return
            others = self._places.blockers(candidate.placement, _MOST_DISPLACED)
            if others and not any(_is_fixed(self._draft, other) for other in others):
                yield candidate, others

    def _resettle(self, plan: _Plan, homeless: list[Event]) -> _Plan | None:
        """Gives each lifted event a place. The draft has the plan's moves made."""
        if not homeless:
            return plan
        event, places = homeless[0], self._finder[homeless[0]]
        for candidate, others in self._ways_in(event, plan, len(homeless)):
            old = self._present[event.index]
            staying = next((each.cost for each in places.at(old.time) if each.placement == old), 0)
            longer = _Plan(
                plan.candidate + candidate.cost - staying, plan.moves | {event: candidate.placement}
            )
            with self._draft.trying({**dict.fromkeys(others), event: candidate.placement}):
                if whole := self._resettle(longer, [*homeless[1:], *others]):
                    return whole
        return None

    def _ways_in(self, event: Event, plan: _Plan, waiting: int) -> list[tuple[Candidate, list[Event]]]:
        """Its best free place, or failing that a few that one more event would have to leave."""
        places = self._finder[event]
        if free := places.best_free():
            return [(free, [])]
        if len(plan.moves) + waiting > _MOST_DISPLACED:
            return []
        ways = (
            (candidate, others)
            for time in places.times
            for candidate in places.at(time)
            if (others := places.blockers(candidate.placement, 1))
            and others[0] not in plan.moves
            and not _is_fixed(self._draft, others[0])
        )
        return list(islice(ways, _MOST_SECOND_TRIES))

    def _is_wanted(self, candidate: Candidate) -> bool:
        is_new = candidate.placement != self._present.get(self._event.index)
        return is_new and self._room in (None, candidate.placement.room)


def _why_none(draft: Draft, event: Event, time: Time | None, room: RoomKey | None) -> str:
    instance, domains = draft.instance, draft.instance.domains
    objections = domains.time_conflicts(event, time) if time else []
    objections += domains.room_conflicts(event, room) if room else []
    if objections:
        return "; ".join(objection.reason for objection in objections)
    if reason := why_no_time(instance, event) or why_no_room(instance, event):
        return reason
    if _is_fixed(draft, event) and draft.placement(event):
        return "it is pinned there. `ttdb unpin` frees it, or says which file pins it"
    within = " within its pin" if domains.pins(event) else ""
    return f"no other place{within} is free, and none was found by moving one or two classes"


def _is_fixed(draft: Draft, event: Event) -> bool:
    pins = draft.instance.domains.pins(event)
    return any(pin.time for pin in pins) and (any(pin.room for pin in pins) or not event.needs_room)
