"""The schedule that is being edited."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, SectionKey, request_key
from ttdb.model.moves import SeatChange
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.delta import Seats
from ttdb.scoring.students import Attendance, Students, attendance
from ttdb.scoring.timetable import Timetable

Moves = dict[Event, Placement]


class WorkingSchedule:
    """A copy of a schedule, indexed so that moves can be tried and undone, or applied."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance = instance
        self.schedule = Schedule(dict(schedule.placements), dict(schedule.enrollments))
        # Neither is told of the enrollments: a move needs the weeks of only a few students.
        self.timetable = Timetable(instance, Schedule(self.schedule.placements))
        self.students = Students(self.timetable)
        self.seats: dict[str, Seats] = {}
        self._takers: dict[str, list[str]] = {}
        for (student, course), sections in schedule.enrollments.items():
            self.seats.setdefault(student, {})[course] = sections
            self._takers.setdefault(course, []).append(student)
        enrolled = schedule.enrollments.items()
        # By course and section.
        self.head_counts = Counter((course, code) for (_, course), codes in enrolled for code in codes)
        self._rosters: dict[str, dict[str, list[str]]] = {}
        self._events: dict[tuple[str, tuple[str, ...]], list[Event]] = {}

    def placement(self, event: Event) -> Placement | None:
        return self.timetable.placements.get(event.index)

    def roster(self, section: SectionKey) -> list[str]:
        course = section.course
        if course not in self._rosters:
            rosters = self._rosters[course] = {}
            for student in self._takers.get(course, ()):
                for code in self.seats[student][course]:
                    rosters.setdefault(code, []).append(student)
        return self._rosters[course].get(section.section, [])

    def attending(self, event: Event) -> set[str]:
        return {student for key in event.meetings for student in self.roster(key.section_key)}

    def attendances(self, student: str, seats: Seats) -> list[Attendance]:
        slots, week = self.timetable.slots, []
        for way in seats.items():
            if (events := self._events.get(way)) is None:
                keys = (SectionKey(way[0], code) for code in way[1])
                events = [event for key in keys for event in self.instance.events_of_section.get(key, ())]
                self._events[way] = events
            request = request_key((student, way[0]))
            for event in events:
                if slot := slots.get(event.index):
                    week.append(attendance((request, event, slot)))
        return week

    @contextmanager
    def trying(self, moves: Mapping[Event, Placement | None]) -> Iterator[None]:
        """A context in which the timetable has the moves made. None unassigns an event."""
        before = {event: self.placement(event) for event in moves}
        try:
            for event, placement in moves.items():
                self._assign(event, placement)
            yield
        finally:
            for event, placement in before.items():
                self._assign(event, placement)

    def has_conflicts(self, moves: Moves) -> bool:
        """Whether a moved event would break a hard rule, once all are moved."""
        with self.trying(moves):
            return any(self.timetable.conflicts(event, placement) for event, placement in moves.items())

    def apply(self, moves: Mapping[Event, Placement | None], seat_changes: list[SeatChange]) -> None:
        for event, placement in moves.items():
            self._assign(event, placement)
            for key in event.meetings:
                if placement is None:
                    self.schedule.placements.pop(key, None)
                else:
                    room = placement.room if key in event.seated else None
                    self.schedule.placements[key] = Placement(placement.time, room)
        for request, before, after in seat_changes:
            student, course = request
            self._rosters.pop(course, None)
            self.head_counts.subtract((course, code) for code in self.schedule.enrollments.get(request, ()))
            self.head_counts.update((course, code) for code in after)
            if not before:
                self._takers.setdefault(course, []).append(student)
            if after:
                self.schedule.enrollments[request] = self.seats.setdefault(student, {})[course] = after
            else:
                del self.schedule.enrollments[request], self.seats[student][course]
                self._takers[course].remove(student)

    def _assign(self, event: Event, placement: Placement | None) -> None:
        timetable = self.timetable
        old = timetable.placements.pop(event.index, None)
        timetable.slots.pop(event.index, None)
        if old and old.room:
            timetable.in_room[old.room].remove(event)
        if placement:
            timetable.placements[event.index] = placement
            timetable.slots[event.index] = self.instance.slot(event, *placement)
            if placement.room:
                timetable.in_room.setdefault(placement.room, []).append(event)


def event_of(instance: Instance, key: MeetingKey) -> Event:
    if key not in instance.term.meetings:
        raise InputError(f"{instance.term.code} has no class '{key}'.")
    if key not in instance.event_of:
        raise InputError(
            f"{key} is to be arranged: it has no pattern and no time, so it is never placed. "
            "Give it a pattern in the classes file, or a time with `ttdb pin --time`."
        )
    return instance.event_of[key]
