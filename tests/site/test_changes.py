from dataclasses import replace
from datetime import date

from tests.site.campus import campus, move, remove_student
from ttdb.model.changes import compare_versions
from ttdb.model.keys import MeetingKey, RequestKey
from ttdb.model.schedule import Score, Version

MATH = MeetingKey("MATH 101", "1")


def since_campus(term, schedule):
    return compare_versions(Version(None, *campus(), Score(), []), Version(None, term, schedule, Score(), []))


def test_equal_versions_have_no_changes():
    assert not since_campus(*campus())


def test_each_kind_of_change_is_told_apart():
    term, schedule = campus()
    move(schedule, "MATH 101", "MW 10:00-10:50", "SCI/102")
    move(schedule, "SAT 1", "S 10:00-12:00", "SCI/102")
    move(schedule, "HUGE 1", "M 08:00-08:50", "SCI/102")
    del schedule.placements[MeetingKey("SHORT 1", "1")]
    early = MeetingKey("EARLY 1", "1")
    term.meetings[early] = replace(term.meetings[early], end_date=date(2030, 10, 1))
    changes = since_campus(term, schedule)
    assert {key.course: change.kind for key, change in changes.meetings.items()} == {
        "MATH 101": "time",
        "SAT 1": "room",
        "HUGE 1": "added",
        "SHORT 1": "dropped",
        "EARLY 1": "dates",
    }
    assert (changes.professors, changes.students) == ({"P1"}, {"S1001"})


def test_people_are_affected_by_gaining_or_losing_a_class_that_did_not_move():
    term, schedule = campus()
    term.meetings[MATH] = replace(term.meetings[MATH], professors=("P2",))
    schedule.enrollments[RequestKey("S1003", "SAT 1")] = ("1",)
    remove_student(term, schedule, "S1002")
    changes = since_campus(term, schedule)
    assert (changes.meetings, changes.professors, changes.students) == ({}, {"P1", "P2"}, {"S1002", "S1003"})
