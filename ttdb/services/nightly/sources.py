"""Loads a term's sources with nobody watching, so more warily than `ttdb load`.

A text file that is cut off is still a good table. Only last night's copy shows that something is missing.
"""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter

from ttdb.db import Database
from ttdb.files import replace_file
from ttdb.loaders import limits
from ttdb.loaders.files.sheets import is_table_file
from ttdb.loaders.files.workbooks import is_workbook
from ttdb.model import shell
from ttdb.model.errors import InputError
from ttdb.services.load import LoadReport, load
from ttdb.services.sources import fetch_queries
from ttdb.settings import NightlyTerm, QuerySource, SolverSettings

# Fewer rows than this may well go on purpose.
_FEW_ROWS = 5
_LARGEST_LOSS = 0.1


class Outline(NamedTuple):
    """Enough of a file to know whether a later copy reaches its end. Rows are kept as hashes."""

    first_rows: list[str]
    last_rows: list[str]
    ends_its_line: bool


# By source, and then by file.
_Outlines = dict[str, dict[str, Outline]]
_AS_JSON = TypeAdapter(_Outlines)


class NightlySources:
    """A term's source files, with the outlines of their last good load, which are kept in `folder`."""

    def __init__(self, entry: NightlyTerm, folder: Path, queries: Mapping[str, QuerySource]) -> None:
        self._entry, self._queries = entry, queries
        self._outlines_file = _outlines_file(folder, entry.term)

    def load(self, db: Database, settings: SolverSettings, *, force: bool) -> LoadReport:
        entry, stamps = self._entry, self._stamps()
        # Each query runs once, so that the rows which are checked are those which are stored.
        sources = fetch_queries(entry.sources, self._queries, entry.term)
        read = partial(load, db, sources, term=entry.term, mapping=entry.map, settings=settings)
        # Forced, so that a file that is cut off is named before the load objects to the loss.
        report = read(dry_run=True, force=True)
        outlines, signs = self._compare(is_changed=bool(report.changes))
        signs += _losses(db, report)
        self._refuse_if_touched(stamps)
        if signs and not force:
            raise InputError(
                f"Nothing was loaded, because the sources look half copied: {'; '.join(signs)}. Copy them "
                f"again. If they are right, run `ttdb nightly --term {shell.quote(entry.term)} --force`."
            )
        if report.changes or report.has_new_file:
            report = read(force=force)
            self._refuse_if_touched(stamps)
        try:
            if outlines != self._last_outlines():
                self._outlines_file.parent.mkdir(parents=True, exist_ok=True)
                replace_file(self._outlines_file, _AS_JSON.dump_json(outlines), 0o666)
        except OSError as error:
            report.warnings.append(f"{self._outlines_file} cannot be written: {error.strerror}.")
        return report

    def _compare(self, *, is_changed: bool) -> tuple[_Outlines, list[str]]:
        """Tonight's outlines, and each sign that a file is gone or cut off."""
        earlier, outlines, signs = self._last_outlines(), _Outlines(), []
        for source in self._entry.sources:
            before = earlier.get(str(source.resolve()), {})
            now = outlines[str(source.resolve())] = {}
            for file in _files(source):
                data = limits.read_bytes(file)
                rows = [] if is_workbook(data) else [row for row in data.splitlines() if row.strip()][1:]
                first, last = (list(map(_hash, part)) for part in (rows[:_FEW_ROWS], rows[-_FEW_ROWS:]))
                now[file.name] = outline = Outline(first, last, data.endswith((b"\n", b"\r")))
                old = before.get(file.name, outline)
                if is_changed and old != outline and (sign := _sign_of_a_cut(old, outline, rows)):
                    signs.append(f"{file} {sign}")
            # As many files under other names are no loss: some exports have the date in their names.
            if len(now) < len(before):
                signs += [f"{source / name} is gone" for name in before if name not in now]
        return outlines, signs

    def _last_outlines(self) -> _Outlines:
        try:
            return _AS_JSON.validate_json(self._outlines_file.read_bytes())
        except (OSError, ValueError):
            return {}

    def _stamps(self) -> set[tuple[Path, int, int]]:
        files = ((file, file.stat()) for source in self._entry.sources for file in _files(source))
        return {(file, about.st_size, about.st_mtime_ns) for file, about in files}

    def _refuse_if_touched(self, stamps: set[tuple[Path, int, int]]) -> None:
        if touched := stamps ^ self._stamps():
            raise InputError(
                f"{min(touched)[0]} changed while it was being read. Is it still being copied? "
                "Run `ttdb nightly` after the copy has ended."
            )


def forget_outlines(folder: Path, code: str) -> None:
    with suppress(OSError):
        _outlines_file(folder, code).unlink()


def _outlines_file(folder: Path, code: str) -> Path:
    return folder / ".ttdb-sources" / f"{hashlib.sha256(code.encode()).hexdigest()[:16]}.json"


def _files(source: Path) -> list[Path]:
    """The files that a load reads. It is for the load to complain of a source that has none."""
    if not source.is_dir():
        return [source] if source.is_file() else []
    return [file for file in sorted(source.iterdir()) if file.is_file() and is_table_file(file)]


def _hash(row: bytes) -> str:
    return hashlib.blake2b(row, digest_size=6).hexdigest()


def _sign_of_a_cut(old: Outline, new: Outline, rows: list[bytes]) -> str:
    present = set(map(_hash, rows))
    if old.last_rows and not rows:
        return "has no rows"
    if old.ends_its_line and not new.ends_its_line and not present.issuperset(old.last_rows[-1:]):
        return "stops in the middle of a row"
    # If the first rows are gone too, every row may have changed, as with a column for the export's date.
    if not present.isdisjoint(old.first_rows) and present.isdisjoint(old.last_rows):
        return "has lost its last rows"
    return ""


def _losses(db: Database, report: LoadReport) -> Iterator[str]:
    """Each table of the sources that has shrunk too much. What was made in ttdb is no part of them."""
    changes = {name: change for name, change in report.changes.items() if name in report.replaced}
    if not any(change.retired for change in changes.values()):
        return
    stored = db.read_term(report.term)
    for name, change in changes.items():
        rows = getattr(stored, name)
        every = rows.values() if isinstance(rows, dict) else rows
        table = [row for row in every if not getattr(row, "local", False)]
        count = min(change.retired - change.added, len(table))
        if count > _LARGEST_LOSS * len(table) and (count >= _FEW_ROWS or count == len(table)):
            yield f"{report.term} would lose {count:,} of its {len(table):,} {name.replace('_', ' ')}"
