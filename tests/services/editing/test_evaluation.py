"""What a suggestion is said to do is what the scorer finds once it is made."""

from random import Random

import pytest

from tests.builders import add_class, add_room, add_student, at, new_term
from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.suggest import best_moves
from ttdb.analysis.working import WorkingSchedule
from ttdb.loaders.itc2019 import Document
from ttdb.model.keys import RequestKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Competition, TimeOption
from ttdb.problem.instance import Instance
from ttdb.sample import COLLEGE, generate
from ttdb.scoring.cost import score
from ttdb.services.open_term import OpenTerm

TIMES = [f"{days} {hour:02}:00-{hour:02}:50" for days in ("MW", "TR") for hour in (9, 10, 11)]


def crowded_term(random):
    """Few rooms and times, with a little of every kind of cost."""
    term = new_term()
    for name in ("A/1", "A/2", "B/1"):
        add_room(term, name, random.randrange(20, 40))
    term.distances["A", "B"] = 15
    for course in "PQRST":
        add_class(term, f"{course}/1", TIMES, professors=(random.choice("abcd"),))
        for lab in "23" if course < "S" else "":
            add_class(term, f"{course}/{lab}", TIMES, component="lab", parent="1", limit=6)
    for name, options in term.patterns.items():
        term.patterns[name] = tuple(TimeOption(time, random.randrange(3)) for time, _ in options)
    add_class(term, "X/1", TIMES, cross_list="x", limit=5)
    add_class(term, "Y/1", TIMES, cross_list="x", limit=5, room_type="none")
    for number in range(14):
        groups = frozenset(random.sample(["team", "choir", ""], 1)) - {""}
        priority = random.choice(["required", "preferred"])
        add_student(term, f"s{number}", random.sample("PQRSTXY", 3), priority, groups=groups)
    preferences = [("group", "team", "never"), ("group", "choir", "avoid"), ("room", "A/1", "avoid")]
    preferences += [("professor", "a", "prefer"), ("everyone", "", "avoid")]
    term.preferences = [Preference(*preference, at(random.choice(TIMES))) for preference in preferences]
    for kind, arguments in (("SameDays", ()), ("SameRoom", ()), ("MaxDays", (2,))):
        term.rules.append(Rule(kind, tuple(random.sample(sorted(term.sections), 3)), arguments, 2))
    return term


def check(instance, schedule, evaluation, before):
    """The schedule after the evaluation's moves, and its score."""
    opened = OpenTerm(instance, schedule)
    assert opened.apply({move.meetings[0]: move.after for move in evaluation.moves}) == evaluation
    moved = opened.schedule
    after = score(instance, moved)
    changes = {name: cost - before.breakdown[name] for name, cost in after.breakdown.items()}
    assert evaluation.costs == {name: change for name, change in changes.items() if change}
    assert after.hard == 0
    assert len(evaluation.moves) <= 3
    if not instance.term.competition:
        assert after.breakdown["student_clash"] == after.breakdown["group_time"] == 0
    requests = schedule.enrollments.keys() | moved.enrollments.keys()
    touched = {key for key in requests if schedule.enrollments.get(key) != moved.enrollments.get(key)}
    assert touched == {change.request for change in evaluation.seat_changes}
    assert {change.request.student for change in evaluation.dropped + evaluation.resectioned} <= set(
        evaluation.students
    )
    return moved, after


@pytest.mark.slow
def test_a_schedule_built_and_shaken_by_suggestions_costs_what_they_said():
    seen, sizes = set(), set()
    for seed in range(4):
        random = Random(seed)
        term, schedule = crowded_term(random), Schedule()
        if seed % 4 == 3:
            term.competition = Competition(2, 1, 5, 7)
        instance = Instance(term)
        for step in range(40):
            if step == 28:
                instance = Instance(term, previous=schedule)
            events = instance.events
            event = events[step] if step < len(events) else random.choice(events)
            if evaluations := best_moves(WorkingSchedule(instance, schedule), event, 8):
                evaluation = random.choice(evaluations)
                schedule, _ = check(instance, schedule, evaluation, score(instance, schedule))
                seen |= evaluation.costs.keys()
                sizes.add(len(evaluation.moves))
    assert sizes == {1, 2, 3}
    assert seen >= {"unplaced", "required_request", "preferred_request", "student_clash", "rules", "breaks"}
    assert seen >= {"even_sections", "crowded_periods", "group_preference", "moved_student", "day_balance"}


def check_sample(instance, schedule, count):
    before, working = score(instance, schedule), WorkingSchedule(instance, schedule)
    evaluations = [
        o for event in Random(0).sample(instance.events, count) for o in best_moves(working, event, 3)
    ]
    assert len(evaluations) > count
    for evaluation in evaluations:
        check(instance, schedule, evaluation, before)


@pytest.mark.slow
def test_evaluations_hold_on_a_generated_college():
    campus = generate(COLLEGE)
    check_sample(Instance(campus.term), campus.planted, 4)


@pytest.mark.slow
def test_evaluations_hold_on_a_competition_problem(shared):
    folder = shared / "data" / "itc2019"
    term = Document(folder / "wbg-fal10.xml.gz").problem()
    check_sample(Instance(term), Document(folder / "solutions" / "wbg-fal10.633.xml.gz").solution(term), 4)


@pytest.mark.parametrize("is_competition", [False, True])
def test_a_clash_with_no_way_out_stays_only_in_a_competition_problem(is_competition):
    term = new_term(competition=Competition(1, 1, 1, 7) if is_competition else None)
    keys = [add_class(term, f"{course}/1", TIMES, room_type="none") for course in "PQ"]
    add_student(term, "s", "PQ")
    placements = {key: Placement(at(time), None) for key, time in zip(keys, TIMES, strict=False)}
    instance = Instance(term)
    working = WorkingSchedule(
        instance, Schedule(placements, {RequestKey("s", course): ("1",) for course in "PQ"})
    )
    evaluation = MoveEvaluator(working).evaluate({instance.events[0]: placements[keys[1]]})
    assert (evaluation.clashing, len(evaluation.dropped)) == ((["s"], 0) if is_competition else ([], 1))
