from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.builders import at
from ttdb.model.grids import standard_grid
from ttdb.model.times import Calendar, Span, Time, clock, day_letters, days_from_letters

# From a Wednesday to a Friday.
TERM = Span(date(2030, 9, 4), date(2030, 9, 20))
DATES = st.dates(date(2030, 7, 1), date(2031, 3, 1))


def days_of_month(time, holidays=(), earliest=TERM.first):
    return [day.day for day in Calendar(TERM, holidays, earliest).list_dates(time, TERM)]


def test_days_are_written_in_the_order_of_the_week():
    assert day_letters(days_from_letters("UFRMM")) == "MRFU"


def test_a_time_is_written_as_it_is_read():
    assert str(at("TR 08:05-24:00")) == "TR 08:05-24:00"


def test_a_shape_is_days_a_week_and_length():
    assert at("MW 09:00-10:15").shape == at("TR 14:00-15:15").shape == (2, 75)


def test_a_time_falls_on_its_weekdays_from_the_first_date_to_the_last_but_not_on_holidays():
    assert days_of_month(at("MWF 09:00-09:50"), [date(2030, 9, 11), date(2020, 1, 1)]) == [
        4,
        6,
        9,
        13,
        16,
        18,
        20,
    ]


@pytest.mark.parametrize("earliest", [TERM.first, date(2030, 7, 1)])
def test_the_first_week_is_the_one_that_holds_the_terms_first_day(earliest):
    assert days_of_month(at("MF 09:00-09:50")._replace(weeks=0b101), earliest=earliest) == [6, 16, 20]


@given(st.integers(0, 127), DATES, DATES, st.sets(DATES))
def test_dates_agree_with_a_walk_through_the_calendar(days, first, last, holidays):
    walked = (first + timedelta(offset) for offset in range((last - first).days + 1))
    expected = [day for day in walked if days >> day.weekday() & 1 and day not in holidays]

    assert (
        Calendar(TERM, holidays, min(first, last)).list_dates(Time(days, 0, 60), Span(first, last))
        == expected
    )


def test_the_grid_of_two_long_classes_a_week():
    times = standard_grid("2x75")

    assert {day_letters(time.days) for time in times} == {"MW", "TR"}
    assert [clock(time.start) for time in times[:3]] == ["08:00", "09:30", "11:00"]
    assert (len(times), times[-1]) == (14, at("TR 17:00-18:15"))


@pytest.mark.parametrize("count", range(1, 6))
@pytest.mark.parametrize("minutes", [25, 50, 60, 110, 170, 480])
def test_a_grids_times_have_its_shape_and_leave_time_to_change_rooms(count, minutes):
    times = standard_grid(f"{count}x{minutes}")

    assert {time.shape for time in times} == {(count, minutes)}
    assert not any(a.days & b.days and a.start < b.start < a.end + 10 for a in times for b in times)
    assert max(time.end for time in times) <= 22 * 60


@pytest.mark.parametrize("name", ["", "evening", "0x50", "8x50", "3x0", "3x50 late", "1x999"])
def test_other_names_get_no_grid(name):
    assert standard_grid(name) == ()
