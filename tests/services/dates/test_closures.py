"""`close` and `reopen`, and the repairs that follow them."""

import pytest

from tests.services.dates.office import CLASSES, THU, TUE

WEEK = "2031-09-08..2031-09-14"


def rooms_of_bio(office, *days):
    return [office.on(day)[1].split()[-1] for day in days]


def test_a_repair_moves_only_the_closed_dates_and_they_go_back(office):
    weekly = office.weekly()
    assert "BIO/1 (2 dates)" in office("close", "A/2", "--on", WEEK).out
    assert len(office.findings("to_relocate")) == 1
    assert f"BIO/1 meets in A/3 on {TUE}, {THU}" in office.repair().err
    assert (rooms_of_bio(office, TUE, THU, "2031-09-16"), office.weekly()) == (["A/3", "A/3", "A/2"], weekly)
    assert office.repair().err.count("BIO/1") == 0

    office.load(preferences="kind,who,level,days\nprofessor,Ada,never,F\n")
    assert len(office("dates", "--json").json["closures"]) == 1
    assert "BIO/1 (1 date)" in office("reopen", "A/2", "--on", THU).out
    assert f"BIO/1 goes back to A/2 on {THU}" in office.repair().err
    assert rooms_of_bio(office, TUE, THU) == ["A/3", "A/2"]
    office("reopen", "A/2")
    office.repair()
    assert office("dates", "--json").json | {"version": 0} == {
        "term": "T",
        "version": 0,
        "dates": [],
        "closures": [],
        "bookings": [],
    }


@pytest.mark.parametrize(
    "table",
    [
        "kind,who,level,weeks\nroom,A/2,never,2\n",
        f"kind,who,level,start_date,end_date\nroom,A/2,never,{TUE},{THU}\n",
    ],
)
def test_a_loaded_closure_works_alike(office, table):
    office.load(preferences=table)
    office.repair()
    assert rooms_of_bio(office, "2031-09-04", TUE, THU, "2031-09-16") == ["A/2", "A/3", "A/3", "A/2"]
    assert "Take its row out" in office.refused("reopen", "A/2")


def test_one_room_for_all_the_dates_beats_a_nearer_one_and_two_serve_if_none_does(office):
    office.load(rooms="building,room,capacity\nA,1,30\nA,2,30\nA,3,30\nB,1,200\n")
    office("book", "A/3", "--on", THU, "--time", "9:00-10:00", "--title", "Z")
    office("close", "A/2", "--on", WEEK)
    office.repair()
    assert rooms_of_bio(office, TUE, THU) == ["B/1", "B/1"]
    office("close", "B/1", "--on", TUE)
    office.repair()
    assert rooms_of_bio(office, TUE, THU) == ["A/3", "B/1"]


def test_the_class_with_fewer_rooms_chooses_first(office):
    rooms = "building,room,capacity\nA,1,40\nA,2,40\nA,3,40\nB,1,20\n"
    office.load(CLASSES.replace("Bo,20", "Bo,40"), rooms=rooms)
    office("close", "A/1", "A/2", "--on", TUE, "--time", "8:00-10:00")
    office.repair()
    assert office.on(TUE) == ["ART 09:00-10:00 B/1", "BIO 09:00-10:00 A/3", "LAW 11:00-12:00 A/1"]


def test_dates_that_find_no_room_are_named_and_stay(office):
    office("book", "A/3", "--on", THU, "--time", "9:00-10:00", "--title", "Z")
    office("close", "A/2", "--on", WEEK)
    assert f"No other room is free for BIO/1 on {THU}" in office.repair(status=3).err
    assert rooms_of_bio(office, TUE, THU) == ["A/3", "A/2"]
    assert len(office.findings("closed_room")) == 1
    office("cancel", "BIO/1", "--on", THU)
    assert office.findings("closed_room") == []


def test_closing_names_the_bookings_in_the_room_and_bad_input(office):
    office("book", "A/3", "--on", THU, "--time", "9:00-10:00", "--title", "Z")
    assert "booking ttdb-1 (Z)" in office("close", "A/3", "--on", WEEK).err
    assert "no room 'C/9'" in office.refused("close", "C/9", "--on", WEEK)
    assert "falls on F" in office.refused("close", "A/1", "--on", TUE, "--time", "F")
    assert "has no closure" in office.refused("reopen", "A/1")
