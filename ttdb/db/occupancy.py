"""Reads only what says who has which room when, and so nothing about students."""

from datetime import date

from sqlalchemy import Connection, func, select

from ttdb.db import terms
from ttdb.db.bulk import fetch_rows
from ttdb.db.id_map import IdMap
from ttdb.db.tables import codes, data, exams, versions
from ttdb.db.versions import StoredVersion
from ttdb.model.schedule import Schedule
from ttdb.model.term import Term
from ttdb.model.times import Span


def version_without_students(connection: Connection, code: str, number: int) -> tuple[Term, Schedule]:
    stored = StoredVersion(connection, code, number)
    schedule = Schedule(stored.placements(), {}, stored.date_changes())
    return terms.read_without_students(
        IdMap(connection, stored.row.term_id), code, stored.row.revision
    ), schedule


def terms_within(connection: Connection, span: Span, but: str) -> list[str]:
    """The other terms that may have something on one of the dates, by all that they ever held."""
    query = select(codes.term.c.id, codes.term.c.code).where(codes.term.c.code != but)
    others: dict[int, str] = dict(fetch_rows(connection, query))
    dates: dict[int, list[date]] = {id_: [] for id_ in others}
    change = versions.date_change.c
    for table in (data.term_data, data.meeting_data, data.booking, data.preference):
        ends = func.min(table.c.start_date), func.max(table.c.end_date)
        extents = select(table.c.term_id, *ends).where(table.c.term_id.in_(others)).group_by(table.c.term_id)
        for id_, *found in connection.execute(extents):
            dates[id_] += filter(None, found)
    moved = select(versions.version.c.term_id, change.new_date).join(versions.version).distinct()
    for id_, day in connection.execute(
        moved.where(versions.version.c.is_published, change.new_date.is_not(None))
    ):
        dates.get(id_, []).append(day)
    period = exams.period.c
    for id_, day in connection.execute(select(period.term_id, period.exam_date).distinct()):
        dates.get(id_, []).append(day)
    return sorted(
        others[id_] for id_, ends in dates.items() if min(ends) <= span.last and span.first <= max(ends)
    )
