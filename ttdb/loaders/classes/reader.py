"""The steps from rows of classes to a term's sections and meetings."""

from collections import defaultdict

from ttdb.loaders.classes.calendar import settle_dates
from ttdb.loaders.classes.exported import add_exported
from ttdb.loaders.classes.listings import Listing, read_listings
from ttdb.loaders.classes.locations import locate
from ttdb.loaders.classes.native import add_ours
from ttdb.loaders.draft import Draft


def read_classes(draft: Draft) -> None:
    draft.term.sections, draft.term.meetings = {}, {}
    listings = [listing for table in draft.tables("classes") for listing in read_listings(draft, table)]
    locate(draft, listings)
    settle_dates(draft, listings)
    add_ours(draft, [listing for listing in listings if listing.row.table.is_ours])
    add_exported(draft, [listing for listing in listings if not listing.row.table.is_ours])
    _check_parents(draft, listings)


def _check_parents(draft: Draft, listings: list[Listing]) -> None:
    codes = defaultdict(list)
    for course, section in draft.term.sections:
        codes[course].append(section)
    for listing in listings:
        parent = listing.row.text("parent")
        if parent and parent not in codes[listing.course]:
            listing.row.unknown("parent", parent, f"a section of {listing.course}", codes[listing.course])
