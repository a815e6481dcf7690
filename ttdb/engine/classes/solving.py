"""A whole search: a first schedule, the chosen method, and the resolution of students' clashes."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ttdb.engine.classes import construction, mean_field
from ttdb.engine.classes.annealing import first_search, run_round, usual_chain_length
from ttdb.engine.classes.compiler import Compiled
from ttdb.engine.classes.problem import Problem
from ttdb.engine.classes.search import Search
from ttdb.engine.classes.skeleton import skeleton_of
from ttdb.engine.classes.state import Solution
from ttdb.engine.classes.temperatures import fit_opening, fit_temperatures
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.budget import Budget, replicas_per_worker
from ttdb.engine.runtime.cooling import make_cooling
from ttdb.engine.runtime.jit import compile_all
from ttdb.engine.runtime.population import Objective, Opening, Population, Replica, Round, ScoredSolution
from ttdb.engine.runtime.workers import Workers, start_workers
from ttdb.model.schedule import Schedule, TracePoint
from ttdb.problem.instance import Instance
from ttdb.settings import Start

_CHECKPOINT_SECONDS = 60.0
_TRACE_POINTS = 400


class Progress(NamedTuple):
    fraction: float
    seconds: float
    placed: int
    meetings: int
    cost: int


class Result(NamedTuple):
    schedule: Schedule
    trace: list[TracePoint]
    seconds: float
    # When every meeting first had a place; None if that never came.
    first_valid_seconds: float | None
    moves: int


def solve(
    instance: Instance,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    resume: Schedule | None = None,
    resume_share: float = 0.0,
    on_checkpoint: Callable[[Schedule], None] | None = None,
    compiled: Compiled | None = None,
) -> Result:
    """Searches for a schedule, which breaks no hard constraint. Setting `stop` gives the best so far.

    `on_checkpoint` is handed the best schedule about once a minute, and `resume` starts from one,
    as cool as a search that is `resume_share` of the way through. `compiled` saves compiling the same
    instance again for another seed or method.
    """
    compile_all()
    if instance.settings.solve.method == "mean-field":
        mean_field.prepare()
    compiled = compiled or Compiled(instance)
    stop = stop or threading.Event()
    with start_workers(run_round, compiled.problem, instance.settings.solve, stop) as workers:
        run = _SolveRun(instance, compiled, stop, on_progress, on_checkpoint)
        run.search(workers, compiled.to_solution(resume) if resume else None, resume_share)
    solution = run.finish()
    seconds = run.budget.elapsed
    step = -(-len(run.trace) // _TRACE_POINTS) or 1
    trace = run.trace[::-step][::-1]
    return Result(compiled.to_schedule(solution), trace, seconds, run.first_valid_seconds, run.moves)


class _SolveRun:
    def __init__(
        self,
        instance: Instance,
        compiled: Compiled,
        stop: threading.Event,
        on_progress: Callable[[Progress], None] | None,
        on_checkpoint: Callable[[Schedule], None] | None,
    ) -> None:
        self._settings, self._compiled, self._problem = instance.settings, compiled, compiled.problem
        self._on_progress, self._on_checkpoint = on_progress, on_checkpoint
        self._meetings = len(instance.event_of)
        self._seeds = np.random.default_rng(self._settings.solve.seed)
        self._last_checkpoint = 0.0
        self._best: ScoredSolution
        # The shares of the budget at which annealing begins and ends.
        self._stretch = 0.0, 1.0
        # Moves of one worker, which the budget counts, and of them all.
        self._spent = self.moves = 0
        self.budget = Budget(self._settings.solve.time, self._settings.solve.moves, stop)
        self.trace: list[TracePoint] = []
        self.first_valid_seconds: float | None = None

    def search(self, workers: Workers, resume: Solution | None, resume_share: float) -> None:
        solve = self._settings.solve
        if solve.method == "mean-field":
            search = mean_field.solve(self._problem, self.budget, self._new_seed(), self._note, self.trace)
        elif solve.method == "anneal" and solve.start == "random" and resume is None:
            search = first_search(self._problem, "random", self._new_seed())
        else:
            search = construction.first_schedule(self._problem, resume)
            self._note(search)
            share = 1 - PARAMS.final_share if solve.method == "rules" else PARAMS.construction_share
            construction.iterate(search, lambda: self._note(search) >= share)
        self._note(search)
        if solve.method == "anneal" and search.has_freedom():
            self._anneal(search, workers, resume is not None, resume_share)

    def _new_seed(self) -> int:
        return int(self._seeds.integers(2**63))

    def _note(self, search: Search) -> float:
        """Takes this schedule as the best so far, and gives the share of the budget used."""
        self._spent = self.moves = search.scalars.moves
        self._best = ScoredSolution(search.objective(), search.solution())
        if self.first_valid_seconds is None and not self._best.objective.unplaced:
            self.first_valid_seconds = self.budget.elapsed
        return self._report()

    def _report(self) -> float:
        used, seconds, objective = self.budget.used(self._spent), self.budget.elapsed, self._best.objective
        if self._on_progress:
            placed = self._meetings - objective.unplaced
            self._on_progress(Progress(used, seconds, placed, self._meetings, objective.cost))
        if self._on_checkpoint and seconds - self._last_checkpoint >= _CHECKPOINT_SECONDS:
            self._last_checkpoint = seconds
            self._on_checkpoint(self._compiled.to_schedule(self._best.solution))
        return used

    def _anneal(self, search: Search, workers: Workers, is_resumed: bool, resume_share: float) -> None:
        settings, solve, problem = self._settings.anneal, self._settings.solve, self._problem
        chain = settings.chain_length or usual_chain_length(problem)
        trial_moves = min(PARAMS.trial_moves, chain * 4, self.budget.moves or PARAMS.trial_moves)
        start, end = fit_temperatures(problem, self._best.solution, trial_moves, settings)
        start *= (end / start) ** resume_share
        opening = None
        # A start that was asked for, such as one of the paper's, is left as it is.
        if not is_resumed and settings.start_temperature is None and solve.start == "rules":
            opening, start = fit_opening(problem, start, end)
        cooling = make_cooling(solve.cooling, start, end, settings)
        leader = Replica(self._best, self._best, search.state.unassigned_penalty, cooling)
        self._stretch = self.budget.used(self._spent), 1 - self._final_share() * problem.drops_clashes

        def population_of(annealed: Problem, leader: Replica, start: Start | None) -> Population:
            count = 1 if is_resumed else replicas_per_worker(self.budget, usual_chain_length(annealed))
            return Population(leader, workers.count, count, start)

        if opening and opening.is_partial:
            skeleton = skeleton_of(problem)
            population = population_of(skeleton, leader, None)
            self._cool(workers, population, usual_chain_length(skeleton), opening)
            population = population_of(problem, population.leader(), None)
        else:
            population = population_of(problem, leader, solve.start)
            if opening:
                self._cool(workers, population, chain, opening)
        self._cool(workers, population, chain, None)

    def _final_share(self) -> float:
        """The share of the budget that is kept for `finish`."""
        if self.budget.moves is not None:
            return PARAMS.final_share
        seconds = len(self._problem.seat_request) / PARAMS.final_seats_a_second
        return min(max(PARAMS.final_share, seconds / max(self.budget.seconds, 1e-9)), PARAMS.max_final_share)

    def _cool(self, workers: Workers, population: Population, chain: int, opening: Opening | None) -> None:
        """Runs rounds to the end of the opening, or else of the annealing."""
        (first, last), budget = self._stretch, self.budget
        used, end = budget.used(self._spent), first + opening.share * (last - first) if opening else last
        while used < end:
            share, moves = self._round_length(end - used, chain)
            stretch = (used - first) / (last - first), min(1.0, (used + share - first) / (last - first))
            plan = Round(*stretch, share * budget.seconds, moves, 0, self._settings.anneal, opening)
            returned = self._run_round(workers, population.batches(), plan)
            self._spent += moves or 0
            used, position = self._report(), plan.last
            if opening and opening.is_partial:
                # A skeleton's replicas are culled within its own share, and late, since hot costs are noisy.
                position = PARAMS.cull_until * ((used - first) / (end - first)) ** 2
            population.advance(returned, position)

    def _round_length(self, most: float, chain: int) -> tuple[float, int | None]:
        """The next round's share of the budget, which is at most that given, and its moves if they count."""
        budget, least_moves = self.budget, chain * PARAMS.min_round_chains
        if budget.moves is None:
            loading = len(self._problem.seat_request) / PARAMS.round_seats_a_second
            least = max(PARAMS.min_round_seconds, least_moves / PARAMS.moves_per_second, loading)
            seconds = min(max(budget.seconds / PARAMS.rounds, least), PARAMS.max_round_seconds)
            return min(most, seconds / budget.seconds), None
        moves = min(max(budget.moves // PARAMS.rounds, least_moves), max(1, round(most * budget.moves)))
        return moves / budget.moves, moves

    def _run_round(self, workers: Workers, batches: list[list[Replica]], plan: Round) -> list[Replica]:
        """Shares the round out among the batches, and gives the replicas that came back."""
        moves = plan.moves and max(1, plan.moves // len(batches))
        plan = plan._replace(seconds=plan.seconds / len(batches), moves=moves)
        returned: list[Replica] = []
        before = self.budget.elapsed, self.moves, self._best.objective
        for batch in batches:
            began = self.budget.elapsed
            replicas = workers.run(batch, [plan._replace(seed=self._new_seed()) for _ in batch])
            returned += replicas
            self.moves += sum(replica.moves for replica in replicas)
            self._best = min(self._best, *(r.best for r in replicas), key=lambda best: best.objective)
            if self.first_valid_seconds is None and not self._best.objective.unplaced:
                completions = (r.completed_after for r in replicas if r.completed_after is not None)
                self.first_valid_seconds = began + min(completions)
            if self.budget.stopped:
                break
        if points := min(returned, key=lambda replica: replica.mean_total).trace:
            self._extend_trace(points, *before)
        return returned

    def _extend_trace(self, points: list[TracePoint], began: float, moves: int, best: Objective) -> None:
        """Adds one replica's points as if it had taken the whole round, which began with these figures."""
        pace = (self.budget.elapsed - began) / max(points[-1].seconds, 1e-9)
        for point in points:
            best_cost = point.best_cost if best.unplaced else min(point.best_cost, best.cost)
            seconds = began + pace * point.seconds
            self.trace.append(point._replace(seconds=seconds, moves=moves + point.moves, best_cost=best_cost))

    def finish(self) -> Solution:
        """The best solution, in which (outside ITC 2019) students have given up whatever clashes."""
        best: Solution = self._best.solution
        if not self._problem.drops_clashes:
            return best
        search = Search(self._problem, self._settings.solve.seed * (self._settings.solve.method != "rules"))
        search.load(best)
        search.resolve_clashes()
        for step in range(PARAMS.final_passes):
            # Every request is tried in the first passes, and after that only those not met.
            search.improve_students(100 if step < PARAMS.full_final_passes else 0)
            if self.budget.stopped or (self.budget.moves is None and self.budget.used(0) >= 1):
                break
        return search.solution()
