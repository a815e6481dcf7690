"""Cohorts whose courses clash, and how each department stands against the policies."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import product

from ttdb.analysis.check.findings import Finding, listed
from ttdb.model.grouping import grouped
from ttdb.problem.curricula import Curriculum, Requirement
from ttdb.problem.instance import Instance
from ttdb.problem.relations import Slot, clash
from ttdb.scoring.cohorts import cohort_clashes
from ttdb.scoring.policies import count_inside, standing

# How many times one proof may try before it gives up, and the most that it may have to choose.
_MOST_STEPS = 1000
_MOST_EVENTS = 200

# A course, one of its events, and a slot for that.
_Held = tuple[str, int, Slot]


def cohorts(instance: Instance) -> Iterator[Finding]:
    if not instance.cohorts.curricula:
        return
    slots = instance.cohorts.first_slots
    clashes = grouped((each.cohort, each) for each in cohort_clashes(instance, slots))
    culprits = cache(_Prover(instance, instance.cohorts.domains).culprits)
    for curriculum in instance.cohorts.curricula:
        cohort, own = curriculum.cohort, clashes[curriculum.cohort]
        core = tuple(each for each in curriculum.requirements if each.is_core)
        has_times = all(index in slots for each in core for bundle in each.bundles for index in bundle.events)
        may_be_stuck = not has_times or any(each.is_required for each in own)
        if may_be_stuck and (courses := culprits(core)):
            yield Finding(
                "cohort_conflict",
                f"{cohort} requires {listed(courses)}, which clash whatever times and sections they have.",
            )
        elif own:
            yield Finding("cohort_clash", f"{cohort}: {listed((each.what for each in own), 4)}.")
        yield from _short_of_seats(instance, curriculum)


def _short_of_seats(instance: Instance, curriculum: Curriculum) -> Iterator[Finding]:
    sections, short = instance.term.sections, {}
    for needed in curriculum.requirements if curriculum.is_sized else ():
        students, course = int(curriculum.students * needed.entry.share), needed.bundles[0].course
        limits = [[sections[key].limit for key in bundle.sections] for bundle in needed.bundles]
        # No more can have a bundle than its smallest section seats.
        seats = sum(min(students if limit is None else limit for limit in own) for own in limits)
        if needed.entry.priority == "required" and seats < students:
            short[course] = (
                f"{curriculum.cohort} needs {students:,} seats in {course}, which has {seats:,} for it."
            )
    yield from (Finding("cohort_seats", message) for message in short.values())


class _Prover:
    """A search through every choice of sections and times, which leaves rooms and walks out."""

    def __init__(self, instance: Instance, domains: Mapping[int, Sequence[Slot]]) -> None:
        self._excused, self._domains, self._steps = instance.excused, domains, 0

    def culprits(self, core: tuple[Requirement, ...]) -> list[str]:
        """Courses that cannot all be attended, none of them needlessly. Empty if that is not proved."""
        courses = grouped((each.bundles[0].course, each) for each in core)
        pairs = ([a, b] for a, b in product(courses, repeat=2) if a < b)
        if pair := next((each for each in pairs if self._must_clash(courses, each)), None):
            return pair
        kept = sorted(courses)
        if len(kept) < 3 or not self._must_clash(courses, kept):
            return []
        for course in sorted(courses):
            if self._must_clash(courses, fewer := [each for each in kept if each != course]):
                kept = fewer
        return kept

    def _must_clash(self, courses: Mapping[str, list[Requirement]], chosen: list[str]) -> bool:
        needed = sorted((each for course in chosen for each in courses[course]), key=lambda r: len(r.bundles))
        if sum(1 + max(len(bundle.events) for bundle in each.bundles) for each in needed) > _MOST_EVENTS:
            return False
        self._steps = 0
        return not self._may_fit(needed, "", (), ())

    def _may_fit(
        self, needed: list[Requirement], course: str, events: tuple[int, ...], held: tuple[_Held, ...]
    ) -> bool:
        """Whether the course's `events` and then all that is `needed` may fit beside what is `held`."""
        if not events:
            return not needed or any(
                self._may_fit(needed[1:], each.course, each.events, held) for each in needed[0].bundles
            )
        index, rest = events[0], events[1:]
        if not self._domains[index] or any(index == other for _, other, _ in held):
            return self._may_fit(needed, course, rest, held)
        rivals = [
            slot
            for theirs, other, slot in held
            if theirs != course and (min(index, other), max(index, other)) not in self._excused
        ]
        for slot in self._domains[index]:
            self._steps += 1
            if self._steps > _MOST_STEPS:
                return True
            is_free = not any(clash(slot, there) for there in rivals)
            if is_free and self._may_fit(needed, course, rest, (*held, (course, index, slot))):
                return True
        return False


def policies(instance: Instance) -> Iterator[Finding]:
    """A finding for each policy and department, by the times that classes start from."""
    events, domains = instance.events, instance.domains
    legal = {index: domains.legal_times(events[index]) for index in instance.quotas_of}
    times = {index: each.time for index in legal for each in domains.initial(events[index]) if each.time}
    for quota in instance.quotas:
        bound = sum(bool(legal[i]) and all(map(quota.covers, legal[i])) for i in quota.events)
        inside = count_inside(quota, times)
        if bound > quota.limit:
            message = f"{standing(quota, max(inside, bound))}. Those with no time outside it are {bound:,}."
            yield Finding("policy_conflict", message)
        else:
            yield Finding(
                "over_policy" if inside > quota.limit else "within_policy", f"{standing(quota, inside)}."
            )
