"""A whole search for an examination timetable."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ttdb.engine.exams.compiler import CompiledExams
from ttdb.engine.exams.parameters import EXAM_PARAMS
from ttdb.engine.exams.search import ExamSearch, run_round
from ttdb.engine.runtime.budget import Budget
from ttdb.engine.runtime.cooling import Geometric
from ttdb.engine.runtime.jit import compile_all
from ttdb.engine.runtime.population import Population, Replica, Round
from ttdb.engine.runtime.workers import start_workers
from ttdb.problem.exams.instance import ExamInstance, ExamSolution
from ttdb.settings import AnnealSettings, SolveSettings


class ExamResult(NamedTuple):
    solution: ExamSolution
    # By the kernel's own count, without what is unplaced.
    cost: int
    seconds: float
    moves: int


def solve_exams(
    instance: ExamInstance,
    settings: SolveSettings,
    *,
    on_progress: Callable[[float, float, int, int], None] | None = None,
    stop: threading.Event | None = None,
) -> ExamResult:
    """Searches for a timetable, which breaks no hard constraint. Setting `stop` gives the best so far.

    `on_progress` is given the share of the budget used, the seconds, the exams placed and the cost.
    """
    compile_all("exams")
    compiled, seeds = CompiledExams(instance), np.random.default_rng(settings.seed)
    problem, stop, moves = compiled.problem, stop or threading.Event(), 0
    with start_workers(run_round, problem, settings, stop) as workers:
        budget = Budget(settings.time, settings.moves, stop)
        search = ExamSearch(problem, settings.seed, compiled.initial_values())
        given = search.scored()
        search.complete(problem.exam_count, 0)
        best = min(given, search.scored(), key=lambda each: each.objective)
        difficulty = search.state.difficulty.copy()
        cooling = _fit_cooling(search, instance)
        population = Population(Replica(best, best, difficulty, cooling), workers.count, 1, "rules")
        spent, used = 0, budget.used(0) if problem.placeable_count else 1.0
        while used < 1:
            share = min(1 - used, 1 / EXAM_PARAMS.rounds)
            count = None if budget.moves is None else max(1, round(share * budget.moves))
            (batch,) = population.batches()
            plan = Round(used, used + share, share * budget.seconds, count, 0, AnnealSettings())
            returned = workers.run(batch, [plan._replace(seed=int(seeds.integers(2**63))) for _ in batch])
            population.advance(returned, plan.last)
            best = min(best, *(replica.best for replica in returned), key=lambda each: each.objective)
            moves, spent = moves + sum(replica.moves for replica in returned), spent + (count or 0)
            used = budget.used(spent)
            if on_progress:
                placed = problem.placeable_count - best.objective.unplaced
                on_progress(used, budget.elapsed, placed, best.objective.cost)
    return ExamResult(compiled.to_solution(best.solution), best.objective.cost, budget.elapsed, moves)


def _fit_cooling(search: ExamSearch, instance: ExamInstance) -> Geometric:
    """A cooling that starts in step with the mean increase in cost on a random walk. A repair's is cooler."""
    search.anneal(EXAM_PARAMS.trial_moves, EXAM_PARAMS.boiling)
    share, end = EXAM_PARAMS.soft_start_temperature, EXAM_PARAMS.soft_end_temperature
    if instance.is_competition:
        share, end = EXAM_PARAMS.start_temperature, EXAM_PARAMS.end_temperature
    start = share * search.scalars.uphill_total / max(1, search.scalars.uphill_count)
    if instance.is_repair:
        start = min(start, EXAM_PARAMS.repair_temperature * instance.weights.moved_period)
    return Geometric(max(start, end), end)
