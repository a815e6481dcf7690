from datetime import date

import pytest

from tests.builders import add_class, add_room, add_student, at, room_key
from tests.scoring.scores import ELEVEN, NINE, TEN, add_schools, broken, campus, change, scored, wish
from ttdb.model.term import Pin, RoomOption


def two_classes(first, second, walk=0, **fields):
    term = campus(walk)
    add_class(term, "BIO/1", [first], **fields)
    add_class(term, "ART/1", [second], **fields)
    return term


@pytest.mark.parametrize(
    ("time", "room", "expected"),
    [
        (NINE, "A/1", ["room_clash"]),
        ("W 09:49-11:00", "A/1", ["room_clash"]),
        ("MW 09:50-11:00", "A/1", []),
        ("TR 09:00-09:50", "A/1", []),
        (NINE, "A/2", []),
    ],
)
def test_a_room_holds_one_event_at_a_time(time, room, expected):
    assert broken(two_classes(NINE, time), {"BIO/1": (NINE, "A/1"), "ART/1": (time, room)}) == expected


@pytest.mark.parametrize(
    ("limit", "enrolled", "fits"), [(30, 30, True), (31, 0, False), (10, 31, False), (None, 31, False)]
)
def test_a_room_seats_the_greater_of_limit_and_enrolled(limit, enrolled, fits):
    term = campus()
    key = add_class(term, "BIO/1", [NINE], limit=limit)
    change(term.sections, key.section_key, enrolled=enrolled)

    assert broken(term, {"BIO/1": (NINE, "A/1")}) == ([] if fits else ["room_size"])


@pytest.mark.parametrize(
    ("needs", "expected"),
    [
        ({}, []),
        ({"room_type": "Lab", "features": {"sink"}}, []),
        ({"room_type": "studio"}, ["room_type"]),
        ({"features": {"sink", "piano"}}, ["room_features"]),
    ],
)
def test_a_room_is_of_the_right_type_and_has_the_features(needs, expected):
    term = campus()
    add_room(term, "A/lab", type="lab", features=frozenset({"sink", "hood"}))
    add_class(term, "BIO/1", [NINE], **needs)

    assert broken(term, {"BIO/1": (NINE, "A/lab")}) == expected


def test_a_room_of_unknown_size_and_type_suits_only_what_is_already_in_it():
    term = campus()
    unknown = add_room(term, "A/old", None)
    add_class(term, "BIO/1", [NINE], room_type="lab", room=unknown)
    add_class(term, "ART/1", [TEN], room_type="lab")

    assert broken(term, {"BIO/1": (NINE, "A/old")}) == []
    assert broken(term, {"ART/1": (TEN, "A/old")}) == ["room_size", "room_type"]


@pytest.mark.parametrize(("owner", "may"), [("biology", True), ("college", True), ("arts", False)])
def test_a_departments_room_is_for_it_and_those_it_includes(owner, may):
    term = campus()
    add_class(term, "BIO/1", [NINE])
    add_schools(term)
    add_room(term, "A/own", department=owner)

    assert broken(term, {"BIO/1": (NINE, "A/own")}) == ([] if may else ["room_owner"])


@pytest.mark.parametrize("department", ["science", ""])
def test_a_departments_room_is_not_for_its_school_or_a_course_of_no_department(department):
    term = campus()
    add_class(term, "BIO/1", [NINE])
    add_schools(term)
    change(term.courses, "BIO", department=department)
    add_room(term, "A/own", department="biology")

    assert broken(term, {"BIO/1": (NINE, "A/own")}) == ["room_owner"]


@pytest.mark.parametrize(("level", "window"), [("never", "W 08:00-09:01"), ("require", "MTWRF 10:00-17:00")])
def test_a_room_is_open(level, window):
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN])
    wish(term, "room", "A/1", level, window)

    assert broken(term, {"BIO/1": (NINE, "A/1")}) == ["room_closed"]
    assert broken(term, {"BIO/1": (TEN, "A/1")}) == broken(term, {"BIO/1": (NINE, "A/2")}) == []


def test_listed_rooms_are_the_only_ones_whatever_their_size():
    term = campus()
    add_class(term, "BIO/1", [NINE], limit=99, room_options=(RoomOption(room_key("A/1")),))

    assert broken(term, {"BIO/1": (NINE, "A/1")}) == []
    assert broken(term, {"BIO/1": (NINE, "A/2")}) == ["room_list"]


def test_only_the_room_type_none_does_without_a_room():
    term = campus()
    add_class(term, "BIO/1", [NINE], room_type="none")
    add_class(term, "GYM/1", [NINE], room_type="none")
    add_class(term, "ART/1", [NINE])

    assert broken(term, {"BIO/1": (NINE,), "GYM/1": (NINE,)}) == []
    assert broken(term, {"ART/1": (NINE,)}) == ["room_missing"]
    assert broken(term, {"ART/1": (NINE, "Z/9")}) == ["room_gone"]


@pytest.mark.parametrize(
    ("time", "room", "walk", "expected"),
    [
        (NINE, "A/2", 0, ["professor"]),
        (TEN, "B/1", 10, []),
        (TEN, "B/1", 11, ["professor"]),
        (TEN, "A/2", 11, []),
        ("MW 08:00-08:50", "B/1", 11, ["professor"]),
        ("TR 10:00-10:50", "B/1", 11, []),
    ],
)
def test_a_professor_is_in_one_place_and_has_time_to_walk(time, room, walk, expected):
    term = two_classes(NINE, time, walk, professors=("kay",))

    assert broken(term, {"BIO/1": (NINE, "A/1"), "ART/1": (time, room)}) == expected


