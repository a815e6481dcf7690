"""Takes a term's pages off a published site."""

from pathlib import Path

from ttdb.settings import SiteSettings
from ttdb.site import theme
from ttdb.site.destination import AUDIENCES, OFFICE, PUBLIC, open_destination
from ttdb.site.folders import MANIFEST, remove_written
from ttdb.site.names import slug
from ttdb.site.site import terms_index


def has_pages(root: Path, code: str) -> bool:
    return any((root / audience / slug(code) / MANIFEST).is_file() for audience in AUDIENCES)


def withdraw(root: Path, code: str, site: SiteSettings) -> None:
    """Removes the files that ttdb wrote for the term, and its line in the lists of terms."""
    templates = theme.environment(site)
    with open_destination(root) as destination, theme.blame_overrides(site):
        for audience in AUDIENCES:
            remove_written(root / audience / slug(code))
        for audience in (PUBLIC, OFFICE):
            index = terms_index(templates, root / audience, {}, theme.inline_style(site))
            destination.write_shared(audience, "index.html", index)
