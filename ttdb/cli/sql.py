"""The command `ttdb sql`."""

import json
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from ttdb.cli.common import DbOption, JsonOption, connect, note, print_csv, print_json, print_table, say
from ttdb.model.errors import InputError

if TYPE_CHECKING:
    from ttdb.services.query import QueryResult


class RowFormat(StrEnum):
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
    format: Annotated[
        RowFormat, typer.Option("--format", metavar="table|csv|json", help="How to print the rows.")
    ] = RowFormat.table,
    db: DbOption = None,
    as_json: JsonOption = False,
) -> None:
    """Ask the database a question. Nothing can be changed this way.

    With no query, list the named queries and the views.

    \b
    Examples:
      ttdb sql free_rooms term=2031FA days=TR start=14:00 end=15:15 seats=40
      ttdb sql "select * from meeting_schedule where is_latest and course = :c" c="BIO 101"
    """
    from ttdb.services.query import query_json, run_query, with_plain_cells

    if query is None:
        _print_catalogue(as_json or format == RowFormat.json)
        return
    options = [
        f"{name}={value}" for name, value in {"term": term, "version": version}.items() if value is not None
    ]
    values = _parse_parameters([*(parameters or []), *options])
    with connect(db) as (database, _):
        result = with_plain_cells(run_query(database, query, values))
    if as_json:
        print_json(query_json(result))
    elif format == RowFormat.json:
        print("[" + ",\n ".join(map(json.dumps, query_json(result)["rows"])) + "]")
    elif format == RowFormat.csv:
        rows = (result.columns, *result.rows)
        print_csv(rows)
    else:
        _print_table(result)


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
    print_table(result.columns, result.rows, right=numbers)
    if not result.rows:
        note("No rows.")
