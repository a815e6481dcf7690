"""The kernel against `scoring`, which is its specification."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.random_terms import random_scenario
from ttdb.engine import solve
from ttdb.engine.classes.compiler import Compiled, clashes
from ttdb.engine.classes.construction import first_schedule
from ttdb.engine.classes.search import Search
from ttdb.engine.classes.state import initial_solution
from ttdb.model.rules import Preference, Rule
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.scoring.reasons import suitable_rooms

seeds = st.integers(0, 2**32)
place_preferences = st.builds(
    Preference,
    kind=st.just("everyone"),
    who=st.just(""),
    level=st.sampled_from(["prefer", "avoid", "require", "never"]),
    building=st.sampled_from(["", "A", "B", "has no rooms"]),
    room=st.sampled_from(["", "0", "1"]),
    room_type=st.sampled_from(["", "CLASS"]),
)
temperatures = st.sampled_from([0.0, 3.0, 50.0, 1e4])
steps = st.lists(
    st.tuples(st.sampled_from(["events", "students", "joint", "rules", "fill"]), temperatures), max_size=6
)


def assert_agrees(instance, compiled, search):
    result = score(instance, compiled.to_schedule(search.solution()))
    assert [violation for violation in result.violations if violation.level == "hard"] == []
    assert search.objective().cost == result.cost - result.breakdown["unplaced"]
    assert search.objective().unplaced == len(result.unplaced)


def walk(seed, moves):
    instance = random_scenario(seed)
    compiled = Compiled(instance)
    problem, search = compiled.problem, Search(compiled.problem, seed)
    search.load(initial_solution(problem), with_times=True)
    assert_agrees(instance, compiled, search)
    for step, temperature in moves:
        if step == "events":
            search.move_events(
                150, temperature, escalate_penalties=True, conflict_discount=seed % 3 / 2, bias=seed % 4
            )
        elif step == "students":
            search.move_students(50, temperature)
        elif step == "joint":
            search.move_jointly(300, temperature)
        elif step == "rules":
            search.construct(0, problem.placeable_count, improving=True)
        else:
            search.fill_sections()
        assert_agrees(instance, compiled, search)
    copy = Search(problem, 0)
    copy.load(search.solution())
    assert copy.objective() == search.objective()


@pytest.mark.parametrize("seed", range(40))
def test_the_running_cost_is_the_scorers_after_each_kind_of_move(seed):
    walk(
        seed,
        [("fill", 0), ("events", 50.0), ("joint", 1e4), ("students", 50.0), ("joint", 50.0), ("rules", 0)],
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_running_cost_is_the_scorers_when_a_series_moves(seed):
    term = random_scenario(seed).term
    for kind in ("SameStart", "SameRoom"):
        term.rules.append(Rule(kind, tuple(term.sections), weight=2))
    instance = Instance(term)
    compiled = Compiled(instance)
    search = first_schedule(compiled.problem, None)
    for temperature in (1e4, 50.0, 1e3):
        search.move_events(1000, temperature, escalate_penalties=True)
        assert_agrees(instance, compiled, search)


@pytest.mark.parametrize("seed", range(40, 60))
def test_a_term_with_too_many_times_to_table_is_solved_alike(seed, monkeypatch):
    instance = random_scenario(seed, moves=300, workers=1)
    tabled = solve(instance).schedule
    monkeypatch.setattr(clashes, "MOST_TABLED_TIMES", 0)
    assert not len(Compiled(instance).problem.gap)
    assert solve(instance).schedule == tabled


@pytest.mark.slow
@settings(max_examples=250)
@given(seeds, steps)
def test_the_running_cost_is_the_scorers_after_any_moves(seed, moves):
    walk(seed, moves)


@settings(max_examples=100)
@given(seeds, st.lists(place_preferences, max_size=3))
def test_an_events_rooms_and_their_costs_are_the_scorers(seed, preferences):
    instance = random_scenario(seed, preferences)
    problem, rooms = Compiled(instance).problem, sorted(instance.term.rooms)
    for event in (event for event in instance.events if event.needs_room):
        choices = range(problem.room_value_offsets[event.index], problem.room_value_offsets[event.index + 1])
        assert {
            rooms[problem.value_room[room_value] - 1]: problem.room_value_cost[room_value]
            for room_value in choices
        } == {
            room: sum(cost for _, cost in instance.domains.room_charges(event, room))
            for room in suitable_rooms(instance, event)
        }


@pytest.mark.slow
@settings(max_examples=100)
@given(
    seeds,
    st.sampled_from([{}, {"start": "random"}, {"method": "rules"}, {"rooms_only": True}, {"workers": 2}]),
)
def test_a_solved_schedule_breaks_no_hard_rule_and_students_can_attend(seed, choices):
    instance = random_scenario(seed, **{"moves": 1500, "workers": 1} | choices)
    schedule = solve(instance).schedule
    result = score(instance, schedule)
    assert result.hard == 0
    if not instance.term.competition:
        assert result.breakdown["student_clash"] == result.breakdown["group_time"] == 0
        flatten = {
            (request.course, code) for request, codes in schedule.enrollments.items() for code in codes
        }
        assert not flatten & {key.section_key for key in result.unplaced}


@pytest.mark.slow
def test_the_kernel_stays_within_its_arrays():
    """Compiled, nothing checks an index. Interpreted, Python does."""
    script = """
from tests.engine.classes.test_twin import random_scenario, solve, walk
for seed in range(12):
    walk(seed, [("fill", 0), ("events", 50.0), ("joint", 1e4), ("students", 50.0), ("rules", 0)])
    solve(random_scenario(seed, moves=300, workers=2))
"""
    run = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", script],
        cwd=Path(__file__).resolve().parents[3],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
