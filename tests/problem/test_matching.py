from tests.builders import add_class, new_term, placement
from ttdb.model.schedule import Schedule
from ttdb.problem.template import match_template


def matches(this_year, last_year, unplaced=()):
    """Each year is a list of a class's name and its fields."""
    terms = new_term("NEW"), new_term("OLD")
    for term, classes in zip(terms, (this_year, last_year), strict=True):
        for name, fields in classes:
            add_class(term, name, **fields)
    placed = {key: placement("M 09:00-09:50") for key in terms[1].meetings if str(key) not in unplaced}
    template = match_template(*terms, Schedule(placed))
    return {str(new): str(old) for new, old in template.matches.items()}


def by(*professors, **fields):
    return {"professors": professors, **fields}


def test_the_same_section_matches_whoever_teaches_it():
    assert matches([("A/1", by("P")), ("A/2", by("Q"))], [("A/1", by("Q"))]) == {"A/1": "A/1"}


def test_renumbered_sections_follow_their_professors():
    found = matches([("A/8", by("P")), ("A/9", by("Q"))], [("A/1", by("Q")), ("A/2", by("P"))])
    assert found == {"A/8": "A/2", "A/9": "A/1"}


def test_another_course_component_or_professor_is_no_match():
    this_year = [("B/8", by("P")), ("A/8", by("P", component="lab")), ("A/9", by("Q"))]
    assert matches(this_year, [("A/1", by("P"))]) == {}


def test_no_meeting_is_matched_twice():
    this_year = [("A/7", by("P")), ("A/8", by("Q")), ("A/9", by("P"))]
    assert matches(this_year, [("A/1", by("P", "Q"))]) == {"A/7": "A/1"}


def test_the_same_team_is_preferred_to_one_shared_professor():
    this_year = [("A/8", by("P")), ("A/9", by("Q", "P"))]
    assert matches(this_year, [("A/1", by("P", "Q"))]) == {"A/9": "A/1"}


def test_one_professors_sections_are_told_apart_by_pattern():
    this_year = [("A/8", by("P", pattern="2x75")), ("A/9", by("P", pattern="3x50"))]
    last_year = [("A/1", by("P", pattern="3x50")), ("A/2", by("P", pattern="2x75"))]
    assert matches(this_year, last_year) == {"A/8": "A/2", "A/9": "A/1"}


def test_a_renumbered_section_keeps_its_meetings_in_order():
    this_year = [("A/9", by("P", meeting=2)), ("A/9", by("P"))]
    last_year = [("A/1", by("P")), ("A/1", by("P", meeting=2))]
    assert matches(this_year, last_year) == {"A/9": "A/1", "A/9 meeting 2": "A/1 meeting 2"}


def test_sections_that_nobody_teaches_yet_match_each_other():
    assert matches([("A/8", by()), ("A/9", by("P"))], [("A/1", by())]) == {"A/8": "A/1"}


def test_a_meeting_that_had_no_place_is_left_out():
    classes = [("A/1", by("P")), ("A/2", by("P"))]
    assert matches(classes, classes, unplaced=["A/1"]) == {"A/2": "A/2"}
