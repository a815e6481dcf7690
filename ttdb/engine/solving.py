"""A whole search: a first schedule, the chosen method, and the students' last word."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ttdb.engine import mean_field, rules
from ttdb.engine.annealing import Round, Scored, Walker, chain_length, first_search
from ttdb.engine.budget import Budget
from ttdb.engine.compiler import Compiled
from ttdb.engine.cooling import make_schedule
from ttdb.engine.jit import compile_all
from ttdb.engine.rivals import Rivals, rivals_for_a_worker
from ttdb.engine.search import Search, Standing
from ttdb.engine.state import Solution
from ttdb.engine.temperatures import fit_temperatures
from ttdb.engine.workers import Workers, start_workers
from ttdb.model.schedule import Schedule, TracePoint
from ttdb.problem.instance import Instance

# Shares of the budget: the most that the preprocessor may take, and what is kept for settling the students.
_PREPROCESSING_SHARE = 0.04
_SETTLING_SHARE = 0.01
_ROUNDS = 60
_SHORTEST_ROUND_SECONDS = 0.2
_LONGEST_ROUND_SECONDS = 10.0
_CHECKPOINT_SECONDS = 60.0
_TRACE_POINTS = 400
_TRIAL_MOVES = 2500
_SETTLING_PASSES = 30
_FULL_SETTLING_PASSES = 2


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
    """The schedule breaks no hard rule. Setting `stop` gives the best so far.

    `on_checkpoint` is handed the best schedule about once a minute, and `resume` starts from one,
    as cool as a search that is `resume_share` of the way through. `compiled` saves compiling the same
    instance again for another seed or method.
    """
    compile_all()
    if instance.settings.solve.method == "mean-field":
        mean_field.prepare()
    compiled = compiled or Compiled(instance)
    stop = stop or threading.Event()
    with start_workers(compiled.problem, instance.settings.solve, stop) as workers:
        run = _Run(instance, compiled, stop, on_progress, on_checkpoint)
        run.search(workers, compiled.to_solution(resume) if resume else None, resume_share)
    solution = run.settle()
    seconds = run.budget.elapsed
    step = -(-len(run.trace) // _TRACE_POINTS) or 1
    trace = run.trace[::-step][::-1]
    return Result(compiled.to_schedule(solution), trace, seconds, run.first_valid_seconds, run.moves)


class _Run:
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
        self._best: Scored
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
            search = rules.first_schedule(self._problem, resume)
            self._note(search)
            share = 1 - _SETTLING_SHARE if solve.method == "rules" else _PREPROCESSING_SHARE
            rules.iterate(search, lambda: self._note(search) >= share)
        self._note(search)
        if solve.method == "anneal" and search.has_freedom():
            self._anneal(search, workers, resume is not None, resume_share)

    def _new_seed(self) -> int:
        return int(self._seeds.integers(2**63))

    def _note(self, search: Search) -> float:
        """Takes this schedule as the best so far, and gives the share of the budget used."""
        self._spent = self.moves = search.moves
        self._best = Scored(search.standing(), search.solution())
        if self.first_valid_seconds is None and not self._best.standing.unplaced_meetings:
            self.first_valid_seconds = self.budget.elapsed
        return self._report()

    def _report(self) -> float:
        used, seconds, standing = self.budget.used(self._spent), self.budget.elapsed, self._best.standing
        if self._on_progress:
            placed = self._meetings - standing.unplaced_meetings
            self._on_progress(Progress(used, seconds, placed, self._meetings, standing.cost))
        if self._on_checkpoint and seconds - self._last_checkpoint >= _CHECKPOINT_SECONDS:
            self._last_checkpoint = seconds
            self._on_checkpoint(self._compiled.to_schedule(self._best.solution))
        return used

    def _anneal(self, search: Search, workers: Workers, is_resumed: bool, resume_share: float) -> None:
        settings, budget = self._settings.anneal, self.budget
        chain = chain_length(self._problem, settings)
        trial_moves = min(_TRIAL_MOVES, chain * 4, budget.moves or _TRIAL_MOVES)
        start, end = fit_temperatures(self._problem, self._best.solution, trial_moves, settings)
        start *= (end / start) ** resume_share
        cooling = make_schedule(self._settings.solve.cooling, start, end, settings)
        leader = Walker(self._best, self._best, search.urgency, cooling)
        for_each = 1 if is_resumed else rivals_for_a_worker(budget, self._problem)
        rivals = Rivals(leader, workers.count, for_each, self._settings.solve.start)
        first = used = budget.used(self._spent)
        last = 1 - _SETTLING_SHARE * self._problem.drops_clashes
        while used < last:
            if budget.moves is None:
                seconds = min(max(budget.seconds / _ROUNDS, _SHORTEST_ROUND_SECONDS), _LONGEST_ROUND_SECONDS)
                share, moves = min(last - used, seconds / budget.seconds), None
            else:
                moves = max(budget.moves // _ROUNDS, chain)
                moves = min(moves, max(1, round((last - used) * budget.moves)))
                share = moves / budget.moves
            stretch = (used - first) / (last - first), min(1.0, (used + share - first) / (last - first))
            plan = Round(*stretch, share * budget.seconds, moves, 0, settings)
            rivals.advance(self._run_round(workers, rivals.batches(), plan), plan.last)
            self._spent += moves or 0
            used = self._report()

    def _run_round(self, workers: Workers, batches: list[list[Walker]], plan: Round) -> list[Walker]:
        """Shares the round out among the batches, and gives the walkers that came back."""
        moves = plan.moves and max(1, plan.moves // len(batches))
        plan = plan._replace(seconds=plan.seconds / len(batches), moves=moves)
        returned: list[Walker] = []
        before = self.budget.elapsed, self.moves, self._best.standing
        for batch in batches:
            began = self.budget.elapsed
            walkers = workers.run(batch, [plan._replace(seed=self._new_seed()) for _ in batch])
            returned += walkers
            self.moves += sum(walker.moves for walker in walkers)
            self._best = min(self._best, *(w.best for w in walkers), key=lambda best: best.standing)
            if self.first_valid_seconds is None and not self._best.standing.unplaced_meetings:
                completions = (w.completed_after for w in walkers if w.completed_after is not None)
                self.first_valid_seconds = began + min(completions)
            if self.budget.stopped:
                break
        self._extend_trace(min(returned, key=lambda walker: walker.mean_total).trace, *before)
        return returned

    def _extend_trace(self, points: list[TracePoint], began: float, moves: int, best: Standing) -> None:
        """Adds one walker's points as if it had taken the whole round, which began with these figures."""
        pace = (self.budget.elapsed - began) / max(points[-1].seconds, 1e-9)
        for point in points:
            best_cost = point.best_cost if best.unplaced_meetings else min(point.best_cost, best.cost)
            seconds = began + pace * point.seconds
            self.trace.append(point._replace(seconds=seconds, moves=moves + point.moves, best_cost=best_cost))

    def settle(self) -> Solution:
        """Outside ITC 2019 a stored timetable has no clash, so students give up the least that will do."""
        if not self._problem.drops_clashes:
            return self._best.solution
        search = Search(self._problem, self._settings.solve.seed * (self._settings.solve.method != "rules"))
        search.adopt(self._best.solution)
        search.settle_students()
        for step in range(_SETTLING_PASSES):
            # Every request is tried in the first passes, and after that only those not met.
            search.improve_students(100 if step < _FULL_SETTLING_PASSES else 0)
            if self.budget.stopped or (self.budget.moves is None and self.budget.used(0) >= 1):
                break
        return search.solution()
