"""Stores, lists, reads and prunes exam timetables."""

from collections import defaultdict
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Table, func, select

from ttdb.db.bulk import DbRow, fetch_rows, update_statistics
from ttdb.db.connection import Connector
from ttdb.db.exam_data import read_owned, with_exam_data, write_exam_data, write_owned
from ttdb.db.id_map import IdMap
from ttdb.db.tables import exams as tables
from ttdb.db.tables.exams import version
from ttdb.db.terms import find_term
from ttdb.model.authors import current_author
from ttdb.model.conflicts import Conflict
from ttdb.model.errors import InputError
from ttdb.model.exams import ExamPeriod, ExamPlace, ExamVersion, ExamVersionInfo, MatrixRow, ScheduledExam
from ttdb.model.grouping import grouped
from ttdb.model.term import Term
from ttdb.model.times import EVERY_DAY, Time
from ttdb.resources import release_number

# The fields of the summary that are columns under the same name.
_GIVEN = (
    *("origin", "parent", "seed", "seconds", "moves", "exams", "placed", "hard"),
    *("students", "two_at_once", "three_in_a_day"),
)


class ExamVersions:
    """A database's exam timetables. Every call is one transaction."""

    def __init__(self, connector: Connector) -> None:
        self._connector = connector

    def of(self, code: str) -> list[ExamVersionInfo]:
        """The term's exam versions, oldest first."""
        with self._connector.reading() as connection:
            of_term = version.c.term_id == find_term(connection, code)
            costs = defaultdict[int, dict[str, int]](dict)
            query = select(tables.cost).join(version).where(of_term).order_by(*tables.cost.primary_key)
            for version_id, _, name, cost in fetch_rows(connection, query):
                costs[version_id][name] = cost
            rows = connection.execute(select(version).where(of_term).order_by(version.c.number)).mappings()
            names = (*_GIVEN, "number", "created_at", "author", "is_published")
            return [
                ExamVersionInfo(code, breakdown=costs[row["id"]], **{name: row[name] for name in names})
                for row in rows
            ]

    def find(self, code: str, number: int | None = None) -> ExamVersionInfo:
        """The summary of one: the latest, if no number is given."""
        if not (infos := self.of(code)):
            raise InputError(f"{code} has no exam timetable yet. Make one with `ttdb exams solve`.")
        for info in reversed(infos):
            if number in (None, info.number):
                return info
        raise InputError(
            f"{code} has no exam version {number}. `ttdb exams versions` lists those that it has."
        )

    def published(self, code: str) -> ExamVersionInfo | None:
        return next((info for info in self.of(code) if info.is_published), None)

    def published_before(self, code: str, but: int) -> int | None:
        """The number of the one that was published last, other than `but`."""
        with self._connector.reading() as connection:
            query = select(version.c.number).where(
                version.c.term_id == find_term(connection, code),
                version.c.number != but,
                version.c.published_at.is_not(None),
            )
            number: int | None = connection.scalar(query.order_by(version.c.published_at.desc()).limit(1))
            return number

    def read(self, code: str, number: int | None = None, *, students: bool = True) -> ExamVersion:
        info = self.find(code, number)
        with self._connector.reading() as connection:
            id_map = IdMap(connection, find_term(connection, code))
            chosen = version.c.term_id == id_map.term_id, version.c.number == info.number
            version_id = connection.execute(select(version.c.id).where(*chosen)).scalar_one()
            parts = {
                table: read_owned(id_map, table, version_id) if students or table is not tables.seat else []
                for table in tables.PARTS
            }
        conflicts = [Conflict(*row) for _, *row in parts[tables.violation]]
        matrix = tuple(MatrixRow(*row) for _, *row in parts[tables.matrix_row])
        return ExamVersion(info, _exams_from_rows(parts), conflicts, matrix)

    def write(self, new: ExamVersion) -> ExamVersion:
        """Stores it as the term's latest, and gives it back with its number."""
        with self._connector.writing() as connection:
            id_map = IdMap(connection, find_term(connection, new.info.term))
            of_term, now = version.c.term_id == id_map.term_id, datetime.now(UTC)
            number = (connection.scalar(select(func.max(version.c.number)).where(of_term)) or 0) + 1
            connection.execute(version.update().where(of_term).values(is_latest=False))
            row = version.insert().values(
                term_id=id_map.term_id,
                number=number,
                created_at=now,
                ttdb_version=release_number(),
                author=current_author(),
                is_latest=True,
                is_published=False,
                **{name: getattr(new.info, name) for name in (*_GIVEN, "cost")},
            )
            key: Any = connection.execute(row).inserted_primary_key
            for table, rows in _to_rows(new).items():
                write_owned(id_map, table, key.id, rows)
            update_statistics(connection, [version, *tables.PARTS])
        given = replace(new.info, number=number, created_at=now, author=current_author(), is_published=False)
        return replace(new, info=given)

    def with_tables(self, term: Term) -> Term:
        """The term with today's exam periods, rooms and rules, which no fingerprint covers."""
        with self._connector.reading() as connection:
            return with_exam_data(IdMap(connection, find_term(connection, term.code)), term)

    def write_tables(self, term: Term) -> None:
        """A quicker `write_term`, where only those differ."""
        with self._connector.writing() as connection:
            write_exam_data(IdMap(connection, find_term(connection, term.code)), term)

    def prune(self, code: str, keep: int) -> None:
        """Deletes all but the newest `keep`, and any that was ever published."""
        with self._connector.writing() as connection:
            query = select(version.c.id, version.c.published_at).order_by(version.c.number)
            rows = connection.execute(query.where(version.c.term_id == find_term(connection, code))).all()
            pruned = [id_ for id_, published_at in rows[:-keep] if published_at is None]
            for table in tables.PARTS:
                connection.execute(table.delete().where(table.c.exam_version_id.in_(pruned)))
            connection.execute(version.delete().where(version.c.id.in_(pruned)))


