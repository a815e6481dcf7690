"""Stores, lists, reads and prunes versions."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Table, func, select

from ttdb.db import terms
from ttdb.db.bulk import DbRow, fetch_rows, update_statistics
from ttdb.db.exam_data import write_owned
from ttdb.db.id_map import IdMap
from ttdb.db.tables import data, logs
from ttdb.db.tables import versions as tables
from ttdb.db.tables.versions import version
from ttdb.db.term_rows import enrollments_from_rows, enrollments_to_rows
from ttdb.model.authors import current_author
from ttdb.model.conflicts import Conflict
from ttdb.model.date_changes import DateChange, DateChanges, OccurrenceKey
from ttdb.model.departures import Cause, Causes, causes_after_edit
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RequestKey, SectionKey
from ttdb.model.occurrences import lapsed_changes
from ttdb.model.schedule import (
    Placement,
    Provenance,
    Schedule,
    Score,
    TracePoint,
    Version,
    VersionInfo,
)
from ttdb.model.term import Enrollments, Term
from ttdb.model.times import EVERY_DAY, Time
from ttdb.resources import release_number

# The fields that are columns of `version` under the same name.
_PROVENANCE = ("origin", "parent", "template", "method", "seed", "seconds", "first_valid_seconds", "moves")
_TOTALS = ("meetings", "placed", "requests", "hard", "cost")


def write_version(
    connection: Connection,
    term: Term,
    schedule: Schedule,
    score: Score,
    provenance: Provenance,
    trace: Sequence[TracePoint],
    causes: Causes | None,
) -> VersionInfo:
    term_id = terms.find_term(connection, term.code)
    of_term = version.c.term_id == term_id
    # Pruning keeps the latest version, so no number is given twice.
    number = (connection.scalar(select(func.max(version.c.number)).where(of_term)) or 0) + 1
    if causes is None and connection.scalar(
        select(version.c.id).where(of_term, version.c.number == provenance.parent)
    ):
        parent = StoredVersion(connection, term.code, provenance.parent)
        causes = causes_after_edit(parent.causes(), parent.placements(), schedule.placements)
    connection.execute(version.update().where(of_term, version.c.is_latest).values(is_latest=False))
    connection.execute(
        version.insert().values(
            term_id=term_id,
            number=number,
            revision=terms.find_revision(connection, term_id, term),
            created_at=datetime.now(UTC),
            author=current_author(),
            ttdb_version=release_number(),
            requests_met=score.requests - len(score.unmet),
            tolerated=len(score.tolerated),
            accepted=sum(conflict.accepted for conflict in score.tolerated),
            is_latest=True,
            is_published=False,
            **{name: getattr(provenance, name) for name in _PROVENANCE},
            **{name: getattr(score, name) for name in _TOTALS},
        )
    )
    stored = StoredVersion(connection, term.code, number)
    parts: dict[Table, list[DbRow]] = {
        tables.setting: list(provenance.settings.items()),
        tables.cost: _numbered(score.breakdown.items()),
        tables.placement: [
            (key, *schedule.placements.get(key, (None, None)), score.unplaced.get(key))
            for key in term.meetings.keys() | schedule.placements.keys()
        ],
        tables.date_change: _date_change_rows(term, schedule),
        tables.departure: [(key, *cause) for key, cause in (causes or {}).items()],
        tables.enrollment: enrollments_to_rows(schedule.enrollments),
        tables.unmet_request: [(*key, reason) for key, reason in score.unmet.items()],
        tables.violation: _numbered(map(_conflict_to_row, score.violations)),
        tables.trace_point: _numbered(trace),
    }
    for table, rows in parts.items():
        stored.write_part(table, rows)
    update_statistics(connection, [version, *tables.PARTS])
    return stored.info()


def list_versions(connection: Connection, code: str) -> list[VersionInfo]:
    return _infos(connection, code, version.c.term_id == terms.find_term(connection, code))


def _infos(connection: Connection, code: str, chosen: ColumnElement[bool]) -> list[VersionInfo]:
    """The chosen versions' summaries, in three queries: each night adds one, and every job lists them."""

    def by_version(values: Column[Any]) -> dict[int, dict[str, Any]]:
        part, found = values.table, defaultdict[int, dict[str, Any]](dict)
        query = select(part.c.version_id, part.c.name, values).join(version).where(chosen)
        for version_id, name, value in fetch_rows(connection, query.order_by(*part.primary_key)):
            found[version_id][name] = value
        return found

    settings, costs = by_version(tables.setting.c.setting), by_version(tables.cost.c.cost)
    query = select(version, data.revision.c.fingerprint).join(data.revision).where(chosen)
    return [
        VersionInfo(
            term=code,
            provenance=Provenance(settings=settings[row["id"]], **{name: row[name] for name in _PROVENANCE}),
            breakdown=costs[row["id"]],
            **{name: row[name] for name in ("number", "created_at", "ttdb_version", "fingerprint")},
            **{
                name: row[name]
                for name in (*_TOTALS, "requests_met", "is_published", "tolerated", "accepted")
            },
        )
        for row in connection.execute(query.order_by(version.c.number)).mappings()
    ]


