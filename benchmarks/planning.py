"""Measures cohorts and students' gaps on a term folder that has requests.

    python benchmarks/planning.py ../shared/data/virginia/fall2019

The cohorts are generated: each takes the courses that one of the term's students asks for.
"""

import argparse
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from ttdb import engine
from ttdb.db import open_database
from ttdb.model.grouping import grouped
from ttdb.model.planning import Cohort, CurriculumEntry
from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.problem.instance import Instance
from ttdb.scoring.cohorts import cohort_clashes
from ttdb.scoring.cost import score
from ttdb.scoring.timetable import Timetable
from ttdb.services.load import load
from ttdb.settings import SolverSettings, SolveSettings, Weights


def with_cohorts(term: Term, count: int, size: int) -> Term:
    """The term with cohorts in place of its students."""
    asked = grouped(sorted(term.requests))
    chosen = random.Random(0).sample(sorted(asked), min(count, len(asked)))
    curricula = {(code, course): CurriculumEntry() for code in chosen for course in asked[code]}
    cohorts = dict.fromkeys(chosen, Cohort(size=size))
    return replace(term, students={}, requests={}, enrollments={}, cohorts=cohorts, curricula=curricula)


def solved(term: Term, moves: int, gaps: int = 0) -> tuple[Schedule, float]:
    """A schedule, and the CPU seconds that it took."""
    settings = SolverSettings(weights=Weights(student_gaps=gaps), solve=SolveSettings(moves=moves, workers=1))
    started = time.process_time()
    return engine.solve(Instance(term, settings)).schedule, time.process_time() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term_folder", type=Path)
    parser.add_argument("--moves", type=int, default=300_000)
    parser.add_argument("--cohorts", type=int, default=500)
    parser.add_argument("--size", type=int, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, open_database(Path(folder, "ttdb.sqlite")) as db:
        load(db, [options.term_folder], term="T")
        term = db.read_term("T")
    engine.compile_kernel()

    planned = with_cohorts(term, options.cohorts, options.size)
    instance = Instance(planned)
    print("| solved | meetings placed | cohorts' clashes | CPU seconds |\n|---|---|---|---|")
    for name, each in (("without the cohorts", replace(planned, curricula={})), ("with them", planned)):
        schedule, seconds = solved(each, options.moves)
        clashes = cohort_clashes(instance, Timetable(instance, schedule).slots)
        print(f"| {name} | {len(schedule.placements):,} | {len(clashes):,} | {seconds:.1f} |", flush=True)

    instance = Instance(term, SolverSettings(weights=Weights(student_gaps=1)))
    print("\n| `student_gaps` | requests met | idle half hours | CPU seconds |\n|---|---|---|---|")
    for weight in (0, 10):
        schedule, seconds = solved(term, options.moves, weight)
        idle = score(instance, schedule).breakdown["student_gaps"]
        print(f"| {weight} | {len(schedule.enrollments):,} | {idle:,} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
