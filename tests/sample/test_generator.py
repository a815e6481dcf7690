from collections import Counter
from dataclasses import replace
from statistics import mean, median

import pytest

from ttdb.model.errors import InputError
from ttdb.model.schedule import loaded_schedule
from ttdb.problem.instance import Instance
from ttdb.problem.template import match_template
from ttdb.sample import COLLEGE, PAPER_SEMESTERS, CampusSize, generate
from ttdb.scoring.cost import score

TABLES_1_AND_2 = {
    "first": (509, 3839, 1190, 13653, 43, 20, 143, 200, 0.50),
    "second": (509, 3590, 1200, 13653, 43, 21, 141, 200, 0.53),
    "third": (120, 687, 334, 2600, 11, 17, 108, 200, 0.62),
}


@pytest.fixture(scope="module")
def semesters():
    return {name: generate(size) for name, size in PAPER_SEMESTERS.items()}


@pytest.mark.slow
@pytest.mark.parametrize("name", TABLES_1_AND_2)
def test_semesters_have_the_papers_sizes_and_sparseness(semesters, name):
    term = semesters[name].term
    periods = len(term.patterns["3x50"]) + len(term.patterns["2x75"])
    assert (
        len(term.rooms),
        len(term.meetings),
        len({professor for meeting in term.meetings.values() for professor in meeting.professors}),
        len({request.student for request in term.requests}),
        len({room.building for room in term.rooms}),
        len({department.parent for department in term.departments.values()} - {""}),
        len({course.department for course in term.courses.values()}),
        len({student.major for student in term.students.values()}),
        round(1 - len(term.meetings) / (len(term.rooms) * periods), 2),
    ) == TABLES_1_AND_2[name]
    assert len({room.type for room in term.rooms.values()}) == 9


@pytest.mark.parametrize(
    ("size", "seed"),
    [
        (COLLEGE, 0),
        (COLLEGE, 1),
        (replace(COLLEGE, sparseness=0.6), 2),
        (PAPER_SEMESTERS["third"], 0),
        (replace(COLLEGE, sparseness=0.3), 0),
    ],
)
def test_the_planted_schedule_places_everything_and_meets_every_request(size, seed):
    campus = generate(size, seed)
    result = score(Instance(campus.term), campus.planted)
    assert [violation for violation in result.violations if violation.level != "soft"] == []
    assert (result.placed, result.unmet) == (size.classes, {})
    assert result.requests > 4 * size.students


def test_last_year_was_legal_and_is_most_of_this_year():
    campus = generate(COLLEGE)
    taught = loaded_schedule(campus.last_year)
    result = score(Instance(campus.last_year), taught)
    assert (result.hard, result.placed) == (0, len(campus.last_year.meetings))
    matches = match_template(campus.term, campus.last_year, taught).matches
    assert 0.8 * COLLEGE.classes < len(matches) < COLLEGE.classes
    assert len(campus.last_year.rooms.keys() - campus.term.rooms.keys()) == 1


def test_this_year_gives_away_only_its_pins():
    term = generate(COLLEGE).term
    assert all(
        bool(meeting.time) == bool(meeting.pin) and not meeting.room for meeting in term.meetings.values()
    )
    assert not term.enrollments


def test_the_seed_decides_the_campus():
    assert generate(COLLEGE, 5) == generate(COLLEGE, 5) != generate(COLLEGE, 6)


@pytest.mark.slow
def test_class_sizes_are_skewed_and_requests_follow_majors(semesters):
    term = semesters["first"].term
    sizes = [section.size for section in term.sections.values()]
    assert mean(sizes) > 1.2 * median(sizes) and max(sizes) > 8 * median(sizes)
    in_major = Counter(
        term.courses[course].department == term.students[student].major.split("-")[0]
        for student, course in term.requests
    )
    assert in_major[True] > in_major.total() / 3


@pytest.mark.slow
def test_a_semester_has_every_kind_of_thing(semesters):
    term = semesters["first"].term
    meetings = term.meetings.values()
    assert {section.component for section in term.sections.values() if section.parent} == {
        "lab",
        "discussion",
    }
    for name in ("cross_list", "start_date", "end_date", "pin"):
        assert any(getattr(meeting, name) for meeting in meetings), name
    assert {(wish.kind, wish.level) for wish in term.preferences} >= {
        ("group", "never"),
        ("everyone", "avoid"),
        ("professor", "prefer"),
        ("professor", "never"),
    }
    assert {rule.kind for rule in term.rules} == {"NotOverlap", "BackToBack", "MaxDays"}
    assert term.building_priorities and any(course.majors for course in term.courses.values())


def test_a_size_that_cannot_be_built_is_refused():
    with pytest.raises(InputError, match="a room for each building"):
        replace(COLLEGE, buildings=500)
    with pytest.raises(InputError, match="a week of 75 periods"):
        replace(COLLEGE, sparseness=0.9)
    with pytest.raises(InputError, match="too crowded"):
        generate(CampusSize(28, 210, 12, 800, 6, 3, 12, 12, 0.1))
