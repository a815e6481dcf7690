from dataclasses import replace

import pytest

from tests.builders import add_room, at, placement
from tests.services.editing.college import (
    ELEVEN,
    NINE,
    TEN,
    TERM,
    College,
    change_data,
    latest,
    place_of,
    two_classes,
)
from ttdb.db import open_database
from ttdb.model.keys import RequestKey
from ttdb.model.rules import Preference
from ttdb.settings import SolverSettings, SolveSettings


def seats(student):
    enrollments = latest().schedule.enrollments
    return {
        request.course: "+".join(codes)
        for request, codes in enrollments.items()
        if request.student == student
    }


def test_a_move_is_a_new_version_whose_cost_compares_with_its_parents(ttdb, db_location):
    college = two_classes()
    add_room(college.term, "A/3", 40)
    college.store(location=db_location)
    first = ttdb("move", "ART/1", "--time", "Mon/Wed 11am", *TERM, "--db", db_location, "--json").json
    assert (first["version"], first["parent"], first["cost_change"]) == (2, 1, 0)
    assert ttdb("move", "ART/1", "--room", "A/3", *TERM, "--db", db_location).status == 0
    with open_database(db_location) as db:
        version = db.read_version("T1")
        assert db.read_schedule("T1", 1) == college.schedule
    assert (version.info.provenance.origin, version.info.provenance.parent) == ("edited", 2)
    assert version.info.cost - first["cost"] == 10 * SolverSettings().weights.empty_seats
    assert placement(ELEVEN, "A/3") in version.schedule.placements.values()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--time", TEN], "BIO/1 meets MW 10:00-10:50 in A/2, and Ada teaches both (professor)"),
        (["--time", ELEVEN, "--room", "A/2"], "GEO/1 has A/2 at MW 11:00-11:50 (room_clash)"),
        (["--room", "A/3"], "A/3 seats 5, and it needs 20 (room_size)"),
        (["--time", "F 9"], "F 09:00-09:50 is not one of its times (pattern)"),
        (["--time", NINE], "where it is already"),
        ([], "Say where ART/1 is to go"),
        (["BIO/1", "--time", TEN], "Give --time once for each class"),
        (["--time", TEN, "art/1", "--time", ELEVEN], "named twice"),
    ],
)
@pytest.mark.slow
def test_a_move_that_cannot_be_made_is_refused_with_the_reason(ttdb, arguments, reason):
    college = two_classes()
    college.hold("GEO/1", ELEVEN, "A/2")
    add_room(college.term, "A/3", 5)
    college.store()
    status, _, err = ttdb("move", "ART/1", *arguments, *TERM)
    assert (status, latest().info.number) == (2, 1)
    assert reason in err


def test_two_classes_may_trade_places(ttdb):
    two_classes().store()
    assert ttdb("move", "ART/1", "--time", TEN, "BIO/1", "--time", NINE, *TERM).status == 0
    assert (place_of("ART/1"), place_of("BIO/1")) == (placement(TEN, "A/1"), placement(NINE, "A/2"))


def test_a_class_whose_room_is_taken_gets_a_free_one(ttdb):
    college = two_classes()
    college.hold("GEO/1", ELEVEN, "A/1")
    college.store()
    ttdb("move", "ART/1", "--time", ELEVEN, *TERM)
    assert place_of("ART/1") == placement(ELEVEN, "A/2")


def test_cross_listed_meetings_move_together(ttdb):
    college = College()
    for name in ("ART/1", "HIS/1"):
        college.hold(name, NINE, "A/1", cross_list="x", limit=10)
    college.hold("WEB/1", NINE, cross_list="x", room_type="none")
    college.store()
    ttdb("move", "HIS/1", "--time", TEN, "--room", "A/2", *TERM)
    assert place_of("ART/1") == place_of("HIS/1") == placement(TEN, "A/2")
    assert place_of("WEB/1") == placement(TEN)


def test_students_who_clash_change_section_or_lose_their_lesser_request(ttdb):
    college = College()
    college.hold("ART/1", NINE, "A/1")
    college.hold("BIO/1", TEN, "A/2")
    college.hold("BIO/2", ELEVEN, "A/2", limit=1)
    college.enroll("a", "ART/1", "BIO/1")
    college.enroll("b", "ART/1", "BIO/1", required=["ART"])
    college.enroll("c", "ART/1", "BIO/1", required=["BIO"])
    college.enroll("d", "BIO/1")
    college.store()
    out = ttdb("move", "ART/1", "--time", TEN, *TERM).out
    assert [*map(seats, "abcd")] == [{"ART": "1", "BIO": "2"}, {"ART": "1"}, {"BIO": "1"}, {"BIO": "1"}]
    assert "a changes BIO from 1 to 2" in out
    assert "c loses ART: the only lecture section is in conflict with BIO" in out
    assert set(latest().score.unmet) == {RequestKey("b", "BIO"), RequestKey("c", "ART")}


