"""What some moves would come to: for the students, and for the cost."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ttdb.analysis.draft import Draft, Moves
from ttdb.analysis.resectioning import Pair, Resectioner, pair_of
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.domains import Charge
from ttdb.problem.events import Event
from ttdb.scoring.delta import Clash, PartialCosts, Seats
from ttdb.scoring.students import Attendance
from ttdb.services.names import meeting_name, time_name


class Move(NamedTuple):
    """One event's move."""

    meetings: tuple[MeetingKey, ...]
    before: Placement | None
    after: Placement
    # The class and its new time, as `ttdb move` reads them.
    name: str
    time_name: str


class SeatChange(NamedTuple):
    """With no sections before, the request is newly met. With none after, it is dropped."""

    request: RequestKey
    before: tuple[str, ...]
    after: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Outcome:
    shifts: list[Move]
    # The change under each name of the cost that changes.
    costs: dict[str, int]
    # Those who attend a moved class, in sorted order.
    students: list[str]
    seat_changes: list[SeatChange]
    # Those who are left with a new clash, which only an ITC 2019 term allows.
    clashing: list[str]

    @property
    def cost(self) -> int:
        return sum(self.costs.values())

    @property
    def reseated(self) -> list[SeatChange]:
        return [change for change in self.seat_changes if change.before and change.after]

    @property
    def dropped(self) -> list[SeatChange]:
        return [change for change in self.seat_changes if not change.after]

    @property
    def admitted(self) -> list[SeatChange]:
        return [change for change in self.seat_changes if not change.before]


class _Week(NamedTuple):
    """A student's week before any move."""

    charges: list[Charge]
    clashes: set[Pair]


class MoveEvaluator:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.costs = draft, PartialCosts(draft.students)
        # How many students' weeks have been priced, which is what takes the time.
        self.effort = 0
        self._weeks: dict[str, _Week] = {}
        self._waiting: dict[Event, list[RequestKey]] = {}
        self._names: dict[Event, str] = {}

    def outcome(self, moves: Moves) -> Outcome:
        """The moves must break no hard rule. The draft is left as it was."""
        draft, costs = self.draft, self.costs
        shifts = [self._shift(event, placement) for event, placement in moves.items()]
        attending = sorted({student for event in moves for student in draft.attending(event)})
        waiting = [
            request for event in moves if not draft.placement(event) for request in self.waiting(event)
        ]
        weeks = {student: self._week(student) for student in [*attending, *(r.student for r in waiting)]}
        self.effort += len(weeks)

        change: Counter[str] = Counter()
        _add(change, costs.of_events(moves), -1)
        missing = sum(key not in draft.schedule.placements for event in moves for key in event.meetings)
        change["unplaced"] = -missing * draft.instance.settings.weights.unplaced
        change["crowded_periods"] = costs.crowding_change(
            [shift.before for shift in shifts if shift.before], list(moves.values())
        )
        seat_changes, clashing = [], []
        with draft.trying(moves):
            _add(change, costs.of_events(moves))
            resectioner = Resectioner(draft)
            seats = {student: self._mend(student, moves, resectioner) for student in attending}
            for request in dict.fromkeys(waiting):
                held = seats.get(request.student, draft.seats.get(request.student, {}))
                seats[request.student] = resectioner.admit(request, held)
            for student, after in sorted(seats.items()):
                before, week = draft.seats.get(student, {}), draft.attendances(student, after)
                clashes = costs.clashes(week)
                _add(change, costs.of_week(student, week, clashes))
                _add(change, weeks[student].charges, -1)
                if any(pair_of(*clash) not in weeks[student].clashes for clash in clashes):
                    clashing.append(student)
                for course in sorted(before.keys() | after.keys()) if after is not before else ():
                    if before.get(course) != after.get(course):
                        request = RequestKey(student, course)
                        seat_changes.append(
                            SeatChange(request, before.get(course, ()), after.get(course, ()))
                        )
                        _add(change, costs.request_changes(request, before, after))
        for section, joined in resectioner.joined.items():
            cost, count = draft.students.unevenness_cost, len(draft.roster(section))
            change["even_sections"] += cost(section, count + joined) - cost(section, count)
        changed = {name: cost for name, cost in change.items() if cost}
        return Outcome(shifts, changed, attending, seat_changes, clashing)

    def waiting(self, event: Event) -> list[RequestKey]:
        """The unmet requests for the event's courses that may be met, the weightiest first."""
        if event not in self._waiting:
            demand, courses = self.draft.instance.demand, {key.course for key in event.meetings}
            unmet = [
                request
                for request in demand.requests
                if request.course in courses
                and request not in self.draft.schedule.enrollments
                and not demand.ineligibility(request)
            ]
            self._waiting[event] = sorted(unmet, key=lambda request: (-demand.stake(request), request))
        return self._waiting[event]

    def schedule_after(self, outcome: Outcome) -> Schedule:
        before = self.draft.schedule
        after = Schedule(dict(before.placements), dict(before.enrollments))
        for shift in outcome.shifts:
            seated = self.draft.event_of(shift.meetings[0]).seated
            for key in shift.meetings:
                after.placements[key] = shift.after if key in seated else Placement(shift.after.time, None)
        for request, _, sections in outcome.seat_changes:
            if sections:
                after.enrollments[request] = sections
            else:
                del after.enrollments[request]
        return after

    def _shift(self, event: Event, placement: Placement) -> Move:
        term, keys = self.draft.instance.term, event.meetings
        if event not in self._names:
            self._names[event] = meeting_name(term, keys[0])
        when = time_name(term, keys, placement.time)
        return Move(keys, self.draft.placement(event), placement, self._names[event], when)

    def _week(self, student: str) -> _Week:
        if student not in self._weeks:
            week = self.draft.attendances(student, self.draft.seats.get(student, {}))
            clashes = self.costs.clashes(week)
            charges = self.costs.of_week(student, week, clashes)
            self._weeks[student] = _Week(charges, {pair_of(*clash) for clash in clashes})
        return self._weeks[student]

    def _mend(self, student: str, moves: Moves, resectioner: Resectioner) -> Seats:
        """A clash that the student had already is none of the move's doing, and stays."""
        seats, tolerated = self.draft.seats[student], self._weeks[student].clashes
        week = self.draft.attendances(student, seats)
        troubled: list[Attendance] = [
            one for one in week if one.event in moves and resectioner.is_barred(one)
        ]
        clashes: list[Clash] = self.costs.clashes(week)
        troubled += [one for clash in clashes if pair_of(*clash) not in tolerated for one in clash]
        if not troubled:
            return seats
        troubled.sort(key=lambda one: (one.event not in moves, one.request.course))
        return resectioner.mend(
            student, list(dict.fromkeys(one.request.course for one in troubled)), tolerated
        )


def _add(totals: Counter[str], charges: Iterable[Charge], sign: int = 1) -> None:
    for name, cost in charges:
        if cost:
            totals[name] += sign * cost
