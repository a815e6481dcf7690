"""Proposes a move for each of a schedule's conflicts, and makes none."""

from collections.abc import Iterable
from typing import NamedTuple

from ttdb.analysis.candidates import CandidateFinder
from ttdb.analysis.working import WorkingSchedule
from ttdb.model.conflicts import Conflict
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance


class Cure(NamedTuple):
    conflict: Conflict
    # The event to move, and where to. None if no one move mends it.
    move: tuple[Event, Placement] | None

    @property
    def advice(self) -> str:
        return "move {} to {}".format(*self.move) if self.move else ""


def propose_cures(instance: Instance, schedule: Schedule, conflicts: Iterable[Conflict]) -> list[Cure]:
    """A cure for each conflict: another room if that will do, else another time. All can be made together."""
    working = WorkingSchedule(instance, schedule)
    finder, moved = CandidateFinder(working), dict[Event, Placement]()
    cures = []
    for conflict in conflicts:
        keys = (*conflict.meetings, *conflict.others)
        events = [e for e in dict.fromkeys(instance.event_of[key] for key in keys) if working.placement(e)]
        move = next(((event, moved[event]) for event in events if event in moved), None)
        if not move and (move := _best_move(working, finder, events)):
            moved[move[0]] = move[1]
            working.apply(dict([move]), [])
        cures.append(Cure(conflict, move))
    return cures


def _best_move(
    working: WorkingSchedule, finder: CandidateFinder, events: list[Event]
) -> tuple[Event, Placement] | None:
    """A free place for one of the events. The smallest is asked first, and its own building is best."""
    places = working.timetable.placements
    events = sorted(events, key=working.instance.domains.size)
    for keeps_time in (True, False):
        for event in events:
            options, now = finder[event], places[event.index]
            if keeps_time:
                free = list(options.free_at(now.time)) if now.time in options.times else []
                building = now.room and now.room.building
                near = [each for each in free if (room := each.placement.room) and room.building == building]
                found = next(iter(near or free), None)
            else:
                found = options.best_free()
            if found and found.placement != now:
                return event, found.placement
    return None
