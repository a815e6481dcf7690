"""Each case sets one term of the cost against a rival. Its weight decides which gives way."""

import re
from pathlib import Path
from typing import get_args

import pytest

from tests.builders import add_class, add_student, at, room_key
from tests.scoring.scores import (
    NINE,
    TEN,
    TUESDAY,
    add_rule,
    add_schools,
    campus,
    change,
    instance,
    meeting_key,
    schedule,
    template_of,
    wish,
)
from ttdb import engine
from ttdb.model.keys import RequestKey
from ttdb.model.planning import Policy
from ttdb.model.rules import RULE_ARGUMENTS, PreferenceKind, PreferenceLevel
from ttdb.model.term import Professor, RoomOption, TimeOption
from ttdb.scoring.cost import COST_LEVELS, score
from ttdb.settings import Weights

DOCS = (Path(__file__).parents[3] / "docs/reference/costs.md").read_text(encoding="utf-8")
# The rival always costs about 100, and no other term costs anything.
RIVAL, LOW, HIGH = 100, 1, 10_000
CASES = []


def case(*names):
    """Lists a function, which is given a weight's name, as the case of these weights."""

    def add(function):
        CASES.extend(pytest.param(name, function, id=f"{name}-{function.__name__}") for name in names)
        return function

    return add


def solved(term, weights, **options):
    others = dict.fromkeys(Weights.model_fields, 0)
    others |= {"unplaced": 10**8, "required_request": 10**6, "preferred_request": 10**6}
    made = instance(term, weights=others | weights, moves=4000, workers=1, **options)
    result = engine.solve(made).schedule
    assert score(made, result).hard == 0
    return result


def time_of(result, name="BIO/1"):
    return str(result.placements[meeting_key(name)].time)


def room_of(result):
    return str(result.placements[meeting_key("BIO/1")].room)


def low_and_high(name, term, rival, see, **options):
    """What is to be seen in the schedule when the weight is far below its rival's, and far above it."""
    return [see(solved(term, {rival: RIVAL, name: weight}, **options)) for weight in (LOW, HIGH)]


def drawn_to_nine(other=TEN, **fields):
    """BIO/1 pays a `time_penalty` at its other time."""
    term = campus()
    term.patterns["early"] = TimeOption(at(NINE)), TimeOption(at(other), 1)
    add_class(term, "BIO/1", pattern="early", professors=("kay",), **fields)
    return term


def drawn_to_a1():
    """BIO/1 pays a `room_penalty` in its other room, B/1."""
    term = campus(walk=1)
    add_class(
        term,
        "BIO/1",
        [NINE],
        professors=("kay",),
        room_options=(RoomOption(room_key("A/1")), RoomOption(room_key("B/1"), 1)),
    )
    add_schools(term)
    return term


@case("unplaced")
def a_class_is_placed_at_a_greater_price(name):
    term = drawn_to_nine()
    add_class(term, "ART/1", [NINE], professors=("kay",))

    assert low_and_high(name, term, "time_penalty", lambda result: len(result.placements)) == [1, 2]


@case("required_request", "preferred_request")
def a_class_moves_so_that_a_student_can_take_two(name):
    term = drawn_to_nine()
    add_class(term, "ART/1", [NINE])
    add_student(term, "ann", ["BIO", "ART"], name.removesuffix("_request"))

    seen = low_and_high(name, term, "time_penalty", lambda result: (time_of(result), len(result.enrollments)))
    assert seen == [(NINE, 1), (TEN, 2)]


@case("required_request")
def the_last_seat_goes_to_the_weightier_request(name):
    term = drawn_to_nine(limit=1)
    add_student(term, "ann", ["BIO"], "preferred")
    add_student(term, "bob", ["BIO"], "required")

    seen = low_and_high(name, term, "preferred_request", lambda r: [key.student for key in r.enrollments])
    assert seen == [["ann"], ["bob"]]


@case("preferred_request")
def a_class_moves_out_of_an_athletes_practice(name):
    term = drawn_to_nine()
    add_student(term, "ann", ["BIO"], groups=frozenset({"crew"}))
    wish(term, "group", "crew", "never", NINE)

    seen = low_and_high(name, term, "time_penalty", lambda result: (time_of(result), len(result.enrollments)))
    assert seen == [(NINE, 0), (TEN, 1)]


