from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.builders import at
from ttdb.model.plurals import percent
from ttdb.model.times import Time
from ttdb.site import wording
from ttdb.site.grid import lay_out


def week(*times):
    return lay_out([(at(time), number) for number, time in enumerate(times)])


def test_the_grid_covers_the_hours_and_days_in_use():
    assert week("M 07:30-08:20", "F 19:00-21:05").hours == range(7, 22)
    assert week("M 23:00-24:00").hours == range(19, 24)
    assert [len(week(f"{day} 09:00-10:00").days) for day in "MSU"] == [5, 6, 7]


def test_only_meetings_that_overlap_share_the_width():
    monday = week("M 09:00-10:00", "M 09:00-10:00", "M 10:00-11:00").days[0]
    assert [(block.lane, block.lanes) for block in monday.blocks] == [(0, 2), (1, 2), (0, 1)]


def test_many_meetings_at_one_time_share_a_block():
    assert [block.items for block in week(*["M 09:00-10:00"] * 4).days[0].blocks] == [[0, 1, 2, 3]]


@given(st.lists(st.tuples(st.integers(0, 22), st.integers(1, 4)), max_size=12))
def test_every_meeting_is_in_the_grid_and_none_covers_another(slots):
    laid = lay_out(
        [(Time(1, start * 30, (start + length) * 30), n) for n, (start, length) in enumerate(slots)]
    )
    blocks = laid.days[0].blocks
    assert sorted(item for block in blocks for item in block.items) == list(range(len(slots)))
    for block in blocks:
        assert laid.hours.start * 60 <= block.start < block.end <= laid.hours.stop * 60
        assert block.lane + block.width <= block.lanes
    for one, other in combinations(blocks, 2):
        if one.start < other.end and other.start < one.end:
            assert one.lanes == other.lanes
            assert one.lane + one.width <= other.lane or other.lane + other.width <= one.lane


@pytest.mark.parametrize(
    ("time", "words"),
    [
        ("M 09:00-09:50", "9:00–9:50 am"),
        ("M 11:00-12:15", "11:00 am–12:15 pm"),
        ("M 22:00-24:00", "10:00 pm–12:00 am"),
        ("M 00:00-24:00", "12:00 am–12:00 am"),
    ],
)
def test_the_twelve_hour_clock_is_never_ambiguous(time, words):
    assert wording.hours(at(time).start, at(time).end, 12) == words


def test_nearly_all_is_not_rounded_up_to_all():
    assert [percent(part, 100_000) for part in (0, 1, 99_999, 100_000)] == [
        "0%",
        "0.1%",
        "99.9%",
        "100%",
    ]
