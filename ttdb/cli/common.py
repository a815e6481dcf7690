"""What commands share: options, the database, and printing that takes no text for markup."""

import io
import json
import re
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.cells import cell_len

from ttdb.model.cells import csv_text

if TYPE_CHECKING:
    from ttdb.services.workspace import Workspace
    from ttdb.settings import Config

# The exit status of a command that finished with meetings unplaced or problems found.
INCOMPLETE = 3

DbOption = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="PATH|URL",
        help="The database. If left out: TTDB_DB, else `db` in ttdb.toml, else ttdb.sqlite.",
    ),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the report.")]
TermOption = Annotated[str, typer.Option("--term", metavar="TERM", help="The term's code, such as 2031FA.")]
VersionOption = Annotated[
    int | None, typer.Option("--version", metavar="N", help="The version's number. If left out: the latest.")
]
Seconds = Annotated[
    float | None,
    typer.Option("--time", metavar="SECONDS", help="How long to search: 60 unless ttdb.toml says."),
]
MovesOption = Annotated[
    int | None, typer.Option(metavar="N", help="Search for N moves instead, which gives repeatable results.")
]
WorkerCount = Annotated[
    int | None, typer.Option(metavar="N", help="Searches side by side. If left out: one for each core.")
]
ClusterOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the workers on this Dask scheduler.")
]
OutOption = Annotated[Path, typer.Option(metavar="PATH", help="The folder or file to write.")]
ReplaceOption = Annotated[bool, typer.Option("--force", help="Replace files that may hold someone's work.")]

db_before_command: ContextVar[str | None] = ContextVar("db_before_command", default=None)

_URL_PASSWORD = re.compile(r"(://[^:/\s]*:)\S+(@)")
_NAMED_PASSWORD = re.compile(r"(?i)(password=)[^&\s]+")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def locate(db: str | None, config_path: Path | None = None) -> tuple[str, "Config"]:
    """The path or URL of the database, and the settings."""
    from ttdb.services.config import database_location, read_config

    config = read_config(config_path)
    return database_location(db if db is not None else db_before_command.get(), config), config


def connect(db: str | None, *, create: bool = False) -> "Workspace":
    """Opens the database. It makes none unless told to, since the path may be mistyped."""
    from ttdb.services.workspace import open_workspace

    return open_workspace(*locate(db), create=create, warn=warn)


def db_option(db: str | None) -> list[str]:
    """The words that name the same database in a suggested command. A URL may hold a password."""
    location = db or db_before_command.get()
    return ["--db", "URL" if "://" in location else location] if location else []


def say(text: str = "") -> None:
    """Prints a result on standard output."""
    print(_printable(text))


def note(text: str) -> None:
    """Prints progress or an error on standard error."""
    hidden = _NAMED_PASSWORD.sub(r"\1***", _URL_PASSWORD.sub(r"\1***\2", text))
    print(_printable(hidden), file=sys.stderr, flush=True)


def warn(*warnings: str) -> None:
    for warning in warnings:
        note(f"Warning: {warning}")


def print_json(values: Mapping[str, object]) -> None:
    print(json.dumps(values, indent=2, default=str))


def print_csv(rows: Iterable[Sequence[object]]) -> None:
    """Prints the bytes of a CSV file: UTF-8 and CRLF, whatever the console's encoding and line ends."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    sys.stdout.write(csv_text(rows))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, right: Collection[str] = (), indent: int = 0
) -> None:
    """Prints columns that line up and cut nothing off. Those named in `right` are set flush right."""
    lines = [list(header)]
    lines += [
        ["" if cell is None else _printable(" ".join(str(cell).splitlines())) for cell in row] for row in rows
    ]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = []
        for name, cell, width in zip(header, line, widths, strict=True):
            padding = " " * (width - cell_len(cell))
            cells.append(padding + cell if name in right else cell + padding)
        say(" " * indent + "  ".join(cells).rstrip())


def _printable(text: str) -> str:
    """The text without control characters, so that a name from a file cannot steer the terminal."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def print_list(heading: str, lines: Sequence[str], limit: int | None = None) -> None:
    if lines:
        say(f"\n{heading}")
    for line in lines[:limit]:
        say(f"  {line}")
    if limit and len(lines) > limit:
        say(f"  and {len(lines) - limit:,} more")
