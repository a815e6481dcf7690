"""Cohorts, policies, reservations, shared limits and gaps, through whole commands."""

from dataclasses import replace
from pathlib import Path

import pytest

from tests.analysis.check.commands import places, read, solve, store
from tests.builders import add_class, add_room, add_student, at, new_term, room_key
from ttdb.db import open_database
from ttdb.model.keys import RequestKey, SectionKey
from ttdb.model.planning import Cohort, CurriculumEntry, Policy
from ttdb.model.term import Course, Department
from ttdb.problem.instance import Instance
from ttdb.scoring.cohorts import cohort_clashes

EIGHT, NINE, TEN, FIVE = (f"M {hour:02}:00-{hour:02}:50" for hour in (8, 9, 10, 17))


def campus(code="T1"):
    term = new_term(code)
    for number in range(6):
        add_room(term, f"H/{number}", 40)
    return term


def loaded(term, name, time, others=(), **fields):
    """A class that the source has at `time`, in a room of its own."""
    room = room_key(f"H/{len(term.meetings)}")
    return add_class(term, name, [time, *others], time=at(time), room=room, **fields)


def add_cohort(term, code, courses, size=None, **entry):
    term.cohorts[code] = Cohort(size=size)
    term.curricula.update({(code, course): CurriculumEntry(**entry) for course in courses})


def change(term, name, **fields):
    key = SectionKey(*name.split("/"))
    term.sections[key] = replace(term.sections[key], **fields)


def solved(ttdb, term):
    store(term)
    outcome = solve(ttdb, "--json")
    assert outcome.status == 0, outcome.err
    return outcome.json


def times():
    return {name: place.split(" in ")[0] for name, place in places().items()}


def seats():
    with open_database("ttdb.sqlite") as db:
        return {key.student: codes for key, codes in db.read_schedule("T1", None).enrollments.items()}


def notes(ttdb):
    return [(each["kind"], each["message"]) for each in ttdb("check", "--term", "T1", "--json").json["notes"]]


def cohort_costs(term):
    return {(each.first, each.second): each.cost for each in Instance(term).pair_constraints if each.cost}


@pytest.mark.parametrize("size", [None, 20])
def test_a_cohort_parts_loaded_classes_and_is_no_student(ttdb, size):
    term = campus()
    loaded(term, "A/1", NINE)
    loaded(term, "B/1", NINE, [TEN])
    add_cohort(term, "Y1", "AB", size)
    report = solved(ttdb, term)
    assert times() == {"A/1": NINE, "B/1": TEN}
    assert (report["requests"], report["cohort_clashes"], seats()) == (0, [], {})
    assert notes(ttdb) == [
        ("cohort_clash", f"Y1: A/1 clashes with B/1{' for 20 of its students' * bool(size)}.")
    ]


@pytest.mark.parametrize(("size", "time"), [(20, NINE), (21, NINE), (22, FIVE), (40, FIVE)])
def test_a_section_moves_only_if_the_clean_ones_are_too_small_for_the_cohort(ttdb, size, time):
    term = campus()
    loaded(term, "A/1", NINE, limit=40)
    loaded(term, "B/1", NINE, [FIVE])
    loaded(term, "B/2", TEN)
    add_cohort(term, "Y1", "AB", size)
    report = solved(ttdb, term)
    assert times()["B/1"] == time
    assert [each["students"] for each in report["cohort_clashes"]] == [1] * (size == 21)


def test_a_cohort_leaves_a_section_to_one_that_has_no_other():
    term = campus()
    for name, time in (("A/1", NINE), ("A/2", TEN), ("B/1", TEN), ("C/1", FIVE)):
        loaded(term, name, time)
    add_cohort(term, "first", "AC", 20)
    add_cohort(term, "second", "AB", 20)
    chosen = {t.curriculum.cohort: str(t.bundles[-1].sections[0]) for t in Instance(term).cohorts.tracks}
    assert chosen == {"first": "A/2", "second": "A/1"}


