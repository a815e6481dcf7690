"""Explaining, moving, repairing and publishing an exam timetable."""

from pathlib import Path

import icalendar
import pytest

from tests.services.exams.exam_office import MON, TABLES, TUE
from ttdb.db import Database, UnavailableError, open_database
from ttdb.services.exams.editing import OpenExams
from ttdb.settings import ExamWeights

pytestmark = pytest.mark.slow

PINS = f"rule,exams,date,start\npin,ART,{MON},09:00\npin,BIO,{MON},14:00\npin,LAW,{TUE},09:00"


@pytest.fixture
def solved(office):
    """ART and BIO are on Monday, and both of LAW on Tuesday morning. No rule holds them there."""
    office.start(exam_rules=PINS)
    office.solve()
    office.add(exam_rules="rule,exams")
    return office


def test_what_a_period_would_do_is_what_a_move_does(office):
    office.start(exams="exam,classes,minutes\nLaw,LAW,150\nArt,ART,60\nBio,BIO/1,90\nEco,ECO,60")
    office.solve()
    with open_database("ttdb.sqlite") as db:
        opened = OpenExams(db, "T", ExamWeights())
    before, tried = opened.timetable(), set()
    for code, home in before.places.items():
        for period in opened.finals.periods:
            for rooms in ([], *([room] for room in opened.finals.rooms)):
                choice = opened.evaluate(code, period, rooms)
                opened.apply(code, choice.place)
                after = opened.timetable().info
                assert (after.cost - before.info.cost, bool(after.hard)) == (
                    choice.cost_change,
                    bool(choice.blocked_by),
                )
                tried |= choice.breakdown_change.keys()
                opened.apply(code, home)
    assert tried >= {"student_clash", "mixed_lengths", "room_distance", "split_exam", "two_in_a_row"}


def test_explain_move_and_diff(solved):
    periods = solved("exams", "explain", "art", "--json").json["periods"]
    assert [each["is_present"] for each in periods] == [True, False, False, False]
    assert periods[1]["clashes"] == [{"exam": "BIO/1", "students": 2}]
    assert "clashes with BIO/1" in solved("exams", "explain", "ART/1").out
    assert "LAW/1, LAW/2" in solved.refused("exams", "explain", "LAW")

    assert "7 seats are needed" in solved.refused(
        "exams", "move", "ART", "--period", f"{TUE} 9am", "--room", "A/1"
    )
    assert f"'{TUE} 14:00'" in solved.refused("exams", "move", "ART", "--period", TUE)
    moved = solved("exams", "move", "ART", "--period", f"{TUE} 2pm", "--json").json
    assert moved["move"]["cost_change"] == periods[3]["cost_change"]
    diff = solved("exams", "diff", 1, "--json").json
    assert [(each["exam"], each["change"]) for each in diff["changes"]] == [("ART/1", "time")]
    assert (diff["students"], diff["professors"]) == (3, 1)
    assert solved(
        "exams", "move", "ART", "--period", f"{TUE} 09:00", "--room", "A/1", "--force", "--json", status=3
    ).json["hard"]


def test_a_repair_after_late_registrations_moves_only_what_must(solved):
    periods, rooms = solved.periods(), solved.rooms()
    assert "No problem" in solved("exams", "check").out
    solved.add("--add", enrollments="student,course,section\n" + "\n".join(f"N{n},LAW,1" for n in range(3)))
    found = solved("exams", "check", "--json", status=3).json["outdated"]
    assert found == ["Exams whose students have changed: LAW/1", "LAW/1: it has 6 seats for 7 students"]
    solved.solve("--from", 1)
    assert solved.periods() == periods and sum(solved.rooms()["LAW/1"].values()) == 7
    assert solved.rooms() | {"LAW/1": None} == rooms | {"LAW/1": None}
    solved("exams", "check")


def events(path):
    calendar = icalendar.Calendar.from_ical(Path(path).read_bytes())
    found = (each for each in calendar.walk("VEVENT") if "Final exam" in each["summary"])
    return {each["summary"].split()[2]: (f"{each.start:%F %R}", each["location"]) for each in found}


def own_calendar(student):
    links = (line.split(",") for line in Path("site/office/T/links.csv").read_text("utf-8-sig").splitlines())
    return Path("site", next(row[3] for row in links if row[0] == student))


def test_publishing_shows_exams_marks_moves_and_rolls_back(solved):
    assert solved.publish("--json").json["exam_version"] == 1
    first = {"ART/1": (f"{MON} 09:00", "A 1"), "LAW/1": (f"{TUE} 09:00", "A 1")}
    assert events("site/public/T/rooms/A_1.ics") == first
    assert events(own_calendar("S3")) == {"ART/1": first["ART/1"]}
    assert [*map(events, Path("site/public/T/professors").glob("Ada*.ics"))] == [{"ART/1": first["ART/1"]}]
    assert not any(b"S3" in file.read_bytes() for file in Path("site/public").rglob("*.*") if file.is_file())

    solved("exams", "move", "ART", "--period", f"{TUE} 14:00")
    assert (solved.on(MON, "is_published"), solved.on(MON)) == (
        ["ART 09:00-12:00 A/1", "BIO 14:00-16:00 A/2"],
        ["BIO 14:00-16:00 A/2"],
    )
    assert solved.publish("--version", 1, "--json").json["exam_version"] == 1
    solved.publish()
    assert "<mark>Moved</mark> Was Mon" in own_calendar("S3").with_suffix(".html").read_text("utf-8")
    assert Path("site/office/T/links.csv").read_text("utf-8-sig").count(",yes") == 3
    solved.publish("--exams", 1)
    assert events("site/public/T/rooms/A_1.ics") == first
    solved.publish("--exams", 0)
    assert events("site/public/T/rooms/A_1.ics") == {} and not Path("site/public/T/exams.html").exists()


def test_a_student_sees_only_their_own_room_of_a_split_exam(office):
    office.start(exams="exam,classes,seating\n<b>Law,LAW,spaced")
    office.solve()
    office.publish()
    assert [events(own_calendar(who))["<b>Law"][1] for who in ("S1", "S9")] == ["A 1", "A 3"]
    assert "&lt;b&gt;Law" in Path("site/public/T/exams.html").read_text("utf-8")


def test_exams_that_no_longer_fit_hold_up_no_publication_of_the_classes(solved):
    solved.add(exam_periods=TABLES["exam_periods"].replace(f"{MON},09:00", f"{MON},08:00"))
    published = solved.publish("--json").json
    assert published["exam_version"] is None and "ART/1" in published["warnings"][0]
    assert "--from 1" in solved.refused("publish", "--out", "site", "--exams", 1)


def test_a_publication_that_was_cut_short_is_recorded_with_its_exams(solved, monkeypatch):
    def away(*_):
        raise UnavailableError("The database is away.")

    with monkeypatch.context() as patch:
        patch.setattr(Database, "record_publication", away)
        assert solved.command("publish", "--term", "T", "--out", "site").status
    assert solved("exams", "versions", "--json").json["versions"][0]["is_published"]


def test_another_terms_published_exams_take_its_rooms(solved):
    solved.publish()
    other = type(solved)(solved.command, "U")
    other.load(
        "MED,1,M,09:00,10:00,A,1,Eve,5\n", "2031-10-06,2031-10-17", rooms="building,room,capacity\nA,1,6\n"
    )
    assert "the exam ART/1 of T" in other.findings("term_clash")[0]
