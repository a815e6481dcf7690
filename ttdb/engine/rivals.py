"""Several annealings from different starts, of which the worst are dropped as the temperature falls.

Some choices freeze early and by luck, such as the day of a large tied group of classes, and no slower cooling
mends them. So a larger budget is spent half on more rivals and half on cooling each more slowly.
"""

import math
from dataclasses import replace

from ttdb.engine.annealing import Walker, usual_chain_length
from ttdb.engine.budget import Budget
from ttdb.engine.problem import Problem
from ttdb.settings import Start

# Only to reckon how much a number of seconds is worth.
_USUAL_MOVES_A_SECOND = 300_000
_BREADTH = 4
_MOST_FOR_A_WORKER = 32
# Rivals are dropped between these shares of the budget. Earlier, their costs are mostly noise.
_THINNING_FROM = 0.25
_THINNING_UNTIL = 0.65
# If no rival has placed everything by this share, the search needs depth more than breadth.
_COMPLETE_BY = 0.1


def rivals_for_a_worker(budget: Budget, problem: Problem) -> int:
    """A large problem gets few, since its good and bad luck even out."""
    moves = budget.moves or budget.seconds * _USUAL_MOVES_A_SECOND
    count = round(_BREADTH * math.sqrt(moves) / usual_chain_length(problem))
    return max(1, min(count, _MOST_FOR_A_WORKER))


class Rivals:
    def __init__(self, leader: Walker, workers: int, for_each: int, start: Start) -> None:
        self._workers, self._for_each = workers, for_each
        self._walkers = [leader] + [
            replace(leader, number=number, fresh_start=start if for_each > 1 else None)
            for number in range(1, workers * for_each)
        ]

    def batches(self) -> list[list[Walker]]:
        """Each has a walker for every worker."""
        firsts = range(0, len(self._walkers), self._workers)
        return [self._walkers[first : first + self._workers] for first in firsts]

    def advance(self, returned: list[Walker], position: float) -> None:
        """Takes the walkers of a round that ended at this share of the budget. A lost one stays as it was.

        Once the thinning is over, every worker goes on from the round's best.
        """
        by_number = {walker.number: walker for walker in (*self._walkers, *returned)}
        if position >= _COMPLETE_BY and all(walker.best.standing.unplaced_meetings for walker in returned):
            self._for_each = max(1, self._for_each // 2)
        if position >= _THINNING_UNTIL or self._for_each == 1:
            leader = min(returned, key=lambda walker: walker.current.standing)
            best = min((walker.best for walker in by_number.values()), key=lambda best: best.standing)
            self._walkers = [replace(leader, number=number, best=best) for number in range(self._workers)]
            return
        ranked = sorted(by_number.values(), key=lambda walker: walker.mean_total)
        left = min(1.0, (_THINNING_UNTIL - position) / (_THINNING_UNTIL - _THINNING_FROM))
        self._walkers = ranked[: self._workers * round(self._for_each**left)]
