"""The term at a glance, its lists, the search, and the pages that it leads to."""

import pytest

from tests.builders import add_room
from tests.web.college import PRIVATE, TERM, college, store, troubled
from tests.web.office import ask, send
from ttdb.model.schedule import loaded_schedule
from ttdb.scoring.cost import score
from ttdb.services.as_loaded import with_own_changes
from ttdb.services.context import new_context
from ttdb.settings import SolverSettings
from ttdb.web.wording import without_commands

pytestmark = pytest.mark.slow


def classes(answer):
    return [row["class"] for row in answer["rows"]]


def test_each_figure_is_the_length_of_its_list_in_the_latest_version(served):
    client = served.client("scheduler")
    assert ask(client, "/overview")["troubles"]["conflicts"] == []
    store(served.db, troubled())

    overview = ask(client, "/overview")
    glance, troubles = overview["glance"], overview["troubles"]
    assert (glance["meetings"] - glance["placed"], classes(ask(client, "/unplaced"))) == (1, ["ART 100/01"])
    assert troubles["conflicts"][0] == {"kind": "room_clash", "name": "Room booked twice", "amount": 1}
    assert classes(ask(client, "/conflicts", kind="room_clash"))[0] in ("BIO 101/01", "ECO 100/01")
    assert troubles["unmet"] == len(ask(client, "/unmet")["rows"]) == 1
    assert troubles["costs"]
    for each in troubles["costs"]:
        assert sum(row["cost"] for row in ask(client, "/costs", kind=each["kind"])["rows"]) == each["amount"]
    assert ask(client, "/unplaced", version=1)["rows"] == []
    assert "both in" in ask(client, "/class", **{"class": "eco100"})["subject"]["warnings"][0]


def test_a_cell_of_room_use_leads_to_its_classes(served):
    client = served.client("viewer")
    glance = ask(client, "/overview")["glance"]
    nine = glance["hours"].index(9)
    assert [row["cells"][nine][0] for row in glance["by_day"]] == [2, 1, 2, 1, 0]
    # Of SCI's two rooms on five days, four are in use.
    assert [(row["key"], row["cells"][nine][0]) for row in glance["by_building"]] == [
        ("SCI", 40),
        ("ELM", 20),
    ]
    assert classes(ask(client, "/classes", day=0, hour=9)) == ["ART 100/01", "BIO 101/01"]
    assert classes(ask(client, "/classes", building="SCI", hour=10)) == ["ECO 100/01"]
    assert classes(ask(client, "/classes", department="BIO")) == ["BIO 101/01", "BIO 210/01", "ECO 100/01"]


@pytest.mark.parametrize(
    ("text", "first"),
    [("bio101", "BIO 101/01"), ("sci 101", "SCI/101"), ("próf p3", "P3"), (f"{PRIVATE}-1", f"{PRIVATE}-1")],
)
def test_the_search_leads_to_a_page(served, text, first):
    client = served.client("scheduler")
    hit = ask(client, "/search", text=text)["hits"][0]
    assert hit["code"] == first
    subject = ask(client, f"/{hit['kind']}", **{hit["kind"]: hit["code"]})["subject"]
    assert any(subject["week"]["days"].values())


@pytest.mark.parametrize("user", ["viewer", "department", "professor"])
def test_others_learn_nothing_of_students(served, user):
    client = served.client(user)
    assert ask(client, "/search", text=PRIVATE)["hits"] == []
    assert ask(client, "/overview")["troubles"] is None
    assert "Students" not in client.get("/compare", params={"term": TERM, "first": 1, "second": 1}).text


def test_a_term_with_no_schedule_has_its_pages(served):
    served.db.write_term(college("T2"))
    client = served.client("scheduler")
    for path in (
        "/overview",
        "/classes",
        "/rooms",
        "/unplaced",
        "/changes",
        "/solve",
        "/publish",
        "/versions",
    ):
        assert client.get(path, params={"term": "T2"}).is_success, path
    refused = client.post("/api/solve", json={"term": "T2", "scope": "repair"})
    assert refused.json() == {"error": "T2 has no schedule to start from. Solve everything first."}


def test_going_back_makes_a_version_and_records_who_did(served):
    store(served.db, troubled())
    client = served.client("scheduler2")
    assert [(row["class"], row["change"]) for row in ask(client, "/compare", first=1, second=2)["rows"]] == [
        ("ART 100/01", "Removed"),
        ("ECO 100/01", "New time"),
    ]
    assert ask(client, "/compare/figures", first=1, second=2)["Unplaced"] == [0, 1]

    assert send(client, "/versions/revert", term=TERM, version=1)["version"] == 3
    assert ask(client, "/compare", first=1, second=3)["rows"] == []
    latest = ask(client, "/history")["rows"][:3]
    assert [(row["by"] == "scheduler2", row["version"]) for row in latest] == [
        (True, 3),
        (True, None),
        (False, 2),
    ]


def test_last_nights_run_is_shown(served):
    served.db.finish_run(served.db.start_run(TERM), "held", "Too many changes.", 1)
    assert "Held" in served.client("scheduler").get("/overview", params={"term": TERM}).text


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("T1 has no schedule yet. Make one with `ttdb solve`.", "T1 has no schedule yet."),
        ("It has 2 conflicts: see `ttdb show`. Mend them.", "It has 2 conflicts. Mend them."),
        ("Row 2: '--x' is odd.\nA loss. If it is meant, add --force.", "Row 2: '--x' is odd.\nA loss."),
    ],
)
def test_a_message_loses_its_advice_for_a_terminal(message, shown):
    assert without_commands(message) == shown


def test_conflicts_that_a_load_reopens_are_explained(served):
    db, client, term = served.db, served.client("scheduler"), troubled()
    db.write_term(term)
    context, schedule = new_context(db, term, SolverSettings()), loaded_schedule(term)
    tolerating = score(context.instance, schedule, tolerate=True)
    db.write_version(term, schedule, tolerating, context.provenance("solved"))

    def explaining():
        pages = ("/overview", "/conflicts", "/publish")
        return ["version 2 tolerated" in client.get(each, params={"term": TERM}).text for each in pages]

    assert (ask(client, "/overview")["troubles"]["statuses"], explaining()) == ("tolerated", [False] * 3)
    for seats in (11, 12):
        add_room(term, "ELM/2", seats)
        db.write_term(term)
        with_own_changes(db, db.read_term(TERM), db.versions(TERM)[-1].number, SolverSettings()).store(db)
        assert (ask(client, "/overview")["troubles"]["statuses"], explaining()) == ("open", [True] * 3)
