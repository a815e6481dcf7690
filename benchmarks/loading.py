"""Measures `ttdb load` on the real data in ../shared, and on a term folder made several times as large.

python benchmarks/loading.py [--copies 10]
"""

import argparse
import csv
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
EXPORTS = {
    "virginia/2019_fall.csv": "2019FA",
    "vermont": "2020FA",
    "usc-marshall": "20163",
    "carroll": "2024FA",
    "ucsd/FA24.tsv": "FA24",
}
SHARED_TABLES = {"term", "holidays", "patterns"}
CODE_COLUMNS = {
    *("building", "from", "to", "home_building", "department", "parent", "professor", "professors"),
    *("course", "cross_list", "student", "major", "groups", "who"),
}


def multiply(source: Path, target: Path, copies: int) -> Path:
    """A term of several campuses side by side, each a copy with codes of its own."""
    target.mkdir()
    for path in source.glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        with (target / path.name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(header)
            for copy in range(1 if path.stem in SHARED_TABLES else copies):
                writer.writerows(
                    [
                        _renamed(cell, copy) if name in CODE_COLUMNS else cell
                        for name, cell in zip(header, row, strict=True)
                    ]
                    for row in rows
                )
    return target


def _renamed(cell: str, copy: int) -> str:
    return ";".join(f"C{copy}.{code}" for code in cell.split(";") if code)


def measure(name: str, database: Path, *arguments: object) -> None:
    program = "from ttdb.cli import main; main()"
    command = [sys.executable, "-c", program, "load", *map(str, arguments), "--db", str(database)]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: ttdb {' '.join(command[3:])}")
    seconds, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    print(f"| {name} | {seconds:.1f} | {cpu:.1f} | {usage.ru_maxrss / 1024:,.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--copies", type=int, default=10, help="the size of the large term; 0 leaves it out")
    copies = parser.parse_args().copies
    if not DATA.is_dir():
        sys.exit(f"{DATA} is absent.")
    print("| load | seconds | CPU seconds | peak MB |\n|---|---|---|---|")
    with TemporaryDirectory() as name:
        scratch = Path(name)
        for year in ("fall2018", "fall2019"):
            measure(f"term folder {year}", scratch / "folders.sqlite", DATA / "virginia" / year)
        measure("fall2019 again, unchanged", scratch / "folders.sqlite", DATA / "virginia" / "fall2019")
        for export, code in EXPORTS.items():
            measure(f"export {export}", scratch / f"{code}.sqlite", DATA / "exports" / export, "--term", code)
        for year in ("fall2018", "fall2019") if copies else ():
            large = multiply(DATA / "virginia" / year, scratch / year, copies)
            measure(f"{copies} copies of {year}", scratch / "large.sqlite", large)


if __name__ == "__main__":
    main()
