import re
from dataclasses import replace
from datetime import date
from itertools import combinations, product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.analysis.check.faults import FAULTS, NINE, TIMES, sound_term
from tests.builders import add_class, add_room, add_student, at, new_term, room_key
from tests.readers import read_term_folder
from ttdb.analysis.check import KINDS, check_instance
from ttdb.analysis.check.crowding import find_shortages
from ttdb.analysis.check.domains import event_domains
from ttdb.loaders.itc2019 import Document
from ttdb.model.rules import Preference
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import Course, Department, Professor, RoomOption
from ttdb.problem.instance import Instance
from ttdb.problem.relations import clash
from ttdb.scoring.reasons import why_no_room
from ttdb.scoring.timetable import Timetable
from ttdb.settings import SolverSettings, SolveSettings

FIRST_HALF, SECOND_HALF = {"end_date": date(2030, 10, 16)}, {"start_date": date(2030, 10, 17)}


def checked(term, **solve):
    return check_instance(Instance(term, SolverSettings(solve=SolveSettings(**solve))))


def kinds(findings):
    return [finding.kind for finding in findings]


@pytest.mark.parametrize("name", FAULTS)
def test_one_fault_is_one_problem(name):
    fault = FAULTS[name]
    report = checked(fault.term())
    assert (kinds(report.problems), report.notes) == ([fault.kind], [])
    assert fault.message in report.problems[0].message


