import pytest

from tests.builders import add_class, add_room, at, new_term
from ttdb.analysis.labels import meeting_name, time_name
from ttdb.model.errors import InputError
from ttdb.model.keys import MeetingKey, RoomKey, SectionKey
from ttdb.model.term import Course, Meeting, Section, TimeOption
from ttdb.services.names import find_meeting, find_meetings, read_room, read_time

CHEM = MeetingKey("CHEM 101", "01")


@pytest.fixture
def term():
    term = new_term()
    add_class(term, "CHEM 101/01", ["TR 09:30-10:45", "TR 14:00-15:15", "MWF 09:00-09:50", "TR 19:00-20:15"])
    add_class(term, "CHEM 101/02")
    add_class(term, "BIO 2/1")
    add_class(term, "BIO 2/1", meeting=2)
    term.courses["CS/MATH 3"] = Course()
    term.sections[SectionKey("CS/MATH 3", "A")] = Section()
    term.meetings[MeetingKey("CS/MATH 3", "A")] = Meeting()
    add_room(term, "SCI/120")
    return term


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("CHEM 101/01", CHEM),
        ("chem101 / 01", CHEM),
        ("CHEM-101-01", CHEM),
        ("CHEM*101*01", CHEM),
        ("CS/MATH 3/A", MeetingKey("CS/MATH 3", "A")),
        ("CS/MATH 3", MeetingKey("CS/MATH 3", "A")),
        ("BIO 2/1 meeting 2", MeetingKey("BIO 2", "1", 2)),
    ],
)
def test_a_class_is_found_as_it_is_typed(term, text, key):
    assert find_meeting(term, text) == key


def test_every_name_that_is_printed_reads_back(term):
    assert [find_meeting(term, meeting_name(term, key)) for key in term.meetings] == list(term.meetings)
    assert len(find_meetings(term, "BIO 2/1")) == 2


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("CHME 101/01", "Did you mean 'CHEM 101/01'?"),
        ("CHEM 101", "sections: CHEM 101/01, CHEM 101/02."),
        ("BIO 2/1", "'BIO 2/1 meeting 1' or 'BIO 2/1 meeting 2'"),
        ("BIO 2/1 meeting 3", "no meeting 3. It has meeting 1, meeting 2."),
        ("", "Write it as COURSE/SECTION."),
    ],
)
def test_a_class_that_is_not_found_gets_advice(term, text, advice):
    with pytest.raises(InputError) as error:
        find_meeting(term, text)
    assert advice in str(error.value)


def test_a_room_is_found_or_guessed(term):
    assert read_room(term, (CHEM,), "sci 120") == RoomKey("SCI", "120")
    with pytest.raises(InputError, match="Did you mean 'SCI/120'"):
        read_room(term, (CHEM,), "SCI/102")


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("TR 14:00-15:15", "TR 14:00-15:15"),
        ("TuTh 2pm - 3:15pm", "TR 14:00-15:15"),
        ("Tuesday and Thursday at 2", "TR 14:00-15:15"),
        ("2-3:15 Tue/Thu", "TR 14:00-15:15"),
        ("2pm", "TR 14:00-15:15"),
        ("MWF 9", "MWF 09:00-09:50"),
        ("TR 7:00", "TR 19:00-20:15"),
        ("TR 7:00-8:15", "TR 19:00-20:15"),
        ("TR 7am", "TR 07:00-08:15"),
        ("Sat noon", "S 12:00-13:15"),
    ],
)
def test_a_time_is_read_as_it_is_said(term, text, time):
    assert read_time(term, (CHEM,), text, at("TR 09:30-10:45")) == at(time)


@pytest.mark.parametrize(
    "text", ["", "TR", "soon", "XY 9:00", "TR 25:00", "TR 15:00-14:00", "TR 23:30", "0-0"]
)
def test_a_time_that_cannot_be_read_is_refused(term, text):
    with pytest.raises(InputError, match=f"The time '{text}'"):
        read_time(term, (CHEM,), text, at("TR 09:30-10:45"))


def test_times_that_differ_only_in_their_weeks_are_told_apart(term):
    times = [at("M 09:00-09:50")._replace(weeks=weeks) for weeks in (0b10111, 0b1000)]
    term.patterns[term.meetings[CHEM].pattern] = tuple(map(TimeOption, times))
    names = [time_name(term, (CHEM,), time) for time in times]
    assert names == ["M 09:00-09:50 weeks 1-3,5", "M 09:00-09:50 weeks 4"]
    assert [read_time(term, (CHEM,), name, times[0]) for name in names] == times
    with pytest.raises(InputError, match="fits several"):
        read_time(term, (CHEM,), "M 9", None)
