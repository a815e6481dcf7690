"""Uses of a room on either side of midnight, and journeys between campuses."""

from tests.services.dates.office import CLASSES, TUE, WED, Office

ROOMS = "building,room,capacity,setup_minutes\nA,1,30,30\nA,2,30,\n"


def test_set_up_time_is_kept_across_midnight(ttdb):
    office = Office(ttdb)
    office.load("LATE,1,T,22:00,23:50,A,1,Ada,20\n", rooms=ROOMS)
    refusal = office.refused("book", "A/1", "--on", WED, "--time", "00:10-01:00", "--title", "Film")
    assert f"at 22:00-23:50 on {TUE}, and there is no time to set the room up" in refusal
    office("book", "A/1", "--on", WED, "--time", "00:20-01:00", "--title", "Film")


def test_a_night_is_named_and_counted_by_the_date_on_which_it_starts(ttdb):
    office = Office(ttdb)
    office.load("STARS,1,T,22:00,01:00,A,2,Ada,20\n", rooms=ROOMS)
    refusal = office.refused("book", "A/2", "--on", WED, "--time", "00:30-02:00", "--title", "Film")
    assert f"at 22:00-01:00 on {TUE}" in refusal
    (closed,) = office("close", "A/2", "--on", f"{TUE}..{WED}", "--json").json["classes"]
    assert closed["dates"] == 1


def test_a_cancelled_night_leaves_its_small_hours_to_a_booking_through_a_repair(ttdb):
    office = Office(ttdb)
    office.load("STARS,1,T,22:00,01:00,A,2,Ada,20\n", rooms=ROOMS)
    office("cancel", "STARS/1", "--on", TUE)
    office("book", "A/2", "--on", WED, "--time", "00:30-02:00", "--title", "Film")
    office.repair()
    assert office.weekly() == ["STARS T 22:00 A/2"]


def test_a_refusal_names_the_journey(ttdb):
    office = Office(ttdb)
    office.load(
        CLASSES + "FAR,1,W,09:00,10:00,B,1,Ada,5\n",
        buildings="building,campus\nA,North\nB,South\n",
        campus_distances="from,to,minutes\nNorth,South,45\n",
    )
    move = "move", "ART/1", "--on", TUE, "--to", WED, "--time"
    assert "it takes 45 minutes to get from one to the other" in office.refused(*move, "10:30")
    office(*move, "10:45")


def test_a_typed_time_may_run_past_midnight_and_a_slip_may_not(office):
    office("move", "ART/1", "--on", TUE, "--time", "10pm-1am")
    assert "ART 22:00-01:00 A/1" in office.on(TUE)
    assert "not after the start" in office.refused("move", "BIO/1", "--on", TUE, "--time", "14:00-13:00")
