"""Evaluates moves by scoring only the events and students that they touch."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ttdb.analysis.labels import meeting_name, time_name
from ttdb.analysis.resectioning import EventPair, Resectioner, pair_of
from ttdb.analysis.working import Moves, WorkingSchedule
from ttdb.model.keys import RequestKey
from ttdb.model.moves import Evaluation, Move, SeatChange
from ttdb.model.schedule import Placement
from ttdb.problem.domains import Charge
from ttdb.problem.events import Event
from ttdb.scoring.delta import Clash, PartialCosts, Seats
from ttdb.scoring.students import Attendance


class _ScoredWeek(NamedTuple):
    """The costs and clashes of a student's week before any move."""

    charges: list[Charge]
    clashes: set[EventPair]


class _Week(NamedTuple):
    """A student's sections, and what they attend and what clashes as the timetable stands."""

    seats: Seats
    attendances: list[Attendance]
    clashes: list[Clash]


class MoveEvaluator:
    """The evaluator of one working schedule. It remembers weeks, so moves are applied through it."""

    def __init__(self, working: WorkingSchedule) -> None:
        self.working, self.costs = working, PartialCosts(working.students)
        # How many students' weeks have been priced, which is what takes the time.
        self.effort = 0
        self._weeks: dict[str, _ScoredWeek] = {}
        self._waiting: dict[Event, list[RequestKey]] = {}
        self._names: dict[Event, str] = {}

    def evaluate(self, moves: Moves) -> Evaluation:
        """What the moves would do, with students resectioned. The schedule is left as it was."""
        working, costs = self.working, self.costs
        before = {event: working.placement(event) for event in moves}
        attending = sorted({student for event in moves for student in working.attending(event)})
        waiting = [request for event in moves if not before[event] for request in self._unmet(event)]
        weeks = {
            student: self._scored_week(student) for student in [*attending, *(r.student for r in waiting)]
        }
        self.effort += len(weeks)

        change: Counter[str] = Counter()
        _add(change, costs.of_events(moves), -1)
        change["unplaced"] = -sum(map(self.unplaced_cost, moves))
        change["crowded_periods"] = costs.crowding_change(before.values(), moves.values())
        seat_changes, clashing = [], []
        with working.trying(moves):
            made = [self._move(event, before[event], placement) for event, placement in moves.items()]
            _add(change, costs.of_events(moves))
            resectioner = Resectioner(working)
            after = {student: self._resection(student, moves, resectioner) for student in attending}
            for request in dict.fromkeys(waiting):
                student = request.student
                held = after[student].seats if student in after else working.seats.get(student, {})
                after[student] = self._week_of(student, resectioner.admit(request, held))
            for student, (new, week, clashes) in sorted(after.items()):
                old = working.seats.get(student, {})
                _add(change, costs.of_week(student, week, clashes))
                _add(change, weeks[student].charges, -1)
                if clashes and any(pair_of(*clash) not in weeks[student].clashes for clash in clashes):
                    clashing.append(student)
                for course in (
                    sorted({code for code, _ in old.items() ^ new.items()}) if new is not old else ()
                ):
                    request = RequestKey(student, course)
                    seat_changes.append(SeatChange(request, old.get(course, ()), new.get(course, ())))
                    _add(change, costs.request_changes(request, old, new))
        for section, joined in resectioner.joined.items():
            cost, count = working.students.unevenness_cost, working.head_counts[section]
            change["even_sections"] += cost(section, count + joined) - cost(section, count)
        changed = {name: cost for name, cost in change.items() if cost}
        return Evaluation(made, changed, attending, seat_changes, clashing)

    def apply(self, moves: Moves) -> Evaluation:
        """Makes the moves, and says what they did."""
        evaluation = self.evaluate(moves)
        self.commit(moves, evaluation.seat_changes)
        return evaluation

    def commit(self, moves: Mapping[Event, Placement | None], seat_changes: list[SeatChange]) -> None:
        """Makes moves whose changes of sections are known. None unassigns an event."""
        self.costs.update_loads(map(self.working.placement, moves), filter(None, moves.values()))
        self.working.apply(moves, seat_changes)
        self._weeks.clear()
        self._waiting.clear()

    def student_charges(self, event: Event) -> list[Charge]:
        """What the event adds to its students' gaps and excused overlaps."""
        working, students = self.working, self.working.students
        gaps = overlaps = 0
        for student in working.attending(event):
            week = working.attendances(student, working.seats[student])
            for sign, held in ((1, week), (-1, [each for each in week if each.event is not event])):
                gaps += sign * students.gap_cost(each.slot for each in held)
                overlaps += sign * sum(cost for _, cost in students.overlap_charges(held))
        return [("student_gaps", max(0, gaps)), ("excused_overlap", overlaps)]

    def unplaced_cost(self, event: Event) -> int:
        missing = sum(key not in self.working.schedule.placements for key in event.meetings)
        return missing * self.working.instance.settings.weights.unplaced

    def _unmet(self, event: Event) -> list[RequestKey]:
        """The unmet requests for the event's courses that may be met, the weightiest first."""
        if event not in self._waiting:
            demand, courses = self.working.instance.demand, {key.course for key in event.meetings}
            unmet = [
                request
                for request in demand.requests
                if request.course in courses
                and request not in self.working.schedule.enrollments
                and not demand.ineligibility(request)
            ]
            self._waiting[event] = sorted(unmet, key=lambda request: (-demand.stake(request), request))
        return self._waiting[event]

    def _move(self, event: Event, before: Placement | None, after: Placement) -> Move:
        term, keys = self.working.instance.term, event.meetings
        if event not in self._names:
            self._names[event] = meeting_name(term, keys[0])
        conflicts = self.working.timetable.conflicts(event, after)
        return Move(keys, before, after, self._names[event], time_name(term, keys, after.time), conflicts)

    def _week_of(self, student: str, seats: Seats) -> _Week:
        attendances = self.working.attendances(student, seats)
        return _Week(seats, attendances, self.costs.clashes(attendances))

    def _scored_week(self, student: str) -> _ScoredWeek:
        if student not in self._weeks:
            _, week, clashes = self._week_of(student, self.working.seats.get(student, {}))
            charges = self.costs.of_week(student, week, clashes)
            self._weeks[student] = _ScoredWeek(charges, {pair_of(*clash) for clash in clashes})
        return self._weeks[student]

    def _resection(self, student: str, moves: Moves, resectioner: Resectioner) -> _Week:
        """The student's week after the moves. A clash that they had already is left alone."""
        week, tolerated = self._week_of(student, self.working.seats[student]), self._weeks[student].clashes
        affected = [
            one for one in week.attendances if one.event in moves and resectioner.is_barred(student, [one])
        ]
        affected += [one for clash in week.clashes if pair_of(*clash) not in tolerated for one in clash]
        if not affected:
            return week
        affected.sort(key=lambda one: (one.event not in moves, one.request.course))
        courses = list(dict.fromkeys(one.request.course for one in affected))
        return self._week_of(student, resectioner.resection(student, week.attendances, courses, tolerated))


def _add(totals: Counter[str], charges: Iterable[Charge], sign: int = 1) -> None:
    for name, cost in charges:
        if cost:
            totals[name] += sign * cost
