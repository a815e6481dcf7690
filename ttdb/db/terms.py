"""Stores a term's data as a series of revisions, and reads any of them back."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from itertools import filterfalse, groupby

from sqlalchemy import Connection, Table, bindparam, func, select

from ttdb.db.bookings import read_bookings, write_bookings
from ttdb.db.bulk import DbRow, fetch_rows, insert_rows, update_statistics
from ttdb.db.days import cover_days
from ttdb.db.exam_data import with_exam_data, write_exam_data
from ttdb.db.id_map import IdMap
from ttdb.db.tables import codes, data, metadata
from ttdb.db.tables.columns import ADDED_COLUMNS
from ttdb.db.term_rows import TermRows, term_from_rows, term_to_rows
from ttdb.model.authors import current_author
from ttdb.model.errors import InputError, TtdbError, did_you_mean
from ttdb.model.keys import SectionKey
from ttdb.model.occurrences import term_extent
from ttdb.model.term import Term


def term_codes(connection: Connection) -> list[str]:
    return sorted(connection.scalars(select(codes.term.c.code)))


def find_term(connection: Connection, code: str) -> int:
    term_id: int | None = connection.scalar(select(codes.term.c.id).where(codes.term.c.code == code))
    if term_id is None:
        known = term_codes(connection)
        advice = f"The database has {', '.join(known)}." if known else "Load one with `ttdb load`."
        raise InputError(f"There is no term '{code}'.{did_you_mean(code, known)} {advice}")
    return term_id


def latest_revision(connection: Connection, term_id: int) -> tuple[int, str]:
    """The number and fingerprint of the term's latest revision."""
    revision = data.revision.c
    query = select(revision.number, revision.fingerprint).where(revision.term_id == term_id)
    number, fingerprint = connection.execute(query.order_by(revision.number.desc()).limit(1)).one()
    return number, fingerprint


def find_revision(connection: Connection, term_id: int, term: Term) -> int:
    """The revision that equals `term`. It is not the latest if the term was loaded again meanwhile."""
    revision = data.revision.c
    same = revision.fingerprint == _fingerprint(term_to_rows(term))
    number: int | None = connection.scalar(
        select(func.max(revision.number)).where(revision.term_id == term_id, same)
    )
    if number is None:
        raise TtdbError(f"This schedule was made from data that was never stored in term '{term.code}'.")
    return number


def read_term(id_map: IdMap, code: str, revision: int = data.CURRENT) -> Term:
    term = term_from_rows(code, read_tables(id_map, revision, data.TABLES))
    return with_exam_data(id_map, replace(term, bookings=read_bookings(id_map)))


def read_without_students(id_map: IdMap, code: str, revision: int) -> Term:
    students: TermRows = {table: [] for table in data.TABLES if "student_id" in table.c}
    others = [table for table in data.TABLES if table not in students]
    term = term_from_rows(code, read_tables(id_map, revision, others) | students)
    return replace(term, bookings=read_bookings(id_map))


def read_classes(id_map: IdMap, code: str, revision: int) -> Term:
    """A term that has only its dates, classes, pins and enrollments: what a merge needs."""
    tables = data.term_data, data.section_data, data.meeting_data, data.meeting_professor
    rows = read_tables(id_map, revision, [*tables, data.pin, data.registration])
    return term_from_rows(code, defaultdict(list, rows))


def class_id_history(id_map: IdMap, until: int) -> list[dict[SectionKey, str]]:
    """Each section's `class_id` at each revision that changed any. Empty if none was ever renumbered."""
    section = data.section_data.c
    of_term = section.term_id == id_map.term_id
    shared = select(section.class_id).where(of_term, section.class_id != "").group_by(section.class_id)
    if not id_map.connection.scalar(shared.having(func.count(section.section_id.distinct()) > 1).limit(1)):
        return []
    columns = [section.section_id, section.class_id, section.first_revision, section.last_revision]
    rows = id_map.decode(columns, fetch_rows(id_map.connection, select(*columns).where(of_term)))
    events: dict[int, Counter[tuple[SectionKey, str]]] = defaultdict(Counter)
    for key, class_id, first, last in rows:
        events[first][key, class_id] += 1
        events[last + 1][key, class_id] -= 1
    history: list[dict[SectionKey, str]] = [{}]
    for revision in sorted(number for number in events if number <= until):
        if (come := +events[revision]) | (gone := -events[revision]):
            kept = {key: code for key, code in history[-1].items() if (key, code) not in gone}
            history.append(kept | dict(come.keys()))
    return history


