"""Grades every place of a view for a class that has been picked up."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from ttdb.analysis.labels import time_name
from ttdb.analysis.working import event_of
from ttdb.model.keys import RoomKey
from ttdb.model.moves import Survey, SurveyCell
from ttdb.model.plurals import counted
from ttdb.model.schedule import Placement
from ttdb.model.times import Time
from ttdb.problem.events import Event
from ttdb.services.board.state import Board
from ttdb.services.board.views import BoardTrack, BoardView, day_of, rooms_of, tracks_at, week_tracks

Grade = Literal["here", "better", "good", "fair", "poor", "taken", "refused"]

# The conflicts that another class's move could mend.
_TAKEN = {
    "room_clash": "the room is taken",
    "professor": "the professor has another class",
    "course": "another part of the course meets then",
    "rules": "a rule stands against it",
}
_UNSUITABLE = {
    "room_size": "the room is too small",
    "room_type": "the room is of another type",
    "room_features": "the room lacks equipment",
    "room_owner": "the room is another department's",
    "room_list": "the room is not on its list",
}
_REFUSED = {
    "room_closed": "the room is closed",
    "room_taken": "the room is booked",
    "professor_taken": "the professor is busy",
    "preference": "a requirement rules it out",
    "pin": "the class is pinned",
}
# Those about the room come first, so that a sentence need name it only once.
_REASONS = _UNSUITABLE | {"room_clash": ""} | _REFUSED | _TAKEN
# A place is poor if more than this share of the class would have a clash there: of the only section of its
# kind, and of one whose students have others to go to.
_POOR_SHARE_ALONE, _POOR_SHARE = 0.1, 1 / 3


@dataclass(frozen=True, slots=True)
class BoardPlace:
    """A time and a room, and how good they are."""

    # As a move takes them. With no room, the move finds one.
    time: str
    room: str
    start: int
    end: int
    tracks: list[str]
    grade: Grade
    why: str
    # How many students have another class then.
    clashing: int


@dataclass(frozen=True, slots=True)
class BoardPlaces:
    places: list[BoardPlace]
    # The rooms of a day that would not do at any time, each with why. They have no places.
    unsuitable: dict[str, str]
    # The days that a week needs for these places. It may have none of its classes on some.
    tracks: list[BoardTrack]


def graded_places(board: Board, name: str, view: BoardView) -> BoardPlaces:
    event = event_of(board.instance, board.find(name))
    rooms, domains = rooms_of(board, view), board.instance.domains
    if view.kind in ("room", "day") and not event.needs_room:
        return BoardPlaces([], {str(room): "It needs no room" for room in rooms}, [])
    now = board.state.placement(event)
    with board.asking() as version:
        unsuitable = {
            room: _reasons(frozenset(each.kind for each in found))
            for room in (board.term.rooms if not rooms else rooms if view.kind == "day" else ())
            if (found := domains.room_conflicts(event, room)) and not (now and now.room == room)
        }
        wanted = [room for room in rooms or sorted(board.term.rooms) if room not in unsuitable]
        days = 1 << day_of(view) if view.kind == "day" else 0
        survey = version.opened.survey(event.meetings[0], wanted, days)
        grader = _Grader(board, event, survey, version.opened.head_count(event))
        places = list(grader.each_room(view) if rooms else grader.best_rooms(view))
    tracks = [] if view.kind == "day" else week_tracks(board, {key for each in places for key in each.tracks})
    return BoardPlaces(places, {str(room): why for room, why in unsuitable.items() if rooms}, tracks)


class _Grader:
    def __init__(self, board: Board, event: Event, survey: Survey, head_count: int) -> None:
        self._survey, sections, own = survey, board.term.sections, event.meetings[0].section_key
        kind = own.course, sections[own].component
        is_alone = sum((key.course, each.component) == kind for key, each in sections.items()) == 1
        self._most_clashing = head_count * (_POOR_SHARE_ALONE if is_alone else _POOR_SHARE)
        self._now, self._domains = board.state.placement(event), board.instance.domains
        self._initial = self._domains.initial(event)
        self._time_names = {time: time_name(board.term, event.meetings, time) for time in survey}
        self._wish = board.instance.settings.weights.professor_preference
        # Places are measured against the present one, or for an unplaced class against the best.
        self._standard = -self._leaving(*self._now) if self._now else self._least_cost()

    def each_room(self, view: BoardView) -> Iterator[BoardPlace]:
        for time in self._shown_times(view):
            for room, cell in self._survey[time].items():
                yield self._place(view, time, room, cell)

    def best_rooms(self, view: BoardView) -> Iterator[BoardPlace]:
        """Each time in the class's own room if that is free, or else in the best that is."""
        own = self._now and self._now.room
        for time, row in self._survey.items():
            if self._now and time == self._now.time:
                yield self._place(view, time, own, row[own])
            elif row:
                room = min(row, key=lambda r: (len(row[r].conflict_kinds), r != own, row[r].cost_change))
                yield self._place(view, time, room, row[room])

    def _shown_times(self, view: BoardView) -> list[Time]:
        """One day has room for one time at each hour: that on the class's own days, if there is one."""
        if view.kind != "day":
            return list(self._survey)
        now = self._now and self._now.time
        times = sorted(self._survey, key=lambda time: (time == now, bool(now and time.days == now.days)))
        return sorted({time.start: time for time in times}.values(), key=lambda time: time.start)

    def _place(self, view: BoardView, time: Time, room: RoomKey | None, cell: SurveyCell) -> BoardPlace:
        grade, why = self._grade(time, room, cell)
        tracks, clashing = tracks_at(view, time, room), len(cell.clashing)
        return BoardPlace(
            self._time_names[time], str(room or ""), time.start, time.end, tracks, grade, why, clashing
        )

    def _grade(self, time: Time, room: RoomKey | None, cell: SurveyCell) -> tuple[Grade, str]:
        if Placement(time, room) == self._now:
            return "here", "It is here now"
        if cell.conflict_kinds:
            return "taken" if cell.conflict_kinds <= _TAKEN.keys() else "refused", _reasons(
                cell.conflict_kinds
            )
        if clashing := len(cell.clashing):
            why = f"{counted(clashing, 'student')} would have another class then"
            return "poor" if clashing > self._most_clashing else "fair", why
        worse = cell.cost_change - self._leaving(time, room) - self._standard
        if worse < 0:
            return "better", "Free, and better than where it is"
        if worse < self._wish:
            return "good", "Free, and about as good" if self._now else "Free, and among the best"
        return "fair", "Free, but it suits the class less well"

    def _least_cost(self) -> int:
        return min(
            (
                cell.cost_change - self._leaving(time, room)
                for time, row in self._survey.items()
                for room, cell in row.items()
                if not cell.conflict_kinds
            ),
            default=0,
        )

    def _leaving(self, time: Time, room: RoomKey | None) -> int:
        """What the class pays there for having moved at all, which is no fault of the place."""
        penalty = self._domains.perturbation_penalty
        return sum(
            penalty(each.time_cost_name) * (each.time not in (None, time))
            + penalty(each.room_cost_name) * (room is not None and each.room not in (None, room))
            for each in self._initial
        )


def _reasons(kinds: frozenset[str]) -> str:
    first, *rest = [why for kind, why in _REASONS.items() if kind in kinds] or [
        "a hard rule stands against it"
    ]
    return " and ".join(
        [
            first.capitalize(),
            *(why.removeprefix("the room ") if first.startswith("the room") else why for why in rest),
        ]
    )
