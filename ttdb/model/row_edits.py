"""The record of what people have done to a term's data in forms."""

from datetime import datetime
from typing import NamedTuple


class RowEdit(NamedTuple):
    """A row that was added, changed or removed. A room is known by its name, and others by a hash."""

    author: str
    made_at: datetime
    # What was done, in words.
    text: str
    # The row that was made, and the loaded one that gave way, which later loads leave out. Or empty.
    made: str = ""
    withdrawn: str = ""
