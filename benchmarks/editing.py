"""Measures an open term's answers, then `explain`, `suggest`, `move`, `pin` and `unpin` as whole processes.

The aims are 50 ms to evaluate a move, 300 ms to survey a class, and 5 s for a command.

python benchmarks/editing.py ../shared/data/virginia/fall2018 ../shared/data/virginia/fall2019

The last folder is the term to edit, and the one before it, if any, is its template.
"""

import argparse
import shlex
import sys
import tempfile
import time
from collections import Counter
from random import Random
from statistics import median, quantiles
from typing import Any

from publishing import Run, ttdb

from ttdb.db import open_database
from ttdb.model.schedule import Placement
from ttdb.services.open_term import open_term
from ttdb.settings import SolverSettings

_AIM_SECONDS = 5
_AIM_MILLISECONDS = {"survey": 300, "evaluate": 50, "apply": 50}
_SAMPLED, _LARGEST = 200, 20
_CLASSES_BY_SIZE = """
    select course || '/' || section || ' meeting ' || meeting as name from student_schedule
    where term = :term and is_latest and days is not null
    group by course, section, meeting order by count(*) desc, 1
"""
_UNMET = "select student as name from unmet_requests where term = :term and is_latest order by 1 limit 1"


def measure_open_term(folder: str, term: str) -> bool:
    """Whether every answer was within its aim. Each class goes to a random place that is free, if any is."""
    started = time.process_time()
    with open_database(f"{folder}/ttdb.sqlite") as db:
        opened = open_term(db, term, SolverSettings())
    print(f"Opening the term took {time.process_time() - started:.1f} CPU seconds.\n")
    enrolled = opened.schedule.enrollments.items()
    sizes = Counter((request.course, code) for request, codes in enrolled for code in codes)
    keys, draw = sorted(opened.schedule.placements, key=lambda key: (-sizes[key[:2]], key)), Random(0)
    samples = {"the largest": keys[:_LARGEST], "at random": draw.sample(keys, min(_SAMPLED, len(keys)))}
    print("| question | classes | median, CPU ms | 95th percentile | worst |\n|---|---|---|---|---|")
    is_met = True
    for label, sample in samples.items():
        taken: dict[str, list[float]] = {question: [] for question in _AIM_MILLISECONDS}

        def timed(question: str, argument: object, taken: dict[str, list[float]] = taken) -> Any:
            started = time.process_time()
            answer = getattr(opened, question)(argument)
            taken[question].append(1000 * (time.process_time() - started))
            return answer

        for key in sample:
            rows = timed("survey", key).items()
            cells = {Placement(when, room): cell for when, row in rows for room, cell in row.items()}
            cells.pop(opened.schedule.placements[key], None)
            free = [place for place, cell in cells.items() if not cell.conflict_kinds]
            if cells:
                moves = {key: draw.choice(free or list(cells))}
                timed("evaluate", moves)
                # Applying also empties the evaluator's memory, so no evaluation gains by the one before.
                timed("apply", moves)
        for question, each in taken.items():
            figures = median(each), quantiles(each, n=20, method="inclusive")[-1], max(each)
            print(f"| {question} | {len(each)}, {label} | {' | '.join(f'{ms:.1f}' for ms in figures)} |")
            is_met &= max(each) <= _AIM_MILLISECONDS[question]
    print()
    return is_met


def measure(folder: str, term: str) -> list[float]:
    seconds = []

    def timed(label: str, *arguments: str) -> Run:
        run = ttdb(folder, *arguments, "--term", term)
        print(f"| {label} | {run.seconds:.1f} | {run.cpu_seconds:.1f} | {run.megabytes:.0f} |", flush=True)
        seconds.append(run.seconds)
        return run

    def column(query: str) -> list[str]:
        return [row["name"] for row in ttdb(folder, "sql", query, "--term", term).printed["rows"]]

    print("| command | seconds | CPU seconds | peak memory, MB |\n|---|---|---|---|")
    for student in column(_UNMET):
        timed("explain, a student", "explain", student)
    classes = column(_CLASSES_BY_SIZE)
    for size, rank in (("the largest class", 0), ("the 20th largest", 19), ("the median", len(classes) // 2)):
        name = classes[min(rank, len(classes) - 1)]
        timed(f"explain, {size}", "explain", name)
        suggestions = timed(f"suggest, {size}", "suggest", name).printed["suggestions"]
        if not suggestions:
            continue
        hardest = max(suggestions, key=lambda each: len(each["students"]) + len(each["enrollments"]))
        words = shlex.split(hardest["command"])
        moved = timed(f"move, {size}", *words[1 : words.index("--term")]).printed
        if moved["cost_change"] != hardest["cost_change"]:
            sys.exit(f"{name}: suggest said {hardest['cost_change']}, but it cost {moved['cost_change']}")
        timed(f"pin, {size}", "pin", name)
        timed(f"unpin, {size}", "unpin", name)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term_folders", nargs="+")
    parser.add_argument("--time", default="20", help="seconds for the solve")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        *earlier, term = (ttdb(folder, "load", path).printed["term"] for path in options.term_folders)
        template = ["--template", earlier[-1]] if earlier else []
        ttdb(folder, "solve", "--term", term, "--time", options.time, *template)
        is_met = measure_open_term(folder, term)
        slowest = max(measure(folder, term))
    print(f"\nThe slowest took {slowest:.1f} s, against an aim of {_AIM_SECONDS} s.")
    sys.exit(slowest > _AIM_SECONDS or not is_met)


if __name__ == "__main__":
    main()
