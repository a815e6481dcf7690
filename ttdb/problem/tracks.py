"""Block sectioning: divides cohorts into tracks, whose students all take the same sections."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from ttdb.model.keys import SectionKey
from ttdb.model.term import Term
from ttdb.problem.curricula import Bundle, Curriculum, Requirement
from ttdb.problem.demand import Demand
from ttdb.problem.overlaps import OverlapIndex, event_mask, union
from ttdb.problem.relations import Slot

# How many bundles one track's search may weigh, once it has found some way.
_MOST_STEPS = 2000
_MOST_ROUNDS = 4
# A clash that no move can mend counts as so many that one can.
_INCURABLE = 100


# The days, start and end of each time that an event may have.
_Hours = frozenset[tuple[int, int, int]]


class Track(NamedTuple):
    curriculum: Curriculum
    students: int
    # One for each of the curriculum's requirements.
    bundles: tuple[Bundle, ...]


class _Footprint(NamedTuple):
    """A bundle's events, those that clash with them, and those that do so for good."""

    own: int
    clashing: int
    incurable: int
    # For each event that has no slot yet, what would clash for good at each of its times.
    undecided: tuple[tuple[int, ...], ...]


class TrackBuilder:
    """Chooses the sections that clash least as far as times are known, and as far as they have seats.

    `domains` holds the slots that events may still take. One that is not in it stays where it is.
    """

    def __init__(
        self, term: Term, demand: Demand, index: OverlapIndex, domains: Mapping[int, Sequence[Slot]]
    ) -> None:
        self._term, self._demand, self._index, self._domains = term, demand, index, domains
        self._fixed = event_mask(index.slots.keys() - domains.keys())
        self._footprint = cache(self._find_footprint)
        self._blocking = cache(lambda slot: index.clashing(slot) & self._fixed)
        self._hours, self._chance = cache(self._find_hours), cache(_chance_of_overlap)
        self._taken: dict[SectionKey, float] = {}
        self._uses: Counter[Bundle] = Counter()

    def build(self, curricula: list[Curriculum]) -> list[Track]:
        # Cohorts compete for seats, so those that fare badly choose first in the next round.
        order = sorted((each for each in curricula if each.is_sized), key=lambda each: -each.students)
        best: tuple[float, list[Track]] = inf, []
        for _ in range(_MOST_ROUNDS):
            self._taken = dict(self._demand.taken)
            self._uses.clear()
            divided = [(each, *self._divide(each)) for each in order]
            if (total := sum(clashes for _, clashes, _ in divided)) < best[0]:
                best = total, [track for _, _, tracks in divided for track in tracks]
            before, order = order, [each for each, *_ in sorted(divided, key=lambda each: not each[1])]
            if order == before:
                break
        return best[1] + [track for each in curricula if not each.is_sized for track in self._divide(each)[1]]

    def _divide(self, curriculum: Curriculum) -> tuple[int, list[Track]]:
        left, total, tracks = curriculum.students, 0, []
        risks = self._risks(curriculum)
        while left:
            choices = [self._with_seats(each, curriculum.is_sized, risks) for each in curriculum.requirements]
            clashes, bundles = self._choose(choices, sum(each.is_core for each in curriculum.requirements))
            shares = [(b, r.entry.share) for b, r in zip(bundles, curriculum.requirements, strict=True)]
            shares = [(b, share) for b, share in shares if curriculum.is_sized and not b.is_common]
            room = [self._seats_left(bundle) / share + 1e-9 for bundle, share in shares]
            students = int(min([left, *(each for each in room if each >= 1)]))
            for bundle, share in shares:
                for key in bundle.sections:
                    self._taken[key] = self._taken.get(key, 0) + students * share
            self._uses.update(bundles)
            tracks.append(Track(curriculum, students, bundles))
            left, total = left - students, total + students * clashes
        return total, tracks

    def _risks(self, curriculum: Curriculum) -> dict[Bundle, float]:
        """How many clashes each bundle would have with the core, if events with no time fell at random."""
        requirements = curriculum.requirements
        events = (index for each in requirements for bundle in each.bundles for index in bundle.events)
        if all(index in self._index.slots or index not in self._domains for index in events):
            return {}
        loads: list[defaultdict[_Hours, float]] = [
            defaultdict(float) for each in requirements if each.is_core
        ]
        for load, each in zip(loads, requirements, strict=False):
            for index in (index for bundle in each.bundles for index in bundle.events):
                load[self._hours(index)] += 1 / len(each.bundles)
        risks = {}
        for number, each in enumerate(requirements):
            rivals = [item for other, load in enumerate(loads) if other != number for item in load.items()]
            for bundle in each.bundles if len(each.bundles) > 1 else ():
                own = map(self._hours, bundle.events)
                risks[bundle] = round(sum(self._chance(a, b) * count for a in own for b, count in rivals), 2)
        return risks

    def _find_hours(self, index: int) -> _Hours:
        slots = [self._index.slots[index]] if index in self._index.slots else self._domains.get(index, ())
        return frozenset((slot.days, slot.start, slot.end) for slot in slots)

    def _seats_left(self, bundle: Bundle) -> float:
        left = inf
        for key in bundle.sections:
            if (limit := self._term.sections[key].limit) is not None:
                left = min(left, limit - self._taken.get(key, 0))
            if pool := self._demand.pool_of.get(key):
                left = min(left, pool.limit - sum(self._taken.get(each, 0) for each in pool.sections))
        return left

    def _with_seats(
        self, requirement: Requirement, needs_seats: bool, risks: Mapping[Bundle, float]
    ) -> Sequence[Bundle]:
        """The bundles that have a seat, or else all, since a lack of seats is no reason to clash as well."""
        bundles = requirement.bundles
        if len(bundles) == 1:
            return bundles
        left = {bundle: self._seats_left(bundle) if needs_seats else inf for bundle in bundles}
        usable = [bundle for bundle in bundles if left[bundle] + 1e-9 >= requirement.entry.share] or bundles
        return sorted(usable, key=lambda bundle: (risks.get(bundle, 0), -left[bundle], self._uses[bundle]))

    def _choose(self, choices: list[Sequence[Bundle]], core: int) -> tuple[int, tuple[Bundle, ...]]:
        """Branch and bound over the first `core` choices, and then each of the others at its best."""
        best: tuple[float, tuple[Bundle, ...]] = inf, ()
        stack: list[tuple[int, int, tuple[Bundle, ...]]] = [(0, 0, ())]
        steps, floor = 0, 0
        while stack and (best[0] == inf or (steps < _MOST_STEPS and best[0] > floor)):
            cost, held, chosen = stack.pop()
            if cost >= best[0]:
                continue
            if len(chosen) == core:
                best = cost, chosen
                continue
            priced = [(cost + self._clashes(each, held), each) for each in choices[len(chosen)]]
            priced.sort(key=lambda each: each[0])
            steps += len(priced)
            if len(priced) == 1 and best[0] == inf and not stack:
                floor = priced[0][0]
            stack += [(c, held | self._footprint(each).own, (*chosen, each)) for c, each in reversed(priced)]
        chosen = best[1]
        held = of_core = union(self._footprint(each).own for each in chosen)
        for bundles in choices[core:]:
            prices = [(self._clashes(each, of_core), self._clashes(each, held)) for each in bundles]
            chosen += (bundles[prices.index(min(prices))],)
            held |= self._footprint(chosen[-1]).own
        return int(best[0]), chosen

    def _clashes(self, bundle: Bundle, held: int) -> int:
        own, clashing, incurable, undecided = self._footprint(bundle)
        held = held & ~own if bundle.is_common else held | own
        stuck = (incurable & held).bit_count() + sum(all(m & held for m in masks) for masks in undecided)
        return (clashing & held).bit_count() + _INCURABLE * stuck

    def _find_footprint(self, bundle: Bundle) -> _Footprint:
        slots = self._index.slots
        near = {i: self._index.clashing(slots[i]) & ~(1 << i) for i in bundle.events if i in slots}
        undecided = (self._domains.get(i) for i in bundle.events if i not in slots and not bundle.is_common)
        return _Footprint(
            event_mask(bundle.events),
            union(near.values()),
            union(mask for i, mask in near.items() if i not in self._domains) & self._fixed,
            tuple(tuple(map(self._blocking, domain)) for domain in undecided if domain),
        )


def _chance_of_overlap(ones: _Hours, others: _Hours) -> float:
    overlaps = sum(a[0] & b[0] != 0 and a[1] < b[2] and b[1] < a[2] for a in ones for b in others)
    return overlaps and overlaps / (len(ones) * len(others))
