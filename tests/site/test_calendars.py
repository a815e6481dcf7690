import re
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar
import pytest
import recurring_ical_events

from tests.builders import add_class, add_room, at, new_term, room_key
from tests.site.campus import campus, move, professor_page, store, student_page
from ttdb.model.schedule import Placement, Schedule
from ttdb.services.publish import publish
from ttdb.site.names import slug

NEW_YORK = ZoneInfo("America/New_York")
ROOM = "public/T1/rooms/SCI_101.ics"


def parse(path):
    return icalendar.Calendar.from_ical(path.read_bytes())


def expand(path, course=""):
    events = recurring_ical_events.of(parse(path)).between(date(2029, 1, 1), date(2040, 1, 1))
    return sorted((event for event in events if course in event["summary"]), key=lambda event: event.start)


def days(path, course=""):
    return [event.start.date() for event in expand(path, course)]


def weekdays(first, last, numbers):
    every = (first + timedelta(n) for n in range((last - first).days + 1))
    return [day for day in every if day.weekday() in numbers]


def test_a_class_falls_on_its_true_dates_without_the_holidays(published):
    expected = weekdays(date(2030, 9, 4), date(2030, 12, 6), {0, 2})
    expected.remove(date(2030, 11, 27))
    student = student_page(published, "S1001").with_suffix(".ics")
    for path in (published / ROOM, professor_page(published).with_suffix(".ics"), student):
        assert days(path, "MATH 101") == expected


def test_nine_stays_nine_across_the_change_of_daylight_saving(published):
    events = expand(published / ROOM, "MATH 101")
    assert {(e.start.astimezone(NEW_YORK).time(), e.end.astimezone(NEW_YORK).time()) for e in events} == {
        (time(9), time(9, 50))
    }
    assert {event.start.astimezone(UTC).hour for event in events} == {13, 14}


def test_the_time_zone_is_defined_in_the_file(published):
    (zone,) = parse(published / ROOM).timezones
    own = zone.to_tz(lookup_tzid=False)
    assert zone["tzid"] == "America/New_York"
    assert [datetime(2030, 11, day, 9, tzinfo=own).utcoffset() / timedelta(hours=1) for day in (2, 4)] == [
        -4,
        -5,
    ]


def test_a_class_begins_on_its_first_day_after_the_term_does(db, out):
    term = new_term(start_date=date(2030, 9, 4), timezone="Europe/Prague")
    room, key = add_room(term, "SCI/101"), add_class(term, "A/1", ["M 09:00-10:00"])
    store(db, term, Schedule({key: Placement(at("M 09:00-10:00"), room)}))
    publish(db, "T1", out)
    assert days(out / ROOM) == weekdays(date(2030, 9, 9), date(2030, 12, 2), {0})


@pytest.mark.parametrize("zone", ["UTC", "Etc/UTC", "GMT", "Africa/Abidjan", "US/Eastern", "Asia/Kolkata"])
@pytest.mark.slow
def test_a_time_is_in_utc_or_in_a_zone_that_the_file_defines(db, out, zone):
    term = new_term(timezone=zone, holidays={date(2030, 9, 9): "Holiday"})
    room, key = add_room(term, "SCI/101"), add_class(term, "A/1", ["M 09:00-10:00"])
    store(db, term, Schedule({key: Placement(at("M 09:00-10:00"), room)}))
    publish(db, "T1", out)
    text = (out / ROOM).read_text("utf-8")
    forms = re.findall(r"^(?:DTSTART|DTEND|EXDATE)(.*):\w{15}(Z?)$", text.partition("VEVENT")[2], re.M)
    assert forms in ([("", "Z")] * 3, [(f";TZID={zone}", "")] * 3)
    assert f"TZID:{zone}\n" in text
    assert expand(out / ROOM)[1].start == datetime(2030, 9, 16, 9, tzinfo=ZoneInfo(zone))


def test_an_evening_class_on_the_last_day_is_there(published):
    assert expand(published / ROOM, "LATE 1")[-1].end == datetime(2030, 12, 6, 21, 5, tzinfo=NEW_YORK)


def test_half_terms_keep_to_their_own_dates(published):
    assert days(published / ROOM, "HALF 1")[-1] == date(2030, 10, 15)
    assert days(published / ROOM, "HALF 2")[0] == date(2030, 10, 17)


def test_a_cross_listed_class_is_one_event_and_one_to_be_arranged_is_none(published):
    summaries = [
        event["summary"] for event in parse(student_page(published, "S1001").with_suffix(".ics")).events
    ]
    assert summaries == ["CS 210 / PHIL 210 (lecture)", "MATH 101 Calculus (lecture)"]


def test_text_stays_text_and_midnight_is_the_next_day(published):
    event = expand(published / f"public/T1/rooms/{slug('SCI', 'R&D <2>')}.ics")[0]
    assert event["summary"] == '<b>ODD </script><img src=x> "a;b,c" C:\\New {{ 7 }} (lecture)'
    assert event["location"] == "Science Hall R&D <2>"
    assert event.end == datetime(2030, 9, 6, tzinfo=NEW_YORK)


def test_every_file_has_short_lines_and_something_in_it(published):
    for path in published.rglob("*.ics"):
        assert all(len(line) <= 75 and b"\n" not in line for line in path.read_bytes().split(b"\r\n"))
        assert parse(path).subcomponents


def test_an_event_keeps_its_uid_when_it_moves_and_two_terms_share_none(db, out):
    def events(code):
        publish(db, code, out)
        return parse(professor_page(out, term=code).with_suffix(".ics")).events

    term, schedule = campus()
    store(db, term, schedule)
    before = events("T1")
    move(schedule, "MATH 101", "MW 09:00-09:50", "SCI/102")
    store(db, term, schedule)
    after = events("T1")
    store(db, *campus("T2"))
    assert [event["uid"] for event in before] == [event["uid"] for event in after]
    assert (after[-1]["location"], after[-1]["sequence"]) == ("Science Hall 102", before[-1]["sequence"] + 1)
    assert len({event["uid"] for event in after + events("T2")}) == 6


def test_without_a_time_zone_times_float_and_chosen_weeks_are_kept(db, out):
    term = new_term()
    add_room(term, "SCI/101")
    key = add_class(term, "A/1", ["T 09:00-10:00"])
    store(
        db,
        term,
        Schedule({key: Placement(at("T 09:00-10:00")._replace(weeks=0b100110), room_key("SCI/101"))}),
    )
    publish(db, "T1", out, force=True)
    assert [event.start for event in expand(out / ROOM)] == [
        datetime(2030, 9, 10, 9),
        datetime(2030, 9, 17, 9),
        datetime(2030, 10, 8, 9),
    ]