def test_two_courses_change_section_where_neither_could_alone(ttdb):
    college = College(["A/1", "A/2", "A/3"])
    college.hold("ART/1", "F 09:00-09:50", "A/1", times=["F 09:00-09:50", "M 09:00-10:50"])
    college.hold("ART/2", TEN, "A/3")
    college.hold("BIO/1", "M 09:00-10:50", "A/2", times=["M 09:00-10:50"])
    college.hold("BIO/2", NINE, "A/3")
    college.enroll("a", "ART/1", "BIO/1")
    college.store()
    ttdb("move", "ART/1", "--time", "M 9-10:50", *TERM)
    assert seats("a") == {"ART": "2", "BIO": "2"}


def test_a_student_leaves_a_class_that_moves_into_practice_or_too_far_to_walk(ttdb):
    college = College(["A/1", "B/1"])
    college.term.distances["A", "B"] = 20
    college.term.preferences.append(Preference("group", "team", "never", at(TEN)))
    college.hold("ART/1", NINE, "A/1")
    college.hold("BIO/1", ELEVEN, "B/1")
    college.enroll("athlete", "ART/1", groups=frozenset({"team"}))
    college.enroll("walker", "ART/1", "BIO/1")
    college.store()
    ttdb("move", "ART/1", "--time", TEN, *TERM)
    assert (seats("athlete"), seats("walker")) == ({}, {"BIO": "1"})


def test_placing_an_unplaced_class_seats_those_who_fit(ttdb):
    college = two_classes()
    college.hold("GEO/1", limit=1)
    college.enroll("busy", "ART/1", "GEO", required=["GEO"])
    college.enroll("keen", "GEO", required=["GEO"])
    college.enroll("idle", "GEO")
    college.store()
    assert "needs a --time" in ttdb("move", "GEO/1", "--room", "A/2", *TERM).err
    ttdb("move", "GEO/1", "--time", NINE, *TERM)
    assert [*map(seats, ["busy", "keen", "idle"])] == [{"ART": "1"}, {"GEO": "1"}, {}]


def test_a_loaded_schedule_is_mended_one_fault_at_a_time(ttdb):
    college = College()
    for name, time in {"ART/1": NINE, "BIO/1": NINE, "GEO/1": TEN, "HIS/1": TEN}.items():
        college.hold(name, time, "A/1")
    college.enroll("a", "ART/1", "BIO/1")
    college.store("imported")
    assert ttdb("move", "ART/1", "--room", "A/2", *TERM).status == 0
    assert (latest().info.hard, seats("a")) == (1, {"ART": "1", "BIO": "1"})


def test_a_time_that_a_rooms_only_solve_kept_may_be_changed(ttdb):
    college = College()
    key = college.hold("ART/1", NINE, "A/1")
    college.term.meetings[key] = replace(college.term.meetings[key], time=at(NINE))
    college.store(settings=SolverSettings(solve=SolveSettings(rooms_only=True)))
    assert ttdb("move", "ART/1", "--time", TEN, *TERM).status == 0


def test_a_version_whose_data_has_changed_is_not_edited(ttdb):
    two_classes().store()
    change_data()
    status, _, err = ttdb("move", "ART/1", "--time", ELEVEN, *TERM)
    assert (status, latest().info.number) == (2, 1)
    assert "ttdb solve --term T1 --from 1" in err


def test_a_move_says_that_the_nightly_job_would_lose_it(ttdb):
    two_classes().store()
    assert "will be lost" not in ttdb("move", "ART/1", "--time", ELEVEN, *TERM).out
    ttdb("publish", *TERM, "--out", "www")
    out = ttdb("move", "ART/1", "--time", NINE, *TERM).out
    assert "will be lost unless you pin it or publish it" in out
    assert "ttdb pin ART/1 --term T1" in out and "www" in out


def test_starting_from_an_older_version_is_warned_of(ttdb):
    two_classes().store()
    ttdb("move", "ART/1", "--time", ELEVEN, *TERM)
    assert "started from version 1" in ttdb("move", "BIO/1", "--room", "A/1", "--version", 1, *TERM).err
    assert place_of("ART/1") == placement(NINE, "A/1")


@pytest.mark.parametrize("arguments", [("move", "--time", ELEVEN), ("pin",), ("unpin",)])
def test_a_term_that_another_job_holds_is_read_but_not_changed(ttdb, arguments):
    two_classes().store()
    with open_database("ttdb.sqlite") as db, db.lock_term("T1", "solve"):
        assert ttdb(*arguments, "ART/1", *TERM).status == 4
        assert ttdb("suggest", "ART/1", *TERM).status == 0
