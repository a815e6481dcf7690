"""`move --on`, `cancel` and `restore`, and what later versions make of them."""

from pathlib import Path

import pytest

from tests.services.dates.office import CLASSES, ROOMS, THU, TUE, WED

pytestmark = pytest.mark.slow

ART, BIO, LAW = USUAL = ["ART 09:00-10:00 A/1", "BIO 09:00-10:00 A/2", "LAW 11:00-12:00 A/1"]


def test_a_cancelled_date_is_in_the_new_version_alone_and_can_be_restored(office):
    office("cancel", "ART/1", "--on", TUE)
    assert (office.on(TUE), office.on(THU), office.on(TUE, "version = 1")) == ([BIO, LAW], USUAL, USUAL)
    diff = office("diff", 1, 2, "--json").json
    assert [(each["course"], each["date"], each["after"]) for each in diff["dates"]] == [("ART", TUE, None)]
    assert (diff["changes"], diff["professors"]) == ([], ["Ada"])
    assert "cancelled" in office("dates").out
    office("restore", "ART/1")
    assert office.on(TUE) == USUAL
    assert "already" in office.refused("restore", "ART/1")


def test_a_range_takes_another_room_and_one_date_another_day(office):
    office("move", "ART/1", "--on", f"{TUE}..{THU}", "--room", "A/3")
    assert office.on(TUE)[0] == office.on(THU)[0] == "ART 09:00-10:00 A/3"
    office("move", "ART/1", "--on", TUE, "--time", "W 2pm")
    assert (office.on(TUE), office.on(WED)) == ([BIO, LAW], ["ART 14:00-15:00 A/3"])
    office("move", "ART/1", "--on", WED, "--to", "2031-09-19")
    assert (office.on(WED), office.on("2031-09-19")) == ([], ["ART 14:00-15:00 A/3"])


def test_two_classes_trade_rooms_and_one_with_no_room_named_takes_a_free_one(office):
    office("move", "ART/1", "--room", "A/2", "BIO/1", "--room", "A/1", "--on", TUE)
    assert office.on(TUE)[:2] == ["ART 09:00-10:00 A/2", "BIO 09:00-10:00 A/1"]
    office("move", "BIO/1", "--on", TUE, "--time", "11:00")
    assert office.on(TUE)[1] == "BIO 11:00-12:00 A/2"


def test_a_cross_list_moves_as_one(office):
    classes = "course,section,days,start,end,building,room,limit,cross_list\n"
    classes += "ART,1,T,9:00,10:00,A,1,10,x\nMUS,1,T,9:00,10:00,A,1,10,x\n"
    Path("classes.csv").write_text(classes)
    office("load", "classes.csv", "--force")
    office("move", "MUS/1", "--on", TUE, "--room", "A/2")
    assert office.on(TUE) == ["ART 09:00-10:00 A/2", "MUS 09:00-10:00 A/2"]
    assert office.findings("date_clash") == []


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--room", "A/2"], f"BIO/1 has A/2 at 09:00-10:00 on {TUE} (room_clash)"),
        (["--room", "B/1"], "B/1 seats 10, and it needs 20"),
        (["--room", "A/half"], "BIO/1 has A/2 at 09:00-10:00 on 2031-09-09, which shares its floor"),
        (["--room", "A/lab", "--time", "13:00"], "no time to set the room up"),
        (["--room", "A/lab", "--time", "14:00"], "booking ttdb-1 (Tea) has A/lab"),
        (["--room", "A/3"], f"A/3 is closed on {TUE}"),
        (["--room", "A/2", "--time", "11:30"], "Ada teaches both"),
        (["--to", THU], "it already meets then"),
        (["--to", WED], f"{WED} is a holiday (Feast)"),
        (["--to", "2032-01-06"], "outside the term"),
        (["--time", "F 9:00"], "preference of professor Ada"),
    ],
)
def test_a_move_into_a_conflict_is_refused_unless_forced(office, arguments, reason):
    rooms = "building,room,capacity,part_of,setup_minutes\nA,1,30,,\nA,2,30,,\nA,3,30,,\nB,1,10,,\n"
    office.load(
        rooms=rooms + "A,half,30,2,\nA,lab,30,,30\n",
        holidays=f"date,name\n{WED},Feast\n",
        preferences="kind,who,level,days\nprofessor,Ada,never,F\n",
    )
    office("book", "A/lab", "--on", TUE, "--time", "14:15-15:00", "--title", "Tea")
    office("close", "A/3", "--on", TUE)
    before = office.on(TUE)
    assert reason in office.refused("move", "ART/1", "--on", TUE, *arguments)
    assert office.on(TUE) == before
    assert office("move", "ART/1", "--on", TUE, *arguments, "--force", "--json").json["conflicts"]
    assert office.on(TUE) != before


