import pytest

from tests.builders import add_class, add_room, at, new_term, room_key
from tests.scoring.scores import NINE, TEN, add_rule, campus, meeting_key, scored, units, wish


def why(term, places=()):
    return scored(term, dict(places)).unplaced[meeting_key("BIO/1")]


def one_room():
    term = new_term()
    add_room(term, "A/1")
    return term


def test_an_unplaced_meeting_is_paid_for_but_breaks_no_hard_rule():
    term = campus()
    add_class(term, "BIO/1", [NINE], cross_list="x", limit=5)
    add_class(term, "ENV/1", [NINE], cross_list="x", limit=5)
    result = scored(term, {})

    assert (result.hard, result.meetings, result.placed, len(result.unplaced)) == (0, 2, 0, 2)
    assert units("unplaced", term, {}) == 2


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"limit": 90}, "no room suits it. The nearest miss: B/big seats 80, and it needs 90"),
        ({"limit": 70, "room_type": "lab"}, "B/big is not of the type lab"),
        ({"limit": 70, "features": {"piano"}}, "B/big lacks piano"),
        ({"limit": 70, "room": room_key("A/2"), "pin": "room"}, "A/2 seats 30, and it needs 70"),
    ],
)
def test_with_no_suitable_room_the_nearest_miss_is_named(fields, reason):
    term = campus()
    add_room(term, "B/big", 80)
    add_class(term, "BIO/1", [NINE], **fields)

    assert why(term).endswith(reason)


def test_the_term_has_no_rooms():
    term = new_term()
    add_class(term, "BIO/1", [NINE])

    assert why(term) == "no room suits it: the term has no rooms"


def test_the_professor_is_never_free():
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN], professors=("kay",))
    wish(term, "professor", "kay", "never", "M 08:00-12:00")

    assert why(term) == f"no legal time: the 'never' preference of professor kay rules out {NINE}"


def test_the_pattern_has_no_times():
    term = campus()
    add_class(term, "BIO/1", pattern="evening")

    assert why(term) == "no legal time: the pattern evening has no times"


@pytest.mark.parametrize(
    ("pin", "reason"), [("", "have no time in common"), ("time", f"pinned to {NINE} and to {TEN}")]
)
def test_cross_listed_meetings_disagree(pin, reason):
    term = campus()
    add_class(term, "BIO/1", [NINE], cross_list="x", time=at(NINE), pin=pin)
    add_class(term, "ENV/1", [TEN], cross_list="x", time=at(TEN), pin=pin)

    assert why(term).endswith(reason)


def test_another_class_has_the_room():
    term = one_room()
    add_class(term, "BIO/1", [NINE])
    add_class(term, "ART/1", [NINE])

    assert f"its only time is blocked: at {NINE}, ART/1 has A/1" in why(term, {"ART/1": (NINE, "A/1")})


def test_its_own_time_is_the_one_explained():
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN], professors=("kay",), time=at(TEN))
    add_class(term, "ART/1", ["M 09:00-11:00"], professors=("kay",))
    reason = why(term, {"ART/1": ("M 09:00-11:00", "A/1")})

    assert reason.startswith(f"all its 2 times are blocked: at {TEN}, ART/1")
    assert reason.endswith("kay teaches both")


def test_the_room_is_closed():
    term = one_room()
    add_class(term, "BIO/1", [NINE])
    wish(term, "room", "A/1", "never", NINE)

    assert why(term).endswith(f"A/1 is closed at {NINE}")


@pytest.mark.parametrize(
    ("rule", "name"), [(("MinGap", 30), "MinGap(30)"), (("MaxDayLoad", 60), "MaxDayLoad(60)")]
)
def test_a_required_rule_stands_in_the_way(rule, name):
    term = campus()
    add_class(term, "BIO/1", [NINE])
    add_class(term, "ART/1", [TEN])
    add_rule(term, rule[0], "BIO/1 ART/1", rule[1])

    assert f"the rule {name}" in why(term, {"ART/1": (TEN, "A/1")})


def test_a_free_place_is_named_if_there_is_one():
    term = campus()
    add_class(term, "BIO/1", [NINE])
    add_class(term, "ART/1", [TEN])
    add_rule(term, "SameRoom", "BIO/1 ART/1")

    assert why(term, {"ART/1": (TEN, "B/1")}) == f"not placed yet, though B/1 is free at {NINE}"
