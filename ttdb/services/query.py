"""Runs a user's SQL, or one of the named queries in sql/queries."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from ttdb.db import Database
from ttdb.db import QueryResult as QueryResult
from ttdb.loaders.parsers.days import DayReader
from ttdb.loaders.parsers.hours import HourReader, parse_clock
from ttdb.loaders.parsers.values import parse_count
from ttdb.model.errors import InputError, did_you_mean
from ttdb.model.times import clock, day_letters
from ttdb.resources import resource_folder

# In a query's opening comment: `-- :term` for a required parameter, `-- :version?` for an optional one.
_DECLARATION = re.compile(r"^-- :(\w+)(\??)", re.MULTILINE)


@dataclass(frozen=True)
class NamedQuery:
    name: str
    summary: str
    required: list[str]
    optional: list[str]
    sql: str

    @property
    def usage(self) -> str:
        required, optional = (f"{n}=..." for n in self.required), (f"[{n}=...]" for n in self.optional)
        return " ".join(["ttdb sql", self.name, *required, *optional])


def named_queries() -> dict[str, NamedQuery]:
    queries = {}
    for file in sorted(resource_folder("sql").glob("queries/*.sql")):
        sql = file.read_text(encoding="utf-8")
        declared = _DECLARATION.findall(sql)
        queries[file.stem] = NamedQuery(
            file.stem,
            summary=sql.partition("\n")[0].removeprefix("-- "),
            required=[name for name, is_optional in declared if not is_optional],
            optional=[name for name, is_optional in declared if is_optional],
            sql=sql,
        )
    return queries


def view_names() -> list[str]:
    return sorted(file.stem for file in resource_folder("sql").glob("views/*.sql"))


def run_query(db: Database, query: str, parameters: Mapping[str, Any] | None = None) -> QueryResult:
    """Runs one SELECT, or the named query of that name."""
    if not re.fullmatch(r"[\w.-]*", query.strip()):
        return db.query(query, parameters)
    name, queries = query.strip(), named_queries()
    if name in view_names():
        raise InputError(f'{name} is a view. Read it with "select * from {name} where is_latest".')
    if name not in queries:
        raise InputError(
            f"There is no named query '{name}'.{did_you_mean(name, queries)} `ttdb sql` lists them."
        )
    values = _read_values(queries[name], parameters or {})
    _check_against_database(db, values)
    return db.query(queries[name].sql, values)


def with_plain_cells(result: QueryResult) -> QueryResult:
    """The result in text, numbers and None, the same on both databases: SQLite has 1 and 0 for booleans."""
    return result._replace(rows=[tuple(map(_plain, row)) for row in result.rows])


def query_json(result: QueryResult) -> dict[str, list[Any]]:
    # A join may give two columns one name, and a JSON object would lose the first.
    names: list[str] = []
    for name in result.columns:
        while name in names:
            name += "_"
        names.append(name)
    return {"columns": names, "rows": [dict(zip(names, row, strict=True)) for row in result.rows]}


def _plain(value: Any) -> str | int | float | None:
    if isinstance(value, int):
        return int(value)
    if value is None or (isinstance(value, float) and math.isfinite(value)):
        return value
    return value.hex() if isinstance(value, bytes) else str(value)


def _read_values(query: NamedQuery, given: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters in standard form, since SQL would answer `start=9:00` wrongly and without a word."""
    values: dict[str, Any] = dict.fromkeys(query.required + query.optional)
    for name, value in given.items():
        if name not in values:
            raise InputError(
                f"{query.name} has no parameter '{name}'.{did_you_mean(name, values)} Usage: {query.usage}"
            )
        if value is not None and value != "":
            try:
                values[name] = _PARSERS.get(name, str)(str(value))
            except ValueError as error:
                raise InputError(f"{name}: '{value}' {error}") from None
    if missing := [name for name in query.required if values[name] is None]:
        raise InputError(f"{query.name} needs {', '.join(missing)}. Usage: {query.usage}")
    if values.get("start") and values.get("end") and values["end"] <= values["start"]:
        raise InputError(f"The end, {values['end']}, is not after the start, {values['start']}.")
    return values


def _check_against_database(db: Database, values: dict[str, Any]) -> None:
    """Refuses a term, version or person that doesn't exist, which would look like an empty week.

    It reads what the query itself reads, so it needs no more rights.
    """
    term = values["term"]
    rows = db.query("SELECT term, version FROM schedule_versions").rows
    numbers = sorted(number for code, number in rows if code == term)
    if not numbers:
        known = sorted({code for code, _ in rows})
        others = f" These have one: {', '.join(known)}." if known else ""
        raise InputError(f"There is no schedule of a term '{term}'.{did_you_mean(term, known)}{others}")
    for name in ("version", "old", "new"):
        if values.get(name) not in (None, *numbers):
            raise InputError(f"Term '{term}' has no version {values[name]}. The latest is {numbers[-1]}.")
    for kind in values.keys() & {"student", "professor"}:
        people = f"SELECT p.code FROM {kind} p JOIN term t ON t.id = p.term_id WHERE t.code = :term"
        if not db.query(f"{people} AND p.code = :code", {"term": term, "code": values[kind]}).rows:
            codes = (code for (code,) in db.query(people, {"term": term}).rows)
            raise InputError(
                f"Term '{term}' has no {kind} '{values[kind]}'.{did_you_mean(values[kind], codes)}"
            )


def _days(text: str) -> str | None:
    return day_letters(DayReader(th="R").parse(text)) or None


def _clock(text: str) -> str | None:
    time = parse_clock(text)
    return time and clock(HourReader().start(time))


def _date(text: str) -> str:
    try:
        return date.fromisoformat(text).isoformat()
    except ValueError:
        raise ValueError("is not a date. Write it like 2031-10-27.") from None


# A parameter's name means the same in every named query.
_PARSERS: dict[str, Callable[[str], Any]] = {
    "days": _days,
    "start": _clock,
    "end": _clock,
    "date": _date,
    **dict.fromkeys(("version", "old", "new", "seats", "percent"), parse_count),
}
