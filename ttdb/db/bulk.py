"""Many rows into and out of a table at the driver's own speed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from sqlalchemy import Connection, Select, Table, func, select

DbRow = tuple[Any, ...]

# What every SQLite allows in one statement.
_MOST_PARAMETERS = 999


def convert(rows: Sequence[DbRow], converters: Sequence[Callable[[Any], Any] | None]) -> Iterator[DbRow]:
    """Applies to each column its converter, if it has one."""
    if not any(converters):
        return iter(rows)
    columns: list[Iterable[Any]] = []
    for index, converter in enumerate(converters):
        values = map(itemgetter(index), rows)
        columns.append(map(converter, values) if converter else values)
    return zip(*columns, strict=True)


def fetch_rows(connection: Connection, query: Select[Any]) -> list[DbRow]:
    """The query's rows as plain tuples, which take half the time of SQLAlchemy's rows."""
    dialect = connection.dialect
    with connection.execute(query) as result:
        cursor: Any = result.cursor
        converters = [
            column.type.dialect_impl(dialect).result_processor(dialect, description[1])
            for column, description in zip(query.selected_columns, cursor.description, strict=True)
        ]
        rows: list[DbRow] = cursor.fetchall()
    return list(convert(rows, converters))


def insert_rows(
    connection: Connection,
    table: Table,
    rows: Sequence[DbRow],
    *,
    owner: tuple[int, ...] = (),
    with_ids: bool = False,
) -> None:
    """Inserts rows that have a value for every column, in order, but for an `id` that the database gives.

    `owner` has the values of the first columns, where all the rows share them.
    """
    if not rows:
        return
    dialect = connection.dialect
    columns = [column for column in table.columns if with_ids or column.name != "id"]
    converters = [column.type.dialect_impl(dialect).bind_processor(dialect) for column in columns]
    values = map(owner.__add__, convert(rows, converters[len(owner) :]))
    target = f'"{table.name}" ({", ".join(column.name for column in columns)})'
    cursor: Any = connection.connection.cursor()
    if dialect.name == "postgresql":
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in values:
                copy.write_row(row)
    else:
        # A statement for each row would take twice as long.
        marks = f"({', '.join('?' * len(columns))})"
        while batch := list(islice(values, _MOST_PARAMETERS // len(columns))):
            statement = f"INSERT INTO {target} VALUES {', '.join([marks] * len(batch))}"
            cursor.execute(statement, list(chain.from_iterable(batch)))
    cursor.close()


def update_statistics(connection: Connection, tables: Iterable[Table]) -> None:
    """Runs ANALYZE. Else a query straight after a large write is planned as if the tables were empty."""
    for table in tables:
        connection.exec_driver_sql(f'ANALYZE "{table.name}"')


def continue_ids(connection: Connection, table: Table) -> None:
    """Makes the database give ids above those of rows that were inserted with their own."""
    if connection.dialect.name == "postgresql" and table.autoincrement_column is not None:
        sequence = func.pg_get_serial_sequence(f'"{table.name}"', "id")
        connection.execute(select(func.setval(sequence, func.max(table.c.id))))
