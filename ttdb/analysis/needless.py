"""Takes back the moves of a search that mend nothing and meet no wish, or do more harm than they mend."""

from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.working import Moves, WorkingSchedule
from ttdb.model.grouping import connected
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import HOUSEKEEPING
from ttdb.scoring.tolerance import conflicts_at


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
            if _is_worth(evaluator, moves):
                evaluator.apply(moves)
                homes, has_changed = {e: home for e, home in homes.items() if e not in moves}, True
    for chain in _chains(working, homes):
        if _does_more_harm(working, chain) and _is_worth(evaluator, chain):
            evaluator.apply(chain)
    return working.schedule


def _is_worth(evaluator: MoveEvaluator, returns: Moves) -> bool:
    """Whether going back saves more than the wishes and requests that the moves had met."""
    return (
        sum(cost for name, cost in evaluator.evaluate(returns).costs.items() if name not in HOUSEKEEPING) < 0
    )


def _chains(working: WorkingSchedule, homes: Moves) -> list[Moves]:
    """The moved events with their homes, in groups of which some have taken the others' places."""
    instance = working.instance
    pairs = [
        (event.index, other.index)
        for event, home in homes.items()
        for conflict in working.timetable.conflicts(event, home)
        if (other := instance.in_the_way(conflict)) and other in homes
    ]
    return [{instance.events[i]: homes[instance.events[i]] for i in group} for group in connected(pairs)]


def _does_more_harm(working: WorkingSchedule, chain: Moves) -> bool:
    """Whether the chain changes the times of more legal classes than it mends, and may be tolerated."""
    retimed = {
        event for event, home in chain.items() if (now := working.placement(event)) and now.time != home.time
    }
    with working.trying(chain):
        found = {event: list(conflicts_at(working.timetable, event, tolerate=True)) for event in chain}
    mended = {event for event in chain if found[event]}
    is_tolerable = all(each.level == "tolerated" for own in found.values() for each in own)
    return is_tolerable and 0 < len(mended) < len(retimed - mended)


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
