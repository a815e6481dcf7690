"""The steps from rows of classes to a term's sections and meetings."""

from ttdb.loaders.classes.calendar import settle_dates
from ttdb.loaders.classes.exported import add_exported
from ttdb.loaders.classes.listings import read_listings
from ttdb.loaders.classes.locations import locate
from ttdb.loaders.classes.ours import add_ours
from ttdb.loaders.draft import Draft


def read_classes(draft: Draft) -> None:
    draft.term.sections, draft.term.meetings = {}, {}
    listings = [listing for table in draft.tables("classes") for listing in read_listings(draft, table)]
    locate(draft, listings)
    settle_dates(draft, listings)
    add_ours(draft, [listing for listing in listings if listing.row.table.is_ours])
    add_exported(draft, [listing for listing in listings if not listing.row.table.is_ours])
