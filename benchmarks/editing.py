"""Measures `explain`, `suggest`, `move`, `pin` and `unpin`, each as a whole process. The aim is 5 s.

python benchmarks/editing.py ../shared/data/virginia/fall2018 ../shared/data/virginia/fall2019

The last folder is the term to edit, and the one before it, if any, is its template.
"""

import argparse
import shlex
import sys
import tempfile

from publishing import Run, ttdb

_AIM_SECONDS = 5
_CLASSES_BY_SIZE = """
    select course || '/' || section || ' meeting ' || meeting as name from student_schedule
    where term = :term and is_latest and days is not null
    group by course, section, meeting order by count(*) desc, 1
"""
_UNMET = "select student as name from unmet_requests where term = :term and is_latest order by 1 limit 1"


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
            sys.exit(f"{name}: foretold {hardest['cost_change']}, but it cost {moved['cost_change']}")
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
        slowest = max(measure(folder, term))
    print(f"\nThe slowest took {slowest:.1f} s, against an aim of {_AIM_SECONDS} s.")
    sys.exit(slowest > _AIM_SECONDS)


if __name__ == "__main__":
    main()
