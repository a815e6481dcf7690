"""A term that is held in memory, to ask what moves would do and to make them."""

from collections.abc import Mapping, Sequence

from ttdb.analysis.candidates import with_companions, with_rooms
from ttdb.analysis.evaluation import MoveEvaluator
from ttdb.analysis.suggest import Pause, best_moves, mending_moves, no_pause
from ttdb.analysis.survey import survey
from ttdb.analysis.working import Moves, WorkingSchedule, event_of
from ttdb.db import Database
from ttdb.model.conflicts import Conflict
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.moves import Evaluation, SeatChange, Survey
from ttdb.model.schedule import Placement, Schedule
from ttdb.model.term import NO_PIN, Pin
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.problem.instance import Instance
from ttdb.scoring.tolerance import conflicts_at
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
        # The applied moves, each with the places that its meetings had. Those of a cross-list may differ.
        self._history: list[tuple[Evaluation, dict[MeetingKey, Placement | None]]] = []
        # Worked out now, so that the first question is as quick as the rest.
        _ = instance.even_period_load, instance.demand.fair_shares, instance.pair_constraints_of

    @collector_paused()
    def evaluate(self, moves: Mapping[MeetingKey, Placement]) -> Evaluation:
        """What the moves would do if made together, with students given other sections as by `ttdb move`."""
        return self._evaluator.evaluate(self._resolve(moves))

    @collector_paused()
    def apply(self, moves: Mapping[MeetingKey, Placement]) -> Evaluation:
        """Makes the moves, whatever their conflicts, and says what they did."""
        evaluation = self.evaluate(moves)
        self.redo(evaluation)
        return evaluation

    def redo(self, evaluation: Evaluation) -> None:
        """Makes moves that were evaluated against the schedule as it is now."""
        places, events = self.schedule.placements, self._instance.event_of
        self._history.append((evaluation, {k: places.get(k) for m in evaluation.moves for k in m.meetings}))
        moves = {events[each.meetings[0]]: each.after for each in evaluation.moves}
        self._evaluator.commit(moves, evaluation.seat_changes)

    def undo(self) -> None:
        """Takes back the last moves that were made, and their changes of sections."""
        evaluation, places = self._history.pop()
        self._evaluator.commit(
            {self._instance.event_of[each.meetings[0]]: each.before for each in evaluation.moves},
            [SeatChange(request, after, before) for request, before, after in evaluation.seat_changes[::-1]],
        )
        for key, place in places.items():
            if place:
                self.schedule.placements[key] = place
            else:
                self.schedule.placements.pop(key, None)

    def set_pins(self, pins: Mapping[MeetingKey, Pin]) -> dict[MeetingKey, Pin]:
        """Changes the pins of the instance's term in place, and gives the old ones. An empty pin is none."""
        held = self._instance.term.pins
        before = {key: held.pop(key, NO_PIN) for key in pins}
        held |= {key: pin for key, pin in pins.items() if any(pin)}
        for key in pins:
            self._instance.domains.forget_pins(event_of(self._instance, key))
        return before

    @collector_paused()
    def suggest(
        self, key: MeetingKey, count: int, time: Time | None, room: RoomKey | None, pause: Pause = no_pause
    ) -> list[Evaluation]:
        """The best moves of the meeting, to that time or room if given, with those of classes in the way."""
        event = event_of(self._instance, key)
        if time and (room or not event.needs_room):
            return mending_moves(self._evaluator, event, Placement(time, room), count, pause)
        return best_moves(self._working, event, count, time, room, pause)

    @collector_paused()
    def survey(self, key: MeetingKey, rooms: Sequence[RoomKey] | None = None, days: int = 0) -> Survey:
        """What each time and room would do for the meeting, if its students stayed in their sections."""
        return survey(self._evaluator, event_of(self._instance, key), rooms, days)

    def head_count(self, event: Event) -> int:
        return len(self._working.attending(event))

    def standing_conflicts(self, event: Event) -> list[Conflict]:
        """The hard rules that the event breaks where it is."""
        return list(conflicts_at(self._working.timetable, event, tolerate=False))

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
