"""Times the database: writing and reading a term and its versions, and timetables with 30 versions stored.

    python benchmarks/queries.py ttdb.sqlite --term TERM [--db URL-OF-AN-EMPTY-DATABASE]

It reads the term's latest version from the first database, and stores it again and again in another.
"""

import argparse
import random
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from sqlalchemy import NullPool, create_engine, text

from ttdb.db import Database, open_database
from ttdb.model.schedule import Version
from ttdb.services.query import run_query

T = TypeVar("T")
SAMPLES = 25


def timed(label: str, action: Callable[[], T]) -> T:
    wall, cpu = time.perf_counter(), time.process_time()
    result = action()
    print(f"{label:<34}{time.perf_counter() - wall:8.2f} s  (ttdb's CPU {time.process_time() - cpu:.2f} s)")
    return result


def time_storage(db: Database, source: Version, versions: int) -> None:
    code = source.term.code
    write = partial(db.write_version, source.term, source.schedule, source.score, source.info.provenance)
    timed("write the term", lambda: db.write_term(source.term))
    timed("write it again, unchanged", lambda: db.write_term(source.term))
    timed("read the term", lambda: db.read_term(code))
    timed("write the first version", write)
    for _ in range(versions - 2):
        write()
    timed(f"write version {versions}", write)
    timed("read a schedule", lambda: db.read_schedule(code))
    timed("read a version and its term", lambda: db.read_version(code))


def time_timetables(source: Version, how: str, query: Callable[[str, dict[str, str]], object]) -> None:
    """Each time includes planning."""
    print(how)
    term = source.term
    owners = {
        "student": ("student_schedule", "student = :a", [{"a": code} for code in term.students]),
        "professor": ("professor_schedule", "professor = :a", [{"a": code} for code in term.professors]),
        "room": (
            "meeting_schedule",
            "building = :a AND room = :b",
            [{"a": a, "b": b} for a, b in term.rooms],
        ),
    }
    for kind, (view, condition, choices) in owners.items():
        for version in ("is_latest", "version = 1"):
            sql = f"SELECT * FROM {view} WHERE term = :term AND {version} AND {condition}"
            times = []
            for values in random.Random(0).sample(choices, min(SAMPLES, len(choices))):
                start = time.perf_counter()
                query(sql, values | {"term": term.code})
                times.append(1000 * (time.perf_counter() - start))
            if times:
                label = f"one {kind}, {version}"
                print(f"{label:<34}{statistics.median(times):8.1f} ms (slowest {max(times):.1f} ms)")


def time_both_ways(db: Database, source: Version) -> None:
    time_timetables(source, "Connecting for each query, as `ttdb sql` does:", db.query)
    unprepared = {} if db.location.file else {"prepare_threshold": None}
    with create_engine(db.location.url, poolclass=NullPool, connect_args=unprepared).connect() as connection:
        time_timetables(
            source, "On an open connection:", lambda sql, values: connection.execute(text(sql), values).all()
        )


def time_named_queries(db: Database, code: str) -> None:
    calls: dict[str, dict[str, str]] = {
        "free_rooms": {"days": "TR", "start": "14:00", "end": "15:15"},
        "version_changes": {"old": "1"},
        **{
            name: {}
            for name in ("room_use", "prime_time", "small_classes", "unmet_courses", "clashing_courses")
        },
    }
    for name, values in calls.items():
        timed(name, partial(run_query, db, name, values | {"term": code}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source", help="a database with a solved term")
    parser.add_argument("--term", required=True)
    parser.add_argument("--db", help="an empty database to fill; if left out, a temporary SQLite file")
    parser.add_argument("--versions", type=int, default=30)
    arguments = parser.parse_args()
    with open_database(arguments.source, create=False) as db:
        source = db.read_version(arguments.term)
    meetings, violations = len(source.term.meetings), len(source.score.violations)
    seats = sum(map(len, source.schedule.enrollments.values()))
    print(f"{meetings:,} meetings, {seats:,} enrollments, {violations:,} violations")
    with tempfile.TemporaryDirectory() as folder, open_database(arguments.db or Path(folder) / "db") as db:
        if db.term_codes():
            parser.error("--db must be empty")
        time_storage(db, source, arguments.versions)
        time_both_ways(db, source)
        time_named_queries(db, arguments.term)


if __name__ == "__main__":
    main()
