"""What a move would do, whom it would displace, and the chains of moves that would make room for it."""

from dataclasses import dataclass

from ttdb.analysis.working import event_of
from ttdb.model.moves import Evaluation
from ttdb.model.plurals import counted
from ttdb.model.schedule import Placement
from ttdb.services.board.state import Board
from ttdb.services.move import read_destinations
from ttdb.services.names import Destination, read_room, read_time

_CHAINS = 4
# What a fall and a rise of each cost mean. The others are told with the students, or are too slight to tell.
_EFFECTS = {
    "professor_preference": ("suits a professor's wishes better", "goes against a professor's wish"),
    "class_preference": ("suits a class's wishes better", "goes against a class's wish"),
    "group_preference": ("suits a group of students better", "goes against a group's wish"),
    "breaks": ("frees a break", "falls in a break"),
    "policies": ("helps to keep a policy", "breaks a policy"),
    "rules": ("keeps a rule that was broken", "bends a rule"),
    "cohort_clash": ("eases a cohort's week", "clashes within a cohort"),
    "home_distance": ("nearer the department", "farther from the department"),
    "unusual_building": ("a more usual building", "an unusual building"),
    "empty_seats": ("fewer empty seats", "more empty seats"),
}


@dataclass(frozen=True, slots=True)
class BoardMove:
    name: str
    time: str
    room: str
    # Where it comes from. Empty if it was unplaced.
    before: str


@dataclass(frozen=True, slots=True)
class BoardTrial:
    """Moves that go together, and what they would do."""

    moves: list[BoardMove]
    cost: int
    # How many requests would be lost, and that and all else in words.
    dropped: int
    effects: list[str]
    conflicts: list[str]
    # The classes that are in the way, each with its place.
    displaced: dict[str, str]
    may_force: bool


def try_move(board: Board, wanted: Destination) -> BoardTrial:
    with board.asking() as version:
        opened = version.opened
        moves = read_destinations(board.instance, opened.schedule, [wanted], may_stay=False)
        return trial_of(board, opened.evaluate(moves))


def chains(board: Board, wanted: Destination) -> list[BoardTrial]:
    """The best ways to give the class that time or room, or with neither any other place. Best first."""
    event = event_of(board.instance, board.find(wanted.name))
    room, now = read_room(board.term, event.meetings, wanted.room), board.state.placement(event)
    with board.asking() as version:
        spare, time = board.instance.domains.spare_times(event), None
        if wanted.time is not None:
            time = read_time(board.term, event.meetings, wanted.time, now and now.time, spare)
        found = version.opened.suggest(event.meetings[0], _CHAINS, time, room, version.give_way)
        return [trial_of(board, each) for each in found]


def trial_of(board: Board, evaluation: Evaluation) -> BoardTrial:
    events, conflicts = board.instance.event_of, evaluation.conflicts
    is_alone = len(evaluation.moves) == 1
    return BoardTrial(
        [
            BoardMove(each.name, each.time_name, str(each.after.room or ""), str(each.before or ""))
            for each in evaluation.moves
        ],
        evaluation.cost,
        len(evaluation.dropped),
        effects(evaluation),
        list(dict.fromkeys(each.reason if is_alone else each.detail for each in conflicts)),
        {
            board.name(other): str(board.state.placement(other))
            for other in (events[each.others[0]] for each in conflicts if each.others)
        },
        all(each.kind != "pin" for each in conflicts),
    )


def effects(evaluation: Evaluation) -> list[str]:
    """What the moves do to students and wishes, the gravest first."""
    counts = (
        (len({each.request.student for each in evaluation.dropped}), "lose{} a course"),
        (len(evaluation.clashing), "get{} a clash"),
        (len({each.request.student for each in evaluation.resectioned}), "change{} section"),
        (len({each.request.student for each in evaluation.admitted}), "gain{} a course"),
    )
    told = [f"{counted(n, 'student')} {what.format('s' if n == 1 else '')}" for n, what in counts if n]
    if evaluation.students and not told:
        told.append("every student keeps their sections")
    costs = dict(evaluation.costs)
    # Only a class's loaded room is spared this cost, so it can rise for the room next door.
    if all(_building(each.before) == _building(each.after) for each in evaluation.moves):
        costs.pop("unusual_building", None)
    return told + [words[costs[name] > 0] for name, words in _EFFECTS.items() if name in costs]


def _building(place: Placement | None) -> str | None:
    return place.room.building if place and place.room else None
