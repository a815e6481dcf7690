"""A query's rows as a CSV file, so that they go through the same reader as an export."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal

from ttdb.loaders.files.workbooks import cell_text
from ttdb.model.cells import csv_text
from ttdb.model.sources import SourceFile

# A database that has no type for a time of day puts it on some date long ago.
_PLACEHOLDER_YEAR = 1900


def as_file(name: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> SourceFile:
    return SourceFile(name, csv_text([columns, *(map(_text, row) for row in rows)]).encode("utf-8-sig"))


def _text(value: object) -> str:
    match value:
        case None:
            return ""
        case Decimal():
            return format(value.normalize(), "f")
        case datetime():
            return cell_text(value.time() if value.year <= _PLACEHOLDER_YEAR else value.replace(tzinfo=None))
        case list():
            return "; ".join(filter(None, map(_text, value)))
        case bytes():
            return value.decode(errors="replace")
    return cell_text(value)
