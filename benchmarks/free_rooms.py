"""Measures questions about free rooms to a term that is held in memory. The aim is 100 ms each.

python benchmarks/free_rooms.py ../shared/data/virginia/fall2018

The folder's classes must have times and rooms.
"""

import argparse
import sys
import tempfile
import time
from datetime import timedelta
from random import Random
from statistics import median

from ttdb.db import open_database
from ttdb.model.occurrences import each_date
from ttdb.model.times import Span
from ttdb.services.dates.rooms import RoomFinder, RoomQuery
from ttdb.services.load import load

_AIM_MILLISECONDS = 100
_QUESTIONS = 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term_folder")
    source = parser.parse_args().term_folder
    with tempfile.TemporaryDirectory() as folder, open_database(f"{folder}/ttdb.sqlite") as db:
        code = load(db, [source]).term
        started = time.process_time()
        finder = RoomFinder(db, db.read_without_students(code))
    term, draw, worst = finder.term, Random(0), 0.0
    print(f"Opening {len(term.rooms)} rooms took {time.process_time() - started:.2f} CPU seconds.\n")
    days = list(each_date(Span(term.start_date, term.end_date)))
    print("| question | median, CPU ms | worst |\n|---|---|---|")
    for label, weeks in (("one date", 1), ("weekly, for 14 weeks", 14)):
        taken = []
        for _ in range(_QUESTIONS):
            first, start = draw.choice(days[: max(7, len(days) - 7 * weeks)]), draw.randrange(480, 1200, 30)
            dates = tuple(first + timedelta(weeks=week) for week in range(weeks))
            started = time.process_time()
            finder.free_rooms(RoomQuery(dates, start, start + 75, seats=draw.choice([0, 30, 100])))
            taken.append(1000 * (time.process_time() - started))
        print(f"| {label} | {median(taken):.1f} | {max(taken):.1f} |")
        worst = max(worst, *taken)
    sys.exit(worst > _AIM_MILLISECONDS)


if __name__ == "__main__":
    main()
