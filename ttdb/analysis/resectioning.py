"""Finds other sections for the students to whom a move gives a clash."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from copy import copy
from functools import cache
from itertools import combinations, islice, product, tee
from typing import NamedTuple

from ttdb.analysis.working import WorkingSchedule
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.problem.demand import SeatPool
from ttdb.problem.relations import may_meet
from ttdb.scoring.delta import Clash, Seats
from ttdb.scoring.students import Attendance

# Two events, by their indexes, the lower first.
EventPair = tuple[int, int]

# How many ways to take one course are weighed for one student.
_MOST_ENROLLMENTS = 12


class _Enrollment(NamedTuple):
    """A way to take a course. With no sections, it is dropped."""

    sections: tuple[str, ...]
    attendances: list[Attendance]


_DROPPED = _Enrollment((), [])


class _Loss(NamedTuple):
    """What a student loses by new sections, the worst kind first."""

    stakes: int = 0
    dropped: int = 0
    changed: int = 0


def pair_of(one: Attendance, other: Attendance) -> EventPair:
    a, b = one.event.index, other.event.index
    return (a, b) if a < b else (b, a)


class Resectioner:
    """A search for new sections, a student at a time, in a schedule that has its moves made."""

    def __init__(self, working: WorkingSchedule) -> None:
        self._working, self._demand = working, working.instance.demand
        self.joined: Counter[SectionKey] = Counter()
        self._joined_pools: Counter[SeatPool] = Counter()
        # A large class asks the same of these for hundreds of students.
        self._is_whole = cache(self._demand.is_whole)
        collide, slots = working.students.collide, working.timetable.slots
        self._collide = cache(lambda a, b: collide(a, slots[a.index], b, slots[b.index]))
        self._meetings = cache(self._find_meetings)
        self._open: dict[str, list[list[list[SectionKey]]]] = {}

    def resection(
        self, student: str, week: list[Attendance], courses: list[str], tolerated: set[EventPair]
    ) -> Seats:
        """The student's seats, with as little lost as can be and only `courses` changed.

        Between equal losses, the course that is listed first is the one to change.
        """
        seats = self._working.seats[student]
        rest = [each for each in week if each.request.course not in courses]
        requests = [RequestKey(student, course) for course in reversed(courses)]
        # Each is worked out only as far as the search asks, and copied to be read again.
        others = [tee(self._others(request, seats[request.course], rest), 1)[0] for request in requests]
        best: tuple[_Loss, list[_Enrollment]] | None = None

        def search(chosen: list[_Enrollment], loss: _Loss) -> None:
            nonlocal best
            if len(chosen) == len(requests):
                best = loss, chosen
                return
            request, (stakes, dropped, changed) = requests[len(chosen)], loss
            taken = [attendance for choice in chosen for attendance in choice.attendances]
            for more, choices in (
                (loss, self._staying(request, seats[request.course], week, tolerated)),
                (_Loss(stakes, dropped, changed + 1), copy(others[len(chosen)])),
                (_Loss(stakes + self._demand.stake(request), dropped + 1, changed), iter([_DROPPED])),
            ):
                while (best is None or more < best[0]) and (choice := next(choices, None)):
                    if self._fits(product(choice.attendances, taken), tolerated):
                        search([*chosen, choice], more)

        search([], _Loss())
        assert best, "dropping every course is always a way out"
        if best[0].dropped and self._working.instance.term.competition:
            return seats
        after = seats | {r.course: choice.sections for r, choice in zip(requests, best[1], strict=True)}
        for course in courses:
            self._count(course, seats[course], after[course])
        return {course: codes for course, codes in after.items() if codes}

    def admit(self, request: RequestKey, seats: Seats) -> Seats:
        """The student's seats with the course added, if it fits beside them all."""
        week = self._working.attendances(request.student, seats)
        for choice in islice(self._open_enrollments(request, (), week), 1):
            self._count(request.course, (), choice.sections)
            return seats | {request.course: choice.sections}
        return seats

    def is_barred(self, student: str, attendances: Iterable[Attendance]) -> bool:
        """Whether one of them is held when one of the student's groups is never free."""
        term, broken = self._working.instance.term, self._working.students.broken_group_preferences
        if term.competition or not term.students[student].groups:
            return False
        return any(preference.is_hard for each in attendances for preference in broken(student, each.event))

    def _staying(
        self, request: RequestKey, held: tuple[str, ...], week: list[Attendance], tolerated: set[EventPair]
    ) -> Iterator[_Enrollment]:
        own = [each for each in week if each.request == request]
        if not self.is_barred(request.student, own) and self._fits(combinations(own, 2), tolerated):
            yield _Enrollment(held, own)

    def _others(
        self, request: RequestKey, held: tuple[str, ...], rest: list[Attendance]
    ) -> Iterator[_Enrollment]:
        others = (each for each in self._open_enrollments(request, held, rest) if each.sections != held)
        return islice(others, _MOST_ENROLLMENTS)

    def _open_enrollments(
        self, request: RequestKey, held: tuple[str, ...], week: list[Attendance]
    ) -> Iterator[_Enrollment]:
        """The enrollments that fit the week. Those with an overlap that is only excused come last."""
        overlapping = []
        for each in self._fitting(request, held, week):
            charges = self._working.students.overlap_charges(each.attendances)
            if charges and any(cost for _, cost in charges):
                overlapping.append(each)
            else:
                yield each
        yield from overlapping

    def _fitting(
        self, request: RequestKey, held: tuple[str, ...], week: list[Attendance]
    ) -> Iterator[_Enrollment]:
        """The enrollments that fit the week: in held sections first, then in those with most room."""
        course = request.course
        offers = self._demand.offers.get(course, {}).values()
        if course not in self._open:
            self._open[course] = [[self._with_seats(keys) for keys in each.values()] for each in offers]
        own = [SectionKey(course, code) for code in held]
        for components, open_sections in zip(offers, self._open[course], strict=True):
            usable = [
                [key for key in own if key in siblings] + [key for key in keys if key.section not in held]
                for siblings, keys in zip(components.values(), open_sections, strict=True)
            ]
            if self._demand.reserved:
                usable = [[k for k in keys if self._demand.may_join(request.student, k)] for keys in usable]
            if all(usable):
                yield from self._complete(request, _DROPPED, sorted(usable, key=len), week)

    def _with_seats(self, sections: list[SectionKey]) -> list[SectionKey]:
        """Those of the sections that have a seat, the furthest below its share first."""
        seated, joined, demand = self._working.head_counts.get, self.joined.get, self._demand
        counts = ((seated(key, 0) + joined(key, 0), key) for key in sections)
        ranked = [
            (count - demand.fair_shares[key], key) for count, key in counts if count < demand.seats[key]
        ]
        return [key for _, key in sorted(ranked) if not self._is_full(demand.pool_of.get(key))]

    def _is_full(self, pool: SeatPool | None) -> bool:
        if pool is None:
            return False
        requests = {(student, key.course) for key in pool.sections for student in self._working.roster(key)}
        return len(requests) + self._joined_pools[pool] >= pool.limit

    def _complete(
        self,
        request: RequestKey,
        begun: _Enrollment,
        remaining: list[list[SectionKey]],
        week: list[Attendance],
    ) -> Iterator[_Enrollment]:
        if not remaining:
            if self._is_whole(request.course, begun.sections):
                yield _Enrollment(tuple(sorted(begun.sections)), begun.attendances)
            return
        sections, busy = self._working.instance.term.sections, week + begun.attendances
        for key in remaining[0]:
            # A parent that is neither chosen nor still to come rules the section out at once.
            parent = sections[key].parent
            is_orphan = parent and parent not in begun.sections
            if is_orphan and not any((key.course, parent) in siblings for siblings in remaining[1:]):
                continue
            own = self._meetings(key)
            if (
                own is not None
                and self._fits(product(own, busy))
                and not self.is_barred(request.student, own)
            ):
                longer = _Enrollment((*begun.sections, key.section), begun.attendances + own)
                yield from self._complete(request, longer, remaining[1:], week)

    def _find_meetings(self, key: SectionKey) -> list[Attendance] | None:
        """What any student of the section attends. None if some of it is unplaced, or it clashes itself."""
        own = self._working.attendances("", {key.course: (key.section,)})
        is_placed = len(own) == len(self._working.instance.events_of_section.get(key, ()))
        return own if is_placed and self._fits(combinations(own, 2)) else None

    def _fits(self, pairs: Iterable[Clash], tolerated: Container[EventPair] = ()) -> bool:
        for a, b in pairs:
            if (
                may_meet(a.slot, b.slot)
                and self._collide(a.event, b.event)
                and pair_of(a, b) not in tolerated
            ):
                return False
        return True

    def _count(self, course: str, left: tuple[str, ...], joined: tuple[str, ...]) -> None:
        if left != joined:
            self._open.pop(course, None)
            for codes, step in ((left, -1), (joined, 1)):
                for code in codes:
                    self.joined[SectionKey(course, code)] += step
                for pool in self._demand.pools_of(course, codes):
                    self._joined_pools[pool] += step
                    for key in pool.sections:
                        self._open.pop(key.course, None)
