"""The compiler: an instance as arrays, with the numbering that leads back to its names."""

import numpy as np

from ttdb.engine.classes.compiler.constraints import compile_constraints
from ttdb.engine.classes.compiler.events import compile_events, room_value_of, time_value_of
from ttdb.engine.classes.compiler.rooms import RoomIndex
from ttdb.engine.classes.compiler.students import StudentIndex
from ttdb.engine.classes.compiler.temperatures import compile_temperature_bounds
from ttdb.engine.classes.compiler.times import TimeIndex
from ttdb.engine.classes.problem import NOTHING, Problem
from ttdb.engine.classes.state import Solution
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.instance import Instance


class Compiled:
    def __init__(self, instance: Instance) -> None:
        self._events = instance.events
        self._times, self._rooms = TimeIndex(instance), RoomIndex(instance)
        self._students = StudentIndex(instance)
        self.problem = Problem(
            **vars(self._times.arrays()),
            **vars(self._times.gaps()),
            **vars(compile_events(instance, self._times, self._rooms)),
            **vars(compile_constraints(instance, self._times)),
            **vars(self._students.arrays(self._times)),
            **vars(compile_temperature_bounds(instance)),
        )

    def to_schedule(self, solution: Solution) -> Schedule:
        placements = {}
        for event, time_value, room_value in zip(self._events, *solution[:2], strict=True):
            if time_value != NOTHING:
                first = self.problem.time_value_offsets[event.index]
                time = list(self._times.legal[event.index])[time_value - first]
                room = self._rooms.rooms_by_number[self.problem.value_room[room_value]]
                for key in event.meetings:
                    placements[key] = Placement(time, room if key in event.seated else None)
        return Schedule(placements, self._students.enrollments(solution.section_values))

    def to_solution(self, schedule: Schedule) -> Solution:
        """The schedule as arrays. A time or room that the event may not take comes out as NOTHING."""
        time_values = np.full(len(self._events), NOTHING, np.int32)
        room_values = time_values.copy()
        for event in self._events:
            if placement := schedule.placements.get((event.seated or event.meetings)[0]):
                time_values[event.index] = time_value_of(self.problem, self._times, event, placement.time)
                room_values[event.index] = room_value_of(self.problem, self._rooms, event, placement.room)
        return Solution(time_values, room_values, self._students.section_values(schedule.enrollments))
