"""Why a class is where it is, and why a student's requests are not met."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ttdb.analysis.candidates import Candidate, Finder
from ttdb.analysis.draft import Draft
from ttdb.analysis.evaluation import MoveEvaluator, Outcome
from ttdb.db import Database
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.schedule import Placement
from ttdb.model.term import Pin, Priority
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.reasons import why_closed, why_no_room
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable
from ttdb.services.names import find_meetings, find_student, meeting_name, time_name
from ttdb.services.open_term import Source, collector_paused, open_source
from ttdb.services.pin import PinState, pin_state
from ttdb.services.suggest import MOST_EFFORT
from ttdb.settings import SolverSettings

_ROOMS_PRICED = 3


class Alternative(NamedTuple):
    """One of a class's times: what blocks it, or else its best free room."""

    time: Time
    time_name: str
    obstacles: list[str]
    placement: Placement | None = None
    # None for a free time, too, if the class is so large that only its likelier times were priced.
    outcome: Outcome | None = None


@dataclass(frozen=True, slots=True)
class MeetingExplanation:
    key: MeetingKey
    name: str
    title: str
    professors: list[str]
    held_with: list[MeetingKey]
    pin: PinState
    placement: Placement | None
    # Why it has no placement.
    reason: str
    students: int
    seats_needed: int
    room_capacity: int | None
    # The place that it pays for leaving, and whose that is. Either part may be missing.
    origin: str
    origin_place: Pin
    # What stands against going back there.
    origin_obstacles: list[str]
    broken_rules: list[str]
    costs: dict[str, int]
    alternatives: list[Alternative]


@dataclass(frozen=True, slots=True)
class ClassExplanation:
    version: int
    meetings: list[MeetingExplanation]
    warnings: list[str]


class SectionState(NamedTuple):
    section: str
    component: str
    placements: list[Placement]
    # Why the student cannot join; empty if they can, or have.
    objection: str = ""


class RequestExplanation(NamedTuple):
    course: str
    priority: Priority
    # Empty if the request is met.
    reason: str
    # Those that the student has, or else all that the course has.
    sections: list[SectionState]


@dataclass(frozen=True, slots=True)
class StudentExplanation:
    version: int
    student: str
    name: str
    requests: list[RequestExplanation]
    warnings: list[str]