def read_tables(id_map: IdMap, revision: int, tables: Sequence[Table]) -> TermRows:
    stored = _stored_rows(id_map, revision, tables)
    return {table: id_map.decode(data.own_columns(table), stored[table]) for table in tables}


def write_term(connection: Connection, term: Term, job: str, tables: Sequence[Table] = data.TABLES) -> None:
    """Stores the term as a new revision, if it differs. `tables` are those in which it may."""
    rows = term_to_rows(term)
    fingerprint = _fingerprint(rows)
    is_new = term.code not in term_codes(connection)
    if is_new:
        connection.execute(codes.term.insert().values(code=term.code))
    term_id = find_term(connection, term.code)
    previous, previous_fingerprint = (0, "") if is_new else latest_revision(connection, term_id)
    id_map = IdMap(connection, term_id)
    write_bookings(id_map, term.bookings)
    write_exam_data(id_map, term)
    cover_days(connection, term_extent(term))
    if fingerprint == previous_fingerprint:
        return

    stored = _stored_rows(id_map, data.CURRENT, tables)
    made = term_id, previous + 1, datetime.now(UTC), fingerprint, current_author(), job
    insert_rows(connection, data.revision, [made])
    for table in tables:
        new = id_map.encode(data.own_columns(table), rows[table])
        if old := set(stored[table]):
            _retire(id_map, table, old.difference(new), previous)
            new = list(filterfalse(old.__contains__, new))
        # Rows come nearly in order, and a set would shuffle them for the sort.
        distinct = [row for row, _ in groupby(sorted(new))]
        insert_rows(connection, table, distinct, owner=(term_id, previous + 1, data.CURRENT))
    of_terms = [table for table in metadata.sorted_tables if "term_id" in table.c]
    update_statistics(connection, [codes.term, *of_terms])


def revisions(connection: Connection, term_id: int) -> list[int]:
    return sorted(
        connection.scalars(select(data.revision.c.number).where(data.revision.c.term_id == term_id))
    )


def refresh_fingerprint(connection: Connection, term_id: int, number: int) -> None:
    """Stores the fingerprint of a revision whose rows were changed in place."""
    fingerprint = _fingerprint(term_to_rows(read_term(IdMap(connection, term_id), "", number)))
    revision = data.revision.c
    chosen = data.revision.update().where(revision.term_id == term_id, revision.number == number)
    connection.execute(chosen.values(fingerprint=fingerprint))


def _fingerprint(rows: TermRows) -> str:
    """A hash of the data. Empty tables and added columns count for nothing, so an upgrade changes none."""
    digest = hashlib.sha256()
    for table in data.TABLES:
        columns = data.own_columns(table)
        width = sum(column not in ADDED_COLUMNS for column in columns)
        parts = {table.name: [row[:width] for row in rows[table]] if columns[width:] else rows[table]}
        keys = sum(column.primary_key for column in columns)
        for at, column in enumerate(columns[width:], width):
            empty = (None,) if column.nullable else ("", 0)
            parts[str(column)] = [(*row[:keys], row[at]) for row in rows[table] if row[at] not in empty]
        for name, part in parts.items():
            if part:
                text = json.dumps([name, sorted(part)], default=date.isoformat, check_circular=False)
                digest.update(text.encode())
    return digest.hexdigest()


def _stored_rows(id_map: IdMap, revision: int, tables: Sequence[Table]) -> TermRows:
    rows: TermRows = {}
    for table in tables:
        query = select(*data.own_columns(table)).where(
            table.c.term_id == id_map.term_id,
            table.c.first_revision <= revision,
            table.c.last_revision >= revision,
        )
        rows[table] = fetch_rows(id_map.connection, query.order_by(*table.primary_key))
    return rows


def _retire(id_map: IdMap, table: Table, rows: set[DbRow], last_revision: int) -> None:
    if not rows:
        return
    key = {f"old_{column.name}": column for column in data.own_columns(table) if column.primary_key}
    statement = table.update().where(
        table.c.term_id == id_map.term_id,
        table.c.last_revision == data.CURRENT,
        *(column == bindparam(name) for name, column in key.items()),
    )
    keys = [dict(zip(key, row, strict=False)) for row in rows]
    id_map.connection.execute(statement.values(last_revision=last_revision), keys)
