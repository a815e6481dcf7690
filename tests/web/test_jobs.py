"""Solves and publications, each in a process of its own."""

import multiprocessing
import subprocess
import sys
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from unittest.mock import Mock
from urllib.parse import unquote

import httpx2
import pytest

from tests.builders import at, room_key
from tests.web.college import TERM, TIMES, college, store
from tests.web.office import BRIEF, EXPORT, ask, send, wait_for
from tests.web.server import running
from ttdb.model.keys import MeetingKey
from ttdb.model.rules import Preference
from ttdb.model.term import Pin
from ttdb.services.jobs import control

pytestmark = pytest.mark.usefixtures("no_job_left")


def with_wishes():
    """P1 of BIO and P3 of ART each ask not to teach when they do."""
    term = college()
    term.preferences = [Preference("professor", code, "avoid", at(TIMES[0])) for code in ("P1", "P3")]
    return term


def is_searching(job):
    return bool(job["progress"]["curve"])


@pytest.mark.slow
def test_a_solve_is_stopped_reviewed_and_kept_while_the_term_is_edited(db_location):
    with running(db_location, solve={"workers": 1}) as server:
        term = college()
        eco = MeetingKey("ECO 100", "01")
        term.meetings[eco] = replace(term.meetings[eco], time=at(TIMES[0]), room=room_key("SCI/101"))
        store(server.db, term)
        client = server.client("scheduler")
        job = send(client, "/solve", term=TERM, scope="repair", seconds=3600)["job"]
        assert client.post("/api/solve", json={"term": TERM}).status_code == 409
        wait_for(client, job, is_searching)
        with server.db.lock_term(TERM, "pin"):
            server.db.write_term(replace(term, pins={eco: Pin(at(TIMES[3]), None)}))
        send(client, "/job/stop", job=job)

        ended = wait_for(client, job)
        assert (ended["state"], ended["result"]["figures"]["Conflicts"]) == ("review", [1, 0])
        (moved,) = ask(client, "/job", job=job)["rows"]
        assert "has SCI/101" in moved["why"] and len(server.db.versions(TERM)) == 1
        assert "changed the term&#39;s data" in client.get("/job", params={"term": TERM, "job": job}).text

    # What waits for review outlives the server.
    with running(db_location) as server:
        client = server.client("scheduler2")
        assert send(client, "/job/keep", job=job) == {"message": "Kept as version 2."}
        assert client.post("/api/job/keep", json={"job": job}).status_code == 409
        kept = server.db.read_version(TERM, 2)
        assert (kept.term, kept.score.hard, kept.info.provenance.parent) == (term, 0, 1)
        assert ask(client, "/changes")["rows"][0]["why"]
        assert ask(client, "/overview")["standing"]["is_stale"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scope", "fresh", "moved"),
    [("department", True, ["BIO 101/01"]), ("department", False, []), ("rooms", True, [])],
)
def test_a_solve_moves_only_what_it_is_asked_to(sqlite_location, scope, fresh, moved):
    with running(sqlite_location, solve=BRIEF) as server:
        store(server.db, with_wishes())
        client = server.client("scheduler")
        job = send(client, "/solve", term=TERM, scope=scope, fresh=fresh, department="BIO")["job"]
        assert wait_for(client, job)["state"] == "review"
        retimed = {row["class"] for row in ask(client, "/job", job=job, q="new time")["rows"]}
        assert retimed & {"BIO 101/01", "ART 100/01"} == set(moved)
        send(client, "/job/discard", job=job)
        assert (len(server.db.versions(TERM)), server.db.jobs.held(job)) == (1, b"")


@pytest.mark.slow
def test_a_solve_that_is_killed_says_so_and_can_be_run_again(served):
    client = served.client("scheduler")
    job = send(client, "/solve", term=TERM, seconds=3600)["job"]
    wait_for(client, job, is_searching)
    (process,) = multiprocessing.active_children()
    process.kill()
    assert wait_for(client, job)["state"] == "interrupted"

    again = send(client, "/job/again", job=job)["job"]
    send(client, "/job/stop", job=again)
    assert wait_for(client, again)["state"] == "review"


