"""Measures the pages of forms, proposals and availability over HTTP. The aim is 500 ms for a page.

python benchmarks/forms.py ../shared/data/virginia/fall2019
"""

import argparse
import subprocess
import sys
import tempfile
from random import Random

from application import Person, Timings, report
from publishing import ttdb

_AIM = 500
_TABLES = ("rooms", "wishes", "rules", "policies", "closures", "bookings")


def measure(address: str, term: str, rounds: int) -> bool:
    """Whether the aim was met."""
    timings, draw = Timings(list), Random(1)
    person = Person(address, term, "forms", timings)
    person.post(
        "", "/api/data/save", table="policies", policy="Prime", start="10:00", end="14:00", max_share="60%"
    )
    classes = [
        row for row in person.get("", "/api/department")["rows"] if row["room"] and row["professor_code"]
    ]
    # With no year, it is the one nearest the term.
    day = "October 14"
    for row in draw.sample(classes, rounds):
        name, other = {"class": row["class"]}, draw.choice(classes)
        person.get("a page", f"/data/{draw.choice(_TABLES)}")
        person.get("a page", "/data/form", table=draw.choice(_TABLES))
        person.get("a page", "/availability", professor=row["professor_code"])
        person.get("a page", "/department")
        person.get("a page", "/propose", **name)
        person.get("a page", "/proposals")
        person.get("free rooms", "/free", start_date=day, start="10:00", end="11:00")
        for change in (
            {"change": "size", "size": (row["size"] or 0) + 1},
            {"change": "section", "section": "new", "time": other["time"], "room": other["room"]},
        ):
            person.post("a check", "/api/proposals/try", **name, **change)
        number = person.post("", "/api/proposals/send", **name, change="cancel")["proposal"]
        person.post("accepting", "/api/proposals/decide", proposals=[number], decision="accept")
    for number in range(3):
        wish = {"kind": "everyone", "level": "avoid", "start": f"2{number}:00"}
        person.post("saving a row", "/api/data/save", table="wishes", **wish)
        person.get("the page after it", "/data/wishes")
    high = report("One person:", timings)
    return max(high["a page"], high["free rooms"]) <= _AIM


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term_folder")
    parser.add_argument("--time", default="20", help="seconds for the solve that makes the schedule")
    parser.add_argument("--rounds", type=int, default=30)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        term = ttdb(folder, "load", options.term_folder).printed["term"]
        ttdb(folder, "solve", "--term", term, "--time", options.time)
        command = [sys.executable, "-m", "ttdb", "serve", "--port", "0", "--db", "ttdb.sqlite"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            assert server.stdout
            try:
                is_met = measure(server.stdout.readline().split()[-1], term, options.rounds)
            finally:
                server.terminate()
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
