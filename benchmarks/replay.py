"""Replays a folder of one term's dated exports as so many nights, with ttdb leading and with the source.

    python benchmarks/replay.py FOLDER [--check CHECKER] [--keep FOLDER]

The files are taken in the order of their names. A checker is a script that shares no code with ttdb. It is
given an export and placements.csv, and prints JSON with `compared`, `differ` and `unplaced`.
"""

import argparse
import csv
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import cell, run, ttdb

_TERM = "REPLAY"
_SETTINGS = """
[solve]
moves = {moves}
workers = 1

[[nightly.terms]]
term = "{term}"
sources = ["tonight"]
lead = "{lead}"
publish = "{publish}"
out = "site"
"""
_HEADINGS = ["lead", "export", "classes that the source changed", "changes by ttdb", "unplaced"]
_HEADINGS += ["tolerated conflicts", "with a cure", "change list", "of those, only given a room", "seconds"]
_CHECKED = ["compared by the checker", "depart", "unplaced"]


def nights(exports: list[Path], settings: str, checker: Path | None, folder: Path) -> Iterator[list[object]]:
    folder.mkdir(parents=True)
    (folder / "ttdb.toml").write_text(settings, "utf-8")
    for number, export in enumerate(exports, 1):
        shutil.rmtree(folder / "tonight", ignore_errors=True)
        (folder / "tonight").mkdir()
        shutil.copyfile(export, folder / "tonight" / export.name)
        # Forced, since the exports may be months apart.
        command = [sys.executable, "-m", "ttdb", "nightly", "--json", "--force"]
        started = time.perf_counter()
        ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - started
        if ended.returncode not in (0, 3):
            sys.exit(f"The night of {export.name} failed:\n{ended.stdout}{ended.stderr}")
        [night] = json.loads(ended.stdout)["terms"]
        changes = folder / f"changes-{number}.csv"
        ttdb(folder, "export", "--term", _TERM, "--format", "changes", "--out", changes.name)
        with changes.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        figures = [night[name] for name in ("source_changes", "changes", "unplaced", "tolerated")]
        figures += [sum(bool(each["cure"]) for each in night["conflicts"]), len(rows)]
        figures += [sum(row["reason"] == "had no room" for row in rows), seconds]
        if checker:
            ttdb(folder, "export", "--term", _TERM, "--format", "csv", "--out", "out")
            drift = run(folder, checker, export, "out/placements.csv")
            figures += [drift[name] for name in ("compared", "differ", "unplaced")]
        yield [export.name.partition(".")[0], *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--check", type=Path, metavar="CHECKER")
    parser.add_argument(
        "--keep", type=Path, metavar="FOLDER", help="a new folder for the logs and change lists"
    )
    parser.add_argument("--lead", nargs="+", choices=["ttdb", "source"], default=["ttdb", "source"])
    parser.add_argument("--moves", type=int, default=2_000_000, help="the budget of each night's search")
    parser.add_argument("--no-site", action="store_true", help="publish nothing, which is much quicker")
    given = parser.parse_args()
    exports = sorted(file.resolve() for file in given.folder.glob("[!.]*") if file.is_file())
    if not exports:
        sys.exit(f"{given.folder} has no exports.")
    checker = given.check and given.check.resolve()
    headings = _HEADINGS + (_CHECKED if checker else [])
    print(f"| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    with tempfile.TemporaryDirectory() as scratch:
        for lead in given.lead:
            publish = "never" if given.no_site else "always"
            settings = _SETTINGS.format(moves=given.moves, term=_TERM, lead=lead, publish=publish)
            for row in nights(exports, settings, checker, (given.keep or Path(scratch)) / lead):
                print(f"| {' | '.join(map(cell, [lead, *row]))} |", flush=True)


if __name__ == "__main__":
    main()
