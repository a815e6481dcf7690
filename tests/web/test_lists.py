import pytest

from tests.browser import DESKTOP, PHONE
from tests.web.browsing import assert_accessible
from tests.web.college import TERM
from ttdb.model.lists import DataList
from ttdb.services.lists import as_file, select
from ttdb.web.rendering import MENU, url

ROOMS = DataList(
    "Rooms",
    ["room", "seats"],
    [{"room": "Sci 101", "seats": 100}, {"room": "=ELM 1", "seats": 20}, {"room": "sci 2", "seats": None}],
)


@pytest.mark.parametrize(
    ("words", "sort", "rooms"),
    [
        ("SCI", "", ["Sci 101", "sci 2"]),
        ("sci 100", "", ["Sci 101"]),
        ("none", "", []),
        ("1", "seats", ["=ELM 1", "Sci 101"]),
        ("sci", "-room", ["sci 2", "Sci 101"]),
    ],
)
def test_a_list_is_filtered_and_sorted(words, sort, rooms):
    assert [row["room"] for row in select(ROOMS, words, sort).rows] == rooms


def test_a_download_keeps_text_as_text():
    assert as_file(select(ROOMS, "elm"), "csv").decode("utf-8-sig").splitlines() == [
        "room,seats",
        "'=ELM 1,20",
    ]


def test_a_list_is_a_page_a_query_and_a_file(served):
    client, query = served.client("viewer"), {"term": TERM, "q": "loaded"}
    assert [row["version"] for row in client.get("/api/versions", params=query).json()["rows"]] == [1]
    assert "No row holds those words" in client.get("/versions", params=query | {"q": "zzz"}).text
    assert client.get("/versions", params=query | {"download": "xlsx"}).content.startswith(b"PK")
    assert "There is no term" in client.get("/api/versions", params={"term": "T9"}).json()["error"]


@pytest.mark.slow
@pytest.mark.parametrize(("viewport", "scheme"), [(DESKTOP, "light"), (PHONE, "dark")])
def test_every_page_of_the_menu_is_accessible(served, browsing, viewport, scheme):
    page = browsing.page(served, "scheduler", viewport, color_scheme=scheme)
    for address in ("/", *(url(item.path, term=TERM) for item in MENU)):
        assert page.goto(address, wait_until="networkidle").ok
        assert_accessible(page)
