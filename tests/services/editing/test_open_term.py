"""An open term's answers are those of a full scoring, on random terms with schedules full of faults."""

from collections import Counter
from random import Random

import pytest

from tests.builders import placement
from tests.engine.random_terms import random_scenario
from tests.services.editing.college import ELEVEN, NINE, TEN, TIMES, College, latest, two_classes
from tests.services.editing.test_evaluation import crowded_term
from ttdb.db import open_database
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.scoring.students import Students
from ttdb.scoring.timetable import Timetable
from ttdb.services.open_term import OpenTerm, open_term
from ttdb.settings import SolverSettings

ART, BIO = MeetingKey("ART", "1"), MeetingKey("BIO", "1")


def random_place(draw, instance, event):
    others = [option.time for options in instance.term.patterns.values() for option in options]
    times = list(instance.domains.offered_times(event)) if draw.random() < 0.9 else []
    room = draw.choice(list(instance.term.rooms)) if event.needs_room else None
    return Placement(draw.choice(times or others), room)


def placed(schedule, event, place):
    own = {key: place if key in event.seated else Placement(place.time, None) for key in event.meetings}
    return Schedule(schedule.placements | own, schedule.enrollments)


def random_case(seed):
    """An instance, and a schedule that places and enrolls most things with no regard for any rule."""
    draw = Random(seed)
    instance = random_scenario(seed) if seed % 4 else Instance(crowded_term(draw))
    schedule = Schedule()
    for event in instance.events:
        if draw.random() < 0.85:
            schedule = placed(schedule, event, random_place(draw, instance, event))
    for request in instance.demand.requests:
        if draw.random() < 0.8:
            components = draw.choice(list(instance.demand.offers[request.course].values()))
            schedule.enrollments[request] = tuple(sorted(draw.choice(k).section for k in components.values()))
    return draw, instance, schedule


def hard_kinds(scored, event):
    return {
        conflict.kind
        for conflict in scored.violations
        if conflict.level == "hard" and set(event.meetings) & {*conflict.meetings, *conflict.others}
    }


def clashing(instance, schedule, event):
    students = Students(Timetable(instance, schedule))
    return {
        student
        for student, week in students.weeks.items()
        for a in week
        for b in week
        if a.event is event and a is not b and students.collide(a.event, a.slot, b.event, b.slot)
    }


def check_moves(draw, instance, opened, seen):
    before = Schedule(dict(opened.schedule.placements), dict(opened.schedule.enrollments))
    events = draw.sample(instance.events, min(len(instance.events), draw.choice([1, 1, 2, 3])))
    moves = {draw.choice(event.meetings): random_place(draw, instance, event) for event in events}
    evaluation = opened.evaluate(moves)
    assert opened.schedule == before
    assert opened.apply(moves) == evaluation
    old, new = score(instance, before), score(instance, opened.schedule)
    changes = {name: cost - old.breakdown[name] for name, cost in new.breakdown.items()}
    assert evaluation.costs == {name: change for name, change in changes.items() if change}
    for key, place in moves.items():
        assert placed(opened.schedule, instance.event_of[key], place) == opened.schedule
    for move in evaluation.moves:
        assert {c.kind for c in move.conflicts} == hard_kinds(new, instance.event_of[move.meetings[0]])
    assert {request: (was, now) for request, was, now in evaluation.seat_changes} == {
        request: pair
        for request in instance.demand.requests
        if len(set(pair := tuple(s.enrollments.get(request, ()) for s in (before, opened.schedule)))) == 2
    }
    seen.update(evaluation.costs.keys())


def check_survey(draw, instance, opened, seen):
    event, cost = draw.choice(instance.events), score(instance, opened.schedule).cost
    key = draw.choice(event.meetings)
    survey = opened.survey(key)
    assert survey == OpenTerm(instance, opened.schedule).survey(key)
    assert survey.keys() >= instance.domains.offered_times(event).keys()
    assert all(
        row.keys() == set(instance.term.rooms if event.needs_room else [None]) for row in survey.values()
    )
    cells = [(Placement(time, room), cell) for time, row in survey.items() for room, cell in row.items()]
    for place, cell in draw.sample(cells, min(len(cells), 6)):
        moved = placed(opened.schedule, event, place)
        scored = score(instance, moved)
        assert cell == (hard_kinds(scored, event), scored.cost - cost, clashing(instance, moved, event))
        assert cell.conflict_kinds == {conflict.kind for conflict in opened.conflicts(key, place)}
        seen.update(cell.conflict_kinds or ["free"])


@pytest.mark.parametrize("seeds", [range(24), pytest.param(range(24, 200), marks=pytest.mark.slow)])
def test_every_answer_is_that_of_a_full_scoring_as_moves_are_applied(seeds):
    seen = Counter()
    for seed in seeds:
        draw, instance, schedule = random_case(seed)
        opened = OpenTerm(instance, schedule)
        for _ in range(3 if instance.events else 0):
            check_survey(draw, instance, opened, seen)
            check_moves(draw, instance, opened, seen)
    assert seen.keys() >= {"free", "room_clash", "professor", "rules", "room_size", "pattern"}
    assert seen.keys() >= {"unplaced", "student_clash", "crowded_periods", "even_sections", "day_balance"}
    assert seen.keys() >= {"cohort_clash", "policies", "student_gaps", "excused_overlap"} or len(seeds) < 100


def test_a_survey_tells_buildings_apart_by_the_walk_from_them():
    college = College(["A/1", "B/1"])
    college.term.distances["A", "B"] = 15
    college.hold("ART/1", ELEVEN, "A/1")
    college.hold("BIO/1", NINE, "A/1")
    college.enroll("a", "ART/1", "BIO/1")
    survey = OpenTerm(Instance(college.term), college.schedule).survey(ART)
    assert [[set(cell.clashing) for cell in row.values()] for row in survey.values()] == [
        [{"a"}, {"a"}],
        [set(), {"a"}],
        [set(), set()],
    ]


def test_a_stored_version_opens_and_is_not_changed_by_what_is_applied(ttdb):
    college = two_classes()
    college.store()
    with open_database("ttdb.sqlite") as db:
        opened = open_term(db, "T1", SolverSettings())
    assert [c.kind for c in opened.evaluate({ART: placement(TEN, "A/1")}).conflicts] == ["professor"]
    [move] = opened.apply({BIO: placement(ELEVEN, None)}).moves
    assert move.after == placement(ELEVEN, "A/2")
    assert not opened.evaluate({ART: placement(TEN, "A/1")}).conflicts
    assert latest().schedule == college.schedule


def test_an_unknown_class_and_a_cross_list_named_twice_are_refused():
    college = College()
    keys = [college.hold(name, NINE, "A/1", cross_list="x") for name in ("P/1", "Q/1")]
    opened = OpenTerm(Instance(college.term), college.schedule)
    with pytest.raises(InputError, match="has no class 'ART/1'"):
        opened.survey(ART)
    with pytest.raises(InputError, match="named twice"):
        opened.apply({key: placement(time, "A/1") for key, time in zip(keys, TIMES[1:], strict=True)})
    assert opened.schedule == college.schedule
