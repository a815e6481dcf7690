"""Finishes a search so that it does no harm: no class loses its place, and none moves without a reason."""

import threading
from copy import copy

from ttdb import engine
from ttdb.analysis.holding import Holds, homeless, send_home
from ttdb.analysis.needless import without_needless_moves
from ttdb.model.schedule import Schedule
from ttdb.problem.instance import Instance

# A further search only has to house a few classes, so it is short and cool.
_LEAST_MOVES, _MOVES_AN_EVENT, _SHARE_COOLED = 5000, 10, 0.8


def settle(instance: Instance, holds: Holds, schedule: Schedule, stop: threading.Event) -> Schedule:
    """The result of a search that had these holds, with a place for each class that has one as loaded."""
    while homeless(instance, schedule):
        before, placed = holds, schedule.placements.keys()
        holds, schedule = send_home(instance, holds, schedule)
        is_unsettled = placed - schedule.placements.keys() or instance.demand.requests
        if holds != before and is_unsettled:
            schedule = _search_again(instance.holding(holds), schedule, stop)
    return without_needless_moves(instance, schedule)


def _search_again(instance: Instance, schedule: Schedule, stop: threading.Event) -> Schedule:
    instance, settings = copy(instance), instance.settings
    moves = _LEAST_MOVES + _MOVES_AN_EVENT * len(instance.events)
    method = "rules" if settings.solve.method == "rules" else "anneal"
    solve = settings.solve.model_copy(update={"moves": moves, "workers": 1, "cluster": "", "method": method})
    instance.settings = settings.model_copy(update={"solve": solve})
    return engine.solve(instance, stop=stop, resume=schedule, resume_share=_SHARE_COOLED).schedule
