"""The parts of solver.py that run on a whole campus: a real one, and generated ones of two sizes."""

from collections.abc import Callable
from pathlib import Path

from measuring import Bench, Result, conditions, run, solve, ttdb

WORKERS = 2
GROWTH = 10
VIRGINIA = (
    "Fall 2019 at the University of Virginia, by term_check.py. Sections, head counts, rooms, dates, times "
    "and who teaches what are real. Capacities, room types, patterns and cross-lists are inferred from use. "
    "Walking times, preferences and students are made up. The students were planted on the schedule "
    "as taught."
)
# The checker's figures, by their headings.
FIGURES = {
    "valid": "valid",
    "meetings": "meetings",
    "placed": "placed",
    "requests met, %": "requests_met_pct",
    "minutes from home": "mean_minutes_from_home",
    "seats filled, %": "mean_seat_fill_pct",
    "last year's times kept, %": "kept_time_pct",
    "times and rooms kept, %": "kept_time_and_room_pct",
}


def virginia(bench: Bench, usual_seconds: list[float], from_template: bool) -> None:
    data = bench.shared / "data" / "virginia"
    last_year, this_year = data / "fall2018", data / "fall2019"
    title = f"Virginia from {'the template' if from_template else 'nothing'}"

    def check(folder: Path, export: object) -> Result:
        return bench.check(folder, "term_check.py", this_year, export, last_year)

    def measure(seconds: float, seed: int) -> Result:
        def commands(folder: Path) -> Result:
            steps = {"load last year": ttdb(folder, "load", last_year)} if from_template else {}
            template = ["--template", steps["load last year"]["term"]] if from_template else []
            steps["load"] = ttdb(folder, "load", this_year)
            term = steps["load"]["term"]
            steps["solve"] = solve(folder, term, seconds, WORKERS, seed, *template)
            if from_template:
                query = "select * from meeting_schedule where term = :term and is_latest"
                steps["sql"] = ttdb(folder, "sql", query, f"term={term}")
                steps["publish"] = ttdb(folder, "publish", "--term", term, "--out", "site")
            steps["export"] = ttdb(folder, "export", "--term", term, "--format", "csv", "--out", "out")
            return {"time": seconds, "steps": steps, "checker": check(folder, "out")}

        return bench.measure(f"{title}, {conditions(seconds, WORKERS, [seed])}", commands)

    runs = {
        conditions(seconds, WORKERS, [seed]): measure(seconds, seed)
        for seconds in bench.budgets(*usual_seconds)
        for seed in bench.seeds(1)
    }
    taught = bench.measure("Virginia as taught", lambda folder: check(folder, data / "as-taught"))
    rows: list[list[object]] = []
    for heading, key in FIGURES.items():
        figures = [result[key] for result in (*(result["checker"] for result in runs.values()), taught)]
        if from_template or not key.startswith("kept"):
            # As the checker rounds them.
            rows.append([heading, *(str(value) if isinstance(value, float) else value for value in figures)])
    costs = [step_costs(result) for result in runs.values()]
    rows += [[heading, *(cost[heading] for cost in costs), ""] for heading in costs[0]]
    bench.print_table(title, VIRGINIA, ["", *runs, "as taught"], rows)


def step_costs(result: Result) -> dict[str, float | None]:
    costs = {"search until all are placed, s": result["steps"]["solve"]["first_valid_seconds"]}
    for name, step in result["steps"].items():
        if name == "solve":
            costs["solve beyond `--time`, s"] = step["wall"] - result["time"]
        else:
            costs[f"{name}, s"] = step["wall"]
    return costs | {f"{name}, peak MB": round(step["megabytes"]) for name, step in result["steps"].items()}


def growth(bench: Bench) -> None:
    def commands(scale: float, seconds: float, seed: int) -> Callable[[Path], Result]:
        def steps(folder: Path) -> Result:
            # In a process of its own, since a child's peak memory starts from its parent's.
            run(folder, Path(__file__).resolve().with_name("generate.py"), scale, "term")
            done = {"load": ttdb(folder, "load", "term")}
            term = done["load"]["term"]
            done["solve"] = solve(folder, term, seconds, WORKERS, seed)
            done["export"] = ttdb(folder, "export", "--term", term, "--format", "csv", "--out", "out")
            return {"time": seconds, "steps": done}

        return steps

    for seconds in bench.budgets(60):
        for seed in bench.seeds(1):
            how = conditions(seconds, WORKERS, [seed])
            small, large = (
                growth_figures(
                    bench.measure(f"generated campus at {scale:g}, {how}", commands(scale, seconds, seed))
                )
                for scale in (bench.campus_scale / GROWTH, bench.campus_scale)
            )
            bench.print_table(
                f"Ten times the size: {how}",
                "Two generated campuses, solved from nothing and scored by ttdb itself.",
                ["", "smaller", "larger", "growth"],
                ([name, small[name], large[name], ratio(large[name], small[name])] for name in small),
            )


def growth_figures(result: Result) -> dict[str, float | None]:
    loaded, solved = result["steps"]["load"], result["steps"]["solve"]
    sizes = {name: loaded[name] for name in ("meetings", "rooms", "students", "requests")}
    outcome = {
        "unplaced": solved["meetings"] - solved["placed"],
        "hard rules broken": solved["hard"],
        "requests met": solved["requests_met"],
    }
    return sizes | outcome | step_costs(result)


def ratio(large: float | None, small: float | None) -> float | str:
    return large / small if large and small else ""