def test_a_cohort_takes_the_section_that_leaves_times_for_its_other_courses(ttdb):
    term = campus()
    for name, own in (("A/1", [NINE]), ("A/2", [FIVE]), ("B/1", [NINE, TEN]), ("C/1", [NINE, TEN])):
        add_class(term, name, own)
    add_cohort(term, "Y1", "ABC", 20)
    report = solved(ttdb, term)
    assert (report["cohort_clashes"], report["breakdown"]["cohort_clash"]) == ([], 0)


def test_a_class_that_runs_past_midnight_clashes_for_its_cohort():
    term = campus()
    add_class(term, "A/1", time=at("M 23:00-26:00"), pin="time")
    add_class(term, "B/1", time=at("T 01:00-02:00"), pin="time")
    add_cohort(term, "Y1", "AB", 1)
    made = Instance(term)
    assert cohort_costs(term) == {(0, 1): 2000}
    assert [each.courses for each in cohort_clashes(made, made.cohorts.first_slots)] == [("A", "B")]


def test_a_track_has_a_lab_of_its_own_lecture():
    term = campus()
    loaded(term, "A/1", NINE)
    loaded(term, "A/2", TEN)
    loaded(term, "A/L1", FIVE, component="lab", parent="1")
    loaded(term, "A/L2", EIGHT, component="lab", parent="2")
    loaded(term, "B/1", FIVE)
    add_cohort(term, "Y1", "AB")
    [track] = Instance(term).cohorts.tracks
    assert {str(key) for bundle in track.bundles for key in bundle.sections} == {"A/2", "A/L2", "B/1"}


def test_a_clash_is_weighed_by_priority_share_and_size():
    term = campus()
    for course in "ABC":
        add_class(term, f"{course}/1", [NINE, TEN])
    add_cohort(term, "Y1", "AB", 20)
    add_cohort(term, "Y1", "C", 20, priority="preferred", share=0.25)
    assert cohort_costs(term) == {(0, 1): 20 * 2000, (0, 2): 5 * 1000, (1, 2): 5 * 1000}


def test_students_with_requests_are_taken_off_their_cohort():
    term = campus()
    for course in "AB":
        add_class(term, f"{course}/1", [NINE, TEN])
    add_cohort(term, "Y1", "AB", 3)
    add_student(term, "named", "A", groups=frozenset(["Y1"]))
    add_student(term, "alike", "AB")
    add_student(term, "stranger", "B")
    assert cohort_costs(term) == {(0, 1): 2000}
    add_student(term, "last", "AB")
    assert cohort_costs(term) == {}


def test_a_clash_that_stays_is_reported_and_each_cohort_is_published(ttdb):
    term = campus()
    for course in "ABC":
        loaded(term, f"{course}/1", NINE)
    add_cohort(term, "Y1", "AB", 5)
    term.cohorts["Y1"] = Cohort("<First> year", 5)
    assert solved(ttdb, term)["cohort_clashes"] == [
        {"cohort": "Y1", "courses": ["A", "B"], "required": True, "students": 5}
    ]
    assert "Y1: A/1 clashes with B/1 for 5 of its students" in ttdb("show", "--term", "T1").out
    assert "cohort_clash 10,000" in ttdb("explain", "A/1", "--term", "T1").out
    ttdb("publish", "--term", "T1", "--out", "site")
    folder = Path("site/public/T1")
    assert "cohorts/Y1.html" in (folder / "cohorts.html").read_text("utf-8")
    assert "<h1>&lt;First&gt; year</h1>" in (folder / "cohorts/Y1.html").read_text("utf-8")
    assert (folder / "cohorts/Y1.ics").read_text("utf-8").count("BEGIN:VEVENT") == 2


@pytest.mark.parametrize(("department", "moved"), [("U", 2), ("X", 2), ("Y", 1), ("", 3)])
def test_a_policy_moves_no_more_loaded_classes_than_it_must(ttdb, department, moved):
    term = campus()
    term.departments = {"U": Department(), "X": Department(parent="U"), "Y": Department(parent="U")}
    for course, owner in zip("ABCD", "XXXY", strict=True):
        loaded(term, f"{course}/1", TEN, [FIVE])
        term.courses[course] = Course(department=owner)
    term.policies.append(Policy("prime", department, at("MTWRF 10:00-14:00"), 0.6))
    assert solved(ttdb, term)["broken_policies"] == []
    assert list(times().values()).count(FIVE) == moved
    assert [kind for kind, _ in notes(ttdb)] == ["over_policy"] * (1 if department else 3)


