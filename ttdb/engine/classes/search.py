"""One schedule under search: the typed edge between Python and the kernel."""

import math

import numpy as np

from ttdb.engine.classes.kernel import entries
from ttdb.engine.classes.problem import NOTHING, Problem
from ttdb.engine.classes.state import Solution, new_state
from ttdb.engine.runtime.jit import Handle, compile_all
from ttdb.engine.runtime.population import Objective


class Search:
    """A State in the kernel's hands. Its arrays are read in `state`, and its numbers in `scalars`."""

    def __init__(self, problem: Problem, seed: int) -> None:
        compile_all()
        self.problem = problem
        # Neighbouring seeds must not give the kernel's generator neighbouring states.
        self._handle = handle = Handle(new_state(problem, int(np.random.default_rng(seed).integers(2**63))))
        self.address, self.state, self.scalars = handle.address, handle.arrays, handle.scalars

    def has_freedom(self) -> bool:
        """Whether any event has more than one place that it may take."""
        problem = self.problem
        places = np.diff(problem.time_value_offsets) * np.diff(problem.room_value_offsets)
        return bool(np.any(places > 1))

    def objective(self) -> Objective:
        unplaced, cost = self.state.time_value[:-1] == NOTHING, self.scalars.cost
        penalty = int(self.problem.unplaced_cost[unplaced].sum())
        return Objective(cost + penalty, cost, int(self.problem.event_meetings[unplaced].sum()))

    def solution(self) -> Solution:
        s = self.state
        return Solution(s.time_value[:-1].copy(), s.room_value[:-1].copy(), s.section_values.copy())

    def load(self, solution: Solution, *, with_times: bool = False) -> None:
        """Starts from whatever of it is legal. `with_times` also keeps a time whose room is not to be had."""
        state = self.state
        state.given_time_value[:-1], state.given_room_value[:-1], state.given_section_values[:] = solution
        entries.load(self.address, with_times)

    def fill_sections(self) -> None:
        entries.fill_sections(self.address)

    def place_randomly(self) -> None:
        """Puts each event in a random legal place, if it finds one in a few tries."""
        entries.place_randomly(self.address)

    def construct(self, first: int, last: int, *, improving: bool) -> None:
        entries.construct(self.address, first, min(last, self.problem.placeable_count), improving)

    def move_events(
        self,
        moves: int,
        temperature: float,
        *,
        escalate_penalties: bool,
        conflict_discount: float = 0.0,
        bias: int = 0,
        lectures_only: bool = False,
    ) -> float:
        """Runs one Markov chain, and gives the standard deviation of the cost over it."""
        if not self.problem.drawn_count or moves < 1:
            return 0.0
        self.scalars.swap_bias = bias
        entries.move_events(
            self.address, moves, temperature, conflict_discount, escalate_penalties, lectures_only
        )
        mean = self.scalars.cost_sum / moves
        return math.sqrt(max(0.0, self.scalars.cost_square_sum / moves - mean**2))

    def move_students(self, moves: int, temperature: float, explore_percent: int = 0) -> None:
        """Resections students, for that many moves or once round them all."""
        if self.problem.request_count:
            entries.resection_students(self.address, moves, temperature, explore_percent)

    def move_jointly(self, moves: int, temperature: float) -> None:
        """Moves classes and their students together, for the sake of requests that clash or are not met."""
        if self.problem.request_count:
            entries.move_events_with_students(self.address, moves, temperature)

    def improve_students(self, explore_percent: int = 0) -> None:
        """Goes once round all the students, taking no move that costs more."""
        self.move_students(self.problem.request_count, 0.0, explore_percent)

    def resolve_clashes(self) -> None:
        entries.resolve_clashes(self.address)
