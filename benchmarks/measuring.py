"""Runs ttdb and the checkers as commands, saves each result as it comes, and prints tables."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import Any, Self
from unittest.mock import patch

Result = dict[str, Any]
# A solve that left meetings unplaced, and a checker's verdict on it, are results and not failures.
_UNPLACED, _INVALID = 3, 1


def run(folder: Path, *arguments: object, also_fine: int = 0, environment: Mapping[str, str] = {}) -> Result:
    """Runs Python. Gives the JSON that it printed, with its `wall` seconds and peak `megabytes`."""
    command = [sys.executable, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        with subprocess.Popen(
            command, cwd=folder, stdout=output, stderr=errors, env={**os.environ, **environment}
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        printed = output.read()
        if os.waitstatus_to_exitcode(status) not in (0, also_fine) or not printed:
            sys.exit(f"Failed: {' '.join(command)}\n{errors.read()}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    # Lists, such as a query's rows, are too long to save.
    figures = {name: value for name, value in json.loads(printed).items() if not isinstance(value, list)}
    return figures | {"wall": wall, "megabytes": peak_bytes / 1e6}


def ttdb(folder: Path, *arguments: object, **environment: str) -> Result:
    command = "-m", "ttdb", *arguments, "--json", "--db", "ttdb.sqlite"
    return run(folder, *command, also_fine=_UNPLACED, environment=environment)


def solve(folder: Path, term: str, seconds: float, workers: int, seed: int, *more: object) -> Result:
    return ttdb(
        folder, "solve", "--term", term, "--time", seconds, "--workers", workers, "--seed", seed, *more
    )


class Bench:
    """The data, the results so far, and the flags that override each part's own budget and seeds."""

    def __init__(
        self,
        shared: Path,
        results: Path,
        *,
        again: bool,
        seconds: list[float] | None,
        seeds: list[int] | None,
        instances: list[str] | None,
        campus_scale: float,
        search: str = "",
    ) -> None:
        self.shared, self._file = shared.resolve(), results
        self._seconds, self._seeds = seconds, seeds
        # An earlier release has one search, and takes no name.
        named = search and repr(search)
        self._compile = f"from ttdb.engine import compile_kernel; compile_kernel({named}); print({{}})"
        self.instances, self.campus_scale = instances, campus_scale
        lines = results.read_text("utf-8").splitlines() if results.exists() and not again else []
        self._saved = {result["run"]: result for result in map(json.loads, lines)}
        self._commits: set[str] = set()
        self._checkout: Path | None = None

    def of_checkout(self, checkout: Path) -> Self:
        """The same bench for the ttdb in another folder, such as a release."""
        other = copy(self)
        other._checkout = checkout.resolve()
        return other

    def budgets(self, *usual: float) -> Sequence[float]:
        return self._seconds or usual

    def seeds(self, count: int) -> Sequence[int]:
        return self._seeds or range(count)

    def check(self, folder: Path, checker: str, *paths: object) -> Result:
        return run(folder, self.shared / "tools" / checker, *paths, also_fine=_INVALID)

    def measure(self, name: str, steps: Callable[[Path], Result]) -> Result:
        """The saved result of that name, or else what the steps give in an empty folder."""
        name += f", in {self._checkout}" if self._checkout else ""
        if name not in self._saved:
            print(f"Running {name}", file=sys.stderr)
            path = {"PYTHONPATH": str(self._checkout)} if self._checkout else {}
            with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, path):
                # So that compiling is in no figure but its own.
                run(Path(folder), "-c", self._compile)
                self._saved[name] = {"run": name, "commit": self._commit, **steps(Path(folder))}
            with self._file.open("a", encoding="utf-8") as file:
                print(json.dumps(self._saved[name]), file=file)
        self._commits.add(self._saved[name]["commit"])
        return dict(self._saved[name])

    def print_table(
        self, title: str, method: str, headings: Sequence[str], rows: Iterable[Sequence[object]]
    ) -> None:
        lines = [headings, ["---"] * len(headings), *([cell(value) for value in row] for row in rows)]
        print(f"### {title}\n\n{method} Measured at {', '.join(sorted(self._commits))}.\n")
        print(*(f"| {' | '.join(line)} |" for line in lines), "", sep="\n", flush=True)
        self._commits.clear()

    @property
    def _commit(self) -> str:
        command = ["git", "describe", "--always", "--dirty"]
        try:
            folder = self._checkout or Path(__file__).parent
            return subprocess.check_output(command, cwd=folder, text=True).strip()
        except (OSError, subprocess.CalledProcessError):
            return "an unknown commit"


def cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "NO"
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:,.1f}"
    return "none" if value is None else str(value)


def conditions(seconds: float, workers: int, seeds: Sequence[int]) -> str:
    listed = f"seed{'s' * (len(seeds) > 1)} {', '.join(map(str, seeds))}"
    return f"{seconds:g} s, {workers} worker{'s' * (workers > 1)}, {listed}"
