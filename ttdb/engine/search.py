"""One schedule under search: the typed edge between Python and the kernel."""

import math
from typing import NamedTuple

import numpy as np

from ttdb.engine.jit import Handle, compile_all
from ttdb.engine.kernel import entries
from ttdb.engine.problem import NOTHING, Costs, Problem
from ttdb.engine.state import Solution, new_state


class Standing(NamedTuple):
    """How good a schedule is. The lesser of two is the better."""

    # The cost with the price of what is unplaced.
    total: int
    cost: int
    unplaced_meetings: int


class Search:
    def __init__(self, problem: Problem, seed: int) -> None:
        compile_all()
        self.problem = problem
        # Neighbouring seeds must not give the kernel's generator neighbouring states.
        self._handle = Handle(new_state(problem, int(np.random.default_rng(seed).integers(2**63))))
        self._address, self._state = self._handle.address, self._handle.arrays
        self._scalars = self._handle.scalars

    @property
    def moves(self) -> int:
        return self._scalars.moves

    @property
    def rises(self) -> int:
        """How many moves of the last chain raised the cost."""
        return self._scalars.rises

    @property
    def urgency(self) -> Costs:
        return self._state.urgency

    def has_freedom(self) -> bool:
        """Whether any event has more than one place that it may take."""
        problem = self.problem
        places = np.diff(problem.option_from) * np.diff(problem.choice_from)
        return bool(np.any(places > 1))

    def standing(self) -> Standing:
        unplaced, cost = self._state.option[:-1] == NOTHING, self._scalars.cost
        price, meetings = (
            self.problem.unplaced_cost[unplaced].sum(),
            self.problem.event_meetings[unplaced].sum(),
        )
        return Standing(cost + int(price), cost, int(meetings))

    def solution(self) -> Solution:
        return Solution(
            self._state.option[:-1].copy(), self._state.choice[:-1].copy(), self._state.picks.copy()
        )

    def adopt(self, solution: Solution, *, with_times: bool = False) -> None:
        """Takes whatever of it is legal. `with_times` also keeps a time whose room is not to be had."""
        self._state.given_option[:], self._state.given_choice[:], self._state.given_picks[:] = solution
        entries.adopt(self._address, with_times)

    def fill_sections(self) -> None:
        entries.fill_sections(self._address)

    def scatter(self) -> None:
        """Puts each event in a random legal place, if it finds one in a few tries."""
        entries.scatter(self._address)

    def apply_rules(self, first: int, last: int, *, improving: bool) -> int:
        return entries.apply_rules(self._address, first, min(last, self.problem.placeable_count), improving)

    def move_events(
        self,
        moves: int,
        temperature: float,
        *,
        insisting: bool,
        easing: float = 0.0,
        bias: int = 0,
        lectures_only: bool = False,
    ) -> float:
        """Runs one Markov chain, and gives the standard deviation of the cost over it."""
        if not self.problem.placeable_count or moves < 1:
            return 0.0
        self._scalars.swap_bias = bias
        entries.move_events(self._address, moves, temperature, easing, insisting, lectures_only)
        mean = self._scalars.cost_sum / moves
        return math.sqrt(max(0.0, self._scalars.cost_square_sum / moves - mean**2))

    def move_students(self, moves: int, temperature: float, wandering: int = 0) -> None:
        """Stops after that many moves, or once round all the students."""
        if self.problem.request_count:
            entries.resection_students(self._address, moves, temperature, wandering)

    def improve_students(self, wandering: int = 0) -> None:
        """Once round all the students, taking no move that costs more."""
        self.move_students(self.problem.request_count, 0.0, wandering)

    def settle_students(self) -> None:
        entries.settle_students(self._address)
