"""Every release opens, whole, the databases that earlier ones wrote."""

import gzip
import json
import re
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from tests.release.keep import contents
from tests.release.kept import KEPT, restore, restore_site
from tests.release.year import TERM, ttdb
from ttdb.db.migrate import known_schemas

pytestmark = pytest.mark.slow


@pytest.fixture(params=known_schemas())
def schema(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return request.param


@pytest.fixture
def kept(schema, db_location):
    """Upgrades a format's database at `db_location`, and gives what its own release showed of it."""
    restore(schema, db_location)
    assert ttdb("db", "upgrade", "--db", db_location)["upgraded"] == (schema != known_schemas()[-1])
    return json.loads(gzip.decompress((KEPT / f"{schema}.json.gz").read_bytes()))


def counted(rows, columns):
    """A later release may add columns."""
    return Counter(tuple(row[name] for name in columns) for row in rows)


def test_it_has_rows_in_every_table(schema):
    restore(schema, "old.sqlite")
    with closing(sqlite3.connect("old.sqlite")) as db:
        tables = [name for (name,) in db.execute("select name from sqlite_master where type = 'table'")]
        assert [name for name in tables if not db.execute(f'select 1 from "{name}"').fetchone()] == []


def test_it_shows_all_that_it_did_and_can_be_worked_on(kept, db_location):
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
    which = "--term", TERM, "--db", db_location
    ttdb("export", "--format", "term", "--out", "source", *which)
    ttdb("publish", "--out", "site", *which)
    # The term has a class that fits no room, so it is never complete.
    entry = f'term = "{TERM}"\nsources = ["source"]\npublish = "always"\nout = "site"'
    Path("ttdb.toml").write_text(f"[solve]\nmoves = 1000\nworkers = 1\n[[nightly.terms]]\n{entry}")
    [night] = ttdb("nightly", "--db", db_location)["terms"]
    assert (night["outcome"], night["changes"]) == ("published", 0)


def calendar_events():
    """The UIDs in each file of the site, each with its SEQUENCE."""
    found = {}
    for file in Path("site").glob(f"*/{TERM}/**/*.*"):
        text = file.read_text("utf-8") if file.suffix == ".ics" else ""
        uids, numbers = (re.findall(f"^{name}:(.*)", text, re.MULTILINE) for name in ("UID", "SEQUENCE"))
        found[file] = dict(zip(uids, map(int, numbers), strict=True))
    return found


def test_publishing_over_its_site_keeps_every_address_and_calendar_event(schema, kept, db_location):
    restore_site(schema)
    before = calendar_events()
    assert sum(bool(events) for file, events in before.items() if "students" in file.parts) > 50
    ttdb("publish", "--term", TERM, "--out", "site", "--db", db_location)
    after = calendar_events()
    for file, events in before.items():
        assert after[file].keys() == events.keys(), file
        # A calendar program ignores an event whose number has gone back.
        assert all(after[file][uid] >= number for uid, number in events.items()), file
