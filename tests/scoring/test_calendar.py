"""Swapped days, nights, weeks, dated preferences, rooms' parts and set-up, closures and fixed uses."""

import random
from datetime import date, timedelta

import pytest

from tests.builders import add_class, add_room, at, new_term, room_key
from tests.scoring.scores import NINE, TEN, broken, campus, change, schedule, units, wish
from ttdb.engine import solve
from ttdb.model.bookings import FixedUse
from ttdb.model.term import Building, DaySwap
from ttdb.model.times import Span, Time
from ttdb.problem.instance import Instance
from ttdb.scoring.cost import score
from ttdb.settings import SolverSettings

ALL_DAY = "MTWRFSU 00:00-24:00"
OCTOBER = {"start_date": date(2030, 10, 1), "end_date": date(2030, 10, 31)}
QUICK = SolverSettings(solve={"moves": 500, "workers": 1})


def placed(term, *places, **fields):
    """Adds a class for each time and room, and gives the places."""
    for number, (time, _) in enumerate(places):
        add_class(term, f"C{number}/1", [time], **fields)
    return {f"C{number}/1": place for number, place in enumerate(places)}


@pytest.mark.parametrize("seed", range(30))
def test_a_times_dates_are_those_of_a_walk_through_every_date(seed):
    draw = random.Random(seed)
    start = date(2030, 9, 2) + timedelta(draw.randrange(7))
    days = [start + timedelta(offset) for offset in range(-20, 100)]
    special = draw.sample(days, 12)
    term = new_term(start_date=start, week_start=draw.randrange(7), holidays=dict.fromkeys(special[:6], ""))
    term.day_swaps = {day: DaySwap("", draw.randrange(7)) for day in special[6:]}
    span = Span(*sorted(draw.sample(days, 2)))
    time = Time(draw.randint(1, 127), 600, 660, draw.choice([0, draw.getrandbits(14)]))
    add_class(term, "A/1", start_date=span.first, end_date=span.last)
    expected, week = [], 0
    for day in days:
        week += day == start or (day > start and day.weekday() == term.week_start)
        # The first week began before the term did.
        in_first = day < start and (start - day).days <= (start.weekday() - term.week_start) % 7
        is_its_week = not time.weeks or time.weeks << 1 >> (week or in_first) & 1
        weekday = term.day_swaps[day].follows if day in term.day_swaps else day.weekday()
        if span.first <= day <= span.last and day not in term.holidays and is_its_week:
            expected += [day] * (time.days >> weekday & 1)
    assert term.calendar().list_dates(time, span) == expected


@pytest.mark.parametrize(
    ("night", "morning", "clashes"),
    [
        ("T 22:00-25:00", "W 00:30-02:00", True),
        ("U 22:00-25:00", "M 00:30-02:00", True),
        ("T 22:00-25:00", "W 01:00-02:00", False),
        ("T 22:00-25:00", "T 00:30-02:00", False),
    ],
)
def test_a_night_takes_its_room_and_its_professor_into_the_next_day(night, morning, clashes):
    term = campus()
    places = placed(term, (night, "A/1"), (morning, "A/1"), professors=("P",))
    assert broken(term, places) == ["professor", "room_clash"] * clashes


def test_a_preference_sees_the_hours_after_midnight():
    term = campus(holidays={date(2030, 10, 16): ""})
    places = placed(term, ("T 22:00-25:00", "A/1"))
    wish(term, "everyone", "", "require", ALL_DAY)
    assert broken(term, places) == []
    wish(term, "everyone", "", "never", "W 00:00-08:00")
    assert broken(term, places) == ["preference"]


@pytest.mark.parametrize("loaded", [False, True])
def test_listed_weeks_are_kept_at_every_time_of_a_pattern(loaded):
    term = campus()
    fields = {"time": at("T 10:00-11:50")._replace(weeks=0b1010)} if loaded else {"weeks": 0b1010}
    add_class(term, "A/1", pattern="1x110", **fields)
    instance = Instance(term)
    times = instance.domains.legal_times(instance.events[0])
    assert len(times) == 25 and {time.weeks for time in times} == {0b1010}
    assert str(min(times)) == "M 08:00-09:50 weeks 2,4"


