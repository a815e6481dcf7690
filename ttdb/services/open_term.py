"""A term that is held in memory, to ask what moves would do and to make them."""

from collections.abc import Mapping

from ttdb.analysis.candidates import with_companions, with_rooms
from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.survey import survey
from ttdb.analysis.working import Moves, WorkingSchedule, event_of
from ttdb.db import Database
from ttdb.model.conflicts import Conflict
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey
from ttdb.model.moves import Evaluation, Survey
from ttdb.model.schedule import Placement, Schedule
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.services.base_version import collector_paused, read_base_version
from ttdb.settings import SolverSettings


class OpenTerm:
    """A schedule that answers questions about moves without being scored again. It stores nothing.

    Any meeting of a cross-list stands for all of it, and classes that keep one time or share a room follow
    each other. A move with no room keeps its own if that is free, and otherwise takes the best that is.
    Ask one question at a time: each tries moves and undoes them.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self._instance, self._working = instance, WorkingSchedule(instance, schedule)
        self._evaluator = MoveEvaluator(self._working)
        # With the applied moves. It is for reading only.
        self.schedule = self._working.schedule
        # Worked out now, so that the first question is as quick as the rest.
        _ = instance.even_period_load, instance.demand.fair_shares, instance.pair_constraints_of

    @collector_paused()
    def evaluate(self, moves: Mapping[MeetingKey, Placement]) -> Evaluation:
        """What the moves would do if made together, with students given other sections as by `ttdb move`."""
        return self._evaluator.evaluate(self._resolve(moves))

    @collector_paused()
    def apply(self, moves: Mapping[MeetingKey, Placement]) -> Evaluation:
        """Makes the moves, whatever their conflicts, and says what they did."""
        return self._evaluator.apply(self._resolve(moves))

    @collector_paused()
    def survey(self, key: MeetingKey) -> Survey:
        """What each time and room would do for the meeting, if its students stayed in their sections."""
        return survey(self._evaluator, event_of(self._instance, key))

    def conflicts(self, key: MeetingKey, placement: Placement) -> list[Conflict]:
        """The hard conflicts of one cell of a survey, in full."""
        return self._working.timetable.conflicts(event_of(self._instance, key), placement)

    def _resolve(self, moves: Mapping[MeetingKey, Placement]) -> Moves:
        wanted: Moves = {}
        for key, (time, room) in moves.items():
            if (event := event_of(self._instance, key)) in wanted:
                raise named_twice(event)
            wanted[event] = Placement(time, room if event.needs_room else None)
        return with_rooms(self._working, with_companions(self._working, wanted))


def named_twice(event: Event) -> InputError:
    return InputError(f"{event} is named twice. Cross-listed classes move together, so name just one.")


@collector_paused()
def open_term(db: Database, term: str, settings: SolverSettings, *, version: int | None = None) -> OpenTerm:
    """Opens a version, by default the latest, with the data and settings that it was judged against."""
    base = read_base_version(db, term, version)
    return OpenTerm(base.context(db, settings).instance, base.version.schedule)
