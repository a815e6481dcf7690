import pytest

from tests.builders import add_class, add_room, add_student
from tests.scoring.scores import ELEVEN, NINE, TEN, TUESDAY, add_schools, broken, campus, scored, units, wish

# Whose wish it is, and the name under which a wish about time is paid for.
OWNERS = [
    ("professor", "kay", "professor_preference"),
    ("course", "BIO", "class_preference"),
    ("class", "BIO/1", "class_preference"),
    ("department", "biology", "class_preference"),
    ("department", "college", "class_preference"),
    ("everyone", "", "breaks"),
]


def biology():
    term = campus()
    add_room(term, "B/lab", type="lab")
    add_class(term, "BIO/1", [NINE, TEN, ELEVEN, TUESDAY], professors=("kay",))
    add_schools(term)
    return term


def held(time, room="A/1"):
    return {"BIO/1": (time, room)}


@pytest.mark.parametrize(("kind", "who", "name"), OWNERS)
@pytest.mark.parametrize(("level", "good", "bad"), [("require", NINE, TEN), ("never", TEN, NINE)])
def test_require_and_never_are_hard(kind, who, name, level, good, bad):
    term = biology()
    wish(term, kind, who, level, "MTWRF 08:00-10:00")

    assert (broken(term, held(good)), broken(term, held(bad))) == ([], ["preference"])
    assert units(name, term, held(bad)) == 0


@pytest.mark.parametrize(("kind", "who", "name"), [*OWNERS, ("room", "A/1", "class_preference")])
@pytest.mark.parametrize(("level", "good", "bad"), [("prefer", NINE, TEN), ("avoid", TEN, NINE)])
def test_prefer_and_avoid_are_paid_for(kind, who, name, level, good, bad):
    term = biology()
    wish(term, kind, who, level, "MTWRF 08:00-10:00")

    assert (units(name, term, held(good)), units(name, term, held(bad))) == (0, 1)
    assert broken(term, held(bad)) == []


@pytest.mark.parametrize(
    ("kind", "who"), [("professor", "lee"), ("course", "ART"), ("class", "BIO/2"), ("department", "arts")]
)
def test_the_wishes_of_others_do_not_count(kind, who):
    term = biology()
    wish(term, kind, who, "never", NINE)

    assert broken(term, held(NINE)) == []


@pytest.mark.parametrize("window", ["MW 09:10-12:00", "M 08:00-12:00"])
def test_a_class_partly_in_a_window_neither_keeps_to_it_nor_avoids_it(window):
    term = biology()
    wish(term, "professor", "kay", "prefer", window)
    wish(term, "professor", "kay", "avoid", window)

    assert units("professor_preference", term, held(NINE)) == 2


def test_an_owners_rows_of_one_level_are_alternatives():
    term = biology()
    for window in ("M 09:00-11:00", "W 09:00-10:00", "TR 09:00-10:00"):
        wish(term, "class", "BIO/1", "require", window)

    assert broken(term, held(NINE)) == broken(term, held(TUESDAY)) == []
    assert broken(term, held(TEN)) == ["preference"]


def test_windows_that_touch_make_one():
    term = biology()
    wish(term, "class", "BIO/1", "require", "MW 08:00-09:30")
    wish(term, "class", "BIO/1", "require", "MW 09:30-10:30")

    assert broken(term, held(NINE)) == []
    assert broken(term, held(TEN)) == ["preference"]


@pytest.mark.parametrize(
    ("place", "rooms"),
    [
        ({"building": "B"}, {"B/1", "B/lab"}),
        ({"building": "B", "room": "1"}, {"B/1"}),
        ({"room_type": "Lab"}, {"B/lab"}),
        ({"building": "A", "room_type": "lab"}, set()),
    ],
)
@pytest.mark.parametrize("level", ["require", "prefer", "avoid", "never"])
def test_a_place_is_a_building_a_room_or_a_type(place, rooms, level):
    term = biology()
    wish(term, "professor", "kay", level, **place)

    for room in map(str, term.rooms):
        is_broken = (room in rooms) == (level in ("avoid", "never"))
        is_hard = level in ("require", "never")
        assert broken(term, held(NINE, room)) == (["preference"] if is_broken and is_hard else [])
        assert units("professor_preference", term, held(NINE, room)) == (is_broken and not is_hard)


def test_the_time_and_the_place_of_one_row_are_paid_for_separately():
    term = biology()
    wish(term, "course", "BIO", "prefer", NINE, building="A")

    assert [units("class_preference", term, held(*place)) for place in ((NINE,), (TEN,), (TEN, "B/1"))] == [
        0,
        1,
        2,
    ]


def test_a_groups_wish_is_paid_for_each_member_and_weighs_less_than_a_professors():
    term = biology()
    for student, groups in {"ann": {"crew"}, "bob": {"crew"}, "cyd": set()}.items():
        add_student(term, student, ["BIO"], groups=frozenset(groups))
    wish(term, "group", "crew", "avoid", NINE)
    wish(term, "professor", "kay", "avoid", NINE)
    seats = dict.fromkeys(term.students, "BIO/1")
    costs = scored(term, held(NINE), seats).breakdown

    assert units("group_preference", term, held(NINE), seats) == 2
    assert units("group_preference", term, held(TEN), seats) == 0
    assert costs["professor_preference"] > costs["group_preference"]
