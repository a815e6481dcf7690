"""On a campus of very many rooms, only some are priced for each class."""

import pytest

from tests.builders import add_class, add_room, new_term, room_key
from tests.scoring.scores import NINE, instance
from ttdb.engine.classes.compiler.room_prices import RoomPrices
from ttdb.engine.classes.compiler.rooms import RoomIndex
from ttdb.model.rules import Preference
from ttdb.model.term import Course, Department


def long_street(buildings, **fields):
    """Ten rooms of 32 to 41 seats in each building, each a minute further from the home of BIO."""
    term = new_term()
    for building in range(buildings):
        for room in range(10):
            add_room(term, f"B{building}/{room}", 32 + room)
        term.distances["B0", f"B{building}"] = building
    term.departments["BIO"] = Department(home_building="B0")
    term.courses["BIO1"] = Course(department="BIO")
    add_class(term, "BIO1/1", [NINE], **{"limit": 35} | fields)
    return term


def rooms_kept(term):
    """The class's rooms, cheapest first. Each must be legal, and cost what the scorer says."""
    problem = instance(term)
    index, event = RoomIndex(problem), problem.events[0]
    numbers, costs = index.room_values(event)
    rooms = [index.rooms_by_number[number] for number in numbers]
    assert len(set(rooms)) == len(rooms)
    assert not any(problem.domains.room_conflicts(event, room) for room in rooms)
    assert list(costs) == [
        sum(cost for _, cost in problem.domains.room_charges(event, room)) for room in rooms
    ]
    return rooms


def test_a_class_keeps_its_cheapest_rooms_and_some_far_ones():
    rooms = rooms_kept(long_street(120))
    assert set(rooms[:70]) >= {
        room_key(f"B{building}/{room}") for building in range(9) for room in range(3, 10)
    }
    assert any(int(room.building[1:]) > 60 for room in rooms)


def test_the_rooms_that_are_priced_do_not_grow_with_the_campus(monkeypatch):
    price, counts = RoomPrices._price, []
    monkeypatch.setattr(RoomPrices, "_price", lambda *given: counts.append(len(given[2])) or price(*given))
    for buildings in (100, 400):
        rooms_kept(long_street(buildings))
    assert len(counts) == 2 and max(counts) < 500


def test_a_far_building_that_is_wished_for_is_on_the_list():
    term = long_street(120)
    term.distances["B0", "B119"] = 40
    term.preferences.append(Preference("course", "BIO1", "prefer", building="B119"))
    wishful = instance(term, weights={"class_preference": 10_000})
    index = RoomIndex(wishful)
    numbers, _ = index.room_values(wishful.events[0])
    assert [str(index.rooms_by_number[n]) for n in numbers[:7]] == [f"B119/{room}" for room in range(3, 10)]


@pytest.mark.parametrize("far", ["B77/odd", "B119/odd"])
def test_the_only_room_that_will_do_is_never_missed(far):
    large = long_street(120, limit=55)
    add_room(large, far, 55)
    for room in range(7):
        add_room(large, f"B100/small{room}", 54)
    assert rooms_kept(large) == [room_key(far)]

    required = long_street(120)
    add_room(required, far, 37)
    required.preferences.append(Preference("course", "BIO1", "require", room="odd"))
    assert rooms_kept(required) == [room_key(far)]
