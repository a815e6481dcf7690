"""Measures the exams' search through the real commands, and prints Markdown tables.

    python benchmarks/exams.py ../shared                   every part: about 100 minutes
    python benchmarks/exams.py ../shared itc-60 virginia   about 15 minutes
    python benchmarks/exams.py ../shared itc-60 --time 5 --instances set4

Each run is saved as it ends and is not made twice. After a change to ttdb, give --again.
"""

import argparse
import csv
import shutil
from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from statistics import geometric_mean, mean

from measuring import Bench, Result, conditions, ttdb
from platformdirs import user_cache_path

WORKERS = 2
TERM = "2019FA"
FIRST_DAY, DAYS = date(2019, 12, 9), 6
HOURS = ("08:00", "11:00"), ("11:30", "14:30"), ("15:00", "18:00"), ("19:00", "22:00")


def read(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def write(path: Path, rows: list[dict[str, str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def search(folder: Path, command: str, term: str, seconds: float, seed: int, *more: object) -> Result:
    budget = "--time", seconds, "--workers", WORKERS, "--seed", seed
    return ttdb(folder, "exams", command, "--term", term, *budget, *more)


def itc_sets(bench: Bench) -> dict[str, tuple[Path, dict[str, str]]]:
    data = bench.shared / "data" / "itc2007"
    rows = {row["instance"]: row for row in read(data / "reference.csv")}
    return {name: (data / f"{name}.exam.gz", rows[name]) for name in bench.instances or rows}


def agrees(result: Result) -> bool:
    checker = result["checker"]
    return bool(checker["valid"] and not result["hard"] and checker["total"] == result["cost"])


def known(bench: Bench) -> None:
    def steps(problem: Path, solution: Path, folder: Path) -> Result:
        shown = ttdb(folder, "exams", "show", "--term", ttdb(folder, "load", problem, solution)["term"])
        return shown | {"checker": bench.check(folder, "itc2007_exam_check.py", problem, solution)}

    rows = []
    for name, (problem, _) in itc_sets(bench).items():
        for solution in sorted(problem.parent.glob(f"solutions/{name}.*")):
            result = bench.measure(solution.name, partial(steps, problem, solution))
            rows.append([name, result["cost"], result["checker"]["total"], agrees(result)])
    method = "Each solution is loaded, and scored by `ttdb exams show` and by itc2007_exam_check.py."
    bench.print_table("ITC 2007, known solutions", method, ["set", "ttdb", "checker", "equal"], rows)


def itc(bench: Bench, usual_seconds: float) -> None:
    def steps(problem: Path, seconds: float, seed: int, folder: Path) -> Result:
        term = ttdb(folder, "load", problem)["term"]
        result = search(folder, "solve", term, seconds, seed)
        if result["placed"] < result["exams"]:
            return result | {"checker": {"valid": False}}
        ttdb(folder, "exams", "export", "--term", term, "--format", "itc2007", "--out", "out.sol")
        return result | {"checker": bench.check(folder, "itc2007_exam_check.py", problem, "out.sol")}

    for seconds in bench.budgets(usual_seconds):
        rows, ratios, seeds = list[list[object]](), [], bench.seeds(1)
        for name, (problem, reference) in itc_sets(bench).items():
            results = [
                bench.measure(
                    f"{name}, {conditions(seconds, WORKERS, [seed])}", partial(steps, problem, seconds, seed)
                )
                for seed in seeds
            ]
            cost, lowest = round(mean(result["cost"] for result in results)), int(reference["lowest_mean"])
            ratios.append(cost / lowest)
            rows.append(
                [name, all(map(agrees, results)), cost, lowest, f"{ratios[-1]:.3f}", int(reference["winner"])]
            )
        rows.append(["geometric mean", "", "", "", f"{geometric_mean(ratios):.3f}", ""])
        bench.print_table(
            f"ITC 2007, {seconds:g} s",
            f"{conditions(seconds, WORKERS, seeds)}. Valid means that itc2007_exam_check.py accepts "
            "the export at the cost that ttdb reported.",
            ["set", "valid", "cost", "lowest published mean", "ratio", "competition's winner"],
            rows,
        )


def load_virginia(bench: Bench, folder: Path) -> None:
    """Fall 2019 as it was taught, with its generated students, and six days of four periods."""
    data, term = bench.shared / "data" / "virginia", folder / "term"
    shutil.copytree(data / "fall2019", term, copy_function=shutil.copyfile)
    term.chmod(0o755)
    shutil.copyfile(data / "as-taught" / "enrollments.csv", term / "enrollments.csv")
    places = {
        (r["course"], r["section"], r["meeting"]): r for r in read(data / "as-taught" / "placements.csv")
    }
    write(
        term / "classes.csv",
        [r | places[r["course"], r["section"], r["meeting"]] for r in read(term / "classes.csv")],
    )
    days = [str(FIRST_DAY + timedelta(day)) for day in range(DAYS)]
    write(term / "exam_periods.csv", [{"date": day, "start": a, "end": b} for day in days for a, b in HOURS])
    ttdb(folder, "load", term)


def recount(folder: Path) -> Result:
    """The students' figures, counted again from the exported files alone."""
    ttdb(folder, "exams", "export", "--term", TERM, "--format", "csv", "--out", "out")
    when = {row["exam"]: (row["date"], row["start"]) for row in read(folder / "out" / "exams.csv")}
    sat, seats = defaultdict(list), read(folder / "out" / "seats.csv")
    for row in seats:
        sat[row["student"]].append(when[row["exam"]])
    rooms = {(r["building"], r["room"]): int(r["capacity"]) for r in read(folder / "term" / "rooms.csv")}
    taken = Counter((when[row["exam"]], (row["building"], row["room"])) for row in seats)
    return {
        "seated": all(count <= rooms.get(room, 0) for (_, room), count in taken.items()),
        "at_once": mean(len(set(own)) < len(own) for own in sat.values()),
        "in_a_day": mean(max(Counter(day for day, _ in own).values()) > 2 for own in sat.values()),
    }


def virginia(bench: Bench) -> None:
    def steps(seconds: float, seed: int, is_by_matrix: bool, folder: Path) -> Result:
        load_virginia(bench, folder)
        if is_by_matrix:
            search(folder, "matrix", TERM, seconds, seed, "--out", "matrix.csv")
        flags = ("--matrix", "matrix.csv") * is_by_matrix
        return search(folder, "solve", TERM, seconds, seed, *flags) | recount(folder)

    for seconds in bench.budgets(60):
        rows, seed = [], bench.seeds(1)[0]
        run = conditions(seconds, WORKERS, [seed])
        for way in ("search", "proposed matrix"):
            got = bench.measure(f"Virginia, {way}, {run}", partial(steps, seconds, seed, way != "search"))
            shares = f"{got['at_once']:.3%}", f"{got['in_a_day']:.3%}"
            placed = f"{got['placed']:,} of {got['exams']:,}"
            rows.append([way, placed, got["seated"], *shares, got["wall"], round(got["megabytes"])])
        bench.print_table(
            "Virginia 2019, finals",
            f"{run}. An exam for each lecture, in six days of four periods. The classes are as taught, and "
            "the students are generated. The shares are counted from the exported files.",
            [
                "by",
                "exams placed",
                "all seated",
                "two at once",
                "three in a day",
                "whole command, s",
                "peak MB",
            ],
            rows,
        )


PARTS: dict[str, Callable[[Bench], None]] = {
    "known": known,
    "itc-60": partial(itc, usual_seconds=60),
    "virginia": virginia,
    "itc-600": partial(itc, usual_seconds=600),
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shared", type=Path, help="the folder that holds data/ and tools/")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all if none is named")
    parser.add_argument(
        "--time", type=float, nargs="+", metavar="SECONDS", help="in place of each part's own"
    )
    parser.add_argument("--seeds", type=int, nargs="+", metavar="N", help="0 if left out")
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="only these sets")
    parser.add_argument("--results", type=Path, default=user_cache_path("ttdb") / "exams-benchmark.jsonl")
    parser.add_argument("--again", action="store_true", help="make anew the runs that are saved")
    options = parser.parse_intermixed_args()
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"{unknown[0]} is not one of {', '.join(PARTS)}")
    options.results.parent.mkdir(parents=True, exist_ok=True)
    bench = Bench(
        options.shared,
        options.results,
        again=options.again,
        seconds=options.time,
        seeds=options.seeds,
        instances=options.instances,
        campus_scale=1,
        search="exams",
    )
    for name in options.parts or PARTS:
        PARTS[name](bench)


if __name__ == "__main__":
    main()
