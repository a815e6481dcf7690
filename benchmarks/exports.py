"""Measures how much of a registrar's export is placed, with free times and with --rooms-only.

python benchmarks/exports.py ../shared/data/exports/virginia/2019_fall.csv \
    --last-year ../shared/data/exports/virginia/2018_fall.csv

It fails unless 99% of the meetings that have a time and a real room are placed, and the rest have reasons.
"""

import argparse
import sys
import tempfile
from operator import itemgetter
from typing import NamedTuple

from publishing import ttdb

TARGET = 0.99
_KEY = itemgetter("course", "section", "meeting")


class Place(NamedTuple):
    time: tuple[str, ...]
    room: tuple[str, ...]


def places(folder: str, term: str, version: int) -> dict[tuple[str, str, int], Place]:
    """Of the meetings that have a time and a room in the version."""
    query = (
        "select course, section, meeting, days, start_time, end_time, building, room from meeting_schedule "
        "where term = :term and version = :version and room <> ''"
    )
    rows = ttdb(folder, "sql", query, "--term", term, "--version", str(version)).printed["rows"]
    return {
        _KEY(row): Place((row["days"], row["start_time"], row["end_time"]), (row["building"], row["room"]))
        for row in rows
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", help="an export, and perhaps a list of rooms")
    parser.add_argument("--term", default="NOW", help="the term, if the export holds several")
    parser.add_argument("--last-year", help="an export to serve as the template")
    parser.add_argument("--time", default="15", help="seconds for each of the two solves")
    options = parser.parse_args()
    term, is_met, left_over = options.term, True, []
    with tempfile.TemporaryDirectory() as folder:
        template = ["--template", "BEFORE"] if options.last_year else []
        if template:
            ttdb(folder, "load", options.last_year, "--term", "BEFORE")
        load = ttdb(folder, "load", *options.files, "--term", term)
        check = ttdb(folder, "check", "--term", term)
        for name, run in (("load", load), ("check", check)):
            print(f"{name}: {run.seconds:.1f} s, {run.cpu_seconds:.1f} s of CPU, {run.megabytes:.0f} MB")
        loaded = places(folder, term, load.printed["version"])
        print(
            f"{len(check.printed['problems']):,} problems; {len(loaded):,} meetings have a time and a room\n"
        )
        print("| solve | placed | share | new time | new room only | left with no reason |")
        print("|---|---|---|---|---|---|")
        for name, flags in (("free times", []), ("rooms only", ["--rooms-only"])):
            result = ttdb(folder, "solve", "--term", term, "--time", options.time, *template, *flags).printed
            solved = places(folder, term, result["version"])
            reasons = {_KEY(row): row["reason"] for row in result["unplaced"]}
            placed = loaded.keys() & solved.keys()
            retimed = sum(solved[key].time != loaded[key].time for key in placed)
            rehoused = sum(solved[key] != loaded[key] for key in placed) - retimed
            unexplained = sum(not reasons.get(key) for key in loaded.keys() - placed)
            share = len(placed) / len(loaded)
            print(f"| {name} | {len(placed):,} | {share:.2%} | {retimed:,} | {rehoused:,} | {unexplained} |")
            is_met &= share >= TARGET and not unexplained and not (flags and retimed)
            left_over += [f"{name}: {c}/{s} meeting {m}: {why}" for (c, s, m), why in reasons.items()]
    print("", *left_over, sep="\n")
    sys.exit(0 if is_met else "The target was missed.")


if __name__ == "__main__":
    main()
