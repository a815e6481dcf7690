"""How the columns of rooms and buildings bear on each other and on the rest."""

from ttdb.loaders.columns.likeness import NEVER
from ttdb.loaders.columns.profile import dependence, jaccard, joined
from ttdb.loaders.columns.relations.common import (
    COURSE,
    TIME,
    Fields,
    between,
    clashes,
    clock_column,
    courses_of,
    determines,
    follows,
    relation,
    timed_rows,
)


@relation("room", f"building title {COURSE} {TIME}")
def _a_room_holds_one_class_at_a_time(fields: Fields) -> float:
    room, clock = fields["room"], clock_column(fields)
    rooms = joined(fields.get("building"), room)
    rate, sureness = clashes(fields, rooms)
    score = sureness * between(rate, (0.4, 2), (0.9, -3))
    # A column that goes one to one with the course is the course again.
    is_mutual = dependence(courses_of(fields) or rooms, rooms)[0] > 0.9
    score += determines(rooms, courses_of(fields), (0.6, 0.5), (1, -5 if is_mutual else -1.5))
    if clock:
        timed = timed_rows(fields)
        # A class with no time seldom has a room.
        if untimed := len(clock.cells) - len(timed):
            placed = len(room.rows - timed) / untimed
            score += untimed / (untimed + 1) * between(placed, (0.3, 2), (1, -1))
        first = fields.get("building", room).index
        score += 0.7 * (-3 <= first - clock.index <= 5)
        score += between(len(room.rows & timed) / max(1, len(timed)), (0.05, -3), (0.5, 1))
    return score


@relation("building room")
@relation("building room", table="rooms")
def _a_room_is_in_one_building(fields: Fields) -> float:
    building, room = fields["building"], fields["room"]
    if building.distinct > room.distinct + 2:
        return NEVER
    # One word before every number means "room".
    if room.matching(r"[^\W\d_]{2}.*\d.*") > 0.5 and len({text[:3] for text in room.values}) > 1:
        return -3  # the room's cell names the building
    shared = max(jaccard(building.rows, room.rows), jaccard(building.written_rows, room.written_rows))
    together = between(shared, (0.7, -3), (0.95, 1 if room.filled < 0.95 else 0))
    is_bare = room.length <= 5
    one_building = determines(room.cells, building.cells, (0, -1), (0.8, 1.5 if is_bare else 0.7))
    return together + one_building + follows(building, room, 3 if is_bare else 1)


@relation("room_capacity", "building room")
def _a_room_has_one_capacity(fields: Fields) -> float:
    if "room" not in fields:
        return NEVER
    rooms, capacity = joined(fields.get("building"), fields["room"]), fields["room_capacity"]
    strength, sureness = dependence(rooms, capacity.cells)
    is_with_room = jaccard(capacity.rows, fields["room"].rows) > 0.7
    return 7 * sureness**3 * is_with_room + follows(fields["room"], capacity, 0.5) if strength > 0.97 else -3


@relation("room", "building", table="rooms")
def _a_room_is_listed_once(fields: Fields) -> float:
    rooms = joined(fields.get("building"), fields["room"])
    return between(len(set(rooms)) / len(rooms), (0.6, -3), (0.95, 7))
