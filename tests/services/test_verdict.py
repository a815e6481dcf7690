import pytest

from tests.builders import at, room_key
from ttdb.model.changes import Changes, MeetingChange
from ttdb.model.keys import MeetingKey
from ttdb.model.schedule import Placement, Score
from ttdb.services.jobs.verdict import verdict

KEY = MeetingKey("BIO 101", "01")
NONE = Changes({}, frozenset(), frozenset())
PLACED = Changes(
    {KEY: MeetingChange("added", None, Placement(at("M 09:00-09:50"), room_key("A/1")))},
    frozenset(),
    frozenset(),
)


@pytest.mark.parametrize(
    ("unplaced", "is_repair", "is_fresh", "why"),
    [
        ({KEY: "no room"}, True, False, "would mend the 1 unplaced meeting"),
        ({}, True, False, "nothing to mend"),
        ({}, False, False, "With “Plan anew”"),
        ({}, False, True, "nothing better was found"),
    ],
)
def test_a_solve_that_moves_nothing_says_why(unplaced, is_repair, is_fresh, why):
    score = Score(unplaced=unplaced)
    assert why in verdict(score, score, NONE, is_repair=is_repair, is_fresh=is_fresh)


def test_a_cost_that_rose_is_explained_and_one_that_fell_is_not():
    before = Score(unplaced={KEY: "no room"}, breakdown={"unplaced": 9000, "empty_seats": 10})

    def said(**breakdown):
        return verdict(before, Score(breakdown=breakdown), PLACED, is_repair=True, is_fresh=False)

    assert said(empty_seats=30) == (
        "It places 1 more meeting. That comes before the cost, which rose mostly under “Empty seats”."
    )
    assert said(empty_seats=5, moved_room=500) == ""


def test_a_schedule_that_costs_less_though_nothing_moved_says_why():
    before, after = (Score(breakdown={"empty_seats": cost, "moved_room": cost}) for cost in (30, 12))
    said = verdict(before, after, NONE, is_repair=True, is_fresh=False)
    assert "Its cost differs under “Empty seats” only because it was priced again" in said
    assert "cost" not in verdict(after, after, NONE, is_repair=True, is_fresh=False)