def test_every_kind_is_documented_and_every_problem_has_a_case():
    manual = (Path(__file__).parents[3] / "docs/reference/checks.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE)) == set(KINDS)
    # These come of a load or of stored versions, and are tested with those.
    stored = {"unreadable", "term_clash", "booking_clash", "closed_room", "date_clash"}
    problems = {name for name in KINDS if KINDS[name].is_problem}
    assert {fault.kind for fault in FAULTS.values()} == problems - stored


@pytest.mark.parametrize("fields", [{"professors": ("P",)}, {"limit": 35}])
@pytest.mark.parametrize(("first", "second", "is_short"), [(2, 2, False), (3, 0, True), (2, 3, True)])
def test_each_half_of_the_term_is_counted_on_its_own(fields, first, second, is_short):
    term = sound_term()
    # The halves part between a Monday and a Wednesday of one week.
    halves = [{"end_date": date(2030, 10, 15)}] * first + [{"start_date": date(2030, 10, 16)}] * second
    for number, dates in enumerate([{}] * 4 + halves):
        add_class(term, f"A/{number}", TIMES, **fields, **dates)
    assert len(checked(term).problems) == is_short


def test_a_shortage_of_large_rooms_is_not_told_again_of_all_rooms():
    term = sound_term()
    for number in range(13):
        add_class(term, f"A/{number}", TIMES, limit=35 if number < 7 else 20)
    (problem,) = checked(term).problems
    assert problem.message.startswith("7 meetings need H/2")


def test_keeping_every_time_can_make_rooms_too_few():
    term = sound_term()
    for number in range(3):
        add_class(term, f"A/{number}", TIMES, time=NINE)
    assert checked(term).problems == []
    (problem,) = checked(term, rooms_only=True).problems
    assert "(H/1 and H/2) on Monday at 09:00, and at most 2 of them fit" in problem.message


def test_a_professor_of_record_is_a_note_unless_the_setting_says_otherwise():
    term = sound_term()
    for name, room in (("A/1", "H/1"), ("B/1", "H/2")):
        add_class(term, name, TIMES, time=NINE, room=room_key(room), professors=("P",))
    report = checked(term, rooms_only=True)
    assert (report.problems, report.notes) == ([], [("exempt_professor", "P: A/1 and B/1.")])
    report = checked(term, exempt_existing_clashes=False)
    assert (kinds(report.problems), report.notes) == (["double_booking"], [])


def test_what_needs_no_mending_is_a_note():
    term = sound_term()
    for meeting, room in ((1, "H/1"), (2, "H/2")):
        add_class(term, "TWO/1", meeting=meeting, limit=35, time=NINE, room=room_key(room))
    add_class(term, "BIG/1", limit=35, time=at("TR 09:00-09:50"), room=room_key("H/1"))
    add_class(term, "THESIS/1")
    term.professors["Other"] = Professor("Dr Other", max_classes=0)
    term.courses["TWO"] = Course(min_level=3)
    add_student(term, "young", ["TWO"], level=1)
    for number in range(20):
        add_student(term, f"x{number}", ["FINE"], anonymous=True)
    term.rooms[room_key("H/3")] = term.rooms[room_key("H/2")]
    report = checked(term)
    assert report.problems == []
    assert dict(report.notes) == {
        "must_change": "BIG/1 meets TR 09:00-09:50 in H/1, but H/1 seats 30, and it needs 35.",
        "exempt_course": "TWO/1 and TWO/1 meeting 2.",
        "max_classes": "Dr Other teaches 1, with a limit of 0.",
        "expected_demand": "FINE has 21 requests and 20 seats.",
        "ineligible": "TWO: 1 student not eligible: the course is for level 3 and above.",
        "to_be_arranged": "1 meeting with no time and no pattern: THESIS/1.",
    }


def test_a_term_with_nothing_in_it_has_no_problems():
    assert checked(new_term()).problems == []


ROOMS = ["H/1", "H/2", "K/1"]
some_of = st.sampled_from
rooms = st.fixed_dictionaries(
    {
        "capacity": some_of([None, 10, 30]),
        "type": some_of(["", "lab", "Lab"]),
        "features": st.frozensets(st.just("piano")),
        "department": some_of(["", "school", "other"]),
    }
)
needs = st.fixed_dictionaries(
    {
        "limit": some_of([0, 10, 20]),
        "room_type": some_of(["", "LAB"]),
        "features": st.frozensets(st.just("piano")),
        "room": some_of([None, *map(room_key, ROOMS)]),
        "pin": some_of(["", "", "room"]),
        "cross_list": some_of(["", "X"]),
        "room_options": some_of([(), (), (RoomOption(room_key("K/1")),)]),
    }
)


@given(st.tuples(rooms, rooms, rooms), st.tuples(needs, needs), some_of(["prefer", "require", "never"]))
def test_the_rooms_that_suit_are_those_of_the_cost_function(abouts, classes, level):
    term = new_term(departments={"own": Department(parent="school"), "school": Department()})
    term.departments["other"] = Department()
    for name, about in zip(ROOMS, abouts, strict=True):
        add_room(term, name, **about)
    for course, department, fields in zip("AB", ("own", ""), classes, strict=True):
        add_class(term, f"{course}/1", TIMES, **fields)
        term.courses[course] = replace(term.courses[course], department=department)
    term.preferences.append(Preference("course", "A", level, building="H"))
    instance = Instance(term)
    for choice in event_domains(instance):
        tried = [key for key in sorted(term.rooms) if not instance.domains.room_conflicts(choice.event, key)]
        _, on_offer, offer = instance.domains.room_offer(choice.event)
        named = {
            *instance.domains.present_rooms(choice.event),
            *(instance.domains.listed_rooms(choice.event) or ()),
        }
        offered = [key for key in tried if not on_offer(offer, key, term.rooms[key], key in named)]
        assert instance.domains.room_sets.members(choice.rooms) == offered
    misses = [f"{event}: {why}." for event in instance.events if (why := why_no_room(instance, event))]
    assert [message for kind, message in check_instance(instance).problems if kind == "no_room"] == misses


OVERLAPPING = ["MW 09:00-09:50", "MW 09:30-10:45", "M 10:00-12:00", "W 09:00-11:00", "MW 11:00-11:50"]
classes = st.tuples(
    st.lists(some_of(OVERLAPPING), min_size=1, max_size=2, unique=True),
    some_of([20, 35]),
    some_of([{}, FIRST_HALF, SECOND_HALF]),
)


@given(st.lists(classes, min_size=3, max_size=5), some_of(["never", "require"]), some_of(OVERLAPPING))
def test_no_more_are_said_to_be_left_out_than_trying_every_schedule_shows(offered, level, window):
    term = new_term(holidays={date(2030, 9, 9): "a Monday"})
    add_room(term, "H/1", 30)
    add_room(term, "H/2", 40)
    for number, (times, limit, dates) in enumerate(offered):
        add_class(term, f"C{number}/1", times, limit=limit, **dates)
    term.preferences.append(Preference("room", "H/1", level, at(window)))
    instance = Instance(term)
    choices, empty = event_domains(instance), Timetable(instance, Schedule())
    legal = [
        [
            instance.slot(choice.event, time, room)
            for time, room in product(choice.times, instance.domains.room_sets.members(choice.rooms))
            if not empty.conflicts(choice.event, Placement(time, room))
        ]
        for choice in choices
    ]
    fewest = min(
        slots.count(None)
        for slots in product(*([None, *own] for own in legal))
        if not any(a.room == b.room and clash(a, b) for a, b in combinations(filter(None, slots), 2))
    )
    closures = {0: instance.preferences.of("room", "H/1")}
    shortages = list(find_shortages(choices, instance.calendar, closures))
    assert all(0 < shortage.left_out <= fewest for shortage in shortages)


def test_a_real_term_that_can_be_solved_has_no_problems(shared):
    assert checked(read_term_folder(shared / "data/virginia/fall2019")).problems == []


@pytest.mark.parametrize("name", ["tg-fal17", "wbg-fal10", "yach-fal17"])
def test_a_competition_problem_with_a_known_solution_has_no_problems(shared, name):
    report = checked(Document(shared / f"data/itc2019/{name}.xml.gz").problem())
    assert (report.problems, report.notes) == ([], [])