def test_a_reserved_section_is_for_its_majors_and_those_who_are_registered(ttdb):
    term = campus()
    loaded(term, "A/MAJ", NINE, limit=3)
    loaded(term, "A/OPEN", TEN, limit=1)
    change(term, "A/MAJ", reserved_for=frozenset(["CHEM"]))
    for student, major in (("a", "CHEM"), ("b", "ART"), ("c", "ART"), ("d", "ART")):
        add_student(term, student, "A", "required" if student < "d" else "preferred", major=major)
    term.enrollments[RequestKey("b", "A")] = ("MAJ",)
    solved(ttdb, term)
    assert seats() == {"a": ("MAJ",), "b": ("MAJ",), "c": ("OPEN",)}
    assert "every lecture section is reserved for CHEM or full" in ttdb("explain", "d", "--term", "T1").out


def test_a_shared_limit_goes_to_whoever_needs_it_and_sizes_the_room(ttdb):
    term = new_term()
    add_room(term, "H/1", 4)
    add_class(term, "CS/2", [TEN], limit=2)
    for name in ("CS/1", "EE/1"):
        add_class(term, name, [NINE], limit=4, cross_list="x")
        change(term, name, cross_list_limit=4)
    for student in "abc":
        add_student(term, student, ["CS"], "required")
    for student in "wxyz":
        add_student(term, student, ["EE"])
    report = solved(ttdb, term)
    assert (report["placed"], report["requests_met"]) == (3, 6)
    assert "the limit that its cross-list shares" in ttdb("show", "--term", "T1").out
    assert ttdb("sql", "select seat_fill from room_utilization", "--json").json["rows"] == [
        {"seat_fill": 0.75}
    ]


def test_a_weight_on_gaps_closes_them_and_explain_shows_it(ttdb):
    Path("ttdb.toml").write_text("[weights]\nstudent_gaps = 10")
    term = campus()
    add_class(term, "A/1", [EIGHT])
    add_class(term, "B/1", [FIVE, TEN])
    add_student(term, "a", "AB")
    assert solved(ttdb, term)["breakdown"]["student_gaps"] == 20
    [meeting] = ttdb("explain", "B/1", "--term", "T1", "--json").json["meetings"]
    assert meeting["breakdown"]["student_gaps"] == 20
    assert [each["cost_change"] for each in meeting["times"]] == [0, 140]


@pytest.mark.parametrize(("limit", "overlapping"), [(4, 0), (3, 1)])
def test_students_fill_a_clean_lab_before_one_that_overlaps_the_lecture(ttdb, limit, overlapping):
    term = campus()
    loaded(term, "A/1", NINE)
    loaded(term, "A/L1", NINE, component="lab", limit=4)
    loaded(term, "A/L2", FIVE, component="lab", limit=limit)
    for student in "abcd":
        add_student(term, student, "A")
    assert solved(ttdb, term)["requests_met"] == 4
    assert sum("L1" in codes for codes in seats().values()) == overlapping


def test_demand_is_projected_from_the_templates_enrollments(ttdb):
    old, term = campus("OLD"), campus()
    for each in (old, term):
        add_class(each, "A/1", [NINE])
    add_class(old, "B/1", [TEN])
    loaded(term, "B/1", NINE, [TEN])
    for student in "abcde":
        add_student(old, student, "AB")
    store(old)
    store(term)
    solve(ttdb, code="OLD")
    assert "--template" in solve(ttdb, "--project-demand").err
    for _ in range(2):
        assert solve(ttdb, "--template", "OLD", "--project-demand", "--json").json["requests_met"] == 10
    assert times()["B/1"] == TEN
    assert all(each.anonymous for each in read("T1").students.values())
    add_student(term, "real", "A")
    store(term)
    assert "twice" in solve(ttdb, "--template", "OLD", "--project-demand").err
