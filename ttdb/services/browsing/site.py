"""The published site's files, so that a scheduler can see them without a web server."""

from pathlib import Path

from ttdb.db import Database
from ttdb.site.destination import AUDIENCES
from ttdb.site.names import slug


def front_page(term: str, audience: str) -> str:
    """Where a term's pages for that audience begin, within the site."""
    return f"{audience}/{slug(term)}/index.html"


def published_file(db: Database, address: str) -> Path | None:
    """A file in the folder to which its term was last published. ttdb's own records there are not given."""
    audience, *rest = parts = address.split("/")
    if audience not in AUDIENCES or not rest or not all(map(_is_plain, parts)):
        return None
    terms = db.term_codes()
    # The list of terms is no term's own.
    owners = [code for code in terms if slug(code) == rest[0]] or terms
    publications = [each for code in owners for each in db.publications(code)]
    if not publications:
        return None
    root = Path(max(publications, key=lambda each: each.published_at).destination, audience).resolve()
    try:
        file = root.joinpath(*rest).resolve()
        return file if file.is_relative_to(root) and file.is_file() else None
    except OSError:
        return None


def _is_plain(name: str) -> bool:
    return name.isprintable() and not name.startswith(".") and {"\\", ":"}.isdisjoint(name)
