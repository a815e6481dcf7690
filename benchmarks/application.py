"""Measures `ttdb serve` over HTTP: one person alone, and then 20 at once while a solve runs.

Alone, the aims at the 95th percentile are 500 ms for a page, 300 ms for the colours after picking up a class
and 200 ms for a drop. With 20, no request may fail or take over 2 s. The browser's own drawing is left out.

python benchmarks/application.py ../shared/data/virginia/fall2018 ../shared/data/virginia/fall2019

The last folder is the term to work on, and the one before it, if any, is its template.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from random import Random
from statistics import median, quantiles
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from publishing import ttdb

_AIMS = {"a page": 500, "a view of the board": 500, "the colours": 300, "a drop": 200}
_CROWD_AIM = 2000
_LISTS = (
    *("/", "/overview", "/classes", "/rooms", "/professors", "/students", "/unplaced", "/conflicts"),
    *("/unmet", "/changes", "/versions", "/drafts", "/solve", "/publish", "/history"),
)
_FREE = ("better", "good", "fair", "poor")
# Under what was asked, how many milliseconds each answer took.
Timings = defaultdict[str, list[float]]


class Person:
    """A scheduler with a draft of their own, who looks at pages and moves classes."""

    def __init__(self, address: str, term: str, name: str, timings: Timings, pause: float = 0) -> None:
        self._address, self._term, self._name = urlsplit(address), term, name
        self._timings, self._pause, self._draw = timings, pause, Random(name)
        self._number = self.post("", "/api/drafts/create", draft=name)["number"]

    def get(self, label: str, path: str, **query: object) -> Any:
        return self._ask(label, "GET", f"{path}?{urlencode({'term': self._term, **query})}", None)

    def post(self, label: str, path: str, **order: object) -> Any:
        return self._ask(label, "POST", path, json.dumps({"term": self._term, **order}))

    def work(self, classes: list[str]) -> None:
        """Opens three pages, picks up a class, tries a taken place, and drops it on a free one."""
        draw = self._draw
        held = {"draft": self._name, "class": draw.choice(classes)}
        self._think()
        self.get("a page", draw.choice(_LISTS))
        self._think()
        name = held["class"].partition(" meeting")[0]
        path, key = draw.choice([("/class", "class"), ("/search", "text"), ("/classes", "q")])
        self.get("a page", path, **{key: name})
        self._think()
        self.get("a page", "/board")
        card = self.get("a class's details", "/api/board/class", **held)
        views = {
            "day": card["time"][:1],
            "room": card["room"],
            "department": card["department"],
            "professor": next(iter(card["professors"]), ""),
        }
        view = dict([draw.choice([each for each in views.items() if each[1]])])
        self.get("a view of the board", "/api/board/sheet", **held, **view)
        self._think()
        places = self.get("the colours", "/api/board/places", **held, **view)["places"]
        for grades in (("taken",), _FREE):
            if not (choices := [each for each in places if each["grade"] in grades]):
                continue
            place = draw.choice(choices)
            where = {"time": place["time"], "room": place["room"]}
            self._think()
            if grades is _FREE:
                order = {"draft": self._name, "moves": [{"class": held["class"], **where}]}
                self._number = self.post("a drop", "/api/drafts/move", expected=self._number, **order)[
                    "number"
                ]
                self.get("a view of the board", "/api/board/sheet", **held, **view)
            else:
                self.get("who is displaced", "/api/board/trial", **held, **where)
                self.get("the chains", "/api/board/chains", **held, **where)

    def _think(self) -> None:
        time.sleep(self._draw.uniform(0, 2 * self._pause))

    def _ask(self, label: str, method: str, path: str, body: str | None) -> Any:
        ((_, secret),) = parse_qsl(self._address.query)
        headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}
        connection, started = HTTPConnection(self._address.netloc), time.perf_counter()
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            content = response.read()
        finally:
            connection.close()
        if response.status != 200:
            sys.exit(f"{method} {path} {body or ''} failed with {response.status}: {content[:300]!r}")
        if label:
            self._timings[label].append(1000 * (time.perf_counter() - started))
        return json.loads(content) if path.startswith("/api/") else None


def report(title: str, timings: Timings) -> dict[str, float]:
    """Prints a table, and gives each 95th percentile."""
    print(f"\n{title}\n\n| request | count | median, ms | 95th percentile | worst |\n|---|---|---|---|---|")
    found = {}
    for label, each in timings.items():
        found[label] = quantiles(each, n=20, method="inclusive")[-1] if each[1:] else each[0]
        print(
            f"| {label} | {len(each)} | {median(each):.0f} | {found[label]:.0f} | {max(each):.0f} |",
            flush=True,
        )
    return found


def measure(address: str, term: str, options: argparse.Namespace) -> bool:
    """Whether every aim was met."""
    first, alone, crowd = Timings(list), Timings(list), Timings(list)
    starter = Person(address, term, "first", first)
    starter.get("the board", "/api/board/sheet")
    for path in _LISTS:
        starter.get(path, path)
    report("The first request of each kind, which reads the term:", first)
    sheets = [starter.get("", "/api/board/sheet", day=day)["sheet"] for day in "MTWRF"]
    classes = sorted({block["name"] for sheet in sheets for block in sheet["blocks"]} - {""})

    person = Person(address, term, "alone", alone)
    for _ in range(options.rounds):
        person.work(classes)
    high = report("One person:", alone)

    job = starter.post("", "/api/solve", seconds=3600)["job"]
    people = [Person(address, term, f"person {n}", crowd, options.pause) for n in range(options.people)]
    until = time.monotonic() + options.seconds

    def keep_working(person: Person) -> None:
        while time.monotonic() < until:
            person.work(classes)

    try:
        with ThreadPoolExecutor(len(people)) as pool:
            list(pool.map(keep_working, people))
        was_solving = starter.get("", "/api/job/state", job=job)["state"] == "running"
    finally:
        starter.post("", "/api/job/stop", job=job)
    while starter.get("", "/api/job/state", job=job)["state"] == "running":
        time.sleep(1)
    report(f"{len(people)} people, with a mean pause of {options.pause:g} s between clicks:", crowd)
    print(f"\nNo request failed. The solve {'ran throughout' if was_solving else 'ENDED EARLY'}.")
    is_quick = all(high.get(label, 0) <= aim for label, aim in _AIMS.items())
    return is_quick and was_solving and max(map(max, crowd.values())) <= _CROWD_AIM


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term_folders", nargs="+")
    parser.add_argument("--time", default="20", help="seconds for the solve that makes the schedule")
    parser.add_argument("--rounds", type=int, default=200, help="classes that the one person picks up")
    parser.add_argument("--people", type=int, default=20)
    parser.add_argument("--pause", type=float, default=2, help="mean seconds between one person's clicks")
    parser.add_argument("--seconds", type=float, default=90, help="how long they work together")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        *earlier, term = (ttdb(folder, "load", path).printed["term"] for path in options.term_folders)
        template = ["--template", earlier[-1]] if earlier else []
        ttdb(folder, "solve", "--term", term, "--time", options.time, *template)
        command = [sys.executable, "-m", "ttdb", "serve", "--port", "0", "--db", "ttdb.sqlite"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            assert server.stdout
            try:
                is_met = measure(server.stdout.readline().split()[-1], term, options)
            finally:
                server.terminate()
    sys.exit(not is_met)


if __name__ == "__main__":
    main()
