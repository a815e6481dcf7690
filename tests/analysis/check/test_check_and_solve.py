"""A registrar's awkward cases, from files to a schedule."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.analysis.check.commands import TERM, load, places, problems, solve, store
from tests.analysis.check.faults import FAULTS, TIMES, sound_term
from tests.builders import add_class

pytestmark = pytest.mark.slow

HEADINGS = "course,section,limit,professors,days,start,end,building,room"


@pytest.mark.parametrize("name", FAULTS)
def test_solve_places_the_rest_and_names_what_it_left(ttdb, name):
    fault = FAULTS[name]
    store(term := fault.term())
    assert [kind for kind, _ in problems(ttdb)] == [fault.kind]
    outcome = solve(ttdb)
    left = set(map(str, term.meetings)) - places().keys()
    assert (outcome.status, len(left)) == (3 if fault.unplaced or fault.tolerated else 0, fault.unplaced)
    assert ("Tolerated" in outcome.out) == bool(fault.tolerated)
    assert "FINE/1" not in left
    assert all(f"\n  {key}: " in outcome.out for key in left)
    assert "not placed yet" not in outcome.out


def test_one_fault_does_not_hide_another(ttdb):
    term = sound_term()
    for name in ("too_large", "departments_in_a_loop"):
        FAULTS[name].add(term)
    add_class(term, "B/1", TIMES, pin="time")
    store(term)
    assert [kind for kind, _ in problems(ttdb)] == ["no_room", "empty_pin", "department_loop"]


def test_a_long_list_is_cut_short_unless_all_is_asked_for(ttdb):
    term = sound_term()
    for number in range(25):
        add_class(term, f"[bold]BIG/{number}", TIMES, limit=99)
    store(term)
    status, out, _ = ttdb("check", "--term", "T1")
    assert (status, out.splitlines()[0], out.count("[bold]BIG/")) == (3, "T1: 25 problems.", 10)
    assert "and 15 more, which --all lists\n  Lower the class's limit" in out
    assert ttdb("check", "--term", "T1", "--all").out.count("[bold]BIG/") == len(problems(ttdb)) == 25


def test_a_sound_term_passes_without_the_engine_being_imported(ttdb):
    store(sound_term())
    code = "import sys, ttdb.cli; print(ttdb.cli.run(['check', '--term', 'T1']), 'numba' in sys.modules)"
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    ran = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert ran.stdout == "T1: no problems found.\n0 False\n"


def test_an_unknown_term_is_refused_with_a_suggestion(ttdb):
    store(sound_term())
    status, _, err = ttdb("check", "--term", "t1")
    assert (status, "Did you mean 'T1'?" in err) == (2, True)


def test_simultaneous_sections_taught_by_staff_stay_where_they_are(ttdb):
    Path("ttdb.toml").write_text("[solve]\nexempt_existing_clashes = false")
    load(ttdb, classes=f"{HEADINGS}\nA,1,20,Staff,MW,9:00,9:50,H,1\nB,1,20,Staff,MW,9:00,9:50,H,2")
    assert problems(ttdb) == []
    assert solve(ttdb).status == 0
    assert places() == {"A/1": "MW 09:00-09:50 in H/1", "B/1": "MW 09:00-09:50 in H/2"}


def test_cross_listed_sections_of_20_and_20_need_more_than_a_room_of_30(ttdb):
    classes = "course,section,limit,cross_list,pattern\nA,1,20,X,3x50\nB,1,20,X,3x50\nC,1,20,,3x50"
    load(ttdb, classes=classes, rooms="building,room,capacity\nH,1,30")
    reason = "no room suits it. The nearest miss: H/1 seats 30, and it needs 40"
    assert problems(ttdb) == [("no_room", f"A/1 + B/1: {reason}.")]
    outcome = solve(ttdb, "--json")
    assert outcome.status == 3
    assert [(left["course"], left["reason"]) for left in outcome.json["unplaced"]] == [
        ("A", reason),
        ("B", reason),
    ]

    load(ttdb, rooms="building,room,capacity\nH,1,30\nH,2,40")
    assert (problems(ttdb), solve(ttdb).status) == ([], 0)
    assert places()["A/1"] == places()["B/1"]
    assert places()["A/1"].endswith("in H/2")


@pytest.mark.parametrize(("file_format", "out"), [("term", "out"), ("csv", "out"), ("xlsx", "out.xlsx")])
def test_a_section_in_two_rooms_survives_solving_export_and_reload(ttdb, file_format, out):
    load(ttdb, term=TERM, classes=f"{HEADINGS}\nA,1,20,P,MW,9:00,9:50,H,1\nA,1,20,P,F,14:00,15:50,K,2")
    expected = {"A/1": "MW 09:00-09:50 in H/1", "A/1 meeting 2": "F 14:00-15:50 in K/2"}
    assert (solve(ttdb).status, places()) == (0, expected)
    assert ttdb("export", "--term", "T1", "--format", file_format, "--out", out).status == 0
    assert ttdb("load", out, "--term", "T2").status == 0
    assert (solve(ttdb, code="T2").status, places("T2")) == (0, expected)


def test_of_two_halves_and_a_whole_term_in_one_room_all_stay(ttdb):
    classes = f"""{HEADINGS},start_date,end_date
