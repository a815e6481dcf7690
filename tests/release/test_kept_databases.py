"""Every release opens, whole, the databases that earlier ones wrote."""

import gzip
import json
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from tests.release.keep import KEPT, contents
from tests.release.year import TERM, ttdb
from ttdb.db.migrate import known_schemas


@pytest.fixture(params=known_schemas())
def kept(request, tmp_path, monkeypatch):
    """Unpacks a format's database as old.sqlite, and gives what its own release showed of it."""
    monkeypatch.chdir(tmp_path)
    database, shown = (KEPT / f"{request.param}.{kind}.gz" for kind in ("sqlite", "json"))
    assert database.exists(), "A new format needs its database: python -m tests.release.keep"
    Path("old.sqlite").write_bytes(gzip.decompress(database.read_bytes()))
    return json.loads(gzip.decompress(shown.read_bytes()))


def counted(rows, columns):
    """A later release may add columns."""
    return Counter(tuple(row[name] for name in columns) for row in rows)


def test_it_has_rows_in_every_table(kept):
    with closing(sqlite3.connect("old.sqlite")) as db:
        tables = [name for (name,) in db.execute("select name from sqlite_master where type = 'table'")]
        assert [name for name in tables if not db.execute(f'select 1 from "{name}"').fetchone()] == []


def test_it_shows_all_that_it_did_and_can_be_worked_on(kept, db_location):
    ttdb("db", "upgrade", "--db", "old.sqlite")
    ttdb("db", "backup", "--to", db_location, "--db", "old.sqlite")
    found = contents(db_location, kept["terms"])
    for name, rows in kept["contents"].items():
        columns = list(rows[0]) if rows else []
        assert counted(found[name], columns) == counted(rows, columns), name

    latest = kept["contents"][f"{TERM} versions"][-1]
    which = "--term", TERM, "--db", db_location
    repaired = ttdb("solve", "--from", latest["version"], "--moves", 1000, *which)
    assert (repaired["version"], repaired["placed"]) == (latest["version"] + 1, latest["placed"])
    assert ttdb("diff", latest["version"], repaired["version"], *which)["changes"] == []


def test_the_first_night_after_the_upgrade_moves_nothing(kept, db_location):
    ttdb("db", "upgrade", "--db", "old.sqlite")
    ttdb("db", "backup", "--to", db_location, "--db", "old.sqlite")
    which = "--term", TERM, "--db", db_location
    ttdb("export", "--format", "term", "--out", "source", *which)
    ttdb("publish", "--out", "site", *which)
    # The term has a class that fits no room, so it is never complete.
    entry = f'term = "{TERM}"\nsources = ["source"]\npublish = "always"\nout = "site"'
    Path("ttdb.toml").write_text(f"[solve]\nmoves = 1000\nworkers = 1\n[[nightly.terms]]\n{entry}")
    [night] = ttdb("nightly", "--db", db_location)["terms"]
    assert (night["outcome"], night["changes"]) == ("published", 0)
