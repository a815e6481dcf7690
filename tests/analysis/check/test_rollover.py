from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from tests.analysis.check.commands import load, places, problems, read, solve, store
from tests.builders import add_class, add_room, add_student, at, new_term, placement, room_key
from ttdb.db import open_database
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.rules import Preference, Rule
from ttdb.model.schedule import Provenance, Schedule
from ttdb.model.term import Competition, Department, Pin
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score

pytestmark = pytest.mark.slow

NINE, TEN, ELEVEN = TIMES = ["MW 09:00-09:50", "MW 10:00-10:50", "MW 11:00-11:50"]
CLASSES = "course,section,days,start,end,building,room,pattern"
A, B = MeetingKey("A", "1"), MeetingKey("B", "1")


@pytest.fixture
def old(ttdb):
    """A has a pattern and B has none. Both were loaded at nine."""
    term = new_term("OLD", name="Fall 2030", holidays={date(2030, 11, 28): "Thanksgiving"})
    rooms = [add_room(term, f"H/{number}") for number in (1, 2, 3)]
    add_class(term, "A/1", TIMES, professors=("P",), time=at(NINE), room=rooms[0])
    add_class(term, "B/1", time=at(NINE), room=rooms[1])
    store(term)
    return term


def add_version(term, *placed, enrollments=None, published=False):
    schedule = Schedule(dict(zip(term.meetings, placed, strict=False)), enrollments or {})
    with open_database("ttdb.sqlite") as db:
        db.write_term(term)
        info = db.write_version(term, schedule, score(Instance(term), schedule), Provenance("solved"))
        if published:
            db.record_publication(term.code, info.number, "site", datetime.now(UTC))


def roll(ttdb, *options):
    outcome = ttdb("rollover", "OLD", "NEW", *options)
    assert outcome.status == 0, outcome.err
    return read("NEW")


def test_the_campus_and_its_rules_carry_over_and_the_old_term_is_untouched(ttdb, old):
    old.departments["D"] = Department("Drama", home_building="H")
    old.preferences.append(Preference("professor", "P", "avoid", at("F 08:00-18:00")))
    old.rules.append(Rule("SameDays", (SectionKey("A", "1"), SectionKey("B", "1"))))
    store(old)
    report = ttdb("rollover", "OLD", "NEW", "--json").json
    new = read("NEW")
    tables = "rooms buildings departments professors patterns courses sections meetings preferences rules"
    assert all(getattr(new, table) == getattr(old, table) for table in tables.split())
    assert (new.template, new.name, read("OLD")) == ("OLD", "", old)
    assert (report["start_date"], report["meetings"], report["template_version"]) == ("2031-09-01", 2, None)


@pytest.mark.parametrize(
    ("options", "first", "last", "half", "holidays"),
    [
        ((), "2031-09-01", "2031-12-05", "2031-10-17", ["2031-11-27"]),
        (("--start", "2031-08-27"), "2031-08-27", "2031-11-28", "2031-10-10", ["2031-11-20"]),
        (("--start", "2031-01-12"), "2031-01-12", "2031-04-18", "2031-02-28", []),
    ],
)
def test_dates_move_by_whole_weeks(ttdb, old, options, first, last, half, holidays):
    old.meetings[A] = replace(old.meetings[A], start_date=old.start_date, end_date=date(2030, 10, 18))
    store(old)
    outcome = ttdb("rollover", "OLD", "NEW", *options)
    new = read("NEW")
    days = [new.start_date, new.end_date, *new.span(new.meetings[A]), *new.holidays]
    assert list(map(str, days)) == [first, last, first, half, *holidays]
    assert ("Thanksgiving" if holidays else "another season") in outcome.err


def test_the_dates_of_an_export_take_the_place_of_shifted_ones(ttdb, old):
    roll(ttdb)
    rows = "".join(f"\n{course},1,MW,9:00,9:50,2031-08-25,2031-12-12" for course in "AB")
    load(ttdb, "NEW", classes=f"course,section,days,start,end,start_date,end_date{rows}")
    assert (read("NEW").start_date, read("NEW").end_date) == (date(2031, 8, 25), date(2031, 12, 12))


@pytest.mark.parametrize("options", [(), ("--rooms-only",)])
@pytest.mark.parametrize(("published", "version"), [(True, 1), (False, 2)])
def test_the_new_term_starts_from_the_published_or_else_the_latest_version(
    ttdb, old, published, version, options
):
    add_version(old, placement(TEN, "H/3"), placement(ELEVEN, "H/3"), published=published)
    add_version(old, placement(ELEVEN, "H/2"), placement(TEN, "H/1"))
    assert f"version {version}" in ttdb("rollover", "OLD", "NEW").out
    assert (solve(ttdb, *options, code="NEW").status, places("NEW")) == (0, places("OLD", version))


def test_the_files_pins_carry_over_and_those_made_in_ttdb_do_not(ttdb, old):
    old.meetings[A] = replace(old.meetings[A], pin="both")
    arranged = add_class(old, "C/1")
    old.pins = {A: Pin(None, room_key("H/3")), arranged: Pin(at(TEN), None)}
    add_version(old, placement(NINE, "H/3"), placement(NINE, "H/2"), placement(TEN, "H/2"))
    new = roll(ttdb)
    assert (new.pins, new.meetings[A]) == ({}, replace(old.meetings[A], room=room_key("H/3")))
    assert (solve(ttdb, code="NEW").status, places("NEW")) == (0, places("OLD"))


