from tests.builders import add_class, at, new_term
from ttdb.model.identity import lasting_keys, match_classes
from ttdb.model.keys import SectionKey

ONE, TWO, THREE = (SectionKey("ART", code) for code in "123")


def test_a_section_keeps_its_first_key_and_one_that_takes_its_code_gets_another():
    history = [{ONE: ""}, {ONE: "a"}, {TWO: "a"}, {THREE: "a", ONE: "b"}]
    assert lasting_keys(history[:2]) == {}
    assert lasting_keys(history) == {THREE: ONE, ONE: SectionKey("ART", "1#b")}
    assert lasting_keys([{ONE: "a", TWO: "b"}, {ONE: "b", TWO: "a"}]) == {ONE: TWO, TWO: ONE}


def test_a_new_id_under_the_same_code_and_a_shared_id_change_no_key():
    assert lasting_keys([{ONE: "a"}, {ONE: "b"}, {ONE: "c", TWO: "c"}]) == {}


def test_a_meeting_is_known_by_its_time_when_the_one_before_it_goes():
    before, after = new_term(), new_term()
    add_class(before, "ART/1", time=at("M 09:00-09:50"))
    add_class(before, "ART/1", meeting=2, time=at("F 09:00-09:50"))
    add_class(after, "ART/1", time=at("F 09:00-09:50"))
    assert [(old.meeting, new.meeting) for old, new in match_classes(before, after).meetings.items()] == [
        (2, 1)
    ]
