import math
import pickle

import pytest

from ttdb.engine.runtime.cooling import (
    Adaptive,
    ChainStatistics,
    Geometric,
    Reheating,
    make_cooling,
    specific_heat,
)
from ttdb.settings import AnnealSettings

COOLINGS = ["geometric", "adaptive", "reheat"]


def chain(deviation=50.0, *, best=1000, improved=False, taken=0.01, left=0.5):
    return ChainStatistics(deviation, best, improved, taken, left)


def temperatures(schedule, chains):
    seen = []
    for each in chains:
        schedule.advance(each)
        seen.append(schedule.temperature)
    return seen


def whole_run(schedule, count, deviation, improved=False):
    """`deviation` is a function of the temperature."""
    return temperatures(
        schedule,
        (
            chain(deviation(schedule.temperature), improved=improved, taken=1 / count, left=1 - done / count)
            for done in range(1, count + 1)
        ),
    )


def test_geometric_cooling_multiplies_by_alpha_down_to_the_end():
    assert temperatures(Geometric(100, 75, 0.9), [chain()] * 3) == pytest.approx([90, 81, 75])


def test_a_fitted_alpha_spreads_the_cooling_over_the_budget():
    assert whole_run(Geometric(1000, 1), 3, lambda _: 1) == pytest.approx([100, 10, 1])


def test_adaptive_cooling_follows_equations_12_and_13():
    # 100 exp(-0.1 x 100 / 50) = 81.8731.
    # s = 0.05 x 20 + 0.95 x 50 x 0.818731 = 39.8897, and 81.8731 exp(-8.18731 / 39.8897) = 66.6812.
    # s = 0.05 x 60 + 0.95 x 39.8897 x 0.814446 = 33.8636, and 66.6812 exp(-6.66812 / 33.8636) = 54.7628.
    seen = temperatures(Adaptive(100, 1, 0.1), [chain(50), chain(20), chain(60)])
    assert seen == pytest.approx([81.8731, 66.6812, 54.7628], abs=1e-3)


def test_specific_heat_is_the_variance_over_the_square_of_the_temperature():
    assert specific_heat(30, 10) == 9


def test_fitted_adaptive_cooling_lingers_where_the_specific_heat_is_great():
    def chains_near_the_peak(schedule):
        seen = whole_run(schedule, 1000, lambda t: t * (10 if 20 < t < 50 else 1))
        return sum(20 < t < 50 for t in seen)

    assert chains_near_the_peak(Adaptive(1000, 1)) > 1.5 * chains_near_the_peak(Geometric(1000, 1))


def past_the_transition(factor):
    """Its specific heat was greatest at 81.8731, where it last found a better schedule."""
    schedule = Reheating(100, 1, 0.1, factor)
    temperatures(schedule, [chain(50), chain(400, improved=True)])
    return schedule


def test_a_stuck_search_is_reheated_by_equation_11():
    seen = temperatures(past_the_transition(0.02), [chain(0, best=1500)] * 10)
    assert seen[:9] == sorted(seen[:9], reverse=True)
    assert seen[9] == pytest.approx(0.02 * 1500 + 81.8731, abs=1e-3)


def test_a_fitted_reheating_overshoots_by_half_and_then_falls_with_the_cost():
    schedule = past_the_transition(None)
    assert temperatures(schedule, [chain(0, best=1000)] * 10)[-1] == pytest.approx(1.5 * 81.8731, abs=1e-3)
    later = [chain(0, best=500, improved=True)] + [chain(0, best=500)] * 10
    assert temperatures(schedule, later)[-1] == pytest.approx(1.25 * 81.8731, abs=1e-3)


@pytest.mark.parametrize("each", [chain(0, improved=True), chain(0, left=0.2), chain(0, taken=0.001)])
def test_no_reheating_while_improving_or_near_the_end_or_after_a_short_wait(each):
    seen = temperatures(past_the_transition(0.02), [each] * 30)
    assert seen == sorted(seen, reverse=True)


@pytest.mark.parametrize("name", COOLINGS)
@pytest.mark.parametrize("count", [1, 2, 7, 100, 5000])
@pytest.mark.parametrize("deviation", [lambda _: 0, lambda _: 1e9, lambda t: t, lambda t: t**3, math.sqrt])
def test_a_fitted_run_ends_cold_whatever_the_budget(name, count, deviation):
    seen = whole_run(make_cooling(name, 300, 3, AnnealSettings()), count, deviation)
    assert all(3 <= t < 1000 for t in seen)
    assert seen[-1] == pytest.approx(3)
    assert count < 100 or seen[-2] < 4.5


@pytest.mark.parametrize("name", ["adaptive", "reheat"])
def test_with_a_set_rate_no_deviation_means_frozen(name):
    schedule = make_cooling(name, 300, 3, AnnealSettings(adaptive_rate=0.1))
    assert temperatures(schedule, [chain(0)]) == [3]


def test_each_setting_reaches_its_schedule():
    settings = AnnealSettings(alpha=0.8, adaptive_rate=0.2, reheat_factor=0.3)
    made = [make_cooling(name, 9, 1, settings) for name in COOLINGS]
    assert made == [Geometric(9, 1, 0.8), Adaptive(9, 1, 0.2), Reheating(9, 1, 0.2, 0.3)]


def test_a_schedule_goes_on_alike_after_pickling():
    schedule = past_the_transition(None)
    copy = pickle.loads(pickle.dumps(schedule))
    assert temperatures(copy, [chain(3)] * 20) == temperatures(schedule, [chain(3)] * 20)


@pytest.mark.parametrize(
    ("kind", "arguments", "word"),
    [
        (Geometric, (1, 2), "temperature"),
        (Adaptive, (1, 0), "temperature"),
        (Reheating, (math.nan, 1), "temperature"),
        (AnnealSettings, {"alpha": 1.0}, "alpha"),
        (AnnealSettings, {"adaptive_rate": 0.0}, "rate"),
        (AnnealSettings, {"reheat_factor": -1.0}, "factor"),
        (AnnealSettings, {"reheat_factor": math.inf}, "factor"),
        (AnnealSettings, {"adaptive_rate": math.inf}, "rate"),
    ],
)
def test_senseless_arguments_are_refused(kind, arguments, word):
    with pytest.raises(ValueError, match=word):
        kind(**arguments) if kind is AnnealSettings else kind(*arguments)
