"""The published site, seen through the application."""

import pytest

from tests.web.college import TERM
from ttdb.services.browsing.site import published_file
from ttdb.services.publish import publish

FRONT = f"/site/public/{TERM}/index.html"


def test_the_site_is_shown_from_where_it_was_last_published(served, tmp_path):
    client = served.client("scheduler")
    assert client.get(FRONT).status_code == 404
    assert FRONT not in client.get("/publish", params={"term": TERM}).text
    for name in ("old", "new"):
        publish(served.db, TERM, tmp_path / name)
    (tmp_path / "old" / "public" / TERM / "index.html").write_text("old", encoding="utf-8")

    assert FRONT in client.get("/publish", params={"term": TERM}).text
    assert client.get(FRONT).content == (tmp_path / "new" / "public" / TERM / "index.html").read_bytes()
    assert client.get("/site/public/index.html").is_success
    assert client.get(f"/site/public/{TERM}/assets/site.css").headers["content-type"].startswith("text/css")
    assert served.client("viewer").get(f"/site/office/{TERM}/links.csv").status_code == 403


def test_nothing_but_the_pages_is_given(served, tmp_path):
    publish(served.db, TERM, site := tmp_path / "site")
    (site / "notes.txt").write_text("private", encoding="utf-8")
    addresses = ["", "public", f"public/{TERM}", "notes.txt", "public/../notes.txt", "public/..\\notes.txt"]
    addresses += [
        f"public/{TERM}/.ttdb-manifest",
        f"public/{site}/notes.txt",
        "public/a\0",
        "public/" + "a" * 999,
    ]
    assert [each for each in addresses if published_file(served.db, each)] == []
    try:
        (site / "public" / "link.txt").symlink_to(site / "notes.txt")
    except OSError:
        pytest.skip("This user may make no links.")
    assert published_file(served.db, "public/link.txt") is None
