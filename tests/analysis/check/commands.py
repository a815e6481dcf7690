"""Steps that the tests of whole commands share. Each runs in the folder that the `ttdb` fixture makes."""

from pathlib import Path

from tests.loaders.files import write
from ttdb.db import open_database

BRIEFLY = "--moves", 3000, "--workers", 1
TERM = "term,start_date,end_date\nT1,2030-09-02,2030-12-06"


def store(term):
    with open_database("ttdb.sqlite") as db:
        db.write_term(term)


def read(code):
    with open_database("ttdb.sqlite") as db:
        return db.read_term(code)


def load(ttdb, code="T1", **tables):
    outcome = ttdb("load", *write(Path("files"), **tables), "--term", code)
    assert outcome.status == 0, outcome.err
    return outcome


def solve(ttdb, *options, code="T1"):
    return ttdb("solve", "--term", code, *BRIEFLY, *options)


def problems(ttdb, *options, code="T1"):
    outcome = ttdb("check", "--term", code, "--json", *options)
    assert outcome.status == (3 if outcome.json["problems"] else 0)
    return [(problem["kind"], problem["message"]) for problem in outcome.json["problems"]]


def places(code="T1", version=None):
    with open_database("ttdb.sqlite") as db:
        return {str(key): str(place) for key, place in db.read_schedule(code, version).placements.items()}
