"""The commands about real dates."""

from ttdb.cli.dates.changing import cancel, restore
from ttdb.cli.dates.listing import dates
from ttdb.cli.dates.rooms import book, close, free, reopen, unbook

__all__ = ["book", "cancel", "close", "dates", "free", "reopen", "restore", "unbook"]
