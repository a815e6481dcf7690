"""Searches for an event's best other places, by chains that eject at most two other events."""

from collections.abc import Callable, Iterator
from itertools import filterfalse, islice
from typing import NamedTuple

from ttdb.analysis.candidates import Candidate, CandidateFinder
from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.pins import is_fixed, own_reasons
from ttdb.analysis.working import Moves, WorkingSchedule
from ttdb.model.keys import RoomKey
from ttdb.model.moves import Evaluation
from ttdb.model.schedule import Placement
from ttdb.model.term import Pin
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.scoring.reasons import why_no_room, why_no_time

_MOST_DISPLACED = 2
# The search is bounded by counts and not by the clock, so the same question gets the same answer.
_MOST_TAKEN_PLACES = 40
_MOST_SECOND_TRIES = 4
MOST_EFFORT = 4000
# Rooms tried at each time, when the time is open.
_ROOMS_AT_A_TIME = 3


# Called between the steps of a search. Others may use the schedule meanwhile, if they leave it as it was.
Pause = Callable[[], None]


def no_pause() -> None:
    pass


class _Chain(NamedTuple):
    """Moves that go together, and an estimate of their cost."""

    estimate: int
    moves: Moves


def best_moves(
    working: WorkingSchedule,
    event: Event,
    count: int,
    time: Time | None = None,
    room: RoomKey | None = None,
    pause: Pause = no_pause,
) -> list[Evaluation]:
    """The event's best moves. If none of its times will do, to other patterns of equal weekly minutes."""
    for finder in (CandidateFinder(working), CandidateFinder(working, leaving_pattern=event)):
        search = _ChainSearch(working, finder, event, time, room, count)
        if found := _best_of(working, event, search, count, pause):
            return found
    return []


def mending_moves(
    evaluator: MoveEvaluator, event: Event, place: Placement, count: int, pause: Pause = no_pause
) -> list[Evaluation]:
    """The best ways to give the event that place, and the best free room at that time.

    Where one class is in the way, each way has another time for it.
    """
    working = evaluator.working
    blockers = {working.instance.in_the_way(each) for each in working.timetable.conflicts(event, place)}
    finder, found = CandidateFinder(working), []
    if len(blockers) == 1 and (other := blockers.pop()):
        with working.trying({event: place, other: None}):
            places = finder[other]
            free = [best for time in places.times if (best := next(places.free_at(time), None))]
        ways = ({event: place, other: each.placement} for each in sorted(free, key=lambda each: each.cost))
        found = [*map(evaluator.evaluate, islice(filterfalse(working.has_conflicts, ways), count))]
    found = found or best_moves(working, event, count, *place, pause)
    taken = place, working.placement(event)
    rooms = (
        {event: each.placement} for each in finder[event].free_at(place.time) if each.placement not in taken
    )
    found += map(evaluator.evaluate, filterfalse(working.has_conflicts, islice(rooms, 1)))
    return sorted(found, key=lambda each: each.cost)


def _best_of(
    working: WorkingSchedule, event: Event, search: "_ChainSearch", count: int, pause: Pause
) -> list[Evaluation]:
    direct = search.direct_chains()
    chains = sorted([*direct, *search.ejection_chains(direct, pause)], key=lambda chain: chain.estimate)
    # Each time's likeliest chain is priced before any time's second.
    firsts = {chain.moves[event].time: chain for chain in reversed(chains)}
    chains.sort(key=lambda chain: firsts[chain.moves[event].time] is not chain)
    evaluator, evaluations = MoveEvaluator(working), list[Evaluation]()
    for chain in chains:
        if evaluator.effort > MOST_EFFORT and len(evaluations) >= count:
            break
        pause()
        if not working.has_conflicts(chain.moves):
            evaluations.append(evaluator.evaluate(chain.moves))
    return _varied(evaluations, count, working.instance.domains.perturbation_penalty("changed_room"))


def _varied(evaluations: list[Evaluation], count: int, displacement_penalty: int) -> list[Evaluation]:
    """A varied few: the best at each time before a second at any, and the best alone and displacing.

    Displacing a class is a nuisance even where it costs nothing, so it must save more than that.
    """
    ranked = sorted(
        evaluations, key=lambda each: (each.cost + displacement_penalty * len(each.moves), len(each.moves))
    )
    of_kind = {len(each.moves) > 1: each for each in reversed(ranked)}
    at_time = {each.moves[0].after.time: each for each in reversed(ranked)}
    ranked.sort(
        key=lambda each: (
            of_kind[len(each.moves) > 1] is not each,
            at_time[each.moves[0].after.time] is not each,
        )
    )
    return sorted(ranked[:count], key=lambda each: (each.cost, len(each.moves)))


