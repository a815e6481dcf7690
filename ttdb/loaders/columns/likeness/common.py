"""What the scores of several fields have in common."""

import re

from ttdb.loaders.columns.profile import Column
from ttdb.loaders.parsers.dates import count_dates
from ttdb.loaders.parsers.days import looks_like_days
from ttdb.loaders.parsers.hours import RANGE

NEVER = -99.0

LETTER = r"[^\W\d_]"
IDEOGRAPH = "[\u3040-\u9fff\uac00-\ud7af]"


def scale(value: float, low: float, high: float) -> float:
    """0 up to `low`, 1 from `high`, and in proportion between them."""
    return min(1, max(0, (value - low) / (high - low)))


def is_temporal(column: Column) -> bool:
    """Whether it plainly holds times, dates or days, and so no name or code."""
    marked = column.share(
        lambda text: re.search(r"\d:\d\d|\d[-/.]\w+[-/.]\d|\d,? \d{4}$|\d ?[ap]m\b", text.lower())
    )
    timely = (
        column.share(lambda text: count_dates(text) or RANGE.search(text) or ":" in text) if marked else 0
    )
    return min(marked, timely) > 0.5 or (column.length > 2 and column.share(looks_like_days) > 0.8)


def cost_of_gaps(column: Column) -> float:
    """The cost of empty cells in a column that names the class. A row may continue the one above."""
    return -5 * scale(column.filled, 0.99, 0.7)


def cost_of_one_value(column: Column) -> float:
    return 3 * (column.distinct == 1 and len(column.rows) > 1)


def is_words(text: str) -> bool:
    return bool(re.search(rf"{LETTER}{{3}}|{IDEOGRAPH}{{2}}", text)) and "@" not in text and len(text) < 200
