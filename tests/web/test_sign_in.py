import threading
import time
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.web.provider import running_provider
from tests.web.server import BEHIND_A_PROXY, HEADER, ROLES, running
from ttdb.cli import run


def test_the_printed_address_signs_the_scheduler_in_and_leaves_the_address_bar(sqlite_location):
    with running(sqlite_location, serve={}) as server:
        client = server.client(follow_redirects=True)
        assert [client.get(path).status_code for path in ("/", "/api/me", "/?token=wrong")] == [401] * 3
        assert server.client("scheduler").get("/api/me").status_code == 401

        assert str(client.get(server.address).url) == f"{server.url}/"
        assert client.get("/api/me").json()["roles"] == ["scheduler"]
        bearer = {"Authorization": f"Bearer {server.address.partition('token=')[2]}"}
        assert server.client().get("/api/me", headers=bearer).status_code == 200


def test_a_header_counts_only_from_the_proxy(sqlite_location):
    elsewhere = BEHIND_A_PROXY | {"proxy": {"header": HEADER, "addresses": ["127.0.0.2"]}}
    with running(sqlite_location, serve=elsewhere) as server:
        forwarded = {"X-Forwarded-For": "127.0.0.2"}
        assert server.client("scheduler").get("/api/me", headers=forwarded).status_code == 401


def test_it_refuses_to_listen_beyond_loopback_with_no_sign_in(sqlite_location, capsys, monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("It listened."))
    assert run(["serve", "--host", "0.0.0.0", "--db", str(sqlite_location)]) == 2
    assert "with no sign-in" in capsys.readouterr().err


@pytest.fixture(scope="module")
def issuer():
    with running_provider() as address:
        yield address


@pytest.fixture
def with_provider(issuer, sqlite_location, monkeypatch):
    """The application, with the provider as its sign-in."""
    monkeypatch.setenv("TTDB_OIDC_SECRET", "secret")
    monkeypatch.setenv("NO_PROXY", "*")
    oidc = {"issuer": issuer, "client_id": "ttdb"}
    with running(
        sqlite_location, serve=lambda port: {"url": f"http://127.0.0.1:{port}", "oidc": oidc, "roles": ROLES}
    ) as server:
        yield server


def callback_for(client, name, start="/"):
    at_provider = client.get(start, follow_redirects=True).url
    assert parse_qs(urlsplit(str(at_provider)).query)["code_challenge_method"] == ["S256"]
    return client.post(at_provider, data={"sub": name}).headers["location"]


def test_openid_connect_signs_a_person_in_with_their_role_and_out_again(with_provider):
    client = with_provider.client()
    assert client.get("/api/me").status_code == 401

    assert client.get(callback_for(client, "Department", "/?a=1")).headers["location"] == "/?a=1"
    assert client.get("/api/me").json()["departments"] == ["BIO"]

    client.post("/auth/sign-out")
    assert client.get("/api/me").status_code == 401


def test_a_sign_in_lasts_while_it_is_used_and_ends_after_twelve_hours_without(with_provider, monkeypatch):
    client, now = with_provider.client(), time.time
    client.get(callback_for(client, "scheduler"))
    # An answer that set the cookie every time could arrive after a sign-out, and undo it.
    assert "set-cookie" not in client.get("/api/me").headers
    for hours, status in ((11, 200), (22, 200), (35, 401)):
        with monkeypatch.context() as patch:
            patch.setattr(time, "time", lambda hours=hours: now() + hours * 3600)
            assert client.get("/api/me").status_code == status


def test_someone_elses_answer_from_the_provider_signs_nobody_in(with_provider):
    victim = with_provider.client()
    assert victim.get(callback_for(with_provider.client(), "scheduler")).status_code == 401
    assert victim.get("/api/me").status_code == 401


def test_a_person_with_no_role_sees_nothing_and_is_sent_nowhere_else(with_provider):
    client = with_provider.client()
    callback = callback_for(client, "stranger", "/auth/sign-in?then=//evil.example")
    assert client.get(callback).headers["location"] == "/"
    assert client.get("/").status_code == 403


@pytest.mark.parametrize(
    ("claims", "status"),
    [
        ({"aud": ["ttdb", "library"], "azp": "ttdb"}, 303),
        ({"aud": "library", "azp": "ttdb"}, 401),
        ({"iss": "http://localhost/another"}, 401),
    ],
)
def test_a_token_must_be_from_the_provider_and_for_this_client(with_provider, issuer, claims, status):
    client = with_provider.client()
    client.put(f"{issuer}/users/ada", json={"email": "ada@example.edu", **claims}).raise_for_status()
    assert client.get(callback_for(client, "ada")).status_code == status


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ("<html>Welcome</html>", "No sign-in service"),
        ("[]", "No sign-in service"),
        ('{"issuer": "HERE"}', "No sign-in service"),
        ("{}", "[serve.oidc]"),
        ('{"issuer": "HERE/other", "authorization_endpoint": "HERE/authorize"}', "[serve.oidc]"),
    ],
)
def test_an_issuer_that_is_some_other_site_is_named(sqlite_location, tmp_path, monkeypatch, answer, said):
    monkeypatch.setenv("TTDB_OIDC_SECRET", "secret")
    monkeypatch.setenv("NO_PROXY", "*")
    (tmp_path / ".well-known").mkdir()
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.handle_request, daemon=True).start()
        oidc = {"issuer": f"http://127.0.0.1:{site.server_port}", "client_id": "ttdb"}
        (tmp_path / ".well-known/openid-configuration").write_text(answer.replace("HERE", oidc["issuer"]))
        with running(sqlite_location, serve={"url": "http://localhost", "oidc": oidc}) as server:
            refused = server.client().get("/auth/sign-in")
    assert refused.status_code == 503 and oidc["issuer"] in refused.text and said in refused.text
