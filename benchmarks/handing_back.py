"""Checks `export --format source` on real exports: unchanged it is equal, and changed it loads back.

python benchmarks/handing_back.py ../shared/data

A seeded tenth of each export's events get another time, another room or both, some of them in spellings that
the file has nowhere. The result is loaded into an empty database. It fails unless that has the same schedule,
but for the changes that the export named as not written, and no row has changed that holds no moved meeting.
"""

import argparse
import gc
import gzip
import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from ttdb.db import Database, open_database
from ttdb.loaders.files.sheets import read_sheets
from ttdb.loaders.findings import Findings
from ttdb.loaders.folder import SourceTables
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Provenance, Schedule, Score, loaded_schedule
from ttdb.model.sources import SourceFile
from ttdb.model.term import Term
from ttdb.model.times import MINUTES_PER_DAY
from ttdb.services.export import export
from ttdb.services.load import load

# Each is a file of classes, any others that go with it, and the term, where the file holds several.
EXPORTS = [
    ("exports/virginia/2018_fall.csv", [], "T"),
    ("exports/virginia/2019_fall.csv", [], "T"),
    ("exports/vermont/fall_2020.csv", [], "T"),
    ("exports/usc-marshall/classes.xlsx", ["rooms.xlsx"], "20153"),
    ("exports/carroll/fall_2024.xlsx", ["rooms.csv"], "2024FA"),
    ("exports/ucsd/FA23.tsv", [], "FA23"),
    ("exports/ucsd/FA24.tsv", [], "FA24"),
    ("exports/edinburgh/events.xlsx", ["rooms.xlsx"], "Semester 1"),
]
SHARE = 0.1


def shuffled(term: Term, rng: random.Random) -> Schedule:
    """The loaded schedule with some events moved, with no regard for conflicts."""
    schedule = loaded_schedule(term)
    rooms = sorted(key for key in term.rooms if not key.is_named_place)
    for event in term.events():
        if event[0] not in schedule.placements or rng.random() >= SHARE:
            continue
        (old, room), what = schedule.placements[event[0]], rng.choice(("time", "room", "both"))
        length = old.end - old.start
        start = min(rng.randrange(8 * 60, 19 * 60, 5), MINUTES_PER_DAY - 5 - length)
        days = sum(1 << day for day in rng.sample(range(6), min(6, old.days.bit_count())))
        new = (
            old
            if what == "room" or start < 7 * 60
            else old._replace(days=days, start=start, end=start + length)
        )
        room = rng.choice(rooms) if room and what != "time" else room
        for key in set(event) & schedule.placements.keys():
            own = schedule.placements[key]
            schedule.placements[key] = Placement(
                new._replace(weeks=own.time.weeks), own.room and (room or own.room)
            )
    return schedule


def rows(name: str, content: bytes) -> list[list[list[str]]]:
    return [sheet.rows for sheet in read_sheets(SourceFile(name, content), Findings())]


def places(term: Term, schedule: Schedule) -> Counter[object]:
    """By course, since a move may renumber a section's meetings."""
    return Counter(
        (key.course, place, term.span(term.meetings[key])) for key, place in schedule.placements.items()
    )


def hand_back(db: Database, term: Term, schedule: Schedule, out: Path) -> tuple[list[MeetingKey], float]:
    db.write_version(term, schedule, Score(), Provenance("edited"))
    began = time.process_time()
    report = export(db, term.code, "source", out)
    for reason, count in Counter(each.reason for each in report.not_written).most_common(3):
        print(f"  {count} not written: {reason}", file=sys.stderr)
    left = [MeetingKey(each.course, each.section, each.meeting) for each in report.not_written]
    return left, time.process_time() - began


def measure(file: Path, others: list[Path], code: str, folder: Path) -> tuple[list[object], bool]:
    name = file.name.removesuffix(".gz")
    original = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    same, changed = folder / "same" / name, folder / name
    with open_database(folder / "first.sqlite") as db:
        load(db, [file, *others], term=code)
        term = db.read_term(code)
        loaded, moved = loaded_schedule(term), shuffled(term, random.Random(0))
        hand_back(db, term, loaded, same)
        left, seconds = hand_back(db, term, moved, changed)
    keys = {key for key, place in moved.placements.items() if place != loaded.placements[key]}
    moved.placements |= {key: loaded.placements[key] for key in left}
    with open_database(folder / "second.sqlite") as db:
        load(db, [changed, *others], term=code)
        again = db.read_term(code)
    meant, found = places(term, moved), places(again, loaded_schedule(again))
    wrong = max((meant - found).total(), (found - meant).total())
    for word, misses in (("meant", meant - found), ("found", found - meant)):
        for each in list(misses)[:3]:
            print(f"  {word}: {each}", file=sys.stderr)
    origins = SourceTables([file, *others]).read(code).origins
    may_change = {row.number for key in keys - set(left) for row, _ in origins[key]}
    sheets = zip(rows(name, original), rows(name, changed.read_bytes()), strict=True)
    pairs = (each for before, after in sheets for each in enumerate(zip(before, after, strict=True), 1))
    strays = sum(old != new and number not in may_change for number, (old, new) in pairs)
    is_equal = same.read_bytes() == original
    figures = ["yes" if is_equal else "no", len(keys), len(left), wrong, strays, f"{seconds:.1f}"]
    return list(figures), is_equal and not wrong and not strays


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder that holds exports/ and snapshots/")
    parser.add_argument("--only", default="", help="a part of the names of the files to try")
    options = parser.parse_args()
    gc.set_threshold(200_000)  # as the command line does
    snapshots = [
        (f"snapshots/{file.name}", list[str](), "T") for file in sorted(options.data.glob("snapshots/*"))
    ]
    print("| export | same bytes | moved | not written | load back wrong | other rows changed | CPU s |")
    print("|---|---|---|---|---|---|---|")
    is_met = True
    for name, others, code in EXPORTS + snapshots:
        if options.only in name:
            file = options.data / name
            with tempfile.TemporaryDirectory() as folder:
                figures, is_right = measure(
                    file, [file.with_name(each) for each in others], code, Path(folder)
                )
            print("|", " | ".join(map(str, [name.removeprefix("exports/"), *figures])), "|", flush=True)
            is_met &= is_right
    sys.exit(0 if is_met else "The target was missed.")


if __name__ == "__main__":
    main()
