"""Cells that hold a limit together with the seats that are taken or left."""

import re
from collections.abc import Iterable

from ttdb.loaders.parsers.values import fold, is_missing, parse_count

# `12 / 40`, perhaps with the waiting list after it, or `FULL: 0 of 40 seats remain`.
SEATS = re.compile(
    r"(?:[^\W\d]+: )?(-?\d{1,5}) ?(?:/|of) ?(\d{1,5})(?: ?/ ?-?\d+| \(\d+\)| seats\b.*)?", re.DOTALL
)


def parse_limit(text: str) -> int | None:
    return None if fold(text) in ("unlimited", "nolimit") else parse_count(text)


def parse_left(text: str) -> int | None:
    """The seats left, which are fewer than none in a class that is over its limit."""
    if fold(text) in ("full", "closed"):
        return 0
    count = parse_count(text.strip("-()") or text)
    return -count if count and text[0] in "-(" else count


class SeatReader:
    """Reads one column. The limit is whichever of its first two numbers is mostly the larger."""

    def __init__(self, column: Iterable[str]) -> None:
        pairs = [(int(found[1]), int(found[2])) for text in column if (found := SEATS.fullmatch(text))]
        larger, smaller = sum(one > other for one, other in pairs), sum(one < other for one, other in pairs)
        # A few classes may well be over their limits.
        self._order = -1 if larger > 2 * smaller + 2 else 1

    def pair(self, text: str) -> tuple[int, int] | None:
        """The other number and the limit, if the cell has both."""
        if not (found := SEATS.fullmatch(text)):
            return None
        other, limit = map(int, found.groups()[:: self._order])
        return other, max(0, limit)

    def taken(self, text: str) -> tuple[int | None, int | None] | None:
        """The number enrolled and the limit."""
        if is_missing(text):
            return None
        if (pair := self.pair(text)) and pair[0] >= 0:
            return pair
        parts = re.split(r" ?(?:/|of) ?", text)[:: self._order]
        if len(parts) != 2:
            raise ValueError("is not the number enrolled and the limit, such as 18/25.")
        return parse_count(parts[0]), parse_limit(parts[1])