@collector_paused()
def explain(
    db: Database, term: str, name: str, settings: SolverSettings, *, version: int | None = None
) -> ClassExplanation | StudentExplanation:
    """`name` is a class, or else a student's code."""
    source = open_source(db, term, version)
    with source.naming():
        subject = _find_subject(source, name)
    instance = source.context(db, settings).instance
    if isinstance(subject, str):
        return _explain_student(source, instance, subject)
    explainer = _Explainer(source, Draft(instance, source.version.schedule))
    meetings = [explainer.meeting(key, MOST_EFFORT // len(subject)) for key in subject]
    return ClassExplanation(source.number, meetings, source.reading_warnings)


def _find_subject(source: Source, name: str) -> list[MeetingKey] | str:
    term = source.term
    if name in term.students:
        return name
    try:
        return find_meetings(term, name)
    except InputError:
        if student := find_student(term, name):
            return student
        named = [code for code, each in term.students.items() if each.name.casefold() == name.casefold()]
        if name and named:
            raise InputError(f"Give a student's code. {name} is {' or '.join(sorted(named))}.") from None
        if "/" in name or did_you_mean(name, term.courses):
            raise
        advice = did_you_mean(name, term.students) or " Give COURSE/SECTION, or a student's code."
        raise InputError(f"{term.code} has no class or student '{name}'.{advice}") from None


def _explain_student(source: Source, instance: Instance, student: str) -> StudentExplanation:
    schedule, term = source.version.schedule, instance.term
    students = Students(Timetable(instance, schedule))

    def state(request: RequestKey, key: SectionKey) -> SectionState:
        events, placements = instance.events_of_section.get(key, ()), students.timetable.placements
        held = [placements[event.index] for event in events if event.index in placements]
        objection = "" if request in schedule.enrollments else why_closed(students, request, key)
        return SectionState(key.section, term.sections[key].component, held, objection)

    explained = []
    for request in sorted(request for request in instance.demand.requests if request.student == student):
        keys = [SectionKey(request.course, code) for code in schedule.enrollments.get(request, ())]
        if not keys and not instance.demand.ineligibility(request):
            keys = sorted(key for key in term.sections if key.course == request.course)
        reason = source.version.score.unmet.get(request, "")
        sections = [state(request, key) for key in keys if key in term.sections]
        priority = instance.demand.requests[request]
        explained.append(RequestExplanation(request.course, priority, reason, sections))
    name = term.students[student].name
    return StudentExplanation(source.number, student, name, explained, source.reading_warnings)


class _Explainer:
    def __init__(self, source: Source, draft: Draft) -> None:
        self._source, self._draft, self._term = source, draft, draft.instance.term
        self._evaluator, self._finder = MoveEvaluator(draft), Finder(draft)

    def meeting(self, key: MeetingKey, effort: int) -> MeetingExplanation:
        draft, term, domains = self._draft, self._term, self._draft.instance.domains
        event = draft.instance.event_of.get(key)
        now = event and draft.placement(event)
        costs: Counter[str] = Counter()
        for name, cost in self._evaluator.costs.of_events([event] if event else []):
            costs[name] += cost
        initial = next(iter(domains.initial(event)), None) if event else None
        reason = self._source.version.score.unplaced.get(
            key, "" if now else "it was pinned after this version"
        )
        room = term.rooms.get(now.room) if now and now.room else None
        return MeetingExplanation(
            key,
            meeting_name(term, key),
            title=term.courses[key.course].title,
            professors=[term.professors[code].name or code for code in term.meetings[key].professors],
            held_with=[other for other in event.meetings if other != key] if event else [],
            pin=pin_state(term, event.meetings if event else (key,)),
            placement=draft.schedule.placements.get(key),
            reason=reason if event else "it is to be arranged, having no pattern and no time",
            students=len(draft.attending(event) if event else draft.roster(key.section_key)),
            seats_needed=domains.size(event) if event else 0,
            room_capacity=room.capacity if room else None,
            origin=self._origin(key) if initial else "",
            origin_place=Pin(initial.time, initial.room) if initial else Pin(None, None),
            origin_obstacles=self._origin_obstacles(event) if event and initial else [],
            broken_rules=self._obstacles(event, now) if event and now else [],
            costs={name: cost for name, cost in costs.most_common() if cost},
            alternatives=self._alternatives(event, effort) if event else [],
        )

    def _obstacles(self, event: Event, placement: Placement) -> list[str]:
        reasons = (conflict.reason for conflict in self._draft.timetable.conflicts(event, placement))
        return list(dict.fromkeys(reasons))

    def _origin(self, key: MeetingKey) -> str:
        instance, meeting = self._draft.instance, self._term.meetings[key]
        if instance.previous and key in instance.previous.placements:
            return "before the repair"
        if instance.template and not (meeting.time or meeting.room):
            return f"in {instance.template.term.code}"
        return "as loaded"

    def _origin_obstacles(self, event: Event) -> list[str]:
        initial, now = self._draft.instance.domains.initial(event)[0], self._draft.placement(event)
        time = initial.time or (now and now.time)
        if not time or (back := Placement(time, initial.room if event.needs_room else None)) == now:
            return []
        return self._obstacles(event, back)

    def _alternatives(self, event: Event, effort: int) -> list[Alternative]:
        """In the order of the week. The present time is among them for the sake of its other rooms."""
        draft, places = self._draft, self._finder[event]
        now, limit = draft.placement(event), self._evaluator.effort + effort
        free: dict[Time, list[Candidate]] = {}
        for time in places.times:
            others = (candidate for candidate in places.free_at(time) if candidate.placement != now)
            free[time] = list(islice(others, _ROOMS_PRICED))
        # Every time's likeliest room is priced before any time's second.
        best: dict[Time, Outcome] = {}
        for _, candidate in sorted(
            ranked for candidates in free.values() for ranked in enumerate(candidates)
        ):
            if self._evaluator.effort > limit:
                break
            outcome, time = self._evaluator.outcome({event: candidate.placement}), candidate.placement.time
            if time not in best or outcome.cost < best[time].cost:
                best[time] = outcome
        found = []
        for time in sorted(draft.instance.domains.offered_times(event), key=_in_the_week):
            name = time_name(self._term, event.meetings, time)
            if time in best:
                found.append(Alternative(time, name, [], best[time].shifts[0].after, best[time]))
            elif free.get(time):
                found.append(Alternative(time, name, [], free[time][0].placement))
            elif blocks := self._blocks(event, time):
                found.append(Alternative(time, name, blocks))
        return found

    def _blocks(self, event: Event, time: Time) -> list[str]:
        if reasons := self._obstacles(event, Placement(time, None)):
            return reasons
        now = self._draft.placement(event)
        places = [
            candidate.placement for candidate in self._finder[event].at(time) if candidate.placement != now
        ]
        if not places:
            return ["no room suits it"] if why_no_room(self._draft.instance, event) else []
        reasons = self._obstacles(event, places[0])
        if len(places) == 1:
            return reasons
        other = "other " if now and now.time == time else ""
        return [f"none of the {len(places):,} {other}rooms that suit it will do. In the best, {reasons[0]}"]


def _in_the_week(time: Time) -> tuple[int, Time]:
    return time.days & -time.days, time
