from datetime import date

from tests.builders import add_class, at, new_term, placement, room_key
from ttdb.model.schedule import loaded_schedule
from ttdb.model.term import Department


def test_a_departments_lineage_runs_from_it_to_the_top_and_follows_a_loop_once():
    parents = {"biology": "science", "science": "college", "college": "", "hen": "egg", "egg": "hen"}
    term = new_term(departments={name: Department(parent=parent) for name, parent in parents.items()})

    assert term.lineage("biology") == ["biology", "science", "college"]
    assert term.lineage("hen") == ["hen", "egg"]
    assert term.lineage("") == []


def test_meetings_with_the_same_label_and_number_are_one_event():
    term = new_term()
    shared = add_class(term, "ENV/1", cross_list="x"), add_class(term, "BIO/1", cross_list="x")
    second = add_class(term, "BIO/1", cross_list="x", meeting=2)
    alone = add_class(term, "ART/1"), add_class(term, "ART/2")

    assert term.events() == [alone[:1], alone[1:], shared[::-1], (second,)]


def test_a_meeting_takes_from_the_term_each_date_that_it_lacks():
    term = new_term()
    key = add_class(term, "BIO/1", end_date=date(2031, 1, 10))

    assert term.span(term.meetings[key]) == (term.start_date, date(2031, 1, 10))


def test_the_loaded_schedule_has_the_meetings_that_are_fully_placed():
    term, time = new_term(), "MW 09:00-09:50"
    placed = add_class(term, "BIO/1", time=at(time), room=room_key("A/1"))
    online = add_class(term, "BIO/2", time=at(time), room_type="none")
    add_class(term, "BIO/3", time=at(time))
    add_class(term, "BIO/4", room=room_key("A/1"))

    assert loaded_schedule(term).placements == {placed: placement(time, "A/1"), online: placement(time)}
