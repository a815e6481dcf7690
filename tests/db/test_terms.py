from dataclasses import fields, replace
from datetime import date

import pytest

from tests.builders import add_class, add_room, at, new_term, room_key
from tests.db.samples import LAB, LECTURE, full_term, full_version
from ttdb.db import open_database
from ttdb.model.errors import InputError
from ttdb.model.exams import EXAM_TABLES
from ttdb.model.keys import RequestKey, RoomKey
from ttdb.model.term import Building, Room, Section, Term
from ttdb.services.capacities import largest_elsewhere


def test_the_sample_uses_every_field_of_the_model():
    term = full_term()
    assert all(getattr(term, field.name) for field in fields(Term))
    for table in (getattr(term, field.name) for field in fields(Term)):
        values = list(table.values()) if isinstance(table, dict) else table if isinstance(table, list) else []
        if values and hasattr(values[0], "__dataclass_fields__"):
            for field in fields(values[0]):
                assert any(getattr(value, field.name) for value in values), field.name


def test_terms_read_back_equal_and_apart(database):
    other = new_term("T0")
    add_room(other, "A/027", 5)
    add_room(other, "/no building")
    for term in (full_term(), other, new_term("empty")):
        database.write_term(term)
    assert database.term_codes() == ["T0", "T1", "empty"]
    assert database.read_term("T1") == full_term()
    assert database.read_term("T0") == other
    assert database.read_term("empty") == new_term("empty")


def test_an_unknown_term_gets_a_suggestion(database):
    database.write_term(new_term("2031FA"))
    with pytest.raises(InputError, match="Did you mean '2031FA'"):
        database.read_term("2031fa")


def revisions(database):
    return database.query("select count(*) from revision").rows[0][0]


def test_only_a_write_that_changes_the_term_makes_a_revision(database):
    term = full_term()
    database.write_term(term)
    database.write_term(full_term())
    assert revisions(database) == 1

    term.name = "Autumn"
    add_room(term, "B/2")
    add_room(term, "B/1", 99)
    del term.rooms[room_key("A/27")]
    term.meetings[LECTURE] = replace(term.meetings[LECTURE], professors=("P", "Z"))
    term.requests[RequestKey("S2", "ART")] = "required"
    del term.preferences[0]
    term.rules.reverse()
    database.write_term(term)
    assert revisions(database) == 2
    assert database.read_term("T1") == term


def test_what_was_retired_can_come_back(database):
    made_here = {code: booking for code, booking in full_term().bookings.items() if booking.local}
    for term in (full_term(), new_term(bookings=made_here), full_term()):
        database.write_term(term)
        assert database.read_term("T1") == term


def test_the_fingerprint_follows_the_data_and_not_its_order(sqlite_location):
    with open_database(sqlite_location) as database:
        database.write_term(full_term())
        first = database.fingerprint("T1")
        blank = new_term(start_date=date(2030, 1, 1), end_date=date(2031, 1, 1))
        for field in fields(Term)[1:]:
            database.write_term(replace(full_term(), **{field.name: getattr(blank, field.name)}))
            assert (database.fingerprint("T1") == first) == (field.name in ("bookings", *EXAM_TABLES)), (
                field.name
            )
        term = full_term()
        term.requests = dict(reversed(term.requests.items()))
        database.write_term(term)
        assert database.fingerprint("T1") == first

        database.write_term(new_term(buildings={"A": Building("", 38, 0)}))
        before = revisions(database)
        database.write_term(new_term(buildings={"A": Building("", 38.0, -0.0)}))
        assert revisions(database) == before
        assert database.query("select count(*) from building_data where latitude = 38").rows == [(1,)]


def test_the_calls_in_a_transaction_commit_together_or_not_at_all(database):
    with pytest.raises(KeyError), database.transaction():
        database.write_term(full_term())
        database.write_version(full_term(), *full_version())
        assert database.read_term("T1") == full_term()
        raise KeyError
    assert database.term_codes() == []


@pytest.mark.parametrize("capacity", [-1, 2**70])
def test_a_refused_write_leaves_nothing_even_if_its_transaction_goes_on(database, capacity):
    bad = full_term("bad")
    bad.rooms[room_key("B/1")] = Room(capacity)
    with database.transaction():
        with pytest.raises(InputError, match="refused a value"):
            database.write_term(bad)
        database.write_term(new_term("good"))
    assert database.term_codes() == ["good"]


def test_the_largest_event_of_a_room_adds_up_cross_lists_and_spans_terms(database):
    first, second = new_term("T1"), new_term("T2")
    small, large = add_room(first, "A/1"), add_room(first, "A/2")
    add_room(first, "A/unused")
    add_class(first, "X/1", limit=20, room=small, cross_list="x", time=at("M 09:00-10:00"))
    add_class(first, "Y/1", limit=15, room=small, cross_list="x")
    add_class(first, "Z/1", limit=30, room=small)
    add_class(first, "Z/2", limit=30, room=small)
    add_class(first, "W/1", limit=500, room=large)
    database.write_term(first)
    add_class(second, "BIO 1/L", room=add_room(second, "A/2"))
    second.sections[LAB.section_key] = Section(limit=40, enrolled=44)
    database.write_term(second)
    assert largest_elsewhere(database, []) == {small: 35, large: 500}

    first.sections["W", "1"] = Section(limit=10)
    database.write_term(first)
    assert largest_elsewhere(database, []) == {RoomKey("A", "1"): 35, RoomKey("A", "2"): 44}