@case("preferred_request")
def a_class_moves_only_for_a_student_who_is_eligible(name):
    term = drawn_to_nine()
    add_class(term, "ART/1", [NINE])
    add_student(term, "ann", ["BIO", "ART"], level=1)
    change(term.courses, "ART", min_level=2)

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, NINE]


@case("time_penalty")
def a_class_takes_its_patterns_better_time(name):
    term = drawn_to_nine()
    wish(term, "class", "BIO/1", "prefer", TEN)

    assert low_and_high(name, term, "class_preference", time_of) == [TEN, NINE]


@case("room_penalty")
def a_class_takes_the_better_of_its_listed_rooms(name):
    term = drawn_to_a1()
    wish(term, "class", "BIO/1", "prefer", building="B")

    assert low_and_high(name, term, "class_preference", room_of) == ["B/1", "A/1"]


OWNERS = {
    "professor_preference": ("professor", "kay"),
    "class_preference": ("course", "BIO"),
    "group_preference": ("group", "crew"),
    "breaks": ("everyone", ""),
}


@case(*OWNERS)
def a_class_leaves_a_time_that_is_avoided(name):
    term = drawn_to_nine()
    add_student(term, "ann", ["BIO"], groups=frozenset({"crew"}))
    wish(term, *OWNERS[name], "avoid", NINE)

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, TEN]


@case("professor_preference", "class_preference")
def a_class_takes_a_room_that_is_preferred(name):
    term = drawn_to_a1()
    wish(term, *OWNERS[name], "prefer", building="B")

    assert low_and_high(name, term, "room_penalty", room_of) == ["A/1", "B/1"]


@case("home_distance", "building_priority", "empty_seats")
def a_class_takes_a_snug_room_in_its_schools_building(name):
    term = drawn_to_a1()
    change(term.departments, "science", home_building="B")
    term.building_priorities["college", "B"] = 1
    change(term.rooms, room_key("B/1"), capacity=20)

    assert low_and_high(name, term, "room_penalty", room_of) == ["A/1", "B/1"]


@case("day_balance", "week_spread")
def a_students_second_class_moves_to_the_other_days(name):
    term = drawn_to_nine(TUESDAY)
    add_class(term, "ART/1", [TEN])
    add_student(term, "ann", ["BIO", "ART"])

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, TUESDAY]


@case("crowded_periods")
def a_class_moves_to_an_empty_hour(name):
    term = drawn_to_nine()
    add_class(term, "ART/1", [NINE])

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, TEN]


@case("rules")
def a_class_moves_to_follow_another(name):
    term = drawn_to_nine()
    add_class(term, "ART/1", [NINE])
    add_rule(term, "BackToBack", "ART/1 BIO/1", weight=1)

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, TEN]


@case("rules")
def a_class_moves_to_keep_a_day_free(name):
    term = drawn_to_nine(TUESDAY)
    add_class(term, "ART/1", [TUESDAY])
    add_rule(term, "MaxDays", "ART/1 BIO/1", 2, weight=1)

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, TUESDAY]


def all_in_one_section():
    term = campus()
    add_class(term, "BIO/1", [NINE])
    add_class(term, "BIO/2", [TEN])
    for student in "abcd":
        add_student(term, student, ["BIO"])
        term.enrollments[RequestKey(student, "BIO")] = ("1",)
    return term


def in_first_section(result):
    return list(result.enrollments.values()).count(("1",))


@case("even_sections")
def students_are_shared_out(name):
    assert low_and_high(name, all_in_one_section(), "moved_student", in_first_section) == [4, 2]


@case("moved_student", "changed_section")
def students_keep_their_section(name):
    planning = name == "changed_section"

    assert low_and_high(name, all_in_one_section(), "even_sections", in_first_section, planning=planning) == [
        2,
        4,
    ]


def anchored(name, term, place):
    if name.startswith("moved"):
        return {"previous": schedule({"BIO/1": place})}
    return {"template": template_of(term, {"BIO/1": place})}


