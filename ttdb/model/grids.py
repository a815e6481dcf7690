"""Built-in standard times for a pattern named after its shape, such as `3x50`."""

import re
from functools import lru_cache

from ttdb.model.times import Time, days_from_letters

_DAYS_BY_COUNT = {
    1: ("M", "T", "W", "R", "F"),
    2: ("MW", "TR"),
    3: ("MWF",),
    4: ("MTWR",),
    5: ("MTWRF",),
}
_FIRST_START = 8 * 60
_LAST_START = 17 * 60
_LAST_END = 22 * 60
_PASSING_MINUTES = 10


@lru_cache
def standard_grid(name: str) -> tuple[Time, ...]:
    """The times of a pattern's shape, or none if the name is not `DAYSxMINUTES`."""
    shape = re.fullmatch(r"([1-5])\s*[xX]\s*([1-9][0-9]{1,2})", name)
    if not shape:
        return ()
    count, length = int(shape[1]), int(shape[2])
    # Starts fall on the half hour, with time to change rooms between one class and the next.
    step = -(-(length + _PASSING_MINUTES) // 30) * 30
    return tuple(
        Time(days_from_letters(days), start, start + length)
        for days in _DAYS_BY_COUNT[count]
        for start in range(_FIRST_START, _LAST_START + 1, step)
        if start + length <= _LAST_END
    )
