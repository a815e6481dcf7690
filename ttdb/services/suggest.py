"""The best other places for a class, with those that need one or two other classes moved."""

from dataclasses import dataclass

from ttdb.analysis.suggest import best_moves, why_no_move
from ttdb.analysis.working import WorkingSchedule, event_of
from ttdb.db import Database
from ttdb.model.keys import MeetingKey
from ttdb.model.moves import Evaluation
from ttdb.model.schedule import Placement
from ttdb.services.base_version import collector_paused, read_base_version
from ttdb.services.names import Destination, find_meeting, held_with, read_room, read_time
from ttdb.settings import SolverSettings


@dataclass(frozen=True, slots=True)
class Suggestions:
    version: int
    is_latest: bool
    meetings: tuple[MeetingKey, ...]
    placement: Placement | None
    # The cheapest first. In each, the class that was asked about is the first of the moves.
    evaluations: list[Evaluation]
    # Why there are none.
    reason: str
    warnings: list[str]


@collector_paused()
def suggest(
    db: Database,
    term: str,
    wanted: Destination,
    settings: SolverSettings,
    *,
    version: int | None = None,
    count: int = 5,
) -> Suggestions:
    """Finds other places for a class. A time or room in `wanted` narrows the search to it."""
    base = read_base_version(db, term, version)
    schedule = base.version.schedule
    with base.naming():
        key = find_meeting(base.term, wanted.name)
        keys = held_with(base.term, key)
        room = read_room(base.term, keys, wanted.room)
    working = WorkingSchedule(base.context(db, settings).instance, schedule)
    event = event_of(working.instance, key)
    now = working.placement(event)
    spare = working.instance.domains.spare_times(event)
    time = None if wanted.time is None else read_time(base.term, keys, wanted.time, now and now.time, spare)
    evaluations = best_moves(working, event, count, time, room)
    reason = "" if evaluations else why_no_move(working, event, time, room)
    is_latest = base.number == base.latest
    return Suggestions(base.number, is_latest, keys, now, evaluations, reason, base.reading_warnings)
