"""A schedule on which moves can be tried and taken back."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ttdb.model.conflicts import Conflict
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.delta import Seats
from ttdb.scoring.students import Attendance, Students
from ttdb.scoring.timetable import Timetable

Moves = dict[Event, Placement]


class Draft:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.schedule = instance, schedule
        # Neither is told of the enrollments: a move needs the weeks of only a few students.
        self.timetable = Timetable(instance, Schedule(schedule.placements))
        self.students = Students(self.timetable)
        self.seats: dict[str, Seats] = {}
        self._takers: dict[str, list[str]] = {}
        for (student, course), sections in schedule.enrollments.items():
            self.seats.setdefault(student, {})[course] = sections
            self._takers.setdefault(course, []).append(student)
        self._rosters: dict[str, dict[str, list[str]]] = {}

    def event_of(self, key: MeetingKey) -> Event:
        if key not in self.instance.event_of:
            raise InputError(
                f"{key} is to be arranged: it has no pattern and no time, so it is never placed. "
                "Give it a pattern in the classes file, or a time with `ttdb pin --time`."
            )
        return self.instance.event_of[key]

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
        events_of, slots = self.instance.events_of_section, self.timetable.slots
        return [
            Attendance(RequestKey(student, course), event, slots[event.index])
            for course, codes in seats.items()
            for code in codes
            for event in events_of.get(SectionKey(course, code), ())
            if event.index in slots
        ]

    @contextmanager
    def trying(self, moves: Mapping[Event, Placement | None]) -> Iterator[None]:
        """Within this, the timetable has the moves made. None lifts an event out."""
        before = {event: self.placement(event) for event in moves}
        try:
            for event, placement in moves.items():
                self._put(event, placement)
            yield
        finally:
            for event, placement in before.items():
                self._put(event, placement)

    def conflicts(self, moves: Moves) -> list[tuple[Event, Conflict]]:
        """The hard rules that the moved events would break, once all are moved."""
        with self.trying(moves):
            return [
                (event, conflict)
                for event, placement in moves.items()
                for conflict in self.timetable.conflicts(event, placement)
            ]

    def _put(self, event: Event, placement: Placement | None) -> None:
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
