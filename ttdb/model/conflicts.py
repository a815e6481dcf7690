"""Conflicts: what is wrong with a schedule or a move, as data."""

from datetime import date
from typing import Literal, NamedTuple

from ttdb.model.keys import MeetingKey, RoomKey

# A hard rule that may stay broken is `tolerated`.
Level = Literal["hard", "tolerated", "medium", "soft"]


class Conflict(NamedTuple):
    """A broken hard rule, or a cost. It never names a student.

    A version stores the first four fields, and `accepted`.
    """

    level: Level
    # The name of the rule, or of the term of the cost.
    kind: str
    cost: int
    # A sentence that stands alone.
    detail: str
    # The same as a clause about `meetings`, for a report that has named them already.
    reason: str = ""
    # The meetings that it is about, and those that are in their way.
    meetings: tuple[MeetingKey, ...] = ()
    others: tuple[MeetingKey, ...] = ()
    rooms: tuple[RoomKey, ...] = ()
    professors: tuple[str, ...] = ()
    dates: tuple[date, ...] = ()
    # It is tolerated because a person said so.
    accepted: bool = False
    # The codes of the exams that it is about.
    exams: tuple[str, ...] = ()

    @property
    def rule(self) -> str:
        """The kind, under the name that SQL and users' templates know."""
        return self.kind
