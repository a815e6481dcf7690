"""The parts of solver.py that run on ITC 2019 instances."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import geometric_mean, mean

from measuring import Bench, Result, cell, conditions, solve, ttdb

CHECKED = "Valid means that itc2019_check.py accepts the export at the cost that ttdb reported."
RIVALS = {"unitime_60s": "UniTime, 60 s", "unitime_300s": "UniTime, 300 s"}
# From the competition's site, for instances that have no row in reference.csv.
OTHER_BEST_KNOWN = {"tg-spr18": 12_704}
# None: no valid timetable.
Cost = int | None


def problems(bench: Bench) -> dict[str, Path]:
    paths = sorted((bench.shared / "data" / "itc2019").glob("*.xml*"))
    return {path.name.split(".")[0]: path for path in paths}


def references(bench: Bench) -> dict[str, dict[str, Cost]]:
    lines = (bench.shared / "data" / "itc2019" / "reference.csv").read_text("utf-8").splitlines()
    return {
        row["instance"]: {name: int(text) if text.isdigit() else None for name, text in row.items()}
        for row in csv.DictReader(lines)
    }


def chosen(bench: Bench, *, has_reference: bool) -> list[str]:
    listed = references(bench)
    names = listed if has_reference else [name for name in problems(bench) if name not in listed]
    return [name for name in names if name in (bench.instances or names)]


def solved(bench: Bench, name: str, seconds: float, workers: int, seed: int, *flags: str) -> Result:
    def steps(folder: Path) -> Result:
        problem = problems(bench)[name]
        term = ttdb(folder, "load", problem)["term"]
        result = solve(folder, term, seconds, workers, seed, *flags)
        ttdb(folder, "export", "--term", term, "--format", "itc2019", "--out", "solution.xml")
        return result | {"checker": bench.check(folder, "itc2019_check.py", problem, "solution.xml")}

    return bench.measure(" ".join([f"{name}, {conditions(seconds, workers, [seed])}", *flags]), steps)


def is_valid(result: Result) -> bool:
    return bool(result["checker"]["valid"] and result["checker"]["total"] == result["cost"])


def mean_cost(results: Sequence[Result]) -> Cost:
    return round(mean(result["cost"] for result in results)) if all(map(is_valid, results)) else None


def shown(cost: Cost) -> str:
    return "invalid" if cost is None else cell(cost)


def gap(costs: Sequence[Cost], best: Sequence[Cost]) -> str:
    """The geometric mean of cost over best known. It is not given for only the instances that went well."""
    ratios = [cost / known for cost, known in zip(costs, best, strict=True) if cost and known]
    return (
        f"{geometric_mean(ratios):.3f}"
        if len(ratios) == len(costs)
        else f"{len(costs) - len(ratios)} invalid"
    )


def count_below(costs: Sequence[Cost], others: Sequence[Cost]) -> str:
    wins = [
        cost is not None and (other is None or cost < other)
        for cost, other in zip(costs, others, strict=True)
    ]
    return f"{sum(wins)} of {len(wins)}"


def slowest_to_valid(results: Sequence[Result]) -> float | None:
    seconds = [result["first_valid_seconds"] for result in results]
    return None if None in seconds else float(max(seconds))


def quality(bench: Bench, usual_seconds: float, workers: int, seed_count: int) -> None:
    names, known, seeds = chosen(bench, has_reference=True), references(bench), bench.seeds(seed_count)
    best = [known[name]["best_known"] for name in names]
    rivals = [[known[name][rival] for name in names] for rival in RIVALS]
    for seconds in bench.budgets(usual_seconds) if names else ():
        costs: list[Cost] = []
        rows: list[list[object]] = []
        for name in names:
            results = [solved(bench, name, seconds, workers, seed) for seed in seeds]
            costs.append(cost := mean_cost(results))
            ours = shown(cost)
            if len(seeds) > 1:
                ours += f" ({'; '.join(shown(mean_cost([result])) for result in results)})"
            theirs = [shown(known[name][column]) for column in ("best_known", *RIVALS)]
            ratio = gap([cost], [known[name]["best_known"]]) if cost else ""
            rows.append([name, ours, ratio, slowest_to_valid(results), *theirs])
        rows.append(
            ["geometric mean over best known", "", gap(costs, best), "", "", *(gap(r, best) for r in rivals)]
        )
        rows.append(
            ["ttdb is lower on", "", "", "", *(count_below(costs, other) for other in (best, *rivals))]
        )
        bench.print_table(
            f"ITC 2019: {conditions(seconds, workers, seeds)}",
            f"The mean cost over the seeds, and the slowest seed's time to a valid timetable. {CHECKED} "
            "The other columns are from reference.csv: the best known at any budget, and separate runs on "
            "one core of the same kind of machine, with UniTime in a configuration made for longer runs.",
            ["instance", "ttdb", "over best known", "valid after, s", "best known", *RIVALS.values()],
            rows,
        )


def others(bench: Bench) -> None:
    names, seeds = chosen(bench, has_reference=False), bench.seeds(1)
    for seconds in bench.budgets(60) if names else ():
        runs = [(name, seed, solved(bench, name, seconds, 2, seed)) for name in names for seed in seeds]
        bench.print_table(
            f"ITC 2019 instances with no reference: {conditions(seconds, 2, seeds)}",
            CHECKED,
            ["instance", "seed", "ttdb's cost", "over best known", "valid", "valid after, s"],
            (
                [name, seed, run["cost"], over_best(name, run), is_valid(run), run["first_valid_seconds"]]
                for name, seed, run in runs
            ),
        )


def over_best(name: str, result: Result) -> str:
    return gap([mean_cost([result])], [OTHER_BEST_KNOWN[name]]) if name in OTHER_BEST_KNOWN else ""


def one_worker_against_two(bench: Bench) -> None:
    for seconds in bench.budgets(60):
        sides = {conditions(seconds, workers, bench.seeds(1)): (workers, ()) for workers in (1, 2)}
        side_by_side(bench, "One worker against two", seconds, bench.seeds(1), sides)


def default_against_reheating(bench: Bench) -> None:
    for seconds in bench.budgets(10):
        sides = {"the default": (1, ()), "--cooling reheat": (1, ("--cooling", "reheat"))}
        title = f"The default cooling against the paper's: {conditions(seconds, 1, bench.seeds(2))}"
        side_by_side(bench, title, seconds, bench.seeds(2), sides)


def side_by_side(
    bench: Bench,
    title: str,
    seconds: float,
    seeds: Sequence[int],
    sides: Mapping[str, tuple[int, Sequence[str]]],
) -> None:
    """Each of the two sides is a number of workers and more flags."""
    names, known = chosen(bench, has_reference=True), references(bench)
    if not names:
        return
    best = [known[name]["best_known"] for name in names]
    one, two = (
        [mean_cost([solved(bench, name, seconds, workers, seed, *flags) for seed in seeds]) for name in names]
        for workers, flags in sides.values()
    )
    rows = [[name, *map(shown, costs)] for name, *costs in zip(names, one, two, best, strict=True)]
    rows.append(["geometric mean over best known", gap(one, best), gap(two, best), ""])
    rows.append(["lower than the other on", count_below(one, two), count_below(two, one), ""])
    bench.print_table(
        title, f"The mean cost over the seeds. {CHECKED}", ["instance", *sides, "best known"], rows
    )


def start_up(bench: Bench) -> None:
    name, problem = min(problems(bench).items(), key=lambda item: item[1].stat().st_size)

    def steps(folder: Path) -> Result:
        command = "solve", "--term", ttdb(folder, "load", problem)["term"], "--moves", 1000
        return {run: ttdb(folder, *command, TTDB_CACHE=str(folder / "cache")) for run in ("first", "later")}

    result = bench.measure("start-up", steps)
    bench.print_table(
        "Compiling and starting",
        f"The whole of `ttdb solve --moves 1000` on {name}, with an empty TTDB_CACHE at first.",
        ["run", "seconds", "peak memory, MB"],
        ([run, result[run]["wall"], round(result[run]["megabytes"])] for run in ("first", "later")),
    )