def test_students_who_would_clash_are_counted(office):
    office.load(enrollments="student,course,section\nS1,BIO,1\nS1,LAW,1\nS2,BIO,1\n")
    moved = office("move", "BIO/1", "--on", TUE, "--time", "11:00", "--json").json
    assert (moved["students"], moved["clashing"]) == (["S1", "S2"], ["S1"])


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["cancel", "ART/1", "--on", WED], f"nearest dates are Tuesday {TUE}, Thursday {THU}"),
        (["cancel", "ART/1", "--on", "soon"], "Write it like"),
        (["cancel", "ART/1", "--on", ""], "Write it like"),
        (["cancel", "ART/1", "--on", "2031-02-30"], "not a day of the calendar"),
        (["cancel", "ART/1", "--on", f"{THU}..{TUE}"], "ends before it starts"),
        (["cancel", "ART/1", "--on", "2013-09-10"], "Is the year right?"),
        (["move", "ART/1", "--on", TUE], "Say where"),
        (["move", "ART/1", "--to", TUE], "--to needs --on"),
        (["move", "ART/1", "--on", TUE, "--to", ""], "Write it like"),
        (["move", "ART/1", "--on", f"{TUE}..{THU}", "--to", WED], "--to moves one date"),
        (["move", "ART/1", "--on", TUE, "--time", "MWF 9:00"], "Give one day"),
    ],
)
def test_bad_input_is_explained(office, arguments, advice):
    assert advice in office.refused(*arguments)


def test_changes_survive_a_reload_a_repair_a_move_and_a_pin(office):
    office("cancel", "ART/1", "--on", TUE)
    office("move", "BIO/1", "--on", TUE, "--room", "A/3")
    expected = ["BIO 09:00-10:00 A/3", LAW]
    office.load(CLASSES + "MUS,1,F,09:00,10:00,A,1,Cy,20\n")
    assert office.on(TUE) == expected
    office("solve", "--from", 1, "--moves", 2000, "--workers", 1)
    assert office.on(TUE) == expected
    office("move", "MUS/1", "--room", "A/2")
    office("pin", "MUS/1", "--room", "A/3")
    assert office.on(TUE) == expected


def test_a_rollback_drops_them(office):
    office.publish()
    office("cancel", "ART/1", "--on", TUE)
    office.publish()
    office.publish("--version", 1)
    office("solve", "--from", 1, "--moves", 2000, "--workers", 1)
    assert office.on(TUE) == USUAL


def test_ttdb_says_when_the_weekly_meeting_moves_from_under_a_change(office):
    office("move", "BIO/1", "--on", TUE, "--room", "A/3")
    later = office.load(CLASSES.replace("09:00,10:00,A,2", "14:00,15:00,A,2")).err
    assert f"BIO/1 now meets TR 14:00-15:00 in A/2, and keeps its change of {TUE}" in later
    assert office.on(TUE)[1] == "BIO 14:00-15:00 A/3"
    assert f"loses its change of {TUE}" in office.load(CLASSES.replace("BIO,1,TR", "BIO,1,MW")).err
    assert (office.on(TUE), office("dates", "--json").json["dates"]) == ([ART, LAW], [])
    office("cancel", "LAW/1", "--on", THU)
    assert "keeps its change" in office.load().err
    assert office.on(TUE)[1] == "BIO 09:00-10:00 A/3"


def test_a_weekly_move_cannot_land_on_a_moved_date_unless_it_is_its_own(office):
    office("move", "ART/1", "--on", TUE, "--room", "A/3")
    assert "a moved date of ART/1 has A/3" in office.refused("move", "BIO/1", "--room", "A/3")
    office("move", "ART/1", "--room", "A/3")


def test_a_class_that_the_source_puts_on_a_moved_date_stays_and_the_clash_is_named(office):
    office("move", "ART/1", "--on", TUE, "--room", "A/3")
    assert "has a conflict: BIO/1 has A/3" in office.load(CLASSES.replace("A,2,Bo", "A,3,Bo")).err
    office.repair()
    assert "BIO TR 09:00 A/3" in office.weekly()
    assert len(office.findings("date_clash")) == 1


def test_a_repair_evicts_no_class_for_a_date_that_was_forced_or_given_up(office):
    office("move", "ART/1", "--on", TUE, "--room", "A/2", "--force")
    office("cancel", "LAW/1", "--on", THU)
    office("book", "A/1", "--on", THU, "--time", "11:00-12:00", "--title", "Talk")
    weekly = office.weekly()
    office.repair()
    assert office.weekly() == weekly
    assert (len(office.findings("forced_date")), office("check", "--json").json["problems"]) == (1, [])
    assert "booking ttdb-1 (Talk) has A/1" in office.refused("restore", "LAW/1")


def test_a_date_in_a_room_that_is_gone_goes_back(office):
    office("move", "ART/1", "--on", TUE, "--room", "A/3")
    assert "no longer a room A/3" in office.load(rooms=ROOMS.replace("A,3,40,piano\n", "")).err
    assert office.on(TUE) == USUAL


@pytest.mark.parametrize("lead", ["ttdb", "source"])
def test_the_nightly_job_publishes_them_under_either_lead(office, lead):
    Path("ttdb.toml").write_text(
        "[solve]\nmoves = 2000\nworkers = 1\n[[nightly.terms]]\n"
        f'term = "T"\nsources = ["T"]\nlead = "{lead}"\npublish = "always"\nout = "site"\n'
    )
    office("nightly")
    office("cancel", "LAW/1", "--on", TUE)
    office("close", "A/2", "--on", TUE)
    Path("T/classes.csv").write_text(Path("T/classes.csv").read_text() + "MUS,1,F,09:00,10:00,A,1,Cy,20\n")
    office("nightly")
    assert office.on(TUE, "is_published") == [ART, "BIO 09:00-10:00 A/3"]
