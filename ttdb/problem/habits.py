"""Where subjects, courses and professors usually teach, learnt from the template and the loaded rooms."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ttdb.model.grouping import grouped
from ttdb.model.keys import MeetingKey, RoomKey
from ttdb.model.rules import PreferenceKind
from ttdb.model.schedule import Template
from ttdb.model.term import NO_ROOM, Term
from ttdb.problem.events import Event

# Rooms of these types are fitted out for a subject.
FITTED_TYPES = {"lab", "studio"}
# The types that a load infers from the kinds of class that a room has.
GUESSED_TYPES = {*FITTED_TYPES, "classroom"}
# A room is one subject's own once so many of its classes, and no others, are held there.
OWN_ROOM_CLASSES = 3
# A fitted room that more subjects use than this, such as a computer lab, is for all in its building.
_MOST_SHARING = 2
# Equipment is rare if at most one room in so many has it.
_RARE_ONE_IN = 3

# The points of `unusual_building`: for a building that each does not use, for one that is not the
# subject's main one, and for leaving the loaded one.
_STRANGE: dict[PreferenceKind, int] = {"department": 12, "course": 1, "professor": 1}
_NOT_MAIN, _OTHER_BUILDING = 1, 2
# The points of `unusual_room`: for another subject's fitted room, for one that seems of another type than
# is asked for, and for each rare feature that is lost.
_FITTED, _OTHER_TYPE, _LOST_FEATURE = 10, 8, 2


class RoomTaste(NamedTuple):
    """All about an event that bears on which rooms are unusual for it."""

    subjects: frozenset[str]
    # The rare equipment of its loaded room, if that is its subject's alone.
    equipment: frozenset[str]
    types: frozenset[str]


class BuildingPoints(NamedTuple):
    """An event's points of `unusual_building` in the buildings that it has some tie to, and in any other."""

    known: dict[str, int]
    elsewhere: int


