"""The finals through the API."""

from dataclasses import replace
from io import BytesIO

import pytest
from openpyxl import load_workbook

from tests.web.college import PRIVATE, TERM, college, store
from tests.web.finals import MONDAY, PERIODS, period_of, store_finals
from tests.web.office import BRIEF, ask, send, wait_for
from tests.web.server import running
from ttdb.model.exams import ExamRule
from ttdb.model.keys import RequestKey
from ttdb.model.sources import SourceFile
from ttdb.services.load import load

pytestmark = pytest.mark.slow

BIO, ECO = "BIO 101/01", "ECO 100/01"
TUESDAY = PERIODS[-1].day


@pytest.fixture
def client(served):
    store_finals(served.db)
    return served.client("scheduler")


def move(client, exam, period, seen, **more):
    order = {"term": TERM, "seen": seen, "exam": exam, "period": str(PERIODS[period])}
    return client.post("/api/finals/move", json=order | more)


def grades(client, exam):
    return [each["grade"] for each in ask(client, "/finals/board/periods", exam=exam)]


def test_each_figure_has_its_list_and_others_are_given_nothing_of_students(served, client):
    figures = ask(client, "/finals")["glance"]
    assert (figures["exams"], figures["students"]["two_at_once"], figures["students"]["makeups"]) == (4, 1, 1)
    assert len(ask(client, "/finals/exams", period=str(PERIODS[0]))["rows"]) == 2
    assert ask(client, "/finals/exams", unplaced=True)["rows"] == []
    assert [row["exams"] for row in ask(client, "/finals/students")["rows"]] == [f"{BIO}, {ECO}"]
    assert ask(client, "/finals/students", trouble="three in a day")["rows"] == []
    assert [row["student"] for row in ask(client, "/finals/makeups")["rows"]] == [f"{PRIVATE}-0"]
    workbook = load_workbook(BytesIO(client.get("/api/finals/export", params={"term": TERM}).content))
    assert workbook.sheetnames == ["exams", "seats", "makeups"]
    viewer = served.client("viewer")
    assert ask(viewer, "/finals")["glance"]["students"] is None
    assert "two_at_once" not in ask(viewer, "/finals/versions")["columns"]
    assert [exam["marks"] for exam in ask(viewer, "/finals/board/sheet")["exams"]] == [[]] * 4


def test_every_tab_opens_before_there_are_periods_or_a_timetable(served):
    for user in ("scheduler", "viewer"):
        for tab in ("", "/exams", "/board", "/periods", "/versions"):
            assert served.client(user).get(f"/finals{tab}", params={"term": TERM}).status_code == 200, tab


def test_periods_are_added_whole_or_not_at_all_and_leave_the_classes_current(served):
    client, fingerprint = served.client("scheduler"), served.db.fingerprint(TERM)
    new = {"term": TERM, "first": str(MONDAY), "last": str(TUESDAY), "days": ["M", "T"]}
    send(client, "/finals/periods/add", **new, hours="9am-12pm, 14:00-17:00")
    wrong = {
        "19:00-21:00, 11:00-13:00": "overlaps",
        "19:00": "needs an end",
        "MW": "hours alone",
        ",": "no period",
    }
    for hours, complaint in wrong.items():
        assert (
            complaint in client.post("/api/finals/periods/add", json=new | {"hours": hours}).json()["error"]
        )
    send(client, "/finals/periods/add", **new | {"days": ["T"]}, hours="14:00-17:00", penalty=2)
    send(client, "/finals/periods/remove", term=TERM, period=str(PERIODS[0]))
    assert served.db.read_term(TERM).exam_periods == dict(zip(PERIODS[1:], (0, 0, 2), strict=True))
    assert served.db.fingerprint(TERM) == fingerprint


