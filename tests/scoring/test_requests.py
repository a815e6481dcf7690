import pytest

from tests.builders import add_class, add_student
from tests.scoring.scores import NINE, TEN, TUESDAY, broken, campus, change, scored, units, wish
from ttdb.model.keys import RequestKey
from ttdb.model.term import Competition, Course

ANN_BIO = RequestKey("ann", "BIO")
BIO = {"BIO/1": (NINE, "A/1")}


def biology(limit=20, walk=0, **student):
    term = campus(walk)
    add_class(term, "BIO/1", [NINE, TUESDAY], limit=limit)
    add_class(term, "ART/1", [NINE, TEN])
    add_student(term, "ann", ["BIO"], **student)
    return term


def test_a_required_request_weighs_more_than_a_preferred_one():
    term = biology()
    add_student(term, "bob", ["BIO"], "required")
    costs = scored(term, BIO).breakdown

    assert costs["required_request"] > costs["preferred_request"] > 0
    assert units("required_request", term, BIO) == units("preferred_request", term, BIO) == 1
    assert units("required_request", term, BIO, {"bob": "BIO/1"}) == 0


def test_a_registration_with_no_request_counts_as_a_required_one():
    term = biology()
    term.enrollments[RequestKey("ann", "ART")] = ("1",)

    assert scored(term, BIO).requests == 2
    assert units("required_request", term, BIO) == 1


@pytest.mark.parametrize(
    ("student", "reason"),
    [
        ({"level": 3, "major": "bio"}, ""),
        ({"level": None, "major": "chem"}, ""),
        ({"level": 2, "major": "bio"}, "not eligible: the course is for level 3 and above"),
        ({"level": 5, "major": "art"}, "not eligible: the course is for majors in bio, chem"),
        ({"level": 5}, "not eligible: the course is for majors in bio, chem"),
        ({"level": 1, "anonymous": True}, ""),
    ],
)
def test_only_the_eligible_may_enroll(student, reason):
    term = biology(**student)
    change(term.courses, "BIO", min_level=3, majors=frozenset({"bio", "chem"}))

    assert broken(term, BIO, {"ann": "BIO/1"}) == (["enrollment"] if reason else [])
    assert scored(term, BIO).unmet == {ANN_BIO: reason or "not enrolled yet"}


def test_a_student_who_is_registered_is_taken_to_be_eligible():
    term = biology(level=1)
    change(term.courses, "BIO", min_level=3)
    term.enrollments[ANN_BIO] = ("1",)

    assert broken(term, BIO, {"ann": "BIO/1"}) == []


@pytest.mark.parametrize(
    ("seats", "is_whole"),
    [
        ("BIO/1 BIO/L1", True),
        ("BIO/S", True),
        ("BIO/1", False),
        ("BIO/2 BIO/L1", False),
        ("BIO/1 BIO/2", False),
        ("BIO/1 BIO/L1 BIO/2", False),
        ("BIO/1 BIO/S", False),
        ("BIO/1 BIO/gone", False),
        ("ART/1", False),
    ],
)
def test_a_student_takes_what_they_asked_for_one_section_of_each_component_with_its_parent(seats, is_whole):
    term = biology()
    add_class(term, "BIO/2")
    add_class(term, "BIO/L1", component="lab", parent="1")
    change(term.sections, add_class(term, "BIO/S", component="seminar").section_key, configuration="small")

    assert broken(term, BIO, {"ann": seats}) == ([] if is_whole else ["enrollment"])


@pytest.mark.parametrize(
    ("place", "walk", "clashes"),
    [((NINE, "A/2"), 0, True), ((TEN, "B/1"), 11, True), ((TEN, "B/1"), 10, False)],
)
def test_a_clash_or_too_long_a_walk_costs_the_lesser_request(place, walk, clashes):
    term = biology(walk=walk)
    add_student(term, "ann", ["ART"], "required")
    result = scored(term, BIO | {"ART/1": place}, {"ann": "BIO/1 ART/1"}, weights={"preferred_request": 7})

    assert (result.hard, result.breakdown["student_clash"]) == (0, 7 * clashes)


