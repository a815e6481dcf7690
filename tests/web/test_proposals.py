"""From a department's proposal to the student system, through the API."""

import csv

import pytest

from tests.web.college import CLASSES, PRIVATE, TERM, TIMES, store
from tests.web.server import running
from ttdb.model.sources import SourceFile
from ttdb.services.export import export
from ttdb.services.load import load

pytestmark = pytest.mark.slow

NEW = {"change": "section", "section": "02", "time": TIMES[3], "room": "SCI/102", "professors": "P2"}


class Campus:
    def __init__(self, served):
        self.db, self.office, self.chair = served.db, served.client("scheduler"), served.client("department")
        self.source = {
            name: {"limit": 20, "professors": professor, "time": time, "room": room, "id": 100 + number}
            for number, (name, _, professor, time, room) in enumerate(CLASSES)
        }

    def ask(self, verb, name, **fields):
        return self.chair.post(f"/api/proposals/{verb}", json={"term": TERM, "class": name, **fields})

    def foresee(self, name, **fields):
        answer = self.ask("try", name, **fields)
        assert answer.is_success and PRIVATE not in answer.text, answer.text
        return answer.json()["foresight"]

    def send(self, name, **fields):
        return self.ask("send", name, **fields).json()["proposal"]

    def act(self, path, **body):
        return self.office.post(f"/api{path}", json={"term": TERM, **body})

    def accept(self, *numbers, **options):
        return self.act("/proposals/decide", proposals=numbers, decision="accept", **options)

    def save(self):
        seen = self.db.drafts.read(TERM, "Proposals").number
        assert self.act("/proposals/save", draft="Proposals", expected=seen).is_success

    def rows(self, path, **query):
        return self.chair.get(f"/api{path}", params={"term": TERM, **query}).json()["rows"]

    def statuses(self):
        return [row["status"] for row in self.rows("/proposals", show="all")][::-1]

    def changes(self):
        return [(row["class"], row["change"], row["in_ttdb"]) for row in self.rows("/changes")]

    def load(self):
        lines = ["course,section,limit,professors,pattern,days,start,end,building,room,class_id"]
        for name, row in self.source.items():
            place = f"{row['time']} {row['room']}".translate(str.maketrans(" -/", ",,,"))
            about = f"{row['limit']},{row['professors']},times of BIO 101/01"
            lines.append(f"{name.replace('/', ',')},{about},{place},{row['id']}")
        load(self.db, [SourceFile("classes.csv", "\n".join(lines).encode())], term=TERM)


@pytest.fixture
def campus(db_location):
    with running(db_location) as served:
        store(served.db)
        yield Campus(served)


def test_a_department_has_only_its_own_classes_and_those_that_it_includes(campus):
    assert [row["class"] for row in campus.rows("/department")] == ["BIO 101/01", "BIO 210/01", "ECO 100/01"]
    campus.act("/proposals/send", change="cancel", **{"class": "ART 100/01"})
    mine = campus.send("ECO 100/01", change="cancel")
    refused = [
        campus.ask("try", "ART 100/01", change="cancel"),
        campus.ask("send", "ART 100/01", **NEW),
        campus.chair.get(f"/propose?term={TERM}&class=ART 100/01"),
        campus.chair.get(f"/api/proposal?term={TERM}&proposal=1"),
        campus.chair.get(f"/api/proposal/foresight?term={TERM}&proposal=1"),
        campus.chair.post("/api/proposals/withdraw", json={"term": TERM, "proposal": 1}),
    ]
    assert [each.status_code for each in refused] == [403] * 6
    assert [row["proposal"] for row in campus.rows("/proposals")] == [mine]
    overviews = [who.get(f"/api/overview?term={TERM}").json() for who in (campus.office, campus.chair)]
    assert [each["proposals"] for each in overviews] == [2, 1]
    assert campus.chair.post("/api/proposals/withdraw", json={"term": TERM, "proposal": mine}).is_success
    assert "withdrawn already" in campus.accept(mine).text


def test_each_kind_says_what_it_would_break(campus):
    def conflicts(name, **fields):
        return " ".join(campus.foresee(name, **fields)["conflicts"])

    assert "BIO 101/01 has SCI/101" in conflicts("ECO 100/01", change="place", time="MW 9", room="SCI/101")
    assert "ART 100/01 meets MW 09:00-09:50" in conflicts("BIO 101/01", change="professor", professors="P3")
    assert conflicts("BIO 101/01", change="professor", professors="P2") == ""
    assert conflicts("BIO 101/01", change="size", size=31) == "SCI/101 seats 30, and it needs 31"
    assert "BIO 210/01 has SCI/102" in conflicts("BIO 101/01", **NEW | {"time": TIMES[2]})
    assert campus.foresee("BIO 101/01", change="cancel")["effects"] == ["2 students would lose a seat in it"]
    assert "not yet a professor" in campus.foresee("BIO 101/01", **NEW | {"professors": "Ada"})["effects"][0]

    # What is newer than the version counts too.
    campus.act("/data/save", table="policies", policy="Prime", start="11:00", end="12:00", max_share="20%")
    campus.act("/availability", professor="P1", marks={"T 11:00": "never"})
    moved = campus.foresee("BIO 101/01", change="place", time="TR 11")
    assert moved["conflicts"] == [f"the 'never' preference of professor P1 rules out {TIMES[3]}"]
    assert "has 1 of BIO's 3 classes (33.3%), and may have 0" in moved["policies"][0]
    assert "has 1 of BIO's 4 classes" in campus.foresee("BIO 101/01", **NEW)["policies"][0]


