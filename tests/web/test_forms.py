"""Rows in forms, free rooms and availability, through the API."""

from dataclasses import replace
from datetime import date

import pytest

from tests.builders import at, room_key
from tests.web.college import MARKUP, TERM, college, store
from ttdb.model.keys import MeetingKey
from ttdb.model.rules import Preference
from ttdb.model.sources import SourceFile
from ttdb.services.load import load

pytestmark = pytest.mark.slow

WHEN = {"start_date": "2030-10-07", "start": "09:00", "end": "10:00"}
ROWS = {
    "rooms": {"building": "ELM", "room": "3", "capacity": "12", "features": "piano;sink", "part_of": "1"},
    "wishes": {"kind": "class", "who": "BIO 101/01", "level": "avoid", "days": "MW", "end": "02:00"},
    "rules": {"rule": "MaxBreaks", "numbers": "2,15", "classes": "BIO 101/01;BIO 210/01", "weight": "3"},
    "policies": {"policy": MARKUP, "max_share": "29%", "start": "10:00", "end": "14:00"},
    "closures": {"room": "ELM/2", "end_date": "2030-10-09", "days": "MT", **WHEN},
    "bookings": {"title": MARKUP, "room": "ELM/2", "end_date": "2030-10-14", "days": "M", **WHEN},
}
FILES = {
    "rooms": "building,room,capacity\nSCI,101,30\nSCI,102,40\nELM,1,20\nELM,2,10\n",
    "preferences": "kind,who,level,days,start,end\n"
    "professor,P1,never,F,09:00,11:50\nprofessor,P1,never,R,14:00,15:15\n",
    "rules": "rule,classes\nNotOverlap,BIO 101/01;ECO 100/01\n",
    "policies": "policy,start,end,max_share\nPrime,09:00,12:00,1\n",
    "bookings": "booking,start_date,start,end,building,room\nB1,2030-11-01,18:00,19:00,SCI,101\n",
}


class Forms:
    def __init__(self, served):
        self.db, self.client = served.db, served.client("scheduler")

    def post(self, path, **body):
        return self.client.post(f"/api{path}", json={"term": TERM, **body})

    def save(self, table, **cells):
        answer = self.post("/data/save", table=table, **cells)
        assert answer.is_success, answer.text
        return answer.json()

    def get(self, path, **query):
        return self.client.get(f"/api{path}", params={"term": TERM, **query}).json()

    def rows(self, table):
        return self.get(f"/data/{table}")["rows"]

    def load(self, **files):
        sources = [SourceFile(f"{name}.csv", text.encode()) for name, text in (files or FILES).items()]
        return load(self.db, sources, term=TERM)


@pytest.fixture
def forms(served):
    return Forms(served)


@pytest.mark.parametrize("table", ROWS)
def test_a_row_reads_back_outlasts_a_load_and_can_be_changed_and_removed(forms, table):
    row = forms.save(table, **ROWS[table])["row"]
    forms.load()
    assert forms.get("/data/form", table=table, row=row)["cells"].items() >= ROWS[table].items()
    first = forms.rows(table)[0]
    assert (first["row"], first["by"], first["when"][:2]) == (row, "scheduler", "20")
    assert MARKUP not in forms.client.get(f"/data/{table}?term={TERM}").text

    other = {"rooms": {"capacity": "13"}, "rules": {"weight": ""}}.get(table, {"end": "15:00"})
    changed = forms.save(table, row=row, **ROWS[table] | other)["row"]
    assert forms.post("/data/remove", table=table, row=row).status_code == 409
    assert forms.post("/data/remove", table=table, row=changed).is_success
    assert [each for each in forms.rows(table) if each["origin"] == "ttdb"] == []
    told = [each["what"].split()[0] for each in forms.get("/history")["rows"] if ": " in each["what"]]
    assert [word for word in told if word != "Stored"] == ["Removed", "Changed", "Added"]


def test_a_loaded_row_that_was_changed_or_removed_does_not_come_back(forms):
    forms.load()
    (rule,), (policy,) = forms.rows("rules"), forms.rows("policies")
    forms.post("/data/remove", table="rules", row=rule["row"])
    forms.save("policies", row=policy["row"], policy="Prime", start="09:00", end="12:00", max_share="0.5")
    room = next(each for each in forms.rows("rooms") if each["room"] == "SCI/101")
    forms.save("rooms", row=room["row"], building="SCI", room="101", capacity=33)
    report = forms.load()
    assert report.changes == {} and "were left out: 'Never at once" in report.warnings[-1]
    term = forms.db.read_term(TERM)
    assert (term.rules, [each.max_share for each in term.policies]) == ([], [0.5])

    forms.save("rules", rule="NotOverlap", classes="BIO 101/01\nECO 100/01")
    forms.load()
    assert [each["origin"] for each in forms.rows("rules")] == ["load"]


def test_a_changed_room_outlasts_an_exports_capacity_until_it_is_given_back(forms):
    export = "CRN,Subject,Number,Section,Days,Start,End,Building,Room,Room Capacity\n" + "".join(
        f"{n},{name},01,MW,{9 + n}:00,{9 + n}:50,SCI,101,30\n"
        for n, name in enumerate(["BIO,101", "BIO,210", "ECO,100", "ART,100"])
    )
    row = next(each["row"] for each in forms.rows("rooms") if each["room"] == "SCI/101")
    row = forms.save("rooms", row=row, building="SCI", room="101", capacity="33")["row"]
    forms.load(export=export)
    assert forms.db.read_term(TERM).rooms[room_key("SCI/101")].capacity == 33
    assert "in use" in forms.post("/data/remove", table="rooms", row=forms.rows("rooms")[0]["row"]).text
    forms.load(export=export)
    assert forms.db.read_term(TERM).rooms[room_key("SCI/101")].capacity == 30


