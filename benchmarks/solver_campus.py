"""The parts of solver.py that run on a whole campus: a real one, and generated ones of two sizes."""

from pathlib import Path

from measuring import Bench, Result, conditions, run, solve, ttdb

WORKERS = 2
GROWTH = 10
# How much longer one worker is given, to see whether it then does as well as two.
LONGER = 1.6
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


def check_virginia(bench: Bench, folder: Path, export: object) -> Result:
    data = bench.shared / "data" / "virginia"
    return bench.check(folder, "term_check.py", data / "fall2019", export, data / "fall2018")


def virginia_title(from_template: bool) -> str:
    return f"Virginia from {'the template' if from_template else 'nothing'}"


def solved_virginia(bench: Bench, seconds: float, workers: int, seed: int, from_template: bool) -> Result:
    data = bench.shared / "data" / "virginia"

    def commands(folder: Path) -> Result:
        steps = {"load last year": ttdb(folder, "load", data / "fall2018")} if from_template else {}
        template = ["--template", steps["load last year"]["term"]] if from_template else []
        steps["load"] = ttdb(folder, "load", data / "fall2019")
        term = steps["load"]["term"]
        steps["solve"] = solve(folder, term, seconds, workers, seed, *template)
        if from_template:
            query = "select * from meeting_schedule where term = :term and is_latest"
            steps["sql"] = ttdb(folder, "sql", query, f"term={term}")
            steps["publish"] = ttdb(folder, "publish", "--term", term, "--out", "site")
        steps["export"] = ttdb(folder, "export", "--term", term, "--format", "csv", "--out", "out")
        return {"time": seconds, "steps": steps, "checker": check_virginia(bench, folder, "out")}

    return bench.measure(f"{virginia_title(from_template)}, {conditions(seconds, workers, [seed])}", commands)


def virginia(bench: Bench, usual_seconds: list[float], from_template: bool) -> None:
    as_taught = bench.shared / "data" / "virginia" / "as-taught"
    runs = {
        conditions(seconds, WORKERS, [seed]): solved_virginia(bench, seconds, WORKERS, seed, from_template)
        for seconds in bench.budgets(*usual_seconds)
        for seed in bench.seeds(1)
    }
    taught = bench.measure("Virginia as taught", lambda folder: check_virginia(bench, folder, as_taught))
    rows: list[list[object]] = []
    for heading, key in FIGURES.items():
        figures = [result[key] for result in (*(result["checker"] for result in runs.values()), taught)]
        if from_template or not key.startswith("kept"):
            # As the checker rounds them.
            rows.append([heading, *(str(value) if isinstance(value, float) else value for value in figures)])
    costs = [step_costs(result) for result in runs.values()]
    rows += [[heading, *(cost[heading] for cost in costs), ""] for heading in costs[0]]
    bench.print_table(virginia_title(from_template), VIRGINIA, ["", *runs, "as taught"], rows)


def step_costs(result: Result) -> dict[str, float | None]:
    costs = {"search until all are placed, s": result["steps"]["solve"]["first_valid_seconds"]}
    for name, step in result["steps"].items():
        if name == "solve":
            costs["solve beyond `--time`, s"] = step["wall"] - result["time"]
        else:
            costs[f"{name}, s"] = step["wall"]
    return costs | {f"{name}, peak MB": round(step["megabytes"]) for name, step in result["steps"].items()}


def generated(bench: Bench, scale: float, seconds: float, workers: int, seed: int) -> Result:
    def steps(folder: Path) -> Result:
        # In a process of its own, since a child's peak memory starts from its parent's.
        # It is this checkout's campus, whichever checkout is measured.
        script = Path(__file__).resolve().with_name("generate.py")
        run(folder, script, scale, "term", environment={"PYTHONPATH": str(script.parents[1])})
        done = {"load": ttdb(folder, "load", "term")}
        term = done["load"]["term"]
        done["solve"] = solve(folder, term, seconds, workers, seed)
        done["export"] = ttdb(folder, "export", "--term", term, "--format", "csv", "--out", "out")
        return {"time": seconds, "steps": done}

    return bench.measure(f"generated campus at {scale:g}, {conditions(seconds, workers, [seed])}", steps)


def one_worker_against_two(bench: Bench) -> None:
    for seconds in bench.budgets(60):
        for seed in bench.seeds(1):
            rows = []
            for time, workers in ((seconds, WORKERS), (seconds * LONGER, 1)):
                runs = {
                    "Virginia": solved_virginia(bench, time, workers, seed, from_template=False),
                    "generated": generated(bench, bench.campus_scale, time, workers, seed),
                }
                for name, result in runs.items():
                    solved = result["steps"]["solve"]
                    unmet = solved["requests"] - solved["requests_met"]
                    rows.append([name, conditions(time, workers, [seed]), solved["cost"], unmet])
            bench.print_table(
                "One worker against two, on a campus",
                f"From nothing, as ttdb scores it. One worker has {LONGER} times as long.",
                ["campus", "run", "cost", "requests not met"],
                sorted(rows),
            )


def growth(bench: Bench) -> None:
    for seconds in bench.budgets(60):
        for seed in bench.seeds(1):
            how = conditions(seconds, WORKERS, [seed])
            small, large = (
                growth_figures(generated(bench, scale, seconds, WORKERS, seed))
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
        "requests not met, in 10,000": 10_000 * (1 - solved["requests_met"] / solved["requests"]),
    }
    return sizes | outcome | step_costs(result)


def ratio(large: float | None, small: float | None) -> float | str:
    return large / small if large and small else ""
