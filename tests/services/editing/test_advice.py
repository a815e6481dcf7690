"""`explain` and `suggest`."""

import shlex

import pytest

from tests.builders import add_room
from tests.services.editing.college import ELEVEN, NINE, TEN, TERM, College, change_data, latest, two_classes
from ttdb.model.term import Course


def test_a_class_is_explained_with_its_costs_and_what_blocks_each_time(ttdb):
    college = two_classes()
    college.hold("GEO/1", ELEVEN, "A/1")
    college.hold("HIS/1", ELEVEN, "A/2")
    college.store()
    [meeting] = ttdb("explain", "ART/1", *TERM, "--json").json["meetings"]
    assert meeting["breakdown"] == {"empty_seats": 30}
    assert [
        (time["start"], time["room"], time["cost_change"], time["blocked_by"]) for time in meeting["times"]
    ] == [
        ("09:00", "2", 0, []),
        ("10:00", None, None, ["BIO/1 meets MW 10:00-10:50 in A/2, and Ada teaches both"]),
        (
            "11:00",
            None,
            None,
            ["none of the 2 rooms that suit it will do. In the best, GEO/1 has A/1 at MW 11:00-11:50"],
        ),
    ]


def test_explain_owns_up_to_a_better_place(ttdb):
    college = two_classes()
    add_room(college.term, "A/3", 20)
    college.store()
    assert "would lower the schedule's cost by 30" in ttdb("explain", "ART/1", *TERM).out


@pytest.mark.parametrize(
    ("fields", "reason"),
    [({"limit": 99}, "A/1 seats 30, and it needs 99"), ({"times": ()}, "to be arranged")],
)
def test_a_class_with_no_place_is_told_why(ttdb, fields, reason):
    college = College()
    college.hold("ART/1", **fields)
    college.store()
    assert reason in ttdb("explain", "ART/1", *TERM).out
    assert reason in "".join(ttdb("suggest", "ART/1", *TERM)[1:])


def test_what_blocks_every_time_alike_is_said_once(ttdb):
    college = College()
    college.hold("ART/1", limit=99)
    college.store()
    out = ttdb("explain", "ART/1", *TERM).out
    assert "At each of its 3 times, no room suits it." in out and "blocked" not in out


def test_a_student_is_told_what_keeps_them_from_each_section(ttdb):
    college = two_classes()
    college.hold("GEO/1", NINE, "A/2")
    college.hold("GEO/2", ELEVEN, "A/2", limit=1)
    college.term.courses["BIO"] = Course(min_level=3)
    college.enroll("S1", "ART/1", "BIO", "GEO", level=1)
    college.enroll("S2", "GEO/2")
    college.store()
    art, bio, geo = ttdb("explain", "S1", *TERM, "--json").json["requests"]
    assert (art["sections"], art["reason"]) == (["1"], None)
    assert bio["reason"].startswith("not eligible")
    assert geo["blocked_by"] == {"1": "in conflict with ART", "2": "full"}
    assert "1 of 3 requests met" in ttdb("explain", "s1", *TERM).out
    assert "no class or student 'S11'. Did you mean 'S1'?" in ttdb("explain", "S11", *TERM).err


@pytest.mark.parametrize("verb", ["explain", "suggest"])
def test_an_answer_about_old_data_says_so(ttdb, verb):
    two_classes().store()
    change_data()
    status, out, err = ttdb(verb, "ART/1", *TERM)
    assert status == 0 and "NEW/1" not in out
    assert "has changed since version 1" in err


def full_room(*classes):
    """One room. Each class is at the first of its times, but for ART, which has no place."""
    college = College(["A/1"])
    college.hold("ART 1/1", times=[NINE])
    for name, times in classes:
        college.hold(name, times[0], "A/1", times=times)
    college.enroll("a", "ART 1", classes[0][0])
    return college


@pytest.mark.parametrize(
    "classes",
    [
        [("BIO/1", [NINE, TEN])],
        [("BIO/1", [NINE, TEN]), ("GEO/1", [TEN, ELEVEN])],
        [("BIO/1", ["M 09:00-09:50", "M 10:00-10:50"]), ("GEO/1", ["W 09:00-09:50", "F 09:00-09:50"])],
    ],
)
@pytest.mark.slow
def test_a_suggestion_moves_others_out_of_the_way_and_its_command_does_as_it_says(ttdb, classes):
    full_room(*classes).store()
    [found] = ttdb("suggest", "ART 1/1", *TERM, "--json").json["suggestions"]
    assert (len(found["moved"]), found["students"]) == (1 + len(classes), ["a"])
    assert found["command"] in ttdb("suggest", "ART 1/1", *TERM).out
    done = ttdb(*shlex.split(found["command"])[1:], "--json").json
    assert (done["moved"], done["breakdown_change"]) == (found["moved"], found["breakdown_change"])
    assert not latest().score.unplaced and not latest().score.unmet


def test_a_pinned_class_is_never_moved_out_of_the_way(ttdb):
    full_room(("BIO/1", [NINE, TEN])).store()
    ttdb("pin", "BIO/1", "--only", "time", *TERM)
    assert "There is nothing to suggest" in ttdb("suggest", "ART 1/1", *TERM).out


def test_suggestions_come_cheapest_first_and_can_be_narrowed(ttdb):
    college = College(["A/1", "A/2"])
    college.hold("ART/1", NINE, "A/1")
    college.hold("BIO/1", TEN, "A/2", times=[TEN])
    college.enroll("a", "ART/1", "BIO/1")
    college.store()

    def suggested(*options):
        return ttdb("suggest", "ART/1", *options, *TERM, "--json").json["suggestions"]

    found = suggested("--count", 3)
    assert [each["moved"][0]["after"]["start"] for each in found] == ["09:00", "11:00", "10:00"]
    assert found[2]["enrollments"] == [{"student": "a", "course": "ART", "before": ["1"], "after": []}]
    [only] = suggested("--time", "11am", "--room", "A/2")
    assert only["command"] == "ttdb move ART/1 --time 'MW 11:00-11:50' --room A/2 --term T1"
