"""Finds other sections for the students to whom a move gives a clash."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from ttdb.analysis.working import WorkingSchedule
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.scoring.delta import Seats
from ttdb.scoring.students import Attendance

# Two events, by their indexes, the lower first.
EventPair = tuple[int, int]

# How many ways to take one course are weighed for one student.
_MOST_ENROLLMENTS = 12


class _Enrollment(NamedTuple):
    """A way to take a course. With no sections, it is dropped."""

    sections: tuple[str, ...]
    attendances: list[Attendance]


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

    def resection(self, student: str, courses: list[str], tolerated: set[EventPair]) -> Seats:
        """The student's seats, with as little lost as can be and only `courses` changed.

        Between equal losses, the course that is listed first is the one to change.
        """
        seats = self._working.seats[student]
        rest = self._working.attendances(
            student, {c: codes for c, codes in seats.items() if c not in courses}
        )
        requests = [RequestKey(student, course) for course in reversed(courses)]
        choices = [self._enrollments(request, seats[request.course], rest, tolerated) for request in requests]
        best: tuple[_Loss, list[_Enrollment]] | None = None

        def search(chosen: list[_Enrollment], loss: _Loss) -> None:
            nonlocal best
            if len(chosen) == len(requests):
                best = loss, chosen
                return
            request = requests[len(chosen)]
            week = [attendance for choice in chosen for attendance in choice.attendances]
            for choice in choices[len(chosen)]:
                more = self._add_loss(loss, request, choice)
                if (best is None or more < best[0]) and self._fits(choice.attendances, week, tolerated):
                    search([*chosen, choice], more)

        search([], _Loss())
        assert best, "dropping every course is always a way out"
        if best[0].dropped and self._working.instance.term.competition:
            return seats
        changed = seats | {r.course: choice.sections for r, choice in zip(requests, best[1], strict=True)}
        for course in courses:
            self._count(course, seats[course], changed[course])
        return {course: codes for course, codes in changed.items() if codes}

    def admit(self, request: RequestKey, seats: Seats) -> Seats:
        """The student's seats with the course added, if it fits beside them all."""
        week = self._working.attendances(request.student, seats)
        for choice in islice(self._open_enrollments(request, (), week), 1):
            self._count(request.course, (), choice.sections)
            return seats | {request.course: choice.sections}
        return seats

    def is_barred(self, attendance: Attendance) -> bool:
        """Whether it is held when one of the student's groups is never free."""
        student = attendance.request.student
        if (
            self._working.instance.term.competition
            or not self._working.instance.term.students[student].groups
        ):
            return False
        preferences = self._working.students.broken_group_preferences(student, attendance.event)
        return any(preference.is_hard for preference in preferences)

    def _enrollments(
        self, request: RequestKey, held: tuple[str, ...], rest: list[Attendance], tolerated: set[EventPair]
    ) -> list[_Enrollment]:
        own = self._working.attendances(request.student, {request.course: held})
        may_stay = not any(map(self.is_barred, own)) and all(
            self._fits([attendance], own[:index], tolerated) for index, attendance in enumerate(own)
        )
        others = (choice for choice in self._open_enrollments(request, held, rest) if choice.sections != held)
        return [
            *([_Enrollment(held, own)] if may_stay else []),
            *islice(others, _MOST_ENROLLMENTS),
            _Enrollment((), []),
        ]

    def _open_enrollments(
        self, request: RequestKey, held: tuple[str, ...], week: list[Attendance]
    ) -> Iterator[_Enrollment]:
        """The enrollments that fit the week: in held sections first, then in those with most room."""
        shares = self._demand.fair_shares
        for components in self._demand.offers.get(request.course, {}).values():
            usable = [
                sorted(
                    (key for key in siblings if key.section in held or self._has_seat(key)),
                    key=lambda key: (key.section not in held, self._head_count(key) - shares[key]),
                )
                for siblings in components.values()
            ]
            if all(usable):
                yield from self._complete(request, _Enrollment((), []), sorted(usable, key=len), week)

    def _complete(
        self,
        request: RequestKey,
        begun: _Enrollment,
        remaining: list[list[SectionKey]],
        week: list[Attendance],
    ) -> Iterator[_Enrollment]:
        if not remaining:
            if self._demand.is_whole(request.course, begun.sections):
                yield begun._replace(sections=tuple(sorted(begun.sections)))
            return
        instance = self._working.instance
        for key in remaining[0]:
            # A parent that is neither chosen nor still to come rules the section out at once.
            parent = SectionKey(key.course, instance.term.sections[key].parent)
            is_orphan = parent.section and parent.section not in begun.sections
            if is_orphan and not any(parent in siblings for siblings in remaining[1:]):
                continue
            own = self._working.attendances(request.student, {key.course: (key.section,)})
            is_placed = len(own) == len(instance.events_of_section.get(key, ()))
            if (
                is_placed
                and all(self._fits([one], [*week, *begun.attendances, *own[:n]]) for n, one in enumerate(own))
                and not any(map(self.is_barred, own))
            ):
                longer = _Enrollment((*begun.sections, key.section), begun.attendances + own)
                yield from self._complete(request, longer, remaining[1:], week)

    def _fits(
        self, new: list[Attendance], week: list[Attendance], tolerated: set[EventPair] | None = None
    ) -> bool:
        collide = self._working.students.collide
        return not any(
            a.slot.days & b.slot.days
            and collide(a.event, a.slot, b.event, b.slot)
            and not (tolerated and pair_of(a, b) in tolerated)
            for a, b in product(new, week)
        )

    def _add_loss(self, loss: _Loss, request: RequestKey, choice: _Enrollment) -> _Loss:
        if choice.sections:
            is_change = choice.sections != self._working.seats[request.student][request.course]
            return _Loss(loss.stakes, loss.dropped, loss.changed + is_change)
        stake = self._demand.stake(request) if request in self._demand.requests else 0
        return _Loss(loss.stakes + stake, loss.dropped + 1, loss.changed)

    def _head_count(self, section: SectionKey) -> int:
        return len(self._working.roster(section)) + self.joined.get(section, 0)

    def _has_seat(self, section: SectionKey) -> bool:
        return self._head_count(section) < self._demand.seats[section]

    def _count(self, course: str, left: tuple[str, ...], joined: tuple[str, ...]) -> None:
        self.joined.subtract(SectionKey(course, code) for code in left)
        self.joined.update(SectionKey(course, code) for code in joined)
