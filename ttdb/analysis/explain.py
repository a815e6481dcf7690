"""Works out why a meeting is where it is, and why a student's requests are not met."""

from collections import Counter
from itertools import islice

from ttdb.analysis.candidates import Candidate, CandidateFinder
from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.labels import meeting_name, time_name
from ttdb.analysis.pins import pin_state
from ttdb.analysis.working import WorkingSchedule
from ttdb.model.explanations import Alternative, MeetingExplanation, RequestExplanation, SectionState
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.moves import Evaluation
from ttdb.model.schedule import Placement, Schedule, Score
from ttdb.model.term import NO_PIN, Pin
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.reasons import why_closed, why_no_room
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable
from ttdb.scoring.tolerance import conflicts_at

_ROOMS_PRICED = 3


def explain_requests(
    instance: Instance, schedule: Schedule, score: Score, student: str
) -> list[RequestExplanation]:
    term, students = instance.term, Students(Timetable(instance, schedule))

    def state(request: RequestKey, key: SectionKey) -> SectionState:
        events, placements = instance.events_of_section.get(key, ()), students.timetable.placements
        held = [placements[event.index] for event in events if event.index in placements]
        blocked_by = "" if request in schedule.enrollments else why_closed(students, request, key)
        return SectionState(key.section, term.sections[key].component, held, blocked_by)

    explained = []
    for request in sorted(request for request in instance.demand.requests if request.student == student):
        keys = [SectionKey(request.course, code) for code in schedule.enrollments.get(request, ())]
        if not keys and not instance.demand.ineligibility(request):
            keys = sorted(key for key in term.sections if key.course == request.course)
        reason = score.unmet.get(request, "")
        sections = [state(request, key) for key in keys if key in term.sections]
        priority = instance.demand.requests[request]
        explained.append(RequestExplanation(request.course, priority, reason, sections))
    return explained


class MeetingExplainer:
    def __init__(self, working: WorkingSchedule, score: Score) -> None:
        self._score, self._working, self._term = score, working, working.instance.term
        self._evaluator, self._finder = MoveEvaluator(working), CandidateFinder(working)

    def explain(self, key: MeetingKey, effort: int) -> MeetingExplanation:
        working, term, domains = self._working, self._term, self._working.instance.domains
        event = working.instance.event_of.get(key)
        now = event and working.placement(event)
        costs: Counter[str] = Counter()
        for name, cost in self._evaluator.costs.of_events([event] if event else []):
            costs[name] += cost
        costs.update(dict(self._evaluator.student_charges(event) if event else ()))
        initial = next(iter(domains.initial(event)), None) if event else None
        reason = self._score.unplaced.get(key, "" if now else "it was pinned after this version")
        room = term.rooms.get(now.room) if now and now.room else None
        conflicts = [*conflicts_at(working.timetable, event, tolerate=not self._score.hard)] if event else []
        return MeetingExplanation(
            key,
            meeting_name(term, key),
            title=term.courses[key.course].title,
            professors=[term.professors[code].name or code for code in term.meetings[key].professors],
            held_with=[other for other in event.meetings if other != key] if event else [],
            pin=pin_state(term, event.meetings if event else (key,)),
            placement=working.schedule.placements.get(key),
            reason=reason if event else "it is to be arranged, having no pattern and no time",
            students=len(working.attending(event) if event else working.roster(key.section_key)),
            seats_needed=domains.size(event) if event else 0,
            room_capacity=room.capacity if room else None,
            origin=self._origin(key) if initial else "",
            origin_place=Pin(initial.time, initial.room) if initial else NO_PIN,
            origin_blocked_by=self._origin_blocked_by(event) if event and initial else [],
            broken_rules=list(dict.fromkeys(each.reason for each in conflicts if each.level == "hard")),
            tolerated=[each for each in conflicts if each.level == "tolerated"],
            costs={name: cost for name, cost in costs.most_common() if cost},
            alternatives=self._alternatives(event, effort) if event else [],
        )

    def _reasons(self, event: Event, placement: Placement) -> list[str]:
        reasons = (conflict.reason for conflict in self._working.timetable.conflicts(event, placement))
        return list(dict.fromkeys(reasons))

    def _origin(self, key: MeetingKey) -> str:
        instance, meeting = self._working.instance, self._term.meetings[key]
        if instance.previous and key in instance.previous.placements:
            return "before the repair"
        if instance.template and not (meeting.time or meeting.room):
            return f"in {instance.template.term.code}"
        return "as loaded"

    def _origin_blocked_by(self, event: Event) -> list[str]:
        initial, now = self._working.instance.domains.initial(event)[0], self._working.placement(event)
        time = initial.time or (now and now.time)
        if not time or (back := Placement(time, initial.room if event.needs_room else None)) == now:
            return []
        return self._reasons(event, back)

    def _alternatives(self, event: Event, effort: int) -> list[Alternative]:
        """The event's times in the order of the week, the present one too for the sake of its other rooms."""
        working, places = self._working, self._finder[event]
        now, limit = working.placement(event), self._evaluator.effort + effort
        free: dict[Time, list[Candidate]] = {}
        for time in places.times:
            others = (candidate for candidate in places.free_at(time) if candidate.placement != now)
            free[time] = list(islice(others, _ROOMS_PRICED))
        # Every time's likeliest room is priced before any time's second.
        best: dict[Time, Evaluation] = {}
        for _, candidate in sorted(
            ranked for candidates in free.values() for ranked in enumerate(candidates)
        ):
            if self._evaluator.effort > limit:
                break
            evaluation, time = (
                self._evaluator.evaluate({event: candidate.placement}),
                candidate.placement.time,
            )
            if time not in best or evaluation.cost < best[time].cost:
                best[time] = evaluation
        found = []
        for time in sorted(working.instance.domains.offered_times(event), key=_in_the_week):
            name = time_name(self._term, event.meetings, time)
            if time in best:
                found.append(Alternative(time, name, [], best[time].moves[0].after, best[time]))
            elif free.get(time):
                found.append(Alternative(time, name, [], free[time][0].placement))
            elif blocks := self._blocks(event, time):
                found.append(Alternative(time, name, blocks))
        return found

    def _blocks(self, event: Event, time: Time) -> list[str]:
        if reasons := self._reasons(event, Placement(time, None)):
            return reasons
        now = self._working.placement(event)
        places = [
            candidate.placement for candidate in self._finder[event].at(time) if candidate.placement != now
        ]
        if not places:
            return ["no room suits it"] if why_no_room(self._working.instance, event) else []
        reasons = self._reasons(event, places[0])
        if len(places) == 1:
            return reasons
        other = "other " if now and now.time == time else ""
        return [f"none of the {len(places):,} {other}rooms that suit it will do. In the best, {reasons[0]}"]


def _in_the_week(time: Time) -> tuple[int, Time]:
    return time.days & -time.days, time
