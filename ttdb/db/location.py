"""Where a database is: a SQLite file or a PostgreSQL URL."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ttdb.model.errors import InputError

# A mistyped URL, or libpq's own notation, must not become the name of a file with a password in it.
_MEANT_FOR_A_SERVER = re.compile(r"://|^postgres(ql)?(\+\w+)?(:|//)|\bpassword\s*=", re.IGNORECASE)
# It doesn't quote the text, in which the password can't be told from the rest.
_UNREADABLE = (
    "The database's URL can't be read. Write it as postgresql://USER:PASSWORD@HOST:PORT/NAME, "
    "with %40 for an @ in the password, or give the path of a SQLite file."
)


@dataclass(frozen=True)
class Location:
    """A database's file or URL. As text it never shows a password."""

    url: URL = field(repr=False)
    # None for PostgreSQL.
    file: Path | None = None

    def __str__(self) -> str:
        if self.file:
            return str(self.file)
        return self.url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)


def parse_location(location: str | Path) -> Location:
    text = str(location)
    if not _MEANT_FOR_A_SERVER.search(text):
        return _sqlite_file(text)
    try:
        url = make_url(text.strip())
    except (ArgumentError, ValueError):
        raise InputError(_UNREADABLE) from None
    backend = url.get_backend_name()
    if backend == "sqlite":
        return _sqlite_file(url.database or "")
    if backend not in ("postgresql", "postgres"):
        raise InputError(f"ttdb keeps its data in SQLite or PostgreSQL, and this URL is for '{backend}'.")
    # An @ after the first means that the rest of a password would be taken for the host or the name.
    if any("@" in part for part in (url.host or "", url.database or "", *url.query)):
        raise InputError(_UNREADABLE)
    return Location(url.set(drivername="postgresql+psycopg"))


def _sqlite_file(name: str) -> Location:
    if name.strip() in ("", ":memory:"):
        raise InputError("The database needs the name of a file, such as ttdb.sqlite, or a PostgreSQL URL.")
    file = Path(name).expanduser().resolve()
    if file.is_dir():
        raise InputError(f"{file} is a folder. Name a file for the database, such as {file / 'ttdb.sqlite'}.")
    return Location(URL.create("sqlite", database=str(file)), file)
