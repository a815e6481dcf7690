"""Measures how rooms are given out from last year's export alone, against what the office really did.

python benchmarks/rooms.py ../shared/data/exports/virginia/2018_fall.csv \
    ../shared/data/exports/virginia/2019_fall.csv

The second export, a CSV file, is loaded with its rooms blanked and last year's rooms as its list of rooms.
It fails unless 99% of its meetings are placed, and at least the office's share of them are in a building
that their subject used last year.
"""

import argparse
import csv
import re
import sys
import tempfile
from pathlib import Path

from publishing import ttdb

TARGET = 0.99


def buildings(folder: str, term: str) -> list[tuple[tuple[str, str], tuple[str, str]]]:
    """For each meeting that has a room in the term's latest version: its section, subject and building."""
    query = (
        "select course, section, department, building from meeting_schedule "
        "where term = :term and is_latest and room <> ''"
    )
    rows = ttdb(folder, "sql", query, "--term", term).printed["rows"]
    return [((row["course"], row["section"]), (row["department"], row["building"])) for row in rows]


def write_blanked(export: Path, out: Path, columns: str) -> None:
    with export.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    is_room = [bool(re.fullmatch(columns, name.strip(), re.IGNORECASE)) for name in header]
    if not any(is_room):
        sys.exit(f"No column of {export} matches {columns}. Name them with --room-columns.")
    blanked = ([cell * (not blank) for cell, blank in zip(row, is_room, strict=False)] for row in rows)
    with out.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *blanked])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("last_year", type=Path)
    parser.add_argument("this_year", type=Path)
    parser.add_argument("--room-columns", default=r"(room|building|bldg|location) ?\d*", help="a pattern")
    parser.add_argument("--moves", default="2000000", help="for the one worker of the solve")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        blanked, learnt = Path(folder, "blanked.csv"), Path(folder, "learnt")
        write_blanked(options.this_year, blanked, options.room_columns)
        ttdb(folder, "load", str(options.last_year.resolve()), "--term", "BEFORE")
        ttdb(folder, "export", "--term", "BEFORE", "--format", "term", "--out", str(learnt))
        ttdb(folder, "load", str(blanked), str(learnt / "rooms.csv"), "--term", "NOW")
        flags = "--template", "BEFORE", "--rooms-only", "--moves", options.moves, "--workers", "1"
        solve = ttdb(folder, "solve", "--term", "NOW", *flags)
        # Only now, so that this year's real rooms add nothing to the capacities that were inferred.
        ttdb(folder, "load", str(options.this_year.resolve()), "--term", "REAL")
        used, ours, theirs = (buildings(folder, term) for term in ("BEFORE", "NOW", "REAL"))
    usual, housed = {pair for _, pair in used}, {section for section, _ in theirs}
    # The office gave no room to classes that need none, which a blanked export no longer shows.
    alike = [row for row in ours if row[0] in housed]
    whole, share, office = (
        sum(pair in usual for _, pair in rows) / len(rows) for rows in (ours, alike, theirs)
    )
    result = solve.printed
    placed = result["placed"] / result["meetings"]
    print("| | meetings with a room | placed | in a building that their subject used last year |")
    print("|---|---|---|---|")
    print(f"| ttdb | {len(ours):,} | {placed:.1%} | {whole:.1%} |")
    print(f"| ttdb, on the sections that the office gave a room | {len(alike):,} | | {share:.1%} |")
    print(f"| the office | {len(theirs):,} | | {office:.1%} |")
    print(f"\nThe solve took {solve.cpu_seconds:.0f} s of CPU. Left unplaced:")
    for row in result["unplaced"]:
        print(f"{row['course']}/{row['section']}: {row['reason']}")
    sys.exit(0 if placed >= TARGET and share >= office else "The target was missed.")


if __name__ == "__main__":
    main()
