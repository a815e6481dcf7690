import threading
from itertools import islice, pairwise

import numpy as np
import pytest

from tests.builders import add_class, add_room, add_student, at, new_term
from tests.engine.random_terms import random_scenario
from ttdb import engine
from ttdb.engine.classes import mean_field
from ttdb.engine.classes.compiler import Compiled
from ttdb.engine.classes.mean_field.dynamics import boltzmann
from ttdb.engine.classes.mean_field.network import Network
from ttdb.engine.classes.search import Search
from ttdb.problem.instance import Instance
from ttdb.sample import COLLEGE, generate
from ttdb.scoring.cost import score
from ttdb.settings import SolverSettings, SolveSettings

# They compile the network.
pytestmark = pytest.mark.slow

TIMES = ["MW 09:00-09:50", "MW 11:00-11:50", "MW 13:00-13:50"]


def instance_of(term, **solve):
    return Instance(term, SolverSettings(solve=SolveSettings(method="mean-field", workers=1, **solve)))


def competing_classes(count, **fields):
    """So many classes, with as many times and rooms."""
    term = new_term()
    for number in range(count):
        add_room(term, f"A/{number}")
        add_class(term, f"C{number}/1", TIMES[:count], **fields)
    return term


def network_of(term, *, room_penalty=1e-6, coupling=0.0):
    mean_field.prepare()
    search = Search(Compiled(Instance(term)).problem, 0)
    search.fill_sections()
    return Network(search, room_penalty, 600.0, coupling, np.random.default_rng(0))


def saturation_at(network, temperature):
    for _ in range(300):
        network.sweep(network.search.problem.placeable, temperature)
    return network.saturation()


@pytest.fixture(scope="module")
def college():
    return generate(COLLEGE).term


def test_a_neuron_follows_equations_1_and_2():
    # exp(0), exp(-1) and exp(-2), over their sum of 1.50321.
    values = boltzmann(np.array([100.0, 110.0, 120.0]), 10.0)
    assert values == pytest.approx([0.66524, 0.24473, 0.09003], abs=1e-5)


def test_a_hot_network_has_the_least_saturation():
    assert network_of(competing_classes(3)).saturation() == pytest.approx(1 / 9, rel=1e-3)


@pytest.mark.parametrize("count", [2, 3])
def test_the_critical_temperature_of_one_professors_classes_is_the_penalty_over_their_times(count):
    network = network_of(competing_classes(count, professors=("P",)))
    assert max(islice(network.critical_temperatures(), 6)) == pytest.approx(600 / count, rel=1e-3)


def test_the_uniform_state_holds_above_the_critical_temperature_and_breaks_below():
    term = competing_classes(2, professors=("P",))
    assert saturation_at(network_of(term), 320.0) == pytest.approx(1 / 4, abs=0.001)
    assert saturation_at(network_of(term), 280.0) > 0.28


def test_self_coupling_makes_a_neuron_choose_between_equal_rooms():
    term = competing_classes(1)
    add_room(term, "A/9")
    assert saturation_at(network_of(term), 1.0) == pytest.approx(0.5)
    assert saturation_at(network_of(term, coupling=10.0), 1.0) > 0.99


def test_the_network_alone_parts_the_classes_of_a_student_and_of_a_room():
    term = competing_classes(3)
    add_student(term, "S", ["C0", "C1", "C2"])
    for number in range(3, 9):
        add_class(term, f"C{number}/1", TIMES)
    network = network_of(term, room_penalty=500.0, coupling=30.0)
    problem, neurons = network.search.problem, network.neurons
    for step in range(80):
        network.sweep(problem.placeable, 500 * 0.9**step)
    times, rooms = problem.value_time[neurons.top_time], problem.value_room[neurons.top_room]
    assert network.saturation() > 0.99
    assert len(set(times[:3])) == 3
    assert len(set(zip(times, rooms, strict=True))) == 9


def test_it_cools_by_a_tenth_restarts_and_schedules_a_college(college):
    instance = instance_of(college, moves=200_000)
    result = engine.solve(instance)
    scored = score(instance, result.schedule)
    assert (scored.hard, scored.placed) == (0, scored.meetings)
    assert len(scored.unmet) < scored.requests / 10
    ratios = [later.temperature / earlier.temperature for earlier, later in pairwise(result.trace)]
    assert ratios[:20] == pytest.approx([0.9] * 20)
    assert max(ratios) > 100
    assert result.moves <= 200_000


def test_the_same_moves_and_seed_give_the_same_schedule(college):
    first, again, other = (engine.solve(instance_of(college, moves=15_000, seed=seed)) for seed in (1, 1, 2))
    assert first.schedule == again.schedule != other.schedule


def test_a_short_budget_still_ends_cold(college):
    trace = engine.solve(instance_of(college, moves=15_000)).trace
    assert trace[-1].temperature < trace[0].temperature / 100


def test_a_stopped_run_makes_no_sweep_and_still_gives_a_legal_schedule(college):
    stop, instance = threading.Event(), instance_of(college, time=1000)
    stop.set()
    result = engine.solve(instance, stop=stop)
    scored = score(instance, result.schedule)
    assert not result.trace
    assert scored.hard == 0 < scored.placed


def test_what_cannot_be_placed_is_left_out():
    term = competing_classes(1)
    add_class(term, "C1/1", TIMES[:1])
    add_class(term, "HUGE/1", TIMES, limit=500)
    schedule = engine.solve(instance_of(term, moves=20_000)).schedule
    assert [placement.time for placement in schedule.placements.values()] == [at(TIMES[0])]


def test_a_term_with_no_classes_gives_an_empty_schedule():
    assert not engine.solve(instance_of(new_term(), moves=1000)).schedule.placements


@pytest.mark.parametrize("seed", range(40))
def test_no_hard_rule_is_broken_in_a_term_with_every_kind_of_rule(seed):
    instance = random_scenario(seed, method="mean-field", moves=6000, workers=1)
    assert score(instance, engine.solve(instance).schedule).hard == 0
