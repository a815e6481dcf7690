"""Checking and deleting a term, its history, and what its pages say of work that they leave out."""

from dataclasses import replace

import pytest

from tests.web.college import MARKUP, TERM, college, store, troubled
from tests.web.office import EXPORT, ask, send
from tests.web.server import running
from ttdb.services.check import KINDS
from ttdb.services.dates.closures import close
from ttdb.services.drafts import open_versions
from ttdb.web.wording import with_controls


def test_the_check_lists_what_is_amiss_with_advice(served):
    client = served.client("scheduler")
    assert ask(client, "/check")["rows"] == []
    store(served.db, troubled())
    (row,) = ask(client, "/check", q="problem")["rows"]
    assert row["kind"].startswith("Double bookings") and row["class"] in ("BIO 101/01", "ECO 100/01")
    page = client.get("/check", params={"term": TERM}).text
    assert "Otherwise a solve will move one" in page and MARKUP not in page


def test_no_advice_of_the_check_needs_a_terminal():
    assert [kind for kind, each in KINDS.items() if "`" in with_controls(each.advice)] == []


def test_a_term_is_deleted_only_if_its_code_is_typed_and_no_job_runs(served):
    client = served.client("scheduler")
    store(served.db, college("T2"))
    served.db.jobs.add("T2", "solve", "Solve everything", {})
    assert ask(client, "/terms/deletion")["versions"] == 1
    assert client.post("/api/terms/delete", json={"term": TERM, "typed": "T2"}).status_code == 400
    assert client.post("/api/terms/delete", json={"term": "T2", "typed": "T2"}).status_code == 409
    assert send(client, "/terms/delete", term=TERM, typed=TERM) == {"message": "T1 is deleted."}
    assert served.db.term_codes() == ["T2"]


@pytest.mark.parametrize("path", ["/unplaced", "/conflicts", "/unmet", "/changes"])
@pytest.mark.slow
def test_a_term_with_no_schedule_is_not_called_faultless(served, path):
    served.db.write_term(college("NEW"))
    assert ask(served.client("scheduler"), path, term="NEW")["if_empty"] == "This term has no schedule yet."


def test_pages_that_hand_a_version_on_name_the_unsaved_drafts(served):
    client, draft = served.client("scheduler"), {"term": TERM, "draft": "Labs"}

    def warned(user):
        pages = {path: served.client(user).get(path, params={"term": TERM}) for path in paths}
        return [path for path, page in pages.items() if "1 unsaved edit" in page.text]

    paths = ["/publish", "/changes", "/solve"]
    send(client, "/drafts/create", **draft)
    send(client, "/drafts/move", **draft, expected=0, moves=[{"class": "ART 100/01", "time": "TR 11:00"}])
    assert (warned("scheduler"), warned("viewer")) == (paths, [])
    send(client, "/drafts/save", **draft, expected=1)
    assert warned("scheduler") == []


def test_history_tells_a_load_from_an_edit(served):
    client = served.client("scheduler")
    client.post("/api/load", files=[("files", ("f.csv", EXPORT))], data={"term": "F"}).raise_for_status()
    close(served.db, "F", ["SCI/101"], str(served.db.read_term("F").start_date))
    with served.db.lock_term("F", "edit in a form"):
        served.db.write_term(replace(served.db.read_term("F"), name="Fall"))
    done = [row["what"] for row in ask(client, "/history", term="F")["rows"]]
    assert done == ["Closed a room", "Stored a version: loaded", "Loaded files"]


def test_a_load_opens_its_version_before_anyone_asks(sqlite_location, monkeypatch):
    opened, read = [], open_versions.read_base_version
    monkeypatch.setattr(open_versions, "read_base_version", lambda *at: opened.append(at[1:]) or read(*at))
    with running(sqlite_location) as server:
        server.client("scheduler").post("/api/load", files=[("files", ("f.csv", EXPORT))], data={"term": "F"})
    assert opened == [("F", 1)]
