import pytest

from tests.builders import add_class, add_room, add_student, at, room_key
from tests.scoring.scores import ELEVEN, NINE, TEN, campus, instance, schedule, scored, template_of
from ttdb.analysis.carry_over import template_report
from ttdb.model.keys import RequestKey
from ttdb.model.schedule import Schedule
from ttdb.model.term import Competition

PREVIOUS, LOADED, LAST_YEAR = (NINE, "A/1"), (TEN, "A/2"), (ELEVEN, "B/1")
AS_LOADED = {"time": at(TEN), "room": room_key("A/2")}


def biology(**fields):
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN, ELEVEN], **fields)
    return term


def paid(term, place, seats=(), **options):
    """The names under which leaving is paid for."""
    template = template_of(biology(), {"BIO/1": LAST_YEAR})
    breakdown = scored(term, {"BIO/1": place}, seats, template=template, **options).breakdown
    return {name for name, cost in breakdown.items() if cost and name.startswith(("changed_", "moved_"))}


def test_the_previous_version_comes_first():
    term, previous = biology(**AS_LOADED), schedule({"BIO/1": PREVIOUS})

    assert paid(term, PREVIOUS, previous=previous) == set()
    assert paid(term, LOADED, previous=previous) == {"moved_time", "moved_room"}
    assert paid(term, LOADED, previous=previous, planning=True) == {"changed_time", "changed_room"}


@pytest.mark.parametrize("previous", [None, Schedule()])
def test_the_loaded_place_comes_second(previous):
    assert paid(biology(**AS_LOADED), LOADED, previous=previous) == set()
    assert paid(biology(**AS_LOADED), LAST_YEAR, previous=previous) == {"changed_time", "changed_room"}


def test_the_template_comes_last():
    assert paid(biology(), LAST_YEAR) == set()
    assert paid(biology(), (NINE, "B/1")) == {"changed_time"}
    assert paid(biology(), (ELEVEN, "A/1")) == {"changed_room"}


def test_a_meeting_loaded_with_only_a_time_takes_its_room_from_the_template():
    assert paid(biology(time=at(TEN)), (TEN, "B/1")) == set()
    assert paid(biology(time=at(TEN)), (TEN, "A/1")) == {"changed_room"}


def test_a_random_start_ignores_all_three():
    assert (
        paid(biology(**AS_LOADED), (NINE, "B/1"), previous=schedule({"BIO/1": LOADED}), start="random")
        == set()
    )


def test_leaving_is_free_in_a_competition():
    term = biology(**AS_LOADED)
    term.competition = Competition(1, 1, 1, 1)

    assert paid(term, LAST_YEAR) == paid(term, LAST_YEAR, previous=schedule({"BIO/1": PREVIOUS})) == set()


def test_a_student_pays_for_leaving_the_previous_section_or_else_the_registered_one():
    term = biology()
    add_class(term, "BIO/2")
    add_student(term, "ann", ["BIO"])
    term.enrollments[RequestKey("ann", "BIO")] = ("2",)

    assert paid(term, LAST_YEAR, {"ann": "BIO/2"}) == set()
    assert paid(term, LAST_YEAR, {"ann": "BIO/1"}) == paid(term, LAST_YEAR) == {"moved_student"}
    assert paid(term, LAST_YEAR, {"ann": "BIO/1"}, planning=True) == {"changed_section"}
    assert paid(term, LAST_YEAR, {"ann": "BIO/1"}, previous=schedule({}, {"ann": "BIO/1"})) == set()


def test_the_template_report_counts_what_was_kept_and_says_why_the_rest_was_not():
    # Each class's limit, its place last year, and its place now.
    classes = {
        "KEPT/1": (20, (NINE, "A/1"), (NINE, "A/1")),
        "GROWN/1": (40, (TEN, "A/1"), (TEN, "A/big")),
        "RAZED/1": (20, (NINE, "Z/1"), (NINE, "A/2")),
        "EARLY/1": (20, ("MW 07:00-07:50", "B/1"), (TEN, "B/1")),
        "FREE/1": (20, (ELEVEN, "A/2"), (ELEVEN, "B/1")),
    }
    last_year, term = campus(), campus()
    add_room(last_year, "Z/1")
    add_room(term, "A/big", 50)
    add_class(term, "NEW/1", [NINE])
    for name, (limit, before, _) in classes.items():
        add_class(last_year, name, [before[0]])
        add_class(term, name, [NINE, TEN, ELEVEN], limit=limit)
    template = template_of(last_year, {name: before for name, (_, before, _) in classes.items()})
    now = schedule({name: place for name, (_, _, place) in classes.items()})
    report = template_report(instance(term, template=template), now)

    assert (report.matched, report.kept_time, report.kept_time_and_room) == (5, 4, 1)
    assert report.given_up == {
        "it has outgrown the room": 1,
        "the room is gone": 1,
        "last year's time is not one of its times": 1,
        "another place suits students and preferences better": 1,
    }
