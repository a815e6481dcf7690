"""On random terms, a search that is settled leaves every loaded class a place and makes no conflict."""

import threading

import pytest

from tests.builders import add_class, at, room_key
from tests.engine.random_terms import random_scenario
from tests.scoring.scores import campus, instance, schedule
from ttdb import engine
from ttdb.analysis.holding import first_holds, homeless
from ttdb.analysis.needless import without_needless_moves
from ttdb.model.schedule import loaded_schedule
from ttdb.scoring.cost import score
from ttdb.services.settling import settle


@pytest.mark.parametrize("seed", range(40))
def test_only_the_sources_own_conflicts_are_left(seed):
    made = random_scenario(seed, moves=300, workers=1, start="random" if seed % 4 == 3 else "rules")
    holds = first_holds(made)
    result = settle(made, holds, engine.solve(made.holding(holds)).schedule, threading.Event())

    assert homeless(made, result) == {}
    assert [each for each in score(made, result, tolerate=True).violations if each.level == "hard"] == []


@pytest.mark.parametrize(("length", "is_kept"), [(1, True), (2, False)])
def test_a_chain_may_change_the_times_of_no_more_legal_classes_than_it_mends(length, is_kept):
    term, times = campus(), [f"MW 1{hour}:00-1{hour}:50" for hour in range(4)]
    add_class(term, "STAYS/1", times, time=at(times[0]), room=room_key("A/1"))
    for number in range(length + 1):
        add_class(term, f"C{number}/1", times, time=at(times[number]), room=room_key("A/1"))
    shifted = {f"C{number}/1": (times[number + 1], "A/1") for number in range(length + 1)}
    found = schedule(shifted | {"STAYS/1": (times[0], "A/1")})

    assert without_needless_moves(instance(term), found) == (found if is_kept else loaded_schedule(term))
