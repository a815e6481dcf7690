"""The rule-based system: a deterministic schedule, and the usual start of annealing."""

from collections.abc import Callable

from ttdb.engine.problem import Problem
from ttdb.engine.search import Search
from ttdb.engine.state import Solution

# Its draws among equal places come from one fixed seed, so it gives the same schedule on every run.
_SEED = 0
_EVENTS_AT_ONCE = 500


def first_schedule(problem: Problem, resume: Solution | None, seed: int = _SEED) -> Search:
    """Keeps whatever is still legal of where things were, and places the rest by the rules."""
    search = Search(problem, seed)
    search.adopt(
        resume or Solution(problem.anchor_option, problem.anchor_choice, problem.anchor_pick), with_times=True
    )
    search.fill_sections()
    search.apply_rules(0, problem.placeable_count, improving=False)
    return search


def iterate(search: Search, is_spent: Callable[[], bool]) -> None:
    """Goes through the departments, placing and swapping, until a whole pass changes nothing."""
    problem = search.problem
    while not is_spent():
        before = search.standing()
        search.improve_students()
        for first in range(0, problem.placeable_count, _EVENTS_AT_ONCE):
            if is_spent():
                return
            search.apply_rules(first, first + _EVENTS_AT_ONCE, improving=True)
        if search.standing() >= before:
            return
