"""Measures the solver through the real commands and the outside checkers, and prints Markdown tables.

    python benchmarks/solver.py ../shared                  every part: about three hours
    python benchmarks/solver.py ../shared itc-10 start-up
    python benchmarks/solver.py ../shared itc-60 --time 20 --seeds 1 2 --instances tg-fal17
    python benchmarks/solver.py ../shared virginia --against ../release    each table for that checkout too

Each run is saved as it ends and is not made twice, so the same command resumes, and parts share their runs.
After a change to ttdb, give --again or another --results file.
"""

import argparse
import os
import platform
from collections.abc import Callable
from functools import partial
from pathlib import Path

import solver_campus as campus
import solver_itc as itc
from measuring import Bench
from platformdirs import user_cache_path

PARTS: dict[str, Callable[[Bench], None]] = {
    "start-up": itc.start_up,
    "itc-10": partial(itc.quality, usual_seconds=10, workers=1, seed_count=1),
    "itc-60": partial(itc.quality, usual_seconds=60, workers=2, seed_count=3),
    "itc-others": itc.others,
    "workers": itc.one_worker_against_two,
    "campus-workers": campus.one_worker_against_two,
    "cooling": itc.default_against_reheating,
    "virginia-template": partial(campus.virginia, usual_seconds=[60], from_template=True),
    "virginia": partial(campus.virginia, usual_seconds=[60, 600], from_template=False),
    "ten-times": campus.growth,
    "itc-600": partial(itc.quality, usual_seconds=600, workers=2, seed_count=1),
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
    parser.add_argument("--seeds", type=int, nargs="+", metavar="N", help="in place of each part's own")
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="only these ITC 2019 instances")
    parser.add_argument(
        "--campus-scale", type=float, default=1, help="of the larger generated campus; 1 is 40,000 meetings"
    )
    parser.add_argument(
        "--results",
        type=Path,
        default=user_cache_path("ttdb") / "solver-benchmark.jsonl",
        help="where runs are saved (%(default)s)",
    )
    parser.add_argument("--again", action="store_true", help="make anew the runs that are saved")
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="another checkout to measure as well")
    options = parser.parse_intermixed_args()
    if not (options.shared / "tools").is_dir():
        parser.error(f"{options.shared} has no folder tools")
    if options.against and not (options.against / "ttdb" / "__init__.py").is_file():
        parser.error(f"{options.against} is not a checkout of ttdb")
    options.results.parent.mkdir(parents=True, exist_ok=True)
    bench = Bench(
        options.shared,
        options.results,
        again=options.again,
        seconds=options.time,
        seeds=options.seeds,
        instances=options.instances,
        campus_scale=options.campus_scale,
    )
    for given, known in ((options.parts, list(PARTS)), (options.instances or (), list(itc.problems(bench)))):
        if unknown := [name for name in given if name not in known]:
            parser.error(f"{unknown[0]} is not one of {', '.join(known)}")
    machine = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}.\n")
    for name in options.parts or PARTS:
        PARTS[name](bench)
        if options.against:
            PARTS[name](bench.of_checkout(options.against))


if __name__ == "__main__":
    main()
