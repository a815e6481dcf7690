"""Figure 1 of the paper: cool the network until it is saturated, round it, repair that, and start again."""

import math
from collections.abc import Callable

import numpy as np

from ttdb.engine.classes.mean_field.network import Network
from ttdb.engine.classes.problem import NO_BOUND, NOTHING, Problem
from ttdb.engine.classes.search import Search
from ttdb.engine.classes.state import Solution, initial_solution
from ttdb.engine.parameters import PARAMS
from ttdb.engine.runtime.budget import Budget
from ttdb.model.schedule import TracePoint

# The self-coupling saturates the network near the first of these, and at the second it is given up.
_COLD = PARAMS.self_coupling / 4
_FROZEN = _COLD / 20

_EVENTS_AT_ONCE = 1000


def solve(
    problem: Problem, budget: Budget, seed: int, note: Callable[[Search], float], trace: list[TracePoint]
) -> Search:
    """Gives the best schedule of as many annealings as the budget allows."""
    run = _MeanFieldRun(problem, budget, seed, note, trace)
    # The first links are those of students sectioned for the places that events had before, if any.
    search = run.load(initial_solution(problem))
    while problem.placeable_count:
        began = run.report()
        run.anneal(search)
        search, used = run.best, run.report()
        # With less than a third of an annealing left, another would be cooled too fast to win.
        if used + (used - began) / 3 >= PARAMS.cooled_by or not run.best.has_freedom():
            break
    return run.best


def _clash_cost(problem: Problem) -> float:
    """What one student's clash usually costs, or failing that a soft constraint or a place."""
    for costs in (
        problem.seat_clash_cost,
        np.concatenate([problem.fixed_link_cost, problem.pair_cost]),
        np.concatenate([problem.time_value_base_cost, problem.room_value_cost]),
    ):
        if len(soft := costs[(costs > 0) & (costs < NO_BOUND)]):
            return float(np.median(soft))
    return 1.0


class _MeanFieldRun:
    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        seed: int,
        note: Callable[[Search], float],
        trace: list[TracePoint],
    ) -> None:
        self._problem, self._budget, self._note, self._trace = problem, budget, note, trace
        self._random = np.random.default_rng(seed)
        self._moves = 0
        self._sweep_moves = max(PARAMS.least_sweep_moves, len(problem.value_time) // PARAMS.times_to_a_move)
        self._unit = _clash_cost(problem)
        self._critical: float | None = None
        nowhere = np.full(problem.event_count, NOTHING, np.int32)
        self.best = self.load(Solution(nowhere, nowhere, problem.initial_section_values))

    def report(self) -> float:
        self.best.scalars.moves = self._moves
        return self._note(self.best)

    def load(self, solution: Solution) -> Search:
        """Keeps what is legal of it, and gives sections to the students who have none."""
        search = Search(self._problem, int(self._random.integers(2**63)))
        search.load(solution, with_times=True)
        search.fill_sections()
        return search

    def anneal(self, search: Search) -> None:
        unit = self._unit
        penalties = PARAMS.room_energy * unit, PARAMS.hard_energy * unit
        network = Network(search, *penalties, PARAMS.self_coupling * unit, self._random)
        self._critical = temperature = self._critical or self._linearise(network)
        relink_below = min(temperature, PARAMS.relink_from * unit)
        while (began := self.report()) < PARAMS.cooled_by:
            self._sweep(network, temperature)
            taken = self._used() - began
            if network.saturation() >= PARAMS.saturated or temperature < _FROZEN * unit:
                break
            if PARAMS.relink_to * unit < temperature < relink_below:
                network.search, relink_below = self._round(network), temperature / PARAMS.relink_factor
            # Faster than the paper's rate only if the budget would otherwise end on a warm network.
            sweeps_left = max(1.0, (PARAMS.cooled_by - self._used()) / max(taken, 1e-12))
            temperature *= min(PARAMS.field_alpha, (_COLD * unit / temperature) ** (1 / sweeps_left))
        self._round(network)

    def _used(self) -> float:
        return self._budget.used(self._moves)

    def _linearise(self, network: Network) -> float:
        # Of the room neurons, two events with the same two rooms are the first to take sides.
        critical = PARAMS.room_energy * self._unit / 2
        for step, estimate in enumerate(network.critical_temperatures(), 1):
            critical = max(critical, estimate)
            self._moves += self._sweep_moves
            if step == PARAMS.lanczos_steps or self._used() >= PARAMS.lanczos_share:
                break
        return critical + PARAMS.self_coupling * self._unit / 2

    def _sweep(self, network: Network, temperature: float) -> None:
        order, sums = self._random.permutation(self._problem.placeable), np.zeros(2)
        for events in np.array_split(order, math.ceil(len(order) / _EVENTS_AT_ONCE)):
            if self._used() >= 1:
                return
            sums += network.sweep(events, temperature)
            self._moves += self._sweep_moves * len(events) // len(order)
        (energy, variance), best = sums.tolist(), self.best.objective()
        point = TracePoint(
            seconds=self._budget.elapsed,
            moves=self._moves,
            temperature=temperature,
            cost=round(energy),
            best_cost=best.cost,
            unplaced=best.unplaced,
            specific_heat=variance / temperature**2,
        )
        self._trace.append(point)

    def _round(self, network: Network) -> Search:
        """Rounds the network: events take their likeliest places if legal, and construction does the rest."""
        neurons, sections = network.neurons, network.search.solution().section_values
        search = self.load(Solution(neurons.top_time, neurons.top_room, sections))
        search.construct(0, self._problem.placeable_count, improving=False)
        for _ in range(PARAMS.rounding_passes):
            search.improve_students()
        if search.objective() < self.best.objective():
            self.best = search
        return search
