"""Figure 1 of the paper: cool the network until it is saturated, round it, repair that, and start again."""

import math
from collections.abc import Callable

import numpy as np

from ttdb.engine.budget import Budget
from ttdb.engine.mean_field.network import Network, Wiring
from ttdb.engine.problem import NO_BOUND, NOTHING, Ints, Problem
from ttdb.engine.search import Search
from ttdb.engine.state import Solution
from ttdb.model.schedule import TracePoint

ALPHA = 0.9
SATURATED = 0.99
P = dict(room=1.0, rule=20.0, beta=0.01, fresh=1, every=3.0, verbose=0, once=0, anchors=1, passes=1)

# Shares of the budget: the most for finding the critical temperature, and where cooling must have ended.
_LINEARISING_SHARE = 0.08
_LAST_SHARE = 0.92
_LANCZOS_STEPS = 8
_EVENTS_AT_ONCE = 1000


def solve(
    problem: Problem, budget: Budget, seed: int, note: Callable[[Search], float], trace: list[TracePoint]
) -> Search:
    """Gives the best schedule of as many settlings as the budget allows. Updating one event is one move."""
    run = _Run(problem, budget, seed, note, trace)
    while problem.placeable_count:
        began = run.report()
        run.settle()
        used = run.report()
        # With less than a third of a settling left, another would be cooled too fast to win.
        if used + (used - began) / 3 >= _LAST_SHARE or not run.best.has_freedom() or P["once"]:
            break
    run.report()
    return run.best


def clash_price(problem: Problem) -> float:
    """What one student's clash usually costs, or else one broken soft rule. It sets the network's scale."""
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
        self._moves = 0
        self._unit = clash_price(problem)
        self._critical: float | None = None
        nowhere = np.full(problem.event_count, NOTHING, np.int32)
        self.best = self._seat(nowhere, nowhere)
        self._first = self._seat(problem.anchor_option, problem.anchor_choice) if P["anchors"] else self.best

    def report(self) -> float:
        self.best.count_moves(self._moves)
        return self._note(self.best)

    def _used(self) -> float:
        return self._budget.used(self._moves)

    def settle(self) -> None:
        room_penalty, coupling = P["room"] * self._unit, P["beta"] * self._unit
        network = Network(
            self._first if self._critical is None else self.best,
            room_penalty,
            P["rule"] * self._unit,
            self._random,
        )
        if self._critical is None:
            # Two events that share two rooms are the first of the room neurons to take sides.
            self._critical = max(room_penalty / 2, self._linearise(network)) + coupling / 2
        temperature, end = self._critical, coupling / 4
        rewire_below = min(temperature, 10 * self._unit)
        while self.report() < _LAST_SHARE:
            began = self._used()
            self._sweep(network, temperature, coupling)
            taken = self._used() - began
            if P["verbose"]:
                print(
                    f"{self._budget.elapsed:.2f} T={temperature:.1f} sat={network.saturation():.3f} E={self._trace[-1].cost}"
                )
            if network.saturation() >= SATURATED or temperature < end / 10:
                break
            if self._unit / 30 < temperature < rewire_below:
                network.wiring, rewire_below = self._round(network), temperature / P["every"]
            # Faster than the paper's rate only if the budget would otherwise end on a warm network.
            sweeps_left = max(1.0, (_LAST_SHARE - self._used()) / max(taken, 1e-12))
            temperature *= min(ALPHA, (end / temperature) ** (1 / sweeps_left))
        self._round(network)

    def _linearise(self, network: Network) -> float:
        critical = 0.0
        for step, critical in enumerate(network.critical_temperatures(), 1):
            if P["verbose"]:
                print(critical, self._budget.elapsed)
            self._moves += self._problem.placeable_count
            if step == _LANCZOS_STEPS or self._used() >= _LINEARISING_SHARE:
                return critical
        return critical

    def _sweep(self, network: Network, temperature: float, coupling: float) -> None:
        order, sums = self._random.permutation(self._problem.placeable), np.zeros(2)
        for events in np.array_split(order, math.ceil(len(order) / _EVENTS_AT_ONCE)):
            if self._used() >= 1:
                return
            sums += network.sweep(events, temperature, coupling)
            self._moves += len(events)
        (energy, variance), best = sums.tolist(), self.best.standing()
        self._trace.append(
            TracePoint(
                self._budget.elapsed,
                self._moves,
                temperature,
                round(energy),
                best.cost,
                best.unplaced_meetings,
                variance / temperature**2,
            )
        )

    def _seat(self, options: Ints, choices: Ints, picks=None) -> Wiring:
        """Keeps what is legal of these places, and gives the students the sections that suit them."""
        search = Wiring(self._problem, int(self._random.integers(2**63)))
        search.adopt(
            Solution(options, choices, self._problem.anchor_pick if picks is None else picks), with_times=True
        )
        search.fill_sections()
        return search

    def _round(self, network: Network) -> Wiring:
        """Each event takes its likeliest place if that is legal, and the rule-based system places the rest."""
        search = self._seat(
            network.neurons.top_option,
            network.neurons.top_choice,
            None if P["fresh"] else network.wiring.solution().picks,
        )
        a = search.standing()
        search.apply_rules(0, self._problem.placeable_count, improving=False)
        for _ in range(P["passes"]):
            search.improve_students()
        if P["verbose"]:
            print("round", a, search.standing(), self._budget.elapsed)
        if search.standing() < self.best.standing():
            self.best = search
        return search