@case("changed_time", "moved_time")
def a_class_keeps_its_time(name):
    term = drawn_to_nine()

    assert low_and_high(name, term, "time_penalty", time_of, **anchored(name, term, (TEN, "A/1"))) == [
        NINE,
        TEN,
    ]


@case("changed_room", "moved_room")
def a_class_keeps_its_room(name):
    term = drawn_to_a1()

    assert low_and_high(name, term, "room_penalty", room_of, **anchored(name, term, (NINE, "B/1"))) == [
        "A/1",
        "B/1",
    ]


@case("policies")
def a_class_leaves_the_window(name):
    term = drawn_to_nine()
    term.policies.append(Policy("not at nine", "", at(NINE), 0))

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, TEN]


@case("student_gaps")
def a_class_moves_next_to_its_students_other(name):
    term = drawn_to_nine()
    add_class(term, "ART/1", ["MWF 11:00-11:50"])
    add_student(term, "a", ["ART", "BIO"])

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, TEN]


@case("excused_overlap")
def a_student_leaves_a_lab_that_overlaps_the_lecture(name):
    term = campus()
    add_class(term, "BIO/L", [NINE], time=at(NINE))
    for section, time in (("1", NINE), ("2", TEN)):
        add_class(term, f"BIO/{section}", [time], time=at(time), component="lab")
    add_student(term, "a", ["BIO"])
    term.enrollments[request := RequestKey("a", "BIO")] = ("1", "L")

    assert low_and_high(name, term, "moved_student", lambda result: result.enrollments[request][0]) == [
        "1",
        "2",
    ]


@case("unusual_building", "unusual_room")
def a_class_takes_a_room_like_its_subjects_own(name):
    term = campus()
    for number, (course, room) in enumerate([("ART", "A/1"), ("ART", "A/2"), ("BIO", "B/1")], 2):
        add_class(term, f"{course}/{number}", time=at(TEN), room=room_key(room), pin="both")
    add_class(term, "BIO/1", [NINE])
    add_schools(term)
    change(term.courses, "ART", department="arts")
    change(term.rooms, room_key("B/1"), capacity=31)

    assert [room[0] for room in low_and_high(name, term, "empty_seats", room_of)] == ["A", "B"]


@case("time_shift")
def a_class_that_must_leave_its_time_takes_a_near_one(name):
    term = drawn_to_nine("MW 15:00-15:50", time=at("MW 16:00-16:50"))

    assert low_and_high(name, term, "time_penalty", time_of) == [NINE, "MW 15:00-15:50"]


@case("max_classes")
def only_the_cost_changes_since_who_teaches_what_is_given(name):
    term = drawn_to_nine()
    term.professors["kay"] = Professor(max_classes=0)
    low, high = low_and_high(name, term, "time_penalty", lambda result: result)

    assert time_of(low) == time_of(high) == NINE
    assert score(instance(term, weights={name: HIGH}), high).breakdown[name] == HIGH


@pytest.mark.parametrize(("name", "check"), CASES)
def test_raising_a_weight(name, check):
    check(name)


def test_every_weight_has_a_case_and_a_row_in_the_breakdown():
    assert {listed.values[0] for listed in CASES} == set(Weights.model_fields) <= set(COST_LEVELS)


def documented(heading):
    """The rows of the tables under a heading of docs/reference/costs.md, by the name in their first cell."""
    section = DOCS.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)[^|]*\|(.*)\|$", section, re.MULTILINE)
    return {name: [cell.strip(" `") for cell in cells.split("|")] for name, cells in rows}


@pytest.mark.parametrize("level", ["medium", "soft"])
def test_the_docs_give_every_term_of_the_cost_with_its_default_weight(level):
    defaults = {name: f"{weight:,}" for name, weight in Weights()}
    expected = {name: defaults.get(name, "none") for name, own in COST_LEVELS.items() if own == level}

    assert {name: cells[0] for name, cells in documented(f"{level.title()} costs").items()} == expected


def test_the_docs_give_every_rule_and_preference():
    assert set(documented("Rules")) == set(RULE_ARGUMENTS)
    assert set(documented("Preferences")) == {*get_args(PreferenceKind), *get_args(PreferenceLevel)}