class Habits:
    def __init__(self, term: Term, template: Template | None) -> None:
        self._term = term
        # How many events of each department, course and professor each building has.
        self.buildings: defaultdict[tuple[PreferenceKind, str], Counter[str]] = defaultdict(Counter)
        # The subjects of each event that a room has. A cross-list has several.
        self._uses: defaultdict[RoomKey, list[frozenset[str]]] = defaultdict(list)
        self._learn(term, {key: m.room for key, m in term.meetings.items() if m.room_type != NO_ROOM})
        if template:
            self._learn(template.term, {key: room for key, (_, room) in template.schedule.placements.items()})
        having = Counter(feature for room in term.rooms.values() for feature in room.features)
        self._rare = {name for name, count in having.items() if count * _RARE_ONE_IN <= len(term.rooms)}
        self._subjects = {key: frozenset[str]().union(*uses) for key, uses in self._uses.items()}
        self._sole = {key: frozenset.intersection(*uses) for key, uses in self._uses.items()}
        stating = (department for department, _ in (*term.department_distances, *term.building_priorities))
        self._stated = {*stating, *(code for code, each in term.departments.items() if each.home_building)}

    def _learn(self, term: Term, rooms: dict[MeetingKey, RoomKey | None]) -> None:
        for keys in term.events():
            room = next(filter(None, map(rooms.get, keys)), None)
            if room is None or room.building not in self._term.buildings:
                continue
            subjects = frozenset(term.courses[key.course].department for key in keys) - {""}
            professors = {code for key in keys for code in term.meetings[key].professors}
            for owner in _owners(subjects, {key.course for key in keys}, professors):
                self.buildings[owner][room.building] += 1
            if subjects and room in self._term.rooms:
                self._uses[room].append(subjects)

    def is_stated(self, department: str) -> bool:
        """Whether the data says where the department belongs, so that nothing need be inferred."""
        return not self._stated.isdisjoint(self._term.lineage(department))

    def ranked_buildings(self, kind: PreferenceKind, who: str) -> list[str]:
        """The most used first."""
        used = self.buildings.get((kind, who), Counter())
        return sorted(used, key=lambda building: (-used[building], building))

    def building_points(self, event: Event, loaded: RoomKey | None) -> BuildingPoints:
        """Each subject of a cross-list counts. Of its courses or professors, one that uses it is enough."""
        saved, elsewhere = Counter[str](), 0
        owners = _owners(event.departments, {key.course for key in event.meetings}, event.professors)
        judges = grouped(((kind, who if kind == "department" else ""), (kind, who)) for kind, who in owners)
        for (kind, _), own in judges.items():
            if used := {building for owner in own for building in self.buildings.get(owner, ())}:
                saved.update(dict.fromkeys(used, _STRANGE[kind]))
                elsewhere += _STRANGE[kind]
        if main := {b for code in event.departments for b in self.ranked_buildings("department", code)[:1]}:
            saved.update(dict.fromkeys(main, _NOT_MAIN))
            elsewhere += _NOT_MAIN
        if loaded:
            saved[loaded.building] += _OTHER_BUILDING
            elsewhere += _OTHER_BUILDING
        return BuildingPoints({building: elsewhere - points for building, points in saved.items()}, elsewhere)

    def taste(self, event: Event, loaded: RoomKey | None) -> RoomTaste:
        types = frozenset(self._term.meetings[key].room_type.casefold() for key in event.seated) - {""}
        return RoomTaste(
            frozenset(event.departments), self.equipment(loaded) if loaded else frozenset(), types
        )

    def room_points(self, taste: RoomTaste, key: RoomKey) -> int:
        room = self._term.rooms[key]
        points = _LOST_FEATURE * len(taste.equipment - room.features)
        points += _OTHER_TYPE * (room.type_inferred and bool(taste.types - {room.type.casefold()}))
        if self.is_fitted_for_others(taste.subjects, key):
            return points + _FITTED
        if self._sole.get(key) and self.is_foreign(taste.subjects, key):
            return points + min(len(self._uses[key]), OWN_ROOM_CLASSES)
        return points

    def is_fitted_for_others(self, subjects: frozenset[str], key: RoomKey) -> bool:
        """Whether the room is another subject's lab or studio, or holds rare equipment of theirs."""
        if not self.is_foreign(subjects, key):
            return False
        if self._term.rooms[key].type.casefold() in FITTED_TYPES:
            is_near = any(key.building in self.buildings.get(("department", code), ()) for code in subjects)
            is_shared = not self._sole[key] and len(self._subjects[key]) > _MOST_SHARING
            return not (is_shared and is_near)
        return bool(self.equipment(key)) and len(self._uses[key]) >= OWN_ROOM_CLASSES

    def owner(self, key: RoomKey) -> str:
        """The one subject that uses the room, if it uses it often or the room is fitted out for it."""
        is_own = len(self._uses.get(key, ())) >= OWN_ROOM_CLASSES or self.is_fitted_for_others(
            frozenset(), key
        )
        return min(self._subjects[key]) if is_own and len(self._subjects[key]) == 1 else ""

    def is_foreign(self, subjects: frozenset[str], key: RoomKey) -> bool:
        """Whether only other subjects use the room. Of one that has a stated owner, nothing is inferred."""
        is_used = key in self._subjects and not self._term.rooms[key].department
        return is_used and subjects.isdisjoint(self._subjects[key])

    def equipment(self, key: RoomKey, *, shared: bool = False) -> frozenset[str]:
        """The room's rare features, if one subject has the room to itself or, with `shared`, a few do."""
        is_own = self._sole.get(key) or (shared and 0 < len(self._subjects.get(key, ())) <= _MOST_SHARING)
        return self._term.rooms[key].features & self._rare if is_own else frozenset()


def _owners(
    subjects: Iterable[str], courses: Iterable[str], professors: Iterable[str]
) -> Iterator[tuple[PreferenceKind, str]]:
    for kind, codes in zip(_STRANGE, (subjects, courses, professors), strict=True):
        yield from ((kind, code) for code in codes if code)
