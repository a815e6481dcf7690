import math
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, timezone

import pytest

from tests.builders import add_room, new_term
from tests.db.samples import LECTURE, full_exam_version, full_term, full_version
from ttdb.db import Publication, open_database
from ttdb.model.errors import InputError, TtdbError
from ttdb.model.schedule import Provenance, Schedule, Score, TracePoint, Version
from ttdb.model.term import Course, Professor, Section, Student
from ttdb.resources import resource_folder

NOON = datetime(2030, 8, 1, 12, tzinfo=timezone(timedelta(hours=-5)))


def store(database, count=1):
    database.write_term(full_term())
    return [database.write_version(full_term(), *full_version()) for _ in range(count)]


def todays(term):
    """The parts of a term that have no revisions, so that every version shows the latest."""
    names = "bookings", "exam_periods", "exam_rooms", "exams", "exam_rules", "exam_competition"
    return {name: getattr(term, name) for name in names}


def test_a_version_reads_back_whole(database):
    (info,) = store(database)
    schedule, score, provenance, trace = full_version()
    assert database.read_version("T1") == Version(info, full_term(), schedule, score, trace)
    assert database.read_schedule("T1", 1) == schedule
    assert database.versions("T1") == [info]
    assert (info.number, info.cost, info.requests_met, info.provenance) == (1, 2**45 + 7, 2, provenance)
    assert list(info.breakdown) == list(score.breakdown)
    assert info.fingerprint == database.fingerprint("T1")
    assert abs(datetime.now(UTC) - info.created_at) < timedelta(minutes=30)


def test_a_trace_may_hold_numbers_that_are_not_finite(database):
    database.write_term(new_term())
    point = TracePoint(0, 0, math.inf, 0, 0, 0, math.nan)
    database.write_version(new_term(), Schedule(), Score(), Provenance("solved"), [point])
    (stored,) = database.read_version("T1").trace
    assert stored.temperature == math.inf and math.isnan(stored.specific_heat)


def test_an_old_version_reads_as_before_after_any_reload(database):
    def everything():
        views = [file.stem for file in resource_folder("sql").glob("views/*.sql")]
        rows = {view: sorted(map(repr, database.query(f"select * from {view}").rows)) for view in views}
        assert all(rows.values())
        return database.read_version("T1", 1), rows

    store(database)
    database.exams.write(full_exam_version())
    before = everything()
    term = replace(full_term(), start_date=date(2030, 9, 9))
    add_room(term, "B/1", 7)
    term.courses["BIO 1"] = Course("Renamed")
    term.professors["P"] = Professor("Renamed")
    term.students["S1"] = Student("Renamed")
    term.requests = dict.fromkeys(term.requests, "required")
    term.sections[LECTURE.section_key] = Section("other", limit=3)
    term.meetings[LECTURE] = replace(term.meetings[LECTURE], professors=("P",), end_date=date(2030, 10, 1))
    for reloaded in (term, new_term(**todays(term)), full_term()):
        database.write_term(reloaded)
        assert everything() == before


def test_a_version_keeps_the_data_it_was_solved_from_though_the_term_was_reloaded_meanwhile(database):
    database.write_term(full_term())
    term = database.read_term("T1")
    database.write_term(new_term(**todays(term)))
    info = database.write_version(term, *full_version())
    assert database.read_version("T1").term == term
    assert info.fingerprint != database.fingerprint("T1")

    with pytest.raises(TtdbError, match="never stored"):
        database.write_version(replace(term, name="other"), *full_version())
    assert database.versions("T1") == [info]


def test_a_missing_version_says_what_there_is(sqlite_location):
    with open_database(sqlite_location) as database:
        database.write_term(full_term())
        with pytest.raises(InputError, match="no schedule yet"):
            database.read_version("T1")
        store(database, 2)
        for number in (0, 3, 10**30):
            with pytest.raises(InputError, match=f"no version {number}. The latest is 2"):
                database.read_schedule("T1", number)


def test_publishing_an_older_version_rolls_back_and_is_logged(database):
    store(database, 3)
    database.record_publication("T1", 2, "site", NOON)
    database.record_publication("T1", 1, "other", NOON)
    assert [info.is_published for info in database.versions("T1")] == [True, False, False]
    assert database.publications("T1") == [Publication(2, NOON, "site"), Publication(1, NOON, "other")]


def test_pruning_keeps_the_ever_published_and_the_newest_and_gives_no_number_twice(database):
    store(database, 6)
    database.record_publication("T1", 2, "site", NOON)
    database.record_publication("T1", 1, "site", NOON)
    kept = database.read_version("T1", 2)
    assert database.prune("T1", 9) == []
    assert database.prune("T1", 2) == [3, 4]
    assert database.prune("T1", 1) == [5]
    store(database)
    assert [info.number for info in database.versions("T1")] == [1, 2, 6, 7]
    assert database.read_version("T1", 2) == kept
    with pytest.raises(InputError, match="has been pruned"):
        database.read_version("T1", 3)
    with pytest.raises(InputError, match="at least 1"):
        database.prune("T1", 0)


def test_a_run_is_unfinished_until_it_is_finished(database):
    killed, done, other = database.start_run("T1"), database.start_run("T1"), database.start_run("T2")
    database.finish_run(done, "published", "2 classes moved", version=4)
    first, second = database.runs("T1")
    assert (first.id, first.outcome, first.finished_at) == (killed, "unfinished", None)
    assert (second.outcome, second.summary, second.version) == ("published", "2 classes moved", 4)
    assert second.started_at <= second.finished_at
    assert [run.id for run in database.runs()] == [killed, done, other]


def test_the_link_secret_lasts_and_revocations_are_counted(database, db_location, tmp_path):
    store(database)
    secret = database.link_secret()
    for student in ("S1", "S2", "S1"):
        database.revoke_link(student)
    with pytest.raises(InputError, match="student 'S9'"):
        database.revoke_link("S9")
    with open_database(db_location) as again, open_database(tmp_path / "other.sqlite") as other:
        assert again.link_secret() == secret != other.link_secret()
        assert again.link_generations() == {"S1": 2, "S2": 1}
