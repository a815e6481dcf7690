"""Finds other sections for the students to whom a move gives a clash."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from ttdb.analysis.draft import Draft
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.scoring.delta import Seats
from ttdb.scoring.students import Attendance

# Two events, by their indexes, the lower first.
Pair = tuple[int, int]

# How many ways to take one course are weighed for one student.
_MOST_CHOICES = 12


class _Choice(NamedTuple):
    """A way to take a course. With no sections, it is dropped."""

    sections: tuple[str, ...]
    attendances: list[Attendance]


class _Loss(NamedTuple):
    """The worst kind first."""

    stakes: int = 0
    dropped: int = 0
    changed: int = 0


def pair_of(one: Attendance, other: Attendance) -> Pair:
    a, b = one.event.index, other.event.index
    return (a, b) if a < b else (b, a)


class Resectioner:
    """Works on a draft that has its moves made, a student at a time, and counts the seats that it gives."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._demand = draft, draft.instance.demand
        self.joined: Counter[SectionKey] = Counter()

    def mend(self, student: str, courses: list[str], tolerated: set[Pair]) -> Seats:
        """The student's seats, with as little lost as can be and only `courses` changed.

        Between equal losses, the course that is listed first is the one to change.
        """
        seats = self._draft.seats[student]
        rest = self._draft.attendances(student, {c: codes for c, codes in seats.items() if c not in courses})
        requests = [RequestKey(student, course) for course in reversed(courses)]
        choices = [self._choices(request, seats[request.course], rest, tolerated) for request in requests]
        best: tuple[_Loss, list[_Choice]] | None = None

        def search(chosen: list[_Choice], loss: _Loss) -> None:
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
        if best[0].dropped and self._draft.instance.term.competition:
            return seats
        mended = seats | {r.course: choice.sections for r, choice in zip(requests, best[1], strict=True)}
        for course in courses:
            self._count(course, seats[course], mended[course])
        return {course: codes for course, codes in mended.items() if codes}

    def admit(self, request: RequestKey, seats: Seats) -> Seats:
        """The student's seats with the course added, if it fits beside them all."""
        week = self._draft.attendances(request.student, seats)
        for choice in islice(self._open_choices(request, (), week), 1):
            self._count(request.course, (), choice.sections)
            return seats | {request.course: choice.sections}
        return seats

    def is_barred(self, attendance: Attendance) -> bool:
        """Whether it is held when one of the student's groups is never free."""
        student = attendance.request.student
        if self._draft.instance.term.competition or not self._draft.instance.term.students[student].groups:
            return False
        preferences = self._draft.students.broken_group_preferences(student, attendance.event)
        return any(preference.is_hard for preference in preferences)

    def _choices(
        self, request: RequestKey, held: tuple[str, ...], rest: list[Attendance], tolerated: set[Pair]
    ) -> list[_Choice]:
        own = self._draft.attendances(request.student, {request.course: held})
        may_stay = not any(map(self.is_barred, own)) and all(
            self._fits([attendance], own[:index], tolerated) for index, attendance in enumerate(own)
        )
        others = (choice for choice in self._open_choices(request, held, rest) if choice.sections != held)
        return [*([_Choice(held, own)] if may_stay else []), *islice(others, _MOST_CHOICES), _Choice((), [])]

    def _open_choices(
        self, request: RequestKey, held: tuple[str, ...], week: list[Attendance]
    ) -> Iterator[_Choice]:
        """The sections that the student has come first, then those furthest below their share."""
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
                yield from self._complete(request, _Choice((), []), sorted(usable, key=len), week)

    def _complete(
        self, request: RequestKey, begun: _Choice, remaining: list[list[SectionKey]], week: list[Attendance]
    ) -> Iterator[_Choice]:
        if not remaining:
            if self._demand.is_whole(request.course, begun.sections):
                yield begun._replace(sections=tuple(sorted(begun.sections)))
            return
        instance = self._draft.instance
        for key in remaining[0]:
            # A parent that is neither chosen nor still to come rules the section out at once.
            parent = SectionKey(key.course, instance.term.sections[key].parent)
            is_orphan = parent.section and parent.section not in begun.sections
            if is_orphan and not any(parent in siblings for siblings in remaining[1:]):
                continue
            own = self._draft.attendances(request.student, {key.course: (key.section,)})
            is_placed = len(own) == len(instance.events_of_section.get(key, ()))
            if (
                is_placed
                and all(self._fits([one], [*week, *begun.attendances, *own[:n]]) for n, one in enumerate(own))
                and not any(map(self.is_barred, own))
            ):
                longer = _Choice((*begun.sections, key.section), begun.attendances + own)
                yield from self._complete(request, longer, remaining[1:], week)

    def _fits(
        self, new: list[Attendance], week: list[Attendance], tolerated: set[Pair] | None = None
    ) -> bool:
        collide = self._draft.students.collide
        return not any(
            a.slot.days & b.slot.days
            and collide(a.event, a.slot, b.event, b.slot)
            and not (tolerated and pair_of(a, b) in tolerated)
            for a, b in product(new, week)
        )

    def _add_loss(self, loss: _Loss, request: RequestKey, choice: _Choice) -> _Loss:
        if choice.sections:
            is_change = choice.sections != self._draft.seats[request.student][request.course]
            return _Loss(loss.stakes, loss.dropped, loss.changed + is_change)
        stake = self._demand.stake(request) if request in self._demand.requests else 0
        return _Loss(loss.stakes + stake, loss.dropped + 1, loss.changed)

    def _head_count(self, section: SectionKey) -> int:
        return len(self._draft.roster(section)) + self.joined.get(section, 0)

    def _has_seat(self, section: SectionKey) -> bool:
        return self._head_count(section) < self._demand.seats[section]

    def _count(self, course: str, left: tuple[str, ...], joined: tuple[str, ...]) -> None:
        self.joined.subtract(SectionKey(course, code) for code in left)
        self.joined.update(SectionKey(course, code) for code in joined)
