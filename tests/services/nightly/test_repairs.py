"""What `solve --from` promises. benchmarks/repair.py measures the same at full size."""

from collections import Counter
from dataclasses import replace

import pytest

from tests.builders import add_class, add_room, add_student, new_term, placement, room_key
from ttdb.db import open_database
from ttdb.model.changes import compare_versions
from ttdb.model.keys import RequestKey
from ttdb.model.schedule import Provenance, Schedule
from ttdb.problem.instance import Instance
from ttdb.sample import COLLEGE, generate
from ttdb.scoring.cost import score
from ttdb.services.config import with_options
from ttdb.services.solve import solve
from ttdb.settings import SolverSettings

NINE, TEN = "MW 09:00-09:50", "MW 10:00-10:50"


@pytest.fixture
def db(sqlite_location):
    with open_database(sqlite_location) as opened:
        yield opened


def store(db, term, schedule):
    db.write_term(term)
    return db.write_version(term, schedule, score(Instance(term), schedule), Provenance("imported")).number


def solved(db, term, from_version=1, template=None, **options):
    db.write_term(term)
    settings = with_options(SolverSettings(), {"moves": 20_000, "workers": 1} | options)
    solve(db, term.code, settings, from_version=from_version, template=template)
    return db.read_version(term.code)


@pytest.fixture
def college(db):
    """Version 1 is valid, and far from the cheapest."""
    campus = generate(COLLEGE)
    store(db, campus.term, campus.planted)
    return campus.term, campus.planted


def test_with_no_change_nothing_moves(db, college):
    term, before = college
    assert solved(db, term).schedule == before


@pytest.mark.parametrize(("planning", "room"), [(False, "H/hall"), (True, "H/snug")])
def test_planning_trades_changes_for_quality(db, planning, room):
    term = new_term()
    add_room(term, "H/hall", 500)
    add_room(term, "H/snug", 20)
    key = add_class(term, "A/1", [NINE])
    store(db, term, Schedule({key: placement(NINE, "H/hall")}))
    assert solved(db, term, planning=planning).schedule.placements == {key: placement(NINE, room)}


def test_added_requests_move_no_class_and_no_student(db, college):
    term, before = college
    courses = sorted({key.course for key in term.requests})
    for number, student in enumerate(sorted(term.students)[:200]):
        term.requests.setdefault(RequestKey(student, courses[number % len(courses)]), "required")
    after = solved(db, term).schedule
    assert after.placements == before.placements
    assert after.enrollments.items() > before.enrollments.items()


@pytest.mark.slow
def test_a_closed_room_moves_little_more_than_its_own_meetings(db, college):
    term, before = college
    use = Counter(place.room for place in before.placements.values())
    small = [key for key, room in term.rooms.items() if room.type == "classroom" and room.capacity <= 40]
    closed = max(sorted(small), key=use.get)
    term.rooms[closed] = replace(term.rooms[closed], capacity=0)
    after = solved(db, term)
    changes = compare_versions(db.read_version(term.code, 1), after)
    assert not after.score.unplaced
    assert use[closed] <= len(changes.meetings) <= 1.5 * use[closed]
    assert len(changes.of_kind("time")) <= 1


def test_two_rooms_change_before_one_time(db):
    term = new_term()
    for name, seats in (("H/closing", 30), ("H/large", 30), ("H/small", 10)):
        add_room(term, name, seats)
    large, small = add_class(term, "A/1", [NINE, TEN]), add_class(term, "B/1", [NINE, TEN], limit=10)
    store(db, term, Schedule({large: placement(NINE, "H/closing"), small: placement(NINE, "H/large")}))
    del term.rooms[room_key("H/closing")]
    after = solved(db, term).schedule
    assert after.placements == {large: placement(NINE, "H/large"), small: placement(NINE, "H/small")}


def test_only_the_student_whose_sections_stop_working_is_moved(db):
    term = new_term()
    times = {"A/1": NINE, "A/2": TEN, "B/1": "MW 11:00-11:50"}
    places = {}
    for number, (name, time) in enumerate(times.items()):
        add_room(term, f"H/{number}")
        places[add_class(term, name, [time])] = placement(time, f"H/{number}")
    for student, courses in {"S1": "AB", "S2": "A", "S3": "A", "S4": "A"}.items():
        add_student(term, student, courses)
    seats = dict.fromkeys(term.requests, ("1",))
    store(db, term, Schedule(places, seats))
    add_class(term, "B/1", [NINE])
    assert solved(db, term).schedule.enrollments == seats | {("S1", "A"): ("2",)}


@pytest.mark.parametrize("template", [None, "OLD"])
def test_a_repair_keeps_the_exemptions_of_its_parents_template(db, template):
    old, new = new_term("OLD"), new_term("NEW")
    for term in (old, new):
        for number, course in enumerate("AB"):
            add_room(term, f"H/{number}")
            add_class(term, f"{course}/1", [NINE, TEN], professors=("P",))
    a, b = old.meetings
    together = Schedule({a: placement(NINE, "H/0"), b: placement(NINE, "H/1")})
    store(db, old, together)
    assert solved(db, new, None, "OLD").schedule == together
    store(db, old, Schedule(together.placements | {b: placement(TEN, "H/1")}))
    assert solved(db, new, 1, template).schedule == together


def test_a_student_who_had_to_leave_a_registered_section_is_not_sent_back(db):
    term = new_term()
    add_room(term, "H/1")
    places = {add_class(term, f"A/{n}", [time]): placement(time, "H/1") for n, time in ((1, NINE), (2, TEN))}
    add_student(term, "S1", "A")
    term.enrollments = {RequestKey("S1", "A"): ("1",)}
    store(db, term, Schedule(places, {RequestKey("S1", "A"): ("2",)}))
    assert solved(db, term).schedule.enrollments == {("S1", "A"): ("2",)}
