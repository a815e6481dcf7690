"""Every route, with every role and with none."""

import pytest

from tests.web.college import MARKUP, PRIVATE, TERM, store
from tests.web.finals import store_finals
from tests.web.server import HEADER, running
from ttdb.services.publish import publish
from ttdb.web import pages
from ttdb.web.routing import PERMISSION_KEY

ROUTES = [route for routes in pages.ALL for route in routes.router.routes]
PERMITTED = {
    "view": {"scheduler", "department", "professor", "viewer"},
    "propose": {"scheduler", "department"},
    "state_wishes": {"scheduler", "professor"},
    "see_students": {"scheduler"},
    "manage": {"scheduler"},
}
# What anyone but a scheduler may send. Think twice before adding to it.
OPEN_ACTIONS = {
    *(f"/api/proposals/{verb}" for verb in ("try", "send", "withdraw")),
    *(f"/api/availability{verb}" for verb in ("", "/save", "/remove")),
}
# A value for each parameter that some route requires.
EXAMPLES = {
    "term": TERM,
    "class": "BIO 101/01",
    "room": "SCI/101",
    "draft": "A",
    "time": "TR 11:00",
    "professor": "P1",
    "student": f"{PRIVATE}-0",
    "kind": "empty_seats",
    "first": 1,
    "second": 1,
    "job": 1,
    "table": "wishes",
    "proposal": 1,
    "exam": "BIO 101/01",
}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with running(tmp_path_factory.mktemp("access") / "ttdb.sqlite") as server:
        store(server.db)
        store_finals(server.db)
        publish(server.db, TERM, tmp_path_factory.mktemp("site"))
        server.client("scheduler").post("/api/drafts/create", json={"term": TERM, "draft": "A"})
        cancel = {"term": TERM, "class": "BIO 101/01", "change": "cancel", "note": MARKUP}
        assert server.client("department").post("/api/proposals/send", json=cancel).is_success
        server.db.jobs.add(TERM, "solve", MARKUP, {})
        yield server


def ask(client, route):
    (method,) = route.methods
    if method != "GET":
        # Not JSON, so that nothing changes, and so that a check made after reading it would show.
        return client.request(method, route.path, content="{", headers={"Content-Type": "application/json"})
    required = [field.alias for field in route.dependant.query_params if field.field_info.is_required()]
    address = route.path.replace("{path:path}", f"office/{TERM}/index.html")
    return client.get(address, params={"term": TERM} | {name: EXAMPLES[name] for name in required})


def test_the_walk_has_every_route_of_the_specification(served):
    specification = served.client().get("/api/openapi.json").json()
    assert set(specification["paths"]) == {route.path for route in ROUTES if route.path.startswith("/api/")}


@pytest.mark.slow
@pytest.mark.parametrize("user", [None, "stranger", "viewer", "professor", "department", "scheduler"])
def test_each_route_answers_only_those_who_may_ask(served, user):
    client = served.client(user)
    for route in ROUTES:
        answer = ask(client, route)
        if user not in PERMITTED[route.openapi_extra[PERMISSION_KEY]]:
            assert answer.status_code == (403 if user else 401), route.path
        else:
            assert answer.status_code in ((200,) if "GET" in route.methods else (400, 422)), route.path
        assert user == "scheduler" or PRIVATE not in answer.text, route.path
        assert "html" not in answer.headers["content-type"] or MARKUP not in answer.text, route.path
        assert "default-src 'none'" in answer.headers["content-security-policy"]


def test_only_a_scheduler_changes_anything_but_proposals_and_their_own_wishes():
    actions = [route for route in ROUTES if "GET" not in route.methods]
    assert {
        route.path for route in actions if route.openapi_extra[PERMISSION_KEY] != "manage"
    } == OPEN_ACTIONS


@pytest.mark.parametrize("host", ["evil.example", "127.0.0.1.evil.example:80", "evil.example:127.0.0.1", ""])
def test_a_foreign_host_is_refused(served, host):
    assert served.client("scheduler").get("/api/me", headers={"Host": host}).status_code == 400


@pytest.mark.parametrize(
    ("headers", "is_refused"),
    [
        ({"Origin": "https://evil.example"}, True),
        ({"Origin": "null"}, True),
        ({"Origin": "http://127.0.0.1:1"}, True),
        ({"Sec-Fetch-Site": "same-site"}, True),
        ({"Sec-Fetch-Site": "same-origin"}, False),
        ({"Origin": "http://localhost"}, False),
        ({}, False),
    ],
)
def test_a_request_from_another_site_is_refused(served, headers, is_refused):
    assert served.client("scheduler").post("/api/me", headers=headers).status_code == (
        403 if is_refused else 405
    )


def test_a_header_that_was_sent_twice_signs_nobody_in(served):
    assert (
        served.client().get("/api/me", headers=[(HEADER, "scheduler"), (HEADER, "viewer")]).status_code == 401
    )