def test_a_meeting_that_has_changed_its_length_since_the_version_keeps_the_new_one(ttdb, old):
    add_version(old, placement(NINE, "H/1"), placement(TEN, "H/2"))
    old.meetings[B] = replace(old.meetings[B], time=at("TR 09:00-10:15"))
    store(old)
    assert roll(ttdb).meetings[B].time == at("TR 09:00-10:15")


def test_an_unplaced_meeting_stays_schedulable_and_is_not_let_clash_with_what_took_its_time(ttdb, old):
    del old.meetings[A], old.meetings[B]
    add_class(old, "A/1", professors=("P",), time=at(TEN))
    add_class(old, "B/1", professors=("P",), time=at(NINE))
    add_version(old, placement(NINE, "H/1"))
    instance = Instance(roll(ttdb))
    assert instance.exempt == []
    assert list(instance.domains.legal_times(instance.event_of[B])) == [at(NINE)]


@pytest.mark.parametrize("is_registered", [True, False])
def test_enrollments_become_demand_that_tells_of_nobody(ttdb, old, is_registered):
    add_student(old, "id-1", "B", name="Zoe", major="Art", level=2, groups=frozenset({"crew"}))
    add_student(old, "id-2", "AB", "required", name="Yan")
    add_student(old, "id-3", "A", name="Got no seat")
    seats = {key: ("1",) for key in old.requests if key.student != "id-3"}
    old.enrollments = seats if is_registered else {}
    add_version(
        old, placement(TEN, "H/1"), placement(NINE, "H/2"), enrollments={} if is_registered else seats
    )
    new = roll(ttdb)
    first, second = "anonymous-000001", "anonymous-000002"
    assert new.requests.keys() == {RequestKey(first, "A"), RequestKey(first, "B"), RequestKey(second, "B")}
    assert all(student.anonymous for student in new.students.values())
    assert not any(word in repr(new) for word in ("id-", "Zoe", "Yan", "Art", "crew"))
    assert solve(ttdb, "--json", code="NEW").json["requests_met"] == 3


@pytest.mark.parametrize(
    "tables",
    [
        {"requests": "student,course\nreal,A"},
        {"requests": "student,course\nreal,A", "students": "student,name\nreal,Rea"},
        {"enrollments": "student,course,section\nreal,A,1"},
        {"enrollments": "student,course,section\nreal,A,1", "students": "student,name\nreal,Rea"},
    ],
)
def test_anonymous_demand_gives_way_to_real_students(ttdb, old, tables):
    for number in range(15):
        add_student(old, f"id-{number}", "AB")
    old.enrollments = dict.fromkeys(old.requests, ("1",))
    store(old)
    assert len(roll(ttdb).requests) == 30
    load(ttdb, "NEW", **tables)
    assert list(read("NEW").students) == ["real"]
    assert (problems(ttdb, code="NEW"), solve(ttdb, "--json", code="NEW").json["requests"]) == ([], 1)


def test_the_new_term_can_be_exported_edited_and_loaded_back(ttdb, old):
    add_student(old, "S", "A")
    add_version(
        old, placement(TEN, "H/3"), placement(ELEVEN, "H/3"), enrollments={RequestKey("S", "A"): ("1",)}
    )
    roll(ttdb)
    assert ttdb("export", "--term", "NEW", "--format", "term", "--out", "new").status == 0
    assert "Nothing has changed" in ttdb("load", "new").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("OLD", "OLD"), "There is a term OLD already"),
        (("OLD", "ITC"), "There is a term ITC already"),
        (("OLF", "NEW"), "Did you mean 'OLD'?"),
        (("ITC", "NEW"), "ITC 2019 problem"),
        (("OLD", " "), "cannot be a term's code"),
        (("OLD", "NEW", "--start", "2031-02-30"), "--start"),
        (("OLD", "NEW", "--start", "9999-12-31"), "Check the year"),
    ],
)
def test_a_wrong_request_is_refused_and_changes_nothing(ttdb, old, arguments, message):
    store(other := new_term("ITC", competition=Competition(1, 1, 1, 1)))
    status, _, err = ttdb("rollover", *arguments)
    assert (status, message in err) == (2, True)
    with open_database("ttdb.sqlite") as db:
        assert {code: db.read_term(code) for code in db.term_codes()} == {"OLD": old, "ITC": other}


def test_a_term_that_another_job_is_making_is_not_rolled_into(ttdb, old):
    with open_database("ttdb.sqlite") as db, db.lock_term("NEW", "load"):
        assert ttdb("rollover", "OLD", "NEW").status == 4


def test_anonymous_requests_beside_real_ones_outlast_a_load_of_enrollments(ttdb, old):
    students = "student,anonymous\nreal,no\nexpected,yes"
    load(ttdb, "OLD", students=students, requests="student,course\nreal,A\nexpected,A")
    load(ttdb, "OLD", enrollments="student,course,section\nreal,A,1")
    assert len(read("OLD").requests) == 2


@pytest.mark.parametrize(
    ("tables", "imported"),
    [
        ({"holidays": "date,name\n2031-10-13,Recess"}, False),
        ({"classes": CLASSES + "\nA,1,,,,,,2x50\nB,1,MW,9:00,9:50,H,3,"}, False),
        ({"classes": CLASSES + "\nA,1,MW,9:00,9:50,H,1,\nB,1,MW,9:00,9:50,H,3,"}, True),
    ],
)
def test_the_few_places_that_a_new_term_keeps_are_no_imported_version(ttdb, old, tables, imported):
    old.meetings[B] = replace(old.meetings[B], pin="both")
    add_version(old, placement(TEN, "H/3"), placement(NINE, "H/2"))
    roll(ttdb)
    assert ("the schedule as loaded" in load(ttdb, "NEW", **tables).out) == imported
