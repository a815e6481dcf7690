"""The board's and the drafts' routes."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from datetime import timedelta

import httpx2
import pytest

from tests.builders import add_class, add_room, at, room_key
from tests.web.college import PRIVATE, TERM, TIMES, college, store
from ttdb.db import open_database
from ttdb.model.bookings import Booking
from ttdb.model.planning import Cohort, CurriculumEntry
from ttdb.model.rules import Preference
from ttdb.model.times import Span
from ttdb.services.drafts.open_versions import OpenVersion

DRAFT = {"term": TERM, "draft": "A"}


@pytest.fixture
def office(served):
    client = served.client("scheduler")
    client.post("/api/drafts/create", json=DRAFT).raise_for_status()
    return client


def ask(client, what, name="", **query):
    answer = client.get(f"/api/board/{what}", params=DRAFT | {"class": name} | query)
    assert PRIVATE not in answer.text
    return answer.raise_for_status().json()


def move(client, expected, name, time="", room="", **options):
    moves = [{"class": name, "time": time, "room": room}]
    return client.post("/api/drafts/move", json=DRAFT | {"expected": expected, "moves": moves} | options)


def test_each_view_has_its_own_classes(served):
    term = college()
    term.cohorts, term.curricula = {"Y1": Cohort("First year", 9)}, {("Y1", "ART 100"): CurriculumEntry()}
    term.bookings = {
        "B": Booking("Chess", Span(term.start_date, term.end_date), at("F 18:00-20:00"), room_key("SCI/101"))
    }
    add_class(term, "NEW 1/01", TIMES)
    store(served.db, term)

    def sheet(**view):
        return ask(served.client("viewer"), "sheet", draft="", **view)["sheet"]

    def shown(**view):
        return {
            (block["label"], block["track"]) for block in sheet(**view)["blocks"] if block["track"] != "W"
        }

    assert shown(room="SCI/101") == {("BIO 101/01", "M"), ("ECO 100/01", "M"), ("Chess", "F")}
    assert shown(professor="P3") == shown(cohort="Y1") == {("ART 100/01", "M")}
    assert {label for label, _ in shown(department="BIO")} == {"101/01", "210/01", "ECO 100/01"}
    assert shown(day="Tuesday") == {("BIO 210/01", "SCI/102")}
    assert shown(day="M", building="ELM") == {("ART 100/01", "ELM/1")}
    assert [name for name, _ in sheet()["unplaced"]] == ["NEW 1/01"]


def test_an_unknown_name_is_refused_by_name(office):
    for name in ("room", "professor", "department", "cohort", "day", "class", "draft"):
        answer = office.get("/api/board/sheet", params={"term": TERM, name: "Nope"})
        assert (answer.status_code, "Nope" in answer.json()["error"]) == (400, True), name


def test_places_are_graded_as_their_moves_are_judged(office):
    graded = ask(office, "places", "ECO 100", day="M")
    assert graded["unsuitable"] == {"ELM/2": "The room is too small"}
    grades = {(each["time"], each["room"]): each["grade"] for each in graded["places"]}
    assert (grades[TIMES[1], "SCI/101"], grades[TIMES[0], "SCI/101"]) == ("here", "taken")
    assert (grades[TIMES[0], "SCI/102"], grades[TIMES[1], "SCI/102"]) == ("poor", "good")
    # It is a building that the department never uses.
    assert grades[TIMES[1], "ELM/1"] == "fair"
    move(office, 0, "ECO 100", room="ELM/1")
    assert [p["grade"] for p in ask(office, "places", "ECO 100", room="SCI/101")["places"]][1] == "better"
    for view in ({"day": "M"}, {"day": "T"}, {"room": "ELM/2"}, {"professor": "P1"}):
        for place in ask(office, "places", "BIO 101", **view)["places"]:
            trial = ask(office, "trial", "BIO 101", time=place["time"], room=place["room"])
            assert bool(trial["conflicts"]) == (place["grade"] in ("taken", "refused")), place


def test_a_taken_place_names_who_is_displaced_and_each_chain_mends_it(office):
    place = {"time": TIMES[1], "room": "SCI/101"}
    assert ask(office, "trial", "BIO 101", **place)["displaced"] == {"ECO 100/01": f"{TIMES[1]} in SCI/101"}
    assert move(office, 0, "BIO 101", **place).status_code == 422
    chains = ask(office, "chains", "BIO 101", **place)
    assert [each["cost"] for each in chains] == sorted(each["cost"] for each in chains)
    assert len({each["moves"][1]["time"] for each in chains if each["moves"][1:]}) > 1
    for number, chain in enumerate(chains):
        moves = [{"class": m["name"], "time": m["time"], "room": m["room"]} for m in chain["moves"]]
        made = office.post("/api/drafts/move", json=DRAFT | {"expected": 2 * number, "moves": moves})
        assert made.raise_for_status().json()["notes"] == chain["effects"]
        office.post("/api/drafts/undo", json=DRAFT | {"expected": 2 * number + 1}).raise_for_status()


@pytest.mark.slow
def test_a_move_within_a_building_is_never_to_an_unusual_one(served):
    term = college()
    add_room(term, "SCI/103", 30)
    for number in (2, 3):
        add_class(term, f"BIO 101/0{number}", TIMES, time=at(TIMES[number]), room=room_key("ELM/1"))
    add_class(term, "BIO 101/04", TIMES, time=at(TIMES[1]), room=room_key("ELM/1"))
    store(served.db, term)
    client = served.client("scheduler")
    trial = ask(client, "trial", "BIO 101/01", draft="", time=TIMES[0], room="SCI/103")
    assert trial["cost"] > 0 and "an unusual building" not in trial["effects"]
    away = ask(client, "trial", "ART 100/01", draft="", time=TIMES[0], room="SCI/103")
    assert "an unusual building" in away["effects"]


def test_a_forced_conflict_marks_both_classes_until_one_leaves(office):
    def marked():
        return {
            each["name"] for each in ask(office, "sheet")["sheet"]["blocks"] if "conflict" in each["marks"]
        }

    move(office, 0, "BIO 101", TIMES[1], "SCI/101", force=True)
    assert marked() == {"BIO 101/01", "ECO 100/01"}
    office.post("/api/drafts/save", json=DRAFT | {"expected": 1}).raise_for_status()
    assert ask(office, "class", "ECO 100")["conflicts"] == [
        f"BIO 101/01 has SCI/101 at {TIMES[1]} (accepted)"
    ]
    move(office, 2, "ECO 100", TIMES[3])
    assert marked() == set()


def test_a_room_booked_meanwhile_is_refused(served, office):
    ask(office, "sheet")
    term = college()
    booking = Booking("Chess", Span(term.start_date, term.end_date), at(TIMES[3]), room_key("SCI/101"))
    served.db.add_booking(TERM, "B", replace(booking, local=True))
    assert "Chess" in move(office, 0, "BIO 101", TIMES[3], "SCI/101").json()["error"]


def test_only_a_scheduler_sees_a_draft(served, office):
    asked = DRAFT | {"class": "BIO 101"}
    for what in ("sheet", "status", "class", "choices"):
        assert served.client("department").get(f"/api/board/{what}", params=asked).status_code == 403
    assert served.client("department").get("/api/board", params=asked).json()["drafts"] == []


def test_of_two_edits_at_once_one_is_made_and_the_other_is_told(served, office):
    together = threading.Barrier(2)

    def edit(user, time):
        client = served.client(user)
        together.wait()
        return move(client, 0, "ECO 100", time)

    with ThreadPoolExecutor(2) as pool:
        made, told = sorted(
            pool.map(edit, ["scheduler", "scheduler2"], TIMES[2:]), key=lambda a: a.status_code
        )
    assert (made.status_code, told.status_code) == (200, 409)
    (row,) = office.get("/api/drafts/log", params=DRAFT).json()["rows"]
    assert f"{row['who']}: {made.json()['message']}" in told.json()["error"]


@pytest.mark.slow
def test_an_acknowledged_edit_survives_a_kill(tmp_path):
    location, acknowledged = tmp_path / "ttdb.sqlite", []
    with open_database(location) as db:
        store(db)
    command = [sys.executable, "-m", "ttdb", "serve", "--port", "0", "--db", str(location)]
    for is_restarted in (False, True):
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as server:
            try:
                url, _, secret = server.stdout.readline().strip().partition("/?token=")
                headers = {"Authorization": f"Bearer {secret}"}
                client = httpx2.Client(base_url=url, headers=headers, trust_env=False, timeout=120)
                if is_restarted:
                    number = ask(client, "status")["number"]
                    assert number - acknowledged[-1] in (0, 1)
                    assert ask(client, "class", "ECO 100")["time"] == TIMES[2 + (number - 1) % 2]
                    continue
                client.post("/api/drafts/create", json=DRAFT).raise_for_status()
                with pytest.raises(httpx2.TransportError):
                    for number in range(10_000):
                        acknowledged.append(
                            move(client, number, "ECO 100", TIMES[2 + number % 2]).json()["number"]
                        )
                        if number == 5:
                            threading.Timer(0.05, server.kill).start()
            finally:
                server.kill()


def test_a_closure_is_drawn_within_the_hours_and_days_that_are_shown(served):
    term = college()
    dates = {"start_date": term.start_date, "end_date": term.start_date + timedelta(13)}
    term.preferences = [Preference("room", "ELM/2", "never", at("TS 00:00-23:59"), **dates)]
    store(served.db, term)

    def closed(**view):
        blocks = ask(served.client("viewer"), "sheet", draft="", **view)["sheet"]["blocks"]
        return [(each["track"], each["start"], each["end"]) for each in blocks if each["label"] == "Closed"]

    assert closed(room="ELM/2") == [("T", 480, 1080)]
    assert closed(day="T") == closed(day="S") == [("ELM/2", 480, 1080)]
    assert closed(day="M") == closed(room="ELM/1") == []


def test_a_drop_goes_ahead_of_a_search_for_places_and_does_not_change_its_answer(served, office, monkeypatch):
    alone, give_way, drops = ask(office, "chains", "BIO 101/01"), OpenVersion.give_way, []

    def with_a_drop_waiting(version):
        if not drops:
            drops.append(pool.submit(move, served.client("scheduler2"), 0, "ECO 100/01", "TR 11:00"))
            while not drops[0].done():
                give_way(version)
                wait(drops, 0.01)

    monkeypatch.setattr(OpenVersion, "give_way", with_a_drop_waiting)
    with ThreadPoolExecutor(1) as pool:
        assert alone and ask(office, "chains", "BIO 101/01") == alone
    assert drops[0].result().is_success
