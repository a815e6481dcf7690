"""The clashes that cohorts have in a timetable, once each has the sections that suit it best."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey
from ttdb.problem.cohorts import bundle_pairs
from ttdb.problem.curricula import Bundle
from ttdb.problem.instance import Instance
from ttdb.problem.overlaps import OverlapIndex, event_mask, union
from ttdb.problem.relations import Slot, clash
from ttdb.problem.tracks import Track


class CohortClash(NamedTuple):
    """Two courses of a cohort that some of it cannot both attend."""

    cohort: str
    courses: tuple[str, str]
    # Whether both are required.
    is_required: bool
    # None if the cohort has no size.
    students: int | None
    # Two of their meetings that clash.
    meetings: tuple[MeetingKey, MeetingKey]

    @property
    def what(self) -> str:
        who = f" for {self.students:,} of its students" if self.students else ""
        kind = "" if self.is_required else " (not both required)"
        return f"{self.meetings[0]} clashes with {self.meetings[1]}{who}{kind}"


def cohort_clashes(instance: Instance, slots: Mapping[int, Slot]) -> list[CohortClash]:
    """Those between required courses come first."""
    cohorts = instance.cohorts
    if not cohorts.curricula:
        return []
    index = OverlapIndex(slots, instance.distances)
    own = cache(lambda bundle: event_mask(bundle.events))
    near = cache(lambda bundle: union(index.clashing(slots[i]) for i in bundle.events if i in slots))

    @cache
    def example(one: Bundle, other: Bundle) -> tuple[MeetingKey, MeetingKey] | None:
        for a, b in sorted(cohorts.event_pairs(one, other)):
            here, there = slots.get(a), slots.get(b)
            if here and there and clash(here, there, instance.distances.walk(here.room, there.room)):
                a, b = (a, b) if a in one.events else (b, a)
                return _meeting(instance, a, one), _meeting(instance, b, other)
        return None

    def clashes(tracks: list[Track]) -> Iterator[CohortClash]:
        found: dict[tuple[str, str, str], CohortClash] = {}
        students: dict[tuple[str, str, str], dict[int, float]] = {}
        for number, track in enumerate(tracks):
            cohort = track.curriculum.cohort
            for first, second, count, is_required in bundle_pairs(track):
                one, other = sorted((first, second))
                if near(one) & own(other) and (meetings := example(one, other)):
                    key = cohort, one.course, other.course
                    found.setdefault(key, CohortClash(cohort, key[1:], is_required, None, meetings))
                    if track.curriculum.is_sized:
                        students.setdefault(key, {})[number] = count
        for key, each in found.items():
            yield (
                each._replace(students=max(1, round(sum(students[key].values()))))
                if key in students
                else each
            )

    # Sections are chosen greedily, so the tracks that the solver worked for may be the better ones.
    # Cohorts with a size share seats, and so are judged together.
    tries = [
        grouped(("" if each.students else each.cohort, each) for each in clashes(tracks))
        for tracks in (cohorts.tracks, cohorts.tracks_for(index, {}))
    ]
    best = (each for key in list(tries[0]) for each in min(tries[0][key], tries[1][key], key=_harm))
    return sorted(best, key=lambda each: (not each.is_required, -(each.students or 0), each[:2]))


def _harm(clashes: list[CohortClash]) -> tuple[int, int]:
    students: Counter[bool] = Counter()
    for each in clashes:
        students[each.is_required] += each.students or 1
    return students[True], students[False]


def _meeting(instance: Instance, index: int, bundle: Bundle) -> MeetingKey:
    return next(key for key in instance.events[index].meetings if key.section_key in bundle.sections)