EARLY,1,20,,MW,9:00,9:50,H,1,2030-09-02,2030-10-18
LATE,1,20,,MW,9:00,9:50,H,1,2030-10-21,2030-12-06
WHOLE,1,20,,MW,9:00,9:50,H,1,2030-09-02,2030-12-06"""
    load(ttdb, term=TERM, classes=classes)
    assert {kind for kind, _ in problems(ttdb)} == {"double_booking", "room_shortage"}
    assert all("WHOLE/1" in message for _, message in problems(ttdb))
    assert solve(ttdb).status == 3
    assert places() == dict.fromkeys(["EARLY/1", "LATE/1", "WHOLE/1"], "MW 09:00-09:50 in H/1")


def test_of_seven_classes_with_one_professor_and_six_times_six_are_placed(ttdb):
    load(
        ttdb,
        rooms="building,room,capacity\nH,1,30\nH,2,30",
        patterns="pattern,days,start,end\n" + "\n".join(f"six,MWF,{h}:00,{h}:50" for h in range(8, 14)),
        classes="course,section,professors,pattern\n" + "\n".join(f"C{n},1,Ada,six" for n in range(7)),
    )
    ((_, message),) = problems(ttdb)
    assert message.startswith("Ada has 7 meetings, and free times for at most 6")
    outcome = solve(ttdb, "--json")
    (left,) = outcome.json["unplaced"]
    assert (outcome.status, outcome.json["placed"], outcome.json["hard"]) == (3, 6, 0)
    assert "Ada teaches both" in left["reason"]


def test_rooms_027_and_27_are_two_rooms(ttdb):
    load(ttdb, classes=f"{HEADINGS}\nA,1,20,,MW,9:00,9:50,H,027\nB,1,20,,MW,9:00,9:50,H,27")
    assert (problems(ttdb), solve(ttdb).status) == ([], 0)
    assert places() == {"A/1": "MW 09:00-09:50 in H/027", "B/1": "MW 09:00-09:50 in H/27"}


def test_rooms_only_leaves_a_class_out_rather_than_change_its_time(ttdb):
    classes = "course,section,pattern,days,start,end\n" + "\n".join(
        f"{c},1,3x50,MWF,9:10,10:00" for c in "ABC"
    )
    load(ttdb, classes=classes, rooms="building,room,capacity\nH,1,30\nH,2,30")
    assert (problems(ttdb), [kind for kind, _ in problems(ttdb, "--rooms-only")]) == ([], ["room_shortage"])
    assert solve(ttdb, "--rooms-only").status == 3
    assert sorted(places().values()) == ["MWF 09:10-10:00 in H/1", "MWF 09:10-10:00 in H/2"]
    assert (solve(ttdb).status, len(places())) == (0, 3)


def test_a_professor_of_record_is_neither_left_out_nor_scattered_this_year_or_next(ttdb):
    rows = [f"A,{number},20,Ada,MWF,9:00,9:50,H,{number},one" for number in range(3)]
    patterns = "pattern,days,start,end\none,MWF,9:00,9:50\none,MWF,10:00,10:50"
    load(ttdb, term=TERM, patterns=patterns, classes="\n".join([f"{HEADINGS},pattern", *rows]))
    assert ttdb("rollover", "T1", "T2").status == 0
    for code in ("T1", "T2"):
        report = ttdb("check", "--term", code, "--json").json
        assert (report["problems"], [note["kind"] for note in report["notes"]]) == (
            [],
            ["exempt_professor"] * 3,
        )
        assert (solve(ttdb, code=code).status, places(code)) == (0, places("T1", 1))

    classes = "course,section,professors,pattern\n" + "\n".join(f"A,{n},Ada,one" for n in range(3))
    rooms = "building,room,capacity\n" + "\n".join(f"H,{n},20" for n in range(3))
    load(ttdb, "T3", patterns=patterns, classes=classes, rooms=rooms)
    assert [kind for kind, _ in problems(ttdb, code="T3")] == ["professor_shortage"]
    assert problems(ttdb, "--template", "T1", code="T3") == []
