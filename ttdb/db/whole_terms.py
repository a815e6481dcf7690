"""Copies, renames and deletes whole terms. It follows the foreign keys, so a new table needs nothing here."""

from contextlib import suppress
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, FromClause, Select, Table, false, func, null, select
from sqlalchemy.exc import ProgrammingError

from ttdb.db import terms
from ttdb.db.bulk import continue_ids, fetch_rows, update_statistics
from ttdb.db.tables import codes, data, exams, jobs, logs, metadata
from ttdb.db.tables.sources import term_copy
from ttdb.db.tables.versions import version

# Columns in which one term names another by its code, where a foreign key can't serve.
CODE_COLUMNS = (data.term_data.c.template, version.c.template, term_copy.c.original)
# What was done with a term is not true of its copy.
_NOT_COPIED = (codes.term, logs.publication, logs.unfinished_publication, jobs.job, term_copy)
_UNPUBLISHED: dict[Column[Any], Any] = {
    version.c.is_published: false(),
    exams.version.c.is_published: false(),
    exams.version.c.published_at: null(),
}


def rows_of(table: Table, term_id: int) -> ColumnElement[bool] | None:
    """The condition that picks a term's rows of the table. None for a table that all terms share."""
    if table is codes.term:
        return table.c.id == term_id
    if "term_id" in table.c:
        return table.c.term_id == term_id
    for column in table.columns:
        owner = _referent(column)
        if owner is not None and not column.nullable and (owned := rows_of(owner, term_id)) is not None:
            return column.in_(select(owner.c.id).where(owned))
    return None


def copy_term(connection: Connection, code: str, new_code: str) -> None:
    """Copies a term with all its revisions and versions. None of them is published."""
    term_id = terms.find_term(connection, code)
    connection.execute(codes.term.insert().values(code=new_code))
    new_id = terms.find_term(connection, new_code)
    # For each table that has ids: the term's own, each beside the id of its copy.
    new_ids: dict[Table, Select[Any]] = {}
    for table, owned in _owned_tables(term_id).items():
        if table in _NOT_COPIED:
            continue
        if "id" in table.c:
            last = connection.scalar(select(func.max(table.c.id))) or 0
            number = func.row_number().over(order_by=table.c.id) + last
            new_ids[table] = select(table.c.id, number.label("new_id")).where(owned)
        joined: FromClause = table
        values: list[Any] = []
        for column in table.columns:
            target = table if column.name == "id" else _referent(column)
            if column.name == "term_id":
                values.append(new_id)
            elif target in new_ids:
                ids = new_ids[target].subquery()
                joined = joined.outerjoin(ids, ids.c.id == column)
                values.append(ids.c.new_id)
            else:
                values.append(_UNPUBLISHED.get(column, column))
        rows = select(*values).select_from(joined).where(owned)
        connection.execute(table.insert().from_select(list(table.columns), rows))
        continue_ids(connection, table)
        update_statistics(connection, [table])
    original = originals(connection).get(code, code)
    connection.execute(term_copy.insert().values(term_id=new_id, original=original))


def rename_term(connection: Connection, code: str, new_code: str) -> None:
    of_term = codes.term.c.id == terms.find_term(connection, code)
    connection.execute(codes.term.update().where(of_term).values(code=new_code))
    runs = logs.nightly_run
    connection.execute(runs.update().where(runs.c.term == code).values(term=new_code))
    _replace_code(connection, code, new_code)


def delete_term(connection: Connection, code: str) -> None:
    """Deletes every row of a term, and its code wherever another term names it."""
    indexes: list[str] = []
    for table, owned in reversed(_owned_tables(terms.find_term(connection, code)).items()):
        connection.execute(table.delete().where(owned))
        indexes += _index_references(connection, table)
    for name in indexes:
        connection.exec_driver_sql(f'DROP INDEX "{name}"')
    connection.execute(logs.nightly_run.delete().where(logs.nightly_run.c.term == code))
    _replace_code(connection, code, "")


def originals(connection: Connection) -> dict[str, str]:
    """Under the code of each copy, the term that it comes from, through however many copies."""
    query = select(codes.term.c.code, term_copy.c.original).join(term_copy).where(term_copy.c.original != "")
    return dict(fetch_rows(connection, query))


def template_users(connection: Connection, code: str) -> list[str]:
    """The other terms whose data or versions name this one as their template."""
    found: set[str] = set()
    for table in (data.term_data, version):
        users = select(table.c.term_id).where(table.c.template == code)
        found.update(connection.scalars(select(codes.term.c.code).where(codes.term.c.id.in_(users))))
    return sorted(found - {code})


def _owned_tables(term_id: int) -> dict[Table, ColumnElement[bool]]:
    """The tables that hold a term's rows, each after those that it refers to."""
    conditions = {table: rows_of(table, term_id) for table in metadata.sorted_tables}
    return {table: owned for table, owned in conditions.items() if owned is not None}


def _referent(column: Column[Any]) -> Table | None:
    """The table whose id the column holds, perhaps by way of another table's key."""
    for key in column.foreign_keys:
        return key.column.table if key.column.name == "id" else _referent(key.column)
    return None


def _index_references(connection: Connection, table: Table) -> list[str]:
    """Indexes the table's foreign keys for a while. Else deleting each student would scan all enrollments."""
    names = []
    for column in table.columns:
        if _referent(column) not in (None, codes.term) and column is not next(iter(table.primary_key)):
            name = f"deleting_{table.name}_{column.name}"
            # PostgreSQL lets only a table's owner do this. For others the deletion is just slower.
            with suppress(ProgrammingError), connection.begin_nested():
                connection.exec_driver_sql(f'CREATE INDEX "{name}" ON "{table.name}" ("{column.name}")')
                names.append(name)
    return names


def _replace_code(connection: Connection, code: str, new_code: str) -> None:
    about, revision = data.term_data.c, data.revision.c
    holds = revision.number.between(about.first_revision, about.last_revision)
    naming = select(revision.term_id, revision.number).where(
        about.term_id == revision.term_id, holds, about.template == code
    )
    changed = connection.execute(naming).all()
    for column in CODE_COLUMNS:
        connection.execute(column.table.update().where(column == code).values({column: new_code}))
    # The template is part of the fingerprint, by which a version finds its data.
    for term_id, number in changed:
        terms.refresh_fingerprint(connection, term_id, number)
