"""The list of occurrences, the view and the questions about free rooms, against a walk through every date."""

from collections import Counter
from datetime import date, timedelta
from random import Random

import pytest

from tests.builders import add_class, add_room, new_term
from ttdb.model.bookings import Booking
from ttdb.model.date_changes import CANCELLED, DateChange, OccurrenceKey
from ttdb.model.occurrences import booking_series, class_series
from ttdb.model.rules import Preference
from ttdb.model.schedule import Placement, Provenance, Schedule, Score
from ttdb.model.term import DaySwap
from ttdb.model.times import EVERY_DAY, Span, Time, clock
from ttdb.services.dates.rooms import RoomFinder, RoomQuery
from ttdb.services.query import run_query

DAY = timedelta(1)
VIEW = """
    select kind, cast(date as text), start_time, end_time, course, building || '/' || room
    from occurrence_schedule where term = :term and version = 1
"""


def random_version(seed):
    """Each has a year of its own, so that the terms don't overlap."""
    draw = Random(seed)
    first = date(2031 + seed, 2, 1) + draw.randrange(30) * DAY
    term = new_term(f"T{seed}", start_date=first, end_date=first + draw.randrange(20, 50) * DAY)
    term.week_start = draw.randrange(7)

    def day():
        return first + draw.randrange(-12, 60) * DAY

    def time():
        start = draw.randrange(0, 1440, 60)
        weeks = draw.choice([0, 0, draw.randrange(1, 256)])
        return Time(draw.randrange(1, 128), start, start + draw.choice([50, 120, 300]), weeks)

    special = list({day(): None for _ in range(12)})
    term.holidays = dict.fromkeys(special[:6], "")
    term.day_swaps = {each: DaySwap("", draw.randrange(7)) for each in special[6:]}
    rooms = [
        add_room(term, "A/hall", setup_minutes=20),
        add_room(term, "A/east", part_of="hall"),
        add_room(term, "A/west", part_of="hall"),
        add_room(term, "A/nook", part_of="west"),
        *(add_room(term, f"B/{number}", setup_minutes=15 * number) for number in range(3)),
    ]
    schedule = Schedule()
    for number in range(12):
        ends = draw.choice([(None, None), sorted([day(), day()])])
        key = add_class(term, f"C{number}/1", start_date=ends[0], end_date=ends[1])
        if number:
            schedule.placements[key] = Placement(time(), draw.choice([*rooms, None]))
        for _ in range(draw.randrange(8)):
            moved = DateChange(day(), draw.choice([None, time()[1:3]]), *draw.choices([None, *rooms], k=2))
            schedule.date_changes[OccurrenceKey(key, day())] = draw.choice([CANCELLED, moved])
    for number in range(3):
        term.bookings[f"B{number}"] = Booking(
            "Club", Span(*sorted([day(), day()])), time(), draw.choice(rooms)
        )
    closed = Time(EVERY_DAY, 0, 1440), "", "", "", *sorted([day(), day()])
    term.preferences.append(Preference("room", str(draw.choice(rooms)), "never", *closed))
    return term, schedule


def walk(term, schedule):
    """Each occurrence as (kind, date, start, end, course, room), by the rules as the manual words them."""
    day, week = term.start_date, 1
    while day > term.start_date - 30 * DAY:
        week -= day.weekday() == term.week_start
        day -= DAY
    while day < term.end_date + 90 * DAY:
        day += DAY
        week += day.weekday() == term.week_start

        def falls(time, weekday, week=week):
            return time.days >> weekday & 1 and (not time.weeks or (week > 0 and time.weeks >> week - 1 & 1))

        for each in term.bookings.values():
            if each.span.first <= day <= each.span.last and falls(each.time, day.weekday()):
                yield "booking", day, each.time.start, each.time.end, None, each.room
        weekday = term.day_swaps[day].follows if day in term.day_swaps else day.weekday()
        for key, (time, room) in schedule.placements.items():
            first, last = term.span(term.meetings[key])
            if day not in term.holidays and first <= day <= last and falls(time, weekday):
                change = schedule.date_changes.get((key, day), DateChange(day))
                if change.day:
                    held_in = room and (change.relocated_to or change.room or room)
                    yield "class", change.day, *(change.hours or time[1:3]), key.course, held_in


def store(database, term, schedule):
    database.write_term(term)
    database.write_version(term, schedule, Score(), Provenance("solved"))


def test_the_list_has_what_a_walk_through_every_date_finds():
    for seed in range(60):
        term, schedule = random_version(seed)
        listed = [(day, s) for s in (*class_series(term, schedule), *booking_series(term)) for day in s.dates]
        found = [(s.kind, day, s.start, s.end, s.meeting and s.meeting.course, s.room) for day, s in listed]
        assert found and Counter(found) == Counter(walk(term, schedule))


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 30), marks=pytest.mark.slow)])
def test_the_view_has_what_a_walk_through_every_date_finds(database, seeds):
    for seed in seeds:
        term, schedule = random_version(seed)
        store(database, term, schedule)
        expected = Counter(
            (kind, str(day), clock(start), clock(end), course, room and str(room))
            for kind, day, start, end, course, room in walk(term, schedule)
        )
        assert Counter(map(tuple, database.query(VIEW, {"term": term.code}).rows)) == expected


@pytest.mark.parametrize("seeds", [range(1), pytest.param(range(1, 8), marks=pytest.mark.slow)])
def test_free_rooms_are_those_in_which_the_walk_finds_nothing(database, seeds):
    wholes = {"east": {"hall"}, "west": {"hall"}, "nook": {"west", "hall"}}

    def shares(a, b):
        return a == b or a.room in wholes.get(b.room, ()) or b.room in wholes.get(a.room, ())

    for seed in seeds:
        term, schedule = random_version(seed)
        store(database, term, schedule)
        uses, closure, draw = list(walk(term, schedule)), term.preferences[0], Random(seed)
        finder = RoomFinder(database, term)
        for _ in range(15):
            day, start = term.start_date + draw.randrange(1, 20) * DAY, draw.randrange(60, 1320, 30)
            taken = {
                room
                for room in term.rooms
                for _, on, first, last, _, used in uses
                if used and shares(room, used)
                for gap in [max(term.rooms[each].setup_minutes for each in (room, used))]
                if first + (on - day).days * 1440 - gap < start + 60
                and start < last + (on - day).days * 1440 + gap
            }
            if closure.start_date <= day <= closure.end_date:
                taken |= {
                    room
                    for room in term.rooms
                    for shut in term.rooms
                    if str(shut) == closure.who and shares(room, shut)
                }
            free = term.rooms.keys() - taken
            assert finder.free_rooms(RoomQuery((day,), start, start + 60)).keys() == free
            values = {"term": term.code, "days": "MTWRFSU"[day.weekday()], "date": str(day)}
            rows = run_query(
                database, "free_rooms", values | {"start": clock(start), "end": clock(start + 60)}
            ).rows
            assert {tuple(row[:2]) for row in rows} == free
