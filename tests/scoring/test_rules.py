from datetime import date

import pytest

from tests.builders import add_class
from tests.scoring.scores import ELEVEN, NINE, TEN, TUESDAY, add_rule, broken, campus, scored, units
from ttdb.model.rules import RULE_ARGUMENTS
from ttdb.model.term import Competition

EARLY, LATE = {"end_date": date(2030, 10, 18)}, {"start_date": date(2030, 10, 21)}
MIDDLE = {"start_date": date(2030, 10, 7), "end_date": date(2030, 11, 1)}


def held(time, room=None, **dates):
    return time, room, dates


def under(rule, meetings, weight=None, **fields):
    """A class for each meeting, under one rule. A meeting is a time, or what `held` gives."""
    term, places = campus(walk=15, **fields), {}
    for number, meeting in enumerate(meetings):
        time, room, dates = held(meeting) if isinstance(meeting, str) else meeting
        add_class(term, f"C{number}/1", [time], room_type="" if room else "none", **dates)
        places[f"C{number}/1"] = time, room
    kind, *arguments = rule.split()
    add_rule(term, kind, " ".join(places), *map(int, arguments), weight=weight)
    return term, places


# Each rule, with meetings that only just keep it, and meetings that only just break it.
CASES = [
    ("SameStart", [NINE, "F 09:00-12:00"], [NINE, "MW 09:05-09:50"]),
    ("SameTime", [NINE, "F 09:10-09:50"], [NINE, "MW 09:10-09:55"]),
    ("DifferentTime", [NINE, "MW 09:50-10:30"], [NINE, "F 09:45-10:30"]),
    ("SameDays", [NINE, "MWF 14:00-15:00"], [NINE, "WF 09:00-09:50"]),
    ("DifferentDays", [NINE, TUESDAY], [NINE, "WF 14:00-15:00"]),
    ("SameWeeks", [NINE, held(TEN, **EARLY)], [held(NINE, **MIDDLE), held(TEN, **EARLY)]),
    (
        "DifferentWeeks",
        [held(NINE, **EARLY), held(NINE, **LATE)],
        [held(NINE, **EARLY), held(TUESDAY, **MIDDLE)],
    ),
    ("Overlap", [NINE, "W 09:45-11:00"], [NINE, "W 09:50-11:00"]),
    ("Overlap", [held(NINE, **EARLY), NINE], [held(NINE, **EARLY), held(NINE, **LATE)]),
    ("NotOverlap", [held(NINE, "A/1"), held("W 09:50-11:00", "B/1")], [NINE, "W 09:45-11:00"]),
    ("SameRoom", [held(NINE, "A/1"), held(TEN, "A/1")], [held(NINE, "A/1"), held(TEN, "A/2")]),
    ("DifferentRoom", [held(NINE, "A/1"), held(TEN, "A/2")], [held(NINE, "A/1"), held(TEN, "A/1")]),
    (
        "SameAttendees",
        [held(NINE, "A/1"), held("M 10:05-11:00", "B/1")],
        [held(NINE, "A/1"), held(TEN, "B/1")],
    ),
    ("Precedence", [NINE, "M 09:50-11:00"], [NINE, "M 09:45-11:00"]),
    ("Precedence", [ELEVEN, TUESDAY], [TUESDAY, ELEVEN]),
    ("Precedence", [TUESDAY, held(NINE, **LATE)], [held(NINE, **LATE), TUESDAY]),
    ("BackToBack", [NINE, "MW 10:10-11:00"], [NINE, "MW 10:15-11:00"]),
    ("BackToBack", [NINE, "MW 09:50-11:00"], [TEN, NINE]),
    ("BackToBack", [NINE, TEN, ELEVEN], [NINE, "TR 10:00-10:50"]),
    ("WorkDay 170", [NINE, ELEVEN, "F 20:00-21:00"], [NINE, "W 11:00-11:55"]),
    ("MinGap 70", [NINE, ELEVEN, TUESDAY], ["W 10:55-12:00", NINE]),
    ("MaxDays 3", [NINE, "WF 14:00-15:00"], [NINE, TUESDAY]),
    ("MaxDayLoad 100", [NINE, ELEVEN, TUESDAY], [NINE, "W 11:00-11:55"]),
    ("MaxBreaks 0 10", [NINE, TEN, ELEVEN], [NINE, "W 10:05-11:00"]),
    ("MaxBlock 110 10", [NINE, TEN, "MW 11:05-15:00"], [NINE, "W 10:00-10:55"]),
]