class _ChainSearch:
    def __init__(
        self,
        working: WorkingSchedule,
        finder: CandidateFinder,
        event: Event,
        time: Time | None,
        room: RoomKey | None,
        count: int,
    ) -> None:
        self._working, self._event, self._room = working, event, room
        self._finder = finder
        self._places = self._finder[event]
        self._times = [each for each in self._places.times if time in (None, each)]
        self._rooms_each = max(_ROOMS_AT_A_TIME, -(-count // max(1, len(self._times))))
        self._present = dict(working.timetable.placements)

    def direct_chains(self) -> list[_Chain]:
        return [
            _Chain(candidate.cost, {self._event: candidate.placement})
            for time in self._times
            for candidate in islice(filter(self._is_wanted, self._places.free_at(time)), self._rooms_each)
        ]

    def ejection_chains(self, direct: list[_Chain], pause: Pause) -> Iterator[_Chain]:
        """The chains for places that are taken, and look better than any that is free at their time."""
        best_free = {chain.moves[self._event].time: chain.estimate for chain in reversed(direct)}
        taken = [
            (rank, candidate.cost, candidate, others)
            for time in self._times
            for rank, (candidate, others) in enumerate(
                islice(self._taken_at(time, best_free.get(time)), _MOST_TAKEN_PLACES)
            )
        ]
        taken.sort(key=lambda item: (item[0] // _ROOMS_AT_A_TIME, item[1]))
        for _, _, candidate, others in taken[:_MOST_TAKEN_PLACES]:
            pause()
            with self._working.trying({**dict.fromkeys(others), self._event: candidate.placement}):
                chain = self._reassign(_Chain(candidate.cost, {self._event: candidate.placement}), others)
            if chain:
                yield chain

    def _taken_at(self, time: Time, bound: int | None) -> Iterator[tuple[Candidate, list[Event]]]:
        bound_to = {
            self._working.instance.in_the_way(conflict)
            for conflict in self._working.timetable.rule_conflicts(self._event, time, None)
        }
        if len(bound_to) > _MOST_DISPLACED or None in bound_to:
            return
        for candidate in filter(self._is_wanted, self._places.at(time)):
            if bound is not None and candidate.cost >= bound:
                return
            others = self._places.blockers(candidate.placement, _MOST_DISPLACED)
            if others and not any(is_fixed(self._working.instance, other) for other in others):
                yield candidate, others

    def _reassign(self, chain: _Chain, displaced: list[Event]) -> _Chain | None:
        """The chain with a place for each displaced event. The schedule has the chain's moves made."""
        if not displaced:
            return chain
        event, places = displaced[0], self._finder[displaced[0]]
        for candidate, others in self._ways_in(event, chain, len(displaced)):
            old = self._present[event.index]
            staying = next((each.cost for each in places.at(old.time) if each.placement == old), 0)
            longer = _Chain(
                chain.estimate + candidate.cost - staying, chain.moves | {event: candidate.placement}
            )
            with self._working.trying({**dict.fromkeys(others), event: candidate.placement}):
                if whole := self._reassign(longer, [*displaced[1:], *others]):
                    return whole
        return None

    def _ways_in(self, event: Event, chain: _Chain, waiting: int) -> list[tuple[Candidate, list[Event]]]:
        """The event's best free place, or failing that a few that one more event would have to leave."""
        places = self._finder[event]
        if free := places.best_free():
            return [(free, [])]
        if len(chain.moves) + waiting > _MOST_DISPLACED:
            return []
        ways = (
            (candidate, others)
            for time in places.times
            for candidate in places.at(time)
            if (others := places.blockers(candidate.placement, 1))
            and others[0] not in chain.moves
            and not is_fixed(self._working.instance, others[0])
        )
        return list(islice(ways, _MOST_SECOND_TRIES))

    def _is_wanted(self, candidate: Candidate) -> bool:
        is_new = candidate.placement != self._present.get(self._event.index)
        return is_new and self._room in (None, candidate.placement.room)


def why_no_move(working: WorkingSchedule, event: Event, time: Time | None, room: RoomKey | None) -> str:
    instance, domains = working.instance, working.instance.domains
    if reasons := own_reasons(instance, event, Pin(time, room)):
        return "; ".join(reasons)
    if reason := why_no_time(instance, event) or why_no_room(instance, event):
        return reason
    if is_fixed(instance, event) and working.placement(event):
        return "it is pinned there. `ttdb unpin` frees it, or says which file pins it"
    within = " within its pin" if domains.pins(event) else ""
    return f"no other place{within} is free, and none was found by moving one or two classes"
