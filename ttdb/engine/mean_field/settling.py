"""Figure 1 of the paper: cool the network until it is saturated, round it, repair that, and start again."""

import math
from collections.abc import Callable

import numpy as np

from ttdb.engine.budget import Budget
from ttdb.engine.mean_field.network import Network, Wiring
from ttdb.engine.problem import NO_BOUND, NOTHING, Problem
from ttdb.engine.search import Search
from ttdb.engine.state import Solution
from ttdb.model.schedule import TracePoint

ALPHA = 0.9
SATURATED = 0.99

# In units of `_clash_price`: the energy of two events in one room, and of any other broken hard rule.
_ROOM_PENALTY = 0.5
_RULE_PENALTY = 20.0
_SELF_COUPLING = 0.03
# The self-coupling saturates the network near the first of these, and at the second it is given up.
_COLD = _SELF_COUPLING / 4
_FROZEN = _COLD / 20
# Between these temperatures the students are sectioned again, each time it has fallen by the factor.
_REWIRING_FROM, _REWIRING_TO, _REWIRING_FACTOR = 10.0, 0.03, 3.0
_STUDENT_PASSES = 2

# Shares of the budget: the most for finding the critical temperature, and where cooling must have ended.
_LINEARISING_SHARE = 0.15
_LAST_SHARE = 0.92
_LANCZOS_STEPS = 6
_EVENTS_AT_ONCE = 1000
# A sweep counts as one move for every few times that it prices, which is about as much work.
_TIMES_TO_A_MOVE = 4
_LEAST_SWEEP_MOVES = 200


def solve(
    problem: Problem, budget: Budget, seed: int, note: Callable[[Search], float], trace: list[TracePoint]
) -> Search:
    """Gives the best schedule of as many settlings as the budget allows."""
    run = _Run(problem, budget, seed, note, trace)
    # The first links are those of students sectioned for the places that events had before, if any.
    wiring = run.seat(Solution(problem.anchor_option, problem.anchor_choice, problem.anchor_pick))
    while problem.placeable_count:
        began = run.report()
        run.settle(wiring)
        wiring, used = run.best, run.report()
        # With less than a third of a settling left, another would be cooled too fast to win.
        if used + (used - began) / 3 >= _LAST_SHARE or not run.best.has_freedom():
            break
    return run.best


def _clash_price(problem: Problem) -> float:
    """What one student's clash usually costs, or failing that a soft rule or a place."""
    for costs in (
        problem.seat_clash_cost,
        np.concatenate([problem.fixed_link_cost, problem.rule_cost]),
        np.concatenate([problem.option_base_cost, problem.choice_cost]),
    ):
        if len(soft := costs[(costs > 0) & (costs < NO_BOUND)]):
            return float(np.median(soft))
    return 1.0


class _Run:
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
        self._moves, self._sweep_moves = (
            0,
            max(_LEAST_SWEEP_MOVES, len(problem.option_time) // _TIMES_TO_A_MOVE),
        )
        self._unit = _clash_price(problem)
        self._critical: float | None = None
        nowhere = np.full(problem.event_count, NOTHING, np.int32)
        self.best = self.seat(Solution(nowhere, nowhere, problem.anchor_pick))

    def report(self) -> float:
        self.best.count_moves(self._moves)
        return self._note(self.best)

    def seat(self, solution: Solution) -> Wiring:
        """Keeps what is legal of it, and gives sections to the students who have none."""
        search = Wiring(self._problem, int(self._random.integers(2**63)))
        search.adopt(solution, with_times=True)
        search.fill_sections()
        return search

    def settle(self, wiring: Wiring) -> None:
        unit = self._unit
        network = Network(
            wiring, _ROOM_PENALTY * unit, _RULE_PENALTY * unit, _SELF_COUPLING * unit, self._random
        )
        self._critical = temperature = self._critical or self._linearise(network)
        rewire_below = min(temperature, _REWIRING_FROM * unit)
        while (began := self.report()) < _LAST_SHARE:
            self._sweep(network, temperature)
            taken = self._used() - began
            if network.saturation() >= SATURATED or temperature < _FROZEN * unit:
                break
            if _REWIRING_TO * unit < temperature < rewire_below:
                network.wiring, rewire_below = self._round(network), temperature / _REWIRING_FACTOR
            # Faster than the paper's rate only if the budget would otherwise end on a warm network.
            sweeps_left = max(1.0, (_LAST_SHARE - self._used()) / max(taken, 1e-12))
            temperature *= min(ALPHA, (_COLD * unit / temperature) ** (1 / sweeps_left))
        self._round(network)

    def _used(self) -> float:
        return self._budget.used(self._moves)

    def _linearise(self, network: Network) -> float:
        # Of the room neurons, two events with the same two rooms are the first to take sides.
        critical = _ROOM_PENALTY * self._unit / 2
        for step, estimate in enumerate(network.critical_temperatures(), 1):
            critical = max(critical, estimate)
            self._moves += self._sweep_moves
            if step == _LANCZOS_STEPS or self._used() >= _LINEARISING_SHARE:
                break
        return critical + _SELF_COUPLING * self._unit / 2

    def _sweep(self, network: Network, temperature: float) -> None:
        order, sums = self._random.permutation(self._problem.placeable), np.zeros(2)
        for events in np.array_split(order, math.ceil(len(order) / _EVENTS_AT_ONCE)):
            if self._used() >= 1:
                return
            sums += network.sweep(events, temperature)
            self._moves += self._sweep_moves * len(events) // len(order)
        (energy, variance), best = sums.tolist(), self.best.standing()
        point = TracePoint(
            seconds=self._budget.elapsed,
            moves=self._moves,
            temperature=temperature,
            cost=round(energy),
            best_cost=best.cost,
            unplaced=best.unplaced_meetings,
            specific_heat=variance / temperature**2,
        )
        self._trace.append(point)

    def _round(self, network: Network) -> Wiring:
        """Each event takes its likeliest place if it is legal, and the rule-based system places the rest."""
        neurons = network.neurons
        search = self.seat(Solution(neurons.top_option, neurons.top_choice, network.wiring.solution().picks))
        search.apply_rules(0, self._problem.placeable_count, improving=False)
        for _ in range(_STUDENT_PASSES):
            search.improve_students()
        if search.standing() < self.best.standing():
            self.best = search
        return search
