"""How the columns of professors bear on each other and on the rest."""

from collections.abc import Hashable

from ttdb.loaders.columns.likeness import NEVER
from ttdb.loaders.columns.profile import Column, jaccard, joined
from ttdb.loaders.columns.relations.common import (
    COURSE,
    TIME,
    Fields,
    between,
    clashes,
    courses_of,
    determines,
    relation,
)


def _teaches_like_a_person(fields: Fields, people: list[Hashable]) -> float:
    rate, sureness = clashes(fields, people)
    score = 0.7 + sureness * between(rate, (0.6, 1), (1.2, -1.5))
    # What a course always has, or a room, is its department or its building.
    score += determines(courses_of(fields), people, (0.85, 0.7), (1, -0.7))
    if room := fields.get("room"):
        score += determines(joined(fields.get("building"), room), people, (0.8, 0), (0.98, -2))
    return score


@relation("professors", f"building room {COURSE} {TIME}")
def _a_professor_is_in_one_place(fields: Fields) -> float:
    return _teaches_like_a_person(fields, joined(fields["professors"]))


@relation("last_name first_name", f"building room {COURSE} {TIME}")
def _two_names_make_a_person(fields: Fields) -> float:
    last, first = fields["last_name"], fields["first_name"]
    if abs(last.index - first.index) > 1 or jaccard(last.rows, first.rows) < 0.8:
        return NEVER
    score = determines(last.cells, first.cells, (0.3, -3), (0.7, 2)) + 0.2 * (last.distinct >= first.distinct)
    return score + _teaches_like_a_person(fields, joined(first, last))


def _identifies(fields: Fields, key: Column) -> float:
    if not (names := fields.get("professors") or fields.get("last_name")):
        return 0
    one_name = determines(key.cells, names.cells, (0.6, -5), (0.9, 3))
    return one_name + determines(names.cells, key.cells, (0.6, -5), (0.9, 2.5))


@relation("professor_id", "professors last_name")
def _an_id_has_one_name(fields: Fields) -> float:
    return _identifies(fields, fields["professor_id"])


@relation("professor_email", "professors last_name")
def _an_address_has_one_name(fields: Fields) -> float:
    return _identifies(fields, fields["professor_email"]) / 2
