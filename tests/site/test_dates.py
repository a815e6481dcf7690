"""Single dates, swapped days, bookings and closures, in pages and in calendars."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest
from sqlalchemy import create_engine
from sqlalchemy import text as sql

from tests.builders import add_class, add_room, add_student, at, new_term, placement, room_key
from tests.db.test_occurrences import random_version
from tests.site.campus import professor_page, read, store, student_page, text
from tests.site.test_calendars import NEW_YORK, expand, parse
from ttdb.model.bookings import Booking
from ttdb.model.date_changes import CANCELLED, DateChange, OccurrenceKey
from ttdb.model.keys import MeetingKey
from ttdb.model.rules import Preference
from ttdb.model.schedule import Schedule
from ttdb.model.term import DaySwap
from ttdb.model.times import Span
from ttdb.services.publish import publish
from ttdb.site.names import slug

ROOMS = "public/T1/rooms"


def day(month, number):
    return date(2030, month, number)


def plain_term():
    """It starts on a Tuesday that has Monday's classes. The clocks go back on 3 November."""
    term = new_term(start_date=day(9, 3), timezone="America/New_York", holidays={day(11, 27): "Recess"})
    term.day_swaps = {day(9, 3): DaySwap("", 0), day(10, 15): DaySwap("After the break", 0)}
    term.day_swaps[day(12, 6)] = DaySwap("", 2)
    for room in ("SCI/1", "SCI/2", "SCI/HALL"):
        add_room(term, room)
    add_room(term, "SCI/HALF", part_of="HALL")
    schedule = Schedule()
    for name, time, room, fields in (
        ("MON/1", "M 09:00-10:15", "SCI/1", {}),
        ("TWICE/1", "TR 09:00-10:15", "SCI/1", {}),
        ("WED/1", "W 11:00-12:00", "SCI/HALF", {}),
        ("STARS/1", "F 22:00-25:00", "SCI/1", {}),
        ("ONCE/1", "W 14:00-15:00", "SCI/1", {"start_date": day(9, 18), "end_date": day(9, 18)}),
    ):
        key = add_class(term, name, [time], professors=("Ada Fenn",), **fields)
        schedule.placements[key] = placement(time, room)
    add_student(term, "S1", list(term.courses))
    schedule.enrollments = dict.fromkeys(term.requests, ("1",))
    return term, schedule


def changed_term():
    term, schedule = plain_term()
    other = room_key("SCI/2")
    for course, on, change in (
        ("MON", day(9, 3), DateChange(day(9, 3), (13 * 60, 14 * 60))),
        ("MON", day(9, 9), CANCELLED),
        ("MON", day(10, 15), DateChange(day(10, 15), room=other)),
        ("MON", day(10, 28), DateChange(day(11, 6), (16 * 60, 17 * 60))),
        ("TWICE", day(9, 5), CANCELLED),
        ("STARS", day(11, 1), DateChange(day(11, 2))),
        ("ONCE", day(9, 18), DateChange(day(9, 20), room=other)),
        *(("WED", day(10, n), DateChange(day(10, n), relocated_to=other)) for n in (9, 16, 23, 30)),
    ):
        schedule.date_changes[OccurrenceKey(MeetingKey(course, "1"), on)] = change
    shut = Preference("room", "SCI/HALL", "never", at("MTWRFSU 00:00-24:00"))
    term.preferences.append(replace(shut, start_date=day(10, 7), end_date=day(11, 1)))
    term.bookings = {
        "chess": Booking(
            "Chess <club>", Span(day(10, 1), day(11, 28)), at("W 18:00-20:00"), room_key("SCI/1")
        ),
        "talk": Booking("A talk", Span(day(9, 14), day(9, 14)), at("S 23:00-25:30"), room_key("SCI/1")),
    }
    return term, schedule


def in_feed(path):
    return Counter(
        (
            event.start.astimezone(NEW_YORK).strftime("%F %H:%M"),
            event.end.astimezone(NEW_YORK).strftime("%H:%M").replace("00:00", "24:00"),
            str(event["location"]),
        )
        for event in expand(path)
    )


def in_view(db_path, where):
    query = f"SELECT date, start_time, end_time, building, room FROM occurrence_schedule WHERE {where}"
    engine = create_engine(f"sqlite:///{db_path}")
    with engine.connect() as connection:
        rows = connection.execute(sql(query)).all()
    engine.dispose()
    return Counter((f"{on} {start}", end, f"{building} {room}") for on, start, end, building, room in rows)


