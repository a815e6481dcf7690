"""Measures `ttdb publish` on a term folder: a first publication, then one that replaces it and marks changes.

python benchmarks/publishing.py ../shared/data/virginia/fall2019
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from typing import Any, NamedTuple


class Run(NamedTuple):
    printed: dict[str, Any]
    seconds: float
    cpu_seconds: float
    megabytes: float


def ttdb(folder: str, *arguments: str) -> Run:
    command = [sys.executable, "-m", "ttdb", *arguments, "--json", "--db", f"{folder}/ttdb.sqlite"]
    started = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=output).pid, 0)
        seconds = time.perf_counter() - started
        # 3 is a solve that left meetings unplaced.
        if os.waitstatus_to_exitcode(status) not in (0, 3):
            sys.exit(f"ttdb {arguments[0]} failed")
        output.seek(0)
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(json.load(output), seconds, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term_folder")
    parser.add_argument("--time", default="10", help="seconds for each of the two solves")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        term = ttdb(folder, "load", options.term_folder).printed["term"]
        print("| publication | pages | calendars | seconds | CPU seconds | peak memory, MB |")
        print("|---|---|---|---|---|---|")
        for seed, name in enumerate(("first", "replacing it")):
            ttdb(folder, "solve", "--term", term, "--time", options.time, "--seed", str(seed))
            run = ttdb(folder, "publish", "--term", term, "--out", f"{folder}/site")
            files = f"{run.printed['pages']:,} | {run.printed['calendars']:,}"
            print(f"| {name} | {files} | {run.seconds:.1f} | {run.cpu_seconds:.1f} | {run.megabytes:.0f} |")


if __name__ == "__main__":
    main()
