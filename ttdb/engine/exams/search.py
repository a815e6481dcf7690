"""One worker's search for an examination timetable, a round at a time."""

import threading
from copy import deepcopy
from dataclasses import replace

import numpy as np

from ttdb.engine.exams.kernel import entries
from ttdb.engine.exams.parameters import EXAM_PARAMS
from ttdb.engine.exams.problem import ExamProblem
from ttdb.engine.exams.state import ExamValues, new_state
from ttdb.engine.runtime.budget import Budget
from ttdb.engine.runtime.cooling import ChainStatistics
from ttdb.engine.runtime.jit import Handle, compile_all
from ttdb.engine.runtime.population import Objective, Replica, Round, ScoredSolution

# So that fewer unplaced exams always rank first.
_UNPLACED_COST = 1 << 50


class ExamSearch:
    """A state in the kernel's hands. It starts from whatever is legal of the values given."""

    def __init__(self, problem: ExamProblem, seed: int, values: ExamValues) -> None:
        compile_all("exams")
        self._handle = Handle(new_state(problem, int(np.random.default_rng(seed).integers(2**63))))
        self.state, self.scalars = self._handle.arrays, self._handle.scalars
        self.state.given_period[:], self.state.given_value[:] = values
        entries.load(self._handle.address)

    def scored(self) -> ScoredSolution:
        """The timetable now. Exams that no place would suit don't count as unplaced."""
        cost, unplaced = self.scalars.cost, self.scalars.unplaced_count
        values = ExamValues(self.state.period.copy(), self.state.value.copy())
        return ScoredSolution(Objective(cost + unplaced * _UNPLACED_COST, cost, unplaced), values)

    def complete(self, moves: int, until: int) -> None:
        entries.complete(self._handle.address, moves, until)

    def anneal(self, moves: int, temperature: float) -> None:
        entries.anneal(self._handle.address, moves if self.state.placeable_count else 0, temperature)


def run_round(problem: ExamProblem, replica: Replica, plan: Round, stop: threading.Event) -> Replica:
    """Looks for a complete timetable while there is hope of one, and anneals from then on."""
    budget = Budget(plan.seconds, plan.moves, stop)
    is_completing = plan.first < EXAM_PARAMS.complete_by
    is_behind = not is_completing and replica.current.objective.unplaced > replica.best.objective.unplaced
    search = ExamSearch(problem, plan.seed, (replica.best if is_behind else replica.current).solution)
    search.state.difficulty[:] = replica.unassigned_penalty
    replica, scalars = replace(replica, cooling=deepcopy(replica.cooling)), search.scalars
    length = plan.settings.chain_length or max(
        EXAM_PARAMS.min_chain, problem.exam_count * problem.period_count
    )
    position, used = plan.first, 0.0
    while used < 1:
        moves = length if plan.moves is None else min(length, plan.moves - scalars.moves)
        if is_annealing := not (is_completing and scalars.unplaced_count):
            search.anneal(moves, replica.cooling.temperature)
        else:
            # It stops at each record, so that the best partial timetable is kept.
            record = min(scalars.unplaced_count, replica.best.objective.unplaced)
            search.complete(min(moves, EXAM_PARAMS.min_chain), max(0, record - 1))
        scored = search.scored()
        if improved := scored.objective < replica.best.objective:
            replica.best = scored
        used = budget.used(scalars.moves)
        before, position = position, plan.first + used * (plan.last - plan.first)
        if is_annealing:
            replica.cooling.advance(
                ChainStatistics(0.0, scored.objective.cost, improved, position - before, 1 - position)
            )
    replica.current, replica.moves = search.scored(), scalars.moves
    replica.mean_total, replica.unassigned_penalty = (
        replica.current.objective.total,
        search.state.difficulty.copy(),
    )
    return replica
