"""How files would be read, as plain data, whether or not they would load."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ttdb.db import Database
from ttdb.loaders.readings import ColumnReading, TableReading, describe, reading_json
from ttdb.model.errors import InputError
from ttdb.model.sources import SourceFile
from ttdb.services.load import LoadReport, MisreadError, load
from ttdb.settings import SolverSettings

__all__ = ["ColumnReading", "LoadPreview", "TableReading", "describe", "preview", "reading_json"]

_DEFAULT_SETTINGS = SolverSettings()


@dataclass(frozen=True, slots=True)
class LoadPreview:
    """What a load would do. It has a report or an error."""

    readings: list[TableReading]
    # The text of a mapping file that reads the same.
    mapping: str
    report: LoadReport | None = None
    error: str = ""


def preview(
    db: Database,
    paths: Iterable[Path | str | SourceFile],
    *,
    term: str | None = None,
    mapping: Path | str | Mapping[str, object] | None = None,
    settings: SolverSettings = _DEFAULT_SETTINGS,
) -> LoadPreview:
    """Reads the files and stores nothing.

    To correct a column, give this and then `load` a mapping such as
    `{"columns": {"classes": {"Heads": "enrolled"}}}`.
    """
    try:
        report = load(db, paths, term=term, mapping=mapping, dry_run=True, force=True, settings=settings)
    except MisreadError as error:
        return LoadPreview(error.readings, error.mapping, error=str(error))
    except InputError as error:
        return LoadPreview([], "", error=str(error))
    return LoadPreview(report.readings, report.mapping, report)