def prune(connection: Connection, code: str, keep: int, spare: Collection[int]) -> list[int]:
    if keep < 1:
        raise InputError(f"The number of versions to keep is {keep}. It must be at least 1.")
    term_id = terms.find_term(connection, code)
    query = select(version.c.id, version.c.number).where(version.c.term_id == term_id)
    older = connection.execute(query.order_by(version.c.number)).all()[:-keep]
    published = set(connection.scalars(select(logs.publication.c.version_id)))
    pruned = {id_: number for id_, number in older if id_ not in published and number not in spare}
    for table in tables.PARTS:
        connection.execute(table.delete().where(table.c.version_id.in_(pruned)))
    connection.execute(version.delete().where(version.c.id.in_(pruned)))
    return list(pruned.values())


class StoredVersion:
    """One version, within one transaction. Its parts are read as they are asked for."""

    def __init__(self, connection: Connection, code: str, number: int | None) -> None:
        self._connection = connection
        self._code = code
        self._id_map = IdMap(connection, terms.find_term(connection, code))
        self.row = self._find(number)

    def info(self) -> VersionInfo:
        return _infos(self._connection, self._code, version.c.id == self.row.id)[0]

    def schedule(self) -> Schedule:
        enrollments = enrollments_from_rows(self._part(tables.enrollment))
        return Schedule(self.placements(), enrollments, self.date_changes())

    def placements(self) -> dict[MeetingKey, Placement]:
        return {key: Placement(time, room) for key, time, room, _ in self._part(tables.placement) if time}

    def date_changes(self, *, lapsed_too: bool = False) -> DateChanges:
        return {
            OccurrenceKey(key, weekly_date): DateChange(day, time and (time.start, time.end), *rest)
            for key, weekly_date, day, time, *rest, is_lapsed in self._part(tables.date_change)
            if lapsed_too or not is_lapsed
        }

    def violations(self) -> list[Conflict]:
        return [
            Conflict("tolerated" if is_tolerated else level, kind, cost, detail, accepted=bool(is_accepted))
            for _, level, kind, cost, detail, is_tolerated, is_accepted in self._part(tables.violation)
        ]

    def causes(self) -> Causes:
        return {key: Cause(*cause) for key, *cause in self._part(tables.departure)}

    def classes(self) -> Term:
        return terms.read_classes(self._id_map, self._code, self.row.revision)

    def class_id_history(self) -> list[dict[SectionKey, str]]:
        return terms.class_id_history(self._id_map, self.row.revision)

    def registrations(self) -> Enrollments:
        rows = terms.read_tables(self._id_map, self.row.revision, [data.registration])
        return enrollments_from_rows(rows[data.registration])

    def whole(self) -> Version:
        info = self.info()
        score = Score(
            info.meetings,
            info.placed,
            info.requests,
            info.hard,
            dict(info.breakdown),
            violations=self.violations(),
            unplaced={key: reason for key, *_, reason in self._part(tables.placement) if reason is not None},
            unmet={RequestKey(*key): reason for *key, reason in self._part(tables.unmet_request)},
        )
        # SQLite stores NaN as NULL.
        trace = [
            TracePoint._make(math.nan if value is None else value for value in point)
            for _, *point in self._part(tables.trace_point)
        ]
        term = terms.read_term(self._id_map, self._code, self.row.revision)
        return Version(info, term, self.schedule(), score, trace)

    def write_part(self, table: Table, rows: list[DbRow]) -> None:
        write_owned(self._id_map, table, self.row.id, rows)

    def _part(self, table: Table) -> list[DbRow]:
        columns = list(table.columns)[1:]
        query = select(*columns).where(table.c.version_id == self.row.id).order_by(*table.primary_key)
        return self._id_map.decode(columns, fetch_rows(self._connection, query))

    def _find(self, number: int | None) -> Any:
        of_term = version.c.term_id == self._id_map.term_id
        numbers = sorted(self._connection.scalars(select(version.c.number).where(of_term)))
        if not numbers:
            raise InputError(f"Term '{self._code}' has no schedule yet. Make one with `ttdb solve`.")
        if number is not None and number not in numbers:
            pruned = " It has been pruned." if 0 < number < numbers[-1] else ""
            raise InputError(
                f"Term '{self._code}' has no version {number}.{pruned} The latest is {numbers[-1]}, "
                "and `ttdb versions` lists them."
            )
        wanted = version.c.number == (number or numbers[-1])
        return self._connection.execute(select(version).where(of_term, wanted)).one()


def _conflict_to_row(conflict: Conflict) -> DbRow:
    is_tolerated = conflict.level == "tolerated"
    return "hard" if is_tolerated else conflict.level, *conflict[1:4], is_tolerated, conflict.accepted


def _date_change_rows(term: Term, schedule: Schedule) -> list[DbRow]:
    lapsed = lapsed_changes(term, schedule)
    return [
        (*key, day, hours and Time(EVERY_DAY, *hours), *rest, key in lapsed)
        for key, (day, hours, *rest) in schedule.date_changes.items()
    ]


def _numbered(rows: Iterable[DbRow]) -> list[DbRow]:
    return [(ordinal, *row) for ordinal, row in enumerate(rows, 1)]