def test_a_proposal_that_says_nothing_or_is_wrong_is_refused(campus):
    campus.send("BIO 101/01", change="size", size=25)
    for fields, complaint in [
        ({"change": "place"}, "Give a time, a room or both"),
        ({"change": "place", "room": "SCI/101"}, "has that already"),
        ({"change": "place", "room": "SCI/109"}, "has no room 'SCI/109'"),
        ({"change": "place", "time": "soon"}, "cannot be read"),
        ({"change": "professor"}, "Name the professor"),
        ({"change": "size", "size": 20}, "has that already"),
        ({"change": "size", "size": 25}, "Proposal 1 asks for that already"),
        (NEW | {"section": "01"}, "has a section 01 already"),
        ({"change": "cancel", "note": "x" * 501}, "up to 500"),
    ]:
        answer = campus.ask("send", "BIO 101/01", **fields)
        assert answer.status_code == 400 and complaint in answer.json()["error"], answer.text
    assert "Say in a word why" in campus.act("/proposals/decide", proposals=[1], decision="decline").text
    assert campus.statuses() == ["waiting"]


def test_a_move_joins_a_draft_and_then_the_change_list_until_the_source_shows_it(campus):
    first = campus.send("BIO 210/01", change="place", time="TR 11:00", note="Lab before")
    second = campus.send("ECO 100/01", change="place", time="TR 11:00", room="SCI/102")
    done = campus.accept(first, second, answer="Fine").json()
    assert done["decided"] == [first] and "BIO 210/01 has SCI/102" in done["left"][str(second)]
    assert (campus.statuses(), campus.changes()) == (["in a draft", "waiting"], [])

    campus.act("/drafts/undo", draft="Proposals", expected=1)
    assert [row["status"] for row in campus.rows("/proposals")] == ["waiting", "no longer in the schedule"]
    campus.load()
    assert campus.accept(first).is_success, "The draft is carried over."
    campus.act("/availability", professor="P3", marks={"F 09:00": "never"})
    campus.save()
    campus.act("/proposals/decide", proposals=[second], decision="decline", answer="Taken")
    campus.source["ART 100/01"]["limit"] = 19
    campus.load()
    assert campus.statuses() == ["on the change list", "declined"]
    assert [row["why"] for row in campus.rows("/changes")] == ["proposal 1, by department: Lab before"]

    campus.source["BIO 210/01"]["time"] = TIMES[3]
    campus.load()
    assert (campus.statuses()[0], campus.changes()) == ("in the student system", [])


def test_changes_of_data_stay_on_the_change_list_until_the_source_shows_each(campus, tmp_path):
    campus.load()
    campus.accept(campus.send("BIO 101/01", change="size", size=22))
    campus.accept(
        campus.send("BIO 101/01", change="size", size=25),
        campus.send("BIO 210/01", change="professor", professors="P2"),
        campus.send("BIO 101/01", **NEW),
        campus.send("ECO 100/01", change="cancel"),
    )
    listed = campus.changes()
    assert [change for _, change, _ in listed] == ["size", "professor", "new section", "cancellation"]
    assert campus.db.read_term(TERM).sections["BIO 101", "01"].limit == 20, "The source is the record."
    rival = campus.foresee("BIO 210/01", change="place", time=TIMES[3], room="SCI/102")
    assert "BIO 101/02 has SCI/102" in rival["conflicts"][0]

    export(campus.db, TERM, "changes", tmp_path / "c.csv")
    rows = list(csv.DictReader((tmp_path / "c.csv").read_text("utf-8-sig").splitlines()))
    assert [rows[0][name] for name in ("class_id", "old_value", "new_value")] == [
        "100",
        "20 seats",
        "25 seats",
    ]
    assert [rows[2][name] for name in ("section", "days", "room")] == ["02", "TR", "102"]
    assert len(export(campus.db, TERM, "source", tmp_path / "back.csv").not_written) == 4

    # A renumbered class is not a cancelled one, and one that is missing for a night comes back.
    campus.source["ECO 100/07"], missing = campus.source.pop("ECO 100/01"), campus.source.pop("BIO 210/01")
    campus.load()
    assert campus.statuses()[2] == "without its class"
    campus.source["BIO 210/01"] = missing
    campus.load()
    assert campus.changes() == [*listed[:3], ("ECO 100/07", "cancellation", "cancelled")]

    campus.source["BIO 101/01"]["limit"], missing["professors"] = 25, "P2"
    campus.source["BIO 101/02"] = missing | {"time": TIMES[3], "id": 200}
    del campus.source["ECO 100/07"]
    campus.load()
    campus.source["BIO 101/01"]["limit"] = 28
    campus.load()
    assert (campus.statuses(), campus.changes()) == (["replaced", *["in the student system"] * 4], [])


def test_only_force_accepts_a_conflict_and_only_the_office_takes_a_change_off_the_list(campus):
    number = campus.send("BIO 101/01", change="size", size=99)
    assert "seats 30" in campus.accept(number).json()["error"]
    assert campus.accept(number, force=True).is_success and len(campus.changes()) == 1
    assert campus.chair.post("/api/proposals/withdraw", json={"term": TERM, "proposal": 1}).status_code == 400
    assert campus.act("/proposals/withdraw", proposal=number).is_success and campus.changes() == []
