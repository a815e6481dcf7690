"""Repeats the paper's experiment on generated semesters of its sizes, and on a term folder.

python benchmarks/paper.py --results paper.jsonl --real ../shared/data/virginia/fall2019 \\
    --template ../shared/data/virginia/fall2018

Each run is added to the results file as it ends, and one that is there already is not made again. So a
benchmark that was stopped goes on where it was. Delete the file after changing the code.
"""

import argparse
import json
import multiprocessing
import resource
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ttdb import engine
from ttdb.db import open_database
from ttdb.engine.classes import mean_field
from ttdb.problem.instance import Instance
from ttdb.sample import PAPER_SEMESTERS, generate
from ttdb.services.compare import CONTENDERS, Experiment, plan
from ttdb.services.context import new_context
from ttdb.services.load import load
from ttdb.settings import SolverSettings, SolveSettings
from ttdb.site.comparison import Contender, MethodResult, Trial

# Average, highest and lowest percent placed in the paper's Tables 3 and 4, in the order of CONTENDERS.
PAPER = {
    "first": "65.00/67.50/56.80 67.80/70.15/61.20 70.20/72.28/68.80 76.65 65.60/71.00/61.00 "
    "93.90/95.12/85.20 98.80/99.20/95.00 100/100/100",
    "second": "65.65/68.00/57.10 68.50/70.10/60.77 75.14/77.68/70.82 79.00 67.20/75.00/65.00 "
    "95.00/98.95/89.40 99.00/99.50/98.50 100/100/100",
    "third": "83.10/86.44/68.50 85.80/89.00/70.75 91.20/95.18/85.00 96.80 88.00/95.00/82.00 "
    "97.60/98.88/90.90 100/100/100 100/100/100",
}
REAL = "real"
Row = dict[str, Any]

# Set before the processes fork, so that they share the term and its arrays.
_experiment: Experiment


def build(name: str, seconds: float, options: argparse.Namespace) -> Instance:
    settings = SolverSettings(solve=SolveSettings(time=seconds))
    if name != REAL:
        return Instance(generate(PAPER_SEMESTERS[name]).term, settings)
    with tempfile.TemporaryDirectory() as folder, open_database(Path(folder, "ttdb.sqlite")) as db:
        template = load(db, [options.template]).term if options.template else None
        term = db.read_term(load(db, [options.real]).term)
        return new_context(db, term, settings, template=template).instance


def run_one(task: tuple[Contender, int]) -> Row:
    run = _experiment.run(*task)._replace(trace=())
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    instance = _experiment.instance
    sizes = {"meetings": len(instance.event_of), "requests": len(instance.demand.requests)}
    return {"method": list(task[0]), "run": run._asdict(), "megabytes": peak_bytes / 1e6, **sizes}


def measure(name: str, seconds: float, seeds: int, options: argparse.Namespace) -> list[Row]:
    global _experiment
    options.results.touch()
    rows = {
        (Contender(*row["method"]), row["run"]["seed"]): row
        for row in map(json.loads, options.results.read_text().splitlines())
        if (row["term"], row["budget"]) == (name, seconds)
    }
    if missing := [task for task in plan(seeds) if task not in rows]:
        _experiment = Experiment(build(name, seconds, options))
        with multiprocessing.get_context("fork").Pool(options.processes) as pool:
            for row in pool.imap_unordered(run_one, missing):
                rows[Contender(*row["method"]), row["run"]["seed"]] = row
                with options.results.open("a") as file:
                    print(json.dumps({"term": name, "budget": seconds, **row}), file=file)
    return [rows[task] for task in plan(seeds)]


def outcome(rows: list[Row], contender: Contender) -> MethodResult:
    return MethodResult(
        contender, [Trial(**row["run"]) for row in rows if Contender(*row["method"]) == contender]
    )


def print_row(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_table(rows: list[Row], paper: list[str]) -> None:
    meetings, requests = rows[0]["meetings"], rows[0]["requests"]
    header = ["method", "% placed: average/highest/lowest", "% of requests met", "average cost"]
    header += ["lowest to highest cost", "first complete", *(["% placed in the paper"] if paper else [])]
    print_row(header)
    print_row("---" for _ in header)
    for place, contender in enumerate(CONTENDERS):
        result = outcome(rows, contender)
        placed = "/".join(
            "100" if n == meetings else f"{min(100 * n / meetings, 99.99):.2f}" for n in result.placed
        )
        met = f"{100 * result.requests_met.average / requests:.2f}" if requests else ""
        average, highest, lowest = (f"{cost:,.0f}" for cost in result.cost)
        cells = [str(contender), placed, met, average, f"{lowest} to {highest}", result.time_to_complete]
        print_row(cells + paper[place : place + 1])


def print_default(rows: list[Row]) -> None:
    default = SolveSettings()
    runs = outcome(rows, Contender(default.method, default.cooling, default.start)).runs
    times = [run.first_valid_seconds or 0 for run in runs if run.placed == rows[0]["meetings"]]
    print(
        f"\nThe default ({default.cooling}, from {default.start}) placed 100% within 10 s on "
        f"{sum(time <= 10 for time in times)} of {len(runs)} seeds. "
        f"The slowest to get there took {max(times, default=float('nan')):.2f} s, "
        f"and the longest whole search {max(run.seconds for run in runs):.1f} s."
    )


def print_mean_field(rows: list[Row]) -> None:
    own = [row for row in rows if row["method"][0] == "mean-field"]
    print(
        f"\nMean-field annealing took at most {max(row['run']['seconds'] for row in own):.1f} s. Its "
        f"process, with the term and earlier runs, peaked at {max(row['megabytes'] for row in own):.0f} MB."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--results", type=Path, required=True, help="a file of JSON lines")
    parser.add_argument("--semesters", nargs="*", choices=PAPER_SEMESTERS, default=list(PAPER_SEMESTERS))
    parser.add_argument("--time", type=float, default=4.0, help="seconds for a run on a generated semester")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--real", type=Path, help="a term folder")
    parser.add_argument("--template", type=Path, help="its template's folder")
    parser.add_argument("--real-time", type=float, default=10.0)
    parser.add_argument("--real-seeds", type=int, default=3)
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    engine.compile_kernel()
    mean_field.prepare()
    print("The paper's data is not public. The semesters here are generated, and share only its sizes.")
    terms = [(name, options.time, options.seeds) for name in options.semesters]
    for name, seconds, seeds in terms + [(REAL, options.real_time, options.real_seeds)] * bool(options.real):
        rows = measure(name, seconds, seeds, options)
        title = options.real.name if name == REAL else f"Generated {name} semester"
        print(f"\n### {title}: {rows[0]['meetings']:,} meetings, {seeds} seeds, {seconds:g} s a run\n")
        print_table(rows, PAPER.get(name, "").split())
        if name == "first":
            print_default(rows)
        if name == REAL:
            print_mean_field(rows)


if __name__ == "__main__":
    main()
