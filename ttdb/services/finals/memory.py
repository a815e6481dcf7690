"""The exam timetables and data that a server holds in memory. Callers must not change them."""

from collections.abc import Hashable

from ttdb.db import Database
from ttdb.model.exams import ExamVersion, ExamVersionInfo
from ttdb.model.term import Term
from ttdb.services.base_version import collector_paused
from ttdb.services.exams.editing import ExamCheck, OpenExams, check, check_opened
from ttdb.services.memo import Memo
from ttdb.services.surroundings import standing_version
from ttdb.services.today import today
from ttdb.settings import ExamWeights

_VERSIONS, _OPENED, _CHECKS = Memo[ExamVersion](4), Memo[OpenExams](2), Memo[ExamCheck](8)


def exam_data(db: Database, term: str) -> Term:
    """The term's data now, with its exam tables and without students."""
    return db.exams.with_tables(today(db, term))


@collector_paused()
def timetable(db: Database, term: str, number: int | None = None) -> ExamVersion:
    """By default the latest. Its `is_published` may be out of date."""
    info = db.exams.find(term, number)
    return _VERSIONS.get(_version_key(db, info), lambda: db.exams.read(term, info.number))


def remember(db: Database, stored: ExamVersion) -> ExamVersion:
    """Spares reading a version that has just been written."""
    return _VERSIONS.get(_version_key(db, stored.info), lambda: stored)


@collector_paused()
def opened(db: Database, weights: ExamWeights, version: ExamVersion) -> OpenExams:
    """The version with today's data, for the caller alone."""
    info = version.info
    # Which exams a matrix binds depends on where the version has them.
    key = _data_key(db, info.term, weights), _version_key(db, info) if version.matrix else None
    return _OPENED.get(key, lambda: OpenExams(db, info.term, weights, info.number)).on(version)


@collector_paused()
def checked(db: Database, term: str, weights: ExamWeights, number: int | None = None) -> ExamCheck:
    key = _data_key(db, term, weights)
    if number is None and not db.exams.of(term):
        return _CHECKS.get(key, lambda: check(db, term, weights))
    version = timetable(db, term, number)
    exams = opened(db, weights, version)
    return _CHECKS.get((key, _version_key(db, version.info)), lambda: check_opened(exams.finals, exams))


def _version_key(db: Database, info: ExamVersionInfo) -> Hashable:
    # A term that was deleted and loaded again has the same numbers.
    return db, info.term, info.number, info.created_at


def _data_key(db: Database, term: str, weights: ExamWeights) -> Hashable:
    data = exam_data(db, term)
    tables = data.exam_periods, data.exam_rooms, data.exams, data.exam_competition, data.bookings
    unrevised = tuple(data.exam_rules), *(tuple(table.items()) for table in tables)
    return db, term, db.fingerprint(term), standing_version(db, term), unrevised, tuple(weights)