def test_a_wrong_row_is_refused_by_its_fields_label_and_stores_nothing(forms):
    before = forms.db.read_term(TERM)
    for table, cells, complaint in [
        ("rooms", {"capacity": "many"}, "Seats: 'many' is not a whole number"),
        ("rooms", {"room": "2", "part_of": ""}, "has ELM/2 already"),
        ("rooms", {"part_of": "9"}, "Part of: '9' is not a room of ELM"),
        ("rooms", {"department": "BIOO"}, "Kept for: 'BIOO' is not a department. Did you mean 'BIO'?"),
        ("rooms", {"colour": "red"}, "has no field 'colour'"),
        ("rooms", {"room": "a\0"}, "Room: give plain text"),
        ("wishes", {"who": "BIO 111/01"}, "Who: 'BIO 111/01' is not a class"),
        ("wishes", {"who": ""}, "Who: this must be given"),
        ("wishes", {"building": "SCI"}, "Building: cannot stand beside a time"),
        ("rules", {"numbers": ""}, "Rule: 'MaxBreaks'"),
        ("policies", {"max_share": ""}, "At most: this must be given"),
        ("closures", {"end_date": "2030-10-01"}, "ends before it starts"),
        ("bookings", {"room": "SCI/101"}, "BIO 101/01"),
    ]:
        answer = forms.post("/data/save", table=table, **ROWS[table] | cells)
        assert answer.status_code == 400 and complaint in answer.json()["error"], answer.text
    assert forms.db.read_term(TERM) == before and forms.db.row_edits.of_term(TERM) == []


def test_a_booking_that_cannot_move_stays_and_its_room_is_not_free(forms):
    def free(**needs):
        return [each["room"] for each in forms.get("/free", **WHEN, **needs)["rows"]]

    assert (free(), free(seats=11)) == (["ELM/2", "SCI/102"], ["SCI/102"])
    row = forms.save("bookings", **ROWS["bookings"])["row"]
    moved = forms.post("/data/save", table="bookings", row=row, **ROWS["bookings"] | {"room": "SCI/101"})
    assert moved.status_code == 400 and free() == ["SCI/102"]


def test_free_rooms_follow_a_new_version_and_a_new_room(forms):
    def free():
        return [each["room"] for each in forms.get("/free", **WHEN)["rows"]]

    assert free() == ["ELM/2", "SCI/102"]
    term, bio = college(), MeetingKey("BIO 101", "01")
    term.meetings[bio] = replace(term.meetings[bio], room=room_key("SCI/102"))
    store(forms.db, term)
    assert free() == ["ELM/2", "SCI/101"]
    forms.save("rooms", building="ELM", room="3", capacity="5")
    assert free() == ["ELM/3", "ELM/2", "SCI/101"]


def test_a_grid_changes_only_the_rows_that_were_touched(forms, served):
    forms.load()
    forms.client = served.client("professor")
    grid = forms.get("/availability")["grid"]
    assert grid["classes"]["M 09:30"] == "BIO 101" and grid["marks"]["F 11:30"] == "never"
    marks = {name: level for name, level in grid["marks"].items() if name != "F 09:00"}
    marks |= {f"{day} {start}": "prefer" for day in "TW" for start in ("13:00", "13:30")}
    marks |= {f"M {start}": "never" for start in grid["starts"]}
    sent = {"professor": "P1", "marks": marks, "seen": grid["seen"]}
    assert "BIO 101 meets then now" in forms.post("/availability", **sent).json()["message"]
    assert forms.post("/availability", **sent).status_code == 409
    forms.load()
    assert forms.get("/availability")["grid"]["marks"] == marks
    assert {(str(each.time), each.level) for each in forms.db.read_term(TERM).preferences} == {
        ("R 14:00-15:15", "never"),
        ("F 09:30-12:00", "never"),
        ("M 00:00-24:00", "never"),
        ("TW 13:00-14:00", "prefer"),
    }


def test_a_professor_speaks_only_for_themselves(forms, served):
    away = {"kind": "professor", "level": "avoid", "start_date": "2030-10-07", "end_date": "2030-10-08"}
    theirs = forms.save("wishes", who="P2", **away)["row"]
    forms.client = served.client("professor")
    refused = [
        forms.client.get(f"/api/availability?term={TERM}&professor=P2"),
        forms.post("/availability", professor="P2", marks={"M 09:00": "never"}),
        forms.post("/availability/save", who="P3", **away),
        forms.post("/availability/save", who="P1", row=theirs, **away),
        forms.post("/availability/save", **away | {"kind": "everyone"}),
        forms.post("/availability/remove", row=theirs),
    ]
    assert [each.status_code for each in refused] == [403] * 6
    own = forms.post("/availability/save", who="P1", **away).json()["row"]
    days = {"start_date": date(2030, 10, 7), "end_date": date(2030, 10, 8)}
    wish = Preference("professor", "P1", "avoid", at("MTWRFSU 00:00-24:00"), **days, local=True)
    assert forms.db.read_term(TERM).preferences[-1] == wish
    assert forms.post("/availability/remove", row=own).is_success