@pytest.fixture
def site(db, out):
    store(db, *changed_term())
    publish(db, "T1", out, force=True)
    return out


def test_every_calendar_has_just_the_occurrences_of_the_view(site, db_path):
    for room in ("1", "2", "HALF"):
        assert in_feed(site / ROOMS / f"SCI_{room}.ics") == in_view(db_path, f"room = '{room}'") != {}
    for page in (student_page(site, "S1"), professor_page(site, "Ada Fenn")):
        assert in_feed(page.with_suffix(".ics")) == in_view(db_path, "kind = 'class'")


def test_a_night_ends_on_the_next_day(site):
    first = expand(site / ROOMS / "SCI_1.ics", "STARS")[0]
    assert first.start == datetime(2030, 9, 6, 22, tzinfo=NEW_YORK)
    assert first.end - first.start == timedelta(hours=3)


def test_a_changed_date_keeps_the_series_its_uid_and_its_rule(db, out):
    def series():
        events = parse(student_page(out, "S1").with_suffix(".ics")).events
        weekly = {str(e["uid"]): (e.start, e["rrule"].to_ical()) for e in events if "rrule" in e}
        return {str(event["uid"]) for event in events}, weekly

    store(db, *plain_term())
    publish(db, "T1", out)
    before = series()
    store(db, *changed_term())
    publish(db, "T1", out, force=True)
    assert series() == before


def test_pages_say_what_departs_from_the_week(site):
    student = text(student_page(site, "S1"))
    for said in (
        "Mon 9 Sep Cancelled MON, section 1",
        "Mon 28 Oct Moved MON, section 1 to Wed 6 Nov, 4:00–5:00 pm",
        "9 Oct – 30 Oct Moved WED, section 1 to SCI 2",
        "Tue 15 Oct Swapped Monday's classes meet (After the break)",
        "10:00 pm–1:00 am",
    ):
        assert said in student
    assert "Chess" not in student
    assert "9 Oct – 30 Oct Moved here WED, section 1 11:00 am–12:00 pm" in text(site / ROOMS / "SCI_2.html")
    half = text(site / ROOMS / "SCI_HALF.html")
    assert "7 Oct – 1 Nov Closed" in half and "Part of SCI HALL" in half
    assert "Tue 15 Oct Monday's classes meet" in text(site / "public/T1/index.html")


def test_a_rooms_page_has_its_bookings_and_the_weekly_one_in_its_grid(site):
    page = site / ROOMS / "SCI_1.html"
    assert "Chess <club> Wed, 2 Oct – 27 Nov 6:00–8:00 pm" in text(page)
    assert "A talk Sat 14 Sep 11:00 pm–1:30 am" in text(page)
    assert read(page).count('class="block hue-booking"') == 1 and "<club>" not in read(page)


def test_a_grid_starts_on_the_weeks_first_day(db, out):
    term = new_term(week_start=6)
    add_room(term, "SCI/1")
    key = add_class(term, "A/1", ["TU 09:00-10:00"])
    store(db, term, Schedule({key: placement("TU 09:00-10:00", "SCI/1")}))
    publish(db, "T1", out)
    page = text(out / ROOMS / "SCI_1.html")
    assert page.index("Sun day") < page.index("Mon day") and "Fri day" not in page and "Sun, Tue" in page


def test_guessed_dates_are_not_stated_as_fact(db, out):
    term, schedule = plain_term()
    store(db, replace(term, dates_inferred=True, dates_guessed=True, day_swaps={}), schedule)
    assert "are a guess" in " ".join(publish(db, "T1", out).warnings)
    for page in (out / ROOMS / "SCI_1.html", out / "public/index.html", out / "public/T1/index.html"):
        assert "Dates to be confirmed" in text(page) and "6 Dec" not in text(page)
    status = {str(e["summary"]).split()[0]: e.get("status") for e in parse(out / ROOMS / "SCI_1.ics").events}
    assert status == {"MON": "TENTATIVE", "TWICE": "TENTATIVE", "STARS": "TENTATIVE", "ONCE": None}


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 8))])
def test_rooms_calendars_match_the_view_for_random_terms_across_the_spring_change(db, db_path, out, seed):
    term, schedule = random_version(seed)
    term.timezone = "America/New_York"
    store(db, term, schedule)
    publish(db, term.code, out, force=True)
    for building, room in term.rooms:
        path = out / "public" / term.code / "rooms" / f"{slug(building, room)}.ics"
        assert in_feed(path) == in_view(db_path, f"building = '{building}' and room = '{room}'")