def test_a_move_is_graded_stored_and_never_made_over_one_that_was_not_seen(served, client):
    assert grades(client, BIO) == ["here", "better", "refused", "better"]
    assert move(client, BIO, 2, seen=1).status_code == 422
    assert move(other := served.client("scheduler2"), BIO, 1, seen=1).json()["version"] == 2
    assert "scheduler2 has stored exam version 2" in move(client, ECO, 3, seen=1).json()["error"]
    assert client.post("/api/finals/revert", json={"term": TERM, "seen": 1, "version": 1}).status_code == 409
    assert grades(client, ECO)[:2] == ["here", "poor"]
    assert move(client, BIO, 2, seen=2, force=True).is_success
    marked = [exam["name"] for exam in ask(client, "/finals/board/sheet")["exams"] if exam["marks"]]
    assert sorted(marked) == [BIO, "BIO 210/01"]
    assert ask(other, "/finals/board/sheet")["undo"] is None
    assert move(client, BIO, 3, seen=3).is_success
    for seen, period in ((4, 2), (5, 1)):
        send(
            client, "/finals/revert", term=TERM, seen=seen, version=ask(client, "/finals/board/sheet")["undo"]
        )
        assert period_of(served.db, BIO) == period
    assert ask(client, "/finals/board/sheet")["undo"] is None
    assert [row["exam"] for row in ask(client, "/finals/compare", first=1, second=2)["rows"]] == [BIO]


def test_a_pin_holds_outlasts_a_load_and_is_told_of_when_going_back(served, client):
    move(client, BIO, 1, seen=1)
    send(client, "/finals/pin", term=TERM, seen=2, exam=BIO)
    assert grades(client, BIO) == ["refused", "here", "refused", "refused"]
    load(served.db, [SourceFile("exam_rules.csv", f"rule,exams\nalone,{ECO}\n".encode())], term=TERM)
    assert "pinned elsewhere" in send(client, "/finals/revert", term=TERM, seen=2, version=1)["message"]
    send(client, "/finals/pin", term=TERM, seen=3, exam=BIO, pinned=False)
    assert served.db.read_term(TERM).exam_rules == [ExamRule("alone", (ECO,))]


def test_the_check_and_publishing_see_a_late_registration(served, client):
    assert ask(client, "/finals/check")["rows"] == []
    assert ask(client, "/publish")["plan"]["exams"] == 0
    term = served.db.read_term(TERM)
    late = term.enrollments | {RequestKey(f"{PRIVATE}-2", "ART 100"): ("01",)}
    store(served.db, replace(term, enrollments=late))
    assert [row["kind"] for row in ask(client, "/finals/check")["rows"]] == ["Needs a repair"]
    refused = client.post("/api/publish", json={"term": TERM, "version": 2, "exams": 1})
    assert "Exam version 1 doesn't fit" in refused.json()["error"]


def test_a_faulty_matrix_is_refused_before_a_job_starts(served, client):
    form = {"term": TERM, "way": "matrix"}
    assert "Choose the file" in client.post("/api/finals/solve", data=form).json()["error"]
    text = f"days,start,date,exam_start\nMW,09:00,{MONDAY},10:00\n"
    error = client.post("/api/finals/solve", data=form, files={"matrix": ("m.csv", text)}).json()["error"]
    assert "m.csv" in error
    assert "no exam period starts at 10:00" in error
    assert served.db.jobs.of_term(TERM) == []


def test_a_proposed_matrix_is_downloaded_solved_by_and_repaired(db_location, no_job_left):
    def solve(files=None, **form):
        job = client.post("/api/finals/solve", data={"term": TERM} | form, files=files).json()["job"]
        assert (found := wait_for(client, job))["state"] == "review", found
        return job

    with running(db_location, solve=BRIEF) as server:
        store(db := server.db)
        store_finals(db)
        client = server.client("scheduler")
        job = solve(way="proposed")
        move(client, BIO, 1, seen=1)
        assert "scheduler stored exam version 2" in client.get("/job", params={"job": job}).text
        assert send(client, "/job/keep", job=job)["message"] == "Kept as exam version 3."
        matrix = client.get("/api/finals/matrix", params={"term": TERM, "download": "csv"}).content
        send(client, "/job/keep", job=solve({"matrix": ("m.csv", matrix)}, way="matrix"))
        assert db.exams.read(TERM, 4).matrix == db.exams.read(TERM, 3).matrix != ()
        send(client, "/job/keep", job=solve(way="repair", version=2))
        assert db.exams.read(TERM, 5).exams == db.exams.read(TERM, 2).exams


def test_finals_with_no_students_do_not_claim_to_have_no_clashes(served):
    store(served.db, replace(college(), students={}, requests={}, enrollments={}))
    store_finals(served.db)
    client = served.client("scheduler")
    page = client.get("/finals", params={"term": TERM}).text
    assert "No student is known" in page and "Two at once" not in page
    assert "no student is known" in ask(client, "/finals/board/sheet")["about"]
    assert "Two at once" not in ask(client, "/finals/compare/figures", first=1, second=1)
