"""Finds why a schedule departs from the source, and which of its departures must end."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.working import WorkingSchedule
from ttdb.model.conflicts import Conflict
from ttdb.model.departures import BY_HAND, Cause, Causes, overrides, source_room
from ttdb.model.keys import MeetingKey
from ttdb.model.moves import Evaluation
from ttdb.model.plurals import counted, some
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.problem.merge import Merge
from ttdb.scoring.reasons import suitable_rooms
from ttdb.scoring.tolerance import judged

UNKNOWN = Cause(
    "unknown", "kept from an earlier version; nothing stands in the way of its place in the source"
)
_LEFT_BY_THE_SEARCH = Cause(
    "unknown", "moved by the search; nothing stands in the way of its place in the source"
)
_MOST_REASONS = 2
# What a departure gains, under the name of each cost that would be higher without it.
_GAINS = {
    "time_penalty": "its pattern prefers this time",
    "room_penalty": "its list of rooms prefers this one",
    "group_time": "it keeps a group of students' time free",
    "group_preference": "it suits the wishes of a group of students",
    "home_distance": "the room is nearer to its department",
    "building_priority": "its department has a better claim to this building",
    "empty_seats": "the room fits its size better",
    "day_balance": "it evens out its students' days",
    "week_spread": "it spreads its students' classes better over the week",
    "crowded_periods": "it relieves a crowded hour",
    "even_sections": "it evens out the course's sections",
    "student_clash": "fewer students have two classes at once",
}


class DepartureFinder:
    """The departures of one schedule from its term's source."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._term, self._schedule = instance, instance.term, schedule
        self._working = WorkingSchedule(instance, Schedule(schedule.placements))
        self._timetable = self._working.timetable
        self._places = dict(self._timetable.placements)
        # Those that contradict the source. The rest at most fill its blanks.
        self._departed = [
            event
            for event in instance.events
            if event.index in self._places
            and overrides(self._term.meetings[_leader(event)], *self._places[event.index])
        ]

    def causes(self, inherited: Merge | None, fallback: Cause = _LEFT_BY_THE_SEARCH) -> Causes:
        """The cause of each departure. One that `inherited` has already keeps a cause that still holds."""
        earlier, causes = inherited.causes if inherited else {}, Causes()
        before = inherited.schedule.placements if inherited else {}
        for key, cause in earlier.items():
            is_kept = self._schedule.placements.get(key) == before.get(key)
            if cause.kind == "disagreement" or (is_kept and (cause == BY_HAND or key in self._term.pins)):
                causes[key] = cause
        for event in filter(self._is_pinned, self._departed):
            causes = dict.fromkeys(event.meetings, BY_HAND) | causes
        unexplained = [event for event in self._departed if not any(key in causes for key in event.meetings)]
        forced = [event for event in unexplained if self._obstacles(event)]
        while returning := self._returning(forced):
            forced = [event for event in forced if event not in returning]
        for event in unexplained:
            key = _leader(event)
            is_kept = before.get(key) == self._places[event.index]
            if event in forced:
                cause = self._conflict(event)
            elif is_kept and key in earlier and earlier[key].kind != "conflict":
                cause = earlier[key]
            else:
                cause = self._gain(event) or self._in_the_way(event) or (UNKNOWN if is_kept else fallback)
            causes |= dict.fromkeys(event.meetings, cause)
        return causes

    def settled(self, merged: Merge) -> Merge:
        """The merge, less the departures that must end.

        Those are the ones that mended a conflict which has gone, and those that collide with a change of the
        source's. One that gives way and cannot go back is left with no place, or no room, to keep.
        """
        mending = [
            event
            for event in self._departed
            if merged.causes.get(_leader(event), UNKNOWN).kind == "conflict" and not self._is_pinned(event)
        ]
        moves: dict[Event, Placement | None] = dict(self._returning(mending))
        with self._working.trying(moves):
            for event in self._instance.events:
                if any(key in merged.changed or key in merged.added for key in event.meetings):
                    moves |= self._giving_way(event, merged)
        placements, causes = dict(merged.schedule.placements), dict(merged.causes)
        for event, place in moves.items():
            for key in event.meetings:
                causes.pop(key, None)
                placements.pop(key, None)
                if place:
                    placements[key] = place if key in event.seated else place._replace(room=None)
        return merged._replace(schedule=replace(merged.schedule, placements=placements), causes=causes)

    def _giving_way(self, event: Event, merged: Merge) -> dict[Event, Placement | None]:
        """What must leave its place, now that the source has changed or added the event."""
        place = self._timetable.placements.get(event.index)
        moves: dict[Event, Placement | None] = {}
        for conflict in self._hard(event, place) if place else ():
            other = self._instance.in_the_way(conflict)
            if other is None or judged(self._timetable, conflict, tolerate=False).accepted:
                continue
            ours = [each for each in (event, other) if self._is_our_doing(each, conflict)]
            if len(ours) == 1 and not self._is_pinned(ours[0]):
                moves[ours[0]] = self._retreat(ours[0], conflict)
            elif not ours and all(key in merged.added for key in event.meetings):
                # It starts from the source's place all the same, but is the cheaper of the two to move.
                moves[event] = None
        return moves

    def _is_our_doing(self, event: Event, conflict: Conflict) -> bool:
        meeting, (time, room) = self._term.meetings[_leader(event)], self._timetable.placements[event.index]
        return time != meeting.time or (_is_about_a_room(conflict) and room != source_room(meeting))

    def _retreat(self, event: Event, conflict: Conflict) -> Placement | None:
        """The source's place if that is free, or else as much of the event's own as is in nobody's way."""
        meeting, (time, room) = self._term.meetings[_leader(event)], self._timetable.placements[event.index]
        home = Placement(meeting.time or time, source_room(meeting))
        if meeting.time and (home.room or not event.needs_room) and not self._hard(event, home):
            return home
        return Placement(time, None) if _is_about_a_room(conflict) and room != home.room else None

    def _returning(self, events: Iterable[Event]) -> dict[Event, Placement]:
        """Those of the events that can be back at the source's places, all at once, with those places."""
        homes = {event: self._home(event) for event in events}
        while True:
            with self._working.trying(homes):
                blocked = [event for event, home in homes.items() if self._is_blocked(event, home)]
            if not blocked:
                return homes
            for event in blocked:
                del homes[event]

    def _home(self, event: Event) -> Placement:
        """The source's place. Where that has no room, the event's own, or another if its own is taken."""
        meeting, (time, room) = self._term.meetings[_leader(event)], self._places[event.index]
        time = meeting.time or time
        if source_room(meeting) or not event.needs_room:
            return Placement(time, source_room(meeting))
        if not self._hard(event, Placement(time, None)):
            for each in filter(None, (room, *suitable_rooms(self._instance, event))):
                # Most rooms are taken, and one reason is enough.
                is_taken = any(c.level == "hard" for c in self._timetable.room_conflicts(event, time, each))
                if not (is_taken or self._hard(event, Placement(time, each))):
                    return Placement(time, each)
        return Placement(time, None)

    def _is_blocked(self, event: Event, place: Placement) -> bool:
        return (event.needs_room and not place.room) or bool(self._hard(event, place))

    def _hard(self, event: Event, place: Placement) -> list[Conflict]:
        return [each for each in self._timetable.conflicts(event, place) if each.level == "hard"]

    def _is_pinned(self, event: Event) -> bool:
        meeting = self._term.meetings[_leader(event)]
        return any(overrides(meeting, *pin) for pin in self._instance.domains.pins(event))

    def _obstacles(self, event: Event) -> list[str]:
        """What keeps the event from the source's place, with every other where it is."""
        home = self._home(event)
        reasons = [self._told(conflict) for conflict in self._hard(event, home)]
        if not reasons and self._is_blocked(event, home):
            return [f"it had no room, and none that suits it is free at {home.time}"]
        return list(dict.fromkeys(reasons))

    def _told(self, conflict: Conflict) -> str:
        """The conflict's reason, which says so if ttdb itself put the other class there."""
        other = self._instance.in_the_way(conflict)
        if other and self._is_our_doing(other, conflict):
            return f"{conflict.reason} (it is moved there by this list)"
        return conflict.reason

    def _conflict(self, event: Event) -> Cause:
        return Cause("conflict", "; ".join(self._obstacles(event)[:_MOST_REASONS]))

    def _in_the_way(self, event: Event) -> Cause | None:
        """The cause of a departure that is part of an exchange, whose gain is another class's."""
        return self._conflict(event)._replace(kind="wish") if self._obstacles(event) else None

    def _gain(self, event: Event) -> Cause | None:
        """What would be lost if the event went back: requests, or else the most among the other costs."""
        home = self._home(event)
        if event.needs_room and not home.room:
            return None
        evaluation = self._evaluator.evaluate({event: home})
        if evaluation.dropped:
            return Cause("wish", self._requests_at_stake(evaluation))
        for name, cost in sorted(evaluation.costs.items(), key=lambda item: (-item[1], item[0])):
            if cost > 0 and (reason := next(self._gains(event, home, name), "")):
                return Cause("wish", reason)
        return None

    def _requests_at_stake(self, evaluation: Evaluation) -> str:
        students = {change.request.student for change in evaluation.dropped}
        moved = {key.course for move in evaluation.moves for key in move.meetings}
        others = sorted({change.request.course for change in evaluation.dropped} - moved)
        beside = some(others, 3) if others else "their other classes"
        return f"{counted(len(students), 'student')} who asked for it could not take it with {beside}"

    def _gains(self, event: Event, home: Placement, name: str) -> Iterator[str]:
        domains = self._instance.domains
        if name in ("professor_preference", "class_preference", "breaks"):
            room = self._term.rooms.get(home.room) if home.room else None
            for each in domains.preferences(event):
                is_broken = each.broken_at(home.time, event.span) or (
                    home.room and room and each.broken_in(home.room, room)
                )
                if is_broken and not each.is_hard:
                    yield f"it meets a wish: {each}"
            yield "it meets a wish about its room's hours"
        elif name == "rules":
            yield "it keeps a preferred rule between classes"
        elif name in _GAINS:
            yield _GAINS[name]
        elif not name.startswith(("moved_", "changed_", "unplaced")):
            yield f"it lowers the cost '{name}'"

    @cached_property
    def _evaluator(self) -> MoveEvaluator:
        return MoveEvaluator(WorkingSchedule(self._instance, self._schedule))


def _leader(event: Event) -> MeetingKey:
    """The meeting whose place stands for the event's."""
    return (event.seated or event.meetings)[0]


def _is_about_a_room(conflict: Conflict) -> bool:
    return conflict.kind.startswith("room")
