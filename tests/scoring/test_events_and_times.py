from tests.builders import add_class, at, room_key
from tests.scoring.scores import (
    ELEVEN,
    NINE,
    TEN,
    TUESDAY,
    broken,
    campus,
    instance,
    meeting_key,
    scored,
    template_of,
    units,
)
from ttdb.model.term import TimeOption

TOGETHER = {"BIO/1": (NINE, "A/1"), "ENV/1": (NINE, "A/1")}


def cross_listed(second_limit=10, **fields):
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN], cross_list="x", professors=("kay",))
    add_class(
        term, "ENV/1", [NINE, ELEVEN], cross_list="x", professors=("kay",), limit=second_limit, **fields
    )
    return term


def times_of(term, name, **options):
    made = instance(term, **options)
    return {str(time) for time in made.domains.legal_times(made.event_of[meeting_key(name)])}


def holding(term, time, count, **fields):
    for number in range(count):
        add_class(term, f"{time}/{number}", time=at(time), **fields)
    return term


def test_cross_listed_meetings_share_a_room_and_a_professor_and_each_counts_as_placed():
    result = scored(cross_listed(), TOGETHER)

    assert (result.hard, result.meetings, result.placed) == (0, 2, 2)


def test_an_events_sizes_are_added_up():
    assert broken(cross_listed(11), TOGETHER) == ["room_size"]
    assert units("empty_seats", cross_listed(6), TOGETHER) == 4


def test_a_meeting_that_needs_no_room_takes_no_seats_in_its_event():
    assert broken(cross_listed(50, room_type="none"), TOGETHER | {"ENV/1": (NINE,)}) == []


def test_an_event_has_one_time_and_one_room():
    assert broken(cross_listed(), TOGETHER | {"ENV/1": (NINE, "A/2")}) == ["cross_list"]
    assert broken(cross_listed(), TOGETHER | {"ENV/1": (ELEVEN, "A/1")}) == ["cross_list"]


def test_an_event_takes_only_times_that_all_its_meetings_may():
    assert times_of(cross_listed(), "BIO/1") == {NINE}


def test_sections_may_share_only_some_meetings():
    term = cross_listed()
    add_class(term, "BIO/1", [TUESDAY], meeting=2, cross_list="x")
    add_class(term, "ENV/1", [TUESDAY], meeting=2)
    places = TOGETHER | {"BIO/1/2": (TUESDAY, "A/1")}

    assert broken(term, places | {"ENV/1/2": (TUESDAY, "A/2")}) == []
    assert broken(term, places | {"ENV/1/2": (TUESDAY, "A/1")}) == ["room_clash"]


def test_a_meeting_may_take_only_the_times_of_its_pattern():
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN], time=at(ELEVEN))

    assert times_of(term, "BIO/1") == {NINE, TEN}
    assert broken(term, {"BIO/1": (ELEVEN, "A/1")}) == ["pattern"]


def test_a_pattern_named_for_its_shape_gets_the_built_in_grid_unless_it_is_defined():
    term = campus()
    add_class(term, "BIO/1", pattern="3x50")
    assert times_of(term, "BIO/1") == {f"MWF {hour:02}:00-{hour:02}:50" for hour in range(8, 18)}

    term.patterns["3x50"] = (TimeOption(at("MWF 07:10-08:00")),)
    assert times_of(term, "BIO/1") == {"MWF 07:10-08:00"}


def test_with_no_pattern_it_may_take_its_own_time_or_a_common_one_of_the_same_shape():
    term = campus()
    add_class(term, "BIO/1", time=at("MW 07:10-08:00"))
    for time, count in {TUESDAY: 3, TEN: 2, "MWF 09:00-09:50": 3, "MW 09:00-10:15": 3}.items():
        holding(term, time, count)

    assert times_of(term, "BIO/1") == {"MW 07:10-08:00", TUESDAY}


def test_a_time_that_is_common_in_the_template_counts():
    term = campus()
    add_class(term, "BIO/1", time=at(NINE))
    last_year = holding(campus(), TUESDAY, 3)

    assert times_of(term, "BIO/1", template=template_of(last_year, {})) == {NINE, TUESDAY}


def test_one_cross_list_does_not_make_a_time_common():
    term = holding(campus(), TUESDAY, 5, cross_list="x")
    add_class(term, "BIO/1", time=at(NINE))

    assert times_of(term, "BIO/1") == {NINE}


def test_on_a_large_campus_three_classes_do_not_make_a_time_common():
    term = holding(holding(campus(), TEN, 700), TUESDAY, 3)
    add_class(term, "BIO/1", time=at(NINE))

    assert times_of(term, "BIO/1") == {NINE, TEN}


def test_with_no_pattern_and_no_time_it_is_to_be_arranged_and_costs_nothing():
    term = campus()
    add_class(term, "BIO/1", room=room_key("A/1"))
    result = scored(term, {})

    assert (result.meetings, result.unplaced, result.cost) == (0, {}, 0)


def test_rooms_only_holds_the_times_that_there_are_and_leaves_the_rest_free():
    term = campus()
    add_class(term, "BIO/1", [NINE, TEN], time=at(TEN))
    add_class(term, "ART/1", [NINE, TEN])

    assert times_of(term, "BIO/1", rooms_only=True) == {TEN}
    assert times_of(term, "ART/1", rooms_only=True) == {NINE, TEN}
