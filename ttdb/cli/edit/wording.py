"""Moves, pins and commands in a registrar's words, and as JSON."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ttdb.cli.common import db_option
from ttdb.model import shell
from ttdb.model.plurals import counted
from ttdb.model.schedule import place_json

if TYPE_CHECKING:
    from ttdb.model.keys import MeetingKey, RequestKey
    from ttdb.model.moves import Evaluation
    from ttdb.model.term import Pin

_COSTS_NAMED = 3


def command(db: str | None, term: str, verb: str, *words: object) -> str:
    """A line that can be pasted into a shell."""
    return shell.join(["ttdb", verb, *map(str, words), "--term", term, *db_option(db)])


def names(keys: Iterable["MeetingKey"]) -> str:
    return " + ".join(map(str, keys))


def pin_text(pin: "Pin") -> str:
    return " in ".join(str(part) for part in pin if part)


def students_text(evaluation: "Evaluation") -> str:
    """What becomes of the students, beyond their class being somewhere else."""
    groups = {
        ("changes section", "change section"): {change.request.student for change in evaluation.resectioned},
        ("loses a course", "lose a course"): {change.request.student for change in evaluation.dropped},
        ("gets a seat", "get a seat"): {change.request.student for change in evaluation.admitted},
        ("has a new clash", "have a new clash"): set(evaluation.clashing),
    }
    parts = [counted(len(found), *verbs) for verbs, found in groups.items() if found]
    return ", ".join(parts) or "no new clash"


def costs_text(costs: Mapping[str, int]) -> str:
    """The largest changes by name."""
    largest = sorted(costs.items(), key=lambda item: -abs(item[1]))
    parts = [f"{name} {cost:+,}" for name, cost in largest[:_COSTS_NAMED]]
    rest = sum(cost for _, cost in largest[_COSTS_NAMED:])
    return ", ".join(parts + ([f"others {rest:+,}"] if rest else []))


def evaluation_json(
    evaluation: "Evaluation", reasons: "Mapping[RequestKey, str] | None" = None
) -> dict[str, object]:
    return {
        "moved": [
            key._asdict()
            | {"before": move.before and place_json(*move.before), "after": place_json(*move.after)}
            for move in evaluation.moves
            for key in move.meetings
        ],
        "cost_change": evaluation.cost,
        "breakdown_change": evaluation.costs,
        "students": evaluation.students,
        "enrollments": [
            request._asdict()
            | {"before": before, "after": after}
            | ({} if reasons is None else {"reason": reasons.get(request)})
            for request, before, after in evaluation.seat_changes
        ],
    }
