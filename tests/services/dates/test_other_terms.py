"""Terms that overlap share rooms and professors."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from tests.builders import new_term
from tests.services.dates.office import CLASSES, TUE, Office
from ttdb.services.surroundings import has_real_dates

pytestmark = pytest.mark.slow

TORTS = "TORTS,1,T,09:00,10:00,A,2,Cy,20\n"
LATER = "2031-09-29,2031-11-28"


@pytest.fixture
def law(office):
    return Office(office.command, "LAW")


def test_check_names_clashes_of_rooms_and_professors_once_the_other_is_published(office, law):
    law.load(TORTS + "TAX,1,R,11:30,12:30,A,3,Ada,20\n", LATER)
    assert office.findings("term_clash") == []
    law.publish()
    assert office.findings("term_clash") == [
        "BIO/1 is at 09:00-10:00 in A/2, but TORTS/1 of LAW has A/2 at 09:00-10:00 "
        "on 2031-09-30, 2031-10-07.",
        "LAW/1 is at 11:00-12:00 in A/1, but Ada has TAX/1 of LAW at 11:30-12:30 on 2031-10-02, 2031-10-09.",
    ]


def test_a_solve_a_move_and_a_booking_keep_clear_of_the_other(office, law):
    law.load(TORTS, LATER)
    law.publish()
    office.repair()
    assert ("BIO TR 09:00 A/3" in office.weekly(), office.findings("term_clash")) == (True, [])
    assert "TORTS/1 of LAW" in office.refused("move", "BIO/1", "--room", "A/2")
    assert "TORTS/1 of LAW" in office.refused("move", "BIO/1", "--room", "A/2", "--on", "2031-09-30")
    office("move", "BIO/1", "--room", "A/2", "--on", TUE)
    after_term = "--on", "2031-11-04", "--time", "9:00-10:00", "--title", "Talk"
    assert "TORTS/1 of LAW" in office.refused("book", "A/2", *after_term)
    law("book", "A/1", *after_term)
    assert "booking ttdb-1 of LAW" in office.refused("book", "A/1", *after_term)


def test_a_room_that_the_other_closes_is_closed(office, law):
    law.load("TAX,1,F,09:00,10:00,A,3,Cy,20\n", LATER)
    law("close", "A/2", "--on", "2031-09-30")
    office.repair()
    assert ("BIO 09:00-10:00 A/3" in office.on("2031-09-30"), "BIO TR 09:00 A/2" in office.weekly()) == (
        True,
        True,
    )


@pytest.mark.parametrize(
    "other",
    [
        {"classes": TORTS, "dates": "2031-10-11,2031-12-12"},
        {"classes": TORTS, "term": "term,start_date,end_date,template\nLAW,2031-09-01,2031-10-10,T\n"},
        {
            "classes": CLASSES
            + TORTS.replace("A,2", "A,3").replace("Cy", "Ada").replace("09:00,10:00", "10:00,10:50")
        },
        {"classes": CLASSES.splitlines(keepends=True)[1], "dates": LATER},
    ],
    ids=["later", "made from it", "its files under another code", "one class in both"],
)
def test_what_is_no_overlap(office, law, other):
    law.load(**other)
    law.publish()
    office.publish()
    assert office.findings("term_clash") == law.findings("term_clash") == []


def test_a_copy_is_no_overlap_however_it_changes(office, law):
    office.publish()
    office.command("term", "copy", "T", "LAW")
    law.load(TORTS)
    assert law.findings("term_clash") == []


def test_guessed_dates_are_no_overlap(ttdb):
    guessed, real = Office(ttdb, "2031FA"), Office(ttdb, "REAL")
    guessed.load(term="")
    real.load(TORTS)
    real.publish()
    assert len(guessed.on(TUE)) == 3
    assert guessed.findings("term_clash") == []


def test_two_sessions_may_each_have_a_section_of_one_name(office, law):
    law.load("BIO,1,T,09:30,10:30,A,2,Cy,20\n", LATER)
    law.publish()
    assert len(office.findings("term_clash")) == 1


def test_terms_overlap_by_their_classes_dates_alone(ttdb):
    header = "Course,Section,Days,Times,Room,Instructor,Start Date,End Date\n"
    fall, law = Office(ttdb, "FALL"), Office(ttdb, "LAW")
    for office, row in (
        (fall, "BIO 1,1,T,9:00-10:00,ELM 2,Bo Gray,2031-09-01,2031-10-10"),
        (law, "TAX 1,1,T,9:30-10:30,ELM 2,Cy Tan,2031-09-29,2031-11-28"),
    ):
        Path("export.csv").write_text(header + row)
        office("load", "export.csv")
    fall.publish()
    (clash,) = law.findings("term_clash")
    assert clash.endswith("BIO 1/1 of FALL has ELM/2 at 09:00-10:00 on 2031-09-30, 2031-10-07.")
    assert "guess" not in fall("book", "ELM/2", "--on", TUE, "--time", "18:00-19:00", "--title", "Talk").err


def test_a_guess_that_the_first_release_stored_is_still_a_guess():
    guess = new_term(start_date=date(2031, 8, 25), end_date=date(2031, 12, 7), dates_inferred=True)
    assert not has_real_dates(guess)
    assert has_real_dates(replace(guess, end_date=date(2031, 12, 5)))
    assert has_real_dates(replace(guess, dates_inferred=False))


def test_parts_count_if_only_the_other_term_lists_them(office, law):
    law.load(
        "TAX,1,T,11:00,12:00,A,3,Cy,20\n", LATER, rooms="building,room,capacity,part_of\nA,3,40,\nA,1,30,3\n"
    )
    law.publish()
    (clash,) = office.findings("term_clash")
    assert clash.startswith("LAW/1 is at 11:00-12:00 in A/1, but TAX/1 of LAW")


def test_a_term_of_rows_of_dates_is_not_a_guess(ttdb):
    rows = (f"BIO 1,1,2031-09-{day:02},9:00-10:00,ELM 2\n" for day in (2, 9, 23))
    Path("export.csv").write_text("Course,Section,Date,Times,Room\n" + "".join(rows))
    office = Office(ttdb)
    office("load", "export.csv")
    assert office.on(TUE) and "guess" not in office.publish().err
