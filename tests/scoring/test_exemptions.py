from datetime import date

import pytest

from tests.builders import add_class, add_student, at, room_key
from tests.scoring.scores import NINE, TEN, add_rule, broken, campus, instance, scored, template_of

AT_ONCE = {"BIO/1": (NINE, "A/1"), "ART/1": (NINE, "A/2")}


def taught_by_kay(loaded=(), walk=0, **fields):
    term = campus(walk, **fields)
    for name in ("BIO/1", "ART/1", "GYM/1"):
        time, room = dict(loaded).get(name, (None, None))
        place = {"time": time and at(time), "room": room and room_key(room)}
        add_class(term, name, [NINE, TEN], professors=("kay",), **place)
    return term


def test_a_professors_clash_in_the_loaded_schedule_is_taken_as_meant_at_any_time():
    term = taught_by_kay(AT_ONCE)

    assert broken(term, AT_ONCE) == broken(term, {"BIO/1": (TEN, "A/1"), "ART/1": (TEN, "B/1")}) == []
    assert [tie.rule for tie in instance(term).exempt] == ["professor"]


def test_only_that_pair_is_exempt():
    assert broken(taught_by_kay(AT_ONCE), AT_ONCE | {"GYM/1": (NINE, "B/1")}) == ["professor", "professor"]


def test_a_clash_in_the_template_exempts_the_same_meetings():
    last_year = taught_by_kay(start_date=date(2029, 9, 3), end_date=date(2029, 12, 7))
    template = template_of(last_year, AT_ONCE)

    assert broken(taught_by_kay(), AT_ONCE) == ["professor"]
    assert broken(taught_by_kay(), AT_ONCE, template=template) == []
    assert broken(taught_by_kay(), AT_ONCE, template=template, exempt_existing_clashes=False) == ["professor"]


def test_classes_that_met_at_once_under_different_professors_are_not_exempt():
    last_year = campus()
    add_class(last_year, "BIO/1", [NINE], professors=("kay",))
    add_class(last_year, "ART/1", [NINE], professors=("lee",))

    assert broken(taught_by_kay(), AT_ONCE, template=template_of(last_year, AT_ONCE)) == ["professor"]


def test_a_setting_turns_exemptions_off():
    term = taught_by_kay(AT_ONCE)

    assert broken(term, AT_ONCE, exempt_existing_clashes=False) == ["professor"]
    assert instance(term, exempt_existing_clashes=False).exempt == []


def test_a_walk_that_was_too_long_is_excused_but_an_overlap_still_is_not():
    hurried = {"BIO/1": (NINE, "A/1"), "ART/1": (TEN, "B/1")}
    term = taught_by_kay(hurried, walk=15)

    assert broken(term, hurried) == []
    assert broken(term, AT_ONCE) == ["professor"]


def test_classes_that_a_professor_has_in_one_room_at_once_may_overlap_only_in_one_room():
    together = {"BIO/1": (NINE, "A/1"), "ART/1": (NINE, "A/1")}
    term = taught_by_kay(together)

    assert broken(term, together) == broken(term, dict.fromkeys(together, (NINE, "A/2"))) == []
    assert broken(term, AT_ONCE) == ["professor"]
    assert broken(term, together, exempt_existing_clashes=False) == ["professor", "room_clash"]


def test_classes_that_were_loaded_in_two_rooms_may_not_share_one():
    assert broken(taught_by_kay(AT_ONCE), {"BIO/1": (NINE, "A/1"), "ART/1": (NINE, "A/1")}) == ["room_clash"]


def test_required_rules_get_no_exemption():
    term = taught_by_kay(AT_ONCE)
    add_rule(term, "NotOverlap", "BIO/1 ART/1")

    assert broken(term, AT_ONCE) == ["rules"]


@pytest.mark.parametrize("exempt", [True, False])
def test_a_section_held_in_two_rooms_at_once_is_no_clash_for_it_or_its_students(exempt):
    term = campus()
    for number, room in enumerate(("A/1", "A/2"), 1):
        add_class(term, "BIO/1", meeting=number, time=at(NINE), room=room_key(room))
    add_student(term, "ann", ["BIO"])
    places = {"BIO/1": (NINE, "A/1"), "BIO/1/2": (NINE, "A/2")}
    result = scored(term, places, {"ann": "BIO/1"}, exempt_existing_clashes=exempt)

    assert (result.hard, result.breakdown["student_clash"]) == ((0, 0) if exempt else (1, 1000))


def test_a_professors_exemption_does_not_let_a_student_be_in_two_places():
    term = taught_by_kay(AT_ONCE)
    add_student(term, "ann", ["BIO", "ART"])

    assert scored(term, AT_ONCE, {"ann": "BIO/1 ART/1"}).breakdown["student_clash"] == 1000
