"""What the search must be able to find, beyond keeping its cost true."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import add_class, add_room, add_student, at, new_term, room_key
from tests.scoring.scores import NINE, TEN, add_rule, campus, change, instance, meeting_key, schedule
from ttdb import engine
from ttdb.engine.classes import solving
from ttdb.engine.classes.annealing import usual_chain_length
from ttdb.engine.classes.compiler import Compiled
from ttdb.engine.classes.search import Search
from ttdb.engine.classes.skeleton import skeleton_of
from ttdb.engine.classes.temperatures import fit_opening, fit_temperatures
from ttdb.engine.runtime import workers
from ttdb.engine.runtime.budget import Budget, replicas_per_worker
from ttdb.engine.runtime.population import Objective, Population, Replica, ScoredSolution
from ttdb.model.term import RoomOption, TimeOption
from ttdb.settings import AnnealSettings, Weights

# More than two words of times.
MANY_TIMES = [
    f"{day} {hour:02}:{tens}0-{hour:02}:{tens}9"
    for day in "MWF"
    for hour in range(8, 17)
    for tens in range(6)
]


def search_from(term, places):
    compiled = Compiled(instance(term))
    search = Search(compiled.problem, 0)
    search.load(compiled.to_solution(schedule(places)))
    return search, lambda: compiled.to_schedule(search.solution()).placements


def test_of_a_schedule_that_overfills_a_section_the_weightier_request_keeps_its_seat():
    term = new_term()
    add_class(term, "BIO/1", [NINE], limit=1, room_type="none")
    add_student(term, "S1", ["BIO"])
    add_student(term, "S2", ["BIO"], "required")
    compiled, given = Compiled(instance(term)), schedule({"BIO/1": (NINE,)})
    given.enrollments = dict.fromkeys(term.requests, ("1",))
    search = Search(compiled.problem, 0)
    search.load(compiled.to_solution(given))
    assert compiled.to_schedule(search.solution()).enrollments == {("S2", "BIO"): ("1",)}


def test_classes_that_a_constraint_binds_to_one_hour_move_together():
    term, names = new_term(), [f"BIO{number}/1" for number in range(12)]
    term.patterns["hours"] = (TimeOption(at(NINE), 1), TimeOption(at(TEN), 0))
    for name in names:
        add_class(term, name, pattern="hours", room_type="none")
    add_rule(term, "SameStart", " ".join(names), weight=5)
    search, placements = search_from(term, dict.fromkeys(names, (NINE,)))
    search.move_events(5000, 0.0, escalate_penalties=False)
    assert [str(placement.time) for placement in placements().values()] == [TEN] * len(names)


def test_two_groups_that_each_keep_one_hour_trade_hours():
    term, places, wanted = new_term(), {}, {}
    for course, hours in (("BIO", (NINE, TEN)), ("ART", (TEN, NINE))):
        names = [f"{course}{number}/1" for number in range(12)]
        term.patterns[course] = (TimeOption(at(hours[0]), 1), TimeOption(at(hours[1]), 0))
        for number, name in enumerate(names):
            add_class(term, name, pattern=course, room_type="none", professors=(f"P{number}",))
            places[name], wanted[meeting_key(name)] = hours[:1], hours[1]
        add_rule(term, "SameStart", " ".join(names), weight=5)
    search, placements = search_from(term, places)
    search.move_events(5000, 0.0, escalate_penalties=False)
    assert {key: str(placement.time) for key, placement in placements().items()} == wanted


def test_two_groups_that_each_share_a_room_trade_rooms():
    term, places = campus(), {}
    for course, room, wanted in (("BIO", "A/1", "A/2"), ("ART", "A/2", "A/1")):
        names = [f"{course}{hour}/1" for hour in range(10, 18)]
        options = RoomOption(room_key(room), 1), RoomOption(room_key(wanted), 0)
        for hour, name in enumerate(names, 10):
            add_class(term, name, [f"M {hour}:00-{hour}:50"], room_options=options)
            places[name] = f"M {hour}:00-{hour}:50", room
        add_rule(term, "SameRoom", " ".join(names))
    search, placements = search_from(term, places)
    search.move_events(5000, 0.0, escalate_penalties=False)
    assert {(key.course[:3], str(place.room)) for key, place in placements().items()} == {
        ("BIO", "A/2"),
        ("ART", "A/1"),
    }


@pytest.mark.parametrize("best", [1, 62, 63, 64, 127, len(MANY_TIMES) - 1])
@pytest.mark.parametrize("scarce", ["room", "professor"])
def test_the_cheapest_free_time_is_found_in_any_word_of_times(best, scarce):
    term, places = new_term(), {}
    add_room(term, "A/1")
    needs = {"professors": ("P",), "room_type": "none"} if scarce == "professor" else {}
    for number, time in enumerate(MANY_TIMES):
        if number not in (0, best):
            add_class(term, f"X{number}/1", [time], **needs)
            places[f"X{number}/1"] = (time, "A/1") if scarce == "room" else (time,)
    term.patterns["any"] = tuple(TimeOption(at(time), 9 * (time == MANY_TIMES[0])) for time in MANY_TIMES)
    add_class(term, "BIO/1", pattern="any", **needs)
    search, placements = search_from(term, places)
    search.construct(0, len(MANY_TIMES), improving=False)
    assert str(placements()[meeting_key("BIO/1")].time) == MANY_TIMES[best]


@pytest.mark.parametrize(
    ("labs", "conflict_discount", "time"),
    [(2, 1.0, TEN), (2, 0.0, NINE), (1, 1.0, NINE)],
    ids=["discounted", "plain", "one"],
)
def test_a_class_takes_a_better_time_if_its_students_could_change_sections(labs, conflict_discount, time):
    term, places = new_term(), {"BIO/1": (NINE,)}
    # The better time saves three quarters of what the clash costs.
    saving = Weights().preferred_request * 3 // 4 // Weights().time_penalty
    term.patterns["hours"] = (TimeOption(at(NINE), saving), TimeOption(at(TEN), 0))
    add_class(term, "BIO/1", pattern="hours", room_type="none")
    for name, hour in [("ART/1", TEN), ("ART/2", NINE)][:labs]:
        add_class(term, name, [hour], room_type="none")
        places[name] = (hour,)
    add_student(term, "S1", ["BIO", "ART"])
    search, placements = search_from(term, places)
    search.fill_sections()
    search.move_events(500, 0.0, escalate_penalties=False, conflict_discount=conflict_discount)
    assert str(placements()[meeting_key("BIO/1")].time) == time


@pytest.mark.parametrize(("other_hour", "is_mended"), [(NINE, True), (TEN, False)])
def test_a_class_moves_jointly_only_if_its_students_find_other_sections(other_hour, is_mended):
    term = new_term()
    hours = {"BIO/1": [NINE, TEN], "MATH/1": [NINE], "ART/1": [TEN], "ART/2": [other_hour]}
    for name, own in hours.items():
        add_class(term, name, own, room_type="none")
    add_student(term, "S0", ["BIO", "MATH"])
    for student in ("S1", "S2"):
        add_student(term, student, ["BIO", "ART"])
    search, placements = search_from(term, {name: own[:1] for name, own in hours.items()})
    search.fill_sections()
    search.improve_students()
    search.move_events(500, 0.0, escalate_penalties=False)
    stuck = search.objective().cost
    assert str(placements()[meeting_key("BIO/1")].time) == NINE
    search.move_jointly(500, 0.0)
    assert str(placements()[meeting_key("BIO/1")].time) == (TEN if is_mended else NINE)
    assert (stuck - search.objective().cost > Weights().preferred_request // 2) == is_mended


def test_in_the_skeleton_only_classes_with_no_other_section_clash():
    term = new_term()
    for name in ("BIO/1", "MATH/1", "ART/1", "ART/2"):
        add_class(term, name, [NINE, TEN], room_type="none")
    add_student(term, "S1", ["BIO", "MATH", "ART"])
    compiled = Compiled(instance(term))
    clashes = []
    for problem in (compiled.problem, skeleton_of(compiled.problem)):
        search = Search(problem, 0)
        search.load(compiled.to_solution(schedule({str(key): (NINE,) for key in term.sections})))
        search.fill_sections()
        clashes.append((problem.drawn_count, search.objective().cost // Weights().preferred_request))
    assert clashes == [(4, 3), (2, 1)]


@pytest.mark.parametrize(("kind", "first"), [("SameDays", 2200), ("DifferentDays", None), ("SameRoom", None)])
def test_a_search_opens_hot_enough_to_part_classes_whose_times_rules_bind(kind, first):
    term, names = campus(), [f"BIO{number}/1" for number in range(12)]
    for name in names:
        add_class(term, name, [NINE, TEN])
    add_rule(term, kind, " ".join(names), weight=3)
    opening, start = fit_opening(Compiled(instance(term)).problem, 20, 1)
    assert (opening and opening.first_temperature, start) == (first, 20)


def two_classes():
    term = campus()
    for name in ("BIO/1", "ART/1"):
        add_class(term, name, [NINE, TEN], professors=("P",))
    return term


def test_a_hundredfold_budget_buys_ten_times_the_replicas():
    problem = Compiled(instance(two_classes())).problem
    counts = [
        replicas_per_worker(Budget(1, moves), usual_chain_length(problem))
        for moves in (1, 10**4, 10**6, 10**12)
    ]
    assert counts == [1, 2, 20, 32]


def test_however_hot_the_start_the_end_is_too_cold_for_a_students_clash():
    term = two_classes()
    add_student(term, "S1", ["BIO", "ART"])
    problem = Compiled(instance(term)).problem
    ends = [
        fit_temperatures(problem, None, 0, AnnealSettings(start_temperature=start))[1] for start in (350, 1e6)
    ]
    assert ends == [10, 150]


def replica(total, unplaced=0):
    scored = ScoredSolution(Objective(total, total, unplaced), None)
    return Replica(scored, scored, np.zeros(0), None, mean_total=total)


def play_round(population, position, unplaced=0, lost=()):
    """A replica costs its number. Gives the costs of those that go on."""
    numbers = [each.number for batch in population.batches() for each in batch if each.number not in lost]
    population.advance([replace(replica(number, unplaced), number=number) for number in numbers], position)
    return [[each.mean_total for each in batch] for batch in population.batches()]


def test_the_dearest_replicas_are_dropped_until_all_workers_follow_one():
    population = Population(replica(99), 2, 4, "rules")
    starts = [each.fresh_start for batch in population.batches() for each in batch]
    assert starts == [None] + ["rules"] * 7
    assert play_round(population, 0.2, lost=[3]) == [[0, 1], [2, 4], [5, 6], [7, 99]]
    assert play_round(population, 0.45) == [[0, 1], [2, 3]]
    assert play_round(population, 0.7, lost=[0]) == [[1, 1]]


def test_replicas_give_way_to_depth_while_none_places_everything():
    population = Population(replica(99, unplaced=1), 1, 4, "rules")
    assert [len(play_round(population, position, unplaced=1)) for position in (0.05, 0.1, 0.15)] == [4, 2, 1]


@pytest.mark.slow
def test_a_search_with_replicas_repeats_and_keeps_to_its_moves():
    term = two_classes()
    change(term.rooms, room_key("A/2"), capacity=20)
    made = instance(term, moves=250_000, workers=2)
    first, second = engine.solve(made), engine.solve(made)
    assert (first.schedule, first.moves) == (second.schedule, second.moves)
    assert {str(placement.room) for placement in first.schedule.placements.values()} == {"A/2"}
    assert first.moves == pytest.approx(2 * 250_000, rel=0.02)
    assert [point.seconds for point in first.trace] == sorted(point.seconds for point in first.trace)


def test_a_stop_does_not_wait_for_the_other_replicas(monkeypatch):
    stop, rounds = threading.Event(), []

    def stopping(problem, replica, plan, event, run_round=solving.run_round):
        rounds.append(replica.number)
        stop.set()
        return run_round(problem, replica, plan, event)

    monkeypatch.setattr(solving, "run_round", stopping)
    result = engine.solve(instance(two_classes(), time=3600, workers=1), stop=stop)
    assert (rounds, len(result.schedule.placements)) == ([0], 2)


@pytest.mark.parametrize(("quota", "count"), [("150000 100000", 2), ("max 100000", 8), ("9000 100", 8)])
def test_the_workers_keep_within_a_containers_quota(tmp_path, monkeypatch, quota, count):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(workers, "_CPU_QUOTA", tmp_path / "cpu.max")
    assert workers.usable_cores() == 8
    (tmp_path / "cpu.max").write_text(f"{quota}\n")
    assert workers.usable_cores() == count
