"""What was learnt from the template and the loaded rooms, as data that a term could state."""

from dataclasses import dataclass, replace

from ttdb.model.keys import RoomKey
from ttdb.model.rules import Preference, PreferenceKind
from ttdb.model.schedule import Template
from ttdb.model.term import Term
from ttdb.problem.habits import FITTED_TYPES, Habits


@dataclass(frozen=True, slots=True)
class Inferred:
    """Where classes belong, beyond what the term's data states. Buildings come the most used first."""

    subjects: dict[str, list[str]]
    courses: dict[str, list[str]]
    professors: dict[str, list[str]]
    # The rooms that only one subject uses, and those that seem to be labs or studios.
    owners: dict[RoomKey, str]
    types: dict[RoomKey, str]


def infer(term: Term, template: Template | None) -> Inferred:
    habits = Habits(term, template)
    placed = {(row.kind, row.who) for row in term.preferences if row.names_place}

    def buildings(kind: PreferenceKind, codes: set[str]) -> dict[str, list[str]]:
        found = ((code, habits.ranked_buildings(kind, code)) for code in sorted(codes))
        return {code: used for code, used in found if used and (kind, code) not in placed}

    subjects = {code for code in term.departments if not habits.is_stated(code)}
    keys = [key for key in term.meetings if not habits.is_stated(term.courses[key.course].department)]
    rooms = sorted(term.rooms.items())
    return Inferred(
        subjects=buildings("department", subjects),
        courses=buildings("course", {key.course for key in keys}),
        professors=buildings("professor", {code for key in keys for code in term.meetings[key].professors}),
        owners={
            key: owner
            for key, room in rooms
            if not room.department and (owner := habits.owner(key)) in subjects
        },
        types={
            key: room.type
            for key, room in rooms
            if room.type_inferred and room.type.casefold() in FITTED_TYPES
        },
    )


def stating(term: Term, inferred: Inferred) -> Term:
    """The term with all that as its own data. Rows made in ttdb are left out: they outlast loads."""
    priorities = {
        (code, building): 1 if building == used[0] else 2
        for code, used in inferred.subjects.items()
        for building in used
    }
    owners: dict[PreferenceKind, dict[str, list[str]]] = {
        "course": inferred.courses,
        "professor": inferred.professors,
    }
    wishes = [
        Preference(kind, code, "prefer", building=building)
        for kind, found in owners.items()
        for code, used in found.items()
        for building in used
    ]
    return replace(
        term,
        building_priorities=term.building_priorities | priorities,
        preferences=[*(row for row in term.preferences if not row.local), *wishes],
        rooms={
            key: replace(room, department=inferred.owners.get(key, room.department))
            for key, room in term.rooms.items()
            if not room.local
        },
    )
