"""The examinations' kernel, held to the scorer."""

import os
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

from tests.engine.exams.random_exams import random_exams
from ttdb.engine import solve_exams
from ttdb.engine.exams.compiler import CompiledExams
from ttdb.engine.exams.search import ExamSearch
from ttdb.problem.exams.instance import ExamInstance, ExamRoom, Period, Sitting
from ttdb.scoring.exams import exam_breakdown, exam_conflicts
from ttdb.settings import SolveSettings

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:overflow")]
IS_INTERPRETED = bool(os.environ.get("NUMBA_DISABLE_JIT"))
BUDGET = SolveSettings(moves=60_000, workers=2)


@pytest.mark.parametrize("seed", range(20 if IS_INTERPRETED else 300))
def test_the_running_cost_is_the_scorers_and_no_hard_rule_is_broken(seed):
    instance = random_exams(seed)
    compiled = CompiledExams(instance)
    search = ExamSearch(compiled.problem, seed, compiled.initial_values())
    for temperature in (1000, 20, 0):
        search.complete(100, 0)
        before = search.scalars.cost
        search.anneal(300 if IS_INTERPRETED else 5000, temperature)
        conflicts = exam_conflicts(instance, compiled.to_solution(search.scored().solution))
        breakdown = exam_breakdown(conflicts)

        assert [conflict for conflict in conflicts if conflict.level == "hard"] == []
        assert search.scalars.cost == sum(breakdown.values()) - breakdown["unplaced"]
    assert search.scalars.cost <= before


@pytest.mark.parametrize("seed", range(0 if IS_INTERPRETED else 100))
def test_no_move_adds_more_than_it_was_allowed(seed):
    compiled = CompiledExams(random_exams(seed))
    search = ExamSearch(compiled.problem, seed, compiled.initial_values())
    search.complete(100, 0)
    search.anneal(2000, 1000)
    search.scalars.uphill_count = 0
    search.anneal(5000, 0)
    assert search.scalars.uphill_count == 0


def test_the_kernel_keeps_within_its_arrays():
    command = [sys.executable, "-m", "pytest", "-q", __file__, "-k", "running_cost", "-p", "no:cacheprovider"]
    run = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def planted(seed, periods=8, per_period=12):
    """Exams planted on a timetable that has no clash and fills 95% of one hall."""
    random, count = Random(seed), periods * per_period
    pairs = [(a, b) for a, b in combinations(range(count), 2) if (a - b) % periods and random.random() < 0.25]
    sizes = [size for row in range(per_period) for size in [5 + 3 * row] * periods]
    hall = ExamRoom("hall", round(sum(sizes) / periods / 0.95))
    exams = [Sitting(f"exam {exam}", size, 60) for exam, size in enumerate(sizes)]
    slots = [Period(f"period {number}", number // 3, 60) for number in range(periods)]
    return ExamInstance(exams, slots, [hall], Counter(pairs), is_competition=True)


@pytest.mark.parametrize("seed", range(5))
def test_a_tight_problem_is_completed(seed):
    instance = planted(seed)
    assert len(solve_exams(instance, BUDGET).solution) == len(instance.exams)


def test_a_seed_and_a_budget_of_moves_give_one_result():
    assert solve_exams(planted(0), BUDGET).solution == solve_exams(planted(0), BUDGET).solution


def test_a_repair_of_a_sound_timetable_moves_nothing():
    instance = planted(0)
    first = solve_exams(instance, BUDGET).solution
    exams = [replace(sitting, initial=first[exam]) for exam, sitting in enumerate(instance.exams)]
    assert solve_exams(replace(instance, exams=exams), BUDGET).solution == first


def test_a_large_exam_is_split_over_rooms_that_are_close_and_spaced_seating_halves_them():
    rooms = [ExamRoom("near 1", 60, "A"), ExamRoom("far", 100, "B"), ExamRoom("near 2", 60, "A")]
    exams = [Sitting("large", 60, 60, spacing=2), Sitting("too large", 121, 60)]
    instance = ExamInstance(exams, [Period("Monday", 0, 60)], rooms, Counter(), walk=lambda a, b: 30)
    assert solve_exams(instance, BUDGET).solution == {0: (0, ((0, 30), (2, 30)))}