def test_every_kind_of_rule_has_a_case():
    assert {rule.split()[0] for rule, _, _ in CASES} == set(RULE_ARGUMENTS)
    assert len(RULE_ARGUMENTS) == 20


@pytest.mark.parametrize(("rule", "keeping", "breaking"), CASES, ids=[case[0] for case in CASES])
class TestEachRule:
    def test_is_hard_with_no_weight(self, rule, keeping, breaking):
        assert broken(*under(rule, keeping)) == []
        assert broken(*under(rule, breaking)) == ["rules"]

    def test_costs_its_weight_if_it_has_one(self, rule, keeping, breaking):
        assert units("rules", *under(rule, keeping, weight=3)) == 0
        assert units("rules", *under(rule, breaking, weight=3)) == 3
        assert broken(*under(rule, breaking, weight=3)) == []

    def test_says_nothing_of_a_class_that_is_unplaced(self, rule, keeping, breaking):
        term, places = under(rule, breaking)
        del places["C1/1"]

        assert broken(term, places) == []


def test_a_rule_is_paid_for_each_pair_that_breaks_it():
    assert units("rules", *under("SameStart", [NINE, TUESDAY, TEN, ELEVEN], weight=1)) == 5


@pytest.mark.parametrize(
    ("rule", "meetings", "excess"),
    [
        ("MaxDays 1", [NINE, TUESDAY], 3),
        # 40 minutes over on two days, in steps of five minutes.
        ("MaxDayLoad 60", [NINE, TEN], 16),
        # The same, in seven weeks of the fourteen.
        ("MaxDayLoad 60", [NINE, held(TEN, **EARLY)], 8),
        ("MaxBreaks 0 5", [NINE, TEN, ELEVEN], 4),
        ("MaxBlock 60 10", [NINE, TEN, ELEVEN], 2),
    ],
)
def test_a_rule_on_a_group_is_paid_for_its_excess_in_an_average_week(rule, meetings, excess):
    assert units("rules", *under(rule, meetings, weight=1)) == excess


def test_a_required_limit_is_broken_by_one_date():
    once = held(TEN, start_date=date(2030, 10, 16), end_date=date(2030, 10, 16))

    assert broken(*under("MaxDayLoad 60", [NINE, once])) == ["rules"]
    assert broken(*under("MaxDayLoad 60", [NINE, once], holidays={date(2030, 10, 16): ""})) == []


def test_a_competition_rounds_a_rules_cost_down_before_weighing_it():
    # Two breaks too many in each of 7 weeks of 14 is one; in each of 4 weeks, less than one.
    weights = Competition(time=1, room=1, distribution=10, student=1)
    for dates, cost in ((EARLY, 10), (MIDDLE, 0)):
        term, places = under("MaxBreaks 0 5", [NINE, held(TEN, **dates)], weight=1, competition=weights)
        assert scored(term, places).cost == cost


def test_a_rule_binds_all_the_meetings_of_its_classes_but_not_those_of_one_class_to_each_other():
    term, places = under("DifferentDays", [NINE, TUESDAY])
    add_class(term, "C0/1", [TEN, "R 14:00-15:00"], meeting=2, room_type="none")

    assert broken(term, places | {"C0/1/2": (TEN,)}) == []
    assert broken(term, places | {"C0/1/2": ("R 14:00-15:00",)}) == ["rules"]


def test_a_rule_on_one_class_holds_among_its_meetings():
    term, places = under("BackToBack", [NINE])
    add_class(term, "C0/1", [TEN, ELEVEN], meeting=2, room_type="none")

    assert broken(term, places | {"C0/1/2": (TEN,)}) == []
    assert broken(term, places | {"C0/1/2": (ELEVEN,)}) == ["rules"]