@pytest.mark.slow
def test_a_solve_outlives_a_server_that_is_killed(sqlite_location, tmp_path):
    with running(sqlite_location) as other:
        store(other.db)
        command = [sys.executable, "-m", "ttdb", "serve", "--port", "0", "--db", str(sqlite_location)]
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as killed:
            try:
                base, _, secret = killed.stdout.readline().strip().partition("/?token=")
                first = httpx2.Client(
                    base_url=base, headers={"Authorization": f"Bearer {secret}"}, trust_env=False, timeout=120
                )
                job = send(first, "/solve", term=TERM, seconds=300)["job"]
                wait_for(first, job, is_searching)
            finally:
                killed.kill()
        client = other.client("scheduler")
        send(client, "/job/stop", job=job)
        assert wait_for(client, job)["result"]["message"].startswith("Stopped after")
        assert send(client, "/job/keep", job=job) == {"message": "Kept as version 2."}


def test_a_job_that_died_with_its_server_is_not_stuck(served, monkeypatch):
    client, job = served.client("scheduler"), served.db.jobs.add(TERM, "solve", "Solve everything", {})
    assert [each["id"] for each in ask(client, "/overview")["jobs"]] == [job]
    monkeypatch.setattr(control, "SILENCE", timedelta(0))
    assert (ask(client, "/job/state", job=job)["state"], ask(client, "/overview")["jobs"]) == (
        "interrupted",
        [],
    )
    assert "Run it again" in client.get("/job", params={"term": TERM, "job": job}).text


def test_a_job_that_is_slow_to_start_is_not_taken_for_dead(served):
    job = served.db.jobs.add(TERM, "solve", "Solve everything", {})
    served.db.jobs._update(job, seen_at=datetime.now(UTC) - 2 * control.SILENCE)
    control._watch(served.db, job, Mock(is_alive=Mock(side_effect=[True, False]), exitcode=0))
    assert control.read(served.db, job).state == "running"


@pytest.mark.slow
def test_a_version_is_published_and_the_site_is_rolled_back(served):
    client = served.client("scheduler")
    store(served.db, with_wishes())
    ended = wait_for(client, send(client, "/publish", term=TERM, version=2)["job"])
    folder = Path(ask(client, "/publish")["plan"]["folder"])
    assert ended["state"] == "done" and (folder / "public" / "index.html").is_file()

    assert (
        "has changed since" in client.post("/api/publish", json={"term": TERM, "version": 1}).json()["error"]
    )
    wait_for(client, send(client, "/publish", term=TERM, version=1, force=True)["job"])
    published = ask(client, "/publish")["publications"]
    assert [(each["version"], each["by"]) for each in published] == [(1, "scheduler"), (2, "scheduler")]


@pytest.mark.slow
def test_the_export_comes_back_with_the_changes(sqlite_location):
    with running(sqlite_location, solve=BRIEF) as server:
        client = server.client("scheduler")
        client.post("/api/load", files=[("files", ("fall.csv", EXPORT))], data={"term": TERM})
        wait_for(client, job := send(client, "/solve", term=TERM, scope="repair")["job"])
        send(client, "/job/keep", job=job)

        answer = client.get("/api/export", params={"term": TERM, "format": "source"})
        pairs = zip(EXPORT.splitlines(), answer.content.splitlines(), strict=True)
        assert sum(old != new for old, new in pairs) == len(ask(client, "/changes")["rows"]) == 1
        assert unquote(answer.headers["ttdb-notes"]) == "It has 1 changed meeting.\n"
        assert answer.headers["content-disposition"].endswith("fall.csv")


@pytest.mark.slow
def test_a_review_opens_with_the_dates_that_are_left_in_a_closed_room(sqlite_location):
    with running(sqlite_location, solve=BRIEF) as server:
        store(server.db)
        client = server.client("scheduler")
        for room in ("SCI/101", "SCI/102", "ELM/1"):
            send(client, "/data/save", term=TERM, table="closures", room=room, start_date="2030-10-08")
        ended = wait_for(client, send(client, "/solve", term=TERM, scope="repair")["job"])
        assert "It leaves 1 date of classes in a closed room" in ended["result"]["message"]
