import pytest

from tests.builders import add_class, add_room, add_student, at, room_key
from tests.scoring.scores import ELEVEN, NINE, TEN, TUESDAY, add_schools, campus, change, scored, units
from ttdb.model.term import Building, Competition, Professor, RoomOption, TimeOption
from ttdb.problem.distances import Distances
from ttdb.scoring.cost import COST_LEVELS


def biology():
    term = campus(walk=6)
    add_room(term, "C/1")
    term.distances["C", "A"] = 9
    add_class(term, "BIO/1", [NINE])
    add_schools(term)
    return term


def by_building(name, term):
    return [units(name, term, {"BIO/1": (NINE, f"{building}/1")}) for building in "ABC"]


def roomless(times):
    term = campus()
    for number in range(len(times)):
        add_class(term, f"C{number}/1", sorted(set(times)), room_type="none")
    return term, {f"C{number}/1": (time,) for number, time in enumerate(times)}


def test_the_breakdown_has_every_name_and_its_violations_add_up_to_it():
    term = biology()
    add_student(term, "ann", ["BIO"])
    change(term.departments, "biology", home_building="A")
    result = scored(term, {"BIO/1": (NINE, "B/1")})

    assert list(result.breakdown) == list(COST_LEVELS)
    # A request, six minutes from home and ten empty seats.
    assert result.cost == sum(violation.cost for violation in result.violations) == 1000 + 6 * 20 + 10 * 3
    assert all(violation.level == COST_LEVELS[violation.rule] for violation in result.violations)


def test_a_penalty_is_multiplied_by_its_weight_or_the_competitions():
    term = campus()
    term.patterns["early"] = (TimeOption(at(NINE), 4),)
    add_class(term, "BIO/1", pattern="early", room_options=(RoomOption(room_key("A/1"), 5),))
    places = {"BIO/1": (NINE, "A/1")}
    assert (units("time_penalty", term, places), units("room_penalty", term, places)) == (4, 5)

    term.competition = Competition(time=2, room=3, distribution=1, student=1)
    assert scored(term, places).cost == 4 * 2 + 5 * 3


def test_home_is_that_of_the_nearest_department_up_the_tree_that_has_one():
    term = biology()
    assert by_building("home_distance", term) == [0, 0, 0]

    change(term.departments, "college", home_building="B")
    assert by_building("home_distance", term)[:2] == [6, 0]

    change(term.departments, "science", home_building="A")
    assert by_building("home_distance", term) == [0, 6, 9]


def test_a_departments_own_distances_come_first_and_a_missing_one_is_measured_from_home():
    term = biology()
    change(term.departments, "science", home_building="A")
    term.department_distances.update({("science", "B"): 2, ("college", "C"): 1, ("arts", "A"): 5})
    assert by_building("home_distance", term) == [0, 2, 9]

    term.department_distances["biology", "B"] = 4
    assert by_building("home_distance", term) == [0, 4, 9]


def test_building_priorities_are_inherited_and_a_building_not_listed_comes_last():
    term = biology()
    term.building_priorities.update({("college", "A"): 3, ("college", "B"): 1, ("arts", "C"): 1})
    assert by_building("building_priority", term) == [2, 0, 3]

    term.building_priorities["biology", "C"] = 1
    assert by_building("building_priority", term) == [1, 1, 0]


def test_one_direction_stands_for_both_and_a_missing_walk_comes_from_coordinates():
    term = biology()
    # A hundredth of a degree is 1,112 m north, and half that east at this latitude.
    places = {"A": (60, 10), "B": (61, 11), "N": (60.01, 10), "E": (60, 10.01)}
    term.buildings.update({name: Building("", *place) for name, place in places.items()})
    distances = Distances(term)

    assert [distances.between(name, "A") for name in "ABNE"] == [0, 6, 18, 9]
    assert distances.between("C", "N") == 0


def test_each_empty_seat_is_paid_for():
    assert units("empty_seats", biology(), {"BIO/1": (NINE, "A/1")}) == 10


def test_a_guessed_capacity_is_no_reason_to_leave_a_room():
    term = campus()
    add_class(term, "BIO/1", [NINE], room=room_key("A/1"))
    for key in term.rooms:
        change(term.rooms, key, capacity_inferred=True)

    assert [units("empty_seats", term, {"BIO/1": (NINE, room)}) for room in ("A/1", "A/2")] == [0, 10]


@pytest.mark.parametrize(
    ("times", "imbalance", "shared_days"),
    [
        ([NINE, TUESDAY], 0, 0),
        ([NINE, TEN], 4, 2),
        ([NINE, TEN, "F 09:00-09:50"], 9, 2),
        ([NINE, TEN, ELEVEN, TUESDAY], 4, 6),
        ([NINE, "MTWR 12:00-12:50"], 1, 2),
    ],
)
def test_each_student_pays_for_a_lopsided_or_bunched_week(times, imbalance, shared_days):
    term, places = roomless(times)
    for student in ("ann", "bob"):
        add_student(term, student, term.courses)
    seats = dict.fromkeys(term.students, " ".join(places))

    assert units("day_balance", term, places, seats) == 2 * imbalance
    assert units("week_spread", term, places, seats) == 2 * shared_days


def test_a_period_with_more_than_its_share_of_classes_is_paid_for():
    term, even = roomless([NINE, NINE, TEN, TEN])

    assert units("crowded_periods", term, even) == 0
    # On each of two days: 2 over a share of 2, squared, and divided by the share.
    assert units("crowded_periods", term, dict.fromkeys(even, (NINE,))) == 4


@pytest.mark.parametrize(("in_small", "over"), [(2, 0), (0, 2), (6, 4)])
def test_sections_fill_in_step_with_their_limits(in_small, over):
    term = campus()
    add_class(term, "BIO/small", limit=10)
    add_class(term, "BIO/large", limit=20)
    for number in range(6):
        add_student(term, str(number), ["BIO"])
    seats = {student: "BIO/small" if int(student) < in_small else "BIO/large" for student in term.students}

    assert units("even_sections", term, {}, seats) == over


@pytest.mark.parametrize(("most", "over"), [(None, 0), (3, 0), (1, 2), (0, 3)])
def test_a_professors_classes_beyond_the_most_allowed_are_reported(most, over):
    term = campus()
    term.professors["kay"] = Professor(max_classes=most)
    # Three classes: a cross-list and a second meeting add none.
    for name, fields in [
        ("BIO/1", {"cross_list": "x"}),
        ("ENV/1", {"cross_list": "x"}),
        ("ART/1", {}),
        ("ART/1", {"meeting": 2}),
        ("ART/2", {}),
    ]:
        add_class(term, name, [NINE], professors=("kay",), **fields)

    assert units("max_classes", term, {}) == over