def test_a_sections_meetings_do_not_overlap():
    term = campus(walk=60)
    add_class(term, "BIO/1", [NINE])
    add_class(term, "BIO/1", [NINE, TEN], meeting=2)

    assert broken(term, {"BIO/1": (NINE, "A/1"), "BIO/1/2": (NINE, "A/2")}) == ["course"]
    assert broken(term, {"BIO/1": (NINE, "A/1"), "BIO/1/2": (TEN, "B/1")}) == []


@pytest.mark.parametrize(("lecture", "expected"), [("BIO/1", ["course"]), ("BIO/2", [])])
def test_a_section_does_not_overlap_its_parent(lecture, expected):
    term = campus()
    for number in "12":
        add_class(term, f"BIO/{number}", [NINE])
        add_class(term, f"BIO/L{number}", [NINE], component="lab", parent=number)

    assert broken(term, {lecture: (NINE, "A/1"), "BIO/L1": (NINE, "A/2")}) == expected


def test_a_components_only_section_overlaps_no_other_component():
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN])
    add_class(term, "BIO/L1", [NINE], component="lab")
    add_class(term, "BIO/L2", [NINE], component="lab")
    labs = {"BIO/L1": (NINE, "A/1"), "BIO/L2": (NINE, "A/2")}

    assert broken(term, labs | {"BIO/1": (NINE, "B/1")}) == ["course", "course"]
    assert broken(term, labs | {"BIO/1": (TEN, "B/1")}) == []


def test_components_of_different_configurations_may_overlap():
    term = campus()
    add_class(term, "BIO/1", [NINE])
    seminar = add_class(term, "BIO/S", [NINE], component="seminar")
    change(term.sections, seminar.section_key, configuration="small")

    assert broken(term, {"BIO/1": (NINE, "A/1"), "BIO/S": (NINE, "A/2")}) == []


@pytest.mark.parametrize(
    ("pin", "new_time", "new_room"),
    [("", [], []), ("time", ["pin"], []), ("room", [], ["pin"]), ("both", ["pin"], ["pin"])],
)
def test_the_present_place_binds_only_as_far_as_the_pin_says(pin, new_time, new_room):
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN], time=at(NINE), room=room_key("A/1"), pin=pin)

    assert broken(term, {"BIO/1": (NINE, "A/1")}) == []
    assert broken(term, {"BIO/1": (TEN, "A/1")}) == new_time
    assert broken(term, {"BIO/1": (NINE, "A/2")}) == new_room


def test_a_pin_made_by_hand_overrides_the_files_and_the_pattern():
    term = campus()
    key = add_class(term, "BIO/1", [NINE, TEN], time=at(NINE), room=room_key("A/1"), pin="both")
    term.pins[key] = Pin(at(ELEVEN), None)

    assert broken(term, {"BIO/1": (ELEVEN, "A/1")}) == []
    assert broken(term, {"BIO/1": (NINE, "A/2")}) == ["pin", "pin"]


def test_no_section_is_over_its_limit():
    term = campus()
    add_class(term, "BIO/1", [NINE], limit=1)
    for student in ("ann", "bob"):
        add_student(term, student, ["BIO"])

    assert broken(term, {"BIO/1": (NINE, "A/1")}, {"ann": "BIO/1"}) == []
    assert broken(term, {"BIO/1": (NINE, "A/1")}, {"ann": "BIO/1", "bob": "BIO/1"}) == ["section_limit"]


WEDNESDAY, THURSDAY = date(2030, 10, 16), date(2030, 10, 17)


@pytest.mark.parametrize(
    ("first_ends", "second_starts", "holidays", "clashes"),
    [
        (WEDNESDAY, THURSDAY, [], False),
        (WEDNESDAY, WEDNESDAY, [], True),
        (WEDNESDAY, WEDNESDAY, [WEDNESDAY], False),
        # Both run from Thursday to Sunday, but neither meets then.
        (date(2030, 10, 20), THURSDAY, [], False),
        (date(2030, 10, 21), THURSDAY, [], True),
    ],
)
def test_two_meetings_clash_only_on_a_real_date(first_ends, second_starts, holidays, clashes):
    term = campus(holidays=dict.fromkeys(holidays, "Reading day"))
    add_class(term, "BIO/1", [NINE], end_date=first_ends, professors=("kay",))
    add_class(term, "ART/1", [NINE], start_date=second_starts, professors=("kay",))
    add_student(term, "ann", ["BIO", "ART"])
    places = {"BIO/1": (NINE, "A/1"), "ART/1": (NINE, "A/1")}

    assert broken(term, places) == (["professor", "room_clash"] if clashes else [])
    assert bool(scored(term, places, {"ann": "BIO/1 ART/1"}).breakdown["student_clash"]) == clashes


@pytest.mark.parametrize("month", [(2030, 7), (2031, 1)])
def test_a_meetings_dates_may_lie_outside_the_term(month):
    term = campus()
    add_class(term, "BIO/1", [NINE])
    for name in ("ART/1", "GYM/1"):
        add_class(term, name, [NINE], start_date=date(*month, 1), end_date=date(*month, 20))
    here = NINE, "A/1"

    assert broken(term, {"BIO/1": here, "ART/1": here}) == []
    assert broken(term, {"GYM/1": here, "ART/1": here}) == ["room_clash"]
