"""ttdb sql."""

import csv
import json
import math
import sys
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ttdb.cli.common import DbOption, JsonOption, connect, note, print_json, print_table, say
from ttdb.model.cells import guard
from ttdb.model.errors import InputError

if TYPE_CHECKING:
    from ttdb.db import QueryResult


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def sql(
    query: Annotated[
        str | None, typer.Argument(metavar="[QUERY-OR-NAME]", help="One SELECT, or a named query.")
    ] = None,
    parameters: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME=VALUE]...", help="A value for each :name in the query."),
    ] = None,
    term: Annotated[str | None, typer.Option("--term", metavar="TERM", help="The same as term=TERM.")] = None,
    version: Annotated[
        int | None, typer.Option("--version", metavar="N", help="The same as version=N.")
    ] = None,
    format: Annotated[Format, typer.Option("--format", help="How to print the rows.")] = Format.table,
    db: DbOption = None,
    json: JsonOption = False,
) -> None:
    """Ask the database a question. Nothing can be changed this way.

    With no query, list the named queries and the views.

    \b
    Examples:
      ttdb sql free_rooms term=2031FA days=TR start=14:00 end=15:15 seats=40
      ttdb sql "select * from meeting_schedule where is_latest and course = :c" c="BIO 101"
    """
    from ttdb.services.query import run_query

    if query is None:
        _print_catalogue(json or format == Format.json)
        return
    options = [
        f"{name}={value}" for name, value in {"term": term, "version": version}.items() if value is not None
    ]
    values = _parse_parameters([*(parameters or []), *options])
    database, _ = connect(db, create=False)
    with database:
        result = run_query(database, query, values)
    if json:
        print_json({"columns": _distinct(result.columns), "rows": _records(result)})
    else:
        {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_records}[format](result)


def _parse_parameters(pairs: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = pair.removeprefix(":").partition("=")
        if not equals:
            raise InputError(
                f"'{pair}' is not NAME=VALUE. Put quotes around a query or value that has spaces."
            )
        if name in values:
            raise InputError(f"The parameter {name} is given twice.")
        values[name] = value
    return values


def _print_catalogue(as_json: bool) -> None:
    from ttdb.services.query import named_queries, view_names

    queries = named_queries().values()
    if as_json:
        listed = [
            {"name": q.name, "summary": q.summary, "required": q.required, "optional": q.optional}
            for q in queries
        ]
        print_json({"queries": listed, "views": view_names()})
        return
    say("Named queries:")
    for query in queries:
        say(f"\n  {query.summary}\n    {query.usage}")
    say("\nViews, for queries of your own:\n")
    for view in view_names():
        say(f"  {view}")


def _print_table(result: "QueryResult") -> None:
    numbers = {
        name
        for row in result.rows
        for name, cell in zip(result.columns, row, strict=True)
        if isinstance(cell, int | float)
    }
    print_table(result.columns, (list(map(_cell, row)) for row in result.rows), right=numbers)
    if not result.rows:
        note("No rows.")


def _print_csv(result: "QueryResult") -> None:
    writer = csv.writer(sys.stdout)
    for row in (result.columns, *result.rows):
        writer.writerow(guard(cell) if isinstance(cell, str) else cell for cell in map(_cell, row))


def _print_records(result: "QueryResult") -> None:
    print("[" + ",\n ".join(map(json.dumps, _records(result))) + "]")


def _records(result: "QueryResult") -> list[dict[str, Any]]:
    names = _distinct(result.columns)
    return [dict(zip(names, map(_cell, row), strict=True)) for row in result.rows]


def _distinct(columns: list[str]) -> list[str]:
    """A join may give two columns one name, and a JSON object would lose the first."""
    names: list[str] = []
    for name in columns:
        while name in names:
            name += "_"
        names.append(name)
    return names


def _cell(value: Any) -> str | int | float | None:
    """The same on both databases: SQLite has 1 and 0 for true and false."""
    if isinstance(value, bool):
        return int(value)
    if value is None or isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return value.hex() if isinstance(value, bytes) else str(value)