def mark_published(connection: Connection, term_id: int, number: int | None, at: datetime) -> None:
    """Marks the published exam version. With no number, none is published any more."""
    of_term = version.update().where(version.c.term_id == term_id)
    connection.execute(of_term.values(is_published=False))
    connection.execute(of_term.where(version.c.number == number).values(is_published=True, published_at=at))


def _to_rows(new: ExamVersion) -> dict[Table, list[DbRow]]:
    exams = new.exams.items()
    return {
        tables.cost: [(n, *item) for n, item in enumerate(new.info.breakdown.items(), 1)],
        tables.placement: [
            (code, n, exam.title, exam.size, exam.minutes, exam.unplaced_reason, *_when(exam))
            for n, (code, exam) in enumerate(exams, 1)
        ],
        tables.placement_class: [
            (code, *item) for code, exam in exams for item in enumerate(exam.classes, 1)
        ],
        tables.placement_professor: [
            (code, *item) for code, exam in exams for item in enumerate(exam.professors, 1)
        ],
        tables.placement_room: [(code, *item) for code, place in new.places.items() for item in place.seats],
        tables.seat: [(who, code, room) for code, exam in exams for who, room in exam.students.items()],
        tables.violation: [(n, *conflict[:4]) for n, conflict in enumerate(new.conflicts, 1)],
        tables.matrix_row: [(n, *row) for n, row in enumerate(new.matrix, 1)],
    }


def _when(exam: ScheduledExam) -> DbRow:
    if not (exam.place and (held := exam.held)):
        return None, None, None, None
    return held.day, Time(EVERY_DAY, held.start, held.end), exam.place.period.end, held.position


def _exams_from_rows(parts: dict[Table, list[DbRow]]) -> dict[str, ScheduledExam]:
    classes, professors = (
        grouped((code, item) for code, _, item in parts[table])
        for table in (tables.placement_class, tables.placement_professor)
    )
    seats = grouped((code, (room, count)) for code, room, count in parts[tables.placement_room])
    students = grouped((code, (who, room)) for who, code, room in parts[tables.seat])
    exams = {}
    for code, _, title, size, minutes, reason, day, time, *end in sorted(
        parts[tables.placement], key=lambda row: row[1]
    ):
        place = ExamPlace(ExamPeriod(day, time.start, *end), tuple(sorted(seats[code]))) if day else None
        people = tuple(classes[code]), tuple(professors[code])
        exams[code] = ScheduledExam(title, *people, size, minutes, place, reason, dict(students[code]))
    return exams