def test_a_class_is_not_sent_to_a_time_at_which_it_would_never_meet():
    term = campus(start_date=date(2030, 9, 4))
    add_class(term, "A/1", ["M 09:00-10:00", "R 09:00-10:00"], weeks=1)
    wish(term, "everyone", "", "avoid", "R 08:00-12:00")
    (place,) = solve(Instance(term, QUICK)).schedule.placements.values()
    assert str(place.time) == "R 09:00-10:00 weeks 1"


@pytest.mark.parametrize(
    ("level", "about"),
    [("never", {"time": NINE}), ("require", {"time": TEN}), ("never", {"building": "A"})],
)
@pytest.mark.parametrize(("last", "binds"), [(date(2030, 9, 30), False), (date(2030, 10, 2), True)])
def test_a_preference_with_dates_binds_only_what_meets_within_them(level, about, last, binds):
    term = campus()
    places = placed(term, (NINE, "A/1"), end_date=last)
    wish(term, "course", "C0", level, **about, **OCTOBER)
    assert broken(term, places) == ["preference"] * binds


@pytest.mark.parametrize(
    ("one", "other", "clashes"),
    [("HALL", "EAST", True), ("HALL", "NOOK", True), ("EAST", "WEST", False), ("WEST", "NOOK", False)],
)
def test_a_hall_is_not_used_with_its_parts_but_they_are_with_each_other(one, other, clashes):
    term = campus()
    for room, whole in (("HALL", ""), ("EAST", "HALL"), ("WEST", "HALL"), ("NOOK", "EAST")):
        add_room(term, f"A/{room}", part_of=whole)
    assert broken(term, placed(term, (NINE, f"A/{one}"), (NINE, f"A/{other}"))) == ["room_clash"] * clashes


@pytest.mark.parametrize(("first", "second"), [(NINE, TEN), ("M 23:00-23:55", "T 00:05-01:00")])
@pytest.mark.parametrize("setup", [10, 11])
def test_set_up_time_is_kept_between_uses(first, second, setup):
    term = campus()
    change(term.rooms, room_key("A/1"), setup_minutes=setup)
    assert broken(term, placed(term, (first, "A/1"), (second, "A/1"))) == ["room_clash"] * (setup > 10)


def test_travel_between_campuses_gives_way_to_a_distance_between_their_buildings():
    term = campus()
    term.buildings = {"A": Building(campus="North"), "B": Building(campus="South")}
    term.campus_distances = {("South", "North"): 30}
    places = placed(term, (NINE, "A/1"), (TEN, "B/1"), professors=("P",))
    assert broken(term, places) == []
    term.distances = {}
    assert broken(term, places) == ["professor"]


@pytest.mark.parametrize(
    ("fields", "rules", "cost"),
    [({}, [], 1), ({"room": room_key("A/1")}, [], 0), (OCTOBER, ["room_closed"], 0)],
)
def test_a_closure_costs_a_newcomer_and_bars_only_a_class_with_no_other_date(fields, rules, cost):
    term = campus()
    places = placed(term, (NINE, "A/1"), **fields)
    wish(term, "room", "A/1", "never", ALL_DAY, **OCTOBER)
    assert broken(term, places) == rules
    assert units("class_preference", term, places) == cost


def test_a_fixed_use_is_named_with_its_dates_and_the_solver_keeps_clear_of_it():
    term = campus()
    add_room(term, "A/HALF", part_of="1")
    key = add_class(term, "C/1", [NINE, TEN], professors=("P",), room=room_key("A/HALF"))
    days = date(2030, 10, 7), date(2030, 10, 8)
    uses = [
        FixedUse("A fair", days, 0, 24 * 60, room_key("A/1")),
        FixedUse("LAW 1", days, 9 * 60, 10 * 60, professors=("P",)),
    ]
    instance, there = Instance(term, QUICK, fixed_uses=uses), schedule({"C/1": (NINE, "A/HALF")})
    hard = {each.kind: each for each in score(instance, there).violations if each.level == "hard"}
    assert hard["professor_taken"].detail == "C/1: P has LAW 1 at 09:00-10:00 on 2030-10-07"
    assert hard["room_taken"].dates == days[:1]
    time, room = solve(instance).schedule.placements[key]
    assert time == at(TEN) and room not in (room_key("A/1"), room_key("A/HALF"))

    excused = Instance(term, QUICK, fixed_uses=[use._replace(excused=frozenset([key])) for use in uses])
    assert score(excused, there).hard == 0
    assert solve(excused).schedule.placements[key].room == room_key("A/HALF")
