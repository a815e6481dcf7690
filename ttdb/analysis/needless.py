"""Takes back the moves of a search that mend nothing and meet no wish."""

from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.working import Moves, WorkingSchedule
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import HOUSEKEEPING


def without_needless_moves(instance: Instance, schedule: Schedule) -> Schedule:
    """The schedule, with each class of the source back where it started unless it has a reason not to be."""
    homes = {
        event: home
        for event in instance.events
        if (home := _home(instance, event))
        and schedule.placements.get((event.seated or event.meetings)[0], home) != home
    }
    if not homes:
        return schedule
    working = WorkingSchedule(instance, schedule)
    evaluator, has_changed = MoveEvaluator(working), True
    while has_changed:
        has_changed = False
        for event in list(homes):
            moves = _way_home(working, event, homes) if event in homes else None
            if not moves:
                continue
            costs = evaluator.evaluate(moves).costs
            if sum(cost for name, cost in costs.items() if name not in HOUSEKEEPING) < 0:
                evaluator.apply(moves)
                homes, has_changed = {e: home for e, home in homes.items() if e not in moves}, True
    return working.schedule


def _home(instance: Instance, event: Event) -> Placement | None:
    if instance.domains.loaded(event).time:
        for initial in instance.domains.initial(event):
            if initial.time and (initial.room or not event.needs_room):
                return Placement(initial.time, initial.room if event.needs_room else None)
    return None


def _way_home(working: WorkingSchedule, event: Event, homes: Moves) -> Moves | None:
    """The event's return, with that of each moved event in its way. None if a conflict would come back."""
    moves = {event: homes[event]}
    while True:
        with working.trying(moves):
            conflicts = [c for each, home in moves.items() for c in working.timetable.conflicts(each, home)]
        if not conflicts:
            return moves
        others = [working.instance.in_the_way(conflict) for conflict in conflicts]
        more = {other: homes[other] for other in others if other and other in homes and other not in moves}
        if not more:
            return None
        moves |= more
