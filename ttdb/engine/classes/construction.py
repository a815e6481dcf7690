"""Construction, the paper's rule-based system: a deterministic schedule, and the usual start of annealing."""

from collections.abc import Callable

from ttdb.engine.classes.problem import Problem
from ttdb.engine.classes.search import Search
from ttdb.engine.classes.state import Solution, initial_solution

# Its draws among equal places come from one fixed seed, so it gives the same schedule on every run.
_SEED = 0
_EVENTS_AT_ONCE = 500


def first_schedule(problem: Problem, resume: Solution | None, seed: int = _SEED) -> Search:
    """Keeps whatever is still legal of where things were, and places the rest greedily."""
    search = Search(problem, seed)
    search.load(resume or initial_solution(problem), with_times=True)
    search.fill_sections()
    search.construct(0, problem.placeable_count, improving=False)
    return search


def iterate(search: Search, is_spent: Callable[[], bool]) -> None:
    """Goes through the departments, placing and swapping, until a whole pass changes nothing."""
    problem = search.problem
    while not is_spent():
        before = search.objective()
        search.improve_students()
        for first in range(0, problem.placeable_count, _EVENTS_AT_ONCE):
            if is_spent():
                return
            search.construct(first, first + _EVENTS_AT_ONCE, improving=True)
        if search.objective() >= before:
            return
