import signal
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.builders import add_class, add_room, add_student, at, new_term, placement, room_key
from ttdb import engine
from ttdb.cli.progress import status_line
from ttdb.db import open_database
from ttdb.model.schedule import Provenance, Schedule
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score

TIMES = ["MW 09:00-09:50", "MW 10:00-10:50", "MW 11:00-11:50"]
SOLVE = "solve", "--term", "NEW", "--moves", 2000, "--workers", 1


def college(code):
    term = new_term(code)
    add_room(term, "H/1")
    add_room(term, "H/2")
    for course in "AB":
        add_class(term, f"{course}/1", TIMES, professors=(f"P{course}",))
    add_student(term, "S1", "AB")
    return term


def store(term, *places):
    """With places, one for each meeting, they are stored as a version too."""
    with open_database("ttdb.sqlite") as db:
        db.write_term(term)
        if places:
            schedule = Schedule(dict(zip(term.meetings, places, strict=True)))
            db.write_version(term, schedule, score(Instance(term), schedule), Provenance("imported"))


def latest():
    with open_database("ttdb.sqlite") as db:
        return db.read_version("NEW")


@pytest.fixture
def term(ttdb):
    store(college("OLD"), placement(TIMES[2], "H/2"), placement(TIMES[0], "H/2"))
    store(term := college("NEW"))
    return term


def test_solve_stores_a_version_and_show_says_the_same(ttdb, term):
    solved = ttdb(*SOLVE, "--json", "--template", "OLD")
    assert solved.status == 0
    expected = {"version": 1, "meetings": 2, "placed": 2, "hard": 0, "requests_met": 2, "unplaced": []}
    assert solved.json.items() >= expected.items()
    assert solved.json.keys() >= {"seconds", "first_valid_seconds", "moves"}
    assert solved.json["cost"] == sum(solved.json["breakdown"].values())
    assert ttdb("show", "--term", "NEW", "--json").json == solved.json


def test_the_template_is_kept_and_what_is_given_up_is_explained(ttdb, term):
    term.sections["A", "1"] = replace(term.sections["A", "1"], limit=40)
    add_room(term, "H/3", 40)
    store(term)
    out = ttdb(*SOLVE, "--template", "OLD").out
    assert latest().schedule.placements == {
        ("A", "1", 1): placement(TIMES[2], "H/3"),
        ("B", "1", 1): placement(TIMES[0], "H/2"),
    }
    assert "Kept their time      all 2" in out
    assert "Kept time and room   1 of 2 (50.0%)" in out
    assert "1  it has outgrown the room" in out


def test_a_time_that_is_no_longer_allowed_is_not_held_against_the_schedule(ttdb, term):
    add_class(term, "A/1", TIMES[1:2])
    store(term)
    template = ttdb(*SOLVE, "--template", "OLD", "--json").json["template"]
    assert (template["matched"], template["may_keep_time"], template["kept_time"]) == (2, 1, 1)


def test_what_cannot_be_placed_is_named_and_the_status_is_3(ttdb, term):
    add_class(term, "[red]/1", TIMES, limit=500)
    store(term)
    status, out, _ = ttdb(*SOLVE)
    assert (status, latest().info.placed) == (3, 2)
    assert "[red]/1: no room suits it" in out
    assert "ttdb solve --term NEW --from 1" in out


def test_a_repair_moves_only_what_it_must_and_diff_says_so(ttdb, term):
    store(term, placement(TIMES[0], "H/1"), placement(TIMES[1], "H/2"))
    del term.rooms[room_key("H/2")]
    store(term)
    assert "New room only        1 meeting" in ttdb(*SOLVE, "--from", 1).out

    difference = ttdb("diff", 1, 2, "--term", "NEW", "--json").json
    before = {"days": "MW", "start": "10:00", "end": "10:50", "building": "H", "room": "2"}
    change = {"course": "B", "section": "1", "meeting": 1, "change": "room"}
    assert difference["changes"] == [change | {"before": before, "after": before | {"room": "1"}}]
    assert (difference["professors"], difference["students"]) == (["PB"], ["S1"])
    out = ttdb("diff", 1, 2, "--term", "NEW").out
    assert "B/1    new room  MW 10:00-10:50 in H/2  MW 10:00-10:50 in H/1" in out
    assert "moved_room" in out

    listed = ttdb("versions", "--term", "NEW", "--json").json["versions"]
    assert [(each["origin"], each["parent"]) for each in listed] == [("imported", None), ("solved", 1)]
    assert "solved from 1" in ttdb("versions", "--term", "NEW").out


def test_rooms_only_keeps_the_loaded_times(ttdb, term):
    for key in term.meetings:
        term.meetings[key] = replace(term.meetings[key], time=at(TIMES[1]))
    store(term)
    assert ttdb(*SOLVE, "--rooms-only").status == 0
    assert {time for time, _ in latest().schedule.placements.values()} == {at(TIMES[1])}


