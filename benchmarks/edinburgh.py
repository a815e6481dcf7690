"""Schedules Edinburgh's Semester 1 from the office's own files, and measures the results against those files.

python benchmarks/edinburgh.py ../shared/data/exports/edinburgh

The rooms that are not locked are blanked. ttdb's scorer measures nothing. It fails if a target is missed.
"""

import argparse
import csv
import sys
import tempfile
from collections import defaultdict
from functools import cached_property
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from publishing import Run, ttdb
from python_calamine import CalamineWorkbook

Row = dict[str, Any]
MAPPING, SEMESTER = Path(__file__).with_suffix(".toml"), "Semester 1"
HOUSED_SHARE, MOST_SECONDS, MOST_MEGABYTES = 0.99, 300, 2000
_DAYS = {"Mon": "M", "Tue": "T", "Wed": "W", "Thu": "R", "Fri": "F", "Sat": "S", "Sun": "U"}


class Use(NamedTuple):
    """An event at one time, in one room or none."""

    event: str
    day: str
    start: int
    end: int
    room: str


def sheet(path: Path, index: int = 0) -> list[Row]:
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(index).to_python()
    return [dict(zip(map(str, header), row, strict=True)) for row in rows]


class Office:
    """The office's files, and what can be counted of any timetable from them."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.rows = [row for row in sheet(folder / "events.xlsx") if row["Semester"] == SEMESTER]
        self.events = {row["Event ID"]: row for row in self.rows}
        self.sizes = {
            event: size if isinstance(size := row["Event Size"], float) else 0
            for event, row in self.events.items()
        }
        self.seats = {row["Id"]: int(row["Capacity"]) for row in sheet(folder / "rooms.xlsx")}
        self.weeks = {
            event: {int(float(week)) for week in str(row["Weeks"]).split(",")}
            for event, row in self.events.items()
        }
        self.programmes: dict[str, dict[str, bool]] = defaultdict(dict)
        for row in sheet(folder / "programmes.xlsx"):
            modules = self.programmes[row["CourseId"]]
            modules[row["ModuleId"]] = modules.get(row["ModuleId"]) or str(row["Compulsory"]) == "True"
        self.timetable = set(map(self._use, self.rows))
        self.housed = {use.event for use in self.timetable if use.room}

    def _use(self, row: Row) -> Use:
        day, clock = row["Timeslot"].split()
        start = int(clock[:2]) * 60 + int(clock[3:])
        room = "" if row["Room"] == "NULL" else row["Room"]
        return Use(row["Event ID"], _DAYS[day[:3]], start, start + int(row["Duration (minutes)"]), room)

    def write_blanked(self, folder: Path) -> list[Path]:
        """The files to load, with the rooms that are not locked left empty."""
        blank = dict.fromkeys(("Room", "Building", "Campus"), "")
        rows = [row if row["Room Lock"] == "Yes" else row | blank for row in self.rows]
        for name, table in (("events", rows), ("weeks", sheet(self.folder / "events.xlsx", 1))):
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([table[0], *(row.values() for row in table)])
        others = (self.folder / name for name in ("rooms.xlsx", "programmes.xlsx"))
        return [folder / "events.csv", folder / "weeks.csv", *others]

    def clash(self, one: Use, other: Use) -> bool:
        at_once = one.day == other.day and one.start < other.end and other.start < one.end
        return at_once and one.event != other.event and bool(self.weeks[one.event] & self.weeks[other.event])

    def double_bookings(self, timetable: set[Use]) -> set[tuple[Use, Use]]:
        held = defaultdict(list)
        for use in sorted(use for use in timetable if use.room):
            held[use.room, use.day].append(use)
        return {pair for uses in held.values() for pair in combinations(uses, 2) if self.clash(*pair)}

    @cached_property
    def locked_together(self) -> set[tuple[str, str]]:
        """The pairs of events that the office itself has locked into one room at once."""
        return {
            (one.event, other.event)
            for one, other in self.double_bookings(self.timetable)
            if all(self.events[use.event]["Room Lock"] == "Yes" for use in (one, other))
        }

    def too_large(self, timetable: set[Use]) -> int:
        """Events that are larger than their rooms together. A room that is not listed holds any."""
        rooms = defaultdict(set)
        for use in (use for use in timetable if use.room):
            rooms[use.event].add(use.room)
        return sum(
            own <= self.seats.keys() and self.sizes[event] > sum(map(self.seats.__getitem__, own))
            for event, own in rooms.items()
        )

    def programme_clashes(self, timetable: set[Use]) -> tuple[int, int]:
        """Pairs of a programme's modules whose whole-class events overlap: compulsory ones, and any."""
        of_module = defaultdict(set)
        for use in (use for use in timetable if self.events[use.event]["WholeClass"]):
            for module in self.events[use.event]["Module Code"].split(","):
                of_module[module.strip()].add(use)
        known: dict[tuple[str, str], bool] = {}
        compulsory = total = 0
        for modules in self.programmes.values():
            for pair in combinations(sorted(modules.keys() & of_module.keys()), 2):
                if pair not in known:
                    known[pair] = any(
                        self.clash(a, b) for a in of_module[pair[0]] for b in of_module[pair[1]]
                    )
                total += known[pair]
                compulsory += known[pair] and modules[pair[0]] and modules[pair[1]]
        return compulsory, total

    def taught_programmes(self) -> int:
        taught = {module.strip() for row in self.rows for module in row["Module Code"].split(",")}
        return sum(not taught.isdisjoint(modules) for modules in self.programmes.values())


