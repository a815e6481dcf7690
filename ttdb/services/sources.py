"""Runs the queries among the sources of a load."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ttdb.db.source_query import run_source_query
from ttdb.loaders import limits
from ttdb.loaders.files.query_rows import as_file
from ttdb.loaders.files.text import decode
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.sources import QUERY_PREFIX, SourceFile
from ttdb.settings import QuerySource


def fetch_queries(
    sources: Iterable[Path | SourceFile], queries: Mapping[str, QuerySource], term: str | None
) -> list[Path | SourceFile]:
    """The sources, with each `query:NAME` replaced by its rows."""
    return [
        _fetch(each.name, queries, term)
        if isinstance(each, Path) and each.name.startswith(QUERY_PREFIX)
        else each
        for each in dict.fromkeys(sources)
    ]


def _fetch(label: str, queries: Mapping[str, QuerySource], term: str | None) -> SourceFile:
    name = label.removeprefix(QUERY_PREFIX)
    if name not in queries:
        advice = did_you_mean(name, queries) or f" Describe it in ttdb.toml, under [queries.{name}]."
        raise InputError(f"The settings have no query '{name}'.{advice}")
    source = queries[name]
    try:
        sql = decode(limits.read_bytes(source.sql_file))[0] if source.sql_file else source.sql
    except UnicodeError:
        raise InputError(f"{source.sql_file} is not text. Save it as UTF-8.") from None
    parameters = ({"term": term} if term else {}) | source.parameters
    columns, rows = run_source_query(label, source, sql, parameters, limits.MAX_ROWS)
    if not rows:
        raise InputError(
            f"Nothing was loaded, because {label} gave no rows. Check the term that it selects, "
            "and that its tables are not being refreshed."
        )
    return as_file(label, columns, rows)