def test_options_and_settings_are_recorded(ttdb, term):
    Path("ttdb.toml").write_text("[weights]\nempty_seats = 0\n[solve]\nseed = 3")
    solved = ttdb(*SOLVE, "--seed", 9, "--cooling", "adaptive", "--json")
    made = latest().info.provenance
    assert solved.json["breakdown"]["empty_seats"] == 0
    assert (made.seed, made.method) == (9, "anneal")
    assert made.settings.items() >= {"weights.empty_seats": "0", "solve.cooling": "adaptive"}.items()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--time", 5], "Give --time or --moves, not both."),
        (["--workers", 0], "--workers should be greater than 0."),
        (["--method", "magic"], "--method should be 'anneal', 'rules' or 'mean-field'."),
        (["--term", "NEWW"], "Did you mean 'NEW'?"),
        (["--template", "OLDD"], "Did you mean 'OLD'?"),
        (["--template", "NEW"], "use --from"),
        (["--term", "OLD", "--template", "NEW"], "NEW has no schedule to serve as a template"),
        (["--term", "OLD", "--from", 7], "OLD has no version 7"),
    ],
)
@pytest.mark.slow
def test_a_wrong_request_is_refused(ttdb, term, arguments, message):
    status, out, err = ttdb(*SOLVE, *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_term_that_another_job_holds_exits_4(ttdb, term):
    with open_database("ttdb.sqlite") as other, other.lock_term("NEW", "publish"):
        status, _, err = ttdb(*SOLVE)
    assert status == 4
    assert "publish" in err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stores_the_best_so_far(ttdb, term, monkeypatch, number):
    search, handler = engine.solve, signal.getsignal(number)

    def signalled(instance, *, on_progress, stop, **_):
        def signal_once_placed(progress):
            if progress.placed == progress.meetings and not stop.is_set():
                signal.raise_signal(number)

        return search(instance, on_progress=signal_once_placed, stop=stop)

    monkeypatch.setattr(engine, "solve", signalled)
    status, _, err = ttdb("solve", "--term", "NEW", "--time", 60, "--workers", 1)
    assert (status, latest().info.placed) == (0, 2)
    assert "Stopped early" in err
    assert signal.getsignal(number) == handler


def test_a_schedule_that_breaks_a_hard_rule_is_never_stored(ttdb, term, monkeypatch):
    search = engine.solve

    def double_booked(*arguments, **options):
        result = search(*arguments, **options)
        result.schedule.placements.update(dict.fromkeys(term.meetings, placement(TIMES[0], "H/1")))
        return result

    monkeypatch.setattr(engine, "solve", double_booked)
    status, _, err = ttdb(*SOLVE)
    assert status == 1
    assert "breaks a hard rule" in err
    assert ttdb("versions", "--term", "NEW", "--json").json["versions"] == []


def test_compiling_is_announced_only_when_it_happens(ttdb, term, monkeypatch):
    engine.compile_kernel()
    assert ttdb(*SOLVE).err == ""
    monkeypatch.setattr(engine, "is_compiled", lambda _: False)
    assert "Compiling the solver, once" in ttdb(*SOLVE).err


def test_progress_says_time_left_placed_and_cost():
    progress = engine.Progress(fraction=0.25, seconds=30, placed=1200, meetings=1201, cost=54321)
    assert status_line(progress) == "0:01:30 left  placed 1,200 of 1,201  cost 54,321"
    assert status_line(progress, age=31).startswith("0:00:59 left")
    assert status_line(progress, age=99).startswith("finishing")


def test_a_terminal_is_shown_progress_and_json_stays_clean(ttdb, term, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    outcome = ttdb(*SOLVE, "--json")
    assert outcome.json["placed"] == 2
    assert "placed 2 of 2" in outcome.err


def test_starting_afresh_after_publishing_brings_a_warning(ttdb, term):
    store(term, placement(TIMES[0], "H/1"), placement(TIMES[1], "H/2"))
    assert ttdb("publish", "--term", "NEW", "--out", "site").status == 0
    assert "solve with --from 1" in ttdb(*SOLVE).err
    assert "Warning" not in ttdb(*SOLVE, "--from", 1).err


def test_a_template_that_is_no_use_brings_a_warning(ttdb, term):
    store(replace(term, template="GONE"))
    assert "GONE, has no schedule" in ttdb(*SOLVE).err
    add_class(other := new_term("OTHER"), "Z/1", TIMES, room_type="none")
    store(other, placement(TIMES[0]))
    assert "No meeting matches one of OTHER" in ttdb(*SOLVE, "--template", "OTHER").err


def test_a_solve_goes_on_when_last_years_building_and_a_course_are_gone(ttdb):
    header = "course,section,professors,days,start,end,building,room,limit\n"
    row = "{},1,Ito,TR,{}:00,{}:50,{},20\n".format
    then = row("ART 1", 13, 13, "BARN,7") + row("ART 2", 14, 14, "HALL,2") + row("ART 3", 15, 15, "HALL,2")
    Path("then.csv").write_text(header + then)
    Path("now.csv").write_text(header + row("ART 1", 13, 13, ",") + row("ART 2", 14, 14, ","))
    Path("rooms.csv").write_text("building,room,capacity\nHALL,2,30\nANNEX,1,30\n")
    assert ttdb("load", "then.csv", "--term", "OLD").status == 0
    assert ttdb("load", "now.csv", "rooms.csv", "--term", "NEW").status == 0
    status, out, _ = ttdb(*SOLVE, "--template", "OLD")
    assert (status, latest().info.placed) == (0, 2)
    assert "1  the room is gone" in out
    assert "Why 1 of last year's 3 meetings could not be carried over:\n        1  the course is gone" in out