def test_a_class_in_a_groups_never_time_costs_its_members_request():
    term = biology(groups=frozenset({"crew"}))
    add_student(term, "bob", ["BIO"])
    wish(term, "group", "crew", "never", "M 09:30-12:00")
    seats = {"ann": "BIO/1", "bob": "BIO/1"}
    result = scored(term, BIO, seats, weights={"preferred_request": 7})

    assert (result.hard, result.breakdown["group_time"]) == (0, 7)
    assert scored(term, {"BIO/1": (TUESDAY, "A/1")}, seats).breakdown["group_time"] == 0


def test_a_competition_counts_clashes_and_nothing_of_a_campus():
    term = biology()
    term.competition = Competition(time=2, room=3, distribution=4, student=5)
    for student in ("ann", "bob"):
        add_student(term, student, ["BIO", "ART"], "required")
    result = scored(term, BIO | {"ART/1": (NINE, "A/2")}, dict.fromkeys(("ann", "bob"), "BIO/1 ART/1"))

    assert (result.hard, result.cost, result.breakdown["student_clash"]) == (0, 10, 10)


def test_no_violation_names_a_student():
    term = biology(limit=1, level=1, groups=frozenset({"crew"}))
    add_student(term, "zed", ["BIO", "ART"], name="Zed", level=1, groups=frozenset({"crew"}))
    add_student(term, "zed2", ["BIO"])
    change(term.courses, "BIO", min_level=2)
    wish(term, "group", "crew", "never", NINE)
    found = scored(term, BIO | {"ART/1": (NINE, "A/2")}, {"zed": "BIO/1 ART/1", "ann": "BIO/1"}).violations

    assert {"section_limit", "enrollment", "student_clash", "group_time"} <= {each.rule for each in found}
    assert not any("zed" in each.detail.lower() for each in found)


class TestWhyARequestIsNotMet:
    def test_the_course_has_no_sections(self):
        term = biology()
        term.courses["GYM"] = Course()
        add_student(term, "ann", ["GYM"])

        assert scored(term, BIO).unmet[RequestKey("ann", "GYM")] == "the course has no sections"

    def test_its_class_is_not_placed(self):
        assert scored(biology(), {}).unmet[ANN_BIO] == "its classes are not placed"
        assert scored(biology(), {"ART/1": (TEN, "A/1")}).unmet[ANN_BIO].endswith("section is not placed")

    def test_it_is_full(self):
        term = biology(limit=1)
        add_student(term, "bob", ["BIO"])

        assert scored(term, BIO, {"bob": "BIO/1"}).unmet == {ANN_BIO: "the only lecture section is full"}

    def test_it_falls_in_practice(self):
        term = biology(groups=frozenset({"crew"}))
        wish(term, "group", "crew", "never", NINE)

        assert scored(term, BIO).unmet[ANN_BIO] == "the only lecture section is held when crew is not free"

    def test_each_section_has_its_own_obstacle(self):
        term = biology()
        add_class(term, "BIO/2", [TEN], limit=0)
        add_student(term, "ann", ["ART"])
        places = BIO | {"BIO/2": (TEN, "A/1"), "ART/1": (NINE, "A/2")}

        assert scored(term, places, {"ann": "ART/1"}).unmet == {
            ANN_BIO: "every lecture section is in conflict with ART or full"
        }

    def test_its_open_sections_do_not_go_together(self):
        term = biology()
        add_class(term, "BIO/2", limit=0)
        add_class(term, "BIO/L1", component="lab", parent="1", limit=0)
        add_class(term, "BIO/L2", component="lab", parent="2")
        add_student(term, "bob", ["ART"])

        assert (
            scored(term, BIO, {"bob": "ART/1"}).unmet[ANN_BIO] == "no combination of its open sections fits"
        )
