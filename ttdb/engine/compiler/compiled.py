"""A instance's arrays, with the numbering that leads back to its names."""

import numpy as np

from ttdb.engine.compiler.events import compile_events, find_choice, find_option
from ttdb.engine.compiler.heat import compile_heat
from ttdb.engine.compiler.rooms import RoomTable
from ttdb.engine.compiler.rules import compile_rules
from ttdb.engine.compiler.students import StudentTable
from ttdb.engine.compiler.times import TimeTable
from ttdb.engine.problem import NOTHING, Problem
from ttdb.engine.state import Solution
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.instance import Instance


class Compiled:
    def __init__(self, instance: Instance) -> None:
        self._events = instance.events
        self._times, self._rooms = TimeTable(instance), RoomTable(instance)
        self._students = StudentTable(instance)
        self.problem = Problem(
            **vars(self._times.arrays()),
            **vars(compile_events(instance, self._times, self._rooms)),
            **vars(compile_rules(instance, self._times)),
            **vars(self._students.arrays(self._times)),
            **vars(compile_heat(instance)),
        )

    def to_schedule(self, solution: Solution) -> Schedule:
        placements = {}
        for event, option, choice in zip(self._events, solution.option, solution.choice, strict=True):
            if option != NOTHING:
                time = list(self._times.legal[event.index])[option - self.problem.option_from[event.index]]
                room = self._rooms.keys[self.problem.choice_room[choice] - 1] if event.needs_room else None
                for key in event.meetings:
                    placements[key] = Placement(time, room if key in event.seated else None)
        return Schedule(placements, self._students.enrollments(solution.picks))

    def to_solution(self, schedule: Schedule) -> Solution:
        """A time or room that the event may not take comes out as NOTHING."""
        options = np.full(len(self._events), NOTHING, np.int32)
        choices = options.copy()
        for event in self._events:
            if placement := schedule.placements.get((event.seated or event.meetings)[0]):
                options[event.index] = find_option(self.problem, self._times, event, placement.time)
                choices[event.index] = find_choice(self.problem, self._rooms, event, placement.room)
        return Solution(options, choices, self._students.picks(schedule.enrollments))