def solved_timetable(folder: str, term: str, version: int) -> set[Use]:
    query = (
        "select class_id, days, start_minute, end_minute, coalesce(room, '') as room from meeting_schedule "
        "where term = :term and version = :version and days <> ''"
    )
    rows = ttdb(folder, "sql", query, "--term", term, "--version", str(version)).printed["rows"]
    return {Use(*row.values()) for row in rows}


class Figures(NamedTuple):
    timed: int
    at_another_time: int
    housed: int
    double_bookings: int
    # Less those between two events that the office has locked together.
    unlocked_double_bookings: int
    too_large: int
    compulsory_clashes: int
    all_clashes: int


def figures(office: Office, timetable: set[Use]) -> Figures:
    pairs = office.double_bookings(timetable)
    return Figures(
        len({use.event for use in timetable}),
        len({use[:4] for use in timetable} - {use[:4] for use in office.timetable}),
        len(office.housed & {use.event for use in timetable if use.room}),
        len(pairs),
        sum((one.event, other.event) not in office.locked_together for one, other in pairs),
        office.too_large(timetable),
        *office.programme_clashes(timetable),
    )


def measure(office: Office, folder: str, search: list[str]) -> dict[str, bool]:
    def step(name: str, *arguments: object) -> Run:
        run = ttdb(folder, *map(str, arguments))
        print(f"| {name} | {run.seconds:.0f} | {run.cpu_seconds:.0f} | {run.megabytes:.0f} |", flush=True)
        return run

    print("| step | seconds | CPU seconds | peak memory, MB |\n|---|---|---|---|")
    load = step("load", "load", office.folder, "--map", MAPPING, "--term", "OFFICE")
    check = step("check", "check", "--term", "OFFICE")
    step("load, blanked", "load", *office.write_blanked(Path(folder)), "--map", MAPPING, "--term", "BLANK")
    rooms_run = step("solve --rooms-only", "solve", "--term", "BLANK", "--rooms-only", *search)
    free_run = step("solve", "solve", "--term", "BLANK", *search)
    step("publish", "publish", "--term", "BLANK", "--out", f"{folder}/site", "--force")
    theirs = figures(office, office.timetable)
    rooms, free = (
        figures(office, solved_timetable(folder, "BLANK", run.printed["version"]))
        for run in (rooms_run, free_run)
    )
    print("\n| | the office's | rooms only | times free |\n|---|---|---|---|")
    for name, *values in zip(Figures._fields, theirs, rooms, free, strict=True):
        print(f"| {name.replace('_', ' ')} | {' | '.join(f'{value:,}' for value in values)} |")
    pages = len(list(Path(folder).glob("site/public/*/cohorts/*.html")))
    print(f"\ncheck: {len(check.printed['problems']):,} problems and notes. Programmes' pages: {pages:,}.\n")
    return {
        "Every event loads at its time and in its rooms": office.timetable
        == solved_timetable(folder, "OFFICE", load.printed["version"]),
        "99% of the events that had a room get one": rooms.housed >= HOUSED_SHARE * theirs.housed
        and not rooms.at_another_time,
        "In five minutes and 2 GB": rooms_run.seconds <= MOST_SECONDS
        and rooms_run.megabytes < MOST_MEGABYTES,
        "No double booking but those that are locked": not (
            rooms.unlocked_double_bookings or free.unlocked_double_bookings
        ),
        "No more events too large for their rooms": rooms.too_large <= theirs.too_large,
        "Fewer clashes with times free": free.housed >= HOUSED_SHARE * theirs.housed
        and free.compulsory_clashes < theirs.compulsory_clashes
        and free.all_clashes < theirs.all_clashes,
        "A page for each programme": pages >= office.taught_programmes(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", type=Path, help="the folder of events.xlsx, rooms.xlsx and programmes.xlsx")
    parser.add_argument("--time", default="120", help="seconds for each of the two searches")
    parser.add_argument("--workers", default="1", help="with more, the memory is that of the largest process")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        targets = measure(
            Office(options.files), folder, ["--time", options.time, "--workers", options.workers]
        )
    for target, is_met in targets.items():
        print(f"{target}: {'yes' if is_met else 'NO'}")
    sys.exit(not all(targets.values()))


if __name__ == "__main__":
    main()
