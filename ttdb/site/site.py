"""Publishes one version of one term to a folder."""

import json
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from ttdb.site import theme
from ttdb.site.calendars import Calendars
from ttdb.site.destination import OFFICE, PUBLIC, STUDENTS, open_destination
from ttdb.site.edition import Edition
from ttdb.site.folders import File
from ttdb.site.listings import Listings
from ttdb.site.names import slug
from ttdb.site.office import dashboard
from ttdb.site.pages import Pages
from ttdb.site.public import index_files, timetable_files
from ttdb.site.student_links import LINKS, links_table
from ttdb.site.students import student_files

# What the index of terms knows of a term. It lies in the term's folder, so the two go live together.
_TERM_CARD = ".ttdb-term.json"


class WrittenSite(NamedTuple):
    pages: int
    calendars: int
    front_page: Path
    dashboard: Path
    links: Path


def write_site(edition: Edition, root: Path) -> WrittenSite:
    term = slug(edition.term.code)
    templates = theme.environment(edition.site, edition.term.week_start)
    listings, calendars = Listings(edition), Calendars(edition)
    with open_destination(root) as destination, theme.blame_overrides(edition.site):
        assets, style = theme.assets(edition.site), theme.inline_style(edition.site)
        front = Pages(listings, calendars, templates, home="", top="")
        inner = Pages(listings, calendars, templates, home="../", top="../")
        private = Pages(listings, calendars, templates, home=f"../../{PUBLIC}/{term}/", top="")
        card = _term_card(edition)
        # Where a folder has an index page, a web server shows that in place of a list of its files.
        no_list = templates.get_template("no_list.html").render(style=style).encode()
        indexes = {
            each: terms_index(templates, root / each, {term: card}, style) for each in (PUBLIC, OFFICE)
        }
        card_file = _TERM_CARD, json.dumps(card).encode()
        files: dict[str, Iterable[File]] = {
            PUBLIC: chain([card_file], index_files(front), timetable_files(inner)),
            STUDENTS: chain([("index.html", no_list)], student_files(private)),
            OFFICE: [card_file, ("index.html", dashboard(private)), (LINKS, links_table(edition))],
        }
        names = []
        for audience, own in files.items():
            names += destination.stage(audience, term, edition.published_at, chain(own, assets.items()))
        destination.write_shared(STUDENTS, "index.html", no_list)
        destination.go_live(term, edition.published_at, indexes)
    return WrittenSite(
        pages=sum(name.endswith(".html") for name in names),
        calendars=sum(name.endswith(".ics") for name in names),
        front_page=root / PUBLIC / term / "index.html",
        dashboard=root / OFFICE / term / "index.html",
        links=root / OFFICE / term / LINKS,
    )


def _term_card(edition: Edition) -> dict[str, str]:
    term = edition.term
    return {
        "name": edition.term_name,
        "start": term.start_date.isoformat(),
        "dates": edition.term_dates,
        "published": edition.published_on,
    }


def terms_index(
    templates: jinja2.Environment, folder: Path, coming: dict[str, dict[str, str]], style: Markup
) -> bytes:
    cards = {path.parent.name: json.loads(path.read_bytes()) for path in folder.glob(f"*/{_TERM_CARD}")}
    newest_first = sorted(
        (cards | coming).items(), key=lambda each: (each[1]["start"], each[0]), reverse=True
    )
    page = templates.get_template("terms.html")
    return page.render(terms=newest_first, for_office=folder.name == OFFICE, style=style).encode()
