"""Cohorts as constraints: the events of one track should not clash.

A track is no student. It has no request, takes no seat from anyone and is stored nowhere, so all that the
scorer and the engine see of it is a weight on pairs of events.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import combinations
from typing import NamedTuple

from ttdb.model.plurals import some
from ttdb.model.term import Term
from ttdb.model.times import MINUTES_PER_DAY, Span, Time
from ttdb.problem.constraints import PairConstraint
from ttdb.problem.curricula import Bundle, find_curricula
from ttdb.problem.demand import Demand
from ttdb.problem.distances import Distances
from ttdb.problem.domains import Domains
from ttdb.problem.events import Event, events_by_section
from ttdb.problem.overlaps import OverlapIndex, union
from ttdb.problem.relations import Slot, make_slot
from ttdb.problem.tracks import Track, TrackBuilder

# Two courses that fewer of a cohort are expected to share may clash.
_FEWEST_STUDENTS = 0.5


class BundlePair(NamedTuple):
    """Two bundles of a track, or one with itself, and how many of its students are expected to have both."""

    one: Bundle
    other: Bundle
    students: float
    is_required: bool


def bundle_pairs(track: Track) -> Iterator[BundlePair]:
    curriculum = track.curriculum
    taken = [
        (bundle, each.entry) for bundle, each in zip(track.bundles, curriculum.requirements, strict=True)
    ]
    for (one, a), (other, b) in [*combinations(taken, 2), *zip(taken, taken, strict=True)]:
        is_required = a.priority == b.priority == "required"
        if one.course != other.course:
            share = a.share * b.share
        elif one.is_common or other.is_common:
            continue  # the rule `course` parts these already
        else:
            share = a.share
        if share * curriculum.students >= _FEWEST_STUDENTS:
            yield BundlePair(one, other, share * track.students, is_required)


class Cohorts:
    """An instance's curricula, and the tracks that are chosen for where its events start from."""

    def __init__(
        self,
        term: Term,
        events: list[Event],
        demand: Demand,
        domains: Domains,
        distances: Distances,
        excused: set[tuple[int, int]],
    ) -> None:
        self._term, self._events, self._demand = term, events, demand
        self._domains, self._distances, self._excused = domains, distances, excused
        self.curricula = find_curricula(term, demand, events_by_section(events)) if term.curricula else []

    @cached_property
    def _slot(self) -> Callable[[Time, Span], Slot]:
        return cache(partial(make_slot, self._term.calendar()))

    @cached_property
    def domains(self) -> dict[int, Sequence[Slot]]:
        """The slots that each event of a curriculum may take."""
        bundles = {b for each in self.curricula for needed in each.requirements for b in needed.bundles}
        events = [self._events[index] for index in {index for each in bundles for index in each.events}]
        return {e.index: [self._slot(time, e.span) for time in self._domains.legal_times(e)] for e in events}

    @cached_property
    def first_slots(self) -> dict[int, Slot]:
        """Where the events start from: at their only time, or else at their initial one if they have any."""
        slots = {}
        for index, domain in self.domains.items():
            event = self._events[index]
            initial = next(iter(self._domains.initial(event)), None)
            room = initial.room if initial and initial.room in self._term.rooms else None
            slot = self._slot(initial.time, event.span) if initial and initial.time else None
            if slot := domain[0] if len(domain) == 1 else slot if slot in domain else None:
                slots[index] = slot._replace(room=room if event.needs_room else None)
        return slots

    @cached_property
    def tracks(self) -> list[Track]:
        free = {index: domain for index, domain in self.domains.items() if len(domain) > 1}
        return self.tracks_for(OverlapIndex(self.first_slots, self._distances), free)

    def tracks_for(self, index: OverlapIndex, free: Mapping[int, Sequence[Slot]]) -> list[Track]:
        return TrackBuilder(self._term, self._demand, index, free).build(self.curricula)

    def constraints(self) -> list[PairConstraint]:
        """A clash costs what its students would lose by dropping the lesser course."""
        if not self.curricula:
            return []
        worth = self._demand.worth
        weights: dict[tuple[Bundle, Bundle], float] = {}
        cohorts: dict[tuple[Bundle, Bundle], dict[str, None]] = {}
        for track in self.tracks:
            for one, other, students, is_required in bundle_pairs(track):
                key = (one, other) if one.course <= other.course else (other, one)
                stake = worth["required" if is_required else "preferred"]
                weights[key] = weights.get(key, 0) + students * stake
                cohorts.setdefault(key, {})[track.curriculum.cohort] = None
        dates = {
            index: union(slot.dates | slot.dates << (slot.end > MINUTES_PER_DAY) for slot in domain)
            for index, domain in self.domains.items()
        }
        found: dict[tuple[int, int], PairConstraint] = {}
        for (one, other), weight in weights.items():
            names = cohorts[one, other]
            reason = f"the cohorts {some(names, 3)} take both"
            reason = reason if len(names) > 1 else f"the cohort {some(names)} takes both"
            for pair in self.event_pairs(one, other):
                if dates[pair[0]] & dates[pair[1]]:
                    cost = round(weight) + ((found[pair].cost or 0) if pair in found else 0)
                    found[pair] = PairConstraint(*pair, "SameAttendees", 0, cost, "cohort_clash", reason)
        return [found[pair] for pair in sorted(found) if found[pair].cost]

    def event_pairs(self, one: Bundle, other: Bundle) -> set[tuple[int, int]]:
        """The pairs that are not one event, nor meant to be held at once. The lower index is first."""
        pairs = {(a, b) if a < b else (b, a) for a in one.events for b in other.events if a != b}
        return pairs - self._excused
