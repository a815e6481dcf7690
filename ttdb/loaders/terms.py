"""Which term the tables of a load are of, where they hold more than one."""

from ttdb.loaders.findings import Findings, quoted
from ttdb.loaders.parsers.dates import season_of, year_of
from ttdb.loaders.parsers.values import fold
from ttdb.loaders.tables import InputTable
from ttdb.model.errors import InputError, did_you_mean


def stated_term(tables: list[InputTable]) -> str | None:
    for table in sorted(tables, key=lambda table: table.name != "term"):
        codes = set(table.values("term"))
        if len(codes) > 1:
            raise InputError(f"{table.source} holds several terms: {_listed(codes)}. Choose one with --term.")
        if codes:
            return min(codes)
    return None


def keep_term(tables: list[InputTable], code: str, findings: Findings) -> list[InputTable]:
    """The tables without the sheets and rows of other terms."""
    kept = _without_other_sheets(tables, code, findings)
    for table in kept:
        codes = set(table.values("term"))
        same = _same_term(code, codes)
        if len(codes) > 1 and same:
            table.other_terms = [row.cells for row in table if row.text("term") not in same]
            table.cells = {row.number: row.cells for row in table if row.text("term") in {*same, ""}}
        elif len(codes) > 1:
            raise InputError(
                f"{table.source} holds several terms, and {quoted(code)} is none of them: {_listed(codes)}."
                f"{did_you_mean(code, codes)} Give one of them to --term, or as only_term in a mapping."
            )
        elif _is_of_another_term(table, code):
            findings.warn(f"{table.source} says that it is of {min(codes)}, and was loaded as {code}.")
    return kept


def other_term(tables: list[InputTable], code: str) -> str:
    """The term that the tables say they are of, if it is plainly not this one."""
    return next((min(each.values("term")) for each in tables if _is_of_another_term(each, code)), "")


def _is_of_another_term(table: InputTable, code: str) -> bool:
    codes = set(table.values("term"))
    is_unlike = len(codes) == 1 and not _same_term(code, codes)
    return is_unlike and (table.name == "term" or _contradicts(min(codes), code))


def _without_other_sheets(tables: list[InputTable], code: str, findings: Findings) -> list[InputTable]:
    """A workbook or folder may have a schedule for each term, under names such as `Fall 2030`."""
    names = {
        table.source: table.names[-1]
        for table in tables
        if table.name == "classes" and season_of(table.names[-1])
    }
    if len(set(map(season_of, names.values()))) < 2:
        return tables
    same = _same_term(code, set(names.values()))
    if not same:
        raise InputError(
            f"There are classes of several terms, and {quoted(code)} is none of them: "
            f"{_listed(set(names.values()))}. Choose one with --term, or as only_term in a mapping."
        )
    others = [source for source, name in names.items() if name not in same]
    for source in others:
        findings.warn("Classes of other terms were left out", source)
    return [table for table in tables if table.source not in others]


def _same_term(code: str, texts: set[str]) -> set[str]:
    """The texts that are the code, or else name the same season."""
    season = season_of(code)
    same = {text for text in texts if fold(text) == fold(code)}
    return same or {text for text in texts if season and season_of(text) == season}


def _contradicts(text: str, code: str) -> bool:
    return any(read(text) and read(code) and read(text) != read(code) for read in (year_of, season_of))


def _listed(codes: set[str]) -> str:
    return ", ".join(sorted(codes)[:20])
