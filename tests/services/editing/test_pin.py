from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import add_room, at, placement, room_key
from tests.services.editing.college import (
    ELEVEN,
    NINE,
    TEN,
    TERM,
    College,
    change_data,
    latest,
    place_of,
    stored_term,
    two_classes,
)
from ttdb.db import open_database
from ttdb.model.keys import MeetingKey
from ttdb.model.term import Pin

ART = MeetingKey("ART", "1")


def is_publishable(ttdb):
    return ttdb("publish", *TERM, "--out", "site").status == 0


def test_moving_pinning_and_unpinning_each_leave_a_version_to_publish(ttdb):
    two_classes().store()
    ttdb("move", "ART/1", "--time", ELEVEN, *TERM)
    moved = latest()
    assert ttdb("pin", "ART/1", *TERM).status == 0
    assert stored_term().pins == {ART: Pin(at(ELEVEN), room_key("A/1"))}
    assert latest().schedule == moved.schedule and is_publishable(ttdb)
    assert "it is pinned to MW 11:00-11:50" in ttdb("move", "ART/1", "--time", NINE, *TERM).err
    assert "no longer pinned" in ttdb("unpin", "ART/1", *TERM).out
    assert stored_term().pins == {} and is_publishable(ttdb)


def test_a_pin_that_changes_nothing_stores_nothing(ttdb):
    two_classes().store()
    assert "was not pinned" in ttdb("unpin", "ART/1", *TERM).out
    ttdb("pin", "ART/1", *TERM)
    assert "already pinned" in ttdb("pin", "ART/1", *TERM).out
    assert latest().info.number == 2


def test_the_time_and_the_room_are_pinned_and_freed_apart(ttdb):
    two_classes().store()
    ttdb("pin", "ART/1", "--only", "time", *TERM)
    assert ttdb("move", "ART/1", "--room", "A/2", *TERM).status == 0
    ttdb("pin", "ART/1", "--only", "room", *TERM)
    ttdb("unpin", "ART/1", "--only", "time", *TERM)
    assert stored_term().pins == {ART: Pin(None, room_key("A/2"))}


def test_a_pin_elsewhere_moves_the_class_even_off_its_pattern(ttdb):
    two_classes().store()
    assert ttdb("pin", "ART/1", "--time", "Sat 10am-noon", *TERM).status == 0
    assert place_of("ART/1") == placement("S 10:00-12:00", "A/1") and is_publishable(ttdb)
    status, out, _ = ttdb("unpin", "ART/1", *TERM)
    assert (status, stored_term().pins) == (3, {})
    assert "is not one of its times" in out


def test_a_pin_gives_a_place_to_a_class_that_is_to_be_arranged(ttdb):
    college = College()
    college.hold("ART/1", times=())
    college.store()
    assert "to be arranged" in ttdb("move", "ART/1", "--time", NINE, *TERM).err
    assert ttdb("pin", "ART/1", "--room", "A/2", *TERM).status == 2
    ttdb("pin", "ART/1", "--time", NINE, "--room", "A/2", *TERM)
    assert place_of("ART/1") == placement(NINE, "A/2")
    assert ttdb("unpin", "ART/1", *TERM).status == 0
    assert place_of("ART/1") is None


def test_a_pin_in_another_classs_way_is_stored_and_asks_for_a_repair(ttdb):
    two_classes().store()
    status, out, _ = ttdb("pin", "ART/1", "--time", TEN, *TERM)
    assert (status, latest().info.number, stored_term().pins) == (3, 1, {ART: Pin(at(TEN), None)})
    assert "Ada teaches both" in out and "ttdb solve --from 1 --term T1" in out
    assert "keep to the pins" in ttdb("move", "BIO/1", "--room", "A/1", *TERM).err
    assert ttdb("move", "ART/1", "--time", TEN, "BIO/1", "--time", NINE, *TERM).status == 0
    assert is_publishable(ttdb)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--room", "A/3"], "A/3 seats 5"),
        (["--time", TEN], "Ada teaches both, and is pinned there"),
        (["--time", ELEVEN, "--only", "room"], "Leave out --only"),
    ],
)
def test_a_pin_that_no_solve_could_honour_is_refused(ttdb, arguments, reason):
    college = two_classes()
    add_room(college.term, "A/3", 5)
    college.store()
    ttdb("pin", "BIO/1", *TERM)
    status, _, err = ttdb("pin", "ART/1", *arguments, *TERM)
    assert status == 2 and reason in err
    assert ART not in stored_term().pins


def test_a_pin_of_the_files_is_overridden_but_not_taken_away(ttdb):
    college = two_classes()
    college.term.meetings[ART] = replace(college.term.meetings[ART], time=at(NINE), pin="time")
    college.store()
    assert "empty its `pin` cell" in ttdb("unpin", "ART/1", *TERM).out
    assert "overrides its pin in the files" in ttdb("pin", "ART/1", "--time", ELEVEN, *TERM).out
    assert place_of("ART/1").time == at(ELEVEN)
    assert ttdb("unpin", "ART/1", *TERM).status == 0
    assert place_of("ART/1").time == at(NINE)


def test_a_pin_outlasts_a_load_and_leaves_a_loaded_schedule_imported(ttdb):
    header = "course,section,days,start,end,building,room,start_date,end_date\n"
    row = "{},1,MW,09:00,09:50,A,{},2030-09-02,2030-12-06\n"
    Path("classes.csv").write_text(header + row.format("ART", 1))
    ttdb("load", "classes.csv", *TERM)
    ttdb("pin", "ART/1", *TERM)
    assert (latest().info.number, latest().info.provenance.origin) == (2, "imported")
    Path("classes.csv").write_text(header + row.format("ART", 1) + row.format("BIO", 2))
    ttdb("load", "classes.csv", *TERM)
    term = stored_term()
    assert (len(term.meetings), term.pins) == (2, {ART: Pin(at(NINE), room_key("A/1"))})


def test_a_class_is_pinned_before_there_is_any_schedule(ttdb):
    with open_database("ttdb.sqlite") as db:
        db.write_term(two_classes().term)
    assert "Give --time or --room" in ttdb("pin", "ART/1", *TERM).err
    assert ttdb("pin", "ART/1", "--time", TEN, *TERM, "--json").json["version"] is None
    assert stored_term().pins == {ART: Pin(at(TEN), None)}


def test_a_pin_does_not_pass_off_an_old_schedule_as_up_to_date(ttdb):
    two_classes().store()
    change_data()
    assert ttdb("pin", "ART/1", *TERM).status == 3
    assert ART in stored_term().pins and room_key("NEW/1") in stored_term().rooms
    assert not is_publishable(ttdb)
