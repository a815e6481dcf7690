"""Measures how much `ttdb solve --from` moves: after no change, a closed classroom, and added requests.

python benchmarks/repair.py ../shared/data/virginia/fall2019 --template ../shared/data/virginia/fall2018
"""

import argparse
import csv
import json
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

Row = dict[str, str]
SEATS = 30
NEW_REQUESTS = 500
MOVED_PER_DISPLACED = 1.5

BUSIEST_CLASSROOM = """
select building, room from room_utilization
where term = :term and is_latest and room_type = 'classroom' and capacity = :seats
order by hours_per_week desc, building, room limit 1
"""
MEETINGS_IN_ROOM = """
select count(*) from meeting_schedule
where term = :term and is_latest and building = :building and room = :room
"""
SEATS_HELD = "select student, course, section from student_schedule where term = :term and version = :version"


class Case(NamedTuple):
    name: str
    # The table that is loaded again, and the rows that it gains.
    table: str = ""
    rows: tuple[Row, ...] = ()
    may_move: int = 0
    may_change_time: int = 0


def commands_in(folder: Path) -> Callable[..., Any]:
    def ttdb(*arguments: object) -> Any:
        command = [sys.executable, "-m", "ttdb", *map(str, arguments), "--json", "--db", "ttdb.sqlite"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        # 3 is a solve that left meetings unplaced.
        if done.returncode not in (0, 3):
            sys.exit(done.stderr)
        return json.loads(done.stdout)

    return ttdb


def query(ttdb: Callable[..., Any], sql: str, **values: object) -> list[tuple[Any, ...]]:
    rows = ttdb("sql", sql, *(f"{name}={value}" for name, value in values.items()))["rows"]
    return [tuple(row.values()) for row in rows]


def read_rows(file: Path) -> list[Row]:
    if not file.exists():
        return []
    with file.open(encoding="utf-8-sig", newline="") as lines:
        return list(csv.DictReader(lines))


def write_rows(file: Path, rows: list[Row]) -> None:
    with file.open("w", encoding="utf-8", newline="") as lines:
        writer = csv.DictWriter(lines, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)


def closed_room(ttdb: Callable[..., Any], term: str) -> Case:
    [[building, room]] = query(ttdb, BUSIEST_CLASSROOM, term=term, seats=SEATS)
    [[held]] = query(ttdb, MEETINGS_IN_ROOM, term=term, building=building, room=room)
    closure = {"kind": "room", "who": f"{building}/{room}", "level": "never", "days": "MTWRFSU"}
    name = f"{building}/{room} closed, with {held} meetings"
    return Case(name, "preferences", (closure,), int(MOVED_PER_DISPLACED * held), 1)


def added_requests(source: Path, seed: int) -> Case:
    """Students ask for courses in step with how popular those already are."""
    requests, chance = read_rows(source / "requests.csv"), random.Random(seed)
    asked = {(row["student"], row["course"]) for row in requests}
    added: list[Row] = []
    while len(added) < NEW_REQUESTS:
        student, course = chance.choice(requests)["student"], chance.choice(requests)["course"]
        if (student, course) not in asked:
            asked.add((student, course))
            added.append({"student": student, "course": course, "priority": "required"})
    return Case(f"{NEW_REQUESTS} requests added", "requests", tuple(added))


def measure(case: Case, folder: Path, source: Path, first: dict[str, Any], solve: list[str]) -> bool:
    """Prints the case's row, and says whether it is within its bounds."""
    ttdb, term = commands_in(folder), first["term"]
    if case.table:
        name = f"{case.table}.csv"
        write_rows(folder / name, [*read_rows(source / name), *case.rows])
        ttdb("load", name, "--term", term)
    repair = ttdb("solve", "--term", term, "--from", first["version"], *solve)
    versions = first["version"], repair["version"]
    kinds = Counter(change["change"] for change in ttdb("diff", *versions, "--term", term)["changes"])
    before, after = (set(query(ttdb, SEATS_HELD, term=term, version=number)) for number in versions)
    unseated = len({student for student, _, _ in before - after})
    holds = kinds.total() <= case.may_move and kinds["time"] <= case.may_change_time
    holds &= repair["placed"] >= first["placed"] and (case.may_move > 0 or not unseated)
    cells = [
        case.name,
        f"{kinds.total()} (at most {case.may_move})",
        f"{kinds['time']} (at most {case.may_change_time})",
        unseated,
        repair["meetings"] - repair["placed"],
        f"{repair['requests_met'] - first['requests_met']:+}",
        "yes" if holds else "NO",
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return holds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term_folder", type=Path)
    parser.add_argument("--template", type=Path, help="last year's term folder")
    parser.add_argument("--first-time", default="60", help="seconds for the first solve")
    parser.add_argument("--time", default="60", help="seconds for each repair")
    parser.add_argument("--workers", default="1")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    source, search = options.term_folder.resolve(), ["--workers", options.workers, f"--seed={options.seed}"]
    with tempfile.TemporaryDirectory() as scratch:
        (solved := Path(scratch, "solved")).mkdir()
        ttdb = commands_in(solved)
        template = (
            ["--template", ttdb("load", options.template.resolve())["term"]] if options.template else []
        )
        term = ttdb("load", source)["term"]
        first = ttdb("solve", "--term", term, "--time", options.first_time, *template, *search)
        print(f"First solve: {first['placed']:,} of {first['meetings']:,} meetings placed,", end=" ")
        print(f"{first['requests_met']:,} of {first['requests']:,} requests met.\n")
        print("| change | meetings moved | in time | students moved | unplaced | requests met | holds |")
        print("|---|---|---|---|---|---|---|")
        cases = [Case("none"), closed_room(ttdb, term), added_requests(source, options.seed)]
        results = []
        for number, case in enumerate(cases):
            folder = shutil.copytree(solved, Path(scratch, str(number)))
            results.append(measure(case, folder, source, first, ["--time", options.time, *search]))
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
