"""Keeps a database in today's format, with its site and what it shows, for every later release to open.

    python -m tests.release.keep

Run it once for a release that adds a migration. What it has written is never changed.
"""

import csv
import gzip
import json
import sqlite3
import sys
from contextlib import chdir, closing
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic_core import to_jsonable_python

from tests.db.samples import store_full_term
from tests.release.kept import KEPT, packed_site
from tests.release.year import TERM, run_a_year, ttdb
from ttdb.db import open_database
from ttdb.db.migrate import known_schemas
from ttdb.services.query import view_names


def csv_files(folder):
    return {
        file.name: list(csv.DictReader(file.read_text("utf-8-sig").splitlines(keepends=True)))
        for file in Path(folder).glob("*.csv")
    }


def flattened(value, path=""):
    if not isinstance(value, dict | list):
        return {path: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {name: leaf for key, part in parts for name, leaf in flattened(part, f"{path}.{key}").items()}


def office_records(location, term):
    """What only the application shows, as one row. Much of it is stored as JSON, which no migration sees."""
    with open_database(location) as db:
        stores = {"drafts": db.drafts, "proposals": db.proposals, "edits": db.row_edits, "jobs": db.jobs}
        records = {name: store.of_term(term) for name, store in stores.items()}
        records |= {"source": db.read_source(term), "readings": db.kept_readings(term)}
    return flattened(to_jsonable_python(records, bytes_mode="hex"))


def contents(db, terms):
    """All that a user can get out of the database, as tables by name. It writes in the current folder."""
    found = {name: ttdb("sql", f"select * from {name}", "--db", db)["rows"] for name in view_names()}
    for row in found["schedule_versions"] + found["exam_versions"]:
        # Each database spells a moment in its own way. `ttdb versions` has it too.
        del row["created_at"]
    found["nightly_run"] = ttdb("sql", "select term, outcome, version, summary from nightly_run", "--db", db)[
        "rows"
    ]
    for term in terms:
        which = "--term", term, "--db", db
        found[f"{term} versions"] = versions = ttdb("versions", *which)["versions"]
        found[f"{term} exam versions"] = list(map(flattened, ttdb("exams", "versions", *which)["versions"]))
        found[f"{term} records"] = [office_records(db, term)]
        exports = [("term",), *(("term", "--version", each["version"]) for each in versions[:1])]
        exports += [("csv", "--version", each["version"]) for each in versions]
        for export in exports:
            folder = " ".join(map(str, (term, *export)))
            ttdb("export", "--format", *export, "--out", folder, *which)
            found |= {f"{folder} {name}": rows for name, rows in csv_files(folder).items()}
    ttdb("publish", "--term", TERM, "--out", "again", "--db", db)
    return found | csv_files(Path("again/office", TERM))


def keep(stem):
    if stem.with_suffix(".sqlite.gz").exists():
        sys.exit(f"{stem}.sqlite.gz is kept already.")
    with TemporaryDirectory() as folder, chdir(folder):
        run_a_year()
        with open_database("ttdb.sqlite") as db:
            # It fills the tables that a generated campus leaves empty.
            store_full_term(db)
            db.copy_term("SMALL", "COPY")
            terms = db.term_codes()
            db.back_up("kept.sqlite")
        with closing(sqlite3.connect("kept.sqlite")) as kept:
            kept.executescript("update publication set destination = 'site'; vacuum")
        copy, site = Path("kept.sqlite").read_bytes(), packed_site()
        shown = json.dumps({"terms": terms, "contents": contents("kept.sqlite", terms)})
    stem.with_suffix(".site.xz").write_bytes(site)
    stem.with_suffix(".sqlite.gz").write_bytes(gzip.compress(copy, mtime=0))
    stem.with_suffix(".json.gz").write_bytes(gzip.compress(shown.encode(), mtime=0))


if __name__ == "__main__":
    keep(KEPT / known_schemas()[-1])
