"""Moves, and what they would do to a schedule."""

from dataclasses import dataclass
from typing import NamedTuple

from ttdb.model.conflicts import Conflict
from ttdb.model.keys import MeetingKey, RequestKey, RoomKey
from ttdb.model.schedule import Placement
from ttdb.model.times import Time


class Move(NamedTuple):
    """A change of place for meetings that are held together."""

    meetings: tuple[MeetingKey, ...]
    before: Placement | None
    after: Placement
    # The class and its new time, as `ttdb move` reads them.
    name: str
    time_name: str
    # The hard rules that it breaks, once the moves that go with it are made too.
    conflicts: list[Conflict]


class SeatChange(NamedTuple):
    """A change of a request's sections. With none before, it is newly met; with none after, dropped."""

    request: RequestKey
    before: tuple[str, ...]
    after: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Evaluation:
    """What some moves, made together, would do to the cost and to the students."""

    moves: list[Move]
    # The change under each name of the cost that changes.
    costs: dict[str, int]
    # Those who attend a moved class, in sorted order.
    students: list[str]
    seat_changes: list[SeatChange]
    # Those who are left with a new clash, which only an ITC 2019 term allows.
    clashing: list[str]

    @property
    def cost(self) -> int:
        return sum(self.costs.values())

    @property
    def conflicts(self) -> list[Conflict]:
        return [conflict for move in self.moves for conflict in move.conflicts]

    @property
    def resectioned(self) -> list[SeatChange]:
        return [change for change in self.seat_changes if change.before and change.after]

    @property
    def dropped(self) -> list[SeatChange]:
        return [change for change in self.seat_changes if not change.after]

    @property
    def admitted(self) -> list[SeatChange]:
        return [change for change in self.seat_changes if not change.before]


class SurveyCell(NamedTuple):
    """What moving a class to one time and room would do, if its students stayed in their sections."""

    # The kinds of hard conflict that it would have there. Empty if the place is free.
    conflict_kinds: frozenset[str]
    cost_change: int
    # Those who could not attend both it and another of their classes.
    clashing: frozenset[str]


# The one room of a class that needs none is None.
Survey = dict[Time, dict[RoomKey | None, SurveyCell]]
